/** Draws when and how loud a source's sound reaches the listener. */

import type { ImpulseResponse, SoundPath } from "roomwalk";
import { byId, figure, svg } from "./dom.js";

export const ECHOGRAM_SECONDS = 0.2;
const RANGE_DB = 80;
const METRES_PER_MS = 0.343;
/** What the response has before its direct sound, on headphones. */
const LEAD_MS = 2;
const MARGIN = { left: 46, right: 6, top: 10, bottom: 18 };

export function drawEchogram(paths: SoundPath[], response: ImpulseResponse | undefined): void {
  const element = byId<SVGSVGElement>("echogram");
  const [right, bottom] = [
    element.clientWidth - MARGIN.right,
    element.clientHeight - MARGIN.bottom,
  ];
  const endMs = 1000 * ECHOGRAM_SECONDS - LEAD_MS;
  const x = (ms: number): number =>
    MARGIN.left + ((ms + LEAD_MS) / (endMs + LEAD_MS)) * (right - MARGIN.left);
  const y = (db: number): number =>
    MARGIN.top + Math.min(1, Math.max(0, -db / RANGE_DB)) * (bottom - MARGIN.top);

  const shapes: SVGElement[] = [];
  for (let db = 0; db >= -RANGE_DB; db -= 20) {
    shapes.push(svg("path", { class: "grid", d: `M${MARGIN.left} ${y(db)}H${right}` }));
    shapes.push(
      svg(
        "text",
        { x: MARGIN.left - 5, y: y(db) + 4, "text-anchor": "end" },
        `${figure(db, 0)} dB`,
      ),
    );
  }
  for (let ms = 0; ms < endMs - 10; ms += right < 500 ? 50 : 25) {
    shapes.push(svg("path", { class: "grid", d: `M${x(ms)} ${MARGIN.top}V${bottom}` }));
    shapes.push(svg("text", { x: x(ms), y: bottom + 14, "text-anchor": "middle" }, `${ms} ms`));
  }
  const levels = response ? levelsByMs(response) : [];
  const outline = levels
    .map((db, ms) => `${x(ms - LEAD_MS).toFixed(1)},${y(db).toFixed(1)}`)
    .join(" ");
  shapes.push(
    svg("polygon", {
      class: "envelope",
      points: `${x(-LEAD_MS)},${bottom} ${outline} ${x(levels.length - 1 - LEAD_MS)},${bottom}`,
    }),
  );
  const shortest = Math.min(...paths.map((path) => path.length));
  for (const { kind, length, gainDb } of [...paths].reverse()) {
    const ms = (length - shortest) / METRES_PER_MS;
    if (ms < endMs)
      shapes.push(
        svg("path", {
          class: `stem ${kind}`,
          d: `M${x(ms).toFixed(1)} ${bottom}V${y(gainDb).toFixed(1)}`,
        }),
      );
  }
  element.replaceChildren(...shapes);
  const strongest = paths[0] ? `, the strongest at ${figure(paths[0].gainDb)} dB` : "";
  element.setAttribute("aria-label", `${paths.length} paths${strongest}`);
}

/** The energy that an ear gets in each millisecond. */
function levelsByMs({ channels, sampleRate }: ImpulseResponse): number[] {
  const energies = new Array<number>(
    Math.floor(((channels[0]?.length ?? 0) * 1000) / sampleRate),
  ).fill(1e-12);
  for (const channel of channels) {
    channel.forEach((sample, frame) => {
      const ms = Math.floor((frame * 1000) / sampleRate);
      if (ms < energies.length)
        energies[ms] = (energies[ms] ?? 0) + (sample * sample) / channels.length;
    });
  }
  return energies.map((energy) => 10 * Math.log10(energy));
}
