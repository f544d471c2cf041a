// The packed tarball, installed in a project outside the checkout.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { serve } from "../tools/serve.js";
import { dist, launch, roomwalk, root, scratch } from "./browser.js";

const run = (program, ...args) => execFileSync(program, args, { cwd: scratch, encoding: "utf8" });
const { version } = JSON.parse(readFileSync(join(dist, "package.json")));
writeFileSync(join(scratch, "package.json"), '{"type": "module", "private": true}');
run(
  "npm",
  "install",
  "--offline",
  "--no-audit",
  "--no-fund",
  join(dist, `../roomwalk-${version}.tgz`),
);

test("it has its notices, and can be imported where there is no audio", () => {
  assert.match(readFileSync(join(scratch, "node_modules/roomwalk/NOTICE.md"), "utf8"), /atmoky/);
  assert.match(
    readFileSync(join(scratch, "node_modules/roomwalk/THIRD-PARTY.md"), "utf8"),
    /rustfft/,
  );
  const names = run(
    "node",
    "--input-type=module",
    "-e",
    'console.log(Object.keys(await import("roomwalk")).join())',
  );
  assert.equal(names.trim(), "RoomwalkError,RoomwalkNode,loadResponse,readLevel");
});

test("its types take a right program, and refuse wrong calls", () => {
  writeFileSync(
    join(scratch, "game.ts"),
    `import { RoomwalkNode, loadResponse, type SoundPath } from "roomwalk";
     const node = await RoomwalkNode.create(new AudioContext(), { output: "5.1" });
     await node.addRoom(await loadResponse("preset:hall"), { gainDb: -3 });
     const source = node.addSource({ position: { x: 1, y: 0, z: 0 } });
     new OscillatorNode(node.context).connect(source.input);
     export const paths: SoundPath[] = await source.paths();
     node.addEventListener("error", (event) => console.log(event.message));
     // @ts-expect-error
     source.set({ position: [1, 2] });
     // @ts-expect-error
     await loadResponse("hall.wav", { format: "b-format" });`,
  );
  run(
    "node",
    join(root, "web/node_modules/typescript/bin/tsc"),
    "--strict",
    "--noEmit",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "game.ts",
  );
});

test("the manual's example plays a source on the right", async (context) => {
  const manual = readFileSync(join(root, "docs/web.md"), "utf8");
  const example = /```js\n(.*?)```/s.exec(manual)[1];
  roomwalk("ir", "preset:booth", "--at=0,0,0", "--order=1", "-o", "hall.wav");
  const game = `const [position, forward] = [[0, 0, -3], [0, 0, -1]];
    const anyAudioNode = { connect(input) {
      const tone = new OscillatorNode(input.context, { frequency: 3000 });
      tone.connect(input);
      tone.start();
    } };
    ${example}
    roomwalk.set({ levels: { reflections: 0, residual: 0 } });
    const ears = new ChannelSplitterNode(context, { numberOfOutputs: 2 });
    const meters = [0, 1].map((ear) => ears.connect(new AnalyserNode(context), ear));
    roomwalk.connect(ears);
    window.onclick = () => context.resume();
    window.peaks = () => meters.map((meter) => {
      const samples = new Float32Array(meter.fftSize);
      meter.getFloatTimeDomainData(samples);
      return Math.max(...samples);
    });`;
  const imports = JSON.stringify({ imports: { roomwalk: "./node_modules/roomwalk/index.js" } });
  writeFileSync(
    join(scratch, "manual.html"),
    `<script type="importmap">${imports}</script><script type="module">${game}</script>`,
  );
  const [server, browser] = await Promise.all([serve(scratch), launch()]);
  context.after(() => browser.close().then(server.close));
  const page = await browser.newPage();
  page.on("pageerror", assert.ifError);
  await page.goto(`${server.url}manual.html`);
  await page.waitForFunction(() => window.peaks);
  await page.mouse.click(10, 10);
  await page.waitForFunction(() => {
    const [left, right] = window.peaks();
    return right > 0.05 && right > 2 * left;
  });
});

test("the three.js example plays its ball from side to side", async (context) => {
  cpSync(join(scratch, "node_modules/roomwalk/examples"), scratch, { recursive: true });
  cpSync(join(root, "web/node_modules/three/build"), join(scratch, "node_modules/three/build"), {
    recursive: true,
  });
  const [server, browser] = await Promise.all([
    serve(scratch),
    launch("--enable-unsafe-swiftshader"),
  ]);
  context.after(() => browser.close().then(server.close));
  const page = await browser.newPage({ viewport: { width: 160, height: 120 } });
  page.on("pageerror", assert.ifError);
  await page.addInitScript(() => {
    const { connect } = AudioNode.prototype;
    window.balances = [];
    AudioWorkletNode.prototype.connect = function (target) {
      const tap = this.context.createScriptProcessor(16_384, 2, 2);
      tap.onaudioprocess = ({ inputBuffer }) => {
        const [left, right] = [0, 1].map((ear) =>
          inputBuffer.getChannelData(ear).reduce((sum, x) => sum + x * x, 0),
        );
        // The example's ball is on the right while this sine is positive.
        if (left + right > 1)
          window.balances.push([
            Math.sin((performance.now() - 300) / 1500),
            10 * Math.log10(right / left),
          ]);
      };
      connect.call(connect.call(this, tap), target);
    };
  });
  await page.goto(`${server.url}three.html`);
  await page.click("canvas");
  await page.waitForFunction(() =>
    [1, -1].every((side) => window.balances.some(([x]) => side * x > 0.9)),
  );
  const balances = await page.evaluate(() => window.balances);
  const mean = (side) =>
    balances
      .filter(([x]) => side * x > 0.5)
      .reduce((sum, [, db], _, all) => sum + db / all.length, 0);
  assert.ok(mean(1) > mean(-1) + 2, JSON.stringify(balances));
});
