/** One source of the page: its sound, played in a loop into each rendering. */

import type { RoomwalkNode, Source } from "roomwalk";
import { heading } from "./geometry.js";
import type { Emitter } from "./project.js";

export class Voice {
  /** In the rendering that is Roomwalk's. */
  readonly source: Source;
  /** What the other renderings are given, while they run. */
  readonly send: GainNode;
  private readonly paperSource: Source;
  private readonly fader: GainNode;
  private buffer: AudioBuffer | undefined;
  private playing: [AudioBufferSourceNode, GainNode] | undefined;

  /** `unplaced` takes the sound for the renderings in which it has no place. */
  constructor(roomwalk: RoomwalkNode, paper: RoomwalkNode, unplaced: AudioNode) {
    [this.source, this.paperSource] = [roomwalk.addSource(), paper.addSource()];
    this.fader = new GainNode(roomwalk.context, { channelCount: 1, channelCountMode: "explicit" });
    this.send = this.fader.connect(new GainNode(roomwalk.context, { gain: 0 })) as GainNode;
    this.fader.connect(this.source.input);
    this.send.connect(this.paperSource.input);
    this.send.connect(unplaced);
  }

  set({ position, yaw, gainDb, directivity, muted }: Emitter): void {
    for (const source of [this.source, this.paperSource])
      source.set({ position, forward: [...heading(yaw), 0], directivity });
    this.fader.gain.setTargetAtTime(
      muted ? 0 : 10 ** (gainDb / 20),
      this.fader.context.currentTime,
      0.02,
    );
  }

  /** Plays a sound, unless it plays already, or with `undefined` stops. Loops start together. */
  play(buffer: AudioBuffer | undefined, startedAt: number): void {
    if (buffer === this.buffer) return;
    const { context } = this.fader;
    this.playing?.[1].gain.setTargetAtTime(0, context.currentTime, 0.005);
    this.playing?.[0].stop(context.currentTime + 0.05);
    [this.buffer, this.playing] = [buffer, undefined];
    if (!buffer) return;
    const [player, envelope] = [
      new AudioBufferSourceNode(context, { buffer, loop: true }),
      new GainNode(context),
    ];
    player.connect(envelope).connect(this.fader);
    player.onended = (): void => envelope.disconnect();
    player.start(0, buffer.duration > 10 ? 0 : (context.currentTime - startedAt) % buffer.duration);
    this.playing = [player, envelope];
  }

  remove(): void {
    this.play(undefined, 0);
    this.send.disconnect();
    this.source.remove();
    this.paperSource.remove();
  }
}
