//! FLAC, through `flac-codec`.

use std::io::{Chain, Cursor, Read};

use flac_codec::decode::{FlacSampleReader, Metadata};

use super::description::Description;
use super::header::Header;
use super::input::Input;
use crate::io::failure::{damaged, guarded, truncated};
use crate::{Error, Result, memory};

/// The signature, a block header and the STREAMINFO block.
type StreamInfo = [u8; 42];
const LAST_BLOCK: u8 = 0x80;
/// The most memory for one channel of a block: 65,535 samples in three buffers that grow by doubling.
const BLOCK_BYTES: usize = 3 * 2 * 65_535 * size_of::<i32>();

/// Passes over all metadata, and returns a header without any but the stream's description.
///
/// The decoder thus never sees tags and pictures, which can be malformed or claim any size.
pub fn parse(header: &mut Header) -> Result<StreamInfo> {
    let mut stream_info: StreamInfo = header.bytes()?;
    let mut flags = stream_info[4];
    while flags & LAST_BLOCK == 0 {
        let block = header.u32()?;
        flags = block.to_be_bytes()[0];
        header.skip((block & 0xff_ffff).into())?;
    }
    stream_info[4] |= LAST_BLOCK;
    Ok(stream_info)
}

pub struct FlacDecoder<'a> {
    reader: FlacSampleReader<Chain<Cursor<StreamInfo>, Input<'a>>>,
}

impl<'a> FlacDecoder<'a> {
    /// `input` stands at the first audio frame.
    pub fn new(input: Input<'a>, stream_info: StreamInfo) -> Result<(Description, Self)> {
        let stream = Cursor::new(stream_info).chain(input);
        let reader = guarded(|| FlacSampleReader::new(stream).map_err(explain))?;
        let description = Description {
            sample_rate: reader.sample_rate(),
            channels: reader.channel_count().into(),
            frames: reader.total_samples(),
            ..Description::default()
        };
        Ok((description, Self { reader }))
    }

    pub fn read(&mut self, samples: &mut Vec<f32>) -> Result<()> {
        memory::ensure(BLOCK_BYTES * usize::from(self.reader.channel_count()))?;
        let step = 0.5f32.powi(self.reader.bits_per_sample() as i32 - 1);
        guarded(|| {
            let frame = self.reader.fill_buf().map_err(explain)?;
            samples.extend(frame.iter().map(|&sample| sample as f32 * step));
            self.reader.consume(samples.len());
            Ok(())
        })
    }
}

fn explain(error: flac_codec::Error) -> Error {
    match error {
        flac_codec::Error::Io(error) if error.kind() == std::io::ErrorKind::UnexpectedEof => {
            truncated("its FLAC stream ends early")
        }
        error => damaged(format_args!("FLAC: {error}")),
    }
}
