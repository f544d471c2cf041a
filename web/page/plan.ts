/** Draws the level from above. */

import type { DoorDescription, Point, RoomDescription, SoundPath } from "roomwalk";
import { byId, figure, svg } from "./dom.js";
import { wallOf } from "./edits.js";
import {
  type Place,
  along,
  bounds,
  distance,
  flat,
  heading,
  minus,
  plus,
  sidesOf,
  yawOf,
} from "./geometry.js";
import { type Head, type Selection, keyOf, nameOf, sourceName } from "./project.js";
import { microphoneOf, outlineOf } from "./rooms.js";
import type { Session } from "./session.js";
import { View } from "./view.js";

/** More lines than this would hide the plan. All image sources are drawn. */
const MOST_REFLECTIONS = 14;
const EDGE_PIXELS = 8;
const KNOB_PIXELS = 40;
const LAYERS = ["grid", "floors", "paths", "rooms", "doors", "heads", "sketch"] as const;

/** What a pointer or the keyboard can take hold of. A knob turns its head. */
export interface Handle {
  selection: Selection;
  isKnob: boolean;
}

interface Drawn extends Handle {
  label: string;
  classes?: string;
  shapes: SVGElement[];
}

export class Plan {
  readonly element = byId<SVGSVGElement>("plan");
  readonly view = new View(this.element);
  paths: SoundPath[] = [];
  /** The corners of a room that is being drawn. */
  sketch: Place[] = [];
  private readonly layers = Object.fromEntries(
    LAYERS.map((name) => [name, this.element.appendChild(svg("g", {}))]),
  ) as Record<(typeof LAYERS)[number], SVGElement>;
  private readonly handles = new WeakMap<Element, Handle>();

  constructor(private readonly session: Session) {}

  handleOf(target: EventTarget | null): Handle | undefined {
    const element = target instanceof Element ? target.closest(".handle") : null;
    return element ? this.handles.get(element) : undefined;
  }

  outlines(): Place[][] {
    const infos = this.session.infos;
    return this.session.project.world.level.rooms.map((room, index) =>
      outlineOf(room, infos[index]),
    );
  }

  /** Shows the whole level, and if asked the image sources round it. */
  fit(withImages = false): void {
    const { listener, sources } = this.session.project.cast;
    // Where estimated walls leave a room open, only its middle is worth the space.
    const infos = this.session.infos;
    const outlines = this.session.project.world.level.rooms.map((room, index) =>
      outlineOf(room, infos[index], Math.max(10, 2 * (infos[index]?.sourceDistance ?? 0))),
    );
    const images = this.paths
      .filter(({ kind }) => withImages && kind.endsWith("reflection"))
      .map(imageSource);
    this.view.fit([
      ...outlines.flat(),
      ...[listener, ...sources].map((head) => flat(head.position)),
      ...images,
    ]);
  }

  draw(): void {
    const { world, cast } = this.session.project;
    const outlines = this.outlines();
    this.layers.grid.replaceChildren(...this.grid());
    this.layers.floors.replaceChildren(
      ...world.level.rooms.flatMap((room, index) => this.floor(room, index, outlines[index] ?? [])),
    );
    this.layers.paths.replaceChildren(...this.soundPaths());
    this.layers.sketch.replaceChildren(
      svg("polyline", { class: "sketch", points: this.points(this.sketch) }),
      ...this.sketch.map((corner) =>
        svg("circle", { class: "sketch", r: 4, transform: this.at(corner) }),
      ),
    );
    this.update(
      this.layers.rooms,
      world.level.rooms.flatMap((room, index) => this.room(room, index, outlines[index] ?? [])),
    );
    this.update(
      this.layers.doors,
      (world.level.doors ?? []).map((door, index) => this.door(door, index)),
    );
    const heads = [
      ...cast.sources.flatMap((source, index) =>
        this.head(source, { kind: "source", index }, sourceName(source), source.muted),
      ),
      ...this.head(cast.listener, { kind: "listener" }, "listener", false),
    ];
    // No ring may cover a head.
    this.update(
      this.layers.heads,
      heads.sort((a, b) => Number(b.isKnob) - Number(a.isKnob)),
    );
  }

  /** Handles keep their elements, and with them the keyboard's focus. */
  private update(layer: SVGElement, all: Drawn[]): void {
    const former = new Map([...layer.children].map((element) => [element.id, element]));
    const idOf = ({ selection, isKnob }: Handle): string =>
      `${keyOf(selection)}${isKnob ? "-knob" : ""}`;
    const ids = new Set(all.map(idOf));
    for (const [id, element] of former) if (!ids.has(id)) element.remove();
    const selected = this.session.selection;
    all.forEach((drawn, place) => {
      const { selection, isKnob, label, classes = "", shapes } = drawn;
      const element = former.get(idOf(drawn)) ?? svg("g", { id: idOf(drawn), role: "button" });
      if (layer.children[place] !== element)
        layer.insertBefore(element, layer.children[place] ?? null);
      const isSelected = keyOf(selection) === keyOf(selected);
      // Tab goes to the walls and corners of the selected room only.
      const isOwn =
        !("part" in selection) ||
        (["room", "wall", "corner"].includes(selected.kind) &&
          "index" in selected &&
          selected.index === selection.index);
      element.setAttribute(
        "class",
        `handle ${selection.kind} ${classes} ${isKnob ? "knob" : ""} ${isSelected ? "selected" : ""}`,
      );
      element.setAttribute("tabindex", isOwn && !isKnob ? "0" : "-1");
      element.setAttribute("aria-label", label);
      // A touch stays with the element on which it began, so shapes are changed and not replaced.
      shapes.forEach((shape, index) => copyOnto(element, index, shape));
      this.handles.set(element, { selection, isKnob });
    });
  }

  private points(places: readonly Place[]): string {
    return places.map((place) => this.view.pixel(place).map((value) => value.toFixed(1))).join(" ");
  }

  private at(place: Place, yaw = 0): string {
    return `translate(${this.points([place])}) rotate(${-yaw})`;
  }

  private grid(): SVGElement[] {
    const { scale, size } = this.view;
    const metres = [1, 2, 5, 10, 20, 50, 100, 1000].find((step) => step * scale >= 24) ?? 10_000;
    const [origin, step] = [this.view.pixel([0, 0]), metres * scale];
    let lines = "";
    for (let x = origin[0] % step; x < size[0]; x += step)
      lines += `M${Math.round(x) + 0.5} 0V${size[1]}`;
    for (let y = origin[1] % step; y < size[1]; y += step)
      lines += `M0 ${Math.round(y) + 0.5}H${size[0]}`;
    return [
      svg("path", { class: "grid", d: lines }),
      svg("path", { class: "scale", d: `M14.5 ${size[1] - 14}v4.5h${step}v-4.5` }),
      svg("text", { x: 18, y: size[1] - 16 }, `${metres} m`),
    ];
  }

  private floor(room: RoomDescription, index: number, outline: Place[]): SVGElement[] {
    const { position, yaw } = microphoneOf(room);
    const isSelected = keyOf(this.session.selection) === keyOf({ kind: "room", index });
    const floor = svg("polygon", {
      class: `floor ${room.plan ? "" : "estimated"} ${isSelected ? "selected" : ""}`,
      points: this.points(outline),
    });
    if (!isSelected) return [floor];
    const [x, y] = this.view.pixel(flat(position));
    return [
      floor,
      svg("path", {
        class: "microphone",
        d: "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0M4 0h8",
        transform: this.at(flat(position), yaw),
      }),
      svg("text", { x, y: y + 18, "text-anchor": "middle" }, "microphone"),
    ];
  }

  private room(room: RoomDescription, index: number, outline: Place[]): Drawn[] {
    const name = nameOf("room", this.session.project.world, index);
    const [low, high] = bounds([
      ...outline,
      ...(outline.length > 0 ? [] : [flat(microphoneOf(room).position)]),
    ]);
    const topLeft: Place = [low[0], high[1]];
    const anchor =
      [...outline].sort((a, b) => distance(a, topLeft) - distance(b, topLeft))[0] ?? topLeft;
    const [transform, text] = [this.at(anchor), shortened(name)];
    const label: Drawn = {
      selection: { kind: "room", index },
      isKnob: false,
      label: `Room ${name}`,
      shapes: [
        svg("rect", {
          class: "reach",
          x: 10,
          y: 9,
          width: 8 * text.length + 10,
          height: 24,
          rx: 4,
          transform,
        }),
        svg("text", { x: 15, y: 26, transform }, text),
      ],
    };
    const walls = sidesOf(room.plan ?? []).map((side, part): Drawn => {
      const [[x1, y1], [x2, y2]] = [this.view.pixel(side[0]), this.view.pixel(side[1])];
      const selection = { kind: "wall", index, part } as const;
      const length = `${figure(distance(...side))} m`;
      return {
        selection,
        isKnob: false,
        label: `Wall ${part} of ${name}, ${length}`,
        classes: wallOf(room, part)?.open ? "open" : "",
        shapes: [
          ...["reach", "body"].map((name) => svg("line", { class: name, x1, y1, x2, y2 })),
          svg(
            "text",
            { y: -8, transform: this.at(along(side, 0.5)) },
            keyOf(selection) === keyOf(this.session.selection) ? length : "",
          ),
        ],
      };
    });
    const corners = (room.plan ?? []).map((corner, part): Drawn => {
      const transform = this.at(corner);
      return {
        selection: { kind: "corner", index, part },
        isKnob: false,
        label: `Corner ${part} of ${name}, ${spoken(corner)}`,
        shapes: [
          svg("circle", { class: "reach", r: 12, transform }),
          svg("rect", { class: "body", x: -3.5, y: -3.5, width: 7, height: 7, transform }),
        ],
      };
    });
    return [label, ...walls, ...corners];
  }

  private door(door: DoorDescription, index: number): Drawn {
    const yaw =
      door.yaw ?? yawOf(flat(this.session.studio.level?.doors[index]?.placement.forward ?? [1, 0]));
    const [transform, width, openness] = [
      this.at(flat(door.position), yaw),
      door.width * this.view.scale,
      Number(door.open ?? 1),
    ];
    const [sin, cos] = heading(90 - 90 * openness);
    const tip = `${-width * sin} ${-width / 2 + width * cos}`;
    const depth = Math.max(4, 0.1 * this.view.scale + 3);
    return {
      selection: { kind: "door", index },
      isKnob: false,
      label: `Door ${nameOf("door", this.session.project.world, index)}, ${Math.round(100 * openness)}% open`,
      shapes: [
        svg("rect", {
          class: "gap",
          x: -depth,
          y: -width / 2,
          width: 2 * depth,
          height: width,
          transform,
        }),
        svg("path", {
          class: "swing",
          d: `M0 ${-width / 2}V${width / 2}A${width} ${width} 0 0 1 ${tip}`,
          transform,
        }),
        svg("path", { class: "body", d: `M0 ${-width / 2}L${tip}`, transform }),
        svg("rect", {
          class: "reach",
          x: -18,
          y: -width / 2 - 5,
          width: 36,
          height: width + 10,
          rx: 5,
          transform,
        }),
      ],
    };
  }

  private head(
    { position, yaw }: Head,
    selection: Selection,
    name: string,
    isMuted: boolean,
  ): Drawn[] {
    const [place, isListener] = [flat(position), selection.kind === "listener"];
    const transform = this.at(place, yaw);
    const body = isListener
      ? "M17 0L10 5A11 11 0 0 1 4 10.3V14H-4V10.3A11 11 0 0 1-4-10.3V-14H4V-10.3A11 11 0 0 1 10-5Z"
      : "M-10-6H-2L9-13V13L-2 6H-10Z";
    const [label, classes] = [
      `${isListener ? "Listener" : `Source ${name}`}, ${spoken(place)}, facing ${figure(yaw, 0)}°`,
      isMuted ? "muted" : "",
    ];
    const knob = [
      svg("circle", { class: "reach", cx: KNOB_PIXELS, r: 16, transform }),
      svg("circle", { class: "body", cx: KNOB_PIXELS, r: 5, transform }),
      svg("line", { x1: 16, x2: KNOB_PIXELS - 5, transform }),
    ];
    const shapes = [
      svg("circle", { class: "reach", r: 22, transform }),
      svg("path", { class: "body", d: body, transform }),
      svg(
        "text",
        { y: heading(yaw)[1] < -0.5 ? -22 : 30, transform: this.at(place) },
        shortened(name),
      ),
    ];
    return [
      { selection, isKnob: true, label: `Turn ${name}`, classes, shapes: knob },
      { selection, isKnob: false, label, classes, shapes },
    ];
  }

  private soundPaths(): SVGElement[] {
    const strongest = this.paths[0]?.gainDb ?? 0;
    let reflections = 0;
    const shapes = this.paths.flatMap((path) => {
      const strength = Math.max(0, 1 + (path.gainDb - strongest) / 36);
      const line = svg("polyline", {
        class: `path ${path.kind}`,
        points: this.points(path.points.map(flat)),
        opacity: 0.25 + 0.75 * strength,
      });
      if (!path.kind.endsWith("reflection")) return [line];
      line.setAttribute("opacity", String(0.1 + 0.6 * strength));
      const image = this.image(path, strength);
      return ++reflections <= MOST_REFLECTIONS ? [line, image] : [image];
    });
    return shapes.reverse();
  }

  /** An image source that is out of view is a pointer at the edge, where the listener would see it. */
  private image(path: SoundPath, strength: number): SVGElement {
    const [place, size] = [imageSource(path), 2 + 4 * strength];
    const look = { class: `image ${path.kind}`, opacity: 0.3 + 0.7 * strength };
    const [from, to] = [this.view.pixel(flat(path.points.at(-1) ?? [])), this.view.pixel(place)];
    const shares = ([0, 1] as const).map((axis) => {
      const held = Math.min(this.view.size[axis] - EDGE_PIXELS, Math.max(EDGE_PIXELS, to[axis]));
      return held === to[axis] ? 1 : (held - from[axis]) / (to[axis] - from[axis]);
    });
    const share = Math.min(...shares);
    if (!(share > 0 && share < 1))
      return svg("circle", { ...look, r: size, transform: this.at(place) });
    const transform = `translate(${along([from, to], share).join()}) rotate(${yawOf(minus(to, from))})`;
    return svg("path", {
      ...look,
      d: `M${size} 0L${-size} ${0.7 * size}v${-1.4 * size}Z`,
      transform,
    });
  }
}

/** It lies along the last leg of its path, as far away as the whole path is long. */
function imageSource({ points, length }: SoundPath): Place {
  const [turn, listener] = points.slice(-2) as [Point, Point];
  const leg = Math.hypot(...turn.map((value, axis) => value - (listener[axis] ?? 0)));
  return plus(flat(listener), minus(flat(turn), flat(listener)), length / (leg || 1));
}

function copyOnto(parent: Element, index: number, shape: SVGElement): void {
  const former = parent.children[index];
  if (!former) return parent.append(shape);
  for (const { name, value } of shape.attributes) former.setAttribute(name, value);
  if (former.textContent !== shape.textContent) former.textContent = shape.textContent;
}

function shortened(name: string): string {
  return name.length > 24 ? `${name.slice(0, 23)}…` : name;
}

function spoken([x, y]: Place): string {
  return `at ${figure(x)}, ${figure(y)}`;
}
