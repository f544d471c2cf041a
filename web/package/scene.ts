/**
 * All that a node has been told, and the engines that follow it. Since the main thread holds this,
 * an engine that has panicked can be made again.
 */

import { Channel, Panic } from "./channel.js";
import { Controls, ENGINE } from "./controls.js";
import { RoomwalkError } from "./error.js";
import { Inspector, type Snapshot } from "./inspector.js";
import { EMPTY, type EngineOptions, type Layout } from "./layout.js";
import { panicListeners } from "./loader.js";
import { AUDIO_PIECE_BYTES, Player } from "./player.js";
import { Queue } from "./queue.js";
import type { ImpulseResponse, ImpulseResponseOptions, Loading, SoundPath } from "./types.js";

/** Panics that follow each other within this time make each wait longer before starting again. */
const CALM_MS = 20_000;
const RESTART_DELAYS_MS = [0, 250, 1000, 4000];

export class Scene {
  layout = EMPTY;
  readonly controls: Controls;
  readonly player: Player;
  private readonly changes = new Queue();
  private readonly inspector: Inspector;
  /** Set from a panic until the engine starts again. */
  private restartDelayMs: number | undefined;
  private panics = { count: 0, lastMs: -Infinity };

  constructor(
    port: MessagePort,
    private readonly module: WebAssembly.Module,
    readonly options: EngineOptions,
    private readonly onError: (error: RoomwalkError) => void,
  ) {
    const channel = new Channel(port);
    channel.onPanic = (panic): void => this.recover(panic);
    this.player = new Player(channel, options, AUDIO_PIECE_BYTES);
    this.controls = new Controls(channel, onError);
    this.inspector = new Inspector(module, options, onError);
    panicListeners.add(onError);
  }

  /** Changes the layout, after all earlier changes. If that fails, what was playing plays on. */
  change(
    make: (layout: Layout) => Layout | Promise<Layout>,
    loading: Loading = {},
  ): Promise<Layout> {
    return this.changes.run(async () => {
      this.checkOpen();
      const accepted = this.layout;
      const next = await make(accepted);
      this.checkCapacity(next);
      await this.restartIfDue();
      try {
        await this.player.sync(next, { accepted, ...loading });
      } catch (error) {
        if (!(error instanceof Panic)) await this.player.sync(accepted, { accepted });
        throw error;
      }
      for (const id of accepted.doors.keys()) if (!next.doors.has(id)) this.controls.forget(id);
      return (this.layout = next);
    });
  }

  async settled(): Promise<void> {
    await this.changes.run(() => Promise.resolve());
    await this.controls.settled();
  }

  async paths(source: number): Promise<SoundPath[]> {
    await this.controls.settled();
    return (await this.inspector.ask<SoundPath[]>(this.snapshot(source), { paths: source }))[0];
  }

  async impulseResponse(
    source: number,
    { seconds, ...output }: ImpulseResponseOptions,
  ): Promise<ImpulseResponse> {
    if (seconds !== undefined && !(seconds > 0)) {
      throw new RoomwalkError("invalid-argument", `seconds is ${seconds}; give more than 0`);
    }
    await this.controls.settled();
    const snapshot = this.snapshot(source);
    if (Object.keys(output).length === 0) return this.inspector.impulseResponse(snapshot, seconds);
    const inspector = new Inspector(this.module, { ...this.options, ...output }, this.onError);
    return inspector.impulseResponse(snapshot, seconds).finally(() => inspector.close());
  }

  close(): void {
    panicListeners.delete(this.onError);
    this.player.channel.close(disposed());
    this.inspector.close();
    this.layout = EMPTY;
  }

  checkOpen(): void {
    if (this.player.channel.isClosed) throw disposed();
  }

  private snapshot(source: number): Snapshot {
    this.checkOpen();
    const owners = [ENGINE, ...this.layout.doors.keys(), source];
    // A response has to be linear.
    const controls = owners
      .flatMap((owner) => this.controls.of(owner))
      .filter(({ name }) => name !== "limiterDb");
    return { layout: this.layout, source, controls: controls.map(({ scene }) => ({ scene })) };
  }

  private checkCapacity({ rooms, doors }: Layout): void {
    const counts = [
      [rooms.size, "rooms", "maxRooms"],
      [doors.size, "doors", "maxDoors"],
    ] as const;
    for (const [count, what, option] of counts) {
      if (count <= this.options[option]) continue;
      const message = `that makes ${count} ${what}, and the node was made for ${this.options[option]}; create it with a ${option} of ${count} or more`;
      throw new RoomwalkError("limit", message);
    }
  }

  private recover(panic: Panic): void {
    const now = performance.now();
    const count = now - this.panics.lastMs < CALM_MS ? this.panics.count + 1 : 0;
    this.panics = { count, lastMs: now };
    this.controls.pause();
    this.restartDelayMs = RESTART_DELAYS_MS[Math.min(count, RESTART_DELAYS_MS.length - 1)];
    this.changes
      .run(() => this.restartIfDue())
      .catch((error: RoomwalkError) => {
        if (!(error instanceof Panic) && !this.player.channel.isClosed) this.onError(error);
      });
    this.onError(panic);
  }

  private async restartIfDue(): Promise<void> {
    if (this.restartDelayMs === undefined) return;
    await new Promise((resolve) => setTimeout(resolve, this.restartDelayMs));
    this.restartDelayMs = undefined;
    this.player.restart();
    await this.player.sync(this.layout, { accepted: this.layout });
    this.controls.replay();
  }
}

function disposed(): RoomwalkError {
  return new RoomwalkError("not-found", "the node has been disposed of; create another");
}
