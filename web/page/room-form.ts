/** The inspector's form for a room, with what was found in its response. */

import type { Format, ResponseInfo, RoomDescription } from "roomwalk";
import { remove } from "./actions.js";
import { figure, html, pickFiles } from "./dom.js";
import type { Form, NumberInput } from "./form.js";
import { rounded } from "./geometry.js";
import { FORMATS, importFiles, setResponse, walkAsMeasured } from "./importer.js";
import { nameOf, responsePaths } from "./project.js";
import { ceilingOf, floorOf, microphoneOf, outlineOf } from "./rooms.js";
import type { Session } from "./session.js";

const PRESETS = [
  "booth",
  "small-room",
  "large-room",
  "bathroom",
  "corridor",
  "stairwell",
  "hall",
  "church",
  "cathedral",
  "cave",
  "hangar",
];

export function roomForm(form: Form, session: Session, index: number): void {
  const room = (): RoomDescription => session.project.world.level.rooms[index] as RoomDescription;
  const edit = (change: (room: RoomDescription) => unknown, draft = false): void =>
    session.editWorld(({ level }) => change(level.rooms[index] as RoomDescription), { draft });
  const info = session.infos[index];
  const isFile = session.project.files.has(responsePaths(room())[0] ?? "");

  form.heading("Room");
  form.text(
    "Name",
    () => nameOf("room", session.project.world, index),
    (name) => edit((it) => (it.name = name || undefined)),
  );
  const responses = new Map(
    session.project.world.level.rooms.map((it) => [
      JSON.stringify(it.response),
      responsePaths(it).join(", "),
    ]),
  );
  for (const preset of PRESETS)
    responses.set(JSON.stringify(`preset:${preset}`), `Preset: ${preset.replace("-", " ")}`);
  form.select(
    "Response",
    [...responses],
    () => JSON.stringify(room().response),
    (value) => {
      const other = session.project.world.level.rooms.find(
        (it) => JSON.stringify(it.response) === value,
      );
      const { format, source_distance, measurement, flip_z } = other ?? {};
      edit((it) => {
        setResponse(it, JSON.parse(value) as string);
        Object.assign(it, { format, source_distance, measurement, flip_z });
      });
    },
  );
  if (isFile) {
    form.select(
      "Format",
      Object.entries(FORMATS),
      () => room().format ?? "auto",
      (format) => edit((it) => (it.format = format as Format)),
    );
    form.numbers("Distance, m", {
      label: "Distance from the microphone to the loudspeaker in metres",
      get: () => room().source_distance,
      set: (metres) => edit((it) => (it.source_distance = metres)),
      placeholder: () => (info ? `${figure(info.sourceDistance, 2)}, automatic` : ""),
    });
    if (/\.sofa$/i.test(responsePaths(room())[0] ?? "")) {
      form.numbers("Measurement", {
        get: () => room().measurement ?? 0,
        set: (number) => edit((it) => (it.measurement = number)),
        step: 1,
      });
    }
    if (
      room().flip_z ||
      !["mono", "stereo", "true-stereo", "speakers"].includes(info?.format ?? "")
    ) {
      form.check(
        "Flip Z",
        () => room().flip_z ?? false,
        (isOn) => edit((it) => (it.flip_z = isOn)),
      );
    }
  }
  if (info) form.add(...findings(info, isFile));
  form.buttons({
    "Choose file…": () => importFiles(session, pickFiles(), { room: index }),
    "Walk as measured": () => walkAsMeasured(session, index),
  });

  form.slider(
    "Gain",
    [-30, 12, " dB"],
    () => room().gain_db ?? 0,
    (db) => edit((it) => (it.gain_db = db), true),
  );
  if (room().plan) {
    form.check(
      "Walls reflect",
      () => room().reflects ?? true,
      (isOn) => edit((it) => (it.reflects = isOn)),
    );
    form.numbers(
      "Floor, ceiling",
      {
        label: "Floor in metres",
        get: () => floorOf(room()),
        set: (z) => edit((it) => (it.floor = z)),
      },
      {
        label: "Ceiling in metres",
        get: () => ceilingOf(room()),
        set: (z) => edit((it) => (it.ceiling = z)),
      },
    );
  }
  const axis = (axis: 0 | 1): NumberInput => ({
    label: `Microphone's ${"xy"[axis]} in metres`,
    get: () => microphoneOf(room()).position[axis],
    set: (value = 0) => edit((it) => ((it.microphone = microphoneOf(it)).position[axis] = value)),
  });
  form.numbers("Microphone", axis(0), axis(1), {
    label: "Microphone's yaw in degrees",
    get: () => microphoneOf(room()).yaw,
    set: (yaw) => edit((it) => (it.microphone = { ...microphoneOf(it), yaw })),
    step: 5,
  });
  const makePlan = (): void => edit((it) => Object.assign(it, planOfEstimate(it, info)));
  form.buttons({
    ...(room().plan ? {} : { "Make its walls editable": makePlan }),
    "Remove room": () => remove(session, { kind: "room", index }),
  });
}

function planOfEstimate(
  room: RoomDescription,
  info: ResponseInfo | undefined,
): Partial<RoomDescription> {
  const height = (sign: number): number | undefined => {
    const wall = info?.walls.find(({ normal }) => sign * normal[2] > 0.9);
    return (
      wall &&
      Math.round(100 * (microphoneOf(room).position[2] - wall.distance / wall.normal[2])) / 100
    );
  };
  const corners = outlineOf(room, info).map((corner) => rounded(corner, 100));
  const plan = corners.filter((corner, index) => String(corner) !== String(corners.at(index - 1)));
  return { plan, floor: height(1), ceiling: height(-1) };
}

function findings(info: ResponseInfo, isFile: boolean): HTMLElement[] {
  const measure = (value: number | null, digits: number, unit: string): string =>
    value === null ? "none" : `${figure(value, digits)} ${unit}`;
  const [x = 1, y = 0] = info.events[0]?.position ?? [];
  const azimuth = (Math.atan2(y, x) * 180) / Math.PI;
  const side =
    Math.abs(azimuth) < 0.5
      ? "ahead"
      : `${figure(Math.abs(azimuth), 0)}° to the ${azimuth > 0 ? "left" : "right"}`;
  const ofFile = {
    "Read as": `${FORMATS[info.format]}: ${info.formatReason}`,
    Length: `${figure(info.seconds, 2)} s at ${info.sampleRate / 1000} kHz, order ${info.order}`,
    Loudspeaker: `${figure(info.sourceDistance, 2)} m, ${side}: ${info.distanceReason}`,
    Found: `${info.events.length - 1} reflections, ${info.walls.length} walls`,
  };
  const rows = Object.entries({
    ...(isFile ? ofFile : {}),
    "T30, C50": `${measure(info.t30Seconds, 2, "s")}, ${measure(info.c50Db, 1, "dB")}`,
    "Direct / reverb": measure(info.directToReverberantDb, 1, "dB"),
  });
  return [
    ...info.warnings.map((warning) => html("p", { className: "warning" }, warning)),
    html(
      "dl",
      { id: "findings" },
      ...rows.flatMap(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]),
    ),
  ];
}
