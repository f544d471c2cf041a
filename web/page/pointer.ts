/** The mouse, the pen and fingers on the plan. */

import { activate, createDoor, createRoom, headOf, move, turn } from "./actions.js";
import { byId } from "./dom.js";
import { GRID } from "./edits.js";
import {
  type Place,
  along,
  distance,
  flat,
  minus,
  plus,
  rectangle,
  rounded,
  yawOf,
} from "./geometry.js";
import type { Handle, Plan } from "./plan.js";
import type { Project } from "./project.js";
import { roomAt } from "./rooms.js";
import type { Session } from "./session.js";

export type Tool = "move" | "room" | "door";

const HINTS: Record<Tool, string> = {
  move: "Drag things to move them, and rings to turn them. Double-click a door to shut it.",
  room: "Drag out a rectangle, or click corner after corner and end on the first.",
  door: "Click a wall.",
};
/** A pointer that has moved less has clicked. */
const CLICK_PIXELS = 4;
const CLOSING_PIXELS = 14;

interface Drag {
  pointer: number;
  handle: Handle | undefined;
  project: Project;
  from: Place;
  fromPixel: Place;
  hasMoved: boolean;
}

export class Pointer {
  tool: Tool = "move";
  private drag: Drag | undefined;
  /** Where each finger is. */
  private readonly down = new Map<number, Place>();
  private corners: Place[] = [];
  private lastHandle: Handle | undefined;

  constructor(
    private readonly session: Session,
    private readonly plan: Plan,
    private readonly redraw: () => void,
  ) {
    const { element, view } = plan;
    element.onpointerdown = (event): void => this.press(event);
    element.onpointermove = (event): void => this.follow(event);
    element.onpointerup = element.onpointercancel = (event): void => this.release(event);
    element.ondblclick = (event): void => {
      if (this.lastHandle) activate(session, this.lastHandle.selection, view.place(event));
    };
    const zoom = (event: WheelEvent): void => {
      event.preventDefault();
      view.zoom(
        Math.exp(-event.deltaY * (event.deltaMode === 0 ? 0.002 : 0.05)),
        view.place(event),
      );
      redraw();
    };
    element.addEventListener("wheel", zoom, { passive: false });
    this.setTool("move");
  }

  setTool(tool: Tool): void {
    [this.tool, this.corners, this.plan.sketch] = [tool, [], []];
    byId("hint").textContent = HINTS[tool];
    this.plan.element.classList.toggle("drawing", tool !== "move");
    for (const input of byId("tools").querySelectorAll("input"))
      input.checked = input.value === tool;
    this.redraw();
  }

  /** Makes a room of the corners that have been clicked. */
  closeRoom(corners = this.corners): void {
    if (corners.length < 3) return;
    createRoom(this.session, corners);
    this.setTool("move");
  }

  private press(event: PointerEvent): void {
    if (event.button > 1) return;
    const pixel: Place = [event.clientX, event.clientY];
    this.down.set(event.pointerId, pixel);
    this.plan.element.setPointerCapture(event.pointerId);
    if (this.down.size > 1) {
      // A second finger zooms, unless the first holds something.
      if (!this.drag?.handle) this.drag = undefined;
      return;
    }
    const handle =
      this.tool === "move" && event.button === 0 ? this.plan.handleOf(event.target) : undefined;
    this.drag = {
      pointer: event.pointerId,
      handle,
      project: this.session.project,
      from: this.plan.view.place(event),
      fromPixel: pixel,
      hasMoved: false,
    };
    this.lastHandle = handle;
    if (handle) this.session.select(handle.selection);
  }

  private follow(event: PointerEvent): void {
    const { drag, session, plan } = this;
    const [place, pixel] = [plan.view.place(event), [event.clientX, event.clientY] as Place];
    if (!drag && this.down.size === 2 && this.down.has(event.pointerId))
      this.pinch(event.pointerId, pixel);
    if (this.down.has(event.pointerId)) this.down.set(event.pointerId, pixel);
    if (this.corners.length > 0) plan.sketch = [...this.corners, rounded(place, GRID)];
    if (
      drag?.pointer === event.pointerId &&
      (drag.hasMoved ||= distance(pixel, drag.fromPixel) > CLICK_PIXELS)
    ) {
      const head = drag.handle?.isKnob && headOf(session.project.cast, drag.handle.selection);
      if (drag.handle && head)
        turn(session, drag.handle.selection, yawOf(minus(place, flat(head.position))));
      else if (drag.handle)
        move(session, drag.handle.selection, drag.project, minus(place, drag.from));
      else if (this.isDraggingOutRoom(event))
        plan.sketch = [...this.box(drag, place), rounded(drag.from, GRID)];
      else plan.view.centre = plus(plan.view.centre, minus(drag.from, place));
    }
    if (this.down.size > 0 || this.corners.length > 0) this.redraw();
  }

  private isDraggingOutRoom(event: PointerEvent): boolean {
    return (
      this.tool === "room" && this.corners.length === 0 && event.buttons !== 4 && event.button !== 1
    );
  }

  private box(drag: Drag, place: Place): Place[] {
    return rectangle(rounded(drag.from, GRID), rounded(place, GRID));
  }

  private pinch(pointer: number, pixel: Place): void {
    const { view } = this.plan;
    const [before, other] = [
      this.down.get(pointer),
      [...this.down].find(([id]) => id !== pointer)?.[1],
    ] as [Place, Place];
    const middle = (finger: Place): Place => {
      const [clientX, clientY] = along([finger, other], 0.5);
      return view.place({ clientX, clientY });
    };
    const held = middle(before);
    view.zoom(distance(pixel, other) / (distance(before, other) || 1));
    view.centre = plus(view.centre, minus(held, middle(pixel)));
  }

  private release(event: PointerEvent): void {
    const { drag, session } = this;
    this.down.delete(event.pointerId);
    if (drag?.pointer !== event.pointerId) return;
    this.drag = undefined;
    session.finish();
    const place = this.plan.view.place(event);
    if (event.type === "pointercancel" || drag.handle) return;
    if (!drag.hasMoved) this.click(place);
    else if (this.isDraggingOutRoom(event)) this.closeRoom(this.box(drag, place));
  }

  private click(place: Place): void {
    const { session, corners } = this;
    const isAt = (corner?: Place): boolean =>
      corner !== undefined && distance(corner, place) * this.plan.view.scale < CLOSING_PIXELS;
    if (this.tool === "door") {
      createDoor(session, place);
      this.setTool("move");
    } else if (this.tool === "move") {
      const index = roomAt(session.project.world.level.rooms, session.infos, place);
      session.select(index === undefined ? { kind: "listener" } : { kind: "room", index });
    } else if (isAt(corners[0]) || isAt(corners.at(-1))) {
      this.closeRoom();
    } else {
      this.plan.sketch = this.corners = [...corners, rounded(place, GRID)];
      this.redraw();
    }
  }
}
