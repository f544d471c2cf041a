//! Writing 32-bit float WAV.

use std::path::Path;

use super::PendingFile;
use crate::{Error, ErrorKind, Result};

/// The channel masks of WAV for the usual loudspeaker layouts.
pub mod speaker_mask {
    /// Channels that feed no loudspeaker, as in Ambisonics.
    pub const NONE: u32 = 0;
    /// L, R.
    pub const STEREO: u32 = 0x3;
    /// L, R, back left, back right.
    pub const QUAD: u32 = 0x33;
    /// L, R, C, LFE, left and right surround.
    pub const SURROUND_5_1: u32 = 0x3f;
    /// L, R, C, LFE, back left and right, side left and right.
    pub const SURROUND_7_1: u32 = 0x63f;
    /// 7.1, then top front left and right, and top back left and right.
    pub const SURROUND_7_1_4: u32 = 0x2_d63f;
}

/// Streams 32-bit float WAV, which becomes RF64 past 4 GiB.
pub struct WavWriter {
    file: PendingFile,
    format: WavFormat,
    frames: u64,
    bytes: Vec<u8>,
}

#[derive(Clone, Copy)]
struct WavFormat {
    channels: u16,
    sample_rate: u32,
    speaker_mask: u32,
}

impl WavWriter {
    /// Starts a file. The mask is one of [`speaker_mask`].
    pub fn create(
        path: &Path,
        channels: usize,
        sample_rate: u32,
        speaker_mask: u32,
    ) -> Result<Self> {
        // A frame's size in bytes has to fit 16 bits.
        let channels =
            u16::try_from(channels).ok().filter(|count| (1..=u16::MAX / 4).contains(count));
        let channels = channels.ok_or_else(|| {
            Error::new(ErrorKind::InvalidArgument, "a WAV file holds 1 to 16383 channels")
        })?;
        let format = WavFormat { channels, sample_rate, speaker_mask };
        let mut file = PendingFile::create(path)?;
        file.write(&format.header(0))?;
        Ok(Self { file, format, frames: 0, bytes: Vec::new() })
    }

    /// Appends whole frames of interleaved samples.
    pub fn write(&mut self, interleaved: &[f32]) -> Result<()> {
        self.bytes.clear();
        self.bytes.extend(interleaved.iter().flat_map(|sample| sample.to_le_bytes()));
        self.frames += (interleaved.len() / usize::from(self.format.channels)) as u64;
        self.file.write(&self.bytes)
    }

    /// Completes the header and puts the file in its place.
    pub fn finish(mut self) -> Result<()> {
        self.file.rewind()?;
        self.file.write(&self.format.header(self.frames))?;
        self.file.commit()
    }
}

impl WavFormat {
    /// Always equally long: a JUNK chunk keeps the place of RF64's sizes.
    fn header(self, frames: u64) -> Vec<u8> {
        /// What the RIFF size counts besides the format's fields and the samples.
        const OTHER_BYTES: u64 = 68;
        let format = self.fields();
        let data_size = frames * u64::from(self.frame_bytes());
        let riff_size = data_size + format.len() as u64 + OTHER_BYTES;
        let long = riff_size > u64::from(u32::MAX);
        let short = |size: u64| if long { u32::MAX } else { size as u32 }.to_le_bytes();
        let wide = |size: u64| if long { size } else { 0 }.to_le_bytes();
        let parts: &[&[u8]] = &[
            if long { b"RF64" } else { b"RIFF" },
            &short(riff_size),
            if long { b"WAVEds64" } else { b"WAVEJUNK" },
            &28u32.to_le_bytes(),
            &wide(riff_size),
            &wide(data_size),
            &wide(frames),
            &0u32.to_le_bytes(),
            b"fmt ",
            &(format.len() as u32).to_le_bytes(),
            &format,
            b"fact",
            &4u32.to_le_bytes(),
            &short(frames),
            b"data",
            &short(data_size),
        ];
        parts.concat()
    }

    /// Mono and stereo go without the extension, which some importers do not read.
    fn fields(self) -> Vec<u8> {
        const FLOAT: u16 = 3;
        const EXTENSIBLE: u16 = 0xfffe;
        const FLOAT_GUID: u128 = 0x03000000_0000_1000_8000_00aa00389b71;
        let bits = 32u16.to_le_bytes();
        let (tag, extension) = if self.channels > 2 {
            let mask = self.speaker_mask.to_le_bytes();
            (EXTENSIBLE, [&bits[..], &mask, &FLOAT_GUID.to_be_bytes()].concat())
        } else {
            (FLOAT, Vec::new())
        };
        let fields: &[&[u8]] = &[
            &tag.to_le_bytes(),
            &self.channels.to_le_bytes(),
            &self.sample_rate.to_le_bytes(),
            &self.sample_rate.saturating_mul(self.frame_bytes().into()).to_le_bytes(),
            &self.frame_bytes().to_le_bytes(),
            &bits,
            &(extension.len() as u16).to_le_bytes(),
            &extension,
        ];
        fields.concat()
    }

    fn frame_bytes(self) -> u16 {
        self.channels * 4
    }
}

/// What comes before this many frames of interleaved 32-bit floats in a WAV file.
pub fn wav_header(channels: u8, sample_rate: u32, speaker_mask: u32, frames: u64) -> Vec<u8> {
    WavFormat { channels: channels.into(), sample_rate, speaker_mask }.header(frames)
}

/// Writes channels that feed no particular loudspeakers as 32-bit float WAV.
///
/// Shorter channels are padded with silence.
pub fn write_wav(
    path: impl AsRef<Path>,
    channels: &[impl AsRef<[f32]>],
    sample_rate: u32,
) -> Result<()> {
    let mut writer =
        WavWriter::create(path.as_ref(), channels.len(), sample_rate, speaker_mask::NONE)?;
    let mut frame = Vec::new();
    for index in 0..channels.iter().map(|channel| channel.as_ref().len()).max().unwrap_or(0) {
        frame.clear();
        frame.extend(channels.iter().map(|channel| channel.as_ref().get(index).unwrap_or(&0.0)));
        writer.write(&frame)?;
    }
    writer.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_header_turns_into_rf64_past_four_gibibytes() {
        let format = WavFormat { channels: 64, sample_rate: 48_000, speaker_mask: 0 };
        let (small, large) = (format.header(1000), format.header(20_000_000));
        assert_eq!(small.len(), large.len());
        assert_eq!(small[4..8], (small.len() as u32 - 8 + 256_000).to_le_bytes());
        assert_eq!(&large[..16], b"RF64\xff\xff\xff\xffWAVEds64");
        assert_eq!(large[28..36], 5_120_000_000u64.to_le_bytes());
        assert!(large.ends_with(b"data\xff\xff\xff\xff"));
    }
}
