/**
 * Answers for paths and impulse responses, which are too slow for the audio thread. It keeps a copy
 * of the scene in a worker of its own, which is started by the first question.
 */

import { Channel, type Command, type Panic } from "./channel.js";
import { RoomwalkError } from "./error.js";
import type { EngineOptions, Layout } from "./layout.js";
import { Player } from "./player.js";
import type { Bytes } from "./protocol.js";
import { Queue } from "./queue.js";
import type { ImpulseResponse } from "./types.js";

/** A scene with one source in it. */
export interface Snapshot {
  layout: Layout;
  source: number;
  controls: Command[];
}

export class Inspector {
  private readonly queue = new Queue();
  private player: Player | undefined;

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly options: EngineOptions,
    private readonly onPanic: (panic: Panic) => void,
  ) {}

  ask<T>({ layout, source, controls }: Snapshot, scene: unknown): Promise<[T, Bytes]> {
    return this.queue.run(async () => {
      const player = this.start();
      await player.sync(layout, { accepted: layout });
      try {
        return await player.channel.call<T>([...controls, { scene }]);
      } finally {
        player.channel.send([{ scene: { removeSource: source } }]).catch(() => {});
      }
    });
  }

  async impulseResponse(snapshot: Snapshot, seconds: number | undefined): Promise<ImpulseResponse> {
    const response = { source: snapshot.source, seconds };
    const [[headerBytes, count], wav] = await this.ask<[number, number]>(snapshot, { response });
    const samples = new Float32Array(wav.slice(headerBytes).buffer);
    const channels = Array.from({ length: count }, (_, channel) => {
      const row = new Float32Array(samples.length / count);
      for (let frame = 0; frame < row.length; frame++)
        row[frame] = samples[frame * count + channel] as number;
      return row;
    });
    return {
      sampleRate: this.options.sampleRate,
      channels,
      wav: new Blob([wav], { type: "audio/wav" }),
    };
  }

  /** Ends the worker, once it has answered what it was asked. */
  close(): void {
    const cause = new RoomwalkError("not-found", "the node has been disposed of; create another");
    void this.queue.run(() => Promise.resolve(this.player?.channel.close(cause)));
  }

  private start(): Player {
    if (this.player) return this.player;
    const player = new Player(Channel.toWorker(this.module), this.options);
    player.channel.onPanic = (panic): void => {
      player.restart();
      this.onPanic(panic);
    };
    return (this.player = player);
  }
}
