/** Gives the page's fixed buttons and switches their work. */

import type { Output } from "roomwalk";
import type { Mode } from "./comparison.js";
import { demoProject } from "./demo.js";
import type { Display } from "./display.js";
import { button, byId, download, pickFiles } from "./dom.js";
import { importFiles } from "./importer.js";
import { saveLevel, saveZip } from "./level-file.js";
import { busy, complain, inform } from "./notices.js";
import type { Pointer, Tool } from "./pointer.js";
import type { Session } from "./session.js";
import type { Solo } from "./studio.js";
import { droppedFiles } from "./unpack.js";

const ZOOM_STEP = 1.4;

function onClick(id: string, act: () => unknown): void {
  byId(id).onclick = (): void => void new Promise((resolve) => resolve(act())).catch(complain);
}

function chosen(id: string): string {
  return byId(id).querySelector<HTMLInputElement>(":checked")?.value ?? "";
}

export function wireListening(session: Session, display: Display): void {
  const { studio } = session;
  const play = (isPlaying: boolean): void => {
    studio.setPlaying(isPlaying, session.project);
    byId("play").textContent = isPlaying ? "Stop" : "Play";
  };
  // It may have been pressed while the page was loading.
  play(byId("play").textContent === "Stop");
  onClick("play", () => play(!studio.isPlaying));
  byId("compare").onchange = (): void => {
    const mode = chosen("compare") as Mode;
    studio
      .compare(mode, () => chosen("compare") === mode)
      .catch((error: unknown) => {
        complain(error);
        byId("compare").querySelector<HTMLInputElement>("[value=roomwalk]")?.click();
      });
  };
  byId("solo").onchange = (): void => {
    studio.solo(chosen("solo") as Solo);
    display.update();
  };
  // So may these.
  for (const id of ["compare", "solo"]) byId(id).dispatchEvent(new Event("change"));
}

export function wireToolbar(session: Session, display: Display, pointer: Pointer): void {
  const { plan } = display;
  byId("tools").onchange = (): void => pointer.setTool(chosen("tools") as Tool);
  onClick("undo", () => session.undo());
  onClick("redo", () => session.redo());
  const views = {
    "zoom-in": () => plan.view.zoom(ZOOM_STEP),
    "zoom-out": () => plan.view.zoom(1 / ZOOM_STEP),
    fit: () => plan.fit(),
    images: () => plan.fit(true),
  };
  for (const [id, change] of Object.entries(views)) {
    onClick(id, () => {
      change();
      display.redraw();
    });
  }
}

export function wireFiles(session: Session, { plan }: Display): void {
  const zip = (): Promise<void> => busy("Packing", () => saveZip(session.project));
  onClick("open", () => importFiles(session, pickFiles()));
  onClick("save-zip", zip);
  onClick("save", () => {
    const needed = saveLevel(session.project);
    if (needed.length === 0) return;
    inform(
      `The command line needs ${needed.join(", ")} beside level.json.`,
      button("Save all as ZIP", () => zip().catch(complain)),
    );
  });
  onClick("reset", async () => {
    await session.open(await demoProject());
    inform(
      "This is the demo level again.",
      button("Undo", () => session.undo()),
    );
  });
  onClick("export", async () => {
    const [output, order] = byId<HTMLSelectElement>("export-kind").value.split(" ");
    const source = session.studio.source(session.sourceIndex);
    const options = { output: output as Output, order: Number(order), quality: "exact" } as const;
    if (source)
      download(
        (await busy("Rendering the response", () => source.impulseResponse(options))).wav,
        `response-${output}.wav`,
      );
  });

  const highlight = (isOn: boolean): unknown => document.body.classList.toggle("dropping", isOn);
  addEventListener("dragover", (event) =>
    highlight(event.dataTransfer?.types.includes("Files") ?? false),
  );
  addEventListener("dragleave", () => highlight(false));
  addEventListener("drop", (event) => {
    highlight(false);
    if (!event.dataTransfer) return;
    const selection = plan.handleOf(event.target)?.selection;
    const place = plan.element.contains(event.target as Node) ? plan.view.place(event) : undefined;
    void importFiles(session, droppedFiles(event.dataTransfer), {
      place,
      source: selection?.kind === "source" ? selection.index : undefined,
    });
  });
}
