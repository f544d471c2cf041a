import { RoomwalkError } from "./error.js";
import { newId } from "./layout.js";
import { plain } from "./plain.js";
import type { Scene } from "./scene.js";
import type {
  ImpulseResponse,
  ImpulseResponseOptions,
  SoundPath,
  SourceOptions,
  SourceValues,
  Vector,
} from "./types.js";

/** A place from which sound is heard. */
export interface Source {
  /** Connect any `AudioNode` to this. Its channels are mixed down to one. */
  readonly input: AudioNode;
  /** Changes the values that are given. It may be called in every frame. */
  set(values: SourceValues): void;
  /** Crossfades to a place, instead of gliding there. */
  teleport(position: Vector): void;
  /** What it has played rings out. Its other calls then do nothing, or reject. */
  remove(): void;
  /** Its ways to the listener as the scene now stands, the strongest first. */
  paths(): Promise<SoundPath[]>;
  /** Renders what the listener would hear of an impulse from it, by default for the node's output. */
  impulseResponse(options?: ImpulseResponseOptions): Promise<ImpulseResponse>;
}

/** `freeInputs` holds the node's inputs that no source has. */
export function addSource(
  node: AudioNode,
  scene: Scene,
  freeInputs: number[],
  options: SourceOptions,
): Source {
  scene.checkOpen();
  const { doppler = false, ...values } = plain(options, "options");
  const index = freeInputs.shift();
  if (index === undefined) {
    const message = `the node has all the ${node.numberOfInputs} sources that it was made for; remove one, or create it with a higher maxSources`;
    throw new RoomwalkError("limit", message);
  }
  const [id, input] = [newId(), new GainNode(node.context)];
  let isRemoved = false;
  const set = (given: object): void => {
    if (isRemoved) return;
    for (const [name, value] of Object.entries(given) as [string, unknown][]) {
      scene.controls.set({
        owner: id,
        name: `.${name}`,
        scene: { source: [id, { [name]: value }] },
      });
    }
  };
  input.connect(node, 0, index);
  scene.controls.set({
    owner: id,
    name: "add",
    scene: { addSource: { id, input: index, doppler } },
  });
  set(values);
  return {
    input,
    set: (changes) => set(plain(changes, "values")),
    teleport: (position) => set({ teleport: plain(position, "position") }),
    remove(): void {
      if (isRemoved) return;
      isRemoved = true;
      input.disconnect();
      scene.controls.set({ owner: id, name: "remove", scene: { removeSource: id } });
      freeInputs.push(index);
    },
    paths: () => scene.paths(id),
    impulseResponse: async (output = {}) => scene.impulseResponse(id, plain(output, "options")),
  };
}
