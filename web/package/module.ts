/** The compiled module. All instances share its code, and what the browser has optimised of it. */

import { RoomwalkError } from "./error.js";
import { readFile } from "./files.js";
import type { Loading } from "./types.js";

let compiling: Promise<WebAssembly.Module> | undefined;

export function compiledModule(loading: Loading = {}): Promise<WebAssembly.Module> {
  compiling ??= compile(loading).catch((error: unknown) => {
    compiling = undefined;
    throw error;
  });
  return compiling;
}

// Compiling while it streams would need the server to know the file's type.
async function compile(loading: Loading): Promise<WebAssembly.Module> {
  const bytes = await readFile(
    new URL("./roomwalk.wasm", import.meta.url),
    "roomwalk.wasm",
    loading,
  );
  try {
    return await WebAssembly.compile(bytes);
  } catch (error) {
    throw new RoomwalkError(
      "unsupported",
      `roomwalk.wasm could not be compiled (${String(error)}); serve the file itself beside the package's index.js, to a browser with WebAssembly SIMD`,
    );
  }
}
