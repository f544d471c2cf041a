//! How a WAV file names the loudspeakers of an output.

use crate::OutputKind;
use crate::io::speaker_mask;

/// The channel mask for a WAV file of this output.
pub fn wav_mask(kind: OutputKind) -> u32 {
    match kind {
        OutputKind::Binaural | OutputKind::Stereo => speaker_mask::STEREO,
        OutputKind::Quad => speaker_mask::QUAD,
        OutputKind::Surround51 => speaker_mask::SURROUND_5_1,
        OutputKind::Surround71 => speaker_mask::SURROUND_7_1,
        OutputKind::Surround714 => speaker_mask::SURROUND_7_1_4,
        OutputKind::Ambix => speaker_mask::NONE,
    }
}
