//! What the host gives a source: cleaned, and watched for the start of a new sound.

use crate::dsp::kernels::Kernels;
use crate::dsp::row::Row;
use crate::prepare::RenderFormat;

/// Louder input is clipped, so that no sum can overflow. It is 100 dB above full scale.
const MAX_SAMPLE: f32 = 1e5;
/// Quieter input counts as silence.
pub const SILENCE: f32 = 1e-12;
/// A pause of this length is enough for the direct sound before it to have left.
pub const PAUSE_SECONDS: f64 = 0.004;
/// A span is a new sound if its peak is this many times that of the pause before it: 30 dB.
const ONSET_RATIO: f32 = 32.0;
/// The time in which the loudness that the budget goes by falls to a third.
pub const LOUDNESS_RELEASE_SECONDS: f32 = 0.4;

/// A source's input for the coming span.
pub struct Input {
    pub signal: [Row; 1],
    /// The span's peak. Zero while nothing has been fed.
    peak: f32,
    /// The peak of the last moments before the span.
    recent_peak: f32,
    loudness: f32,
    pause_frames: usize,
    release_per_frame: f32,
}

impl Input {
    pub fn new(format: &RenderFormat) -> Self {
        Self {
            signal: Default::default(),
            peak: 0.0,
            recent_peak: 0.0,
            loudness: 0.0,
            pause_frames: format.frames(PAUSE_SECONDS),
            release_per_frame: 1.0 / (LOUDNESS_RELEASE_SECONDS * format.sample_rate as f32),
        }
    }

    /// Adds to the coming span. What is not finite counts as silence.
    pub fn feed(&mut self, kernels: Kernels, samples: &[f32]) {
        let mut peak = kernels.peak(samples);
        if peak < SILENCE {
            return;
        }
        let row = &mut self.signal[0];
        if self.peak == 0.0 {
            row.clear(samples.len());
        }
        if peak <= MAX_SAMPLE {
            kernels.add_scaled(samples, 1.0, &mut row[..]);
        } else {
            for (sum, sample) in row.iter_mut().zip(samples).filter(|(_, x)| x.is_finite()) {
                *sum += sample.clamp(-MAX_SAMPLE, MAX_SAMPLE);
            }
            peak = kernels.peak(&row[..samples.len()]);
        }
        self.peak = self.peak.max(peak);
        self.loudness = self.loudness.max(peak);
    }

    /// Drops what it was fed for the coming span.
    pub fn discard(&mut self) {
        self.peak = 0.0;
    }

    pub fn is_fed(&self) -> bool {
        self.peak > 0.0
    }

    /// Whether a new sound starts in the coming span.
    pub fn has_onset(&self) -> bool {
        self.peak > ONSET_RATIO * self.recent_peak
    }

    /// Whether the last sound has ended, and no new one starts in the coming span.
    pub fn is_pausing(&self) -> bool {
        !self.is_fed() && self.recent_peak * ONSET_RATIO.powi(2) <= self.loudness
    }

    pub fn loudness(&self) -> f32 {
        self.loudness
    }

    /// Completes the span, after which `signal` holds it.
    pub fn finish(&mut self, kernels: Kernels, frames: usize) {
        let mut latest = 0.0;
        if std::mem::take(&mut self.peak) == 0.0 {
            self.signal[0].clear(frames);
        } else {
            latest =
                kernels.peak(&self.signal[0][frames.saturating_sub(self.pause_frames)..frames]);
        }
        // Spans that are shorter than a pause forget what came before by 60 dB over one.
        let kept = match frames >= self.pause_frames {
            true => 0.0,
            false => (-10.0 * frames as f32 / self.pause_frames as f32).exp2(),
        };
        self.recent_peak = latest.max(self.recent_peak * kept);
        self.loudness *= 1.0 - self.release_per_frame * frames as f32;
    }

    pub fn clear(&mut self) {
        (self.peak, self.recent_peak, self.loudness) = (0.0, 0.0, 0.0);
    }
}
