//! AIFF and uncompressed AIFF-C.

use super::channel_layout;
use super::description::Description;
use super::header::Header;
use super::pcm::{Encoding, Extent, Layout, Number};
use crate::Result;
use crate::io::failure::{truncated, unsupported};

pub fn parse(header: &mut Header) -> Result<(Description, Layout)> {
    header.skip(8)?;
    let has_compression_type = match &header.bytes::<4>()? {
        b"AIFF" => false,
        b"AIFC" => true,
        _ => return Err(unsupported("an IFF file that is not AIFF")),
    };
    let (mut common, mut start, mut stated) = (None, None, None);
    while header.remaining() > 0 && (common.is_none() || start.is_none()) {
        let name = header.bytes::<4>()?;
        let size = u64::from(header.u32()?);
        let end = header.position() + size;
        match &name {
            b"COMM" => common = Some(parse_common(header, has_compression_type)?),
            b"CHAN" => stated = channel_layout::parse(header, size)?,
            b"SSND" => {
                let offset = header.u32()?;
                let _block_size = header.u32()?;
                header.skip(offset.into())?;
                // A writer that could not seek back leaves the size at zero.
                let stored = end.checked_sub(header.position()).filter(|&bytes| bytes > 0);
                let available = header.remaining().min(stored.unwrap_or(u64::MAX));
                start = Some((header.position(), available, size == 0));
            }
            _ => {}
        }
        header.go_to_next_chunk(end)?;
    }
    let ((description, encoding), (start, available, is_open)) =
        common.zip(start).ok_or_else(|| truncated("it ends before its audio"))?;
    let length = description.frames.unwrap_or(0) * (description.channels * encoding.bytes) as u64;
    let length = if is_open && length == 0 { available } else { length };
    let description = Description { stated: stated.unwrap_or_default(), ..description };
    Ok((description, (encoding, Extent { start, length, available })))
}

fn parse_common(
    header: &mut Header,
    has_compression_type: bool,
) -> Result<(Description, Encoding)> {
    let channels = usize::from(header.u16()?);
    let frames = Some(u64::from(header.u32()?));
    let bytes = usize::from(header.u16()?).div_ceil(8);
    // An 80-bit float: an exponent biased by 16383, then a mantissa with its point after one bit.
    let exponent = i32::from(header.u16()?) - 16_383 - 63;
    let sample_rate = (header.u64()? as f64 * 2f64.powi(exponent)).round() as u32;
    let compression = if has_compression_type { header.bytes::<4>()? } else { *b"NONE" };
    let (number, bytes, big_endian) = match &compression.to_ascii_lowercase()[..] {
        b"none" | b"twos" => (Number::Signed, bytes, true),
        b"sowt" => (Number::Signed, bytes, false),
        b"in24" => (Number::Signed, 3, true),
        b"42ni" => (Number::Signed, 3, false),
        b"in32" => (Number::Signed, 4, true),
        b"23ni" => (Number::Signed, 4, false),
        b"raw " => (Number::Unsigned, bytes, true),
        b"fl32" => (Number::Float, 4, true),
        b"fl64" => (Number::Float, 8, true),
        other => return Err(unsupported(format_args!("AIFF-C of type {}", other.escape_ascii()))),
    };
    let description = Description { sample_rate, channels, frames, ..Description::default() };
    Ok((description, Encoding { number, bytes, big_endian }))
}
