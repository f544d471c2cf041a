import { RoomwalkError } from "./error.js";
import { type DoorState, withEntry } from "./layout.js";
import { plain } from "./plain.js";
import type { Scene } from "./scene.js";
import type { DoorPlacement, Point } from "./types.js";

/** A door between two rooms, or a room and the open air. */
export interface Door {
  /** Its name in its level. Other doors have an empty one. */
  readonly name: string;
  /** As it was last placed, in the node's axes. */
  readonly placement: Readonly<DoorPlacement<Point>>;
  /** From 0, which is shut, to 1. It may change in every frame. */
  openness: number;
  /** Changes the fields that are given, and finds its rooms again. */
  place(changes: Partial<DoorPlacement>): Promise<void>;
  remove(): Promise<void>;
}

export function doorHandle(scene: Scene, id: number, first: DoorState): Door {
  let openness = first.openness;
  const door: Door = {
    name: first.name ?? "",
    get placement(): DoorPlacement<Point> {
      return (scene.layout.doors.get(id) ?? first).placement;
    },
    get openness(): number {
      return openness;
    },
    set openness(value) {
      if (!(value >= 0 && value <= 1)) {
        throw new RoomwalkError(
          "invalid-argument",
          `a door's openness is ${value}; give a value from 0, which is shut, to 1`,
        );
      }
      openness = Number(value);
      if (!scene.layout.doors.has(id)) return;
      scene.controls.set({ owner: id, name: "openness", scene: { openness: [id, openness] } });
    },
    async place(changes): Promise<void> {
      const given = plain(changes, "the placement");
      await scene.change((layout) => {
        const held = layout.doors.get(id);
        if (!held) throw new RoomwalkError("not-found", "the door has been removed; add it again");
        const placement = { ...held.placement, ...given } as DoorPlacement<Point>;
        return { ...layout, doors: withEntry(layout.doors, id, { ...held, placement }) };
      });
    },
    async remove(): Promise<void> {
      await scene.change((layout) => ({ ...layout, doors: withEntry(layout.doors, id) }));
    },
  };
  // A door that a new level has taken over from the one before may stand otherwise.
  door.openness = openness;
  return door;
}
