/** Builds labelled controls that follow the values which they show. */

import { button, figure, html } from "./dom.js";

export interface NumberInput {
  label?: string;
  /** `undefined` leaves it empty, and shows the placeholder. */
  get(): number | undefined;
  set(value: number | undefined): void;
  placeholder?: () => string;
  step?: number;
}

/** More than this would be refused by the engine. */
const MOST = 1e5;

export class Form {
  readonly elements: HTMLElement[] = [];
  private readonly updates: (() => void)[] = [];

  /** `finish` ends the drag of a slider. */
  constructor(private readonly finish: () => void) {}

  refresh(): void {
    this.updates.forEach((update) => update());
  }

  add(...elements: HTMLElement[]): void {
    this.elements.push(...elements);
  }

  heading(text: string): void {
    this.add(html("h2", {}, text));
  }

  buttons(actions: Record<string, () => unknown>): void {
    this.add(
      html(
        "div",
        { className: "buttons" },
        ...Object.entries(actions).map(([label, act]) => button(label, act)),
      ),
    );
  }

  text(label: string, get: () => string, set: (value: string) => void): void {
    const input = html("input", { type: "text", onchange: () => set(input.value.trim()) });
    this.follow(input, get);
    this.field(label, input);
  }

  numbers(label: string, ...all: NumberInput[]): void {
    const inputs = all.map((number) => {
      const input = html("input", {
        type: "number",
        step: String(number.step ?? 0.1),
        ariaLabel: number.label ?? label,
        title: number.label ?? "",
      });
      const shown = (): string => String(number.get() ?? "");
      input.onchange = (): void => {
        const isCleared = input.value === "" && !input.validity.badInput && number.placeholder;
        if (isCleared) number.set(undefined);
        else if (Math.abs(input.valueAsNumber) <= MOST) number.set(input.valueAsNumber);
        else input.value = shown();
      };
      this.follow(input, shown);
      this.updates.push(() => (input.placeholder = number.placeholder?.() ?? ""));
      return input;
    });
    this.field(label, ...inputs);
  }

  /** `set` is one step of a drag. */
  slider(
    label: string,
    [min, max, unit]: [number, number, string],
    get: () => number,
    set: (value: number) => void,
  ): void {
    const input = html("input", {
      type: "range",
      min: String(min),
      max: String(max),
      ariaLabel: label,
    });
    const output = html("output", { ariaLive: "off" });
    [input.oninput, input.onchange] = [(): void => set(input.valueAsNumber), this.finish];
    this.follow(input, () => String(get()));
    this.updates.push(() => (output.value = `${figure(get(), 0)}${unit}`));
    this.field(label, input, output);
  }

  check(label: string, get: () => boolean, set: (isOn: boolean) => void): void {
    const input = html("input", { type: "checkbox", onchange: () => set(input.checked) });
    this.updates.push(() => (input.checked = get()));
    this.field(label, input);
  }

  select(
    label: string,
    options: [string, string][],
    get: () => string,
    set: (value: string) => void,
  ): void {
    const select = html(
      "select",
      { ariaLabel: label, onchange: () => set(select.value) },
      ...options.map(([value, text]) => new Option(text, value)),
    );
    this.follow(select, get);
    this.field(label, select);
  }

  /** Writes only what has changed, so that nothing is taken from under the user's fingers. */
  private follow(input: HTMLInputElement | HTMLSelectElement, get: () => string): void {
    let shown: string | undefined;
    this.updates.push(() => {
      const value = get();
      if (value !== shown || document.activeElement !== input) input.value = shown = value;
    });
    input.addEventListener("change", () => (shown = undefined));
  }

  private field(label: string, ...inputs: HTMLElement[]): void {
    this.add(
      html(
        "label",
        { className: "field" },
        html("span", {}, label),
        html("span", { className: "inputs" }, ...inputs),
      ),
    );
  }
}
