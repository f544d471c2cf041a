/** The part of the level that the plan shows. */

import { type Place, along, bounds, minus, plus } from "./geometry.js";

const MARGIN_PIXELS = 34;

export class View {
  centre: Place = [0, 0];
  /** Pixels a metre. */
  scale = 40;

  constructor(private readonly element: Element) {}

  get size(): Place {
    return [this.element.clientWidth, this.element.clientHeight];
  }

  pixel(place: Place): Place {
    const [[x, y], [width, height]] = [minus(place, this.centre), this.size];
    return [width / 2 + this.scale * x, height / 2 - this.scale * y];
  }

  /** The place under a pointer. */
  place({ clientX, clientY }: { clientX: number; clientY: number }): Place {
    const { left, top, width, height } = this.element.getBoundingClientRect();
    return plus(
      this.centre,
      [clientX - left - width / 2, top + height / 2 - clientY],
      1 / this.scale,
    );
  }

  fit(places: Place[]): void {
    const [low, high] = bounds(places);
    const [spans, size] = [minus(high, low), this.size];
    const room = (axis: 0 | 1): number =>
      (size[axis] - 2 * Math.max(MARGIN_PIXELS, 0.1 * size[axis] - 20)) / Math.max(2, spans[axis]);
    [this.centre, this.scale] = [
      along([low, high], 0.5),
      Math.max(0.01, Math.min(room(0), room(1))),
    ];
  }

  /** The place `fixed` stays where it is on the screen. */
  zoom(factor: number, fixed = this.centre): void {
    const scale = Math.min(400, Math.max(Math.min(1, this.scale), this.scale * factor));
    this.centre = plus(fixed, minus(this.centre, fixed), this.scale / scale);
    this.scale = scale;
  }
}
