// Runs in the browser: one moving scene, rendered in each of the ways that are compared.

import { RoomwalkNode, loadResponse } from "./web/index.js";

const RATE = 48_000;
const FRAME = 6 * 128;

/** Each gives the inputs of its sources, and a function that places them and the listener. */
const RENDERERS = {
  /** What the sounds and the pauses for each frame cost by themselves. */
  nothing: (context, count) => ({ inputs: Array(count).fill(context.destination), place() {} }),

  async roomwalk(context, count, options) {
    const node = await RoomwalkNode.create(context, { axes: "ambisonic", ...options });
    node.connect(context.destination);
    await node.addRoom(await loadResponse("hall.wav"));
    const sources = Array.from({ length: count }, () => node.addSource());
    await node.settled();
    const place = (pose, places) => {
      node.listener.set(pose);
      sources.forEach((source, index) => source.set({ position: places[index] }));
    };
    return { inputs: sources.map(({ input }) => input), place, end: () => node.dispose() };
  },

  /** An HRTF panner for each source, and one stereo convolver that all send to. */
  async browser(context, count) {
    const [, left, , right] = await channelsOf(context, "hall.wav");
    const buffer = new AudioBuffer({ numberOfChannels: 2, length: left.length, sampleRate: RATE });
    [left, right].forEach((samples, ear) => buffer.copyToChannel(samples, ear));
    const reverb = new ConvolverNode(context, { buffer });
    reverb.connect(context.destination);
    const panners = Array.from(
      { length: count },
      () => new PannerNode(context, { panningModel: "HRTF" }),
    );
    const inputs = panners.map((panner) => {
      const input = new GainNode(context);
      input.connect(panner).connect(context.destination);
      input.connect(reverb);
      return input;
    });
    // The browser loads its HRTF in the background.
    await new Promise((resolve) => setTimeout(resolve, 500));
    const put = (thing, name, [x, y, z]) => {
      [thing[`${name}X`].value, thing[`${name}Y`].value, thing[`${name}Z`].value] = [-y, z, -x];
    };
    const place = ({ position, forward }, places) => {
      put(context.listener, "position", position);
      put(context.listener, "forward", forward);
      panners.forEach((panner, index) => put(panner, "position", places[index]));
    };
    return { inputs, place };
  },
};

async function channelsOf(context, url) {
  const buffer = await context.decodeAudioData(await (await fetch(url)).arrayBuffer());
  return Array.from({ length: buffer.numberOfChannels }, (_, channel) =>
    buffer.getChannelData(channel),
  );
}

function playNoise(context, inputs) {
  const buffer = new AudioBuffer({ length: RATE, sampleRate: RATE });
  buffer.copyToChannel(
    Float32Array.from({ length: RATE }, (_, frame) => 0.02 * Math.sin(frame * frame)),
    0,
  );
  for (const input of inputs) {
    const player = new AudioBufferSourceNode(context, { buffer, loop: true });
    player.connect(input);
    player.start();
  }
}

/** The motion of `native.rs`. */
function move({ inputs, place }, time) {
  const [sin, cos] = [Math.sin(0.5 * time), Math.cos(0.5 * time)];
  const places = inputs.map((_, index) => [
    2 + 4 * Math.cos(index + 0.2 * time),
    1 + 3 * Math.sin(index + 0.2 * time),
    0,
  ]);
  place({ position: [2 * cos, 2 * sin, 0], forward: [-sin, cos, 0] }, places);
}

/** Sets a scene up, and gives the function that renders it. */
export async function prepare(name, count, seconds, options) {
  const context = new OfflineAudioContext(2, seconds * RATE, RATE);
  const scene = await RENDERERS[name](context, count, options);
  playNoise(context, scene.inputs);
  move(scene, 0);
  for (let frame = FRAME; frame < seconds * RATE - 128; frame += FRAME) {
    context.suspend((frame - 0.5) / RATE).then(async () => {
      move(scene, frame / RATE);
      await null;
      context.resume();
    });
  }
  return async () => {
    const samples = (await context.startRendering()).getChannelData(0);
    scene.end?.();
    if (!samples.slice(-RATE).some((sample) => Math.abs(sample) > 1e-4))
      throw new Error(`${name} is silent`);
  };
}

/**
 * Plays in real time, while loading one room after another or for as long without. It gives the
 * browser's count of underruns, and the times of the audio thread's steps and the page's tasks.
 */
export async function loadWhilePlaying(rooms, idleMs) {
  const context = new AudioContext({ sampleRate: RATE });
  await context.audioWorklet.addModule("stopwatch.js");
  const stopwatch = new AudioWorkletNode(context, "stopwatch");
  const steps = () =>
    new Promise((resolve) => {
      stopwatch.port.onmessage = ({ data }) => resolve(data);
      stopwatch.port.postMessage("read");
    });
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const node = await RoomwalkNode.create(context);
  node.connect(context.destination);
  let room = await node.addRoom(await loadResponse("preset:large-room"));
  playNoise(context, [node.addSource({ position: [1, 0, -2] }).input]);
  await sleep(2000);
  await steps();
  const [started, underruns] = [performance.now(), context.playbackStats?.underrunEvents];
  let [longestTaskMs, last] = [0, started];
  const timer = setInterval(() => {
    longestTaskMs = Math.max(longestTaskMs, performance.now() - last);
    last = performance.now();
  }, 4);
  for (const name of rooms) {
    const next = await node.addRoom(await loadResponse(name));
    await room.remove();
    room = next;
  }
  await sleep(idleMs);
  const ms = performance.now() - started;
  clearInterval(timer);
  await sleep(1100);
  const result = {
    ms,
    steps: await steps(),
    longestTaskMs,
    underruns: context.playbackStats?.underrunEvents - underruns,
  };
  node.dispose();
  await context.close();
  return result;
}
