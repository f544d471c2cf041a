/** The rooms, doors and head that an engine should have. A change makes a new layout. */

import { runLoader } from "./loader.js";
import { type RoomResponse, recipeOf } from "./response.js";
import type { DoorPlacement, NodeOptions, Point, RoomPlacement } from "./types.js";

/** The `EngineOptions` of `src/settings.rs`. */
export type EngineOptions = Omit<NodeOptions, "onProgress"> & {
  sampleRate: number;
  blockFrames: number;
  maxSources: number;
  maxRooms: number;
  maxDoors: number;
};

/** What a room's filters are made from. */
export interface Filters {
  /** Equal for filters that are the same. */
  readonly key: string;
  readonly response: RoomResponse;
  readonly placement: RoomPlacement<Point>;
}

export interface RoomState {
  readonly filters: Filters;
  readonly placement: RoomPlacement<Point>;
  /** Set for the rooms of a level. */
  readonly name?: string;
}

export interface DoorState {
  readonly placement: DoorPlacement<Point>;
  /** What it starts with. */
  readonly openness: number;
  readonly name?: string;
}

export interface Layout {
  readonly hrtf: Blob | null;
  readonly rooms: ReadonlyMap<number, RoomState>;
  readonly doors: ReadonlyMap<number, DoorState>;
}

export const EMPTY: Layout = { hrtf: null, rooms: new Map(), doors: new Map() };

let lastId = 0;

/** An id that no room, door or source has had. */
export function newId(): number {
  return ++lastId;
}

/** A copy of a map with one entry set, or with `undefined` removed. */
export function withEntry<T>(map: ReadonlyMap<number, T>, id: number, value?: T): Map<number, T> {
  const copy = new Map(map);
  if (value === undefined) copy.delete(id);
  else copy.set(id, value);
  return copy;
}

/** Checks a placement, and finds the filters that suit it best. */
export async function bestFilters(
  response: RoomResponse,
  placement: RoomPlacement<Point>,
  engine: EngineOptions,
): Promise<Filters> {
  const recipe = recipeOf(response);
  const filterKey = { response: recipe.id, placement, engine };
  const [key] = await runLoader<number[]>({ filterKey }, [recipe]);
  return { key: [recipe.id, ...key].join(), response, placement };
}

/** Whether a room can keep its filters. Those for walls that reflect are of another kind. */
export function canKeep(
  filters: Filters,
  response: RoomResponse,
  placement: RoomPlacement,
): boolean {
  const reflects = ({ reflects, plan, planes }: RoomPlacement): boolean =>
    (reflects ?? true) && Boolean(plan ?? planes?.length);
  return filters.response === response && reflects(filters.placement) === reflects(placement);
}
