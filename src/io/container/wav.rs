//! WAV and its relatives: extensible, `.amb`, big-endian RIFX, RF64, BW64 and Wave64.

use super::description::Description;
use super::header::Header;
use super::ixml;
use super::pcm::{Encoding, Extent, Layout, Number};
use crate::io::failure::{damaged, truncated, unsupported};
use crate::io::recording::Stated;
use crate::{Format, Result};

const PCM: u32 = 1;
const FLOAT: u32 = 3;
const EXTENSIBLE: u32 = 0xfffe;
/// What follows the format tag in the sub-format GUID of an `.amb` file.
const AMB_GUID_TAIL: [u8; 12] = [0x21, 0x07, 0xd3, 0x11, 0x86, 0x44, 0xc8, 0xc1, 0xca, 0, 0, 0];
/// A track list takes far less than this, and nothing else in the chunk is read.
const MOST_IXML_BYTES: u64 = 1 << 16;
/// Recorders write a handful of chunks after the audio.
const MOST_TRAILING_CHUNKS: usize = 64;

pub fn parse(header: &mut Header) -> Result<(Description, Layout)> {
    let signature = header.bytes::<4>()?;
    let wave64 = &signature == b"riff";
    header.big_endian = &signature == b"RIFX";
    // Wave64 has GUIDs that start with the usual four letters, and sizes of 64 bits.
    let guid_tail = if wave64 { 12 } else { 0 };
    header.skip(guid_tail)?;
    let file_size = if wave64 { header.u64()? } else { header.u32()?.into() };
    if !header.bytes::<4>()?.eq_ignore_ascii_case(b"WAVE") {
        return Err(unsupported("a RIFF file that is not WAV"));
    }
    header.skip(guid_tail)?;

    let (mut format, mut extent, mut long_data_size) = (None, None, None);
    let mut track_list = None;
    loop {
        match (format, extent) {
            (Some((mut description, encoding)), Some(extent)) => {
                if track_list.is_none() && !wave64 {
                    // What follows the audio may be anything, and is no reason to refuse it.
                    track_list = trailing_ixml(header).ok().flatten();
                }
                name_channels(&mut description, track_list);
                return Ok((description, (encoding, extent)));
            }
            (None, Some(_)) if header.remaining() == 0 => {
                return Err(damaged("it has no format chunk"));
            }
            _ if header.remaining() == 0 => return Err(truncated("it ends before its audio")),
            unfinished => (format, extent) = unfinished,
        }
        let name = header.bytes::<4>()?;
        header.skip(guid_tail)?;
        let mut size = if wave64 { header.u64()?.saturating_sub(24) } else { header.u32()?.into() };
        let (start, available) = (header.position(), header.remaining());
        match &name {
            b"fmt " => format = Some(parse_format(header, size)?),
            b"iXML" => track_list = Some(header.peek(size.min(MOST_IXML_BYTES) as usize)?),
            b"ds64" => {
                header.skip(8)?;
                long_data_size = Some(header.u64()?);
            }
            b"data" => {
                // A writer that could not seek back leaves zero, or about the greatest size.
                let placeholder =
                    matches!(size, 0x7ff0_0000..=0x8000_0000 | 0xfff0_0000..=0xffff_ffff);
                let never_set = size == 0 && !(start..start + available).contains(&file_size);
                size = match long_data_size {
                    Some(long) if long > 0 && size == u64::from(u32::MAX) => long,
                    _ if never_set || (placeholder && size > available) => available,
                    _ => size,
                };
                extent = Some(Extent { start, length: size, available });
            }
            _ => {}
        }
        let end = start.saturating_add(size);
        if wave64 {
            header.go_to(end.checked_next_multiple_of(8).unwrap_or(end))?;
        } else {
            header.go_to_next_chunk(end)?;
        }
    }
}

fn trailing_ixml(header: &mut Header) -> Result<Option<Vec<u8>>> {
    for _ in 0..MOST_TRAILING_CHUNKS {
        let (name, size) = (header.bytes::<4>()?, u64::from(header.u32()?));
        if &name == b"iXML" {
            return header.peek(size.min(MOST_IXML_BYTES) as usize).map(Some);
        }
        header.go_to_next_chunk(header.position() + size)?;
    }
    Ok(None)
}

/// Track names win over a channel mask, but not over an `.amb` header.
fn name_channels(description: &mut Description, track_list: Option<Vec<u8>>) {
    let named = track_list.and_then(|chunk| ixml::stated(&chunk, description.channels));
    if let Some(named) = named.filter(|_| !matches!(description.stated, Stated::Format(..))) {
        description.stated = named;
    }
}

fn parse_format(header: &mut Header, size: u64) -> Result<(Description, Encoding)> {
    if size < 16 {
        return Err(damaged("its format chunk is too short"));
    }
    let mut tag = u32::from(header.u16()?);
    let channels = usize::from(header.u16()?);
    let sample_rate = header.u32()?;
    let _bytes_per_second = header.u32()?;
    let frame_bytes = usize::from(header.u16()?);
    let bits = usize::from(header.u16()?);
    let mut stated = Stated::Nothing;
    if tag == EXTENSIBLE && size >= 40 {
        // The extension's size and the valid bits.
        header.skip(4)?;
        if header.u32()?.count_ones() as usize == channels {
            stated = Stated::Suggested(Format::Speakers, "the channel mask");
        }
        tag = header.u32()?;
        if header.bytes()? == AMB_GUID_TAIL {
            stated = Stated::Format(Format::Fuma, "the .amb header");
        }
    }
    let number = match tag {
        PCM if bits <= 8 => Number::Unsigned,
        PCM => Number::Signed,
        FLOAT => Number::Float,
        _ => return Err(unsupported(format_args!("compressed WAV (format tag {tag:#x})"))),
    };
    // 24 bits may sit in four bytes; a frame size that is too small is the writer's mistake.
    let bytes = bits.div_ceil(8).max(frame_bytes / channels.max(1));
    let description = Description { sample_rate, channels, stated, ..Description::default() };
    Ok((description, Encoding { number, bytes, big_endian: header.big_endian }))
}
