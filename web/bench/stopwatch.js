// Runs on the audio thread: times each command of the module, to the millisecond that there is.

/* global AudioWorkletProcessor, registerProcessor */
const { Instance } = WebAssembly;
const steps = [];

WebAssembly.Instance = function (module) {
  const { exports } = new Instance(module);
  const roomwalk_web_run = (bytes) => {
    const started = Date.now();
    exports.roomwalk_web_run(bytes);
    steps.push(Date.now() - started);
  };
  return { exports: { ...exports, roomwalk_web_run } };
};

registerProcessor(
  "stopwatch",
  class extends AudioWorkletProcessor {
    constructor() {
      super();
      this.port.onmessage = () => this.port.postMessage(steps.splice(0));
    }

    process() {
      return false;
    }
  },
);
