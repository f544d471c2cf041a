//! From decoded channels to a room response that is ready for analysis.

use glam::Vec3;

use super::arir::Arir;
use super::field::Field;
use super::options::ReadOptions;
use super::{
    balance, checks, convention, direct_sound, floor, kind, layout, likelihood, noise_floor,
    offset, ordinary, spacing,
};
use crate::ambisonics::conventions::{a_format_rows, mixed};
use crate::io::{Format, Recording};
use crate::{Result, memory};

/// Checks the channels, converts them to AmbiX, finds the direct sound and cuts the noise floor.
pub fn interpret(mut recording: Recording, options: &ReadOptions) -> Result<Arir> {
    memory::ensure(working_bytes(&recording))?;
    recording.channels.iter_mut().for_each(|channel| offset::remove(channel));
    checks::check_samples(&recording)?;
    match kind::ordinary_format(&mut recording, options.format)? {
        Some((format, reason)) => ordinary::interpret(recording, format, reason, options.format),
        None => ambisonic(recording, options),
    }
}

fn ambisonic(mut recording: Recording, options: &ReadOptions) -> Result<Arir> {
    let asked = options.format;
    checks::check_channel_count(&mut recording, asked)?;
    checks::check_first_order(&recording)?;
    checks::drop_silent_orders(&mut recording);
    if asked == Format::AFormat {
        recording.channels = mixed(&recording.channels, &a_format_rows());
    }
    let direct_frame = direct_sound::find(&recording.channels[0], recording.sample_rate);
    if asked == Format::AFormat {
        spacing::correct(&mut recording.channels, direct_frame, recording.sample_rate);
    }
    let field = Field::new(&recording, direct_frame);
    let (format, format_reason) =
        convention::decide(&field, asked, recording.stated, &mut recording.warnings)?;
    recording.warnings.extend(balance::warning(&field, format));
    drop(field);
    layout::convert_to_ambix(&mut recording.channels, format);
    if options.flip_z {
        layout::flip_z(&mut recording.channels);
    }
    let field = Field::new(&recording, direct_frame);
    let Recording { sample_rate, mut channels, mut warnings, .. } = recording;
    let stated_source = checked_source(&field, &mut warnings);
    if floor::is_overhead(&field) {
        let remedy = if options.flip_z { "do not flip Z" } else { "flip Z" };
        warnings.push(format!(
            "The floor seems to be overhead: a reflection like a floor's comes from above, and \
             none from below. Unless the ceiling was low and the floor soft, {remedy}."
        ));
    }
    warnings.extend(noise_floor::cut(&mut channels, direct_frame, sample_rate));
    Ok(Arir { sample_rate, channels, direct_frame, stated_source, format, format_reason, warnings })
}

/// The most memory that [`interpret`] needs besides the recording.
fn working_bytes(recording: &Recording) -> usize {
    /// Four channels while A-format is mixed, which no other step exceeds, and one to spare.
    const WHOLE_CHANNELS: usize = 5;
    (WHOLE_CHANNELS * recording.frames() + Field::most_samples(recording)) * size_of::<f32>()
}

/// The stated source, unless it is only the default that SOFA writers put 1 m from the listener.
fn checked_source(field: &Field, warnings: &mut Vec<String>) -> Option<Vec3> {
    let source = field.stated_source?;
    if likelihood::hears_stated_source(field, Format::Ambix) != Some(false) {
        return Some(source);
    }
    let is_default = source.is_normalized() && source.abs().max_element() > 0.9999;
    let consequence = if is_default { "it is ignored" } else { "only its distance is used" };
    warnings.push(format!(
        "The direct sound does not come from the position that the file states, so {consequence}. \
         If the distance is wrong, set the source distance."
    ));
    (!is_default).then_some(source)
}
