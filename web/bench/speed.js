// The package's cost beside the browser's own nodes and the native library: node web/bench/speed.js
// It needs `cargo xtask dist web`. A word as its argument, `speed` or `loading`, runs only that part.

import { execFileSync } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { dist, launch, root, scratch } from "../tests/browser.js";
import { serve } from "../tools/serve.js";

const ROUNDS = 7;
const SECONDS = 8;
const only = process.argv[2] ?? "";

const hall = join(scratch, "hall.wav");
const cargo = [
  "run",
  "--quiet",
  "--profile=dist",
  "--package=roomwalk-web",
  "--example=native_speed",
  "--",
];
const native = (...args) =>
  Number(
    execFileSync("cargo", [...cargo, hall, ...args.map(String)], {
      cwd: root,
      stdio: ["ignore", "pipe", 2],
    }),
  );
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

native();
cpSync(dist, join(scratch, "web"), { recursive: true });
cpSync(join(root, "web/bench"), scratch, { recursive: true });
writeFileSync(join(scratch, "index.html"), "<!doctype html>");
const [server, browser] = await Promise.all([serve(scratch), launch()]);
const [page, system] = [await browser.newPage(), await browser.newBrowserCDPSession()];
await page.goto(server.url);
await page.click("html");
await page.evaluate(async () => void (window.scenes = await import("./scenes.js")));

/** The processor time of the page's process, on all of its threads. */
async function cpuSeconds() {
  const { processInfo } = await system.send("SystemInfo.getProcessInfo");
  return processInfo
    .filter(({ type }) => type === "renderer")
    .reduce((sum, { cpuTime }) => sum + cpuTime, 0);
}

async function load(name, count, options) {
  await page.evaluate(
    async (args) => void (window.render = await window.scenes.prepare(...args)),
    [name, count, SECONDS, options],
  );
  const before = await cpuSeconds();
  await page.evaluate(() => window.render());
  return ((await cpuSeconds()) - before) / SECONDS;
}

async function speed() {
  console.log(
    "| Sources | Of a core | The browser's nodes | Native | Against the browser's | Against native |",
  );
  console.log("|---|---|---|---|---|---|");
  for (const count of [1, 64]) {
    // The first render lets the browser optimise the module.
    await load("roomwalk", count);
    const rounds = [];
    for (let round = 0; round < ROUNDS; round++) {
      const nothing = await load("nothing", count);
      rounds.push([
        (await load("roomwalk", count)) - nothing,
        (await load("browser", count)) - nothing,
        native(count, SECONDS),
      ]);
    }
    const loads = [0, 1, 2].map(
      (column) => `${(100 * median(rounds.map((it) => it[column]))).toFixed(1)}%`,
    );
    const ratios = [1, 2].map((column) =>
      median(rounds.map((it) => it[0] / it[column])).toFixed(2),
    );
    console.log(`| ${[count, ...loads, ...ratios].join(" | ")} |`);
  }
}

async function loading() {
  console.log(
    "\n| While playing | Seconds | Steps | Mean step, ms | Longest step, ms | Longest pause of the page, ms | Underruns |",
  );
  console.log("|---|---|---|---|---|---|---|");
  const run = async (name, ...args) => {
    const { ms, steps, longestTaskMs, underruns } = await page.evaluate(
      (args) => window.scenes.loadWhilePlaying(...args),
      args,
    );
    const mean = steps.reduce((sum, step) => sum + step / steps.length, 0);
    console.log(
      `| ${[name, (ms / 1000).toFixed(1), steps.length, mean.toFixed(2), Math.max(0, ...steps), longestTaskMs.toFixed(0), underruns].join(" | ")} |`,
    );
    return ms;
  };
  const ms = await run(
    "Loading four rooms",
    ["hall.wav", "preset:church", "preset:cathedral", "decay:20"],
    0,
  );
  await run("Loading nothing", [], ms);
}

for (const part of [speed, loading]) if (part.name.includes(only)) await part();
await browser.close();
server.close();
