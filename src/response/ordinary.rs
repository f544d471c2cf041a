//! An ordinary response becomes a clean direct sound and a diffuse field.
//!
//! Its channels say how the room's sound decays in each band, but not where it comes from. They are
//! averaged by power, so that none cancels another.

use super::arir::Arir;
use super::filter_bank::FilterBank;
use super::octaves::Octaves;
use super::{diffuse, direct_sound, dry_sound, noise_floor};
use crate::acoustics::{energy, frames_in, loudness};
use crate::io::{Format, Recording, bad_content};
use crate::{Result, memory};

/// A channel with less than this share of the strongest one's loudness is an LFE channel, or unused.
const UNUSED_SHARE: f32 = 0.1;
/// The direct sound starts this long before its peak, and lasts this long after it. The longer time
/// is a hand clap's or a balloon's.
const LEAD_SECONDS: f64 = 1e-3;
const DIRECT_MS: (usize, usize) = (2, 8);
/// A direct sound's loudest millisecond has this many times the power of the reverberation after it,
const PROMINENCE: f64 = 4.0;
/// and it has at least this share of the reverberation's energy, as at the back of a large church.
const FAINTEST_DIRECT: f64 = 0.005;
/// Less reverberation than this share of the direct sound is only rounding.
const NO_REVERBERATION: f64 = 1e-7;
/// The direct sound reaches all microphones of an array within this long.
const ARRAY_SECONDS: f64 = 0.01;
/// A response without a direct sound gets one with this share of its energy, as it has at twice the
/// critical distance. A lead-in within these limits is its pre-delay, and a longer one is latency.
const ADDED_DIRECT: f64 = 0.25;
const PRE_DELAY_SECONDS: (f64, f64) = (2e-3, 40e-3);
/// For this long W is noise too. The file's own reflections would have no direction, and would
/// double those of the walls.
const EARLY_SECONDS: f64 = 0.05;

/// `asked` is the caller's choice, which may be [`Format::Auto`].
pub fn interpret(
    recording: Recording,
    format: Format,
    format_reason: String,
    asked: Format,
) -> Result<Arir> {
    let Recording { sample_rate, mut channels, mut warnings, stated_source, .. } = recording;
    let frames = |seconds| frames_in(seconds, sample_rate);
    keep_used_channels(&mut channels, format, sample_rate)?;
    if asked == Format::Auto {
        dry_sound::check_impulse(&channels, sample_rate, format)?;
    }
    let (first, direct_frames) = align(&mut channels, sample_rate);
    warnings.extend(noise_floor::cut(&mut channels, first, sample_rate));
    if asked == Format::Auto {
        dry_sound::check_decay(&channels, first, format)?;
    }

    let level = |channels: &[Vec<f32>], span: std::ops::Range<usize>| {
        let part = |channel: &Vec<f32>| {
            let end = span.end.min(channel.len());
            f64::from(loudness(&channel[span.start.min(end)..end], sample_rate)).powi(2)
        };
        channels.iter().map(part).sum::<f64>() / channels.len() as f64
    };
    let onset = first.saturating_sub(frames(LEAD_SECONDS));
    let direct_end = first + direct_frames.unwrap_or(0);
    let (direct, rest) =
        (level(&channels, onset..direct_end), level(&channels, direct_end..usize::MAX));
    if asked == Format::Auto && rest < NO_REVERBERATION * direct {
        return Err(bad_content(format!(
            "this {} file is a click with no reverberation: export the reverb's wet signal",
            format.label()
        )));
    }
    let has_direct = direct_frames.is_some() && direct > FAINTEST_DIRECT * rest;
    let (start, direct_frame, lead_frames, direct) = if has_direct {
        (direct_end, first, direct_end, direct)
    } else {
        warnings.push(
            "The response has no clear direct sound, so one was added 6 dB below the \
             reverberation. To change that balance, set the source distance."
                .into(),
        );
        let (least, most) = (frames(PRE_DELAY_SECONDS.0), frames(PRE_DELAY_SECONDS.1));
        let pre_delay = if (least..=most).contains(&onset) { onset } else { least };
        (onset, 0, pre_delay, ADDED_DIRECT * level(&channels, onset..usize::MAX))
    };

    for channel in &mut channels {
        channel.drain(..start.min(channel.len()));
    }
    let length = channels[0].len().max(1);
    memory::ensure(
        diffuse::working_bytes(length, sample_rate) + 2 * lead_frames * size_of::<[f32; 4]>(),
    )?;
    let mut channels = diffuse_field(channels, length, sample_rate);
    diffuse::add_direct_sound(&mut channels, lead_frames, direct_frame, direct.sqrt() as f32);
    Ok(Arir { sample_rate, channels, direct_frame, stated_source, format, format_reason, warnings })
}

fn keep_used_channels(channels: &mut Vec<Vec<f32>>, format: Format, rate: u32) -> Result<()> {
    let count = channels.len();
    match (format, count) {
        (Format::Mono, _) => channels.truncate(1),
        (Format::Stereo, 2) | (Format::TrueStereo, 4) | (Format::Speakers, _) => {}
        _ => {
            return Err(bad_content(format!(
                "{} has {} channels and this response has {count}: give all of its files \
                 together, or set the format to speakers",
                format.label(),
                if format == Format::Stereo { 2 } else { 4 }
            )));
        }
    }
    let levels: Vec<f32> = channels.iter().map(|channel| loudness(channel, rate)).collect();
    let strongest = levels.iter().copied().fold(0.0, f32::max);
    if strongest < 1e-12 {
        return Err(bad_content("the response is silent: check the export's routing and level"));
    }
    let mut levels = levels.into_iter();
    channels.retain(|_| levels.next().is_some_and(|level| level > UNUSED_SHARE * strongest));
    Ok(())
}

/// Brings the channels' direct sounds to the first of them. Returns that frame, and how long the
/// direct sound lasts after it if there is one.
fn align(channels: &mut [Vec<f32>], sample_rate: u32) -> (usize, Option<usize>) {
    let arrivals: Vec<usize> =
        channels.iter().map(|channel| direct_sound::find(channel, sample_rate)).collect();
    let first = arrivals.iter().copied().min().unwrap_or(0);
    let mut shortest: Option<usize> = None;
    for (channel, arrival) in channels.iter_mut().zip(arrivals) {
        let is_near = arrival - first <= frames_in(ARRAY_SECONDS, sample_rate);
        if let Some(frames) = direct_frames(channel, arrival, sample_rate).filter(|_| is_near) {
            channel.copy_within(arrival - first.., 0);
            let end = channel.len() - (arrival - first);
            channel[end..].fill(0.0);
            shortest = Some(shortest.map_or(frames, |other| other.min(frames)));
        }
    }
    (first, shortest)
}

/// How long the direct sound lasts after `arrival`. None if it does not stand out.
fn direct_frames(channel: &[f32], arrival: usize, sample_rate: u32) -> Option<usize> {
    const BACKGROUND_MS: usize = 30;
    /// A burst has ended 6 dB below its peak, or within 5 dB of the reverberation.
    const ENDED: (f64, f64) = (0.25, 3.0);
    /// Far from the source, the direct sound shows only by the gap after it. Noise has none.
    const GAP_SHARE: f64 = 0.125;
    /// No reflection is 10 dB above a direct sound in plain view. So faint an arrival is leakage
    /// or a farther loudspeaker, and says nothing of the source's level.
    const PRECURSOR_SHARE: f64 = 0.1;
    let block = frames_in(1e-3, sample_rate);
    let blocks = channel[arrival.saturating_sub(block / 2)..].chunks(block).map(energy);
    let powers: Vec<f64> =
        blocks.chain(std::iter::repeat(0.0)).take(DIRECT_MS.1 + BACKGROUND_MS).collect();
    let mut after = powers[DIRECT_MS.1..].to_vec();
    // Single reflections may be stronger than the direct sound, so they are left out.
    after.sort_by(f64::total_cmp);
    let background = after[BACKGROUND_MS * 2 / 3];
    let peak = powers[..DIRECT_MS.0].iter().copied().fold(0.0, f64::max);
    let has_ended = |&ms: &usize| powers[ms] < (ENDED.0 * peak).max(ENDED.1 * background);
    // What rises again after a dip is a reflection.
    let has_peaked = |&ms: &usize| ms >= DIRECT_MS.0 || powers[ms] < powers[0];
    let end = (1..DIRECT_MS.1).filter(has_peaked).find(has_ended);
    let end_ms = end.map_or(DIRECT_MS.1, |ms| ms.max(DIRECT_MS.0));
    let has_gap = powers[1..2 * DIRECT_MS.0].iter().any(|&power| power < GAP_SHARE * peak);
    let stands_out = peak > PROMINENCE * background || has_gap && peak > background / 2.0;
    (stands_out && peak > PRECURSOR_SHARE * after[BACKGROUND_MS - 1])
        .then(|| end_ms * block - block / 2)
}

fn diffuse_field(mut channels: Vec<Vec<f32>>, frames: usize, sample_rate: u32) -> Vec<Vec<f32>> {
    // Powers of samples stay in range whatever the file's level.
    let peak = channels.iter().flatten().fold(f32::MIN_POSITIVE, |peak, x| peak.max(x.abs()));
    channels.iter_mut().flatten().for_each(|sample| *sample /= peak);
    let mut bank = FilterBank::new(frames, sample_rate);
    let bands = bank.bands();
    let mut powers: Vec<Vec<f32>> = bands.iter().map(|band| vec![0.0; band.length]).collect();
    let share = (channels.len() as f32).recip();
    for channel in &channels {
        let spectrum = bank.spectrum(channel);
        for (band, powers) in bands.iter().zip(&mut powers) {
            let samples = bank.split(&spectrum, band);
            powers.iter_mut().zip(samples).for_each(|(sum, x)| *sum += share * x.norm_sqr());
        }
    }
    drop(bands);
    let octaves = Octaves::new(&channels, sample_rate);
    channels.truncate(1);
    let mut omni = channels.remove(0);
    let early = frames_in(EARLY_SECONDS, sample_rate).min(omni.len());
    let level = (energy(&omni[..early]) / early.max(1) as f64).sqrt() as f32;
    omni.iter_mut().zip(diffuse::noise(early, 0)).for_each(|(to, noise)| *to = level * noise);
    let mut field = diffuse::field(&mut bank, powers, omni, sample_rate);
    octaves.impose(&mut field, peak, &mut bank, sample_rate);
    field
}
