// Making and measuring signals, with nothing of Roomwalk's.

export const RATE = 48_000;

export function noise(seconds, gain = 0.2) {
  let state = 1;
  const next = () => (state = (state * 48_271) % 2_147_483_647) / 2 ** 30 - 1;
  return Float32Array.from({ length: seconds * RATE }, () => gain * next());
}

export function sine(hz, seconds, gain = 0.2) {
  return Float32Array.from(
    { length: seconds * RATE },
    (_, frame) => gain * Math.sin((2 * Math.PI * hz * frame) / RATE),
  );
}

/** The mean power of some channels. */
export function levelDb(...channels) {
  const sums = channels.map(
    (samples) => samples.reduce((sum, x) => sum + x * x, 0) / samples.length,
  );
  return 10 * Math.log10(sums.reduce((a, b) => a + b) / channels.length);
}

/** The power of the difference against that of `wanted`, as far as the shorter goes. */
export function errorDb(heard, wanted) {
  if (heard.length !== wanted.length)
    throw new Error(`${heard.length} channels, not ${wanted.length}`);
  const frames = Math.min(heard[0].length, wanted[0].length);
  const cut = wanted.map((samples) => samples.slice(0, frames));
  return (
    levelDb(
      ...cut.map((samples, channel) => samples.map((x, frame) => x - heard[channel][frame])),
    ) - levelDb(...cut)
  );
}

/** By how many frames `second` trails `first`. */
export function lagFrames(first, second, most = 48) {
  const alike = (lag) => first.reduce((sum, x, frame) => sum + x * (second[frame + lag] ?? 0), 0);
  const lags = Array.from({ length: 2 * most + 1 }, (_, index) => index - most);
  const scores = lags.map(alike);
  return lags[scores.indexOf(Math.max(...scores))];
}

/** The power between two frequencies, by Fourier sums at 24 of them. */
export function bandDb(samples, low, high) {
  let power = 0;
  for (let step = 0; step < 24; step++) {
    const turn = (2 * Math.PI * (low + ((high - low) * step) / 24)) / RATE;
    const sum = (wave) =>
      samples.reduce(
        (sum, x, frame) =>
          sum + x * wave(turn * frame) * Math.sin((Math.PI * frame) / samples.length) ** 2,
        0,
      );
    power += sum(Math.cos) ** 2 + sum(Math.sin) ** 2;
  }
  return 10 * Math.log10(power);
}

/** A WAV file of 32-bit floats. */
export function toWav(channels) {
  const samples = Float32Array.from(
    { length: channels.length * channels[0].length },
    (_, index) => channels[index % channels.length][Math.floor(index / channels.length)],
  );
  const header = Buffer.from("RIFF....WAVEfmt ....................data....");
  header.writeUInt32LE(36 + samples.byteLength, 4);
  [
    16,
    3 | (channels.length << 16),
    RATE,
    4 * RATE * channels.length,
    (4 * channels.length) | (32 << 16),
  ].forEach((word, index) => header.writeUInt32LE(word, 16 + 4 * index));
  header.writeUInt32LE(samples.byteLength, 40);
  return Buffer.concat([header, Buffer.from(samples.buffer)]);
}

export function fromWav(bytes) {
  const [count, start] = [
    bytes.readUInt16LE(bytes.indexOf("fmt ") + 10),
    bytes.indexOf("data") + 8,
  ];
  const frames = bytes.readUInt32LE(start - 4) / 4 / count;
  return Array.from({ length: count }, (_, channel) =>
    Float32Array.from({ length: frames }, (_, frame) =>
      bytes.readFloatLE(start + 4 * (frame * count + channel)),
    ),
  );
}
