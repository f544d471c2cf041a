/** The messages between the main thread and an instance of the module, wherever that runs. */

export type Bytes = Uint8Array<ArrayBuffer>;

/** A JSON list of the commands of `src/commands.rs`, and the bytes that go with them. */
export interface Request {
  id: number;
  json: Bytes;
  attached: Bytes[];
}

/** `restart` replaces an instance that has panicked. Until then it refuses every request. */
export type Message = Request | "restart" | "close";

export type Answer =
  /** `spent` is the request's own memory, sent back so that the audio thread need not free it. */
  | { id: number; json: Bytes; bytes: Bytes; spent: Bytes[] }
  /** The id is 0 for a panic while rendering. The message is empty for a trap that is no panic. */
  | { id: number; trap: string; message: Bytes }
  | { id: number; isOutOfMemory: true };

export interface Port {
  postMessage(message: unknown, transfer: Transferable[]): void;
}

export const PROCESSOR = "roomwalk";
