/** Saving and opening level files. The listener and the sources ride in the level's comment. */

import { zipSync } from "fflate";
import {
  type LevelDescription,
  type ResponseInfo,
  type RoomDescription,
  readLevel,
} from "roomwalk";
import { download } from "./dom.js";
import { inform } from "./notices.js";
import {
  type Cast,
  DEFAULT_SOUND,
  type Project,
  checkedCast,
  newSource,
  responsePaths,
  usedFiles,
} from "./project.js";
import { inLevel, microphoneOf } from "./rooms.js";
import type { Session } from "./session.js";
import { BUILT_IN_SOUNDS } from "./sounds.js";

/** Later releases have to go on reading this version. */
const PAGE_VERSION = 1;

interface PageComment extends Partial<Cast> {
  roomwalk_page?: unknown;
  hrtf?: unknown;
  /** The comment that the level had of its own. */
  comment?: unknown;
}

function levelText({ world, cast }: Project): string {
  const { comment, ...level } = world.level;
  const page: PageComment = { roomwalk_page: PAGE_VERSION, ...cast, hrtf: world.hrtf, comment };
  const text = JSON.stringify({ ...level, comment: page }, null, 2);
  // Each list of numbers on one line. Strings hold no line breaks, so none of them is touched.
  return `${text.replace(/\[\n[\s\d.,e+-]+\]/g, (list) => `[${list.slice(1, -1).trim().replace(/\s+/g, " ")}]`)}\n`;
}

export function saveLevel(project: Project): string[] {
  download(new Blob([levelText(project)], { type: "application/json" }), "level.json");
  return [...new Set(project.world.level.rooms.flatMap(responsePaths))].filter((path) =>
    project.files.has(path),
  );
}

/** The level with all of its files, so that it can be unpacked anywhere. */
export async function saveZip(project: Project): Promise<void> {
  const files = [...usedFiles(project)];
  const isInside = (path: string): boolean =>
    !/^\/|:|(^|\/)\.\.(\/|$)|^level\.json$|^__proto__$/.test(path);
  const moved = new Map(
    files.map(([path], index) => [
      path,
      isInside(path) ? path : `files/${index}/${baseName(path).replaceAll(":", "-")}`,
    ]),
  );
  const { world, cast } = structuredClone({ world: project.world, cast: project.cast });
  for (const room of world.level.rooms) {
    const paths = responsePaths(room).map((path) => moved.get(path) ?? path);
    room.response = paths.length === 1 ? (paths[0] as string) : paths;
  }
  for (const source of cast.sources) source.sound = moved.get(source.sound) ?? source.sound;
  world.hrtf &&= moved.get(world.hrtf) ?? null;
  const entries: Record<string, Uint8Array> = {
    "level.json": new TextEncoder().encode(levelText({ ...project, world, cast })),
  };
  for (const [path, blob] of files)
    entries[moved.get(path) ?? path] = new Uint8Array(await blob.arrayBuffer());
  download(new Blob([zipSync(entries, { level: 0 })], { type: "application/zip" }), "level.zip");
}

function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** The listener at the first room's microphone, and a source at its loudspeaker. */
export function castAsMeasured(
  room: RoomDescription,
  info: ResponseInfo | undefined,
  sound?: string,
): Cast {
  return {
    listener: microphoneOf(room),
    sources: [newSource(inLevel(room, info?.events[0]?.position ?? [2, 0, 0]), sound)],
  };
}

/**
 * Opens a level with the files that came with it, whose names may have folders. What is missing
 * there is looked for in the project that is open, and then by `elsewhere`.
 */
export async function openLevel(
  session: Session,
  file: File,
  beside: File[],
  elsewhere: (path: string) => Promise<Blob | undefined>,
): Promise<void> {
  const level = await readLevel(file);
  const page = (level.comment ?? {}) as PageComment;
  const cast = page.roomwalk_page === PAGE_VERSION ? checkedCast(page) : undefined;
  const hrtf = cast && typeof page.hrtf === "string" ? page.hrtf : null;
  if (cast) level.comment = page.comment;
  dropClosingCorners(level);

  const sounds = (cast?.sources ?? [])
    .map(({ sound }) => sound)
    .filter((sound) => !BUILT_IN_SOUNDS.includes(sound));
  const extras = [...sounds, ...(hrtf === null ? [] : [hrtf])];
  const wanted = new Set([...level.rooms.flatMap(responsePaths), ...extras]);
  const files = new Map<string, Blob>();
  for (const path of wanted) {
    const found =
      findFile(path, file.name, beside, wanted) ??
      session.project.files.get(path) ??
      (await elsewhere(path));
    if (found) files.set(path, found);
  }
  for (const source of cast?.sources ?? []) {
    if (sounds.includes(source.sound) && !files.has(source.sound)) source.sound = DEFAULT_SOUND;
  }
  const world = { level, hrtf: hrtf !== null && files.has(hrtf) ? hrtf : null };
  await session.open(
    { world, files, cast: session.project.cast },
    (infos) => cast ?? castAsMeasured(level.rooms[0] as RoomDescription, infos[0]),
  );
  const missing = extras.filter((name) => !files.has(name));
  inform(
    `Opened ${file.name}.${missing.length > 0 ? ` Built-in ones stand in for what did not come with it: ${missing.join(", ")}.` : ""}`,
  );
}

/** By its path from the level, or else by its bare name if that leaves no doubt. */
function findFile(
  path: string,
  levelPath: string,
  files: File[],
  wanted: Set<string>,
): File | undefined {
  const parts = levelPath.split("/").slice(0, -1);
  for (const part of path.split("/")) {
    if (part === "..") parts.pop();
    else parts.push(part);
  }
  const isAlike = (other: string): boolean =>
    baseName(other).normalize() === baseName(path).normalize();
  const alike = files.filter((file) => isAlike(file.name));
  const isPlain = alike.length === 1 && [...wanted].filter(isAlike).length === 1;
  return files.find((file) => file.name === parts.join("/")) ?? (isPlain ? alike[0] : undefined);
}

/** Drawing programs close an outline by repeating its first corner. */
function dropClosingCorners(level: LevelDescription): void {
  for (const { plan } of level.rooms)
    if (plan && plan.length > 3 && String(plan[0]) === String(plan.at(-1))) plan.pop();
}
