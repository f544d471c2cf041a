//! What can be measured of a sound field before its convention is known.

use std::ops::Range;

use glam::Vec3;

use super::layout::xyz;
use crate::acoustics::{decibels, energy, frames_in};
use crate::ambisonics::channel_count;
use crate::dsp::biquad::{Biquad, zero_phase};
use crate::io::{Format, Recording};

/// Where real microphones' patterns are true.
const BAND_HZ: (f64, f64) = (200.0, 3_000.0);
/// Below this, microphones up to 30 cm apart hear nearly the same.
const BASS_HZ: f64 = 300.0;
const LEAD_SECONDS: f64 = 30e-3;
/// Times from the direct sound, in seconds.
pub const BEFORE: Range<f64> = -LEAD_SECONDS..-ARRIVAL_SECONDS;
pub const EARLY: Range<f64> = 1e-3..30e-3;
pub const LATE: Range<f64> = 30e-3..0.3;
/// An arrival is measured over this long to each side.
pub const ARRIVAL_SECONDS: f64 = 0.4e-3;
/// A stretch with less than this share of the field's energy is too faint to measure.
const FAINT_SHARE: f64 = 1e-4;

/// The start of a response, band-limited, up to second order, with its channels as stored.
pub struct Field {
    channels: Vec<Vec<f32>>,
    direct_frame: usize,
    sample_rate: u32,
    /// The number of channels in the whole response.
    pub stored_channels: usize,
    /// Where the file says that the source stood.
    pub stated_source: Option<Vec3>,
}

/// A short stretch, taken as a plane wave.
pub struct Arrival {
    /// Each channel's share of W, which for a plane wave is that channel's harmonic.
    pub gains: Vec<f32>,
    /// One for a single plane wave, and near zero for a diffuse field.
    pub coherence: f32,
    /// In W.
    pub energy: f64,
}

impl Arrival {
    /// The gains of the second to fourth channel.
    pub fn dipoles(&self) -> Vec3 {
        Vec3::from_slice(&self.gains[1..])
    }

    /// Where it comes from if the channels are in this format. None if it is too diffuse to say.
    pub fn direction(&self, format: Format) -> Option<Vec3> {
        const LEAST_COHERENCE: f32 = 0.5;
        let dipoles = Vec3::from(xyz(self.dipoles().to_array(), format));
        dipoles.try_normalize().filter(|_| self.coherence > LEAST_COHERENCE)
    }
}

impl Field {
    pub fn new(recording: &Recording, direct_frame: usize) -> Self {
        let Recording { ref channels, sample_rate, stated_source, .. } = *recording;
        let start = direct_frame.saturating_sub(frames_in(LEAD_SECONDS, sample_rate));
        let end = channels[0].len().min(direct_frame + frames_in(LATE.end, sample_rate));
        let band =
            [Biquad::high_pass(BAND_HZ.0, sample_rate), Biquad::low_pass(BAND_HZ.1, sample_rate)];
        let kept = channels.iter().take(channel_count(2));
        Self {
            channels: kept.map(|channel| zero_phase(&channel[start..end], &band)).collect(),
            direct_frame: direct_frame - start,
            sample_rate,
            stored_channels: channels.len(),
            stated_source,
        }
    }

    /// The most samples that the field of a recording holds.
    pub fn most_samples(recording: &Recording) -> usize {
        let frames = frames_in(LEAD_SECONDS + LATE.end, recording.sample_rate) + 1;
        // Four more for the bass.
        (recording.channels.len().min(channel_count(2)) + 4) * frames.min(recording.frames())
    }

    /// The lowest part of the first four channels.
    pub fn bass(&self) -> Self {
        let low_pass = [Biquad::low_pass(BASS_HZ, self.sample_rate); 2];
        let channels = self.channels[..4].iter().map(|channel| zero_phase(channel, &low_pass));
        Self { channels: channels.collect(), ..*self }
    }

    /// Whether the late sound is reverberation. Noise is as strong before the direct sound as after
    /// it, and where the file has no lead-in it shows by staying level.
    pub fn is_decaying(&self) -> bool {
        let power =
            |span: Range<f64>| self.product(0, 0, &span) / self.frames(&span).len().max(1) as f64;
        let before = BEFORE.start..-3e-3;
        if self.frames(&before).is_empty() {
            let middle = (LATE.start + LATE.end) / 2.0;
            return power(LATE.start..middle) > 1.2 * power(middle..LATE.end);
        }
        power(LATE.start..2.0 * LATE.start) > 4.0 * power(before)
    }

    /// What arrives this long after the direct sound.
    pub fn arrival(&self, seconds: f64) -> Arrival {
        let span = seconds - ARRIVAL_SECONDS..seconds + ARRIVAL_SECONDS;
        let omni = self.product(0, 0, &span).max(f64::MIN_POSITIVE);
        let gain = |channel| (self.product(0, channel, &span) / omni) as f32;
        let gains: Vec<f32> = (0..self.channels.len()).map(gain).collect();
        let dipoles: f64 = (1..4).map(|channel| self.product(channel, channel, &span)).sum();
        let coherence = energy(&gains[1..4]) * omni / dipoles.max(f64::MIN_POSITIVE);
        Arrival { gains, coherence: coherence as f32, energy: omni }
    }

    /// The level of the second to fourth channel against W, unless the stretch is faint.
    pub fn levels_db(&self, span: &Range<f64>) -> Option<[f64; 3]> {
        let omni = self.product(0, 0, span);
        (omni > FAINT_SHARE * energy(&self.channels[0]))
            .then(|| [1, 2, 3].map(|channel| decibels(self.product(channel, channel, span) / omni)))
    }

    /// The level of those three together against W. With SN3D gains it is 0 dB in any field.
    pub fn dipole_gain_db(&self, span: &Range<f64>) -> Option<f64> {
        let levels = self.levels_db(span)?;
        Some(decibels(levels.iter().map(|db| 10f64.powf(db / 10.0)).sum()))
    }

    /// Whether the first four channels hear the same reverberation, as capsules close together do.
    ///
    /// In a diffuse field, the cardioids of a tetrahedron correlate by 2/3 and Ambisonic channels
    /// not at all.
    pub fn looks_like_capsules(&self) -> bool {
        const LEAST_CORRELATION: f64 = 0.4;
        const MOST_SPREAD_DB: f64 = 4.0;
        let levels = self.levels_db(&LATE);
        levels.is_some_and(|levels| levels.iter().all(|db| db.abs() < MOST_SPREAD_DB))
            && self.late_correlations().all(|correlation| correlation > LEAST_CORRELATION)
    }

    /// The correlation in the reverberation of each pair of the first four channels.
    pub fn late_correlations(&self) -> impl Iterator<Item = f64> {
        let pairs = (1..4).flat_map(|a| (0..a).map(move |b| (a, b)));
        pairs.map(|(a, b)| self.correlation(a, b, &LATE))
    }

    pub fn correlation(&self, a: usize, b: usize, span: &Range<f64>) -> f64 {
        let scale = (self.product(a, a, span) * self.product(b, b, span)).sqrt();
        self.product(a, b, span) / scale.max(f64::MIN_POSITIVE)
    }

    /// The sum of the products of two channels' samples.
    pub fn product(&self, a: usize, b: usize, span: &Range<f64>) -> f64 {
        let frames = self.frames(span);
        let pairs = self.channels[a][frames.clone()].iter().zip(&self.channels[b][frames]);
        pairs.map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
    }

    fn frames(&self, span: &Range<f64>) -> Range<usize> {
        let [from, to] = [span.start, span.end].map(|seconds| {
            let frame = self.direct_frame as f64 + seconds * f64::from(self.sample_rate);
            (frame.round() as usize).min(self.channels[0].len())
        });
        from..to
    }
}
