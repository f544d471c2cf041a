/** Where a level's rooms are on the plan, with what was found in their responses. */

import type { Point, ResponseInfo, RoomDescription } from "roomwalk";
import {
  type Place,
  clipped,
  contains,
  flat,
  plus,
  rectangle,
  rounded,
  turned,
} from "./geometry.js";

/** Estimated walls that leave a room open end at its furthest image source, or at least this far out. */
const REACH_METRES = 15;

export function microphoneOf(room: RoomDescription): { position: Point; yaw: number } {
  return { position: room.microphone?.position ?? [0, 0, 0], yaw: room.microphone?.yaw ?? 0 };
}

/** A place in the microphone's frame, in the level's. */
export function inLevel(room: RoomDescription, point: Point): Point {
  const { position, yaw } = microphoneOf(room);
  const [x, y] = rounded(plus(flat(position), turned(flat(point), yaw)), 100);
  return [x, y, Math.round(100 * (position[2] + point[2])) / 100];
}

function reachOf(info?: ResponseInfo): number {
  return Math.max(
    REACH_METRES,
    ...(info?.events ?? []).map((event) => Math.hypot(...event.position)),
  );
}

/** A room's plan, or else a cut through its planes or estimated walls at the microphone's height. */
export function outlineOf(
  room: RoomDescription,
  info?: ResponseInfo,
  reach = reachOf(info),
): Place[] {
  if (room.plan) return room.plan;
  const { position } = microphoneOf(room);
  const square = rectangle([-reach, -reach], [reach, reach]);
  if (room.planes?.length) {
    const around = square.map((corner) => plus(corner, flat(position)));
    return room.planes.reduce(
      (left, { normal, distance }) =>
        clipped(left, flat(normal), distance + normal[2] * position[2]),
      around,
    );
  }
  const cut = (info?.walls ?? []).reduce(
    (left, { normal, distance }) => clipped(left, flat(normal), distance),
    square,
  );
  return cut.map((corner) => flat(inLevel(room, [...corner, 0])));
}

export function floorOf(room: RoomDescription): number {
  return room.floor ?? microphoneOf(room).position[2] - 1.5;
}

export function ceilingOf(room: RoomDescription): number {
  return room.ceiling ?? Math.max(floorOf(room) + 3, microphoneOf(room).position[2] + 1.5);
}

/** The index of the room that holds a place, if one does. */
export function roomAt(
  rooms: readonly RoomDescription[],
  infos: readonly ResponseInfo[],
  place: Place,
): number | undefined {
  const index = rooms.findIndex((room, index) => contains(outlineOf(room, infos[index]), place));
  return index < 0 ? undefined : index;
}
