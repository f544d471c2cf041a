/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging -- It only types the events. */

import { ENGINE } from "./controls.js";
import { type Door, doorHandle } from "./door.js";
import { RoomwalkError, blamed } from "./error.js";
import { nameOf, readFile } from "./files.js";
import {
  type DoorState,
  type EngineOptions,
  type RoomState,
  bestFilters,
  newId,
  withEntry,
} from "./layout.js";
import { type Level, setLevel } from "./level.js";
import { type Listener, listenerHandle } from "./listener.js";
import { compiledModule } from "./module.js";
import { plain } from "./plain.js";
import { packOutput } from "./player.js";
import { PROCESSOR } from "./protocol.js";
import type { RoomResponse } from "./response.js";
import { type Room, roomHandle } from "./room.js";
import { Scene } from "./scene.js";
import { type Source, addSource } from "./source.js";
import type {
  DoorPlacement,
  FileInput,
  LevelDescription,
  LevelOptions,
  Loading,
  MixValues,
  NodeOptions,
  Point,
  RoomPlacement,
  SourceOptions,
  Statistics,
} from "./types.js";

/** The most channels that Web Audio promises a node. */
const MAX_CHANNELS = 32;
const MAX_SOURCES = 2000;

// Importing the package has to work where there is no such class: on a server, or without HTTPS.
const Base =
  (globalThis.AudioWorkletNode as typeof AudioWorkletNode | undefined) ??
  (Object as unknown as typeof AudioWorkletNode);

/**
 * Renders sources in rooms for one listener.
 *
 * A call that gives a promise rejects if it fails, and changes nothing. Any other failure is an
 * `error` event, whose `error` is a `RoomwalkError`: a value that is out of range, or a panic, after
 * which the node rebuilds its scene and plays on. It is logged unless its default is prevented.
 */
export class RoomwalkNode extends Base {
  readonly listener: Listener;
  readonly #scene: Scene;
  readonly #freeInputs: number[];

  /** Loads the module and makes a node. Until it has a room, its sources are heard dry. */
  static async create(context: BaseAudioContext, options: NodeOptions = {}): Promise<RoomwalkNode> {
    if (!("audioWorklet" in (context as object))) {
      throw new RoomwalkError(
        "unsupported",
        "this page has no AudioWorklet; serve it over HTTPS or from localhost",
      );
    }
    const { onProgress, ...given } = options;
    const engine: EngineOptions = {
      maxSources: 64,
      maxRooms: 16,
      maxDoors: 256,
      ...plain(given, "options"),
      sampleRate: context.sampleRate,
      blockFrames: (context as { renderQuantumSize?: number }).renderQuantumSize ?? 128,
    };
    if (!(engine.maxSources >= 1 && engine.maxSources <= MAX_SOURCES)) {
      throw new RoomwalkError(
        "invalid-argument",
        `maxSources is ${engine.maxSources}; give 1 to ${MAX_SOURCES}`,
      );
    }
    const module = await compiledModule({ onProgress });
    const [[channels, packed]] = await Promise.all([packOutput(engine, null), addWorklet(context)]);
    if (channels > MAX_CHANNELS) {
      throw new RoomwalkError(
        "limit",
        `the output has ${channels} channels, and a node at most ${MAX_CHANNELS}; give an order of 4 or less`,
      );
    }
    const node = new RoomwalkNode(context, module, engine, channels);
    await node.#scene.player.useOutput(packed, null).catch((error: unknown) => {
      node.dispose();
      throw error;
    });
    return node;
  }

  private constructor(
    context: BaseAudioContext,
    module: WebAssembly.Module,
    engine: EngineOptions,
    channels: number,
  ) {
    super(context, PROCESSOR, {
      numberOfInputs: engine.maxSources,
      outputChannelCount: [channels],
      channelCount: 1,
      channelCountMode: "explicit",
      processorOptions: { module },
    });
    this.#scene = new Scene(this.port, module, engine, (error) => {
      const event = new ErrorEvent("error", { error, message: error.message, cancelable: true });
      if (this.dispatchEvent(event)) console.error(error);
    });
    this.#freeInputs = Array.from({ length: engine.maxSources }, (_, index) => index);
    this.listener = listenerHandle(this.#scene.controls);
  }

  /** Adds a source. Connect what it should play to its `input`. */
  addSource(options: SourceOptions = {}): Source {
    return addSource(this, this.#scene, this.#freeInputs, options);
  }

  /** Fades a room in. With no placement it is heard everywhere. */
  async addRoom(
    response: RoomResponse,
    placement: RoomPlacement = {},
    loading: Loading = {},
  ): Promise<Room> {
    const [id, given] = [newId(), plain(placement, "the placement") as RoomPlacement<Point>];
    const { rooms } = await this.#scene.change(async (layout) => {
      const filters = await bestFilters(response, given, this.#scene.options);
      return { ...layout, rooms: withEntry(layout.rooms, id, { filters, placement: given }) };
    }, loading);
    return roomHandle(this.#scene, id, rooms.get(id) as RoomState);
  }

  /** Adds a door in the wall of a room that has a plan or planes. Those walls then stop sound. */
  async addDoor(placement: DoorPlacement, openness = 1): Promise<Door> {
    const [id, door] = [newId(), plain({ placement, openness }, "the door") as DoorState];
    await this.#scene.change((layout) => ({ ...layout, doors: withEntry(layout.doors, id, door) }));
    return doorHandle(this.#scene, id, door);
  }

  /** Crossfades to a level file or its parsed JSON, in place of all rooms and doors. */
  setLevel(level: FileInput | LevelDescription, options: LevelOptions = {}): Promise<Level> {
    return setLevel(this.#scene, level, options);
  }

  /** Crossfades to the head of a SOFA file, or with `null` to the built-in one. */
  async setHrtf(file: FileInput | null, loading: Loading = {}): Promise<void> {
    const name = file === null ? "" : nameOf(file, "the HRTF set");
    await this.#scene
      .change(async (layout) => {
        if (file === null) return { ...layout, hrtf: null };
        const hrtf = new Blob([await readFile(file, name, loading)]);
        loading.onProgress?.({ stage: "preparing", name, fraction: null });
        return { ...layout, hrtf };
      })
      .catch((error: unknown) => {
        throw name ? blamed(name, error) : error;
      });
  }

  /** Changes the values of the whole mix that are given. */
  set(values: MixValues): void {
    for (const [name, value] of Object.entries(plain(values, "values")) as [string, unknown][]) {
      this.#scene.controls.set({ owner: ENGINE, name, scene: { mix: { [name]: value } } });
    }
  }

  /**
   * Resolves when the audio thread has all that was set before, which takes a few milliseconds.
   * Wait for it before rendering an `OfflineAudioContext`.
   */
  settled(): Promise<void> {
    return this.#scene.settled();
  }

  async statistics(): Promise<Statistics> {
    await this.#scene.controls.settled();
    return (await this.#scene.player.channel.call<Statistics>([{ scene: "statistics" }]))[0];
  }

  /** Silences the node for good, and frees its memory. */
  dispose(): void {
    this.disconnect();
    this.#scene.close();
  }
}

/** A node's events. */
export interface RoomwalkNodeEventMap extends AudioWorkletNodeEventMap {
  error: ErrorEvent;
}

export interface RoomwalkNode {
  addEventListener<K extends keyof RoomwalkNodeEventMap>(
    type: K,
    listener: (event: RoomwalkNodeEventMap[K]) => unknown,
    options?: boolean | AddEventListenerOptions,
  ): void;
  addEventListener(...given: Parameters<EventTarget["addEventListener"]>): void;
  removeEventListener<K extends keyof RoomwalkNodeEventMap>(
    type: K,
    listener: (event: RoomwalkNodeEventMap[K]) => unknown,
    options?: boolean | EventListenerOptions,
  ): void;
  removeEventListener(...given: Parameters<EventTarget["removeEventListener"]>): void;
}

async function addWorklet(context: BaseAudioContext): Promise<void> {
  try {
    await context.audioWorklet.addModule(new URL("./worklet.js", import.meta.url));
  } catch (error) {
    throw new RoomwalkError(
      "io",
      `worklet.js could not be loaded (${String(error)}); serve it beside the package's index.js`,
    );
  }
}
