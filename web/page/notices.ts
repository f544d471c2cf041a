/** Messages, and the progress of loading. */

import type { Progress } from "roomwalk";
import { button, byId, html } from "./dom.js";

const NOTICE_MS = 12_000;
const MOST_NOTICES = 4;
/** Work that ends sooner shows no progress, which would only flicker. */
const QUIET_MS = 120;
const STAGES = { downloading: "Downloading", analysing: "Analysing", preparing: "Preparing" };

let jobs = 0;

function show(text: string, isError: boolean, actions: HTMLElement[]): HTMLElement {
  const list = byId("notices");
  const close = Object.assign(
    button("×", () => notice.remove()),
    { ariaLabel: "Dismiss" },
  );
  const buttons = html("div", { className: "buttons" }, ...actions);
  const notice: HTMLElement = html(
    "div",
    { className: isError ? "notice error" : "notice", role: isError ? "alert" : "status" },
    html("p", {}, text),
    close,
    buttons,
  );
  for (const action of actions) {
    action.addEventListener(action instanceof HTMLSelectElement ? "change" : "click", () =>
      notice.remove(),
    );
  }
  [...list.children].find((other) => other.firstChild?.textContent === text)?.remove();
  list.append(notice);
  if (list.children.length > MOST_NOTICES) list.firstElementChild?.remove();
  return notice;
}

export function inform(text: string, ...actions: HTMLElement[]): void {
  const notice = show(text, false, actions);
  setTimeout(() => notice.matches(":hover, :focus-within") || notice.remove(), NOTICE_MS);
}

/** It stays until it is dismissed. */
export function complain(error: unknown, ...actions: HTMLElement[]): void {
  show(error instanceof Error ? error.message : String(error), true, actions);
}

export function clearNotices(): void {
  byId("notices").replaceChildren();
}

/** Shows progress while some work runs. */
export async function busy<T>(
  label: string,
  work: (onProgress: (progress: Progress) => void) => Promise<T>,
): Promise<T> {
  const panel = byId("progress");
  const [text, bar] = panel.children as unknown as [HTMLElement, HTMLProgressElement];
  const tell = (words: string, fraction: number | null): void => {
    text.textContent = words;
    if (fraction === null) bar.removeAttribute("value");
    else bar.value = fraction;
  };
  if (jobs++ === 0) tell(label, null);
  document.body.dataset.loading = "true";
  const timer = setTimeout(() => (panel.hidden = false), QUIET_MS);
  try {
    return await work(({ stage, name, fraction }) => tell(`${STAGES[stage]} ${name}`, fraction));
  } finally {
    clearTimeout(timer);
    if (--jobs === 0) [panel.hidden, document.body.dataset.loading] = [true, "false"];
  }
}
