/** Making elements. Text only ever becomes text nodes, so nothing in a file's name is markup. */

export function byId<T extends Element = HTMLElement>(id: string): T {
  return document.getElementById(id) as Element as T;
}

export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function button(label: string, onclick: () => unknown): HTMLButtonElement {
  return html("button", { onclick }, label);
}

export function svg(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** A number for people, with a true minus sign. */
export function figure(value: number, digits = 1): string {
  return Number(value.toFixed(digits)).toFixed(digits).replace("-", "−");
}

export function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Asks for files. It never resolves if the user cancels. */
export function pickFiles(): Promise<File[]> {
  const picker = byId<HTMLInputElement>("picker");
  return new Promise((resolve) => {
    picker.value = "";
    picker.onchange = (): void => resolve([...(picker.files ?? [])]);
    picker.click();
  });
}
