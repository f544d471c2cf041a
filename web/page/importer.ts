/** Works out what the files are that the user gives, and puts each where it belongs. */

import { type Format, type RoomDescription, RoomwalkError, loadResponse } from "roomwalk";
import { demoFile } from "./demo.js";
import { button, html, pickFiles } from "./dom.js";
import { type Place, flat } from "./geometry.js";
import { castAsMeasured, openLevel } from "./level-file.js";
import { busy, clearNotices, complain, inform } from "./notices.js";
import { type Emitter, nameOf } from "./project.js";
import { roomAt } from "./rooms.js";
import type { Session } from "./session.js";
import { decodeSound } from "./sounds.js";
import { startsWith, unpacked } from "./unpack.js";

export const FORMATS: Record<Format, string> = {
  auto: "Automatic",
  ambix: "AmbiX",
  fuma: "FuMa",
  n3d: "ACN, N3D",
  "fuma-sn3d": "WXYZ, SN3D",
  "a-format": "A-format",
  mono: "Mono",
  stereo: "Stereo",
  "true-stereo": "True stereo",
  speakers: "Loudspeakers",
};

/** The library's refusals that leave a file fit to be played as a sound. */
const NOT_A_RESPONSE =
  /looks like a sound to play|click with no reverberation|is not supported|the response is [\d.]+ s long|not an audio file that can be read/;
/** Its refusals of a SOFA file as a head that mean that it holds a room. */
const NOT_A_HEAD = /a room's and not a head's|like a room response|no single response for each ear/;
const SOFA = /^(.{512})?\x89HDF/s;
/** JSON in any of the encodings that a level may have, or other text that was meant as a level. */
const JSON_TEXT = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*\{|^[^\0]*roomwalk_level[^\0]*$/;

/** Where files were dropped or chosen. */
export interface Target {
  /** They are a response for this room, a sound for this source, or a head. */
  room?: number;
  source?: number;
  isHead?: boolean;
  /** They could be anything, and were dropped here. */
  place?: Place;
}

export async function importFiles(
  session: Session,
  given: File[] | Promise<File[]>,
  target: Target = {},
): Promise<void> {
  const chosen = await Promise.resolve(given).catch((error: unknown) => (complain(error), []));
  if (chosen.length === 0) return;
  clearNotices();
  await busy("Reading", async () => {
    // A copy in memory outlasts any change to the file, and can be stored.
    const copy = async (file: File): Promise<File> =>
      new File(
        [
          await file
            .arrayBuffer()
            .catch(() =>
              Promise.reject(new Error(`${file.name}: cannot be read: choose it again`)),
            ),
        ],
        file.name,
      );
    const files = (
      await Promise.all(chosen.map(async (file) => unpacked(await copy(file))))
    ).flat();
    files.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
    for (const file of files) {
      if ((await startsWith(file, JSON_TEXT)) || /\.json$/i.test(file.name))
        return useLevel(session, file, files);
    }
    const room = target.room ?? roomFor(session, target.place);
    if (target.room !== undefined || (target.source === undefined && isOneRecording(files))) {
      const failure = await useResponse(session, files, room).then(
        () => undefined,
        (error: Error) => error,
      );
      if (!failure) return;
      if (target.room !== undefined) return refuse(session, files, room, failure);
    }
    for (const file of files)
      await useFile(session, file, room, target).catch((error: unknown) =>
        refuse(session, [file], room, error),
      );
  }).catch(complain);
}

/** The room under a place, or else the one that is selected, or else the listener's. */
function roomFor({ project, infos, selection }: Session, place?: Place): number {
  const at = (place: Place): number | undefined => roomAt(project.world.level.rooms, infos, place);
  const selected = selection.kind === "room" || "part" in selection ? selection.index : undefined;
  return (place && at(place)) ?? selected ?? at(flat(project.cast.listener.position)) ?? 0;
}

/** Whether the names differ only in the numbers or letters of channels. */
function isOneRecording(files: File[]): boolean {
  const stems = files.map(({ name }) =>
    name
      .replace(/\d+|(?<![a-z])(?:[wxyzlr]|left|right)(?![a-z])/gi, "")
      .replace(/[WXYZLR](?=\.\w+$)/, ""),
  );
  return files.length > 1 && new Set(stems).size === 1;
}

async function useLevel(session: Session, level: File, files: File[]): Promise<void> {
  try {
    await openLevel(session, level, files, demoFile);
  } catch (error) {
    const isIncomplete = error instanceof RoomwalkError && error.kind === "io";
    const complete = button("Choose its responses…", () =>
      importFiles(
        session,
        pickFiles().then((more) => [...files, ...more]),
      ),
    );
    const message = (error as Error).message;
    complain(
      message.startsWith(level.name) ? message : `${level.name}: ${message}`,
      ...(isIncomplete ? [complete] : []),
    );
  }
}

async function useFile(
  session: Session,
  file: File,
  room: number,
  { source, isHead }: Target,
): Promise<void> {
  if (isHead || (await startsWith(file, SOFA))) {
    try {
      return await useHead(session, file);
    } catch (error) {
      if (isHead || !NOT_A_HEAD.test(String(error))) throw error;
    }
  } else if (source !== undefined) {
    return useSound(session, file, source, room).catch(async () => {
      // The library can say more about a bad file than the browser does.
      const refusal = await loadResponse(file).then(
        () => undefined,
        (error: Error) => error,
      );
      throw refusal && !NOT_A_RESPONSE.test(refusal.message)
        ? refusal
        : new Error(`${file.name}: this browser cannot decode it: give WAV, FLAC or MP3`);
    });
  }
  await useResponse(session, [file], room).catch(async (error: Error) => {
    if (!NOT_A_RESPONSE.test(error.message)) throw error;
    await useSound(session, file, session.sourceIndex, room).catch(() => Promise.reject(error));
  });
}

/** Shows why files were refused, and where the format may be at fault, offers the others. */
function refuse(session: Session, files: File[], room: number, error: unknown): void {
  const isFormat = error instanceof RoomwalkError && /set the format/.test(error.message);
  complain(error, ...(isFormat ? [formatChoice(session, files, room)] : []));
}

function formatChoice(session: Session, files: File[], room: number): HTMLElement {
  const options = Object.entries({ ...FORMATS, auto: "Read it as a response in…" }).map(
    ([value, label]) => new Option(label, value),
  );
  const select = html("select", { ariaLabel: "Read it as a response in this format" }, ...options);
  select.onchange = (): void => {
    useResponse(session, files, room, select.value as Format).catch((error: unknown) =>
      complain(error, formatChoice(session, files, room)),
    );
  };
  return select;
}

/** Gives a room a response, and drops the options that belonged to the one before. */
export function setResponse(room: RoomDescription, response: string | string[]): void {
  for (const option of ["format", "source_distance", "measurement", "flip_z"] as const)
    delete room[option];
  room.response = response;
}

async function useResponse(
  session: Session,
  files: File[],
  index: number,
  format: Format = "auto",
): Promise<void> {
  const { info, name } = await busy("Analysing", (onProgress) =>
    loadResponse(files, { format, onProgress }),
  );
  const names = files.map((file) => file.name);
  const edit = ({ level }: { level: { rooms: RoomDescription[] } }): void => {
    const room = (level.rooms[index] ?? level.rooms[0]) as RoomDescription;
    setResponse(room, names.length === 1 ? name : names);
    if (format !== "auto") room.format = format;
  };
  session.editWorld(edit, { files });
  session.select({ kind: "room", index });
  const actions = [button("Walk as measured", () => walkAsMeasured(session, index))];
  const [file] = files;
  if (file && files.length === 1 && ["mono", "stereo"].includes(info.format)) {
    const instead = (): void => {
      if (
        session.project.files.get(file.name) === file &&
        session.project.world.level.rooms[index]?.response === name
      )
        session.undo();
      void importFiles(session, files, { source: session.sourceIndex });
    };
    actions.push(button("Play it as a sound instead", instead));
  }
  const warnings = info.warnings.length > 0 ? ` ${info.warnings.join(" ")}` : "";
  inform(
    `${name} is now the response of ${nameOf("room", session.project.world, index)}, read as ${FORMATS[info.format]}.${warnings}`,
    ...actions,
  );
}

/** Replaces the level with one room, which has the walls and the reflections of its response. */
export function walkAsMeasured(session: Session, index: number): void {
  const { world, cast, files } = session.project;
  const { name, response, format, measurement, source_distance, flip_z } = (world.level.rooms[
    index
  ] ?? world.level.rooms[0]) as RoomDescription;
  const room = { name, response, format, measurement, source_distance, flip_z };
  const alone = { ...world, level: { roomwalk_level: world.level.roomwalk_level, rooms: [room] } };
  session
    .open({ world: alone, cast, files }, (infos) =>
      castAsMeasured(room, infos[0], cast.sources[session.sourceIndex]?.sound),
    )
    .catch(complain);
}

async function useSound(session: Session, file: File, index: number, room: number): Promise<void> {
  await decodeSound(session.studio.context, file);
  session.editCast(
    ({ sources }) => (((sources[index] ?? sources[0]) as Emitter).sound = file.name),
    {
      files: [file],
    },
  );
  session.select({ kind: "source", index });
  inform(`The source now plays ${file.name}.`, formatChoice(session, [file], room));
}

async function useHead(session: Session, file: File): Promise<void> {
  await busy("Preparing", (onProgress) => session.studio.tryHead(file, { onProgress }));
  session.editWorld((world) => (world.hrtf = file.name), { files: [file] });
  session.select({ kind: "listener" });
  inform(`You now listen with the head of ${file.name}.`);
}
