//! Convolution with non-uniform partitions: no latency, any block size, and no threads.
//!
//! The start of the filter is cut into partitions of one block, which are transformed as the
//! input comes. Longer partitions follow, and the work of each is spread over the blocks that it
//! lasts. All use overlap-save, and all outputs share each transform of an input.

mod filter;
mod group;
mod plan;
mod schedule;
mod state;
#[cfg(test)]
mod tests;
mod worker;

use std::ops::Range;
use std::sync::Arc;

use filter::Stage;
pub use filter::{Branch, Filter, Precision};
use schedule::Task;
use state::{BranchState, Spectra, StageState};
use worker::Worker;

use super::kernels::{Kernels, Workspace};
use super::row::Row;

/// Up to this many frames are cheaper to convolve one by one than to transform.
const FEW_FRAMES: usize = 12;

/// The running state for a [`Filter`].
pub struct Convolver {
    filter: Arc<Filter>,
    kernels: Kernels,
    branches: Vec<BranchState>,
    /// The position in the branches' rings, each of whose lengths divides `period`.
    now: usize,
    period: usize,
    stages: Vec<StageState>,
    work: Workspace,
    /// How many frames of the current block the first stage has transformed.
    transformed: usize,
    /// The outputs that are not worked on.
    resting: Range<usize>,
}

impl Convolver {
    /// A silent convolver.
    pub fn new(filter: Arc<Filter>) -> Self {
        let branches: Vec<_> =
            (0..filter.branches.len()).map(|index| BranchState::new(&filter, index)).collect();
        Self {
            kernels: Kernels::best(),
            now: 0,
            period: branches[0].history[0].len(),
            branches,
            stages: filter.stages.iter().map(|stage| StageState::new(&filter, stage)).collect(),
            work: Workspace::new(filter.stages.iter().map(|stage| &stage.transform)),
            transformed: 0,
            resting: 0..0,
            filter,
        }
    }

    /// Whether its tail has ended, so that it costs nothing until an input sounds again.
    pub fn is_idle(&self) -> bool {
        self.branches[0].is_idle()
    }

    /// Ends the tail at once.
    pub fn clear(&mut self) {
        if !self.is_idle() {
            for branch in &mut self.branches {
                branch.history.iter_mut().for_each(|ring| ring.fill(0.0));
                branch.silent_frames = usize::MAX;
            }
            self.stages[0].clear();
            for state in &mut self.stages[1..] {
                state.turns = 0;
                // A branch that stays silent would not write over what it holds.
                state.spectra[1..].iter_mut().for_each(Spectra::clear);
            }
        }
    }

    /// Leaves these outputs silent and does no work for them. The range starts and ends at
    /// multiples of four, or at the last output.
    pub fn rest_outputs(&mut self, outputs: Range<usize>) {
        for state in &mut self.stages {
            for samples in [&mut state.playing, &mut state.making] {
                samples[self.resting.clone()].iter_mut().for_each(|samples| samples.fill(0.0));
            }
        }
        self.resting = outputs;
    }

    /// The frames after which outputs that have rested are right again.
    pub fn waking_frames(&self, outputs: &Range<usize>) -> usize {
        let has_them =
            |stage: &&Stage| stage.groups.iter().any(|it| outputs.contains(&it.outputs.start));
        self.filter.stages.iter().rfind(has_them).map_or(0, |stage| 3 * stage.transform.size)
    }

    /// Adds `frames` of the convolution to the outputs.
    ///
    /// Whole blocks are cheapest, so on waking it lines its blocks up with the caller's, of which
    /// `phase` frames have gone.
    pub fn add(&mut self, inputs: &[Row], outputs: &mut [Row], frames: usize, phase: usize) {
        let block = self.filter.block;
        let sounds = |row: &Row| self.kernels.peak(&row[..frames]) != 0.0;
        let (was_idle, mut any_sounds) = (self.is_idle(), false);
        for (index, branch) in self.branches.iter_mut().enumerate().rev() {
            let own_sound = inputs[self.filter.branches[index].inputs.clone()].iter().any(sounds);
            any_sounds |= own_sound;
            // The first branch starts all sums, so it works whenever another does.
            let is_woken = own_sound || (index == 0 && any_sounds);
            let held = if branch.is_idle() { usize::MAX } else { branch.silent_frames + frames };
            branch.silent_frames = if is_woken { 0 } else { held };
        }
        match (was_idle, any_sounds) {
            (true, false) => return,
            (true, true) => (self.now, self.transformed) = (phase % block, 0),
            (false, _) => {}
        }
        let mut done = 0;
        while done < frames {
            let count = (frames - done).min(block - self.now % block);
            self.take(inputs, done, count);
            self.give(outputs, done, count);
            self.now = (self.now + count) % self.period;
            done += count;
        }
    }

    /// Takes in a piece that stays within one block, and does the work that it needs.
    fn take(&mut self, inputs: &[Row], offset: usize, count: usize) {
        let Self { filter, kernels, branches, stages, work, .. } = self;
        let (block, now) = (filter.block, self.now);
        let (position, block_start) = (now % block, now - now % block);
        let awake = filter.branches.iter().zip(&mut *branches).filter(|(_, it)| !it.is_idle());
        for (shape, branch) in awake {
            for (ring, input) in branch.history.iter_mut().zip(&inputs[shape.inputs.clone()]) {
                let start = block_start % ring.len();
                ring[start + position..][..count].copy_from_slice(&input[offset..][..count]);
                ring[start + position + count..start + block].fill(0.0);
            }
        }
        let mut worker =
            Worker { kernels: *kernels, block, branches, work, resting: self.resting.clone() };
        let (head, state) = (&filter.stages[0], &mut stages[0]);
        if position == 0 {
            state.turn(head);
        }
        let tasks = head.schedule.tasks(0);
        if position == 0 || count > FEW_FRAMES {
            // Frames yet to come are zero, and cannot touch the output up to here.
            worker.run(tasks, head, state, block_start + block);
            std::mem::swap(&mut state.playing, &mut state.making);
            self.transformed = position + count;
        } else {
            let awake = filter.branches.iter().zip(worker.branches).filter(|(_, it)| !it.is_idle());
            for (shape, _) in awake {
                let responses = shape.first_blocks.chunks(block * shape.inputs.len());
                for (output, responses) in state.playing.iter_mut().zip(responses) {
                    let inputs = inputs[shape.inputs.clone()].iter();
                    for (input, taps) in inputs.zip(responses.chunks(block)) {
                        for (frame, &sample) in input[offset..][..count].iter().enumerate() {
                            let later = output.get_mut(position + frame..).unwrap_or_default();
                            kernels.add_scaled(taps, sample, later);
                        }
                    }
                }
            }
        }
        if position + count == block && self.transformed < block {
            let forwards = tasks.iter().take_while(|task| matches!(task, Task::Forward { .. }));
            worker.run(&tasks[..forwards.count()], head, state, block_start + block);
        }
        if position == 0 {
            for (stage, state) in filter.stages.iter().zip(stages).skip(1) {
                let gone = now % stage.transform.size;
                if gone == 0 {
                    state.turn(stage);
                    std::mem::swap(&mut state.playing, &mut state.making);
                }
                if state.turns > 0 {
                    worker.run(stage.schedule.tasks(gone / block), stage, state, now - gone);
                }
            }
        }
    }

    fn give(&self, outputs: &mut [Row], offset: usize, count: usize) {
        let stages = self.filter.stages.iter().zip(&self.stages);
        for (stage, state) in stages.filter(|(_, state)| state.turns > 1) {
            let gone = self.now % stage.transform.size;
            for (index, (output, playing)) in outputs.iter_mut().zip(&state.playing).enumerate() {
                if !playing.is_empty() && !self.resting.contains(&index) {
                    self.kernels.add_scaled(&playing[gone..], 1.0, &mut output[offset..][..count]);
                }
            }
        }
    }
}
