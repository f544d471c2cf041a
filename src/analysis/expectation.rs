//! The source's distance as the reverberation suggests it.

use crate::acoustics::{decibels, energy, frames_in};
use crate::dsp::biquad::{Biquad, filtered};
use crate::response::Arir;

/// This many times the farthest likely distance is two standard deviations beyond it.
const IMPOSSIBLE_EXCESS: f32 = 1.5;

/// What can be said of the distance without looking at single reflections.
#[derive(Clone, Copy, Debug)]
pub struct Expectation {
    likeliest: f32,
    /// What the direct-to-reverberant ratio alone gives, however unusual that is.
    by_ratio: Option<f32>,
    /// The standard deviation of the distance's logarithm.
    spread: f32,
    /// No room that dies away as fast as this one is longer.
    longest: f32,
    /// Farther away, even a directional source in an absorbent room has less direct sound.
    farthest: f32,
}

impl Expectation {
    const USUAL_METRES: f32 = 4.5;

    /// From the direct-to-reverberant ratio and Sabine's formula, if there is a reverberation.
    pub fn new(response: &Arir, reverberation_seconds: Option<f32>) -> Self {
        const BAND_HZ: (f64, f64) = (300.0, 3_000.0);
        /// The critical distance in a room of ordinary absorption, and the length of a very dead
        /// room, for each second of reverberation.
        const METRES_PER_SECOND: (f32, f32) = (2.0, 35.0);
        /// The greatest critical distance, and what each second of reverberation adds. It is
        /// √(QA/16π), for a loudspeaker with a Q of 4: in a studio that absorbs nearly everything
        /// A is 150 m², and in a full hall of two seconds 1,100 m².
        const GREATEST_CRITICAL: (f32, f32) = (3.0, 3.2);
        /// Keeps an open field or a blocked direct sound from deciding alone.
        const LIMITS: (f32, f32) = (1.5, 20.0);

        let rate = response.sample_rate;
        let band = [Biquad::high_pass(BAND_HZ.0, rate), Biquad::low_pass(BAND_HZ.1, rate)];
        let ratio_db = ratio_above_noise_db(response, &band);
        let (Some(seconds), Some(ratio_db)) = (reverberation_seconds, ratio_db) else {
            return Self {
                likeliest: Self::USUAL_METRES,
                by_ratio: None,
                spread: 1.5,
                longest: f32::INFINITY,
                farthest: f32::INFINITY,
            };
        };
        let metres = METRES_PER_SECOND.0 * seconds * 10f32.powf(-ratio_db as f32 / 20.0);
        // That is off by a factor of two or three, and so is only half believed.
        let likeliest = (metres.clamp(LIMITS.0, LIMITS.1) * Self::USUAL_METRES).sqrt();
        let critical = GREATEST_CRITICAL.0 + GREATEST_CRITICAL.1 * seconds;
        let farthest = if is_enclosed(response, &band) {
            critical * 10f32.powf(-ratio_db as f32 / 20.0)
        } else {
            f32::INFINITY
        };
        let longest = METRES_PER_SECOND.1 * seconds;
        Self { likeliest, by_ratio: Some(metres), spread: 0.55, longest, farthest }
    }

    /// The best guess, in metres.
    pub fn likeliest(&self) -> f32 {
        self.likeliest.min(self.farthest)
    }

    /// False where no enclosed room leaves so strong a direct sound at that distance.
    pub fn allows(&self, metres: f32) -> bool {
        metres < IMPOSSIBLE_EXCESS * self.farthest
    }

    /// Whether the direct sound is as weak against the reverberation as that distance would make it.
    pub fn confirms(&self, metres: f32) -> bool {
        const MOST_FACTOR: f32 = 2.0;
        self.by_ratio.is_some_and(|own| (own / metres).max(metres / own) < MOST_FACTOR)
    }

    /// The logarithm of how likely a distance is, against the likeliest.
    pub fn evidence(&self, metres: f32) -> f32 {
        let deviation = (metres / self.likeliest).ln() / self.spread;
        let excess = ((metres / self.longest).ln() / self.spread).max(0.0);
        let beyond = ((metres / self.farthest).ln() / IMPOSSIBLE_EXCESS.ln() * 2.0).max(0.0);
        -0.5 * (deviation * deviation + excess * excess + beyond * beyond)
    }
}

/// The direct-to-reverberant ratio in a band, without the noise that the lead-in shows.
///
/// In a dead room that noise can outweigh the reverberation, and would put the source far away.
/// The noise of coarse quantisation changes its colour with the signal but keeps its power, so
/// what stands above it is judged in all of the treble.
fn ratio_above_noise_db(response: &Arir, band: &[Biquad; 2]) -> Option<f64> {
    const DIRECT_SECONDS: f64 = 2.5e-3;
    const BLOCK_SECONDS: f64 = 5e-3;
    let [reach, block] =
        [DIRECT_SECONDS, BLOCK_SECONDS].map(|s| frames_in(s, response.sample_rate));
    let (start, end) = (response.direct_frame.saturating_sub(reach), response.direct_frame + reach);
    let wide = filtered(&response.channels[0], &band[..1]);
    let pressure = filtered(&wide, &band[1..]);
    let mut lead_in: Vec<f64> = wide[..start].rchunks_exact(block).map(energy).collect();
    lead_in.sort_by(f64::total_cmp);
    // A single block may be the direct sound's own pre-ringing.
    let noise = if lead_in.len() < 2 { 0.0 } else { lead_in[(lead_in.len() - 1) / 2] };
    let direct = energy(pressure.get(start..end)?);
    let above_noise = |(part, wide): (&[f32], &[f32])| {
        energy(part) * (1.0 - noise / energy(wide).max(f64::MIN_POSITIVE)).max(0.0)
    };
    let blocks = pressure[end..].chunks(block).zip(wide[end..].chunks(block));
    let late: f64 = blocks.map(above_noise).sum();
    (direct > 0.0 && late > 0.0).then(|| decibels(direct / late))
}

/// Whether the reverberation comes from above and below too. In the open it hugs the horizon, and
/// Sabine's formula does not hold.
fn is_enclosed(response: &Arir, band: &[Biquad]) -> bool {
    /// A third in a diffuse field, and about half of that between a carpet and an acoustic ceiling.
    const LEAST_VERTICAL_SHARE: f64 = 0.08;
    /// The floor's own reflection has passed by then.
    const START_SECONDS: f64 = 0.015;
    let start = response.direct_frame + frames_in(START_SECONDS, response.sample_rate);
    let late = |channel: usize| {
        energy(&filtered(response.channels[channel].get(start..).unwrap_or_default(), band))
    };
    let [y, z, x] = [1, 2, 3].map(late);
    z > LEAST_VERTICAL_SHARE * (x + y + z)
}
