/**
 * Brings an engine in another thread to a layout, in steps so short that it can render between
 * them. The same serves for a change, for undoing one that failed, and for starting again.
 */

import type { Channel, Command } from "./channel.js";
import { RoomwalkError, blamed } from "./error.js";
import { readFile } from "./files.js";
import {
  type DoorState,
  type EngineOptions,
  type Filters,
  type Layout,
  type RoomState,
  newId,
} from "./layout.js";
import { runLoader } from "./loader.js";
import type { Bytes } from "./protocol.js";
import { recipeOf } from "./response.js";
import type { Loading } from "./types.js";

/** What the audio thread unpacks at a time. */
export const AUDIO_PIECE_BYTES = 96 << 10;
/** A message holds steps up to this weight. Adding a room is all of it, and most steps are 1. */
const MESSAGE_WEIGHT = 8;

interface Step {
  command: Command;
  weight?: number;
  done(): void;
  /** Whether it may fail. */
  isOptional?: boolean;
}

export interface Syncing extends Loading {
  /** The layout that has been accepted. Its doors may have lost their rooms since, and then wait. */
  accepted: Layout;
}

/** An output's packed filters, and its number of channels. */
export async function packOutput(
  engine: EngineOptions,
  hrtf: Blob | null,
): Promise<[number, Bytes]> {
  const attached = hrtf ? [await readFile(hrtf, "the HRTF set")] : [];
  return runLoader<number>({ packOutput: { engine, sofa: hrtf !== null } }, [], attached);
}

export class Player {
  /** `undefined` until it has an engine. */
  private hrtf: Blob | null | undefined;
  private readonly filters = new Map<string, number>();
  private readonly rooms = new Map<number, RoomState>();
  private readonly doors = new Map<number, DoorState>();

  constructor(
    readonly channel: Channel,
    readonly options: EngineOptions,
    private readonly pieceBytes = Infinity,
  ) {}

  /** Replaces an instance that has panicked with an empty one. */
  restart(): void {
    this.channel.restart();
    this.hrtf = undefined;
    for (const held of [this.filters, this.rooms, this.doors]) held.clear();
  }

  async useOutput(packed: Bytes, hrtf: Blob | null): Promise<void> {
    await this.upload(null, packed, () => {});
    await this.channel.call([{ player: { useOutput: this.options } }]);
    this.hrtf = hrtf;
  }

  /** Nothing that is heard changes until all filters have arrived. */
  async sync(layout: Layout, syncing: Syncing): Promise<void> {
    if (layout.hrtf !== this.hrtf) {
      await this.useOutput((await packOutput(this.options, layout.hrtf))[1], layout.hrtf);
    }
    for (const { filters } of layout.rooms.values()) await this.uploadFilters(filters, syncing);
    await this.run([
      ...this.removals(layout),
      ...this.roomSteps(layout),
      ...this.doorSteps(layout, syncing.accepted),
    ]);
    const used = new Set(Array.from(layout.rooms.values(), (room) => room.filters.key));
    const unused = [...this.filters].filter(([key]) => !used.has(key));
    await this.run(
      unused.map(([key, id]) => ({
        command: { player: { dropFilters: id } },
        done: () => this.filters.delete(key),
      })),
    );
  }

  private async uploadFilters(
    { key, response, placement }: Filters,
    { onProgress }: Loading,
  ): Promise<void> {
    if (this.filters.has(key)) return;
    const [id, recipe, name] = [newId(), recipeOf(response), response.name];
    onProgress?.({ stage: "preparing", name, fraction: null });
    const packRoom = { response: recipe.id, placement, engine: this.options };
    const [, packed] = await runLoader({ packRoom }, [recipe]).catch((error: unknown) => {
      throw blamed(name, error);
    });
    await this.upload(id, packed, (fraction) =>
      onProgress?.({ stage: "preparing", name, fraction }),
    );
    this.filters.set(key, id);
    let isLeft = this.pieceBytes < Infinity;
    while (isLeft) [isLeft] = await this.channel.call<boolean>([{ player: { reserve: id } }]);
  }

  private async upload(
    filters: number | null,
    packed: Bytes,
    onSent: (fraction: number) => void,
  ): Promise<void> {
    await this.channel.call([{ player: { expect: { filters, bytes: packed.length } } }]);
    for (let start = 0; start < packed.length; start += this.pieceBytes) {
      onSent(start / packed.length);
      await this.channel.call(
        [{ player: "piece" }],
        [packed.slice(start, start + this.pieceBytes)],
      );
    }
  }

  private *removals({ rooms, doors }: Layout): Iterable<Step> {
    for (const id of this.doors.keys()) {
      if (!doors.has(id))
        yield { command: { scene: { removeDoor: id } }, done: () => this.doors.delete(id) };
    }
    for (const id of this.rooms.keys()) {
      if (!rooms.has(id))
        yield { command: { scene: { removeRoom: id } }, done: () => this.rooms.delete(id) };
    }
  }

  private *roomSteps({ rooms }: Layout): Iterable<Step> {
    for (const [id, room] of rooms) {
      const { filters, placement } = room;
      let held = this.rooms.get(id);
      if (held?.filters.key !== filters.key) {
        const added = (held = { filters, placement: filters.placement });
        const setRoom = { id, filters: this.filters.get(filters.key), prepared: filters.placement };
        yield {
          command: { scene: { setRoom } },
          weight: MESSAGE_WEIGHT - 2,
          done: () => this.rooms.set(id, added),
        };
      }
      if (held.placement !== placement) {
        yield {
          command: { scene: { placeRoom: [id, placement] } },
          done: () => this.rooms.set(id, room),
        };
      }
    }
  }

  private *doorSteps({ doors }: Layout, accepted: Layout): Iterable<Step> {
    for (const [id, door] of doors) {
      if (this.doors.get(id) === door) continue;
      const setDoor = { id, placement: door.placement, openness: door.openness };
      yield {
        command: { scene: { setDoor } },
        done: () => this.doors.set(id, door),
        isOptional: accepted.doors.get(id) === door,
      };
    }
  }

  private async run(steps: Step[]): Promise<void> {
    while (steps.length > 0) {
      let weight = 0;
      const end = steps.findIndex((step) => (weight += step.weight ?? 1) > MESSAGE_WEIGHT);
      const batch = steps.splice(0, end < 0 ? steps.length : end);
      const { results } = await this.channel.send(batch.map((step) => step.command));
      let failure: RoomwalkError | undefined;
      for (const [index, step] of batch.entries()) {
        const result = results[index];
        if (!(result instanceof RoomwalkError)) step.done();
        else if (!step.isOptional) failure ??= result;
      }
      if (failure) throw failure;
    }
  }
}
