/** The main thread's end of the line to an instance of the module. */

import { type ErrorKind, RoomwalkError } from "./error.js";
import type { Answer, Bytes, Message, Port } from "./protocol.js";

/** One of the commands of `src/commands.rs`. */
export type Command = { loader: unknown } | { player: unknown } | { scene: unknown };

export interface Replies {
  /** For each command, its value or its error. */
  results: unknown[];
  bytes: Bytes;
}

/** The error of every request that an instance has not answered because it panicked. */
export class Panic extends RoomwalkError {}

type Settle = [(replies: Replies) => void, (error: Error) => void];

const encoder = new TextEncoder();
const decoder = new TextDecoder();

export class Channel {
  /** Called once for each panic. The instance is then of no use until it is restarted. */
  onPanic: (panic: Panic) => void = () => {};
  private readonly waiting = new Map<number, Settle>();
  private lastId = 0;
  private hasPanicked = false;
  /** Why it will never answer again. */
  private end: Error | undefined;

  constructor(private readonly port: (MessagePort | Worker) & Port) {
    port.onmessage = ({ data }: MessageEvent<Answer>): void => this.receive(data);
  }

  static toWorker(module: WebAssembly.Module): Channel {
    const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    const channel = new Channel(worker);
    const message =
      "worker.js could not be started; serve it from the page's own site, beside the package's index.js";
    worker.onerror = (): void => channel.close(new RoomwalkError("io", message));
    worker.postMessage(module);
    return channel;
  }

  get isClosed(): boolean {
    return this.end !== undefined;
  }

  /** Runs some commands in one go. The attached buffers are given away. */
  send(commands: Command[], attached: Bytes[] = []): Promise<Replies> {
    return new Promise((resolve, reject) => {
      if (this.end) throw this.end;
      const json = encoder.encode(JSON.stringify(commands));
      this.waiting.set(++this.lastId, [resolve, reject]);
      this.post({ id: this.lastId, json, attached }, [json, ...attached]);
    });
  }

  /** Runs commands, throws the first error, and gives the last one's value. */
  async call<T>(commands: Command[], attached: Bytes[] = []): Promise<[T, Bytes]> {
    const { results, bytes } = await this.send(commands, attached);
    const error = results.find((result) => result instanceof RoomwalkError);
    if (error) throw error;
    return [results.at(-1) as T, bytes];
  }

  restart(): void {
    this.hasPanicked = false;
    this.post("restart");
  }

  close(cause: Error): void {
    if (this.port instanceof Worker) this.port.terminate();
    else this.post("close");
    this.end ??= cause;
    this.rejectAll(cause);
  }

  private post(message: Message, transferred: Bytes[] = []): void {
    this.port.postMessage(
      message,
      transferred.map((bytes) => bytes.buffer),
    );
  }

  private rejectAll(cause: Error): void {
    for (const [, reject] of this.waiting.values()) reject(cause);
    this.waiting.clear();
  }

  private receive(answer: Answer): void {
    const settle = this.waiting.get(answer.id);
    if (this.end || (!settle && answer.id !== 0)) return;
    if ("trap" in answer) {
      const cause = decoder.decode(answer.message).replace("\n", " ") || answer.trap;
      const panic = new Panic(
        "internal",
        `Roomwalk failed, and starts again (${cause}); if a file was being read it is damaged, so export it again, and otherwise please report this`,
      );
      const isNew = !this.hasPanicked;
      this.hasPanicked = true;
      this.rejectAll(panic);
      if (isNew) this.onPanic(panic);
      return;
    }
    this.waiting.delete(answer.id);
    if ("isOutOfMemory" in answer) {
      const message = "there is not enough memory, so nothing was changed; load a smaller file";
      settle?.[1](new RoomwalkError("out-of-memory", message));
    } else {
      const replies = JSON.parse(decoder.decode(answer.json)) as Reply[];
      settle?.[0]({ results: replies.map(result), bytes: answer.bytes });
    }
  }
}

type Reply = [unknown] | { kind: ErrorKind; message: string };

function result(reply: Reply): unknown {
  return Array.isArray(reply) ? reply[0] : new RoomwalkError(reply.kind, reply.message);
}
