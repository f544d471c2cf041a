//! What a convolver remembers of its inputs, and the outputs that it has made ahead.

use super::filter::{Filter, Stage};
use crate::dsp::kernels::Tile;
use crate::dsp::row::{MAX_SPAN, resident};

pub struct BranchState {
    /// A ring for each input, three of the branch's longest partitions long.
    pub history: Vec<Vec<f32>>,
    /// After this much silent input, everything that is held is zero.
    settling_frames: usize,
    pub silent_frames: usize,
}

/// One branch's inputs in one stage.
pub struct Spectra {
    /// For each tile, a ring of the partitions of every input.
    pub tiles: Vec<Tile>,
    pub newest: usize,
}

pub struct StageState {
    /// For each branch.
    pub spectra: Vec<Spectra>,
    /// The partitions that have started since it was cleared. What is older is left in memory, so
    /// that clearing costs little, and is not read.
    pub turns: usize,
    pub sums: Vec<Tile>,
    /// For each output, the partition that is playing and the one that is being made. Empty for
    /// an output that is silent in this stage.
    pub playing: Vec<Vec<f32>>,
    pub making: Vec<Vec<f32>>,
}

impl BranchState {
    pub fn new(filter: &Filter, index: usize) -> Self {
        let last = filter.stages.iter().rfind(|stage| stage.partitions[index] > 0);
        let longest = last.map_or(filter.block, |stage| stage.transform.size);
        let shape = &filter.branches[index];
        let frames = if index == 0 { filter.frames() } else { shape.frames };
        Self {
            history: vec![resident(3 * longest); shape.inputs.len()],
            // It is judged a span ahead of the work.
            settling_frames: frames + 4 * longest + MAX_SPAN,
            silent_frames: usize::MAX,
        }
    }

    pub fn is_idle(&self) -> bool {
        self.silent_frames >= self.settling_frames
    }
}

impl Spectra {
    pub fn clear(&mut self) {
        self.tiles.fill(Tile::default());
    }
}

impl StageState {
    pub fn new(filter: &Filter, stage: &Stage) -> Self {
        let (size, tiles) = (stage.transform.size, stage.transform.tiles());
        let sounds = |output| stage.groups.iter().any(|group| group.outputs.contains(&output));
        let playing: Vec<_> = (0..filter.outputs)
            .map(|output| resident(if sounds(output) { size } else { 0 }))
            .collect();
        let spectra = filter.branches.iter().zip(&stage.partitions).map(|(branch, partitions)| {
            Spectra { tiles: resident(tiles * partitions * branch.inputs.len()), newest: 0 }
        });
        Self {
            spectra: spectra.collect(),
            turns: usize::MAX,
            sums: resident(tiles * filter.outputs.min(4)),
            making: playing.clone(),
            playing,
        }
    }

    /// Gives the oldest partition's place to the next one.
    pub fn turn(&mut self, stage: &Stage) {
        for (Spectra { newest, .. }, partitions) in self.spectra.iter_mut().zip(&stage.partitions) {
            *newest = newest.checked_sub(1).unwrap_or(partitions.saturating_sub(1));
        }
        self.turns = self.turns.saturating_add(1);
    }

    pub fn clear(&mut self) {
        self.spectra.iter_mut().for_each(Spectra::clear);
        self.playing.iter_mut().chain(&mut self.making).for_each(|samples| samples.fill(0.0));
    }
}
