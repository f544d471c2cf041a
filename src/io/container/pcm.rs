//! Uncompressed samples, as WAV, CAF and AIFF store them.

use std::io::SeekFrom;

use super::description::Description;
use super::input::Input;
use crate::Result;
use crate::io::failure::{damaged, truncated, unreadable, unsupported};

/// Samples decoded at a time: few enough to stay in the cache.
const PIECE_SAMPLES: usize = 16_384;
/// More channels than any audio has, so that a damaged count allocates nothing.
const MOST_CHANNELS: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Signed,
    /// With silence in the middle of the range, as in 8-bit WAV.
    Unsigned,
    Float,
}

/// How one sample is stored.
#[derive(Clone, Copy, Debug)]
pub struct Encoding {
    pub number: Number,
    pub bytes: usize,
    pub big_endian: bool,
}

/// Where the samples lie.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub start: u64,
    /// In bytes, as the header states it.
    pub length: u64,
    /// The bytes from `start` to the end of the file.
    pub available: u64,
}

pub type Layout = (Encoding, Extent);

/// Appends the samples that the bytes stand for.
type Converter = fn(&[u8], &mut Vec<f32>);

pub struct PcmDecoder<'a> {
    input: Input<'a>,
    convert: Converter,
    piece: Vec<u8>,
    bytes_left: u64,
}

impl<'a> PcmDecoder<'a> {
    /// Checks the layout, and completes the description with the length.
    pub fn new(
        mut input: Input<'a>,
        description: Description,
        (encoding, extent): Layout,
    ) -> Result<(Description, Self)> {
        let channels = description.channels;
        if !(1..=MOST_CHANNELS).contains(&channels) {
            return Err(damaged(format_args!("its header gives {channels} channels")));
        }
        let convert = if encoding.big_endian {
            converter::<true>(encoding)?
        } else {
            converter::<false>(encoding)?
        };
        let frame_bytes = channels * encoding.bytes;
        let frames = extent.length / frame_bytes as u64;
        let present = extent.available / frame_bytes as u64;
        if present < frames {
            return Err(truncated(format_args!("{present} of its {frames} frames are there")));
        }
        input.seek(SeekFrom::Start(extent.start)).map_err(unreadable)?;
        let piece = vec![0; PIECE_SAMPLES / channels * frame_bytes];
        let decoder = Self { input, convert, piece, bytes_left: frames * frame_bytes as u64 };
        Ok((Description { frames: Some(frames), ..description }, decoder))
    }

    pub fn read(&mut self, samples: &mut Vec<f32>) -> Result<()> {
        let count = self.bytes_left.min(self.piece.len() as u64);
        let piece = &mut self.piece[..count as usize];
        self.input.read_exact(piece).map_err(unreadable)?;
        self.bytes_left -= count;
        (self.convert)(piece, samples);
        Ok(())
    }
}

fn converter<const BIG: bool>(encoding: Encoding) -> Result<Converter> {
    Ok(match (encoding.number, encoding.bytes) {
        (Number::Unsigned, 1) => |bytes, out| {
            out.extend(bytes.iter().map(|&byte| f32::from(byte) / 128.0 - 1.0));
        },
        (Number::Signed, 1) => integers::<1, BIG>,
        (Number::Signed, 2) => integers::<2, BIG>,
        (Number::Signed, 3) => integers::<3, BIG>,
        (Number::Signed, 4) => integers::<4, BIG>,
        (Number::Float, 4) => |bytes, out| {
            out.extend(words::<4, BIG>(bytes).map(|word| f32::from_bits((word >> 32) as u32)));
        },
        (Number::Float, 8) => |bytes, out| {
            out.extend(words::<8, BIG>(bytes).map(|word| f64::from_bits(word) as f32));
        },
        (_, bytes) => return Err(unsupported(format_args!("audio of {bytes} bytes a sample"))),
    })
}

fn integers<const N: usize, const BIG: bool>(bytes: &[u8], out: &mut Vec<f32>) {
    const FULL_SCALE: f32 = (1u32 << 31) as f32;
    out.extend(words::<N, BIG>(bytes).map(|word| (word >> 32) as i32 as f32 / FULL_SCALE));
}

/// Each sample's bits, at the top of a word.
fn words<const N: usize, const BIG: bool>(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes.as_chunks::<N>().0.iter().map(|sample| {
        let mut word = [0; 8];
        if BIG {
            word[..N].copy_from_slice(sample);
            u64::from_be_bytes(word)
        } else {
            word[8 - N..].copy_from_slice(sample);
            u64::from_le_bytes(word)
        }
    })
}
