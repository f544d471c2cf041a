//! The choice of partition sizes, by a model of their cost.

use std::ops::Range;

/// The cost of a transform for each frame, in units of one spectral multiplication a frame.
pub const TRANSFORM_COST: usize = 12;
/// A transform cannot be split, so one of a much longer partition than this many blocks would
/// stand out from the mean block.
const LONGEST_IN_BLOCKS: usize = 32;
/// In a long filter the mean block is heavier, and this fraction of it is allowed as well.
const LONGEST_OF_FILTER: usize = 48;

/// The stretch of a filter that one partition size covers.
#[derive(Clone, Debug)]
pub struct Section {
    /// The partition's length.
    pub size: usize,
    /// The filter's frames.
    pub frames: Range<usize>,
}

/// One branch of a filter.
pub struct Load {
    pub inputs: usize,
    /// For each output, the frames outside which it is silent.
    pub supports: Vec<Range<usize>>,
}

/// For each section, the partitions from its start that cover `support`.
///
/// A short end stays in the section before, where that is cheaper than one more transform.
pub fn partitions(sections: &[Section], support: &Range<usize>) -> Vec<Range<usize>> {
    let mut covered = support.start;
    let share = |Section { size, frames }: &Section| {
        if covered >= support.end.min(frames.end) {
            return 0..0;
        }
        let first = (covered - frames.start) / size;
        let is_short = support.end <= frames.end + TRANSFORM_COST * size;
        covered = if is_short { support.end } else { frames.end };
        first..(covered - frames.start).div_ceil(*size)
    };
    sections.iter().map(share).collect()
}

/// The cheapest sections for a filter's branches.
///
/// The first has partitions of one block. Each later one starts two of its partitions into the
/// filter: one to gather the input, and one over which to spread the work.
pub fn sections(block: usize, branches: &[Load]) -> Vec<Section> {
    let supports = branches.iter().flat_map(|branch| &branch.supports);
    let length = supports.map(|support| support.end).max().unwrap_or(0).max(1);
    let longest = (LONGEST_IN_BLOCKS * block).max(length / LONGEST_OF_FILTER);
    let sizes: Vec<usize> = (1..)
        .map(|doublings| block << doublings)
        .take_while(|&size| size <= longest && 2 * size < length)
        .collect();
    let candidates = (0..1usize << sizes.len()).map(|chosen| {
        let mut sections = vec![Section { size: block, frames: 0..length }];
        for (_, &size) in sizes.iter().enumerate().filter(|(bit, _)| chosen >> bit & 1 == 1) {
            let previous = sections.len() - 1;
            sections[previous].frames.end = 2 * size;
            sections.push(Section { size, frames: 2 * size..length });
        }
        sections
    });
    let cost = |sections: &Vec<Section>| -> usize {
        branches.iter().enumerate().map(|(index, branch)| cost(sections, branch, index == 0)).sum()
    };
    candidates.min_by_key(cost).unwrap_or_default()
}

/// All branches share the transforms of the outputs, so those count for the first alone.
fn cost(sections: &[Section], branch: &Load, is_first: bool) -> usize {
    let (mut is_used, mut total) = (vec![is_first; sections.len()], 0);
    for support in &branch.supports {
        for (share, is_used) in partitions(sections, support).iter().zip(&mut is_used) {
            *is_used |= !share.is_empty();
            total += usize::from(is_first && !share.is_empty()) * TRANSFORM_COST;
            total += branch.inputs * share.len();
        }
    }
    total + is_used.iter().filter(|&&it| it).count() * branch.inputs * TRANSFORM_COST
}
