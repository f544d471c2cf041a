/** The broad cause of an error. `internal` is a fault in Roomwalk, such as a panic. */
export type ErrorKind =
  | "invalid-argument"
  | "io"
  | "bad-file"
  | "bad-content"
  | "limit"
  | "not-found"
  | "out-of-memory"
  | "unsupported"
  | "internal";

/** What went wrong, in words that name the cause and the remedy. */
export class RoomwalkError extends Error {
  override readonly name = "RoomwalkError";

  constructor(
    readonly kind: ErrorKind,
    message: string,
  ) {
    super(message);
  }
}

/** The same error, said of a file or a room. */
export function blamed(name: string, error: unknown): unknown {
  const isNamed = !(error instanceof RoomwalkError) || error.message.startsWith(`${name}: `);
  return isNamed ? error : new RoomwalkError(error.kind, `${name}: ${error.message}`);
}
