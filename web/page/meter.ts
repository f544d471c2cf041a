/** The level meter: each ear's peak, which falls back slowly. */

import { byId, figure } from "./dom.js";
import type { Probe } from "./probe.js";

const FALL_DB_PER_SECOND = 24;
const FLOOR_DB = -90;
const INTERVAL_MS = 40;

export function runMeter(probe: Probe): void {
  const [bars, figures] = [
    byId("meter").querySelectorAll("meter"),
    byId("meter").querySelectorAll("output"),
  ];
  const levels = [FLOOR_DB, FLOOR_DB];
  setInterval(() => {
    if (document.hidden) return;
    probe.peaks().forEach((peak, ear) => {
      const fallen = (levels[ear] ?? FLOOR_DB) - (FALL_DB_PER_SECOND * INTERVAL_MS) / 1000;
      const level = Math.max(FLOOR_DB, fallen, 20 * Math.log10(peak));
      if (level === levels[ear]) return;
      levels[ear] = (bars[ear] as HTMLMeterElement).value = level;
      (figures[ear] as HTMLOutputElement).value = level > FLOOR_DB ? figure(level, 0) : "−∞";
    });
  }, INTERVAL_MS);
}
