/** What can be done to whatever is selected, by pointer, key or button alike. */

import type { DoorDescription, RoomDescription } from "roomwalk";
import {
  addDoor,
  addRoom,
  moveCorner,
  moveRoom,
  moveWall,
  removeCorner,
  removeFrom,
  removeRoom,
  snapDoor,
  splitWall,
} from "./edits.js";
import { type Place, flat, heading, plus, rounded } from "./geometry.js";
import { inform } from "./notices.js";
import {
  type Cast,
  type Head,
  MAX_SOURCES,
  type Project,
  type Selection,
  newSource,
} from "./project.js";
import type { Session } from "./session.js";
import { BUILT_IN_SOUNDS } from "./sounds.js";

/** The listener or a source. */
export function headOf(cast: Cast, selection: Selection): Head | undefined {
  if (selection.kind === "listener") return cast.listener;
  return selection.kind === "source" ? cast.sources[selection.index] : undefined;
}

/** Moves a thing from where it is in `start`, as a step of a drag. */
export function move(session: Session, selection: Selection, start: Project, by: Place): void {
  const from = headOf(start.cast, selection)?.position;
  if (from || selection.kind === "listener") {
    const position = [...rounded(plus(flat(from ?? []), by), 100), from?.[2] ?? 0];
    session.editCast((cast) => Object.assign(headOf(cast, selection) ?? {}, { position }), {
      draft: true,
    });
    return;
  }
  const level = structuredClone(start.world.level);
  const [room, door] = [
    level.rooms[selection.index] as RoomDescription,
    level.doors?.[selection.index] as DoorDescription,
  ];
  if (selection.kind === "door") snapDoor(level, door, plus(flat(door.position), by));
  else if (selection.kind === "corner") moveCorner(level, room, selection.part, by);
  else if (selection.kind === "wall") moveWall(level, room, selection.part, by);
  else moveRoom(level, room, by);
  if (JSON.stringify(level) === JSON.stringify(session.project.world.level)) return;
  session.editWorld((world) => (world.level = level), { draft: true });
}

/** Turns the listener or a source to a yaw, as a step of a drag. */
export function turn(session: Session, selection: Selection, yaw: number): void {
  const wrapped = Math.round(yaw - 360 * Math.round(yaw / 360)) + 0;
  session.editCast((cast) => Object.assign(headOf(cast, selection) ?? {}, { yaw: wrapped }), {
    draft: true,
  });
}

/** Opens or shuts a door, or adds a corner to a wall. */
export function activate(session: Session, selection: Selection, near?: Place): void {
  if (selection.kind === "door") {
    session.editWorld(({ level }) => {
      const door = level.doors?.[selection.index] as DoorDescription;
      door.open = Number(door.open ?? 1) > 0.5 ? 0 : 1;
    });
  } else if (selection.kind === "wall") {
    session.editWorld(({ level }) =>
      splitWall(level.rooms[selection.index] as RoomDescription, selection.part, near),
    );
    session.select({ kind: "corner", index: selection.index, part: selection.part + 1 });
  }
}

export function remove(session: Session, selection: Selection): void {
  if (selection.kind === "listener" || selection.kind === "wall") return;
  const { world, cast } = session.project;
  const { kind, index } = selection;
  const [count, least, refusal] = {
    source: [cast.sources.length, 1, "The last source stays. Mute it instead."] as const,
    room: [world.level.rooms.length, 1, "A level needs a room. Add another first."] as const,
    corner: [
      world.level.rooms[index]?.plan?.length ?? 0,
      3,
      "A room needs three corners.",
    ] as const,
    door: [1, 0, ""] as const,
  }[kind];
  if (count <= least) return inform(refusal);
  session.selection = kind === "corner" ? { kind: "room", index } : { kind: "listener" };
  if (kind === "source") return session.editCast(({ sources }) => sources.splice(index, 1));
  session.editWorld(({ level }) => {
    if ("part" in selection) removeCorner(level.rooms[index] as RoomDescription, selection.part);
    else if (kind === "room") removeRoom(level, index);
    else removeFrom(level.doors ?? [], "door", index);
  });
}

export function createSource(session: Session): void {
  const { listener, sources } = session.project.cast;
  if (sources.length >= MAX_SOURCES) return inform(`This page plays up to ${MAX_SOURCES} sources.`);
  const place = rounded(
    plus(flat(listener.position), heading(listener.yaw + 40 * (sources.length - 1)), 1.5),
    100,
  );
  const sound = BUILT_IN_SOUNDS.find((name) => !sources.some((source) => source.sound === name));
  session.editCast((cast) => cast.sources.push(newSource([...place, listener.position[2]], sound)));
  session.select({ kind: "source", index: sources.length });
}

export function createRoom(session: Session, plan: Place[]): void {
  session.editWorld(({ level }) => addRoom(level, plan));
  session.select({ kind: "room", index: session.project.world.level.rooms.length - 1 });
}

export function createDoor(session: Session, near: Place): void {
  const { rooms, doors = [] } = session.project.world.level;
  if (!rooms.some((room) => room.plan))
    return inform("A door needs a wall. Give a room a plan first.");
  session.editWorld(({ level }) => addDoor(level, near));
  session.select({ kind: "door", index: doors.length });
}
