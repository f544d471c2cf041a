/** The plain data that the package takes and gives. */

/** A place or a direction. A three.js `Vector3` will do. */
export type Vector = readonly [number, number, number] | { x: number; y: number; z: number };

/** Three numbers, as the package gives vectors back. */
export type Point = [number, number, number];

/** The approximations that are allowed. */
export type Quality = "balanced" | "exact" | "economy";

/** `binaural` is for headphones. Loudspeakers come in the order of WAV files. */
export type Output = "binaural" | "ambix" | "stereo" | "quad" | "5.1" | "7.1" | "7.1.4";

/** How a file stores its channels. */
export type Format =
  | "auto"
  | "ambix"
  | "fuma"
  | "n3d"
  | "fuma-sn3d"
  | "a-format"
  | "mono"
  | "stereo"
  | "true-stereo"
  | "speakers";

/** A file: its URL, or its contents. Errors name a `File` by its name. */
export type FileInput = string | URL | Blob | BufferSource;

/** How far some loading has got. */
export interface Progress {
  stage: "downloading" | "analysing" | "preparing";
  /** The file that is being worked on. */
  name: string;
  /** Of this stage for this file, from 0 to 1, or `null` where that is not known. */
  fraction: number | null;
}

export interface Loading {
  onProgress?: (progress: Progress) => void;
}

export interface OutputOptions {
  /** Default `binaural`. */
  output?: Output;
  /** The Ambisonic order of the reflections and the residual, from 1 to 7. Default 3. */
  order?: number;
  /** Default `balanced`. */
  quality?: Quality;
}

export interface NodeOptions extends OutputOptions, Loading {
  /**
   * `right-handed`, the default, has x right, y up and z backward, as Web Audio and three.js do.
   * `left-handed` has z forward, as Babylon.js does. `ambisonic` has x forward, y left and z up.
   */
  axes?: "right-handed" | "left-handed" | "ambisonic";
  /** Default 1. */
  unitsPerMetre?: number;
  /** Each is an input of the node. Default 64, and at most 2000. */
  maxSources?: number;
  /** Default 16, and at most 1024. */
  maxRooms?: number;
  /** Default 256, and at most 2048. */
  maxDoors?: number;
  /** For all sources together. Beyond it, quiet and far sources get fewer. Default 768. */
  maxReflections?: number;
  /** How far a position trails its updates. Default 0.05. */
  smoothingSeconds?: number;
}

export interface ResponseOptions {
  /** Default `auto`. */
  format?: Format;
  /** Which measurement of a SOFA file, from 0. */
  measurement?: number;
  /** From the microphone to the loudspeaker, in metres. By default it is found in the response. */
  sourceDistance?: number;
  /** Default `refined`. */
  method?: "refined" | "paper";
  /** The most events to find, the direct sound included. */
  maxEvents?: number;
  /** Swaps up and down, for an Ambisonic response whose Z channel is inverted. */
  flipZ?: boolean;
}

/** A wall. A place p is inside while `normal·p + distance >= 0`. */
export interface Plane<V = Vector> {
  normal: V;
  distance: number;
}

/**
 * What the analysis found. Places are in metres from the microphone, with x forward, y left and
 * z up, whatever a node's axes.
 */
export interface ResponseInfo {
  format: Exclude<Format, "auto">;
  formatReason: string;
  sampleRate: number;
  order: number;
  /** Without its noise floor. */
  seconds: number;
  sourceDistance: number;
  distanceBasis: "given" | "stated" | "time-of-flight" | "estimated";
  distanceReason: string;
  /** These three are `null` where the response does not allow the measure. */
  t30Seconds: number | null;
  c50Db: number | null;
  directToReverberantDb: number | null;
  /** The loudspeaker, and then the image sources. */
  events: { position: Point; timeMs: number; levelDb: number }[];
  walls: Plane<Point>[];
  /** What had to be guessed or looks wrong, each with its remedy. Show these to the user. */
  warnings: string[];
}

export interface Pose<V = Vector> {
  position?: V;
  forward?: V;
  /** It need not be square to `forward`. */
  up?: V;
}

/** One wall that differs from the rest of its room. Side 0 runs from the first corner to the next. */
export interface WallMaterial {
  wall: "floor" | "ceiling" | { side: number } | { plane: number };
  /** From 0 to 1. By default it is what the response suggests. */
  absorption?: number;
  /** An open wall bounds the room, but neither reflects sound nor stops it. */
  open?: boolean;
  transmissionDb?: number;
}

/** Where a room stands and what bounds it, all in the world's frame. */
export interface RoomPlacement<V = Vector> {
  /** Places and turns the response. By default it is at the origin. */
  microphone?: Pose<V>;
  /** A simple polygon, which may be concave. Corners are `[x, z]`, or `[x, y]` in Ambisonic axes. */
  plan?: { corners: readonly (readonly [number, number])[]; floor: number; ceiling: number };
  /** They bound the room alone, or cut its plan as a pitched roof does. */
  planes?: readonly Plane<V>[];
  walls?: readonly WallMaterial[];
  /** Whether those walls make the early reflections, in place of the measured ones. Default true. */
  reflects?: boolean;
  /**
   * A `zone` is heard inside its walls. The others are heard wherever no zone is: beyond its walls,
   * `hold` sounds as from the nearest place inside, and `free` leaves its image sources where they
   * are. A room with a plan or planes is a zone by default, and any other holds.
   */
  boundary?: "zone" | "hold" | "free";
  /** How far beyond its walls a zone with no door fades out. Default 1 m. */
  blendDistance?: number;
  gainDb?: number;
  /** What its walls pass. Default -45, once the room has a door. */
  transmissionDb?: number;
}

/** A door joins the zones on its two sides, or a zone and the open air. */
export interface DoorPlacement<V = Vector> extends Pose<V> {
  /** Its centre. */
  position: V;
  /** The way through it, in either sense. */
  forward?: V;
  width: number;
  height: number;
  /** What it passes when it is shut. Default -25. */
  transmissionDb?: number;
}

/** Factors on the three parts of the sound. Each that is left out is 1. */
export interface Levels {
  direct?: number;
  reflections?: number;
  residual?: number;
}

/** A source's controls. Each glides to its value. */
export interface SourceValues {
  /** At first the origin. A leap of over 1.5 m is crossfaded. */
  position?: Vector;
  /** In place of a position: the listener carries it, at this offset in the head's frame. */
  attached?: Vector;
  /** Where it faces, for `directivity` and `cone`. */
  forward?: Vector;
  /** A factor on its input. */
  gain?: number;
  levels?: Levels;
  /** It grows no louder within `near`, and is silent and costs nothing beyond `far`. */
  range?: { near?: number; far?: number };
  /** The game's own curve, in place of 1 / distance. `null` gives that law back. */
  distanceGain?: number | null;
  /** From 0, even, to 1, a cardioid. */
  directivity?: number;
  cone?: { innerDegrees: number; outerDegrees: number; outerGain: number };
  /** Makes it a sphere, which is as wide as it looks. */
  radius?: number;
  /** From 0 to 1, for the direct sound. */
  occlusion?: number;
  /** From 0 to 1, for all of it. */
  wholeOcclusion?: number;
  /** What either occlusion takes at 1, in the bass, the middle and the treble. */
  occlusionLossDb?: readonly [number, number, number] | null;
  /** 0 is none, and 1 is real air. */
  airAbsorption?: number;
  /** On headphones, lets the difference between the ears grow within a metre. */
  nearField?: boolean;
  /** Takes the measuring loudspeaker's colour out of its direct sound. */
  neutral?: boolean;
  /** Under a voice limit, the higher wins. */
  priority?: number;
}

export interface SourceOptions extends SourceValues {
  /** Delays it by its time of flight, so that movement bends its pitch. */
  doppler?: boolean;
}

/** The controls of the whole mix. */
export interface MixValues {
  levels?: Levels;
  /** Brings every room to a standard loudness. It is on at first. */
  normalize?: boolean;
  /** Lets no sample past this threshold in dBFS. `null`, as at first, turns the limiter off. */
  limiterDb?: number | null;
  /** The most sources that are rendered at one time. `null`, as at first, is no limit. */
  voiceLimit?: number | null;
}

export interface Statistics {
  voices: number;
  /** The sources that sound, but are out of range or have lost their voice. */
  virtualVoices: number;
  reflections: number;
  /** The rooms that are not idle. */
  rooms: number;
  /** The greatest magnitude of the output since the last call. */
  peak: number;
  /** From an input sample to its direct sound. */
  latencyFrames: number;
}

/** One way from a source to the listener. */
export interface SoundPath {
  /** A `measured-reflection` starts at its image source. */
  kind: "direct" | "reflection" | "measured-reflection" | "diffraction" | "transmission";
  /** The source, every turn, and the listener. */
  points: Point[];
  length: number;
  /** At 1 kHz, against the direct sound at one metre. */
  gainDb: number;
}

export interface ImpulseResponseOptions extends OutputOptions {
  /** Cuts it off after this long. By default it has all of its tail. */
  seconds?: number;
}

export interface ImpulseResponse {
  sampleRate: number;
  channels: Float32Array<ArrayBuffer>[];
  /** The same as a WAV file of 32-bit floats. */
  wav: Blob;
}

/** A level file's JSON. It always has x forward, y left and z up, in metres. */
export interface LevelDescription {
  roomwalk_level: number;
  rooms: RoomDescription[];
  doors?: DoorDescription[];
  comment?: unknown;
}

export interface RoomDescription {
  response: string | string[];
  name?: string;
  microphone?: { position?: Point; yaw?: number };
  plan?: [number, number][];
  floor?: number;
  ceiling?: number;
  planes?: Plane<Point>[];
  reflects?: boolean;
  walls?: { wall: string; absorption?: number; open?: boolean; transmission_db?: number }[];
  transmission_db?: number;
  gain_db?: number;
  format?: Format;
  measurement?: number;
  source_distance?: number;
  method?: "refined" | "paper";
  events?: number;
  flip_z?: boolean;
  comment?: unknown;
}

export interface DoorDescription {
  position: Point;
  width: number;
  height: number;
  name?: string;
  yaw?: number;
  open?: number | boolean;
  transmission_db?: number;
  comment?: unknown;
}

export interface LevelOptions extends Loading {
  /**
   * Gives a response by its path in the level, or `undefined` if there is none. By default
   * responses are fetched from beside the level's URL, or else from beside the page.
   */
  files?: (path: string) => FileInput | undefined | Promise<FileInput | undefined>;
  /**
   * Lets rooms keep their filters where only their walls have moved, which is quick enough for
   * every frame of a drag in an editor. Set the level again without it when the drag ends.
   */
  draft?: boolean;
}
