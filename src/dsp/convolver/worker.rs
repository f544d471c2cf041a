//! Carries out the tasks of a schedule.

use std::ops::Range;

use super::filter::Stage;
use super::schedule::Task;
use super::state::{BranchState, StageState};
use crate::dsp::kernels::{Kernels, Product, Tile, Workspace};

/// What the tasks of all stages share.
pub struct Worker<'a> {
    pub kernels: Kernels,
    pub block: usize,
    pub branches: &'a [BranchState],
    pub work: &'a mut Workspace,
    pub resting: Range<usize>,
}

impl Worker<'_> {
    /// Runs tasks for the window that ends at `end` of the history.
    pub fn run(&mut self, tasks: &[Task], stage: &Stage, state: &mut StageState, end: usize) {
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
