//! The work of one long partition, dealt evenly to the blocks that it lasts.

use std::ops::Range;

use super::plan::TRANSFORM_COST;
use crate::dsp::row::LANES;

/// One piece of work that is not split further.
#[derive(Clone, Debug)]
pub enum Task {
    /// Transform the latest window of an input.
    Forward { input: usize },
    /// Multiply some tiles of a group, whose spectra start at `first_term`.
    Multiply { group: usize, tiles: Range<usize>, first_term: usize },
    /// Transform one output of the group that was multiplied last.
    Inverse { group: usize, member: usize },
}

/// The tasks of each block, in the order in which they have to run.
pub struct Schedule(Vec<Vec<Task>>);

impl Schedule {
    /// `groups` gives, for each group, its number of outputs and the terms of each of its tiles.
    pub fn new<'a>(
        groups: impl Iterator<Item = (usize, &'a [u32])>,
        inputs: usize,
        size: usize,
        block: usize,
    ) -> Self {
        let transform = TRANSFORM_COST * size;
        let mut tasks: Vec<_> =
            (0..inputs).map(|input| (Task::Forward { input }, transform)).collect();
        for (index, (outputs, tile_terms)) in groups.enumerate() {
            let mut first_term = 0;
            for (tile, &terms) in tile_terms.iter().enumerate() {
                let task = Task::Multiply { group: index, tiles: tile..tile + 1, first_term };
                tasks.push((task, terms as usize * outputs * LANES));
                first_term += terms as usize;
            }
            let members = 0..outputs;
            tasks.extend(members.map(|member| (Task::Inverse { group: index, member }, transform)));
        }
        let total: u64 = tasks.iter().map(|&(_, cost)| cost as u64).sum();
        let mut blocks = vec![Vec::new(); size / block];
        let mut done = 0;
        for (task, cost) in tasks {
            let middle = (done + cost as u64 / 2) * blocks.len() as u64 / (total + 1);
            let block: &mut Vec<Task> = &mut blocks[middle as usize];
            done += cost as u64;
            match (block.last_mut(), task) {
                (Some(Task::Multiply { tiles, .. }), Task::Multiply { tiles: next, .. }) => {
                    tiles.end = next.end;
                }
                (_, task) => block.push(task),
            }
        }
        Self(blocks)
    }

    /// The tasks of the block that is `index` blocks into the partition.
    pub fn tasks(&self, index: usize) -> &[Task] {
        &self.0[index]
    }
}

crate::packing::packed!(Schedule(_));
crate::packing::packed!(
    Task as [usize; 5],
    |task: &Self| match *task {
        Self::Forward { input } => [0, input, 0, 0, 0],
        Self::Multiply { group, ref tiles, first_term } =>
            [1, group, tiles.start, tiles.end, first_term],
        Self::Inverse { group, member } => [2, group, member, 0, 0],
    },
    |numbers| match numbers {
        [0, input, ..] => Self::Forward { input },
        [1, group, start, end, first_term] =>
            Self::Multiply { group, tiles: start..end, first_term },
        [_, group, member, ..] => Self::Inverse { group, member },
    }
);
