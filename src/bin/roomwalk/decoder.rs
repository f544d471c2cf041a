//! Decoding a dry sound. Ogg Vorbis, MP3 and ADPCM go through Symphonia, which games do not link.

use std::fs::File;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use roomwalk::io::AudioReader;
use roomwalk::{Error, ErrorKind, Result};
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error as CodecError;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;

/// Streams the samples of a sound file.
pub enum Decoder {
    Lossless(AudioReader<'static>),
    Compressed(Compressed),
}

impl Decoder {
    pub fn open(path: &Path) -> Result<Self> {
        match AudioReader::open(path) {
            Ok(reader) => Ok(Self::Lossless(reader)),
            Err(error) if error.kind() != ErrorKind::BadFile => Err(error),
            Err(error) => {
                let start = first_bytes(path);
                let open = || catch_unwind(|| Compressed::open(path)).ok().flatten();
                let name = match start.as_slice() {
                    b"OggS" => "Ogg Vorbis",
                    [0xff, 0xe0..=0xfd, ..] => "MP3",
                    // These may hold anything, and the first reader has said what is wrong.
                    b"RIFF" | [b'I', b'D', b'3', _] => {
                        return open().map(Self::Compressed).ok_or(error);
                    }
                    _ => return Err(error),
                };
                open().map(Self::Compressed).ok_or_else(|| {
                    let message = format!(
                        "{}: the file is damaged, or holds another codec than {name}: \
                         export it as WAV, FLAC, Ogg Vorbis or MP3",
                        path.display()
                    );
                    Error::new(ErrorKind::BadFile, message)
                })
            }
        }
    }

    pub fn sample_rate(&self) -> u32 {
        match self {
            Self::Lossless(reader) => reader.sample_rate(),
            Self::Compressed(stream) => stream.sample_rate,
        }
    }

    /// At least one.
    pub fn channels(&self) -> usize {
        match self {
            Self::Lossless(reader) => reader.channels(),
            Self::Compressed(stream) => stream.channels,
        }
    }

    /// The length, where it is sure. A compressed file's header often only estimates it.
    pub fn frames(&self) -> Option<u64> {
        match self {
            Self::Lossless(reader) => reader.frames(),
            Self::Compressed(_) => None,
        }
    }

    /// The next few whole frames, interleaved. Empty at the end of the file.
    pub fn read(&mut self) -> Result<&[f32]> {
        match self {
            Self::Lossless(reader) => reader.read(),
            Self::Compressed(stream) => {
                catch_unwind(AssertUnwindSafe(|| stream.decode()))
                    .unwrap_or_else(|_| Err(damaged("its decoder could not make sense of it")))?;
                Ok(&stream.samples)
            }
        }
    }
}

pub struct Compressed {
    container: Box<dyn FormatReader>,
    codec: Box<dyn AudioDecoder>,
    track: u32,
    sample_rate: u32,
    channels: usize,
    samples: Vec<f32>,
}

impl Compressed {
    fn open(path: &Path) -> Option<Self> {
        let source = MediaSourceStream::new(Box::new(File::open(path).ok()?), Default::default());
        let container = symphonia::default::get_probe()
            .probe(&Default::default(), source, Default::default(), Default::default())
            .ok()?;
        let track = container.default_track(TrackType::Audio)?;
        let audio = track.codec_params.as_ref()?.audio()?;
        let codecs = symphonia::default::get_codecs();
        Some(Self {
            codec: codecs.make_audio_decoder(audio, &Default::default()).ok()?,
            track: track.id,
            sample_rate: audio.sample_rate?,
            channels: Some(audio.channels.as_ref()?.count()).filter(|&count| count > 0)?,
            samples: Vec::new(),
            container,
        })
    }

    /// Leaves `samples` empty only at the end of the file.
    fn decode(&mut self) -> Result<()> {
        self.samples.clear();
        while self.samples.is_empty() {
            let Some(packet) = self.container.next_packet().map_err(explain)? else { break };
            if packet.track_id != self.track {
                continue;
            }
            let audio = self.codec.decode(&packet).map_err(explain)?;
            let spec = audio.spec();
            if (spec.rate(), spec.channels().count()) != (self.sample_rate, self.channels) {
                return Err(explain(CodecError::ResetRequired));
            }
            self.samples.resize(audio.samples_interleaved(), 0.0);
            audio.copy_to_slice_interleaved(&mut self.samples);
        }
        Ok(())
    }
}

fn first_bytes(path: &Path) -> Vec<u8> {
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(4).read_to_end(&mut start));
    read.map_or(Vec::new(), |_| start)
}

fn explain(error: CodecError) -> Error {
    match error {
        CodecError::ResetRequired => {
            let message = "the file is several streams joined together: export it as one";
            Error::new(ErrorKind::BadFile, message)
        }
        error => damaged(error),
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    let message =
        format!("the file is damaged or truncated ({cause}): download or export it again");
    Error::new(ErrorKind::BadFile, message)
}
