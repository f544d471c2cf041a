/**
 * The values that may change in every frame, on their way to the audio thread. One message is under
 * way at a time, and a later value replaces one that still waits, so nothing piles up.
 */

import { type Channel, Panic } from "./channel.js";
import { RoomwalkError } from "./error.js";

/** The owner of the listener's and the mix's values. The others are sources and doors, by their ids. */
export const ENGINE = 0;
/** Each new source takes memory, so a message adds only this many. */
const SOURCES_PER_MESSAGE = 3;

export interface Control {
  owner: number;
  /** A later control of the same owner and name replaces this. `add` and `remove` are a source's. */
  name: string;
  /** One of the scene's commands. */
  scene: unknown;
}

export class Controls {
  private readonly waiting = new Map<string, Control>();
  /** What the engine has accepted, in the order in which to give it again. */
  private readonly accepted = new Map<number, Map<string, Control>>();
  private sending: Promise<void> | undefined;
  private isPaused = false;

  constructor(
    private readonly channel: Channel,
    private readonly onError: (error: RoomwalkError) => void,
  ) {}

  set(control: Control): void {
    putLast(this.waiting, `${control.owner} ${control.name}`, control);
    this.start();
  }

  /** Resolves when the engine has answered for all that was set before. */
  async settled(): Promise<void> {
    // Under steady updates the queue may never be empty, so only these are waited for.
    const due = [...this.waiting];
    do await this.sending;
    while (this.sending && due.some(([key, control]) => this.waiting.get(key) === control));
    await this.sending;
  }

  of(owner: number): Control[] {
    return [...(this.accepted.get(owner)?.values() ?? [])];
  }

  forget(owner: number): void {
    this.accepted.delete(owner);
  }

  /** Holds everything back until `replay`. */
  pause(): void {
    this.isPaused = true;
  }

  /** Gives a new engine all that the former one had. */
  replay(): void {
    const all = [
      ...[...this.accepted.keys()].flatMap((owner) => this.of(owner)),
      ...this.waiting.values(),
    ];
    this.waiting.clear();
    this.isPaused = false;
    all.forEach((control) => this.set(control));
  }

  private start(): void {
    if (this.sending || this.isPaused || this.waiting.size === 0) return;
    // All that the caller sets in this task goes in one message.
    this.sending = Promise.resolve()
      .then(() => this.sendSome())
      .finally(() => {
        this.sending = undefined;
        this.start();
      });
  }

  private async sendSome(): Promise<void> {
    const batch: Control[] = [];
    let added = 0;
    for (const [key, control] of this.waiting) {
      if (control.name === "add" && ++added > SOURCES_PER_MESSAGE) break;
      batch.push(control);
      this.waiting.delete(key);
    }
    try {
      const { results } = await this.channel.send(batch.map(({ scene }) => ({ scene })));
      for (const [index, control] of batch.entries()) {
        const result = results[index];
        if (result instanceof RoomwalkError) this.onError(result);
        else this.accept(control);
      }
    } catch (error) {
      if (error instanceof Panic) batch.forEach((control) => this.accept(control));
      else if (!this.channel.isClosed) this.onError(error as RoomwalkError);
    }
  }

  private accept(control: Control): void {
    const held = this.accepted.get(control.owner) ?? new Map<string, Control>();
    putLast(held, control.name, control);
    if (control.name === "remove") this.forget(control.owner);
    else this.accepted.set(control.owner, held);
  }
}

function putLast(controls: Map<string, Control>, key: string, control: Control): void {
  controls.delete(key);
  controls.set(key, control);
}
