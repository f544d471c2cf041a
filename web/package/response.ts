/** Loading room responses. */

import { RoomwalkError, blamed } from "./error.js";
import { isUrl, nameOf, readFile } from "./files.js";
import { type Recipe, analyse, forget } from "./loader.js";
import { compiledModule } from "./module.js";
import { plain, withoutNulls } from "./plain.js";
import type { FileInput, Loading, ResponseInfo, ResponseOptions } from "./types.js";

/** An analysed room response. Any number of rooms and nodes can share it. */
export interface RoomResponse {
  /** Its files' names, or the name of a generated room. */
  readonly name: string;
  readonly info: ResponseInfo;
}

/** What `ResponseOptions` leaves out, in the order in which a level gives it. */
const DEFAULTS = { flipZ: false, format: "auto", measurement: 0, method: "refined" };

const recipes = new WeakMap<RoomResponse, Recipe>();
/** Lets those who give the same files and options share one analysis, for as long as it is held. */
const loaded = new Map<string, WeakRef<RoomResponse>>();
const dropped = new FinalizationRegistry<[string, number]>(([key, id]) => {
  if (!loaded.get(key)?.deref()) loaded.delete(key);
  forget(id);
});
const blobIds = new WeakMap<Blob, number>();
let lastId = 0;

export function isGenerated(input: unknown): input is string {
  return typeof input === "string" && /^\s*(preset|decay):/i.test(input);
}

/**
 * Reads and analyses a room response in a worker. Give one file, the several files of one
 * recording, or a generated room such as `"preset:hall"` or `"decay:1.8"`.
 */
export async function loadResponse(
  input: FileInput | readonly FileInput[],
  options: ResponseOptions & Loading = {},
): Promise<RoomResponse> {
  const files = (Array.isArray(input) ? input : [input]) as FileInput[];
  const { onProgress, ...rest } = options;
  const names = files.map((file) => nameOf(file, "the response"));
  return loadNamed(files, names, plain(rest, "options"), { onProgress });
}

export async function loadNamed(
  inputs: FileInput[],
  names: string[],
  options: ResponseOptions,
  loading: Loading,
): Promise<RoomResponse> {
  const settings = Object.entries({ ...DEFAULTS, ...withoutNulls(options) }).sort();
  const key = JSON.stringify([inputs.map(identity), names, settings]);
  const known = loaded.get(key)?.deref();
  if (known) return known;

  await compiledModule(loading);
  // A copy in memory outlasts any change to the file.
  const files: Blob[] = [];
  for (const [index, input] of inputs.entries()) {
    files.push(
      new Blob(isGenerated(input) ? [] : [await readFile(input, names[index] ?? "", loading)]),
    );
  }
  const [recipe, name] = [{ id: ++lastId, names, files, options }, names.join(", ")];
  loading.onProgress?.({ stage: "analysing", name, fraction: null });
  const info = await analyse(recipe).catch((error: unknown) => {
    throw error instanceof RoomwalkError && error.kind === "internal" ? blamed(name, error) : error;
  });
  const response = { name, info };
  recipes.set(response, recipe);
  loaded.set(key, new WeakRef(response));
  dropped.register(response, [key, recipe.id]);
  return response;
}

export function recipeOf(response: RoomResponse): Recipe {
  const recipe = recipes.get(response);
  if (recipe) return recipe;
  throw new RoomwalkError(
    "invalid-argument",
    "this is not a response; give what loadResponse gave",
  );
}

/** A buffer's contents can change, so it is never the same twice. */
function identity(input: FileInput): string | number {
  if (isUrl(input)) return String(input);
  if (!(input instanceof Blob)) return ++lastId;
  if (!blobIds.has(input)) blobIds.set(input, ++lastId);
  return blobIds.get(input) as number;
}
