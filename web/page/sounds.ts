/** The sounds that sources play: some that are made here, and the user's files. */

type Score = (context: OfflineAudioContext) => void;

const LOOP_SECONDS = 4.8;
const BEAT_SECONDS = 0.3;

/** Plays a node through an envelope that starts sharply and dies away. */
function strike(node: AudioNode, at: number, gain: number, decaySeconds: number): void {
  const envelope = new GainNode(node.context, { gain: 0 });
  envelope.gain
    .setValueAtTime(0, at)
    .linearRampToValueAtTime(gain, at + 0.001)
    .setTargetAtTime(0, at + 0.001, decaySeconds);
  node.connect(envelope).connect(node.context.destination);
}

function tone(context: BaseAudioContext, frequency: number, at: number): OscillatorNode {
  const oscillator = new OscillatorNode(context, { frequency });
  oscillator.start(at);
  oscillator.stop(at + 1.5);
  return oscillator;
}

function noise(context: BaseAudioContext, type: BiquadFilterType, frequency: number): AudioNode {
  const buffer = new AudioBuffer({
    length: context.sampleRate * LOOP_SECONDS,
    sampleRate: context.sampleRate,
  });
  buffer.copyToChannel(
    Float32Array.from({ length: buffer.length }, () => 2 * Math.random() - 1),
    0,
  );
  const player = new AudioBufferSourceNode(context, { buffer });
  player.start();
  return player.connect(new BiquadFilterNode(context, { type, frequency, Q: 0.7 }));
}

const SCORES: Record<string, Score> = {
  "built-in:plucks"(context) {
    const tick = noise(context, "highpass", 2500);
    // Semitones above A3. The rests let the room be heard.
    [0, 7, 12, 15, 14, 7, null, null, -4, 3, 12, 10, 7, null, null, null].forEach((note, beat) => {
      if (note === null) return;
      const [at, hz] = [beat * BEAT_SECONDS, 220 * 2 ** (note / 12)];
      for (const partial of [1, 2, 3, 4, 6, 9])
        strike(tone(context, hz * partial, at), at, 0.26 / partial, 0.16 / partial ** 0.7);
      strike(tick, at, 0.12, 0.012);
    });
  },
  "built-in:drums"(context) {
    const [snare, hat] = [noise(context, "bandpass", 1800), noise(context, "highpass", 7000)];
    for (let beat = 0; beat < 14; beat++) {
      const at = beat * BEAT_SECONDS;
      strike(hat, at, 0.1, 0.015);
      if (beat % 4 === 2) strike(snare, at, 0.8, 0.04);
      if (![0, 3, 5, 8, 11, 12].includes(beat)) continue;
      const kick = tone(context, 160, at);
      kick.frequency.setTargetAtTime(55, at, 0.025);
      strike(kick, at, 0.45, 0.07);
    }
  },
  "built-in:claps"(context) {
    const clap = noise(context, "bandpass", 1500);
    for (const at of [0, 1.6, 3.2]) strike(clap, at, 1.6, 0.008);
  },
  "built-in:noise"(context) {
    noise(context, "lowpass", 9000)
      .connect(new GainNode(context, { gain: 0.15 }))
      .connect(context.destination);
  },
};

export const BUILT_IN_SOUNDS = Object.keys(SCORES);

const buffers = new Map<string, Promise<AudioBuffer>>();
const decoded = new WeakMap<Blob, Promise<AudioBuffer>>();

export function builtInSound(name: string, sampleRate: number): Promise<AudioBuffer> {
  let buffer = buffers.get(name);
  if (!buffer) {
    const context = new OfflineAudioContext(1, sampleRate * LOOP_SECONDS, sampleRate);
    SCORES[name]?.(context);
    buffers.set(name, (buffer = context.startRendering()));
  }
  return buffer;
}

/** The browser decodes it, so that any format which that knows will do. */
export function decodeSound(context: BaseAudioContext, file: Blob): Promise<AudioBuffer> {
  let buffer = decoded.get(file);
  if (!buffer)
    decoded.set(
      file,
      (buffer = file.arrayBuffer().then((bytes) => context.decodeAudioData(bytes))),
    );
  return buffer;
}
