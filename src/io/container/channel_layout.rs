//! What Core Audio's channel layout, a chunk of CAF and of AIFF, says about the channels.

use super::header::Header;
use crate::io::limits::MAX_FILE_CHANNELS;
use crate::io::recording::Stated;
use crate::{Format, Result};

const WHO: &str = "the CAF or AIFF channel layout";
const SPEAKERS: Stated = Stated::Suggested(Format::Speakers, WHO);

/// Reads a chunk of `size` bytes. None for a layout that says nothing.
pub fn parse(header: &mut Header, size: u64) -> Result<Option<Stated>> {
    const FIXED_BYTES: u64 = 12;
    /// A label, flags and three coordinates.
    const DESCRIPTION_BYTES: u64 = 20;
    let Some(rest) = size.checked_sub(FIXED_BYTES) else { return Ok(None) };
    let [tag, bitmap, count] = [header.u32()?, header.u32()?, header.u32()?];
    // The upper half of a tag names the layout, and the lower half counts its channels.
    Ok(match tag >> 16 {
        0 => {
            let count = u64::from(count).min(rest / DESCRIPTION_BYTES);
            let label = |_| {
                let label = header.u32()?;
                header.skip(DESCRIPTION_BYTES - 4).map(|()| label)
            };
            let labels = (0..count).take(MAX_FILE_CHANNELS).map(label);
            stated_by_labels(&labels.collect::<Result<Vec<u32>>>()?)
        }
        1 if bitmap != 0 => Some(SPEAKERS),
        107 => Some(Stated::FumaOrder(WHO)),
        // From quadraphonic to Dolby Atmos. 147 only numbers the channels.
        108..=146 | 148..=189 | 192..=196 => Some(SPEAKERS),
        190 => Some(Stated::Format(Format::Ambix, WHO)),
        191 => Some(Stated::Format(Format::N3d, WHO)),
        _ => None,
    })
}

fn stated_by_labels(labels: &[u32]) -> Option<Stated> {
    const LOUDSPEAKERS: std::ops::Range<u32> = 1..100;
    const W: u32 = 200;
    const X: u32 = 201;
    const Y: u32 = 202;
    const Z: u32 = 203;
    const ACN_0_SN3D: u32 = 2 << 16;
    const ACN_0_N3D: u32 = 3 << 16;
    let count_from = |first: u32| labels.iter().copied().eq((first..).take(labels.len()));
    match labels {
        [] => None,
        [W, X, Y, Z] => Some(Stated::FumaOrder(WHO)),
        [W, Y, Z, X] => Some(Stated::AcnOrder(WHO)),
        _ if count_from(ACN_0_SN3D) => Some(Stated::Format(Format::Ambix, WHO)),
        _ if count_from(ACN_0_N3D) => Some(Stated::Format(Format::N3d, WHO)),
        _ => labels.iter().all(|label| LOUDSPEAKERS.contains(label)).then_some(SPEAKERS),
    }
}
