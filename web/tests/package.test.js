// The package, by the audio that it renders in Chromium.

import assert from "node:assert/strict";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { after, test } from "node:test";
import { serve } from "../tools/serve.js";
import { dist, launch, roomwalk, root, scratch } from "./browser.js";
import { RATE, bandDb, errorDb, fromWav, lagFrames, levelDb, noise, toWav } from "./signals.js";

cpSync(dist, join(scratch, "web"), { recursive: true });
cpSync(join(dist, "page/demo"), scratch, { recursive: true });
cpSync(join(root, "tests/files/data"), join(scratch, "data"), { recursive: true });
cpSync(join(root, "web/tests/offline.js"), join(scratch, "offline.js"));
writeFileSync(join(scratch, "noise.wav"), toWav([noise(1)]));
writeFileSync(join(scratch, "index.html"), "<!doctype html>");

const [server, browser] = await Promise.all([serve(scratch), launch()]);
after(() => browser.close().then(server.close));
const page = await browser.newPage();
await page.goto(server.url);
await page.evaluate(async () => void Object.assign(window, await import("./offline.js")));
/* global render, refusal, loadResponse, readLevel, RoomwalkNode */

async function heard(script, argument) {
  const { sound, ...rest } = await page.evaluate(script, argument);
  const channels = sound.map(
    (text) => new Float32Array(Uint8Array.from(Buffer.from(text, "base64")).buffer),
  );
  return { channels, ...rest };
}

function native(command, ...args) {
  roomwalk(command, ...args, "-o", "native.wav");
  return fromWav(readFileSync(join(scratch, "native.wav")));
}

function assertMatches(context, { channels, latencyFrames, errors }, wanted) {
  const error = errorDb(
    channels.map((samples) => samples.slice(latencyFrames)),
    wanted,
  );
  context.diagnostic(`${error.toFixed(0)} dB from the native render`);
  assert.deepEqual(errors, []);
  assert.ok(error < -60, `${error} dB`);
}

const part = (channels, from, to) =>
  channels.map((samples) => samples.slice(from * RATE, to * RATE));

test("left is left, in all axes and with the head turned", async () => {
  const cases = [
    ["right-handed", [-2, 0, 0], undefined, 1],
    ["right-handed", [2, 0, 0], undefined, -1],
    ["right-handed", [0, 0, -2], [1, 0, 0], 1],
    ["left-handed", [0, 0, -2], [1, 0, 0], -1],
    ["ambisonic", [0, 2, 0], undefined, 1],
  ];
  for (const [axes, position, forward, side] of cases) {
    const { channels } = await heard(
      ([axes, [x, y, z], forward]) =>
        render({ axes, seconds: 0.2 }, async (node, { play }) => {
          node.listener.set({ forward });
          await play(node.addSource({ position: { x, y, z } }));
        }),
      [axes, position, forward],
    );
    const [louderDb, earlier] = [
      levelDb(channels[0]) - levelDb(channels[1]),
      lagFrames(...channels),
    ];
    // Sound takes about 0.7 ms round a head.
    assert.ok(
      side * louderDb > 8 && side * earlier > 24 && side * earlier < 42,
      `${axes} ${position}: ${louderDb} dB, ${earlier} frames`,
    );
  }
});

test("the level falls by 6 dB for twice the distance, in any unit", async () => {
  const { channels } = await heard(() =>
    render({ seconds: 1, unitsPerMetre: 100 }, async (node, { play, at }) => {
      const source = await play(node.addSource({ position: [0, 0, -200] }));
      at(0.25, () => source.teleport([0, 0, -400]));
      at(0.6, () => node.listener.teleport({ position: [0, 0, 1200] }));
    }),
  );
  const [two, four, sixteen] = [0.1, 0.45, 0.85].map((from) =>
    levelDb(...part(channels, from, from + 0.15)),
  );
  assert.ok(
    Math.abs(two - four - 6.02) < 0.5 && Math.abs(two - sixteen - 18.06) < 0.5,
    `${[two, four, sixteen]}`,
  );
});

test("a shut door muffles, between rooms that were added one by one", async () => {
  const listen = (openness, levels) =>
    heard(
      ([openness, levels]) =>
        render({}, async (node, { play }) => {
          node.set({ levels });
          const response = await loadResponse("preset:small-room");
          // prettier-ignore
          const plan = (near, far) => ({ corners: [[-2, near], [2, near], [2, far], [-2, far]], floor: -1.5, ceiling: 1.5 });
          await node.addRoom(response, { plan: plan(2, -2) });
          await node.addRoom(response, {
            plan: plan(-2.2, -6),
            microphone: { position: [0, 0, -4] },
          });
          const door = await node.addDoor({ position: [0, -0.45, -2.1], width: 1, height: 2.1 });
          door.openness = openness;
          const source = await play(node.addSource({ position: [0, 0, -4] }));
          return (await source.paths())[0];
        }),
      [openness, levels],
    );
  assert.ok(
    levelDb(...(await listen(1, {})).channels) - levelDb(...(await listen(0, {})).channels) > 20,
  );
  // It is the direct sound that also loses its treble.
  const direct = { reflections: 0, residual: 0 };
  const [open, shut] = [await listen(1, direct), await listen(0, direct)];
  const lossDb = (low, high) =>
    bandDb(open.channels[0], low, high) - bandDb(shut.channels[0], low, high);
  const [bass, treble] = [lossDb(100, 400), lossDb(5000, 9000)];
  assert.ok(bass > 15 && treble > bass + 4, `${bass} dB in the bass, ${treble} dB in the treble`);
  assert.deepEqual(
    [open.result.kind, open.result.length, shut.result.kind],
    ["direct", 4, "transmission"],
  );
});

test("a level matches the native render, in three.js's axes", async (context) => {
  const web = await heard(() =>
    render({ seconds: 1 }, async (node, { play }) => {
      await node.setLevel("house.json");
      node.listener.set({ position: [-2, 0, 7], forward: [-1, 0, 0] });
      await play(node.addSource({ position: [-1, 0.2, -3], directivity: 0.5, forward: [0, 0, 1] }));
    }),
  );
  const scene = [
    "--at=-7,2,0",
    "--yaw=90",
    "--source=3,1,0.2",
    "--directivity=0.5",
    "--source-yaw=180",
  ];
  assertMatches(context, web, native("render", "house.json", "noise.wav", ...scene, "--block=128"));
});

test("a walk through the door matches the native render", async (context) => {
  writeFileSync(join(scratch, "walk.csv"), "time,x,y,z,yaw\n0,-5.5,0,0,0\n1,-3.5,0,0,90\n");
  const web = await heard(() =>
    render({ axes: "ambisonic", seconds: 0.9 }, async (node, { play, at }) => {
      await node.setLevel("house.json");
      await play(node.addSource({ position: [3, 1, 0] }));
      // The command line gives a pose every 128 frames, 40 ms early.
      const move = (time) => {
        const [share, yaw] = [time + 0.04, ((time + 0.04) * Math.PI) / 2];
        node.listener.set({
          position: [-5.5 + 2 * share, 0, 0],
          forward: [Math.cos(yaw), Math.sin(yaw), 0],
        });
      };
      move(0);
      for (let frame = 128; frame < 0.89 * 48_000; frame += 128)
        at((frame - 0.5) / 48_000, () => move(frame / 48_000));
    }),
  );
  web.channels = part(web.channels, 0, 0.88);
  assertMatches(
    context,
    web,
    native("render", "house.json", "noise.wav", "--path=walk.csv", "--source=3,1,0", "--block=128"),
  );
});

for (const [name, options, response, hrtf, flags] of [
  ["with a SOFA head", {}, {}, "data/head.sofa", ["--hrtf=data/head.sofa"]],
  [
    "by the paper's method",
    { quality: "exact" },
    { method: "paper" },
    null,
    ["--method=paper", "--quality=exact"],
  ],
  [
    "in 5.1",
    { output: "5.1", channels: 6 },
    { method: "paper", sourceDistance: 2 },
    null,
    ["--output=5.1", "--method=paper", "--source-distance=2"],
  ],
  [
    "in AmbiX",
    { output: "ambix", order: 2, channels: 9 },
    { method: "paper", format: "n3d" },
    null,
    ["--output=ambix", "--order=2", "--method=paper", "--format=n3d"],
  ],
]) {
  test(`one room matches the native render ${name}`, async (context) => {
    const web = await heard(
      ([options, response, hrtf]) =>
        render({ axes: "ambisonic", ...options }, async (node, { play }) => {
          await node.addRoom(await loadResponse("house-lobby.wav", response));
          await node.setHrtf(hrtf);
          node.listener.set({ position: [0.4, 0.3, 0] });
          await play(node.addSource({ position: [1, 1.5, 0] }));
        }),
      [options, response, hrtf],
    );
    assertMatches(
      context,
      web,
      native(
        "render",
        "house-lobby.wav",
        "noise.wav",
        "--at=0.4,0.3,0",
        "--source=1,1.5,0",
        "--block=128",
        ...flags,
      ),
    );
  });
}

// The refined method's fit of walls magnifies rounding, so in a measured room its reflections may
// lie a centimetre from the native ones. Samples can be compared only by the paper's method.
const rooms = join(root, "../shared/rooms");
const skip = !existsSync(rooms) && "../shared is absent";
test("measured rooms match the native render and analysis", { skip }, async (context) => {
  for (const file of ["jack_lyons_hall/lp1_96k.wav", "aalto_arni/singleslope_00006_sh_rirs.wav"]) {
    const name = basename(file);
    cpSync(join(rooms, file), join(scratch, name));
    const web = await heard(
      (name) =>
        render({ axes: "ambisonic" }, async (node, { play }) => {
          await node.addRoom(await loadResponse(name, { method: "paper", sourceDistance: 3 }));
          node.listener.set({ position: [0.4, 0.3, 0] });
          await play(node.addSource({ position: [1, 1.5, 0] }));
          return (await loadResponse(name)).info.events;
        }),
      name,
    );
    const flags = ["--at=0.4,0.3,0", "--source=1,1.5,0", "--method=paper", "--source-distance=3"];
    assertMatches(context, web, native("render", name, "noise.wav", ...flags, "--block=128"));
    const { events } = JSON.parse(roomwalk("analyze", name, "--json"));
    assert.equal(web.result.length, events.length);
    for (const [index, { position }] of web.result.entries()) {
      assert.ok(Math.hypot(...position.map((x, axis) => x - events[index].position[axis])) < 0.02);
    }
  }
});

test("every kind of file is analysed as the command line does it", async () => {
  for (const name of [
    "house-hall.wav",
    "data/room.flac",
    "data/room.caf",
    "data/room.aiff",
    "data/room.sofa",
    "decay:0.6",
  ]) {
    const info = await page.evaluate(async (name) => (await loadResponse(name)).info, name);
    const wanted = JSON.parse(roomwalk("analyze", name, "--json"));
    assert.deepEqual(
      [info.format, info.order, info.walls.length, info.warnings.length],
      [wanted.format, wanted.order, wanted.walls.length, wanted.warnings.length],
      name,
    );
    assert.ok(Math.abs(info.sourceDistance - wanted.source.distance) < 0.01, name);
    assert.ok(Math.abs(info.t30Seconds - wanted.t30_s) < 0.01, name);
  }
});

test("what is refused names its cause, and changes no sample", async () => {
  const listen = (isBothered) =>
    heard(async (isBothered) => {
      const refusals = [];
      const rendered = await render(
        { axes: "ambisonic", maxSources: 1, maxRooms: 2 },
        async (node, { play, at }) => {
          const [level, description] = [
            await node.setLevel("house.json"),
            await readLevel("house.json"),
          ];
          const source = await play(node.addSource({ position: [3, 1, 0] }));
          const hall = await (await fetch("house-hall.wav")).arrayBuffer();
          const farDoor = { position: [50, 0, 0], width: 1, height: 2 };
          // prettier-ignore
          const crossed = { corners: [[0, 0], [4, 4], [4, 0], [0, 4]], floor: -1, ceiling: 2 };
          const calls = [
            () => loadResponse(new File([hall.slice(0, 9000)], "cut.wav")),
            () => loadResponse("missing.wav"),
            () => loadResponse("preset:moon"),
            () => loadResponse("house-hall.wav", { format: "b-format" }),
            () => node.setHrtf("data/head_one_ear.sofa"),
            () => node.setLevel({ ...description, rooms: [{ response: "preset:hall", flor: 0 }] }),
            () => node.setLevel({ ...description, doors: [farDoor] }),
            () => node.setLevel(description, { files: () => undefined }),
            () => node.addRoom(level.rooms[0].response),
            () => node.addDoor(farDoor),
            () => level.doors[0].place(farDoor),
            () => level.rooms[0].place({ plan: crossed }),
            () => node.addSource(),
            () => source.set({ position: [0, NaN, 0] }),
            () => (level.doors[0].openness = 2),
            () => RoomwalkNode.create(node.context, { quality: "best" }),
          ];
          at(0.2, async () => {
            if (!isBothered) return;
            for (const call of calls) refusals.push(await refusal(call));
            source.set({ gain: -1, ocluson: 1 });
          });
        },
      );
      return { ...rendered, result: refusals };
    }, isBothered);
  const [calm, bothered] = [await listen(false), await listen(true)];
  const wanted = [
    /^bad-file: cut.wav: the file is truncated/,
    /^io: missing.wav: .*404/,
    /^invalid-argument: .*moon.*hall/,
    /^invalid-argument: the format "b-format" is not known; give one of auto, ambix, fuma, n3d, fuma-sn3d, a-format/,
    /^bad-content: data\/head_one_ear.sofa: the file has one ear only/,
    /^bad-file: room 1: .*"flor" is not a field/,
    /^invalid-argument: door 1: the door joins nothing/,
    /^io: the response house-hall.wav was not given/,
    /^limit: .*maxRooms of 3/,
    /^invalid-argument: the door joins nothing/,
    /^invalid-argument: the door joins nothing/,
    /^invalid-argument: .*cross/,
    /^limit: .*maxSources/,
    /^invalid-argument: position holds NaN/,
    /^invalid-argument: a door's openness is 2/,
    /^invalid-argument: the quality "best" is not known; give one of balanced, exact/,
  ];
  assert.equal(bothered.result.length, wanted.length);
  wanted.forEach((pattern, index) => assert.match(bothered.result[index], pattern));
  assert.match(
    bothered.errors.join("\n"),
    /^invalid-argument,.*gain.*\ninvalid-argument,.*`ocluson`.*`occlusion`.*$/,
  );
  assert.ok(levelDb(...calm.channels) > -40);
  assert.equal(errorDb(bothered.channels, calm.channels), -Infinity);
});

test("a scene that has been rebuilt in mid-play sounds as one that was made so", async () => {
  const listen = (isChanged) =>
    heard(
      (isChanged) =>
        render({ axes: "ambisonic", seconds: 1, maxSources: 2 }, async (node, { play, at }) => {
          const response = await loadResponse("preset:booth");
          // prettier-ignore
          const plan = (size) => ({ corners: [[-2, -2], [size, -2], [size, 2], [-2, 2]], floor: -1, ceiling: 2 });
          const room = await node.addRoom(
            response,
            isChanged ? { plan: plan(9), reflects: false, gainDb: -9 } : { plan: plan(3) },
          );
          const source = await play(
            node.addSource({ position: [1, 1, 0], gain: isChanged ? 0.1 : 1 }),
          );
          if (!isChanged) return;
          const [other, otherRoom] = [await play(node.addSource()), await node.addRoom(response)];
          at(0.05, async () => {
            other.remove();
            // This takes the input that the removed one had.
            node.addSource({ position: [1, 0, 0] });
            source.set({ gain: 1 });
            await Promise.all([
              otherRoom.remove(),
              room.place({ plan: plan(3), reflects: undefined, gainDb: undefined }),
            ]);
          });
        }),
      isChanged,
    );
  const [made, changed] = [await listen(false), await listen(true)];
  assert.deepEqual(changed.errors, []);
  assert.ok(errorDb(part(changed.channels, 0, 0.05), part(made.channels, 0, 0.05)) > -6);
  assert.ok(errorDb(part(changed.channels, 0.8, 1), part(made.channels, 0.8, 1)) < -60);
});

test("a panic on the audio thread is an error event, and the scene comes back", async () => {
  // 0.1 s into the render it names more of a request than there is, which makes Rust panic.
  writeFileSync(
    join(scratch, "fault.js"),
    `const { Instance } = WebAssembly;
     WebAssembly.Instance = function (module) {
       const { exports } = new Instance(module);
       const roomwalk_web_render = () => {
         if (currentFrame === 128 * 38) exports.roomwalk_web_run(1 << 30);
         exports.roomwalk_web_render();
       };
       return { exports: { ...exports, roomwalk_web_render } };
     };`,
  );
  const listen = (isFaulty) =>
    heard((isFaulty) => {
      const before = (context) => isFaulty && context.audioWorklet.addModule("fault.js");
      return render({ axes: "ambisonic", seconds: 1, before }, async (node, { play, at }) => {
        const trapped = new Promise((resolve) => node.addEventListener("error", resolve));
        await node.setHrtf("data/head.sofa");
        const description = await readLevel("house.json");
        description.rooms.forEach((room) =>
          Object.assign(room, { response: "preset:booth", format: "auto" }),
        );
        (await node.setLevel(description)).doors[0].openness = 0.4;
        node.listener.set({ position: [-6, 1, 0], forward: [0, 1, 0] });
        node.set({ levels: { direct: 0.5 } });
        await play(node.addSource({ position: [3, 1, 0], occlusion: 0.3 }));
        if (isFaulty) at(0.2, () => trapped);
      });
    }, isFaulty);
  const [whole, faulty] = [await listen(false), await listen(true)];
  assert.match(
    faulty.errors.join("\n"),
    /^internal,Roomwalk failed, and starts again \(panicked at .*mid > len.*$/,
  );
  assert.equal(levelDb(...part(faulty.channels, 0.11, 0.19)), -Infinity);
  assert.ok(errorDb(part(faulty.channels, 0.7, 1), part(whole.channels, 0.7, 1)) < -60);
});
