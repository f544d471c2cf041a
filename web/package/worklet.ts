/** The script of the audio thread. Commands run between blocks, and `process` only renders. */

import { Instance } from "./instance.js";
import { type Message, PROCESSOR } from "./protocol.js";

declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: unknown): void;

class RoomwalkProcessor extends AudioWorkletProcessor {
  private readonly instance: Instance;
  /** For each input, whether its block still holds sound. */
  private readonly isFilled: Uint8Array;

  constructor(options: {
    numberOfInputs: number;
    processorOptions: { module: WebAssembly.Module };
  }) {
    super();
    this.instance = new Instance(options.processorOptions.module, this.port);
    this.isFilled = new Uint8Array(options.numberOfInputs);
    this.port.onmessage = ({ data }: MessageEvent<Message>): void => this.instance.receive(data);
  }

  // Plain loops, because iterators and callbacks could leave garbage.
  process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
    const { instance, isFilled } = this;
    const samples = instance.samples;
    const output = outputs[0];
    const frames = output?.[0]?.length;
    if (!output || !frames || samples.length === 0) return !instance.isClosed;
    for (let index = 0; index < inputs.length; index++) {
      const channels = inputs[index];
      const input = channels && channels.length > 0 ? channels[0] : undefined;
      if (input) samples.set(input, index * frames);
      else if (isFilled[index]) samples.fill(0, index * frames, (index + 1) * frames);
      isFilled[index] = input ? 1 : 0;
    }
    if (instance.render()) {
      for (let channel = 0; channel < output.length; channel++) {
        const row = output[channel] as Float32Array;
        const first = inputs.length * frames + channel;
        for (let frame = 0; frame < frames; frame++) {
          row[frame] = samples[first + frame * output.length] as number;
        }
      }
    }
    return true;
  }
}

registerProcessor(PROCESSOR, RoomwalkProcessor);
