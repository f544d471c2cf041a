// Runs in the browser: renders a node offline, for the tests of the package.

import { RoomwalkNode } from "./web/index.js";

export * from "./web/index.js";

/**
 * `arrange` gets the node and these tools: `play` gives a source a file's sound, and `at` does
 * something in the middle of the render. Whatever it returns comes back as `result`.
 */
export async function render({ seconds = 0.5, channels = 2, before, ...options }, arrange) {
  const context = new OfflineAudioContext(channels, seconds * 48_000, 48_000);
  await before?.(context);
  const node = await RoomwalkNode.create(context, options);
  const [errors, pauses] = [[], []];
  node.addEventListener("error", (event) => {
    event.preventDefault();
    errors.push([event.error.kind, event.message]);
  });
  node.connect(context.destination);
  const play = async (source, name = "noise.wav") => {
    const buffer = await context.decodeAudioData(await (await fetch(name)).arrayBuffer());
    const player = new AudioBufferSourceNode(context, { buffer });
    player.connect(source.input);
    player.start();
    return source;
  };
  const at = (time, act) =>
    pauses.push(
      context
        .suspend(time)
        .then(act)
        .then(() => node.settled())
        .finally(() => context.resume()),
    );
  const result = await arrange(node, { play, at });
  await node.settled();
  const [buffer] = await Promise.all([context.startRendering(), ...pauses]);
  const { latencyFrames } = await node.statistics();
  node.dispose();
  const encoded = (channel) => new Uint8Array(buffer.getChannelData(channel).buffer).toBase64();
  return {
    sound: Array.from({ length: channels }, (_, channel) => encoded(channel)),
    latencyFrames,
    errors,
    result,
  };
}

/** The kind and the message of what a call throws or rejects with. */
export async function refusal(call) {
  try {
    await call();
    return "accepted";
  } catch (error) {
    return `${error.kind}: ${error.message}`;
  }
}
