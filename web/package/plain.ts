import { RoomwalkError } from "./error.js";

/**
 * A copy of a caller's value that JSON can carry, with vectors as lists and with nothing that is
 * undefined. It refuses numbers that are not finite, which JSON would turn into `null`.
 */
export function plain<T>(value: T, name: string): T {
  if (typeof value === "number" && !Number.isFinite(value)) {
    throw new RoomwalkError("invalid-argument", `${name} holds ${value}; give a finite number`);
  }
  if (typeof value !== "object" || value === null) return value;
  const isVector = "x" in value && "y" in value && "z" in value;
  const list = isVector ? [value.x, value.y, value.z] : value;
  if (Symbol.iterator in list) {
    return Array.from(list as Iterable<unknown>, (item) => plain(item, name)) as T;
  }
  const copy: Record<string, unknown> = {};
  for (const [key, item] of Object.entries(value)) {
    if (item !== undefined) copy[key] = plain(item, key);
  }
  return copy as T;
}

/** The same without the fields that are `null`, which in a level count as left out. */
export function withoutNulls<T>(value: T): T {
  const kept = (_: string, item: unknown): unknown => item ?? undefined;
  return JSON.parse(JSON.stringify(value, kept)) as T;
}
