//! One reader for all containers, which picks the parser and the decoder.

use std::path::Path;

use super::description::Description;
use super::flac::{self, FlacDecoder};
use super::header::Header;
use super::input::{Input, open_file};
use super::pcm::PcmDecoder;
use super::signature::{SIGNATURE_BYTES, unknown};
use super::{aiff, caf, wav};
use crate::io::failure::{damaged, in_file};
use crate::io::limits;
use crate::io::recording::Recording;
use crate::{Result, memory};

enum Decoder<'a> {
    Pcm(PcmDecoder<'a>),
    Flac(Box<FlacDecoder<'a>>),
}

/// Streams the samples of a WAV, RF64, Wave64, CAF, AIFF or FLAC file of any length.
pub struct AudioReader<'a> {
    description: Description,
    decoder: Decoder<'a>,
    samples: Vec<f32>,
}

impl<'a> AudioReader<'a> {
    /// Reads a file's header.
    pub fn open(path: &Path) -> Result<Self> {
        open_file(path).and_then(Self::new).map_err(|error| in_file(path, error))
    }

    pub(in crate::io) fn new(mut input: Input<'a>) -> Result<Self> {
        let mut header = Header::new(&mut input)?;
        header.skip_id3_tags()?;
        let start = header.peek(SIGNATURE_BYTES)?;
        let pcm = match start.first_chunk() {
            Some(b"RIFF" | b"RIFX" | b"RF64" | b"BW64" | b"riff") => Some(wav::parse(&mut header)?),
            Some(b"FORM") => Some(aiff::parse(&mut header)?),
            Some(b"caff") => Some(caf::parse(&mut header)?),
            Some(b"fLaC") => None,
            _ => return Err(unknown(&start)),
        };
        let (description, decoder) = match pcm {
            Some((description, layout)) => {
                let (description, decoder) = PcmDecoder::new(input, description, layout)?;
                (description, Decoder::Pcm(decoder))
            }
            None => {
                let stream_info = flac::parse(&mut header)?;
                let (description, decoder) = FlacDecoder::new(input, stream_info)?;
                (description, Decoder::Flac(Box::new(decoder)))
            }
        };
        if description.sample_rate == 0 {
            return Err(damaged("its header gives no sample rate"));
        }
        Ok(Self { description, decoder, samples: Vec::new() })
    }

    /// In hertz, and never zero.
    pub fn sample_rate(&self) -> u32 {
        self.description.sample_rate
    }

    /// At least one.
    pub fn channels(&self) -> usize {
        self.description.channels
    }

    /// The length, where the header states it.
    pub fn frames(&self) -> Option<u64> {
        self.description.frames
    }

    /// The next few whole frames, interleaved. Empty at the end of the file.
    pub fn read(&mut self) -> Result<&[f32]> {
        self.samples.clear();
        match &mut self.decoder {
            Decoder::Pcm(decoder) => decoder.read(&mut self.samples)?,
            Decoder::Flac(decoder) => decoder.read(&mut self.samples)?,
        }
        Ok(&self.samples)
    }

    /// Decodes everything, within the limits of a room response.
    pub(in crate::io) fn into_recording(mut self) -> Result<Recording> {
        let (count, sample_rate) = (self.channels(), self.sample_rate());
        let adaptor = self.description.adaptor.take();
        let widest = count.max(adaptor.as_ref().map_or(0, Vec::len));
        let stated_frames = self.frames().unwrap_or(0);
        limits::check_size(widest, stated_frames, sample_rate)?;
        // PCM's length has been held against the file's. FLAC's is only a claim, or missing.
        let proven_frames = match self.decoder {
            Decoder::Pcm(_) => stated_frames as usize,
            Decoder::Flac(_) => 0,
        };
        let mut channels = vec![Vec::new(); count];
        loop {
            let samples = self.read()?;
            if samples.is_empty() {
                break;
            }
            let frames = channels[0].len() + samples.len() / count;
            limits::check_size(widest, frames as u64, sample_rate)?;
            let capacity = next_capacity(frames, stated_frames as usize).max(proven_frames);
            for (index, channel) in channels.iter_mut().enumerate() {
                if channel.capacity() < frames {
                    memory::reserve(channel, capacity - channel.len())?;
                }
                channel.extend(samples.chunks_exact(count).map(|frame| frame[index]));
            }
        }
        channels.iter_mut().for_each(Vec::shrink_to_fit);
        if let Some(rows) = adaptor {
            memory::ensure(rows.len() * size_of_val(&channels[0][..]))?;
            channels = crate::ambisonics::conventions::mixed(&channels, &rows);
        }
        let stated = self.description.stated;
        Ok(Recording { sample_rate, channels, stated, ..Recording::default() })
    }
}

/// Half as much again as has been decoded. The stated length can only lower that.
fn next_capacity(frames: usize, stated_frames: usize) -> usize {
    let grown = frames + frames / 2;
    if stated_frames >= frames { grown.min(stated_frames) } else { grown }
}
