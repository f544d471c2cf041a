/** The list of all that is in the level, with buttons to add to it. */

import { createDoor, createRoom, createSource } from "./actions.js";
import { button, byId, html } from "./dom.js";
import { freeWall, planBeside } from "./edits.js";
import type { Plan } from "./plan.js";
import { type Selection, keyOf, nameOf, sourceName } from "./project.js";
import type { Session } from "./session.js";

export class Outline {
  private shown = "";

  constructor(
    private readonly session: Session,
    private readonly plan: Plan,
  ) {}

  draw(): void {
    const { world, cast } = this.session.project;
    const names = {
      source: cast.sources.map(sourceName),
      room: world.level.rooms.map((_, index) => nameOf("room", world, index)),
      door: (world.level.doors ?? []).map((_, index) => nameOf("door", world, index)),
    };
    const list = byId("outline");
    if (JSON.stringify(names) !== this.shown) {
      this.shown = JSON.stringify(names);
      const focused = list.contains(document.activeElement)
        ? document.activeElement?.id
        : undefined;
      const rows = (["source", "room", "door"] as const).flatMap((kind) => {
        const add = Object.assign(
          button("+", () => this.add(kind)),
          { id: `add-${kind}`, ariaLabel: `Add a ${kind}`, title: `Add a ${kind}` },
        );
        const entries = names[kind].map((name, index) => this.entry({ kind, index }, name));
        if (kind === "source") entries.unshift(this.entry({ kind: "listener" }, "listener"));
        return [
          html("span", {}, { source: "Scene", room: "Rooms", door: "Doors" }[kind]),
          html("div", { className: "buttons" }, ...entries, add),
        ];
      });
      list.replaceChildren(...rows);
      if (focused) document.getElementById(focused)?.focus();
    }
    for (const entry of list.querySelectorAll("[id^=list-]"))
      entry.ariaPressed = String(entry.id === `list-${keyOf(this.session.selection)}`);
  }

  private entry(selection: Selection, name: string): HTMLButtonElement {
    return Object.assign(
      button(name, () => this.session.select(selection)),
      { id: `list-${keyOf(selection)}` },
    );
  }

  private add(kind: "source" | "room" | "door"): void {
    const { session, plan } = this;
    if (kind === "source") return createSource(session);
    if (kind === "door")
      return createDoor(
        session,
        freeWall(
          session.project.world.level,
          session.selection.kind === "room" ? session.selection.index : 0,
        ),
      );
    createRoom(session, planBeside(plan.outlines()));
    plan.fit();
  }
}
