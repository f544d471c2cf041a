//! A limiter that looks ahead, with one gain for all channels.

use crate::dsp::fir::History;
use crate::dsp::row::Row;
use crate::dsp::smoothing::Fade;
use crate::prepare::RenderFormat;
use crate::propagation::CROSSFADE_SECONDS;

/// The gain falls over this time, by which the sound is delayed.
const LOOK_AHEAD_SECONDS: f64 = 0.002;
/// It stays down for once to twice this time, which spans the gap between two peaks of a 40 Hz tone.
const HOLD_SECONDS: f64 = 0.0125;
/// It then comes back by two thirds in this time.
const RELEASE_SECONDS: f64 = 0.08;
/// It aims this much below the threshold, for rounding.
const MARGIN: f32 = 1.0 - 1e-6;

/// The gain that keeps a signal under a threshold once it is delayed by the look-ahead.
struct Envelope {
    /// The least gain that was asked for in this stretch of the hold, and in the one before.
    least: f32,
    least_before: f32,
    held_frames: usize,
    hold_frames: usize,
    released: f64,
    release_share: f64,
    /// The latest gains that were asked for and that were released, as a ring, and the latter's sum.
    recent: Vec<(f32, f64)>,
    position: usize,
    sum: f64,
}

impl Envelope {
    fn clear(&mut self) {
        (self.least, self.least_before) = (1.0, 1.0);
        (self.released, self.sum) = (1.0, self.recent.len() as f64);
        self.recent.fill((1.0, 1.0));
    }

    /// Takes the gain that the newest frame needs, and gives that for the oldest.
    fn step(&mut self, needed: f32) -> f32 {
        self.held_frames += 1;
        if self.held_frames == self.hold_frames {
            (self.least, self.least_before, self.held_frames) = (1.0, self.least, 0);
        }
        self.least = self.least.min(needed);
        let rising = self.released + self.release_share * (1.0 - self.released);
        self.released = rising.min(self.least.min(self.least_before).into());
        let (_, oldest) =
            std::mem::replace(&mut self.recent[self.position], (needed, self.released));
        self.sum += self.released - oldest;
        self.position = if self.position + 1 == self.recent.len() { 0 } else { self.position + 1 };
        // The mean is low enough but for rounding.
        ((self.sum / self.recent.len() as f64) as f32).min(self.recent[self.position].0)
    }
}

/// While it is off it changes nothing, and costs nothing.
pub struct Limiter {
    envelope: Envelope,
    /// One for each row, of which the first `rows` are in use.
    lines: Vec<History>,
    rows: usize,
    /// From the sound as it comes to the sound that is delayed.
    crossfade: Fade,
    crossfade_step: f32,
}

impl Limiter {
    pub fn new(format: &RenderFormat, rows: usize) -> Self {
        let (latency, rate) = (Self::latency_frames(format), f64::from(format.sample_rate));
        Self {
            envelope: Envelope {
                least: 1.0,
                least_before: 1.0,
                held_frames: 0,
                hold_frames: format.frames(HOLD_SECONDS),
                released: 1.0,
                release_share: 1.0 / (RELEASE_SECONDS * rate),
                recent: vec![(1.0, 1.0); latency + 1],
                position: 0,
                sum: (latency + 1) as f64,
            },
            lines: vec![History::new(latency); rows],
            rows: 0,
            crossfade: Fade::OUT,
            crossfade_step: 1.0 / (CROSSFADE_SECONDS * rate as f32),
        }
    }

    pub fn latency_frames(format: &RenderFormat) -> usize {
        format.frames(LOOK_AHEAD_SECONDS)
    }

    /// Says whether it is wanted in the coming span, and returns whether it has to be applied.
    /// With `snap` nothing has been sounding, so that it needs no crossfade.
    pub fn switch(&mut self, is_on: bool, snap: bool) -> bool {
        if snap {
            self.crossfade = if is_on { Fade::IN } else { Fade::OUT };
        }
        let is_applied = is_on || self.crossfade.level() > 0.0;
        if !is_applied {
            self.clear();
        }
        is_applied
    }

    /// Forgets the signal.
    pub fn clear(&mut self) {
        self.rows = 0;
    }

    /// Limits a span in place. `peaks` has the greatest magnitude of each frame.
    pub fn apply(&mut self, rows: &mut [Row], peaks: &[f32], threshold: Option<f32>) {
        if self.rows == 0 {
            self.envelope.clear();
        }
        self.lines[self.rows.min(rows.len())..rows.len()].iter_mut().for_each(History::clear);
        self.rows = rows.len();
        let (mut early, mut late) = (Row::default(), Row::default());
        let step = if threshold.is_some() { self.crossfade_step } else { -self.crossfade_step };
        for (frame, &peak) in peaks.iter().enumerate() {
            let needed =
                threshold.filter(|&most| peak > most).map_or(1.0, |most| MARGIN * most / peak);
            self.crossfade.advance(step);
            let (delayed, gain) = (self.crossfade.level(), self.envelope.step(needed));
            // While it is being switched on, some of the sound is not yet delayed.
            let gain = if delayed < 1.0 { MARGIN * gain.min(needed) } else { gain };
            (early[frame], late[frame]) = (gain * (1.0 - delayed), gain * delayed);
        }
        let (frames, latency) = (peaks.len(), self.envelope.recent.len() - 1);
        for (row, line) in rows.iter_mut().zip(&mut self.lines) {
            line.push(&row[..frames]);
            let gains = early.iter().zip(late.iter());
            for ((sample, delayed), (early, late)) in
                row[..frames].iter_mut().zip(line.since(latency)).zip(gains)
            {
                *sample = early * *sample + late * delayed;
            }
        }
    }
}
