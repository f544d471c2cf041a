/** Starts the page. */

import type { Loading } from "roomwalk";
import { wireFiles, wireListening, wireToolbar } from "./controls.js";
import { demoProject } from "./demo.js";
import { Display } from "./display.js";
import { byId } from "./dom.js";
import { listenToKeys } from "./keyboard.js";
import { runMeter } from "./meter.js";
import { busy, complain } from "./notices.js";
import { Pointer } from "./pointer.js";
import type { Project } from "./project.js";
import { Session } from "./session.js";
import { announceTab, putAside, restore } from "./store.js";
import { Studio } from "./studio.js";

/** Loads the work of the last visit, or else the demo. */
async function firstProject(studio: Studio, loading: Loading): Promise<Project> {
  try {
    await announceTab();
    const project = await restore();
    if (project) await studio.load(project, false, loading);
    if (project) return project;
  } catch (error) {
    complain(
      `Your last work could not be opened, so this is the demo: ${(error as Error).message}`,
    );
    putAside();
  }
  const demo = await demoProject(loading);
  await studio.load(demo, false, loading);
  return demo;
}

async function start(loading: Loading): Promise<void> {
  // A longer buffer than a game would take lets the page draw and load without a break in the sound.
  const context = new AudioContext({ latencyHint: 0.04 });
  byId("play").onclick = (): void => {
    void context.resume();
    byId("play").textContent = byId("play").textContent === "Play" ? "Stop" : "Play";
  };
  const studio = await Studio.create(context, loading);
  const session = new Session(studio, await firstProject(studio, loading));
  const display = new Display(session);
  const pointer = new Pointer(session, display.plan, () => display.redraw());
  session.onChange = (): void => display.update();
  session.onOpen = (): void => display.plan.fit();
  wireListening(session, display);
  wireToolbar(session, display, pointer);
  wireFiles(session, display);
  listenToKeys(session, display.plan, pointer);
  runMeter(studio.meter);
  display.plan.fit();
  display.update();
}

// Otherwise the browser would leave the page to show a dropped file.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
busy("Starting", (onProgress) => start({ onProgress })).catch(complain);
