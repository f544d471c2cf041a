//! Runs a piece of work block by block, and times it.

use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

pub const RATE: usize = 48_000;

/// Something that processes audio.
pub trait Work {
    /// Processes one block.
    fn process(&mut self);

    /// What another thread would do between two blocks. Only [`Run::blocks_of`] calls it.
    fn control(&mut self) {}
}

impl<F: FnMut()> Work for F {
    fn process(&mut self) {
        self();
    }
}

#[derive(Clone, Copy)]
pub struct Run {
    pub block: usize,
    pub seconds: f64,
    /// Whether it sleeps until each block is due, as an audio device makes it.
    pub is_paced: bool,
}

impl Run {
    pub fn blocks(self) -> usize {
        (self.seconds * RATE as f64) as usize / self.block
    }

    pub fn audio_seconds(self) -> f64 {
        (self.blocks() * self.block) as f64 / RATE as f64
    }

    /// The share of a core.
    pub fn load(self, work: &mut dyn Work) -> f64 {
        let (start, cpu_start) = (Instant::now(), ThreadTime::now());
        for index in 0..self.blocks() {
            if self.is_paced {
                let due = Duration::from_secs_f64((index * self.block) as f64 / RATE as f64);
                std::thread::sleep(due.saturating_sub(start.elapsed()));
            }
            work.process();
        }
        cpu_start.elapsed().as_secs_f64() / self.audio_seconds()
    }

    /// The seconds that each block takes.
    pub fn blocks_of(self, work: &mut dyn Work) -> Vec<f64> {
        let time = |_| {
            work.control();
            let start = Instant::now();
            work.process();
            start.elapsed().as_secs_f64()
        };
        (0..self.blocks()).map(time).collect()
    }
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn noise(seed: usize, frames: usize) -> Vec<f32> {
    let mut rng = fastrand::Rng::with_seed(seed as u64);
    (0..frames).map(|_| rng.f32() - 0.5).collect()
}
