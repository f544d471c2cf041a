/** The page's audio: a project, played in each of the renderings that are compared. */

import {
  type Level,
  type LevelDescription,
  type Levels,
  type Loading,
  type Room,
  type RoomResponse,
  RoomwalkNode,
  type Source,
} from "roomwalk";
import { Comparison, type Mode } from "./comparison.js";
import { flat, heading } from "./geometry.js";
import { busy, complain } from "./notices.js";
import { Probe } from "./probe.js";
import { type Cast, MAX_SOURCES, type Project } from "./project.js";
import { roomAt } from "./rooms.js";
import { builtInSound, decodeSound } from "./sounds.js";
import { Voice } from "./voice.js";

export type Solo = keyof Levels | "all";

/** The nodes of the three renderings that have rooms. */
type Nodes = Record<Exclude<Mode, "dry">, RoomwalkNode>;

export class Studio {
  readonly meter: Probe;
  /** The level that plays. */
  level: Level | undefined;
  private readonly comparison: Comparison;
  private readonly voices: Voice[] = [];
  private readonly unplaced: GainNode;
  /** The static convolution: a source and a listener who stay where the response was measured. */
  private readonly loudspeaker: Source;
  private staticRoom: Promise<Room | undefined> = Promise.resolve(undefined);
  private staticResponse: RoomResponse | undefined;
  private readonly heads = new Map<RoomwalkNode, Blob | null>();
  /** The project whose world plays, and the one that the other renderings have been given. */
  private loaded: Project | undefined;
  private compared: Project | undefined;
  private comparing: Promise<void> = Promise.resolve();
  private cast: Cast | undefined;
  private isComparing = false;
  private startedAt: number | undefined;

  static async create(context: AudioContext, loading: Loading): Promise<Studio> {
    const options = {
      axes: "ambisonic",
      maxSources: MAX_SOURCES,
      maxRooms: 128,
      maxDoors: 512,
      ...loading,
    } as const;
    const roomwalk = await RoomwalkNode.create(context, options);
    const paper = await RoomwalkNode.create(context, options);
    return new Studio(context, {
      roomwalk,
      paper,
      static: await RoomwalkNode.create(context, { axes: "ambisonic", maxSources: 1 }),
    });
  }

  private constructor(
    readonly context: AudioContext,
    private readonly nodes: Nodes,
  ) {
    const output = new GainNode(context);
    this.meter = new Probe(context, 2048);
    output.connect(context.destination);
    output.connect(this.meter.input);
    this.comparison = new Comparison(output);
    this.comparison.onRunning = (isRunning): void => {
      this.isComparing = isRunning;
      this.openSends();
    };
    for (const [mode, node] of Object.entries(nodes)) {
      node.connect(this.comparison.input(mode as Mode));
      node.set({ limiterDb: -1 });
      node.addEventListener("error", (event) => complain(event.error));
    }
    this.loudspeaker = nodes.static.addSource();
    this.unplaced = new GainNode(context);
    this.unplaced.connect(this.loudspeaker.input);
    this.unplaced.connect(this.comparison.input("dry"));
  }

  get isPlaying(): boolean {
    return this.startedAt !== undefined;
  }

  source(index: number): Source | undefined {
    return this.voices[index]?.source;
  }

  /** Plays a project's level and head. If that fails, what was playing plays on. */
  async load(project: Project, draft: boolean, loading: Loading): Promise<void> {
    const { roomwalk } = this.nodes;
    const former = this.heads.get(roomwalk) ?? null;
    await this.setHead(roomwalk, headOf(project), loading);
    try {
      this.level = await roomwalk.setLevel(project.world.level, {
        files: (path) => project.files.get(path),
        draft,
        ...loading,
      });
    } catch (error) {
      await this.setHead(roomwalk, former, loading);
      throw error;
    }
    this.loaded = project;
    if (this.isComparing && !draft) this.updateOthers().catch(complain);
  }

  /** Listens with a head, or throws if the file is none. */
  tryHead(file: Blob, loading: Loading): Promise<void> {
    return this.setHead(this.nodes.roomwalk, file, loading);
  }

  /** Places the listener and the sources, and gives them their sounds. */
  place({ cast, files }: Project): void {
    this.cast = cast;
    const pose = {
      position: cast.listener.position,
      forward: [...heading(cast.listener.yaw), 0],
    } as const;
    this.nodes.roomwalk.listener.set(pose);
    this.nodes.paper.listener.set(pose);
    this.voices.splice(cast.sources.length).forEach((voice) => voice.remove());
    for (const [index, emitter] of cast.sources.entries()) {
      const voice = (this.voices[index] ??= new Voice(
        this.nodes.roomwalk,
        this.nodes.paper,
        this.unplaced,
      ));
      voice.set(emitter);
      const file = files.get(emitter.sound);
      (file
        ? decodeSound(this.context, file)
        : builtInSound(emitter.sound, this.context.sampleRate)
      ).then(
        (buffer) => {
          if (this.cast?.sources[index]?.sound === emitter.sound)
            voice.play(this.isPlaying ? buffer : undefined, this.startedAt ?? 0);
        },
        () =>
          complain(
            `${emitter.sound}: this browser cannot decode it: give the source another sound`,
          ),
      );
    }
    this.openSends();
    if (this.isComparing) this.followListener().catch(complain);
  }

  /** Stopping ends the sounds, and lets the rooms ring out. */
  setPlaying(isPlaying: boolean, project: Project): void {
    this.startedAt = isPlaying ? this.context.currentTime : undefined;
    void this.context.resume();
    this.place(project);
  }

  async compare(mode: Mode, isStillWanted: () => boolean): Promise<void> {
    // The dry sound needs no rooms, so it waits for none, and plays even if they fail.
    if (mode === "dry") this.updateOthers().catch(() => {});
    else if (mode !== "roomwalk") await this.updateOthers();
    if (isStillWanted()) this.comparison.choose(mode);
  }

  solo(part: Solo): void {
    const levels = part === "all" ? {} : { direct: 0, reflections: 0, residual: 0, [part]: 1 };
    for (const node of Object.values(this.nodes)) node.set({ levels });
    this.comparison.forget();
  }

  /** Brings the other renderings to the level that plays. */
  private updateOthers(): Promise<void> {
    const update = async (): Promise<void> => {
      const project = this.loaded;
      if (!project || project === this.compared) return;
      await busy("Preparing the comparison", async (onProgress) => {
        for (const node of [this.nodes.paper, this.nodes.static])
          await this.setHead(node, headOf(project), { onProgress });
        await this.nodes.paper.setLevel(byThePaper(project.world.level), {
          files: (path) => project.files.get(path),
          onProgress,
        });
      });
      this.compared = project;
      await this.followListener();
      this.comparison.forget();
    };
    this.comparing = this.comparing.then(update, update).then(() => this.followListener());
    return this.comparing;
  }

  private openSends(): void {
    for (const { send } of this.voices) send.gain.value = this.isComparing ? 1 : 0;
  }

  private async setHead(node: RoomwalkNode, head: Blob | null, loading: Loading): Promise<void> {
    if (head !== (this.heads.get(node) ?? null)) await node.setHrtf(head, loading);
    this.heads.set(node, head);
  }

  /** Gives the static convolution the listener's room, as a game's reverb zones would. */
  private async followListener(): Promise<void> {
    if (!this.loaded || !this.level || !this.cast) return;
    const responses = this.level.rooms.map((room) => room.response);
    const index = roomAt(
      this.loaded.world.level.rooms,
      responses.map(({ info }) => info),
      flat(this.cast.listener.position),
    );
    const response =
      responses[
        index ??
          Math.max(
            0,
            responses.findIndex((it) => it === this.staticResponse),
          )
      ];
    if (response && response !== this.staticResponse) {
      this.staticResponse = response;
      this.staticRoom = this.staticRoom
        .catch(() => undefined)
        .then(async (former) => {
          const room = await this.nodes.static.addRoom(response);
          this.loudspeaker.teleport(response.info.events[0]?.position ?? [1, 0, 0]);
          await former?.remove();
          return room;
        });
    }
    await this.staticRoom;
  }
}

function headOf({ world, files }: Project): Blob | null {
  return world.hrtf === null ? null : (files.get(world.hrtf) ?? null);
}

/** The paper moves the reflections that were measured, and knows nothing of a level's walls. */
function byThePaper(level: LevelDescription): LevelDescription {
  return {
    ...level,
    rooms: level.rooms.map((room) => ({
      ...room,
      method: "paper",
      events: undefined,
      reflects: false,
    })),
  };
}
