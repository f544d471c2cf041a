//! Giving a diffuse field the level and the decay time that its file has in each octave.
//!
//! In the bass a room's modes are narrower than the field's bands, and die away in about the time
//! over which those bands' envelopes are averaged. So the field spreads their energy over the edges
//! of an octave, and over time. Both are measured on the finished field, and taken out.

use super::filter_bank::FilterBank;
use crate::acoustics::{decibels, energy, octave_band, octave_centres_hz, t30_seconds};
use crate::dsp::biquad::OCTAVE_CENTRES_HZ;

/// An octave that is further off than this holds only what leaks in from its neighbours.
const MOST_CORRECTION_DB: f64 = 3.0;
/// The octaves up to 250 Hz. Higher ones have bands enough.
const BASS_OCTAVES: usize = 3;
/// A decay time that is nearer than this share is left alone. Nobody hears less than 5%.
const NEAR_ENOUGH: f64 = 0.02;
const DECAY_ROUNDS: usize = 4;
/// A decay is tilted by at most this much, and no further after the time in which it falls by 45 dB.
const MOST_TILT_DB: f64 = 12.0;
const TILTED_SHARE: f64 = 0.75;

/// The measures of the mean power of some channels.
pub struct Octaves {
    levels_db: Vec<f64>,
    bass_seconds: [Option<f64>; BASS_OCTAVES],
}

impl Octaves {
    pub fn new(channels: &[Vec<f32>], sample_rate: u32) -> Self {
        Self::lowest(usize::MAX, channels, sample_rate)
    }

    fn lowest(count: usize, channels: &[Vec<f32>], sample_rate: u32) -> Self {
        let mut octaves = Self { levels_db: Vec::new(), bass_seconds: [None; BASS_OCTAVES] };
        for (index, centre_hz) in octave_centres_hz(sample_rate).take(count).enumerate() {
            let mut mean = vec![0.0; channels[0].len()];
            for channel in channels {
                let band = octave_band(channel, centre_hz, sample_rate);
                mean.iter_mut().zip(band).for_each(|(sum, sample)| *sum += sample * sample);
            }
            mean.iter_mut().for_each(|sum| *sum = (*sum / channels.len() as f32).sqrt());
            octaves.levels_db.push(decibels(energy(&mean)));
            if let Some(seconds) = octaves.bass_seconds.get_mut(index) {
                *seconds = t30_seconds(&mean, sample_rate);
            }
        }
        octaves
    }

    /// Gives W these measures, and then a gain. The other channels are changed alike.
    pub fn impose(&self, field: &mut [Vec<f32>], gain: f32, bank: &mut FilterBank, rate: u32) {
        let tilts_db = self.tilts_db(&field[0], bank, rate);
        if tilts_db != [0.0; BASS_OCTAVES] {
            field.iter_mut().for_each(|channel| *channel = self.tilted(channel, tilts_db, bank));
        }
        let errors = self.levels_db.iter().zip(Self::new(&field[..1], rate).levels_db);
        let errors_db: Vec<f64> = errors
            .map(|(wanted, held)| (wanted - held).clamp(-MOST_CORRECTION_DB, MOST_CORRECTION_DB))
            .collect();
        let gain_at = |hz: f64| {
            let last = errors_db.len() - 1;
            let octave = octave_of(hz).min(last as f64);
            let [below, above] = [0, 1].map(|up| errors_db[last.min(octave as usize + up)]);
            gain * 10f32.powf((below + (above - below) * octave.fract()) as f32 / 20.0)
        };
        field.iter_mut().for_each(|channel| *channel = bank.equalized(channel, gain_at));
    }

    /// How much each bass octave has to rise, against its start, to decay as it should.
    fn tilts_db(&self, omni: &[f32], bank: &mut FilterBank, rate: u32) -> [f64; BASS_OCTAVES] {
        let mut tilts_db = [0.0; BASS_OCTAVES];
        let mut best = (f64::INFINITY, tilts_db);
        for round in 0..=DECAY_ROUNDS {
            let tried = if round == 0 { omni.to_vec() } else { self.tilted(omni, tilts_db, bank) };
            let held = Self::lowest(BASS_OCTAVES, &[tried], rate).bass_seconds;
            // As a share of the wanted rate of decay.
            let excesses: [f64; BASS_OCTAVES] = std::array::from_fn(|index| {
                self.bass_seconds[index].zip(held[index]).map_or(0.0, |(to, from)| to / from - 1.0)
            });
            let worst = excesses.iter().fold(0f64, |worst, excess| worst.max(excess.abs()));
            if worst < best.0 {
                best = (worst, tilts_db);
            }
            if worst < NEAR_ENOUGH {
                break;
            }
            for (tilt_db, excess) in tilts_db.iter_mut().zip(excesses) {
                *tilt_db += 60.0 * TILTED_SHARE * excess;
                *tilt_db = tilt_db.clamp(-MOST_TILT_DB, MOST_TILT_DB);
            }
        }
        best.1
    }

    fn tilted(
        &self,
        channel: &[f32],
        tilts_db: [f64; BASS_OCTAVES],
        bank: &mut FilterBank,
    ) -> Vec<f32> {
        let (spectrum, mut sum) = (bank.spectrum(channel), bank.silence());
        for band in bank.bands() {
            let octave = octave_of(band.centre_hz).round() as usize;
            let Some(decay_seconds) = self.bass_seconds.get(octave) else { break };
            let span = TILTED_SHARE * decay_seconds.unwrap_or(f64::INFINITY);
            // Only the change goes through the bank, so the bands above need no work.
            let mut change = bank.split(&spectrum, &band);
            for (index, sample) in change.iter_mut().enumerate() {
                let db = tilts_db[octave] * (bank.seconds(&band, index) / span).clamp(0.0, 1.0);
                *sample *= 10f32.powf(db as f32 / 20.0) - 1.0;
            }
            bank.join(&mut sum, &band, change);
        }
        drop(spectrum);
        let mut tilted = bank.signal(sum);
        tilted.iter_mut().zip(channel).for_each(|(change, sample)| *change += sample);
        tilted
    }
}

/// How many octaves a frequency lies above the lowest centre. Zero below that.
fn octave_of(hz: f64) -> f64 {
    (hz / OCTAVE_CENTRES_HZ[0]).log2().max(0.0)
}
