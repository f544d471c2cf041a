/** Changes to the rooms and doors of a level. Each works on a copy that the caller has made. */

import type { DoorDescription, LevelDescription, RoomDescription } from "roomwalk";
import {
  type Place,
  type Side,
  along,
  bounds,
  distance,
  distanceToSide,
  dot,
  flat,
  minus,
  normalOf,
  plus,
  rectangle,
  rounded,
  shareOf,
  sidesOf,
  yawOf,
} from "./geometry.js";
import { ceilingOf, floorOf, microphoneOf } from "./rooms.js";

/** Walls are drawn and dragged in this many steps a metre. */
export const GRID = 10;
/** A door this near a wall belongs to it. */
const DOOR_REACH_METRES = 0.6;
const WALL_METRES = 0.2;

type Wall = NonNullable<RoomDescription["walls"]>[number];

function freeName(stem: string, things: readonly { name?: string }[]): string {
  let number = things.length + 1;
  while (things.some(({ name }) => name === `${stem} ${number}`)) number++;
  return `${stem} ${number}`;
}

/** Unnamed things are called by their places in the list, which a removal would change. */
export function removeFrom(things: { name?: string }[], stem: string, index: number): void {
  things.forEach((thing, place) => (thing.name ??= `${stem} ${place + 1}`));
  things.splice(index, 1);
}

/** Gives a room another plan with as many corners, and takes the doors in its walls along. */
function reshape(level: LevelDescription, room: RoomDescription, plan: Place[]): void {
  const [before, after] = [sidesOf(room.plan ?? []), sidesOf(plan)];
  for (const door of level.doors ?? []) {
    const place = flat(door.position);
    const gaps = before.map((side) => distanceToSide(side, place));
    const index = gaps.indexOf(Math.min(...gaps));
    const [from, to] = [before[index], after[index]];
    if (
      !from ||
      !to ||
      !isAtHeight(door, room) ||
      (gaps[index] ?? 0) > DOOR_REACH_METRES ||
      String(from) === String(to)
    )
      continue;
    const isShifted = distance(minus(from[1], from[0]), minus(to[1], to[0])) < 1e-6;
    const share = isShifted ? shareOf(from, place) : shareOf(to, place, door.width / 2);
    putDoor(door, to, share, dot(minus(place, from[0]), normalOf(from)));
  }
  room.plan = plan;
}

function isAtHeight(door: DoorDescription, room: RoomDescription): boolean {
  return door.position[2] > floorOf(room) && door.position[2] < ceilingOf(room);
}

function putDoor(door: DoorDescription, side: Side, share: number, offset = 0): void {
  door.position = [...rounded(plus(along(side, share), normalOf(side), offset)), door.position[2]];
  door.yaw = Math.round(10 * yawOf(normalOf(side))) / 10 + 0;
}

export function moveCorner(
  level: LevelDescription,
  room: RoomDescription,
  corner: number,
  by: Place,
  grid = GRID,
): void {
  reshape(
    level,
    room,
    (room.plan ?? []).map((place, index) =>
      index === corner ? rounded(plus(place, by), grid) : place,
    ),
  );
}

/** A wall moves only square to itself. */
export function moveWall(
  level: LevelDescription,
  room: RoomDescription,
  side: number,
  by: Place,
): void {
  const plan = room.plan ?? [];
  const normal = normalOf(sidesOf(plan)[side] as Side);
  const metres = Math.round(dot(by, normal) * GRID) / GRID;
  const isEnd = (index: number): boolean => index === side || index === (side + 1) % plan.length;
  reshape(
    level,
    room,
    plan.map((place, index) => (isEnd(index) ? rounded(plus(place, normal, metres)) : place)),
  );
}

export function moveRoom(level: LevelDescription, room: RoomDescription, by: Place): void {
  const [step, { position, yaw }] = [rounded(by, GRID), microphoneOf(room)];
  if (room.plan)
    reshape(
      level,
      room,
      room.plan.map((corner) => rounded(plus(corner, step))),
    );
  for (const plane of room.planes ?? []) plane.distance -= dot(flat(plane.normal), step);
  room.microphone = {
    ...room.microphone,
    position: [...rounded(plus(flat(position), step)), position[2]],
    yaw,
  };
}

function sideNumber(wall: Wall): number {
  return Number(/^\s*side\s*(\d+)\s*$/i.exec(wall.wall)?.[1] ?? NaN);
}

export function wallOf(room: RoomDescription, side: number): Wall | undefined {
  return room.walls?.find((wall) => sideNumber(wall) === side);
}

export function setWall(room: RoomDescription, side: number, changes: Partial<Wall>): void {
  const wall = { wall: `side ${side}`, ...wallOf(room, side), ...changes };
  room.walls = [...(room.walls ?? []).filter((other) => sideNumber(other) !== side), wall];
}

function renumberWalls(room: RoomDescription, after: number, by: number): void {
  for (const wall of room.walls ?? [])
    if (sideNumber(wall) > after) wall.wall = `side ${sideNumber(wall) + by}`;
}

/** Both halves keep the wall's material. */
export function splitWall(room: RoomDescription, side: number, near?: Place): void {
  const [ends, wall] = [sidesOf(room.plan ?? [])[side] as Side, wallOf(room, side)];
  room.plan?.splice(side + 1, 0, rounded(along(ends, near ? shareOf(ends, near, 0.2) : 0.5)));
  renumberWalls(room, side, 1);
  if (wall) room.walls?.push({ ...wall, wall: `side ${side + 1}` });
}

export function removeCorner(room: RoomDescription, corner: number): void {
  room.plan?.splice(corner, 1);
  room.walls &&= room.walls.filter((wall) => sideNumber(wall) !== corner);
  renumberWalls(room, corner, -1);
}

/** Its first preset suits its size. */
export function addRoom(level: LevelDescription, plan: Place[]): void {
  const [low, high] = bounds(plan);
  const area =
    Math.abs(sidesOf(plan).reduce((sum, [a, b]) => sum + a[0] * b[1] - a[1] * b[0], 0)) / 2;
  const [preset, height] =
    area < 35 ? ["small-room", 3] : area < 250 ? ["large-room", 4] : ["hall", 10];
  const floor = floorOf(level.rooms[0] as RoomDescription);
  level.rooms.push({
    name: freeName("room", level.rooms),
    response: `preset:${preset}`,
    microphone: { position: [...rounded(along([low, high], 0.5)), floor + 1.5] },
    plan,
    floor,
    ceiling: floor + height,
  });
}

/** A plan for a new room, to the right of all others. */
export function planBeside(outlines: Place[][]): Place[] {
  const corners: Place[] = outlines.some((it) => it.length > 0) ? outlines.flat() : [[0, 0]];
  const right = bounds(corners)[1][0];
  const [low, high] = bounds(corners.filter(([x]) => x > right - 0.01));
  const start = rounded([right + WALL_METRES, (low[1] + high[1]) / 2 - 2], GRID);
  return rectangle(start, rounded(plus(start, [4, 4])));
}

/** Puts a door into the wall that is nearest to a place. It stays if no room has a plan. */
export function snapDoor(level: LevelDescription, door: DoorDescription, place: Place): boolean {
  const walls = level.rooms.flatMap((room) =>
    sidesOf(room.plan ?? []).map((side) => ({ room, side, gap: distanceToSide(side, place) })),
  );
  const nearest = walls.sort((a, b) => a.gap - b.gap)[0];
  if (!nearest) return false;
  putDoor(door, nearest.side, shareOf(nearest.side, rounded(place, 2 * GRID), door.width / 2));
  if (!isAtHeight(door, nearest.room)) door.position[2] = floorOf(nearest.room) + door.height / 2;
  return true;
}

export function addDoor(level: LevelDescription, place: Place): void {
  const door: DoorDescription = {
    name: freeName("door", level.doors ?? []),
    position: [0, 0, NaN],
    width: 1,
    height: 2.1,
    open: 1,
  };
  if (snapDoor(level, door, place)) (level.doors ??= []).push(door);
}

/** The middle of a wall that has no door, and where possible has another room behind it. */
export function freeWall(level: LevelDescription, first: number): Place {
  const rooms = [...level.rooms.slice(first), ...level.rooms.slice(0, first)];
  const walls = rooms.flatMap((room) =>
    sidesOf(room.plan ?? []).map((side) => ({ room, side, middle: along(side, 0.5) })),
  );
  const free = walls.filter(
    ({ side }) =>
      !level.doors?.some((door) => distanceToSide(side, flat(door.position)) < DOOR_REACH_METRES),
  );
  const shared = free.find(({ room, middle }) =>
    walls.some((other) => other.room !== room && distanceToSide(other.side, middle) < 1),
  );
  return (shared ?? free[0] ?? walls[0])?.middle ?? [0, 0];
}

/** Its doors go too, unless another room has them in a wall. */
export function removeRoom(level: LevelDescription, index: number): void {
  const isIn = (door: DoorDescription, room?: RoomDescription): boolean =>
    sidesOf(room?.plan ?? []).some((side) => distanceToSide(side, flat(door.position)) < 1);
  const room = level.rooms[index];
  removeFrom(level.rooms, "room", index);
  level.doors &&= level.doors.filter(
    (door) => !isIn(door, room) || level.rooms.some((other) => isIn(door, other)),
  );
}
