/** The keys. One that a control of the page uses itself is left to it. */

import { activate, headOf, move, remove, turn } from "./actions.js";
import { byId } from "./dom.js";
import { type Place, plus, turned } from "./geometry.js";
import { clearNotices } from "./notices.js";
import type { Plan } from "./plan.js";
import type { Pointer } from "./pointer.js";
import type { Selection } from "./project.js";
import type { Session } from "./session.js";

const ARROWS: Record<string, Place> = {
  ArrowRight: [1, 0],
  ArrowLeft: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
/** By their places on the keyboard, whatever its layout. */
const WALKING: Record<string, Place> = { KeyW: [1, 0], KeyS: [-1, 0], KeyA: [0, 1], KeyD: [0, -1] };
const TURNING: Record<string, number> = { KeyQ: 1, KeyE: -1 };
const STEP_METRES = 0.1;
const STEP_DEGREES = 5;
const LISTENER: Selection = { kind: "listener" };

export function listenToKeys(session: Session, plan: Plan, pointer: Pointer): void {
  plan.element.addEventListener("focusin", ({ target }) => {
    const handle = plan.handleOf(target);
    if (handle) session.select(handle.selection);
  });
  addEventListener("keydown", (event) => {
    if (press(event, session, plan, pointer)) event.preventDefault();
  });
  // A key that is held down is one drag.
  addEventListener(
    "keyup",
    ({ code }) => (code in ARROWS || code in WALKING || code in TURNING) && session.finish(),
  );
  addEventListener("blur", () => session.finish());
}

/** Clicks the control that has a shortcut. */
function clickShortcut(keys: string): boolean {
  const control = [...document.querySelectorAll<HTMLElement>("[aria-keyshortcuts]")].find(
    (it) => it.getAttribute("aria-keyshortcuts") === keys,
  );
  control?.click();
  return control !== undefined;
}

function press(event: KeyboardEvent, session: Session, plan: Plan, pointer: Pointer): boolean {
  const { code, key, target, shiftKey } = event;
  const isIn = (selector: string): boolean => target instanceof Element && target.matches(selector);
  const isTyping = isIn("input[type=text], input[type=number]");
  if (event.altKey) return false;
  if (event.ctrlKey || event.metaKey) {
    const letter = key.toUpperCase();
    if (isTyping || !["Z", "Y"].includes(letter)) return clickShortcut(`Control+${letter}`);
    byId(shiftKey || letter === "Y" ? "redo" : "undo").click();
    return true;
  }
  if (isTyping || (isIn("select") && !/^Digit/.test(code))) return false;

  const focused = plan.handleOf(target)?.selection;
  const times = shiftKey ? 5 : 1;
  const [arrow, walk, spin] = [ARROWS[code], WALKING[code], TURNING[code]];
  const { project } = session;
  if (arrow) {
    if (isIn("input")) return false;
    move(session, focused ?? LISTENER, project, plus([0, 0], arrow, times * STEP_METRES));
  } else if (walk) {
    move(
      session,
      LISTENER,
      project,
      plus([0, 0], turned(walk, project.cast.listener.yaw), times * STEP_METRES),
    );
  } else if (spin) {
    const selection = focused?.kind === "source" ? focused : LISTENER;
    turn(
      session,
      selection,
      (headOf(project.cast, selection)?.yaw ?? 0) + spin * times * STEP_DEGREES,
    );
  } else if (key === "Escape") {
    pointer.setTool("move");
    clearNotices();
  } else if (key === "Enter" && pointer.tool === "room") {
    pointer.closeRoom();
  } else if (key === "Enter" && focused) {
    activate(session, focused);
  } else if ((key === "Delete" || key === "Backspace") && (focused || target === document.body)) {
    remove(session, session.selection);
  } else if (code === "Space") {
    return (
      !isIn("button, summary, input[type=checkbox]") && (event.repeat || clickShortcut("Space"))
    );
  } else {
    return clickShortcut(/^(?:Digit|Numpad)(\d)$/.exec(code)?.[1] ?? key.toUpperCase());
  }
  return true;
}
