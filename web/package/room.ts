import { RoomwalkError } from "./error.js";
import { type RoomState, bestFilters, canKeep, withEntry } from "./layout.js";
import { plain } from "./plain.js";
import type { RoomResponse } from "./response.js";
import type { Scene } from "./scene.js";
import type { Point, RoomPlacement } from "./types.js";

/** A room that a node plays. */
export interface Room {
  /** Its name in its level, or else its response's. */
  readonly name: string;
  readonly response: RoomResponse;
  /** As it was last placed, in the node's axes. */
  readonly placement: Readonly<RoomPlacement<Point>>;
  /**
   * Changes the fields that are given, and clears those given as `undefined`. It is quick enough for
   * every frame, unless it changes whether the walls reflect. After moving a room, place its doors.
   */
  place(changes: RoomPlacement): Promise<void>;
  /** Fades it out. */
  remove(): Promise<void>;
}

export function roomHandle(scene: Scene, id: number, first: RoomState): Room {
  const { response } = first.filters;
  return {
    name: first.name ?? response.name,
    response,
    get placement(): RoomPlacement<Point> {
      return (scene.layout.rooms.get(id) ?? first).placement;
    },
    async place(changes): Promise<void> {
      const [names, given] = [Object.keys(changes), plain(changes, "the placement")];
      await scene.change(async (layout) => {
        const room = layout.rooms.get(id);
        if (!room) throw new RoomwalkError("not-found", "the room has been removed; add it again");
        const kept = Object.entries(room.placement).filter(([name]) => !names.includes(name));
        const placement = { ...Object.fromEntries(kept), ...given } as RoomPlacement<Point>;
        const filters = canKeep(room.filters, room.filters.response, placement)
          ? room.filters
          : await bestFilters(room.filters.response, placement, scene.options);
        return { ...layout, rooms: withEntry(layout.rooms, id, { ...room, filters, placement }) };
      });
    },
    async remove(): Promise<void> {
      await scene.change((layout) => ({ ...layout, rooms: withEntry(layout.rooms, id) }));
    },
  };
}
