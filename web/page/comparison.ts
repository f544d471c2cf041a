/**
 * Switches between four renderings of the same sounds, and keeps the others as loud as Roomwalk's.
 * All play at once while they are compared, so that a switch finds each with its tail.
 */

import { Probe } from "./probe.js";

export const MODES = ["dry", "static", "paper", "roomwalk"] as const;
export type Mode = (typeof MODES)[number];

const POLL_MS = 100;
/** Loudness looks back about this far, as the short-term loudness of EBU R 128 does. */
const MEMORY_MS = 3000;
/** Renderings that have just been started are measured for this many polls before they are heard. */
const FIRST_POLLS = 3;
/** After a change, the probes still hold the sound from before it for this many polls. */
const STALE_POLLS = 5;
/** The others stop this long after the last of them was heard. */
const LINGER_MS = 60_000;
const SILENCE = 1e-9;
const MOST_GAIN = 100;

interface Lane {
  input: GainNode;
  match: GainNode;
  fader: GainNode;
  probe: Probe;
  energy: number;
}

export class Comparison {
  mode: Mode = "roomwalk";
  /** Called with whether the other renderings have to be given the sounds. */
  onRunning: (isRunning: boolean) => void = () => {};
  private readonly lanes: Record<Mode, Lane>;
  private timer: number | undefined;
  private polls = 0;
  private stalePolls = 0;
  private idleMs = 0;

  constructor(private readonly output: AudioNode) {
    this.lanes = Object.fromEntries(MODES.map((mode) => [mode, this.lane(mode)])) as Record<
      Mode,
      Lane
    >;
  }

  input(mode: Mode): AudioNode {
    return this.lanes[mode].input;
  }

  choose(mode: Mode): void {
    this.mode = mode;
    if (mode !== "roomwalk" && this.timer === undefined) {
      this.timer = setInterval(() => this.poll(), POLL_MS);
      this.forget();
      [this.polls, this.stalePolls] = [0, 0];
      this.onRunning(true);
    }
    this.fade();
  }

  /** Starts measuring afresh, after a change that makes the past misleading. */
  forget(): void {
    for (const lane of Object.values(this.lanes)) lane.energy = 0;
    this.stalePolls = STALE_POLLS;
  }

  private lane(mode: Mode): Lane {
    const { context } = this.output;
    const [input, match] = [new GainNode(context), new GainNode(context)];
    const fader = new GainNode(context, { gain: mode === "roomwalk" ? 1 : 0 });
    const probe = new Probe(context, 8192);
    input.connect(match).connect(fader).connect(this.output);
    // The K weighting of ITU-R BS.1770. A high-pass takes its Q in decibels.
    input
      .connect(new BiquadFilterNode(context, { type: "highshelf", frequency: 1500, gain: 4 }))
      .connect(new BiquadFilterNode(context, { type: "highpass", frequency: 38, Q: -6 }))
      .connect(probe.input);
    return { input, match, fader, probe, energy: 0 };
  }

  private fade(): void {
    const heard = this.polls >= FIRST_POLLS ? this.mode : "roomwalk";
    for (const mode of MODES) {
      this.lanes[mode].fader.gain.setTargetAtTime(
        mode === heard ? 1 : 0,
        this.output.context.currentTime,
        0.01,
      );
    }
  }

  private poll(): void {
    const lanes = Object.values(this.lanes);
    const energies = lanes.map((lane) => lane.probe.energy());
    // While the sounds are stopped, the gains stay as they are.
    if (this.stalePolls > 0) this.stalePolls--;
    else if (
      energies.some((energy) => energy > SILENCE) &&
      (energies[0] ?? 0) + this.lanes.dry.energy > SILENCE
    ) {
      lanes.forEach(
        (lane, index) =>
          (lane.energy = lane.energy * (1 - POLL_MS / MEMORY_MS) + (energies[index] ?? 0)),
      );
      const wanted = this.lanes.roomwalk.energy;
      for (const { energy, match } of lanes.filter((lane) => lane.energy > SILENCE)) {
        const seconds = this.polls < FIRST_POLLS ? 0.01 : 0.15;
        match.gain.setTargetAtTime(
          Math.min(MOST_GAIN, Math.sqrt(wanted / energy)),
          this.output.context.currentTime,
          seconds,
        );
      }
      if (++this.polls === FIRST_POLLS) this.fade();
    }
    this.idleMs = this.mode === "roomwalk" ? this.idleMs + POLL_MS : 0;
    if (this.idleMs >= LINGER_MS) {
      clearInterval(this.timer);
      [this.timer, this.idleMs] = [undefined, 0];
      this.onRunning(false);
    }
  }
}
