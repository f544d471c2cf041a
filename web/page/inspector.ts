/** The panel for whatever is selected. */

import type { DoorDescription, RoomDescription } from "roomwalk";
import { activate, headOf, remove } from "./actions.js";
import { byId, pickFiles } from "./dom.js";
import { moveCorner, setWall, wallOf } from "./edits.js";
import { Form, type NumberInput } from "./form.js";
import { importFiles } from "./importer.js";
import { type Emitter, type Head, type Selection, keyOf, nameOf, sourceName } from "./project.js";
import { roomForm } from "./room-form.js";
import type { Session } from "./session.js";
import { BUILT_IN_SOUNDS } from "./sounds.js";

export class Inspector {
  private form: Form | undefined;
  /** All that decides which controls there are. */
  private shape: unknown[] = [];

  constructor(private readonly session: Session) {}

  draw(): void {
    const { session } = this;
    const { selection, project } = session;
    const index = "index" in selection ? selection.index : 0;
    const rooms = project.world.level.rooms.map((room) => [room.response, Boolean(room.plan)]);
    const shape = [
      keyOf(selection),
      session.infos[index],
      JSON.stringify([rooms, project.world.hrtf, project.cast.sources.map(({ sound }) => sound)]),
    ];
    if (shape.some((part, place) => part !== this.shape[place])) {
      const panel = byId("inspector");
      const controls = (): HTMLElement[] => [
        ...panel.querySelectorAll<HTMLElement>("input, select, button"),
      ];
      const name = (control?: Element | null): unknown =>
        control?.ariaLabel ?? control?.closest("label, button")?.textContent;
      const focused = panel.contains(document.activeElement)
        ? name(document.activeElement)
        : undefined;
      [this.shape, this.form] = [shape, new Form(() => session.finish())];
      build(this.form, session, selection);
      panel.replaceChildren(...this.form.elements);
      if (focused)
        (controls().find((control) => name(control) === focused) ?? controls()[0])?.focus();
    }
    this.form?.refresh();
  }
}

function build(form: Form, session: Session, selection: Selection): void {
  if (selection.kind === "listener") listenerForm(form, session);
  else if (selection.kind === "source") sourceForm(form, session, selection.index);
  else if (selection.kind === "door") doorForm(form, session, selection.index);
  else if ("part" in selection) partForm(form, session, selection);
  else roomForm(form, session, selection.index);
}

function poseFields(form: Form, session: Session, selection: Selection): void {
  const head = (): Head => headOf(session.project.cast, selection) as Head;
  const edit = (change: (head: Head) => unknown): void =>
    session.editCast((cast) => change(headOf(cast, selection) as Head));
  const axis = (axis: 0 | 1 | 2): NumberInput => ({
    label: `${"xyz"[axis]} in metres`,
    get: () => head().position[axis],
    set: (value = 0) => edit((it) => (it.position[axis] = value)),
  });
  form.numbers("x, y, z in m", axis(0), axis(1), axis(2));
  form.numbers("Facing, °", {
    label: "Yaw in degrees",
    get: () => head().yaw,
    set: (yaw = 0) => edit((it) => (it.yaw = yaw)),
    step: 5,
  });
}

function listenerForm(form: Form, session: Session): void {
  const { hrtf } = session.project.world;
  form.heading("Listener");
  poseFields(form, session, { kind: "listener" });
  const heads: [string, string][] = [["", "Built-in (KEMAR)"]];
  if (hrtf !== null) heads.push([hrtf, hrtf]);
  form.select(
    "Head",
    heads,
    () => session.project.world.hrtf ?? "",
    (name) => session.editWorld((world) => (world.hrtf = name || null)),
  );
  form.buttons({
    "Choose a SOFA head…": () => importFiles(session, pickFiles(), { isHead: true }),
  });
}

function sourceForm(form: Form, session: Session, index: number): void {
  const source = (): Emitter => session.project.cast.sources[index] as Emitter;
  const set = (changes: Partial<Emitter>, draft = false): void =>
    session.editCast(({ sources }) => Object.assign(sources[index] ?? {}, changes), { draft });
  const sounds = new Set([
    ...BUILT_IN_SOUNDS,
    ...session.project.cast.sources.map(({ sound }) => sound),
  ]);
  form.heading("Source");
  form.select(
    "Sound",
    [...sounds].map((sound) => [sound, sourceName({ ...source(), sound })]),
    () => source().sound,
    (sound) => set({ sound }),
  );
  poseFields(form, session, { kind: "source", index });
  form.slider(
    "Gain",
    [-40, 12, " dB"],
    () => source().gainDb,
    (gainDb) => set({ gainDb }, true),
  );
  form.slider(
    "Directivity",
    [0, 100, "%"],
    () => 100 * source().directivity,
    (percent) => set({ directivity: percent / 100 }, true),
  );
  form.check(
    "Mute",
    () => source().muted,
    (muted) => set({ muted }),
  );
  form.buttons({
    "Choose a sound…": () => importFiles(session, pickFiles(), { source: index }),
    "Remove source": () => remove(session, { kind: "source", index }),
  });
}

function doorForm(form: Form, session: Session, index: number): void {
  const door = (): DoorDescription => session.project.world.level.doors?.[index] as DoorDescription;
  const set = (changes: Partial<DoorDescription>, draft = false): void =>
    session.editWorld(({ level }) => Object.assign(level.doors?.[index] ?? {}, changes), { draft });
  // Its sill stays where it is.
  const setHeight = (height = 2.1): void => {
    const [x, y, z] = door().position;
    set({ height, position: [x, y, Math.round(1000 * (z + (height - door().height) / 2)) / 1000] });
  };
  form.heading("Door");
  form.text(
    "Name",
    () => nameOf("door", session.project.world, index),
    (name) => set({ name: name || undefined }),
  );
  form.slider(
    "Open",
    [0, 100, "%"],
    () => 100 * Number(door().open ?? 1),
    (percent) => set({ open: percent / 100 }, true),
  );
  form.numbers(
    "Width, height",
    { label: "Width in metres", get: () => door().width, set: (width) => set({ width }) },
    { label: "Height in metres", get: () => door().height, set: setHeight },
  );
  form.slider(
    "Passes when shut",
    [-60, 0, " dB"],
    () => door().transmission_db ?? -25,
    (db) => set({ transmission_db: db }, true),
  );
  form.buttons({
    "Open or shut": () => activate(session, { kind: "door", index }),
    "Remove door": () => remove(session, { kind: "door", index }),
  });
}

/** For a wall or a corner. */
function partForm(
  form: Form,
  session: Session,
  selection: Extract<Selection, { part: number }>,
): void {
  const { index, part } = selection;
  const room = (): RoomDescription => session.project.world.level.rooms[index] as RoomDescription;
  const setMaterial = (changes: Parameters<typeof setWall>[2]): void =>
    session.editWorld(({ level }) => setWall(level.rooms[index] as RoomDescription, part, changes));
  form.heading(`${selection.kind} ${part} of ${nameOf("room", session.project.world, index)}`);
  if (selection.kind === "wall") {
    form.numbers("Absorption", {
      label: "Absorption from 0 to 1",
      get: () => wallOf(room(), part)?.absorption,
      set: (absorption) => setMaterial({ absorption }),
      placeholder: () => "as the response suggests",
    });
    form.check(
      "Open to sound",
      () => wallOf(room(), part)?.open ?? false,
      (open) => setMaterial({ open }),
    );
    form.buttons({ "Add a corner": () => activate(session, selection) });
    return;
  }
  const axis = (axis: 0 | 1): NumberInput => ({
    label: `${"xy"[axis]} in metres`,
    get: () => room().plan?.[part]?.[axis],
    set(value = 0): void {
      const by = value - (room().plan?.[part]?.[axis] ?? 0);
      session.editWorld(({ level }) =>
        moveCorner(
          level,
          level.rooms[index] as RoomDescription,
          part,
          axis ? [0, by] : [by, 0],
          1000,
        ),
      );
    },
  });
  form.numbers("x, y in m", axis(0), axis(1));
  form.buttons({ "Remove corner": () => remove(session, selection) });
}
