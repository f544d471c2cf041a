//! Rooms and files for the tests.

use std::path::{Path, PathBuf};

use roomwalk::response::{self, Arir, ReadOptions};
use roomwalk::simulation::Shoebox;
use roomwalk::{Error, Format};

pub const RATE: u32 = 16_000;
pub type Channels = Vec<Vec<f32>>;

/// A file that `data/make.py` wrote.
pub fn data(name: &str) -> Vec<u8> {
    std::fs::read(data_path(name)).unwrap()
}

pub fn data_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files/data").join(name)
}

/// An empty folder.
pub fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("files").join(name);
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

pub fn options(format: Format) -> ReadOptions {
    ReadOptions { format, ..ReadOptions::default() }
}

pub fn read(bytes: &[u8], format: Format) -> Result<Arir, Error> {
    response::read_bytes(&[bytes], &options(format))
}

pub fn load(channels: &[Vec<f32>], format: Format) -> Result<Arir, Error> {
    response::from_samples(channels.to_vec(), RATE, &options(format))
}

pub fn hall() -> Shoebox {
    Shoebox { sample_rate: RATE, reflection: 0.8, seconds: 0.5, ..Shoebox::default() }
}

pub fn scaled(channel: &[f32], gain: f32) -> Vec<f32> {
    channel.iter().map(|sample| sample * gain).collect()
}

/// First-order AmbiX in another convention.
pub fn stored_as(ambix: &[Vec<f32>], format: Format) -> Channels {
    let (half, root3) = (0.5f32.sqrt(), 3f32.sqrt());
    let layout = match format {
        Format::Fuma => [(0, half), (3, 1.0), (1, 1.0), (2, 1.0)],
        Format::FumaSn3d => [(0, 1.0), (3, 1.0), (1, 1.0), (2, 1.0)],
        Format::N3d => [(0, 1.0), (1, root3), (2, root3), (3, root3)],
        _ => [(0, 1.0), (1, 1.0), (2, 1.0), (3, 1.0)],
    };
    layout.map(|(channel, gain)| scaled(&ambix[channel], gain)).into()
}

/// Uniform noise with a root mean square of one.
pub fn noise(random: &mut fastrand::Rng) -> f32 {
    (random.f32() - 0.5) * 12f32.sqrt()
}

pub fn add_noise(channels: &mut [Vec<f32>], level: f32) {
    let mut random = fastrand::Rng::with_seed(7);
    channels.iter_mut().flatten().for_each(|sample| *sample += level * noise(&mut random));
}

pub fn chunk(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u32).to_le_bytes()[..], body].concat()
}

pub fn format_chunk(tag: u16, channels: u16, rate: u32, bits: u16, bytes: u16) -> Vec<u8> {
    let short = [tag, channels, channels * bytes, bits].map(u16::to_le_bytes);
    let long = [rate, rate * u32::from(channels * bytes)].map(u32::to_le_bytes);
    chunk(b"fmt ", &[&short[0][..], &short[1], &long[0], &long[1], &short[2], &short[3]].concat())
}

pub fn riff(chunks: &[&[u8]]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

pub fn interleaved<const N: usize>(channels: &[Vec<f32>], encode: fn(f32) -> [u8; N]) -> Vec<u8> {
    let frame = |at: usize| channels.iter().flat_map(move |channel| encode(channel[at]));
    (0..channels[0].len()).flat_map(frame).collect()
}

pub fn float_wav(channels: &[Vec<f32>], rate: u32) -> Vec<u8> {
    let format = format_chunk(3, channels.len() as u16, rate, 32, 4);
    riff(&[&format, &chunk(b"data", &interleaved(channels, f32::to_le_bytes))])
}

#[track_caller]
pub fn assert_close(got: &[Vec<f32>], expected: &[Vec<f32>]) {
    assert_eq!(got.len(), expected.len());
    for (index, (got, expected)) in got.iter().zip(expected).enumerate() {
        assert_eq!(got.len(), expected.len());
        let error = got.iter().zip(expected).fold(0f32, |most, (a, b)| most.max((a - b).abs()));
        assert!(error < 1e-6, "channel {index} is off by {error}");
    }
}

#[track_caller]
pub fn assert_refused<T>(result: Result<T, Error>, cause: &str) -> Error {
    let Err(error) = result else { panic!("accepted, though it should say {cause:?}") };
    assert!(error.to_string().contains(cause), "{error:?} does not say {cause:?}");
    error
}

pub fn warns(response: &Arir, words: &str) -> bool {
    response.warnings.iter().any(|warning| warning.contains(words))
}
