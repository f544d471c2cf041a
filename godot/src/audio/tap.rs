//! Takes a voice's samples off its bus.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};

use try_lock::TryLock;

use super::buffers::{CENTRE_AND_LFE, Frame, STEP_FRAMES};
use super::downmix::Downmix;

/// The sources that can sound at once.
pub const MAX_VOICES: usize = 256;

pub static TAPS: [Tap; MAX_VOICES] = [const { Tap::new() }; _];

/// Only the audio thread comes here, so it is always free. The flag proves that to the compiler.
pub static BLOCKS: TryLock<[Block; MAX_VOICES]> = TryLock::new([const { Block::NEW }; _]);

/// What the main thread tells one voice's tap. Gains are held as their bits.
pub struct Tap {
    is_new: AtomicBool,
    fades_in: AtomicBool,
    fallback: [AtomicU32; 2],
    attenuation: AtomicU32,
    steps: AtomicU64,
}

/// What one voice played in this mix step.
pub struct Block {
    pub samples: [f32; STEP_FRAMES],
    /// Zero once it has been rendered.
    pub frames: usize,
    fades_in: bool,
    fallback: Option<Frame>,
    attenuation: f32,
    channel_energy: f32,
    downmix: Downmix,
}

impl Tap {
    const fn new() -> Self {
        Self {
            is_new: AtomicBool::new(false),
            fades_in: AtomicBool::new(false),
            fallback: [const { AtomicU32::new(0) }; 2],
            attenuation: AtomicU32::new(0),
            steps: AtomicU64::new(0),
        }
    }

    /// Readies it for another source. One that is in the middle of a sound `fades_in`, since Godot
    /// starts it on the voice's bus at its full level.
    pub fn restart(&self, fades_in: bool) {
        self.set_fallback([0.0; 2]);
        self.set_attenuation(0.0);
        self.fades_in.store(fades_in, Relaxed);
        self.is_new.store(true, Release);
    }

    /// The gains with which the sound goes on to the left and the right of the bus's send.
    pub fn set_fallback(&self, gains: Frame) {
        self.fallback
            .iter()
            .zip(gains)
            .for_each(|(held, gain)| held.store(gain.to_bits(), Relaxed));
    }

    /// Marks the sound as an `AudioStreamPlayer3D`'s, with a gain of which this much is to be undone.
    pub fn set_attenuation(&self, gain: f32) {
        self.attenuation.store(gain.to_bits(), Relaxed);
    }

    /// How many mix steps its bus has been through.
    pub fn steps(&self) -> u64 {
        self.steps.load(Relaxed)
    }
}

/// Runs the tap of a voice on one of its bus's pairs of channels. They come in rising order.
pub fn process(voice: usize, pair: usize, pairs: usize, input: &[Frame], output: &mut [Frame]) {
    output.fill([0.0; 2]);
    let (Some(tap), Some(mut blocks)) = (TAPS.get(voice), BLOCKS.try_lock()) else { return };
    let block = &mut blocks[voice];
    if pair == 0 {
        tap.steps.fetch_add(1, Relaxed);
        block.start_step(tap);
    }
    if block.attenuation > 0.0 {
        block.add_panned(pair, input);
        if pair + 1 == pairs {
            let Block { samples, channel_energy, attenuation, downmix, .. } = block;
            downmix.apply(&mut samples[..input.len()], *channel_energy, *attenuation);
            block.finish(input.len());
        }
    } else if pair == 0 {
        for (sample, [left, right]) in block.samples.iter_mut().zip(input) {
            *sample = 0.5 * (left + right);
        }
        block.finish(input.len());
        block.pan(tap.fallback.each_ref().map(|gain| f32::from_bits(gain.load(Relaxed))), output);
    }
}

impl Block {
    const NEW: Self = Self {
        samples: [0.0; _],
        frames: 0,
        fades_in: false,
        fallback: None,
        attenuation: 0.0,
        channel_energy: 0.0,
        downmix: Downmix::NEW,
    };

    fn start_step(&mut self, tap: &Tap) {
        if tap.is_new.swap(false, Acquire) {
            *self = Self { fades_in: tap.fades_in.load(Relaxed), ..Self::NEW };
        }
        self.samples.fill(0.0);
        (self.frames, self.channel_energy) = (0, 0.0);
        self.attenuation = f32::from_bits(tap.attenuation.load(Relaxed));
    }

    fn add_panned(&mut self, pair: usize, input: &[Frame]) {
        for (sum, &[left, right]) in self.samples.iter_mut().zip(input) {
            let right = if pair == CENTRE_AND_LFE { 0.0 } else { right };
            *sum += left + right;
            self.channel_energy += left * left + right * right;
        }
    }

    fn finish(&mut self, frames: usize) {
        self.frames = frames;
        if self.fades_in && self.is_sounding() {
            self.fades_in = false;
            for (frame, sample) in self.samples[..frames].iter_mut().enumerate() {
                *sample *= frame as f32 / frames as f32;
            }
        }
    }

    fn is_sounding(&self) -> bool {
        self.samples.iter().any(|&sample| sample != 0.0)
    }

    /// A sound that follows silence has its gains from its first sample.
    fn pan(&mut self, gains: Frame, output: &mut [Frame]) {
        let former = self.fallback.unwrap_or(gains);
        self.fallback = self.is_sounding().then_some(gains);
        if former == [0.0; 2] && gains == [0.0; 2] {
            return;
        }
        let step = 1.0 / output.len() as f32;
        for (frame, (to, sample)) in output.iter_mut().zip(&self.samples).enumerate() {
            let gain =
                |side: usize| former[side] + frame as f32 * step * (gains[side] - former[side]);
            *to = [0, 1].map(|side| gain(side) * sample);
        }
    }
}
