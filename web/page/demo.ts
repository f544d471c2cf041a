/** The level that the page starts with: a lobby, a hall, and the door between them. */

import { type Loading, readLevel } from "roomwalk";
import { type Project, newSource, responsePaths } from "./project.js";

const FOLDER = new URL("demo/", import.meta.url);

let demo: Project | undefined;

export async function demoProject(loading: Loading = {}): Promise<Project> {
  if (demo) return demo;
  const level = await readLevel(new URL("house.json", FOLDER));
  const files = new Map<string, Blob>();
  for (const name of level.rooms.flatMap(responsePaths)) {
    loading.onProgress?.({ stage: "downloading", name, fraction: null });
    const answer = await fetch(new URL(name, FOLDER));
    if (!answer.ok)
      throw new Error(
        `${name} could not be fetched (${answer.status}): put all of the page's folder on the server`,
      );
    files.set(name, await answer.blob());
  }
  const cast = {
    listener: { position: [-1.5, -1.2, 0], yaw: 10 },
    sources: [newSource([4, 1.8, 0])],
  } satisfies Project["cast"];
  return (demo = { world: { level, hrtf: null }, cast, files });
}

/** One of the demo's responses, for a level that was saved from it. */
export async function demoFile(path: string): Promise<Blob | undefined> {
  return /^house-\w+\.wav$/.test(path) ? (await demoProject()).files.get(path) : undefined;
}
