// The page, used as a person would, and judged by what it sends to the loudspeakers.

import assert from "node:assert/strict";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import { unzipSync } from "fflate";
import { serve } from "../tools/serve.js";
import { dist, launch, roomwalk, root, scratch } from "./browser.js";
import { bandDb, errorDb, fromWav, levelDb, sine, toWav } from "./signals.js";

const [server, browser] = await Promise.all([serve(dist, 0, "/some/sub folder/"), launch()]);
after(() => browser.close().then(server.close));
cpSync(join(dist, "page/demo"), scratch, { recursive: true });
const fixture = (name) => readFileSync(join(root, "tests/files/data", name));
const lobby = readFileSync(join(scratch, "house-lobby.wav"));

/** Runs in the page: copies all that reaches the destination. */
function tapOutput() {
  const { connect } = AudioNode.prototype;
  AudioNode.prototype.connect = function (target, ...rest) {
    if (target instanceof AudioDestinationNode && this.context instanceof AudioContext) {
      const tap = this.context.createScriptProcessor(4096, 2, 2);
      tap.onaudioprocess = ({ inputBuffer }) =>
        window.onBlock?.([0, 1].map((ear) => [...inputBuffer.getChannelData(ear)]));
      connect.call(connect.call(this, tap), target);
    }
    return connect.call(this, target, ...rest);
  };
  window.AudioContext = class extends AudioContext {
    constructor(options) {
      super({ ...options, sampleRate: 48_000 });
    }
  };
}

/** Opens the page with nothing stored. At the test's end it must have stayed on its site. */
async function visit(context, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 800 }, ...options });
  const faults = [];
  page.setDefaultTimeout(20_000);
  page.on("pageerror", (error) => faults.push(error));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => {
    const isOwn = request.url().startsWith(encodeURI(server.url)) && request.method() === "GET";
    if (!isOwn && !request.url().startsWith("blob:")) faults.push(request.url());
  });
  context.after(() => page.close().then(() => assert.deepEqual(faults, [])));
  await page.addInitScript(tapOutput);
  await page.goto(server.url);
  await idle(page);
  return page;
}

async function idle(page) {
  await page.waitForSelector("body[data-loading=false]");
  await page.evaluate(
    () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))),
  );
}

/** Both ears for some blocks of 85 ms, after some more have gone by. */
function listen(page, skipped = 4, kept = 4) {
  return page.evaluate(
    ([skipped, kept]) =>
      new Promise((resolve) => {
        const blocks = [];
        window.onBlock = (block) => {
          if (blocks.push(block) === skipped + kept)
            resolve([0, 1].map((ear) => blocks.slice(skipped).flatMap((it) => it[ear])));
        };
      }),
    [skipped, kept],
  );
}

async function playNoise(page) {
  await page.click("#list-source-0");
  await page.getByLabel("Sound", { exact: true }).selectOption("noise");
  await page.click("#play");
}

async function centre(page, selector) {
  const { x, y, width, height } = await page
    .locator(selector)
    .first()
    .evaluate((it) => it.getBoundingClientRect().toJSON());
  return [x + width / 2, y + height / 2];
}

/** Where a place of the demo level is on the screen, by two of its corners. */
async function screenOf(page) {
  const [low, high] = [await centre(page, "#corner-0-0"), await centre(page, "#corner-0-2")];
  return (x, y) => [
    low[0] + ((x + 4.6) / 13) * (high[0] - low[0]),
    low[1] + ((y + 3.7) / 9) * (high[1] - low[1]),
  ];
}

async function drag(page, from, to) {
  await page.mouse.move(
    ...(typeof from === "string" ? await centre(page, `${from} .reach`) : from),
  );
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 5 });
  await page.mouse.up();
  await idle(page);
}

async function drop(page, files, selector = "aside") {
  const encoded = Object.entries(files).map(([name, bytes]) => [
    name,
    Buffer.from(bytes).toString("base64"),
  ]);
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, text] of files)
      transfer.items.add(new File([Uint8Array.fromBase64(text)], name));
    return transfer;
  }, encoded);
  const [clientX, clientY] = await centre(page, selector);
  await page.keyboard.press("Escape");
  await page.dispatchEvent(selector, "drop", { dataTransfer, clientX, clientY });
  await page.waitForSelector(".notice");
  await idle(page);
  return page.locator(".notice p").last().textContent();
}

async function downloaded(page, selector) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(selector)]);
  await page.keyboard.press("Escape");
  return readFileSync(await download.path());
}

const saved = async (page) => JSON.parse(await downloaded(page, "#save"));
const label = (page, selector) => page.getAttribute(selector, "aria-label");

test("one click plays, and dragging, turning and the door are heard and drawn", async (context) => {
  const page = await visit(context);
  await page.click("#play");
  assert.ok(levelDb(...(await listen(page, 0, 8))) > -45);
  assert.ok(
    (await page
      .locator("#meter meter")
      .first()
      .evaluate((meter) => meter.value)) > -45,
  );
  await page.click("#play");
  await playNoise(page);
  const [at, far] = [await screenOf(page), await listen(page, 6)];
  const picture = () =>
    page.locator(".path, .image, .stem").evaluateAll((all) => all.map((it) => it.outerHTML).join());
  const before = await picture();
  assert.match(before, /path direct.*stem reflection/s);
  assert.match(before, /image reflection/);

  await drag(page, "#listener", at(4, 1.1));
  assert.match(await label(page, "#listener"), /at 4.0, 1.1/);
  const [left, right] = await listen(page);
  assert.ok(levelDb(left) > levelDb(right) + 4 && levelDb(left, right) > levelDb(...far) + 4);
  assert.notEqual(await picture(), before);

  await drag(page, "#listener-knob", at(1, 1.1));
  assert.match(await label(page, "#listener"), /facing −?180°/);
  const turned = await listen(page);
  assert.ok(levelDb(turned[1]) > levelDb(turned[0]) + 4);

  await drag(page, "#listener", at(-7, 3));
  await page.waitForSelector(".path.diffraction", { state: "attached" });
  const open = levelDb(...(await listen(page, 6)));
  await page.mouse.dblclick(...(await centre(page, "#door-0 .reach")));
  await page.waitForSelector(".path.transmission", { state: "attached" });
  assert.ok(levelDb(...(await listen(page, 8))) < open - 15);
});

test("the keyboard alone moves, turns and edits", async (context) => {
  const page = await visit(context);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
    await idle(page);
  };
  const tabTo = async (id) => {
    for (let tabs = 0; (await page.evaluate(() => document.activeElement.id)) !== id; tabs++) {
      assert.ok(tabs < 80, `Tab never reaches ${id}`);
      await page.keyboard.press("Tab");
    }
  };
  await press("Space", "e", "e", "Shift+W");
  assert.equal(await page.textContent("#play"), "Stop");
  assert.match(await label(page, "#listener"), /at −1.0, −1.2, facing 0°/);
  await tabTo("room-0");
  await idle(page);
  await tabTo("wall-0-1");
  await press("Shift+ArrowRight", "Enter");
  await tabTo("door-0");
  await press("Enter", "ArrowUp");
  await tabTo("source-0");
  await press("ArrowUp", "q", "q", "Control+z");
  const { rooms, doors, comment } = await saved(page);
  assert.equal(rooms[0].plan.join(" "), "-4.6,-3.7 8.9,-3.7 8.9,0.8 8.9,5.3 -4.6,5.3");
  assert.deepEqual([doors[0].open, doors[0].position[1]], [0, 0.1]);
  assert.deepEqual([comment.sources[0].position, comment.sources[0].yaw], [[4, 1.9, 0], -175]);
});

test("on a phone it fits, and fingers drag and pinch", async (context) => {
  const page = await visit(context, {
    viewport: { width: 360, height: 740 },
    hasTouch: true,
    isMobile: true,
  });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  const [device, at] = [await page.context().newCDPSession(page), await screenOf(page)];
  const swipe = async (...steps) => {
    for (const [index, fingers] of [...steps, []].entries()) {
      const type = index === 0 ? "touchStart" : fingers.length > 0 ? "touchMove" : "touchEnd";
      await device.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: fingers.map(([x, y], id) => ({ x, y, id })),
      });
      await idle(page);
    }
  };
  await swipe([at(4, 1.8)], [at(5, 0)], [at(6, -2)]);
  assert.match(await label(page, "#source-0"), /at 6.0, −2.0/);
  await swipe([at(0, 7), at(2, 7)], [at(-1, 7), at(3, 7)]);
  const zoomed = await screenOf(page);
  assert.ok(Math.abs((zoomed(1, 0)[0] - zoomed(0, 0)[0]) / (at(1, 0)[0] - at(0, 0)[0]) - 2) < 0.05);
});

test("dropped files find their places, and bad ones change nothing", async (context) => {
  const page = await visit(context);
  await page.click("#play");
  assert.match(await drop(page, { "hum.wav": toWav([sine(750, 1)]) }), /now plays hum.wav/);
  const isHumming = async () => {
    const [left] = await listen(page, 4, 2);
    return levelDb(left) > -50 && bandDb(left, 740, 760) > bandDb(left, 200, 600) + 20;
  };
  assert.ok(await isHumming());

  const before = await saved(page);
  const bad = {
    '<img src=x onerror="alert(1)">.wav': lobby.subarray(0, 9000),
    "empty.wav": "",
    "notes.txt": "not audio",
    "silence.wav": toWav(Array(4).fill(new Float32Array(4800))),
    "broken.json": '{"roomwalk_level": 1, "rooms": [{"response": "preset:hall",}]}',
  };
  for (const [name, bytes] of Object.entries(bad)) {
    writeFileSync(join(scratch, name), bytes);
    const message = await drop(page, { [name]: bytes });
    assert.ok(message.startsWith(name), message);
    assert.throws(
      () => roomwalk("analyze", name),
      ({ stderr }) => stderr.includes(message),
      message,
    );
  }
  assert.match(
    await drop(page, { "head.sofa": fixture("head_nan.sofa") }),
    /^head.sofa: the HRTF set holds NaN/,
  );
  assert.match(
    await drop(page, { "cut.zip": "PK\x03\x04 and no more" }),
    /^cut.zip: the archive cannot be unpacked/,
  );
  assert.deepEqual(await saved(page), before);
  assert.ok(await isHumming());

  const name = "<b>room & co.wav";
  assert.match(
    await drop(page, { [name]: lobby }, "#room-0"),
    /^<b>room & co.wav is now the response of hall/,
  );
  assert.equal(await page.locator("img, b").count(), 0);
  assert.match(await page.textContent("#findings"), /AmbiX.*3\.1[56] m.*6 walls/);
  await page.getByLabel("Format", { exact: true }).selectOption("fuma");
  await page.waitForSelector("#findings >> text=FuMa");
  assert.match(await page.textContent(".warning"), /format/);
  await page.getByLabel("Distance from the microphone").fill("2.5");
  await page.keyboard.press("Enter");
  await page.waitForSelector("#findings >> text=2.50 m");

  assert.match(
    await drop(page, { "room.sofa": fixture("room.sofa") }, "#room-1"),
    /response of lobby/,
  );
  assert.match(
    await drop(page, { "head.sofa": fixture("head.sofa") }),
    /with the head of head.sofa/,
  );
  assert.match(await drop(page, { "tone.mp3": fixture("tone.mp3") }), /now plays tone.mp3/);
  const [w, y, z, x] = fromWav(lobby).map((channel) => toWav([channel]));
  assert.match(
    await drop(page, { "r_Z.wav": z, "r_W.wav": w, "r_Y.wav": y, "r_X.wav": x }, "#room-1"),
    /^r_W.wav, r_X.wav, r_Y.wav, r_Z.wav is now/,
  );
  const { rooms, comment } = await saved(page);
  assert.deepEqual(
    [rooms[0].response, rooms[0].format, rooms[0].source_distance],
    [name, "fuma", 2.5],
  );
  assert.deepEqual([comment.hrtf, comment.sources[0].sound], ["head.sofa", "tone.mp3"]);

  const kept = await saved(page);
  await page.reload();
  await idle(page);
  assert.deepEqual([await saved(page), await page.locator(".notice").count()], [kept, 0]);
  await page.click("#play");
  assert.ok(levelDb(...(await listen(page))) > -50);
});

test("a drawn level is saved, read by the command line, exported and opened again", async (context) => {
  const page = await visit(context);
  await page.click("#zoom-out");
  await idle(page);
  const at = await screenOf(page);
  await page.keyboard.press("r");
  await drag(page, at(8.6, -1), at(11, 3));
  await page.getByLabel("Response", { exact: true }).selectOption("Preset: bathroom");
  await page.click("#tools [value=door]");
  await page.mouse.click(...at(8.4, 0));
  await drag(page, at(8.4, 0), at(8.3, 1));
  await drag(page, at(11, 1), at(11.5, 2));
  await page.keyboard.press("r");
  for (const corner of [[-5, -2], [-9, -2], [-9, -4], [-5, -2]]) await page.mouse.click(...at(...corner)); // prettier-ignore
  await idle(page);
  // A corner that is dragged through a wall stops where the room was last whole.
  await drag(page, "#corner-2-2", at(10, -3));
  assert.match(await page.textContent(".notice.error"), /room 3.*cross/);
  await page.keyboard.press("Control+z");
  await drag(page, "#listener", at(10, 0));
  await page.keyboard.press("Escape");

  const [level, zip] = [await saved(page), await downloaded(page, "#save-zip")];
  for (const [name, bytes] of Object.entries(unzipSync(zip))) {
    mkdirSync(dirname(join(scratch, "unzipped", name)), { recursive: true });
    writeFileSync(join(scratch, "unzipped", name), bytes);
  }
  const read = JSON.parse(roomwalk("analyze", "unzipped/level.json", "--json")).level;
  assert.deepEqual(
    read.rooms.map(({ plan }) => plan.length),
    [4, 4, 4, 3],
  );
  assert.equal(level.rooms[2].response, "preset:bathroom");
  assert.equal(level.rooms[2].plan.join(" "), "8.6,-1 11.5,-1 11.5,3 8.6,3");
  assert.deepEqual([read.doors[1].rooms.sort(), read.doors[1].position[1]], [[0, 2], 1]);

  const { listener, sources } = level.comment;
  await page.selectOption("#export-kind", "ambix 1");
  const exported = fromWav(await downloaded(page, "#export"));
  const scene = [
    `--at=${listener.position}`,
    `--yaw=${listener.yaw}`,
    `--source=${sources[0].position}`,
  ];
  roomwalk("ir", "unzipped/level.json", ...scene, "--order=1", "--normalize", "-o", "ir.wav");
  // The command line leaves the direct sound where the first room's file has it.
  const fromPeak = (channels) => {
    const peak = channels[0].reduce(
      (best, x, frame, all) => (Math.abs(x) > Math.abs(all[best]) ? frame : best),
      0,
    );
    return channels.map((samples) => samples.slice(peak - 30));
  };
  const error = errorDb(
    fromPeak(exported),
    fromPeak(fromWav(readFileSync(join(scratch, "ir.wav")))),
  );
  assert.ok(error < -60, `${error} dB`);

  await page.click("#reset");
  await idle(page);
  assert.equal((await saved(page)).rooms.length, 2);
  const utf16 = Buffer.from(
    `\ufeff${JSON.stringify(level, null, "\t").replaceAll("\n", "\r\n")}`,
    "utf16le",
  );
  assert.equal(await drop(page, { "level.txt": utf16 }), "Opened level.txt.");
  assert.deepEqual(await saved(page), level);
  await page.click("#reset");
  await idle(page);
  assert.equal(await drop(page, { "level.zip": zip }), "Opened level.json.");
  assert.deepEqual(await saved(page), level);

  const other = JSON.stringify({ roomwalk_level: 1, rooms: [{ response: "rooms\\mine.wav" }] });
  assert.match(
    await drop(page, { "other.json": other }),
    /^other.json: the response rooms\/mine.wav was not given/,
  );
  assert.equal(await drop(page, { "other.json": other, "mine.wav": lobby }), "Opened other.json.");
  await page.waitForSelector(".path.measured-reflection", { state: "attached" });
});

test("the four renderings differ at one loudness, and the solos add up", async (context) => {
  const page = await visit(context);
  await playNoise(page);
  await drag(page, "#listener", (await screenOf(page))(4.1, 1));
  // The K weighting of ITU-R BS.1770, with the coefficients that it gives for 48 kHz.
  const biquad = (samples, [b0, b1, b2, a1, a2]) => {
    let [first, second] = [0, 0];
    return samples.map((x) => {
      const y = b0 * x + first;
      [first, second] = [b1 * x - a1 * y + second, b2 * x - a2 * y];
      return y;
    });
  };
  const weighted = (samples) =>
    biquad(
      biquad(samples, [1.53512486, -2.69169619, 1.19839281, -1.69065929, 0.73248077]),
      [1, -2, 1, -1.99004745, 0.99007225],
    );
  const hear = async (key, skipped) => {
    await page.keyboard.press(key);
    await idle(page);
    const ears = await listen(page, skipped, 5);
    return {
      loudness: levelDb(...ears.map(weighted)),
      balance: levelDb(ears[0]) - levelDb(ears[1]),
      ears,
    };
  };
  const [ours, dry, fixed, paper] = [
    await hear("4", 8),
    await hear("1", 14),
    await hear("2", 3),
    await hear("3", 3),
  ];
  context.diagnostic(
    [dry, fixed, paper].map((it) => `${(it.loudness - ours.loudness).toFixed(1)} LU`).join(", "),
  );
  for (const { loudness } of [dry, fixed, paper])
    assert.ok(Math.abs(loudness - ours.loudness) < 1, `${loudness}, ${ours.loudness}`);
  assert.ok(errorDb([dry.ears[0]], [dry.ears[1]]) < -60, "dry is the same in both ears");
  assert.ok(
    errorDb([fixed.ears[0]], [fixed.ears[1]]) > -6 && fixed.balance < 3,
    "static has a room, but no walk",
  );
  assert.ok(paper.balance > 4 && ours.balance > 4, "the others have the source on the left");

  await page.keyboard.press("4");
  const parts = [await hear("5", 4), await hear("6", 4), await hear("7", 4)];
  const sum = 10 * Math.log10(parts.reduce((sum, { loudness }) => sum + 10 ** (loudness / 10), 0));
  assert.ok(Math.abs(sum - ours.loudness) < 1, `${sum}, ${ours.loudness}`);
  assert.ok(
    parts[0].balance > parts[2].balance + 5 &&
      parts.every(({ loudness }) => loudness > ours.loudness - 25),
  );
});

test("work that version 1 stored still opens, and work that cannot is put aside", async (context) => {
  const page = await visit(context);
  const key = `roomwalk ${new URL(server.url).pathname}`;
  const reloadWith = async (text) => {
    await page.evaluate(([key, text]) => localStorage.setItem(key, text), [key, text]);
    await page.reload();
    await idle(page);
  };
  const stored = `{"version":1,"world":{"level":{"roomwalk_level":1,"rooms":[{"name":"old","response":"preset:booth"}]},"hrtf":null},
    "cast":{"listener":{"position":[1,2,0],"yaw":30},"sources":[{"position":[0,0,0],"yaw":0,"sound":"built-in:claps","gainDb":0,"directivity":0,"muted":false}]},"files":[]}`;
  await reloadWith(stored);
  assert.deepEqual(
    [await label(page, "#room-0"), await label(page, "#listener")],
    ["Room old", "Listener, at 1.0, 2.0, facing 30°"],
  );
  const newer = stored.replace('"version":1', '"version":2');
  await reloadWith(newer);
  assert.match(await page.textContent(".notice"), /newer version/);
  assert.deepEqual(
    [
      await label(page, "#room-0"),
      await page.evaluate((key) => localStorage.getItem(`${key} unread`), key),
    ],
    ["Room hall", newer],
  );
});
