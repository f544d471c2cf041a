//! Refusing a sound to play, such as speech, song or a loop, that was given in place of a response.
//!
//! One or two channels hold no field to test. But a room answers a single impulse: at once, only
//! once, with all frequencies, and ever more faintly. A sound that does all of that too, such as one
//! stroke of a snare drum, cannot be told from a response.

use std::f32::consts::PI;
use std::ops::Range;

use realfft::RealFftPlanner;

use super::band_decay::{BLOCK_SECONDS, block_energies};
use crate::acoustics::{decibels, energy, frames_in, loudness_band};
use crate::io::{Format, bad_content};
use crate::{Result, memory};

/// The envelope is summed over this many blocks, within which the ear joins reflections into one.
const ENVELOPE_BLOCKS: usize = 5;

/// Looks at the file as it is. Cutting the noise would cut a second note or word too.
pub fn check_impulse(channels: &[Vec<f32>], sample_rate: u32, format: Format) -> Result<()> {
    let levels_db = envelope_db(channels, sample_rate);
    if starts_again(&levels_db) {
        return refuse(format, "does not die away, but starts again and again");
    }
    if stays_level(&levels_db) {
        return refuse(format, "does not die away");
    }
    if swells(&levels_db) {
        return refuse(format, "swells slowly");
    }
    if is_pitched(channels, sample_rate)? {
        return refuse(format, "holds pitched notes or a voice");
    }
    Ok(())
}

/// Looks at what is left once the noise is cut. The first sound is at the frame `first`.
pub fn check_decay(channels: &[Vec<f32>], first: usize, format: Format) -> Result<()> {
    const BLOCKS: usize = 32;
    /// A response that decays by only 20 dB in all has less than this in its second half.
    const MOST_LATE_SHARE: f64 = 0.1;
    /// Once it has fallen that far, an echo may bring back this much.
    const FALLEN_SHARE: f64 = 0.01;
    const MOST_ECHO_SHARE: f64 = 0.25;
    let within = |frames: Range<usize>| -> f64 {
        channels.iter().map(|channel| energy(&channel[frames.clone()])).sum()
    };
    let length = channels[0].len();
    let whole = within(first..length);
    let mut starts = (first..length).step_by((length - first).div_ceil(BLOCKS));
    let end = starts.find(|&frame| within(frame..length) < 1e-4 * whole).unwrap_or(length);
    // A lone click ends within the first block.
    if end - first <= length / 16 {
        return Ok(());
    }
    let start = |block: usize| first + (end - first) * block / BLOCKS;
    let block = |index: usize| within(start(index)..start(index + 1));
    let first_block = block(0);
    let has_fallen = (1..BLOCKS * 3 / 4).any(|index| block(index) < FALLEN_SHARE * first_block);
    let most = if has_fallen { MOST_ECHO_SHARE } else { MOST_LATE_SHARE };
    if within(start(BLOCKS / 2)..length) > most * whole {
        return refuse(format, "does not die away");
    }
    Ok(())
}

fn refuse(format: Format, cause: &str) -> Result<()> {
    Err(bad_content(format!(
        "this {} file {cause}, so it looks like a sound to play and not like a room response: \
         give the response to a single impulse, or if it is one set the format to {}",
        format.label(),
        format.name()
    )))
}

/// The level of all channels block by block, against the loudest.
fn envelope_db(channels: &[Vec<f32>], sample_rate: u32) -> Vec<f64> {
    let block = frames_in(BLOCK_SECONDS, sample_rate);
    let mut sums = Vec::new();
    for channel in channels {
        let energies = block_energies(&loudness_band(channel, sample_rate), block);
        sums.resize(energies.len() + ENVELOPE_BLOCKS, 0.0);
        for (at, energy) in energies.into_iter().enumerate() {
            sums[at..][..ENVELOPE_BLOCKS].iter_mut().for_each(|sum| *sum += energy);
        }
    }
    let loudest = sums.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    sums.into_iter().map(|sum| decibels(sum / loudest)).collect()
}

/// Whether the sound falls away and then comes back to nearly its full level, more than once.
fn starts_again(levels_db: &[f64]) -> bool {
    const LOUD_DB: f64 = -10.0;
    const RISE_DB: f64 = 10.0;
    /// The direct sound, and one strong echo, as from a cliff.
    const MOST_ONSETS: usize = 2;
    let (mut onsets, mut trough, mut crest) = (0, Some(f64::NEG_INFINITY), 0.0);
    for &db in levels_db {
        match trough {
            Some(lowest) if db > LOUD_DB.max(lowest + RISE_DB) => {
                (onsets, trough, crest) = (onsets + 1, None, db);
            }
            Some(lowest) => trough = Some(lowest.min(db)),
            None if db < crest - RISE_DB => trough = Some(db),
            None => crest = crest.max(db),
        }
    }
    onsets > MOST_ONSETS
}

/// Whether the sound is nearly as loud throughout, as wind or rain is. It would all be cut as noise.
fn stays_level(levels_db: &[f64]) -> bool {
    const LOUD_DB: f64 = -10.0;
    const SILENT_DB: f64 = -60.0;
    /// A response that decays by only 20 dB in all is loud for half of its length.
    const MOST_LOUD_SHARE: f64 = 0.75;
    /// The envelope of anything shorter is mostly its own smoothing.
    const FEWEST_BLOCKS: usize = 4 * ENVELOPE_BLOCKS;
    let [loud, sounding] =
        [LOUD_DB, SILENT_DB].map(|least| levels_db.iter().filter(|&&db| db > least).count());
    loud > FEWEST_BLOCKS && loud as f64 > MOST_LOUD_SHARE * sounding as f64
}

/// Whether the sound takes longer to build up than the reverberation of the largest hall does.
fn swells(levels_db: &[f64]) -> bool {
    const FROM_TO_DB: [f64; 2] = [-15.0, -6.0];
    const LONGEST_SECONDS: f64 = 0.5;
    let [from, to] = FROM_TO_DB.map(|least| levels_db.iter().take_while(|&&db| db < least).count());
    (to - from) as f64 * BLOCK_SECONDS > LONGEST_SECONDS
}

/// Whether much of the energy lies in narrow lines of the spectrum.
///
/// Above the bass a room's modes overlap, so its spectrum is that of noise, in which one bin in a
/// million has twenty times the median's power.
fn is_pitched(channels: &[Vec<f32>], sample_rate: u32) -> Result<bool> {
    const WINDOW_SECONDS: f64 = 0.17;
    const LOWEST_HZ: f64 = 200.0;
    /// Each bin is held against the median of a band this wide, of which there are this many.
    const WIDTH_HZ: f64 = 300.0;
    const BANDS: usize = 12;
    const LINE_RATIO: f64 = 20.0;
    /// Ringing pipes and flutter echoes stay below this.
    const MOST_LINE_SHARE: f64 = 0.25;
    let size = frames_in(WINDOW_SECONDS, sample_rate).next_power_of_two();
    // The plan, the window, a frame, its spectrum, the scratch space and the powers.
    memory::ensure(10 * size * size_of::<f32>())?;
    let [first, width] =
        [LOWEST_HZ, WIDTH_HZ].map(|hz| (hz * size as f64 / f64::from(sample_rate)) as usize);
    let transform = RealFftPlanner::<f32>::new().plan_fft_forward(size);
    let window: Vec<f32> =
        (0..size).map(|at| (PI * at as f32 / size as f32).sin().powi(2)).collect();
    let (mut frame, mut spectrum) = (transform.make_input_vec(), transform.make_output_vec());
    let (mut lines, mut whole) = (0.0, 0.0);
    for centre in (0..channels[0].len() + size / 2).step_by(size / 2) {
        let mut powers = vec![0.0; BANDS * width];
        for channel in channels {
            let sample = |at: usize| channel.get((centre + at).checked_sub(size / 2)?);
            for (at, (to, weight)) in frame.iter_mut().zip(&window).enumerate() {
                *to = weight * sample(at).unwrap_or(&0.0);
            }
            transform.process(&mut frame, &mut spectrum).expect("the sizes are the plan's");
            for (power, bin) in powers.iter_mut().zip(&spectrum[first..]) {
                *power += f64::from(bin.re).powi(2) + f64::from(bin.im).powi(2);
            }
        }
        for band in powers.chunks_mut(width) {
            band.sort_by(f64::total_cmp);
            let least = LINE_RATIO * band[width / 2];
            lines += band.iter().filter(|&&power| power > least).sum::<f64>();
            whole += band.iter().sum::<f64>();
        }
    }
    Ok(lines > MOST_LINE_SHARE * whole)
}
