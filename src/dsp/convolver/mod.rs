//! Convolution with non-uniform partitions: no latency, any block size, and no threads.
//!
//! The start of the filter is cut into partitions of one block, which are transformed as the
//! input comes. Longer partitions follow, and the work of each is spread over the blocks that it
//! lasts. All use overlap-save, and all outputs share each transform of an input.

mod filter;
mod group;
mod plan;
mod schedule;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use filter::Stage;
pub use filter::{Branch, Filter, Precision};
use schedule::Task;

use super::kernels::{Kernels, Product, Tile, Workspace};
use super::row::{MAX_SPAN, Row, resident};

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

struct BranchState {
    /// A ring for each input, three of the branch's longest partitions long.
    history: Vec<Vec<f32>>,
    /// After this much silent input, everything that is held is zero.
    settling_frames: usize,
    silent_frames: usize,
}

/// One branch's inputs in one stage.
struct Spectra {
    /// For each tile, a ring of the partitions of every input.
    tiles: Vec<Tile>,
    newest: usize,
}

struct StageState {
    /// For each branch.
    spectra: Vec<Spectra>,
    /// The partitions that have started since it was cleared. What is older is left in memory, so
    /// that clearing costs little, and is not read.
    turns: usize,
    sums: Vec<Tile>,
    /// For each output, the partition that is playing and the one that is being made. Empty for
    /// an output that is silent in this stage.
    playing: Vec<Vec<f32>>,
    making: Vec<Vec<f32>>,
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

impl BranchState {
    fn new(filter: &Filter, index: usize) -> Self {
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

    fn is_idle(&self) -> bool {
        self.silent_frames >= self.settling_frames
    }
}

impl Spectra {
    fn clear(&mut self) {
        self.tiles.fill(Tile::default());
    }
}

impl StageState {
    fn new(filter: &Filter, stage: &Stage) -> Self {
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
    fn turn(&mut self, stage: &Stage) {
        for (Spectra { newest, .. }, partitions) in self.spectra.iter_mut().zip(&stage.partitions) {
            *newest = newest.checked_sub(1).unwrap_or(partitions.saturating_sub(1));
        }
        self.turns = self.turns.saturating_add(1);
    }

    fn clear(&mut self) {
        self.spectra.iter_mut().for_each(Spectra::clear);
        self.playing.iter_mut().chain(&mut self.making).for_each(|samples| samples.fill(0.0));
    }
}

/// What the tasks of all stages share.
struct Worker<'a> {
    kernels: Kernels,
    block: usize,
    branches: &'a [BranchState],
    work: &'a mut Workspace,
    resting: Range<usize>,
}

impl Worker<'_> {
    /// Runs tasks for the window that ends at `end` of the history.
    fn run(&mut self, tasks: &[Task], stage: &Stage, state: &mut StageState, end: usize) {
        let (transform, size) = (&stage.transform, stage.transform.size);
        // Where all tasks run at once, the first branch need not write zeros for another to add to.
        let (is_whole, mut are_sums_stale) = (size == self.block, false);
        for task in tasks {
            match *task {
                Task::Multiply { group, .. } | Task::Inverse { group, .. }
                    if self.resting.contains(&stage.groups[group].outputs.start) => {}
                Task::Forward { branch, .. } if self.branches[branch].is_idle() => {}
                Task::Multiply { group, .. }
                    if stage.groups[group].branch > 0
                        && self.branches[stage.groups[group].branch].is_idle() => {}
                Task::Multiply { group, .. }
                    if is_whole && stage.groups[group].partitions.is_empty() =>
                {
                    are_sums_stale = true;
                }
                Task::Forward { branch, input } => {
                    let (history, spectra) =
                        (&self.branches[branch].history, &mut state.spectra[branch]);
                    let (ring, inputs) = (&history[input], history.len());
                    let half = |ago| &ring[(end + ring.len() - ago * size) % ring.len()..][..size];
                    let tiles = &mut spectra.tiles[spectra.newest * inputs + input..];
                    let ring_terms = stage.partitions[branch] * inputs;
                    transform.forward(self.work, [half(2), half(1)], tiles, ring_terms);
                }
                Task::Multiply { group, ref tiles, first_term } => {
                    let group = &stage.groups[group];
                    let (width, spectra) = (group.outputs.len(), &state.spectra[group.branch]);
                    let (partitions, inputs) =
                        (stage.partitions[group.branch], self.branches[group.branch].history.len());
                    let product = Product {
                        inputs: &spectra.tiles[tiles.start * partitions * inputs..],
                        ring_terms: partitions * inputs,
                        first_term: (spectra.newest + group.partitions.start) % partitions * inputs,
                        terms: &group.terms[tiles.clone()],
                        most_terms: state
                            .turns
                            .saturating_sub(group.partitions.start)
                            .saturating_mul(inputs),
                        coefficients: group.coefficients(first_term),
                        width,
                        adds: group.branch > 0 && !std::mem::take(&mut are_sums_stale),
                    };
                    self.kernels.multiply(&product, &mut state.sums[tiles.start * width..]);
                }
                Task::Inverse { group, member } => {
                    if std::mem::take(&mut are_sums_stale) {
                        state.sums.fill(Tile::default());
                    }
                    let outputs = &stage.groups[group].outputs;
                    let (sums, output) =
                        (&state.sums[member..], &mut state.making[outputs.start + member]);
                    transform.inverse(self.work, sums, outputs.len(), output);
                }
            }
        }
    }
}
