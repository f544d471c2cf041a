/** Geometry on the plan, in metres, with x to the right and y up. */

export type Place = [number, number];
export type Side = [Place, Place];

export const RADIANS = Math.PI / 180;

export function plus(a: Place, b: Place, times = 1): Place {
  return [a[0] + times * b[0], a[1] + times * b[1]];
}

export function minus(a: Place, b: Place): Place {
  return plus(a, b, -1);
}

export function dot(a: Place, b: Place): number {
  return a[0] * b[0] + a[1] * b[1];
}

export function distance(a: Place, b: Place): number {
  return Math.hypot(...minus(a, b));
}

export function flat(point: readonly number[]): Place {
  return [point[0] ?? 0, point[1] ?? 0];
}

export function heading(yaw: number): Place {
  return [Math.cos(yaw * RADIANS), Math.sin(yaw * RADIANS)];
}

export function yawOf([x, y]: Place): number {
  return Math.atan2(y, x) / RADIANS;
}

export function turned([x, y]: Place, yaw: number): Place {
  const [cos, sin] = heading(yaw);
  return [cos * x - sin * y, sin * x + cos * y];
}

/** To the nearest of so many steps a metre. */
export function rounded(place: Place, steps = 1000): Place {
  return place.map((value) => Math.round(value * steps) / steps + 0) as Place;
}

export function sidesOf(corners: readonly Place[]): Side[] {
  return corners.map((corner, index) => [corner, corners[(index + 1) % corners.length] as Place]);
}

export function normalOf([from, to]: Side): Place {
  return heading(yawOf(minus(to, from)) - 90);
}

export function along([from, to]: Side, share: number): Place {
  return plus(from, minus(to, from), share);
}

/** The share of the way along a side that is nearest to a place, and at least `margin` from its ends. */
export function shareOf([from, to]: Side, place: Place, margin = 0): number {
  const length = distance(from, to) || 1;
  const least = Math.min(0.5, margin / length);
  return Math.min(
    1 - least,
    Math.max(least, dot(minus(place, from), minus(to, from)) / length ** 2),
  );
}

export function distanceToSide(side: Side, place: Place): number {
  return distance(along(side, shareOf(side, place)), place);
}

export function contains(corners: readonly Place[], [x, y]: Place): boolean {
  const crosses = ([a, b]: Side): boolean =>
    a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0]);
  return sidesOf(corners).filter(crosses).length % 2 === 1;
}

export function bounds(places: readonly Place[]): Side {
  const extreme = (pick: (a: number, b: number) => number): Place =>
    places.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])]);
  return [extreme(Math.min), extreme(Math.max)];
}

export function rectangle([x0, y0]: Place, [x1, y1]: Place): Place[] {
  return [
    [x0, y0],
    [x1, y0],
    [x1, y1],
    [x0, y1],
  ];
}

/** The part of a convex polygon in which `normal·p + offset >= 0`. */
export function clipped(corners: readonly Place[], normal: Place, offset: number): Place[] {
  return sidesOf(corners).flatMap((side) => {
    const [from, to] = side.map((corner) => dot(normal, corner) + offset) as Place;
    return [
      ...(from >= 0 ? [side[0]] : []),
      ...(from >= 0 !== to >= 0 ? [along(side, from / (from - to))] : []),
    ];
  });
}
