/** Keeps all that is drawn in step with the session, at most once a frame. */

import type { ImpulseResponse, Source } from "roomwalk";
import { byId } from "./dom.js";
import { ECHOGRAM_SECONDS, drawEchogram } from "./echogram.js";
import { Inspector } from "./inspector.js";
import { Outline } from "./outline.js";
import { Plan } from "./plan.js";
import { sourceName } from "./project.js";
import type { Session } from "./session.js";

/** Rendering a response takes a worker some time, so a drag gets fewer of them than of paths. */
const RESPONSE_PAUSE_MS = 120;

export class Display {
  readonly plan: Plan;
  private readonly inspector: Inspector;
  private readonly outline: Outline;
  private response: ImpulseResponse | undefined;
  private isDue = false;
  private readonly askForPaths = this.asker(
    0,
    async (source) => (this.plan.paths = await source.paths()),
  );
  private readonly askForResponse = this.asker(
    RESPONSE_PAUSE_MS,
    async (source) => (this.response = await source.impulseResponse({ seconds: ECHOGRAM_SECONDS })),
  );

  constructor(private readonly session: Session) {
    this.plan = new Plan(session);
    this.inspector = new Inspector(session);
    this.outline = new Outline(session, this.plan);
    let width = 0;
    new ResizeObserver(() => {
      if (width !== (width = this.plan.element.clientWidth)) this.plan.fit();
      this.redraw();
    }).observe(byId("board"));
  }

  /** After a change to what is heard. */
  update(): void {
    this.askForPaths();
    this.askForResponse();
    this.redraw();
  }

  redraw(): void {
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      const { session } = this;
      const source = session.project.cast.sources[session.sourceIndex];
      this.isDue = false;
      this.plan.draw();
      this.inspector.draw();
      this.outline.draw();
      drawEchogram(this.plan.paths, this.response);
      byId("echogram-source").textContent = source ? sourceName(source) : "";
      byId<HTMLButtonElement>("undo").disabled = !session.canUndo;
      byId<HTMLButtonElement>("redo").disabled = !session.canRedo;
    });
  }

  /** Has one question under way at a time, and asks once more if something changed meanwhile. */
  private asker(pauseMs: number, ask: (source: Source) => Promise<unknown>): () => void {
    let [isAsking, isStale] = [false, false];
    const run = async (): Promise<void> => {
      for (isAsking = true; isStale;) {
        isStale = false;
        const source = this.session.studio.source(this.session.sourceIndex);
        // It fails if the source has gone meanwhile, or by a panic, which the node reports itself.
        if (source) await ask(source).catch(() => {});
        this.redraw();
        await new Promise((resolve) => setTimeout(resolve, pauseMs));
      }
      isAsking = false;
    };
    return () => {
      isStale = true;
      if (!isAsking) void run();
    };
  }
}
