/** What the page works on. A change makes a new one, so that it can be undone. */

import type { LevelDescription, Point, RoomDescription } from "roomwalk";

export interface Head {
  position: Point;
  yaw: number;
}

export interface Emitter extends Head {
  /** A file's name, or one of the built-in sounds. */
  sound: string;
  gainDb: number;
  directivity: number;
  muted: boolean;
}

/** What takes effect at once. */
export interface Cast {
  listener: Head;
  sources: Emitter[];
}

/** What has to be loaded, and may be refused. */
export interface World {
  level: LevelDescription;
  /** The name of a SOFA file. */
  hrtf: string | null;
}

export interface Project {
  world: World;
  cast: Cast;
  /** Responses by their paths in the level, and sounds and heads by their names. */
  files: ReadonlyMap<string, Blob>;
}

export type Selection =
  | { kind: "listener" }
  | { kind: "source" | "room" | "door"; index: number }
  | { kind: "wall" | "corner"; index: number; part: number };

export const MAX_SOURCES = 16;
export const DEFAULT_SOUND = "built-in:plucks";

export function newSource(position: Point, sound = DEFAULT_SOUND): Emitter {
  return { position, yaw: 180, sound, gainDb: 0, directivity: 0, muted: false };
}

export function responsePaths(room: RoomDescription): string[] {
  return [room.response].flat().map((path) => path.replaceAll("\\", "/").replace(/^(\.\/)+/, ""));
}

/** The files that a project refers to. */
export function usedFiles({ world, cast, files }: Project): Map<string, Blob> {
  const names = new Set([
    ...world.level.rooms.flatMap(responsePaths),
    ...cast.sources.map(({ sound }) => sound),
    world.hrtf,
  ]);
  return new Map([...files].filter(([name]) => names.has(name)));
}

export function nameOf(kind: "room" | "door", { level }: World, index: number): string {
  return level[`${kind}s`]?.[index]?.name || `${kind} ${index + 1}`;
}

export function sourceName({ sound }: Emitter): string {
  return sound.replace(/^built-in:/, "");
}

export function keyOf(selection: Selection): string {
  return Object.values(selection).join("-");
}

/** A cast from a file or the browser's store. It is `undefined` unless it is whole. */
export function checkedCast(value: unknown): Cast | undefined {
  const isWithin = (number: unknown, low: number, high: number): boolean =>
    typeof number === "number" && number >= low && number <= high;
  const isHead = (head?: Partial<Head>): boolean =>
    Array.isArray(head?.position) &&
    head.position.length === 3 &&
    [...head.position, head.yaw].every((it) => isWithin(it, -1e6, 1e6));
  const isSource = (source?: Emitter): boolean =>
    isHead(source) &&
    typeof source?.sound === "string" &&
    isWithin(source.gainDb, -60, 12) &&
    isWithin(source.directivity, 0, 1);
  const { listener, sources } = (value ?? {}) as Partial<Cast>;
  const isWhole =
    listener &&
    isHead(listener) &&
    Array.isArray(sources) &&
    isWithin(sources.length, 1, MAX_SOURCES) &&
    sources.every(isSource);
  return isWhole ? { listener, sources } : undefined;
}
