/** The script of a worker. Its first message is the compiled module. */

import { Instance } from "./instance.js";
import type { Message, Port } from "./protocol.js";

self.onmessage = ({ data: module }: MessageEvent<WebAssembly.Module>): void => {
  const instance = new Instance(module, self as Port);
  self.onmessage = ({ data }: MessageEvent<Message>): void => instance.receive(data);
};
