/** Gets the files out of what was dropped: folders and ZIP archives. Their names keep their folders. */

import { type UnzipFileInfo, unzipSync } from "fflate";

const MOST_FILES = 2000;
const MOST_UNPACKED_BYTES = 1 << 30;

function isLitter(path: string): boolean {
  return /(^|\/)(\.[^/.]|__MACOSX\/)|\/$/.test(path);
}

export async function startsWith(file: Blob, signature: RegExp): Promise<boolean> {
  return signature.test(
    String.fromCharCode(...new Uint8Array(await file.slice(0, 1024).arrayBuffer())),
  );
}

/** It has to be called while the drop is being handled. */
export async function droppedFiles({ items, files }: DataTransfer): Promise<File[]> {
  const entries = [...items]
    .map((item) => item.webkitGetAsEntry())
    .filter((entry) => entry !== null);
  if (!entries.some((entry) => entry.isDirectory)) return [...files];
  const found: File[] = [];
  for (const entry of entries) {
    if (isLitter(entry.name)) continue;
    if (entries.length > MOST_FILES)
      throw new Error(
        `The folder holds over ${MOST_FILES} files: drop only the level and its responses.`,
      );
    if (entry.isFile) {
      const file = await new Promise<File>((...settle) =>
        (entry as FileSystemFileEntry).file(...settle),
      );
      found.push(new File([file], entry.fullPath.slice(1)));
    } else {
      const reader = (entry as FileSystemDirectoryEntry).createReader();
      const read = (): Promise<FileSystemEntry[]> =>
        new Promise((...settle) => reader.readEntries(...settle));
      for (let some = await read(); some.length > 0; some = await read()) entries.push(...some);
    }
  }
  return found;
}

/** The files of an archive, or else the file itself. */
export async function unpacked(file: File): Promise<File[]> {
  if (!(await startsWith(file, /^PK\x03\x04/))) return [file]; // eslint-disable-line no-control-regex
  try {
    const bytes = new Uint8Array(await file.arrayBuffer());
    const names: string[] = [];
    let size = 0;
    const list = ({ name, originalSize }: UnzipFileInfo): boolean => {
      if (!isLitter(name)) names.push(name);
      size += originalSize;
      return false;
    };
    unzipSync(bytes, { filter: list });
    if (size > MOST_UNPACKED_BYTES || names.length > MOST_FILES) throw new Error("it is too large");
    const files: File[] = [];
    // One at a time, so that the page can draw in between.
    for (const name of names) {
      files.push(
        new File(
          [unzipSync(bytes, { filter: (entry) => entry.name === name })[name] as BufferSource],
          name,
        ),
      );
      await new Promise((resolve) => setTimeout(resolve));
    }
    return files;
  } catch (error) {
    throw new Error(
      `${file.name}: the archive cannot be unpacked (${(error as Error).message}): unpack it yourself, and drop the files`,
      { cause: error },
    );
  }
}
