/** One instance of the module, which answers requests. `src/exports.rs` is the other side. */

import type { Answer, Bytes, Message, Port, Request } from "./protocol.js";

interface Exports {
  memory: WebAssembly.Memory;
  roomwalk_web_init(): void;
  roomwalk_web_panic(): number;
  roomwalk_web_request(bytes: number): number;
  roomwalk_web_run(jsonBytes: number): void;
  roomwalk_web_reply(part: number): number;
  roomwalk_web_samples(): number;
  roomwalk_web_render(): void;
}

export class Instance {
  /** A block for each input, then the interleaved output. Empty while there is no engine. */
  samples = new Float32Array(0);
  isClosed = false;
  private exports: Exports | undefined;
  private fault = { trap: "", message: new Uint8Array(0) };

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly port: Port,
  ) {
    this.receive("restart");
  }

  receive(message: Message): void {
    if (message === "restart") {
      this.exports = new WebAssembly.Instance(this.module).exports as unknown as Exports;
      this.exports.roomwalk_web_init();
      this.samples = new Float32Array(0);
    } else if (message === "close") {
      [this.isClosed, this.exports, this.samples] = [true, undefined, new Float32Array(0)];
    } else if (this.exports) {
      try {
        this.run(this.exports, message);
      } catch (trap) {
        this.fail(message.id, trap);
      }
    } else {
      this.answer({ id: message.id, ...this.fault });
    }
  }

  /** Gives whether there is a block in `samples`. It does not allocate, unless it panics. */
  render(): boolean {
    try {
      this.exports?.roomwalk_web_render();
    } catch (trap) {
      this.fail(0, trap);
    }
    return this.samples.length > 0;
  }

  private run(exports: Exports, { id, json, attached }: Request): void {
    const spent = [json, ...attached];
    const size = spent.reduce((sum, part) => sum + part.length, 0);
    let address = size < 2 ** 31 ? exports.roomwalk_web_request(size) >>> 0 : 0;
    if (address === 0) {
      this.answer({ id, isOutOfMemory: true });
    } else {
      for (const part of spent) {
        new Uint8Array(exports.memory.buffer).set(part, address);
        address += part.length;
      }
      exports.roomwalk_web_run(json.length);
      const replies = copy(exports, exports.roomwalk_web_reply(0));
      const bytes = copy(exports, exports.roomwalk_web_reply(1));
      this.answer({ id, json: replies, bytes, spent }, [replies, bytes, ...spent]);
    }
    // Memory that has grown leaves every view of it empty.
    if (this.samples.length === 0) {
      const samples = span(exports, exports.roomwalk_web_samples());
      this.samples = new Float32Array(exports.memory.buffer, ...samples);
    }
  }

  private fail(id: number, trap: unknown): void {
    this.fault = { trap: String(trap), message: new Uint8Array(0) };
    try {
      if (this.exports) this.fault.message = copy(this.exports, this.exports.roomwalk_web_panic());
    } catch {
      // Its memory is past reading, so the trap's own words have to do.
    }
    [this.exports, this.samples] = [undefined, new Float32Array(0)];
    this.answer({ id, ...this.fault });
  }

  private answer(answer: Answer, transferred: Bytes[] = []): void {
    this.port.postMessage(
      answer,
      transferred.map((bytes) => bytes.buffer),
    );
  }
}

function span(exports: Exports, address: number): [number, number] {
  const [start = 0, length = 0] = new Uint32Array(exports.memory.buffer, address >>> 0, 2);
  return [start, length];
}

function copy(exports: Exports, address: number): Bytes {
  return new Uint8Array(exports.memory.buffer, ...span(exports, address)).slice();
}
