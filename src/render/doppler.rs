//! Delays a source by its time of flight, which bends its pitch as it changes.

use std::ops::Range;

use crate::dsp::farrow::{MIN_DELAY, SINC_FRAMES};
use crate::dsp::kernels::Kernels;
use crate::dsp::long_delay::{LongDelay, SLOPES, TapScratch};
use crate::dsp::row::{Row, Span};
use crate::dsp::smoothing::{Fade, Ramp, Transition};
use crate::prepare::RenderFormat;
use crate::propagation::{DirectPath, MAX_FLIGHT_METRES};

/// One reading of the line.
#[derive(Clone, Copy, Default)]
struct Tap {
    delay: Ramp,
    gain: Ramp,
}

/// The sound that is on its way from a source to the listener.
pub struct Doppler {
    line: LongDelay,
    /// The current tap, and the one from before a teleport.
    taps: [Tap; 2],
    crossfade: Fade,
    /// A teleport that waits for the crossfade of the one before.
    must_jump: bool,
    /// The frames of the line from the start of the current sound to the last that was not silent.
    sound: Range<i64>,
    /// The sound from before the source was used again elsewhere, and its delay.
    earlier: (Range<i64>, f32),
    frames_per_metre: f32,
    tick_frames: f32,
}

impl Doppler {
    pub fn new(format: &RenderFormat) -> Self {
        Self {
            line: LongDelay::new(Self::tail_frames(format)),
            taps: Default::default(),
            crossfade: Fade::IN,
            must_jump: false,
            sound: 0..0,
            earlier: (0..0, 0.0),
            frames_per_metre: format.frames_per_metre(),
            tick_frames: format.tick_frames() as f32,
        }
    }

    /// The longest delay.
    pub fn tail_frames(format: &RenderFormat) -> usize {
        (MAX_FLIGHT_METRES * format.frames_per_metre()) as usize + SINC_FRAMES
    }

    /// Whether some of a sound has yet to arrive, or has arrived within the last `frames`.
    fn carries(&self, sound: &Range<i64>, delay: f32, frames: usize) -> bool {
        !sound.is_empty()
            && self.line.end() < sound.end + delay as i64 + (SINC_FRAMES + frames) as i64
    }

    /// Whether the current sound is still on its way.
    pub fn is_in_flight(&self) -> bool {
        self.taps
            .iter()
            .any(|tap| !tap.gain.is_zero() && self.carries(&self.sound, tap.delay.to, 0))
    }

    /// Whether the earlier sound is on its way, or has arrived within the last `frames`.
    pub fn has_earlier(&self, frames: usize) -> bool {
        self.carries(&self.earlier.0, self.earlier.1, frames)
    }

    /// Starts a new sound. Returns whether the one before is in flight, and so goes on as the earlier.
    pub fn restart(&mut self) -> bool {
        let (is_in_flight, end) = (self.is_in_flight(), self.line.end());
        let sound = std::mem::replace(&mut self.sound, end..end);
        if is_in_flight {
            let [current, former] = self.taps;
            let tap = if current.gain.to >= former.gain.to { current } else { former };
            self.earlier = (sound, tap.delay.to);
        }
        is_in_flight
    }

    /// Starts the next tick.
    pub fn aim(&mut self, path: &DirectPath, crossfade_step: f32) {
        let snap = path.transition == Transition::Snap;
        let delay = MIN_DELAY as f32 + path.flight_metres * self.frames_per_metre;
        let [current, former] = &mut self.taps;
        self.must_jump |= path.has_jumped;
        if snap {
            (self.crossfade, self.must_jump) = (Fade::IN, false);
            current.delay.to = delay;
        } else if self.must_jump && self.crossfade.level() == 1.0 {
            (self.crossfade, self.must_jump) = (Fade::OUT, false);
            *former = std::mem::take(current);
            current.delay.to = delay;
        }
        self.crossfade.advance(crossfade_step);
        let step = if self.must_jump { 0.0 } else { delay - current.delay.to };
        let step = step.clamp(SLOPES.start() * self.tick_frames, SLOPES.end() * self.tick_frames);
        let transition = Transition::snap_if(snap);
        current.delay.advance(current.delay.to + step, transition);
        current.gain.advance(self.crossfade.level(), transition);
        former.delay.from = former.delay.to;
        former.gain.advance(1.0 - self.crossfade.level(), transition);
    }

    /// Delays a span in place. `work` is a row of scratch.
    pub fn render(
        &mut self,
        kernels: Kernels,
        (signal, is_sounding): (&mut [Row; 1], bool),
        scratch: &mut TapScratch,
        work: &mut [Row],
        span: Span,
    ) {
        self.line.push(&signal[0][..span.frames]);
        if is_sounding {
            self.sound.end = self.line.end();
        }
        signal[0].clear(span.frames);
        for Tap { delay, gain } in self.taps.iter().filter(|tap| !tap.gain.is_zero()) {
            self.line.read(
                kernels,
                delay.over(span),
                &self.sound,
                scratch,
                &mut work[0][..span.frames],
            );
            kernels.mix(&work[..1], &[gain.from], &[gain.to], signal, span);
        }
    }

    /// Writes what arrives of the earlier sound in the span that was rendered last.
    pub fn read_earlier(&self, kernels: Kernels, scratch: &mut TapScratch, output: &mut [f32]) {
        self.line.read(kernels, (self.earlier.1, 0.0), &self.earlier.0, scratch, output);
    }

    /// Forgets all sound.
    pub fn clear(&mut self) {
        self.sound.end = self.sound.start;
        self.earlier.0 = 0..0;
    }
}
