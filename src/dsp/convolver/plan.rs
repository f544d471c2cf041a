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
    candidates.min_by_key(|sections: &Vec<Section>| cost(sections, branches)).unwrap_or_default()
}

/// Each branch has the transforms of its inputs, and all share those of the outputs.
fn cost(sections: &[Section], branches: &[Load]) -> usize {
    // A bit for each section that is used.
    let (mut by_outputs, mut products, mut transforms) =
        (vec![0u32; branches[0].supports.len()], 0, 0);
    for (index, branch) in branches.iter().enumerate() {
        let mut by_inputs = if index == 0 { (1 << sections.len()) - 1 } else { 0u32 };
        for (support, by_output) in branch.supports.iter().zip(&mut by_outputs) {
            for (section, share) in partitions(sections, support).iter().enumerate() {
                let bit = u32::from(!share.is_empty()) << section;
                (by_inputs, *by_output) = (by_inputs | bit, *by_output | bit);
                products += branch.inputs * share.len();
            }
        }
        transforms += branch.inputs * by_inputs.count_ones() as usize;
    }
    transforms += by_outputs.iter().map(|used| used.count_ones() as usize).sum::<usize>();
    products + transforms * TRANSFORM_COST
}
