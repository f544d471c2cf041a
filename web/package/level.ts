/** Level files: reading them, and making a node's layout of one. */

import { type Door, doorHandle } from "./door.js";
import { RoomwalkError, blamed } from "./error.js";
import { isFile, isUrl, nameOf, readFile } from "./files.js";
import {
  type DoorState,
  type Layout,
  type RoomState,
  bestFilters,
  canKeep,
  newId,
} from "./layout.js";
import { runLoader } from "./loader.js";
import { withoutNulls } from "./plain.js";
import type { Bytes } from "./protocol.js";
import { type RoomResponse, isGenerated, loadNamed, recipeOf } from "./response.js";
import { type Room, roomHandle } from "./room.js";
import type { Scene } from "./scene.js";
import type {
  FileInput,
  LevelDescription,
  LevelOptions,
  Loading,
  ResponseOptions,
} from "./types.js";

/** The rooms and doors of a level that a node plays, in the level's order. */
export interface Level {
  readonly rooms: readonly Room[];
  readonly doors: readonly Door[];
  /** What had to be guessed about the responses or looks wrong. Show these to the user. */
  readonly warnings: readonly string[];
}

interface Parsed {
  text: string;
  responses: { files: string[]; options: ResponseOptions }[];
}

interface Checked {
  rooms: Required<Omit<RoomState, "filters">>[];
  doors: Required<DoorState>[];
  warnings: string[];
}

/** Reads a level file and checks all that needs no audio, for an editor to change it. */
export async function readLevel(file: FileInput, loading: Loading = {}): Promise<LevelDescription> {
  const name = nameOf(file, "the level");
  const { text } = await naming(file, parse(await readFile(file, name, loading)));
  return withoutNulls(JSON.parse(text) as LevelDescription);
}

export async function setLevel(
  scene: Scene,
  level: FileInput | LevelDescription,
  options: LevelOptions,
): Promise<Level> {
  const loading = { onProgress: options.onProgress };
  const text = isFile(level) ? undefined : new TextEncoder().encode(JSON.stringify(level));
  let checked: Checked | undefined;
  // All of it waits its turn, so that of two levels the later wins, whichever loads faster.
  const layout = await scene.change(async (former) => {
    const bytes =
      text ??
      (await readFile(level as FileInput, nameOf(level as FileInput, "the level"), loading));
    const responses = await naming(level, loadResponses(bytes, level, options));
    const recipes = responses.map(recipeOf);
    const checkLevel = { responses: recipes.map(({ id }) => id), engine: scene.options };
    checked = withoutNulls(
      (await naming(level, runLoader<Checked>({ checkLevel }, recipes, [bytes])))[0],
    );
    return arrange(scene, former, checked, responses, options.draft ?? false);
  }, loading);
  return {
    rooms: Array.from(layout.rooms, ([id, room]) => roomHandle(scene, id, room)),
    doors: Array.from(layout.doors, ([id, door]) => doorHandle(scene, id, door)),
    warnings: checked?.warnings ?? [],
  };
}

async function parse(bytes: Bytes): Promise<Parsed> {
  return (await runLoader<Parsed>("readLevel", [], [bytes.slice()]))[0];
}

/** Lets an error start with the level's name, if it has one. */
async function naming<T>(level: FileInput | LevelDescription, work: Promise<T>): Promise<T> {
  const name = isFile(level) ? nameOf(level, "") : "";
  return work.catch((error: unknown) => {
    throw name ? blamed(name, error) : error;
  });
}

async function loadResponses(
  bytes: Bytes,
  level: FileInput | LevelDescription,
  options: LevelOptions,
): Promise<RoomResponse[]> {
  const beside = (path: string): URL =>
    new URL(
      path.split("/").map(encodeURIComponent).join("/"),
      new URL(isUrl(level) ? level : "", document.baseURI),
    );
  const find = async (path: string): Promise<FileInput> => {
    const file = isGenerated(path) ? path : await (options.files ?? beside)(path);
    if (file !== undefined) return file;
    throw new RoomwalkError(
      "io",
      `the response ${path} was not given: give it with the level, or correct "response"`,
    );
  };
  const responses: RoomResponse[] = [];
  const shared = new Map<string, RoomResponse>();
  for (const wanted of (await parse(bytes)).responses) {
    const key = JSON.stringify(wanted);
    const response =
      shared.get(key) ??
      (await loadNamed(
        await Promise.all(wanted.files.map(find)),
        wanted.files,
        wanted.options,
        options,
      ));
    shared.set(key, response);
    responses.push(response);
  }
  return responses;
}

/** Rooms and doors that have the same name as before carry on, so that their sound is not cut. */
async function arrange(
  scene: Scene,
  former: Layout,
  level: Checked,
  responses: RoomResponse[],
  isDraft: boolean,
): Promise<Layout> {
  const rooms = new Map<number, RoomState>();
  let hasMoved = level.rooms.length !== former.rooms.size;
  for (const [index, { name, placement }] of level.rooms.entries()) {
    const response = responses[index] as RoomResponse;
    const [id, held] = named(former.rooms, name);
    const filters =
      isDraft && held && canKeep(held.filters, response, placement)
        ? held.filters
        : await bestFilters(response, placement, scene.options);
    const isSame = held?.filters.key === filters.key && isEqual(held.placement, placement);
    rooms.set(id, isSame ? held : { name, filters, placement });
    hasMoved ||= !isSame;
  }
  const doors = new Map<number, DoorState>();
  for (const door of level.doors) {
    const [id, held] = named(former.doors, door.name);
    doors.set(id, held && !hasMoved && isEqual(held, door) ? held : door);
  }
  return { ...former, rooms, doors };
}

function named<T extends { name?: string }>(
  things: ReadonlyMap<number, T>,
  name: string,
): [number, T?] {
  return [...things].find(([, thing]) => thing.name === name) ?? [newId()];
}

function isEqual(one: unknown, other: unknown): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}
