/** The one worker that analyses responses and prepares filters, for all nodes. */

import { Channel, type Panic } from "./channel.js";
import { readFile } from "./files.js";
import { compiledModule } from "./module.js";
import type { Bytes } from "./protocol.js";
import { Queue } from "./queue.js";
import type { ResponseInfo, ResponseOptions } from "./types.js";

/** All that it takes to analyse a response, which has to be done again after a panic. */
export interface Recipe {
  id: number;
  names: string[];
  files: Blob[];
  options: ResponseOptions;
}

/** Each is told of the worker's panics. */
export const panicListeners = new Set<(panic: Panic) => void>();

const queue = new Queue();
/** The responses that the worker holds. */
const analysed = new Map<number, ResponseInfo>();
let channel: Channel | undefined;

async function open(): Promise<Channel> {
  if (!channel || channel.isClosed) {
    analysed.clear();
    channel = Channel.toWorker(await compiledModule());
    channel.onPanic = (panic): void => {
      analysed.clear();
      channel?.restart();
      panicListeners.forEach((listener) => listener(panic));
    };
  }
  return channel;
}

async function ensure({ id, names, files, options }: Recipe): Promise<ResponseInfo> {
  const worker = await open();
  let info = analysed.get(id);
  if (!info) {
    const contents = await Promise.all(files.map((file) => readFile(file, names.join(", "))));
    const analyse = { response: id, names, sizes: files.map((file) => file.size), options };
    [info] = await worker.call<ResponseInfo>([{ loader: { analyse } }], contents);
    analysed.set(id, info);
  }
  return info;
}

export function analyse(recipe: Recipe): Promise<ResponseInfo> {
  return queue.run(() => ensure(recipe));
}

export function forget(id: number): void {
  if (analysed.delete(id)) channel?.send([{ loader: { forget: id } }]).catch(() => {});
}

/** Runs one of the loader's commands, with the responses that it names at hand. */
export function runLoader<T>(
  command: unknown,
  needs: Recipe[],
  attached: Bytes[] = [],
): Promise<[T, Bytes]> {
  return queue.run(async () => {
    for (const recipe of needs) await ensure(recipe);
    return (await open()).call<T>([{ loader: command }], attached);
  });
}
