//! Core Audio Format, with its Ambisonic channel layouts and the extended AmbiX format.

use super::channel_layout;
use super::description::Description;
use super::header::Header;
use super::pcm::{Encoding, Extent, Layout, Number};
use crate::io::failure::{damaged, truncated, unsupported};
use crate::io::limits::MAX_FILE_CHANNELS;
use crate::io::recording::Stated;
use crate::{Format, Result};

/// Marks the chunk that holds an AmbiX file's adaptor matrix. Early files use the second.
const AMBIX_UUIDS: [[u8; 16]; 2] =
    [0x1ad318c3_00e5_5576_be2d_0dca2460bc89_u128.to_be_bytes(), *b"IEM.AT/AMBIX/XML"];

pub fn parse(header: &mut Header) -> Result<(Description, Layout)> {
    const CHUNK_HEADER_BYTES: u64 = 12;
    header.skip(8)?;
    let (mut format, mut extent, mut adaptor) = (None, None, None);
    let mut stated = Stated::UsuallyAmbix;
    while header.remaining() >= CHUNK_HEADER_BYTES {
        let name = header.bytes::<4>()?;
        let size = header.u64()?;
        let end = header.position().saturating_add(size);
        match &name {
            b"desc" => format = Some(parse_description(header)?),
            b"chan" => stated = channel_layout::parse(header, size)?.unwrap_or(stated),
            b"uuid" if AMBIX_UUIDS.contains(&header.bytes()?) => {
                adaptor = Some(parse_adaptor(header)?);
            }
            b"data" => {
                let _edit_count = header.u32()?;
                let available = header.remaining();
                // A size of -1 means that the audio runs to the end of the file.
                let length = if size == u64::MAX { available } else { size.saturating_sub(4) };
                extent = Some(Extent { start: header.position(), length, available });
            }
            _ => {}
        }
        header.go_to(end)?;
    }
    let ((description, encoding), extent) =
        format.zip(extent).ok_or_else(|| truncated("it ends before its audio"))?;
    if let Some(rows) = &adaptor {
        if rows[0].len() > description.channels {
            return Err(damaged("its AmbiX matrix needs more channels than it has"));
        }
        stated = Stated::Format(Format::Ambix, "the extended AmbiX header");
    }
    Ok((Description { stated, adaptor, ..description }, (encoding, extent)))
}

fn parse_description(header: &mut Header) -> Result<(Description, Encoding)> {
    const IS_FLOAT: u32 = 1;
    const IS_LITTLE_ENDIAN: u32 = 2;
    let sample_rate = f64::from_bits(header.u64()?).round() as u32;
    let codec = header.bytes::<4>()?;
    if &codec != b"lpcm" {
        return Err(unsupported(format_args!("CAF of type {}", codec.escape_ascii())));
    }
    let flags = header.u32()?;
    let frame_bytes = header.u32()? as usize;
    let _frames_per_packet = header.u32()?;
    let channels = header.u32()? as usize;
    let encoding = Encoding {
        number: if flags & IS_FLOAT == 0 { Number::Signed } else { Number::Float },
        bytes: frame_bytes / channels.max(1),
        big_endian: flags & IS_LITTLE_ENDIAN == 0,
    };
    Ok((Description { sample_rate, channels, ..Description::default() }, encoding))
}

fn parse_adaptor(header: &mut Header) -> Result<Vec<Vec<f32>>> {
    // Writers use the byte order of the samples or of the container. Only one gives a small size.
    let sizes = [header.u32()?, header.u32()?];
    let is_swapped = sizes[0].swap_bytes() < sizes[0];
    let ordered = |word: u32| if is_swapped { word.swap_bytes() } else { word };
    let [rows, columns] = sizes.map(|size| ordered(size) as usize);
    if [rows, columns].iter().any(|count| !(1..=MAX_FILE_CHANNELS).contains(count)) {
        return Err(damaged(format_args!("its AmbiX matrix is {rows} by {columns}")));
    }
    let mut gain = || header.u32().map(ordered).map(f32::from_bits);
    (0..rows).map(|_| (0..columns).map(|_| gain()).collect()).collect()
}
