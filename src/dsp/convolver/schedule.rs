//! The work of one long partition, dealt evenly to the blocks that it lasts.

use std::ops::Range;

use super::plan::TRANSFORM_COST;
use crate::dsp::row::LANES;

/// One piece of work that is not split further.
#[derive(Clone, Debug)]
pub enum Task {
    /// Transform the latest window of one of a branch's inputs.
    Forward { branch: usize, input: usize },
    /// Multiply some tiles of a group, whose spectra start at `first_term`.
    Multiply { group: usize, tiles: Range<usize>, first_term: usize },
    /// Transform one output of the group that was multiplied last.
    Inverse { group: usize, member: usize },
}

/// What decides the cost of a group.
pub struct GroupShape<'a> {
    pub outputs: usize,
    /// For each tile.
    pub terms: &'a [u32],
    /// Whether it is the last that adds to its outputs.
    pub ends_sums: bool,
}

/// The tasks of each block, in the order in which they have to run.
pub struct Schedule(Vec<Vec<Task>>);

impl Schedule {
    /// `inputs` gives each input as its branch and its place in that.
    pub fn new<'a>(
        inputs: impl Iterator<Item = (usize, usize)>,
        groups: impl Iterator<Item = GroupShape<'a>>,
        size: usize,
        block: usize,
    ) -> Self {
        let transform = TRANSFORM_COST * size;
        let mut tasks: Vec<_> =
            inputs.map(|(branch, input)| (Task::Forward { branch, input }, transform)).collect();
        for (index, GroupShape { outputs, terms: tile_terms, ends_sums }) in groups.enumerate() {
            let mut first_term = 0;
            for (tile, &terms) in tile_terms.iter().enumerate() {
                let task = Task::Multiply { group: index, tiles: tile..tile + 1, first_term };
                tasks.push((task, terms as usize * outputs * LANES));
                first_term += terms as usize;
            }
            let members = 0..if ends_sums { outputs } else { 0 };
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
                (Some(Task::Multiply { tiles, .. }), Task::Multiply { tiles: next, .. })
                    if next.start == tiles.end =>
                {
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
        Self::Forward { branch, input } => [0, branch, input, 0, 0],
        Self::Multiply { group, ref tiles, first_term } =>
            [1, group, tiles.start, tiles.end, first_term],
        Self::Inverse { group, member } => [2, group, member, 0, 0],
    },
    |numbers| match numbers {
        [0, branch, input, ..] => Self::Forward { branch, input },
        [1, group, start, end, first_term] =>
            Self::Multiply { group, tiles: start..end, first_term },
        [_, group, member, ..] => Self::Inverse { group, member },
    }
);
