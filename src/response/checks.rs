//! Refusing audio that is not an Ambisonic room response, and saying what it is instead.

use crate::acoustics::energy;
use crate::ambisonics::conventions::FUMA_CHANNELS;
use crate::ambisonics::{channel_count, order_of_channel};
use crate::io::{Recording, Stated, bad_content};
use crate::{Format, Result};

const REMEDY: &str = "give a B-format response of 4, 9, 16 or more channels, or to use its decay \
    without directions, set the format to";
/// Outside these peaks, squares of samples leave the range of single precision.
const QUIETEST_PEAK: f32 = 1e-12;
const LOUDEST_PEAK: f32 = 1e12;
/// Channels that differ by less than this share of their energy differ only by dither.
const SAME_SHARE: f64 = 1e-4;
/// A channel with less than this share of the strongest one's energy is silent.
const SILENT_SHARE: f64 = 1e-6;

/// Accepts full orders only, and cuts a mixed-order `.amb` file down to one.
pub fn check_channel_count(recording: &mut Recording, asked: Format) -> Result<()> {
    let count = recording.channels.len();
    let full = count.isqrt().pow(2);
    let is_amb = matches!(recording.stated, Stated::Format(Format::Fuma, _));
    let fuma =
        matches!(asked, Format::Fuma | Format::FumaSn3d) || (is_amb && asked == Format::Auto);
    let message = match count {
        1 => format!("the response is mono (1 channel), so it holds no directions: {REMEDY} mono"),
        2 => format!("the response is stereo (2 channels), not Ambisonics: {REMEDY} stereo"),
        _ if asked == Format::AFormat && count != 4 => format!(
            "A-format has 4 channels and this response has {count}: \
             encode other arrays to Ambisonics with their maker's software"
        ),
        _ if fuma && count > FUMA_CHANNELS => format!(
            "FuMa ends at {FUMA_CHANNELS} channels and this response has {count}: \
             set the format to ambix"
        ),
        _ if count == full => return Ok(()),
        3 => format!("the response has 3 channels, so it has no height: {REMEDY} speakers"),
        5 | 7 if is_amb => {
            format!(
                "this .amb file of {count} channels is horizontal, with no height: {REMEDY} mono"
            )
        }
        6 | 8 | 11 if is_amb => {
            recording.channels.truncate(full);
            recording.warnings.push(format!(
                "The file is of mixed order, so only its first {full} channels are used. \
                 Export a full order to use more."
            ));
            return Ok(());
        }
        _ => format!(
            "the response has {count} channels, which is no Ambisonic order (4, 9, 16, 25, 36, 49 \
             or 64): keep the first {full} if they are Ambisonics, give all the files of a split \
             recording together, encode capsule signals to Ambisonics first, or set the format to \
             speakers"
        ),
    };
    Err(bad_content(message))
}

/// Refuses what is no audio at all.
pub fn check_samples(recording: &Recording) -> Result<()> {
    let mut peak = 0f32;
    for (index, channel) in recording.channels.iter().enumerate() {
        if let Some(frame) = channel.iter().position(|sample| !sample.is_finite()) {
            return Err(bad_content(format!(
                "channel {} holds a NaN or infinite sample at frame {frame}: \
                 repair the response or export it again",
                index + 1
            )));
        }
        peak = channel.iter().fold(peak, |peak, sample| peak.max(sample.abs()));
    }
    let message = if recording.channels.is_empty() {
        "the response has no channels: export it again".into()
    } else if recording.frames() == 0 {
        "the response is empty (no samples): export it again".into()
    } else if peak > LOUDEST_PEAK {
        format!("a sample of {peak:e} is too large to be audio: export the response again")
    } else if peak < QUIETEST_PEAK {
        "the response is silent: check the export's routing and level".into()
    } else {
        return Ok(());
    };
    Err(bad_content(message))
}

/// Refuses copies and silent channels in place of Ambisonics. Needs at least four channels.
pub fn check_first_order(recording: &Recording) -> Result<()> {
    let first = &recording.channels[..4];
    let energies: Vec<f64> = first.iter().map(|channel| energy(channel)).collect();
    let strongest = energies.iter().copied().fold(0.0, f64::max);
    let silent = |index: usize| energies[index] <= SILENT_SHARE * strongest;
    let same = |a: usize, b: usize| {
        let differences = first[a].iter().zip(&first[b]).map(|(a, b)| f64::from(a - b).powi(2));
        !silent(a) && differences.sum::<f64>() < SAME_SHARE * energies[a]
    };
    let message = if strongest.sqrt() < QUIETEST_PEAK.into() {
        "the response is silent: check the export's routing and level".into()
    } else if (1..4).all(|index| same(0, index)) {
        format!("the channels are identical, so this is mono and not Ambisonics: {REMEDY} mono")
    } else if (1..4).all(silent) {
        format!("all channels but the first are silent, so this is mono: {REMEDY} mono")
    } else if silent(0) {
        "the first channel, which should be the omnidirectional W, is silent: \
         check the export's routing"
            .into()
    } else if (same(0, 2) && same(1, 3)) || (same(0, 1) && same(2, 3)) || (same(0, 3) && same(1, 2))
    {
        format!("the channels are two identical pairs, so this is stereo: {REMEDY} speakers")
    } else {
        return Ok(());
    };
    Err(bad_content(message))
}

/// Drops orders that are only padding, so that they are upmixed like any that were not measured.
pub fn drop_silent_orders(recording: &mut Recording) {
    let least = SILENT_SHARE * energy(&recording.channels[0]);
    let last = recording.channels.iter().rposition(|channel| energy(channel) > least);
    let kept = channel_count(order_of_channel(last.unwrap_or(0)).max(1));
    if kept < recording.channels.len() {
        recording.channels.truncate(kept);
        recording.warnings.push(format!(
            "The channels after the first {kept} are silent, and are left out. \
             If they were measured, check the export's routing."
        ));
    }
}
