import { type Controls, ENGINE } from "./controls.js";
import { plain } from "./plain.js";
import type { Pose } from "./types.js";

/** The head. At first it is at the origin, and faces forward. */
export interface Listener {
  /** Changes the fields that are given. It may be called in every frame. */
  set(pose: Pose): void;
  /** The same in a crossfade, instead of a glide. */
  teleport(pose: Pose): void;
}

export function listenerHandle(controls: Controls): Listener {
  let pose: Pose = {};
  const move = (changes: Pose, teleport: boolean): void => {
    const { position, forward, up } = changes;
    pose = { ...pose, ...plain({ position, forward, up }, "the pose") };
    const name = teleport ? "teleport" : "listener";
    controls.set({ owner: ENGINE, name, scene: { listener: { pose, teleport } } });
  };
  return { set: (changes) => move(changes, false), teleport: (changes) => move(changes, true) };
}
