/** Reads the latest stretch of a stereo signal. */
export class Probe {
  readonly input: AudioNode;
  private readonly analysers: AnalyserNode[];
  private readonly samples: Float32Array<ArrayBuffer>;

  constructor(context: BaseAudioContext, frames: number) {
    this.input = new GainNode(context, { channelCount: 2, channelCountMode: "explicit" });
    const splitter = this.input.connect(new ChannelSplitterNode(context, { numberOfOutputs: 2 }));
    this.analysers = [0, 1].map(
      (channel) =>
        splitter.connect(new AnalyserNode(context, { fftSize: frames }), channel) as AnalyserNode,
    );
    this.samples = new Float32Array(frames);
  }

  /** The greatest magnitude of each channel. */
  peaks(): number[] {
    return this.fold((peak, sample) => Math.max(peak, Math.abs(sample)));
  }

  /** Of both channels. */
  energy(): number {
    return this.fold((sum, sample) => sum + sample * sample).reduce((left, right) => left + right);
  }

  private fold(step: (sofar: number, sample: number) => number): number[] {
    return this.analysers.map((analyser) => {
      analyser.getFloatTimeDomainData(this.samples);
      return this.samples.reduce(step, 0);
    });
  }
}
