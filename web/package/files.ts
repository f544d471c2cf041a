/** Getting the contents of the files that callers give. */

import { RoomwalkError } from "./error.js";
import type { Bytes } from "./protocol.js";
import type { FileInput, Loading } from "./types.js";

export function isUrl(input: unknown): input is string | URL {
  return typeof input === "string" || input instanceof URL;
}

export function isFile(input: unknown): input is FileInput {
  return (
    isUrl(input) ||
    input instanceof Blob ||
    input instanceof ArrayBuffer ||
    ArrayBuffer.isView(input)
  );
}

/** What errors call a file. */
export function nameOf(input: FileInput, otherwise: string): string {
  if (input instanceof File) return input.name;
  return isUrl(input) && !/^(data|blob):/.test(String(input)) ? String(input) : otherwise;
}

/** Gives a copy, which may be transferred. */
export async function readFile(
  input: FileInput,
  name: string,
  loading: Loading = {},
): Promise<Bytes> {
  if (!isFile(input)) {
    throw new RoomwalkError(
      "invalid-argument",
      `${name} is not a file; give a URL, a Blob or an ArrayBuffer`,
    );
  }
  try {
    const blob = isUrl(input) ? await download(input, name, loading) : new Blob([input]);
    return new Uint8Array(await blob.arrayBuffer());
  } catch (error) {
    const remedy = isUrl(input)
      ? "check its URL, and that the page may fetch it"
      : "choose the file again";
    const cause = error instanceof Error ? error.message : String(error);
    throw new RoomwalkError("io", `${name}: cannot be read (${cause}): ${remedy}`);
  }
}

async function download(url: string | URL, name: string, { onProgress }: Loading): Promise<Blob> {
  onProgress?.({ stage: "downloading", name, fraction: null });
  const { ok, status, headers, body } = await fetch(url);
  if (!ok) throw new Error(`the server answered ${status}`);
  // The length of a compressed answer is not that of the file.
  const size = headers.has("content-encoding") ? 0 : Number(headers.get("content-length"));
  const [reader, parts] = [body?.getReader(), [] as Bytes[]];
  let received = 0;
  for (let part = await reader?.read(); part?.value; part = await reader?.read()) {
    parts.push(part.value);
    received += part.value.length;
    onProgress?.({
      stage: "downloading",
      name,
      fraction: size ? Math.min(1, received / size) : null,
    });
  }
  return new Blob(parts);
}
