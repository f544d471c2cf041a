//! Telling an ordinary response from an Ambisonic one, by the caller, the header and the signal.

use super::coincidence::{self, Verdict};
use super::direct_sound;
use super::field::Field;
use crate::Result;
use crate::io::{Format, Recording, Stated, bad_content};

/// The channel counts of 5.0, 5.1, 7.0, 7.1, 5.1.4 and 7.1.4.
const SURROUND_COUNTS: [usize; 6] = [5, 6, 7, 8, 10, 12];

/// The ordinary format and the reason for it, or None for what is to be read as Ambisonics.
pub fn ordinary_format(
    recording: &mut Recording,
    asked: Format,
) -> Result<Option<(Format, String)>> {
    if asked != Format::Auto {
        return Ok(asked.is_ordinary().then(|| (asked, "it was given".into())));
    }
    let count = recording.channels.len();
    let said = |format, who| Ok(Some((format, format!("{who} says so"))));
    match (count, recording.stated) {
        (1, _) => Ok(Some((Format::Mono, "the file has one channel".into()))),
        (_, Stated::Ears) => Err(bad_content(
            "this SOFA file holds responses of two ears, not Ambisonics: use it as the HRTF, or \
             if they are a room's, set the format to stereo",
        )),
        (2, _) => Ok(Some((Format::Stereo, "the file has two channels".into()))),
        (_, Stated::Spaced(metres)) => Err(bad_content(format!(
            "this SOFA file holds spaced microphones, up to {metres:.2} m apart, and not \
             Ambisonics: to use their decay without directions, set the format to speakers"
        ))),
        (_, Stated::Format(format, who)) if format.is_ordinary() => said(format, who),
        (3, Stated::Suggested(format, who)) => said(format, who),
        (4.., Stated::Nothing | Stated::UsuallyAmbix | Stated::Suggested(..)) => {
            Ok(by_signal(recording))
        }
        _ => Ok(None),
    }
}

fn by_signal(recording: &mut Recording) -> Option<(Format, String)> {
    let direct_frame = direct_sound::find(&recording.channels[0], recording.sample_rate);
    let field = Field::new(recording, direct_frame);
    let (count, verdict) = (recording.channels.len(), coincidence::verdict(&field));
    let is_order = count.isqrt().pow(2) == count;
    let warnings = &mut recording.warnings;
    let is_coincident = verdict == Verdict::Coincident;
    let is_plain = is_coincident && coincidence::is_unlike_loudspeakers(&field);
    if let Stated::Suggested(format, who) = recording.stated {
        // Editors and converters give any file a mask for its number of channels, so a signal that
        // is plainly Ambisonics wins.
        let name = format.name();
        if is_order && is_plain {
            if coincidence::are_equally_loud(&field) {
                warnings.push(format!(
                    "The signal looks like Ambisonics, and is read so, although {who} suggests {}. \
                     If that is wrong, set the format to {name}.",
                    format.label()
                ));
            }
            return None;
        }
        if is_order && !matches!(verdict, Verdict::Separate(_)) {
            warnings.push(format!(
                "Read as {} because of {who}, but the signal could be Ambisonics. \
                 If it is, set the format to ambix, or set the format to fuma.",
                format.label()
            ));
        }
        return Some((format, format!("{who} says so")));
    }
    let format = if count == 4 { Format::TrueStereo } else { Format::Speakers };
    let cause = match verdict {
        // Raw capsules are refused later, with their own remedy.
        _ if field.looks_like_capsules() => return None,
        Verdict::Separate(cause) if count == 4 => cause,
        _ if SURROUND_COUNTS.contains(&count) && !is_plain => {
            "the channels are as many as a surround layout has"
        }
        Verdict::Separate(_) | Verdict::Doubtful => {
            warnings.push(format!(
                "Read as Ambisonics, but the direct sound is no single wave at one point. \
                 If the channels are separate microphones, set the format to {}.",
                format.name()
            ));
            return None;
        }
        Verdict::Coincident | Verdict::Unknown => return None,
    };
    let otherwise = if is_order { "set the format to ambix or fuma" } else { "give a full order" };
    warnings.push(format!(
        "The format is a guess: read as {}, because {cause}. To settle it, set the format to {}, \
         or for Ambisonics {otherwise}.",
        format.label(),
        format.name()
    ));
    Some((format, format!("guessed from the signal: {cause}")))
}
