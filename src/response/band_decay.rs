//! Where the decay of one octave band ends, and in how much noise.

use crate::acoustics::{decibels, energy, octave_band};

pub const BLOCK_SECONDS: f64 = 0.01;
/// Levels are averaged over this many periods of a band's centre, and at least `LEAST_BLOCKS`.
const SMOOTHING_PERIODS: f64 = 12.0;
const LEAST_BLOCKS: usize = 3;
/// A floor lasts at least this long, and its second half is at most `MOST_FALL_DB` below its first.
const SHORTEST_FLOOR_BLOCKS: usize = 8;
const MOST_FALL_DB: f64 = 1.5;
/// Decay and noise are equally strong where their sum is this far above the floor.
const CROSSING_DB: f64 = 3.0;
/// What stands this far above the floor is sound. It is an echo if it follows within
/// `ECHO_BLOCKS`, and otherwise a disturbance.
const CLEAR_DB: f64 = 12.0;
const ECHO_BLOCKS: usize = 200;
/// A band without a floor of its own may be cut under the others' noise once only this share of
/// its energy is to come, which changes T30 by less than a percent.
const SPENT_SHARE: f64 = 1e-5;
/// Below this, noise is often too unsteady to show as a floor.
const RUMBLE_HZ: f64 = 100.0;

/// One octave band's energy in blocks, from the direct sound on.
pub struct Band {
    pub centre_hz: f64,
    pub energies: Vec<f64>,
    smoothed: Vec<f64>,
    pub floor: Option<Floor>,
}

#[derive(Clone, Copy)]
pub struct Floor {
    /// In one block.
    pub energy: f64,
    first_block: usize,
}

impl Band {
    pub fn new(omni: &[f32], centre_hz: f64, block: usize, sample_rate: u32) -> Self {
        let energies = block_energies(&octave_band(omni, centre_hz, sample_rate), block);
        let reach =
            ((SMOOTHING_PERIODS / centre_hz / BLOCK_SECONDS) as usize).max(LEAST_BLOCKS) / 2;
        let smoothed: Vec<f64> = (0..energies.len())
            .map(|at| &energies[at.saturating_sub(reach)..energies.len().min(at + reach + 1)])
            .map(|around| around.iter().sum::<f64>() / around.len() as f64)
            .collect();
        // Many files are faded out after their noise, so the floor may stop short of the end.
        // There it has to be long, or any pause in a decay would pass for one.
        let floor = (5..=10).rev().find_map(|tenths| {
            let length = smoothed.len() * tenths / 10;
            let is_long = |floor: &Floor| length >= floor.first_block * 3 / 2 + 4 * reach;
            floor(&smoothed[..length]).filter(|floor| tenths == 10 || is_long(floor))
        });
        Self { centre_hz, energies, smoothed, floor }
    }

    /// The block from which this band holds nothing worth keeping, given all bands' noise.
    pub fn end(&self, noise: f64) -> usize {
        let Some(Floor { energy, first_block }) = self.floor else { return self.masked_end(noise) };
        let mut end = first_block;
        for (at, &level) in self.smoothed.iter().enumerate().skip(first_block) {
            if decibels(level / energy) > CLEAR_DB && at < end + ECHO_BLOCKS {
                end = at + 1;
            }
        }
        end
    }

    /// The end of a band without a floor, which is still decaying or holds rumble.
    fn masked_end(&self, noise: f64) -> usize {
        let masked = self.smoothed.iter().rposition(|&level| level > noise).map_or(0, |at| at + 1);
        let last_quarter = &self.smoothed[self.smoothed.len() * 3 / 4..];
        let rumble = median(last_quarter).filter(|_| self.centre_hz < RUMBLE_HZ).unwrap_or(0.0);
        let decay: Vec<f64> =
            self.smoothed.iter().map(|level| (level - 2.0 * rumble).max(0.0)).collect();
        masked.max(spent_at(&decay, SPENT_SHARE * self.energies.iter().sum::<f64>()))
    }
}

/// The level stretch that a decay ends in, if it does.
fn floor(levels: &[f64]) -> Option<Floor> {
    let energy = median(&levels[levels.len() * 3 / 4..])?.max(f64::MIN_POSITIVE);
    let above = |level: f64| decibels(level / energy);
    let first_below = |from: usize, db| (from..levels.len()).find(|&at| above(levels[at]) < db);
    // A band that never rises clear of its noise is noise from its start.
    let loud = levels.iter().position(|&level| above(level) > CLEAR_DB).unwrap_or(0);
    let approach = first_below(loud, CLEAR_DB)?;
    let first_block = first_below(approach, CROSSING_DB)?;
    let stretch = &levels[first_block..];
    let (first, second) = stretch.split_at(stretch.len() / 2);
    let is_level = above(median(first)?) - above(median(second)?) < MOST_FALL_DB;
    // A slow decay looks level too, but not for longer than it took to get there.
    let is_long = stretch.len() >= SHORTEST_FLOOR_BLOCKS.max(first_block - approach);
    // The whole stretch measures the floor better than its end, which may be faded.
    let whole_db = above(median(stretch)?).max(0.0);
    let first_block = first_below(approach, whole_db + CROSSING_DB)?;
    (is_level && is_long).then_some(Floor { energy: median(stretch)?.max(energy), first_block })
}

pub fn block_energies(signal: &[f32], block: usize) -> Vec<f64> {
    signal.chunks(block).map(energy).collect()
}

/// The first block from which no more than `rest` is still to come.
pub fn spent_at(energies: &[f64], rest: f64) -> usize {
    let mut to_come = 0.0;
    let last = energies.iter().rposition(|energy| {
        to_come += energy;
        to_come > rest
    });
    last.map_or(0, |at| at + 1)
}

fn median(values: &[f64]) -> Option<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.get(sorted.len() / 2).copied()
}
