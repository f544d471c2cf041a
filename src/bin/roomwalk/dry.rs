//! Dry sound as a mono stream at the output's rate. Memory stays flat however long it is.

use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use roomwalk::dsp::resample::Resampler;
use roomwalk::{Error, ErrorKind, Result};

use crate::decoder::Decoder;
use crate::messages;

/// Any rate that audio has. Beyond them the header is damaged, and the resampler would be huge.
const RATES: RangeInclusive<u32> = 1_000..=1_536_000;
/// Flat to 0.46 of the lower rate.
const SINC_HALF_WIDTH: usize = 32;
const RESAMPLED_PIECE_FRAMES: usize = 1024;

/// Mono samples that are read once, in order.
pub trait Signal {
    /// Fills `block` and says how far, which is less than all of it only at the end.
    fn read(&mut self, block: &mut [f32]) -> Result<usize>;
    /// The whole length, if it is known before the first read.
    fn frames(&self) -> Option<u64>;
}

impl Signal for VecDeque<f32> {
    fn read(&mut self, block: &mut [f32]) -> Result<usize> {
        let frames = block.len().min(self.len());
        block.iter_mut().zip(self.drain(..frames)).for_each(|(to, sample)| *to = sample);
        Ok(frames)
    }

    fn frames(&self) -> Option<u64> {
        Some(self.len() as u64)
    }
}

/// A file, with its channels averaged.
pub struct DryFile {
    path: PathBuf,
    reader: Decoder,
    ready: VecDeque<f32>,
    has_warned: bool,
}

impl DryFile {
    pub fn open(path: &Path) -> Result<Self> {
        let reader = Decoder::open(path)?;
        let (rate, channels) = (reader.sample_rate(), reader.channels());
        let mut file =
            Self { path: path.into(), reader, ready: VecDeque::new(), has_warned: false };
        if !RATES.contains(&rate) {
            let (low, high) = RATES.into_inner();
            let cause = format!("its rate of {rate} Hz is not within {low} to {high}: resample it");
            return Err(file.failure(ErrorKind::Limit, &cause));
        }
        if !file.decode_more()? {
            return Err(file.failure(ErrorKind::BadContent, "it is empty: give a sound to play"));
        }
        if channels > 2 {
            messages::warning(&format!(
                "{} has {channels} channels, which are mixed to mono. \
                 If it is the room, name it before the dry sound.",
                path.display()
            ));
        }
        Ok(file)
    }

    pub fn sample_rate(&self) -> u32 {
        self.reader.sample_rate()
    }

    pub fn at_rate(self, sample_rate: u32) -> Box<dyn Signal> {
        if sample_rate == self.sample_rate() {
            return Box::new(self);
        }
        Box::new(Resampled::new(self.sample_rate(), sample_rate, Box::new(self)))
    }

    /// False at the end of the file.
    fn decode_more(&mut self) -> Result<bool> {
        let channels = self.reader.channels();
        let samples = match self.reader.read() {
            Ok(samples) => samples,
            Err(error) => return Err(self.failure(error.kind(), &error.to_string())),
        };
        if !self.has_warned && samples.iter().any(|sample| !sample.is_finite()) {
            self.has_warned = true;
            messages::warning(&format!(
                "{} holds NaN or infinite samples, which are played as silence. Export it again.",
                self.path.display()
            ));
        }
        let mean =
            |frame: &[f32]| frame.iter().filter(|x| x.is_finite()).sum::<f32>() / channels as f32;
        self.ready.extend(samples.chunks_exact(channels).map(mean));
        Ok(!samples.is_empty())
    }

    fn failure(&self, kind: ErrorKind, cause: &str) -> Error {
        Error::new(kind, format!("{}: {cause}", self.path.display()))
    }
}

impl Signal for DryFile {
    fn read(&mut self, block: &mut [f32]) -> Result<usize> {
        while self.ready.len() < block.len() && self.decode_more()? {}
        self.ready.read(block)
    }

    fn frames(&self) -> Option<u64> {
        self.reader.frames()
    }
}

/// A signal at another rate, converted a piece at a time from a window that slides over it.
struct Resampled {
    source: Box<dyn Signal>,
    resampler: Resampler,
    /// Source frames for each frame given.
    step: f64,
    window: Vec<f32>,
    /// The source's frame that the window starts at.
    window_start: usize,
    made_frames: usize,
    ready: VecDeque<f32>,
}

impl Resampled {
    fn new(from_rate: u32, to_rate: u32, source: Box<dyn Signal>) -> Self {
        Self {
            source,
            resampler: Resampler::new(from_rate, to_rate, SINC_HALF_WIDTH),
            step: f64::from(from_rate) / f64::from(to_rate),
            window: Vec::new(),
            window_start: 0,
            made_frames: 0,
            ready: VecDeque::new(),
        }
    }

    /// False at the end of the source.
    fn convert_more(&mut self) -> Result<bool> {
        let reach = 2 * (SINC_HALF_WIDTH as f64 * self.step.max(1.0)) as usize;
        let position = self.made_frames as f64 * self.step;
        let start = (position as usize).saturating_sub(reach);
        self.window.drain(..start - self.window_start);
        self.window_start = start;
        let held = self.window.len();
        self.window.resize((RESAMPLED_PIECE_FRAMES as f64 * self.step) as usize + 2 * reach, 0.0);
        let added = self.source.read(&mut self.window[held..])?;
        self.window.truncate(held + added);

        let offset = position - start as f64;
        let left = ((self.window.len() as f64 - offset) / self.step).ceil() as usize;
        let piece = self.resampler.run(&self.window, offset, left.min(RESAMPLED_PIECE_FRAMES));
        // The resampler keeps an impulse response's sum. A sound keeps its amplitude.
        self.ready.extend(piece.iter().map(|sample| sample / self.step as f32));
        self.made_frames += piece.len();
        Ok(!piece.is_empty())
    }
}

impl Signal for Resampled {
    fn read(&mut self, block: &mut [f32]) -> Result<usize> {
        while self.ready.len() < block.len() && self.convert_more()? {}
        self.ready.read(block)
    }

    fn frames(&self) -> Option<u64> {
        Some((self.source.frames()? as f64 / self.step).ceil() as u64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_resampled_sine_is_seamless_and_keeps_its_level_and_length() {
        let sine = |frame: usize, rate: u32| (frame as f64 * 6e3 / f64::from(rate)).sin() as f32;
        for (from, to) in [(44_100, 48_000), (8_000, 192_000), (384_000, 16_000)] {
            let source = VecDeque::from_iter((0..from as usize / 2).map(|at| sine(at, from)));
            let mut signal = Resampled::new(from, to, Box::new(source));
            let mut out = vec![0.0; to as usize];
            let frames: usize = out.chunks_mut(441).map(|block| signal.read(block).unwrap()).sum();
            assert!(frames.abs_diff(to as usize / 2) <= 1, "{frames} at {to}");
            let edge = to as usize / 100;
            for (at, sample) in out.iter().enumerate().take(frames - edge).skip(edge) {
                assert!((sample - sine(at, to)).abs() < 1e-3, "{from} to {to} at {at}");
            }
        }
    }
}
