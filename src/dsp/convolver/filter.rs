//! A matrix of impulse responses, as the spectra of its partitions.

use std::ops::Range;

use super::group::{BANDS, Group};
use super::plan::{self, Load};
use super::schedule::{GroupShape, Schedule};
use crate::dsp::kernels::{Kernels, Transform, Workspace};

/// How closely the spectra are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// In single precision, whole.
    Exact,
    /// In 16 bits, without the bands that have decayed by 60 dB.
    Compact,
}

/// Some inputs of a [`Filter`], and their responses.
#[derive(Clone, Copy)]
pub struct Branch<'a> {
    /// For each output in turn, one response for each input, of any lengths.
    pub responses: &'a [Vec<f32>],
    /// The number of inputs.
    pub inputs: usize,
    /// Whether it is mostly silent, so that the partitions are not chosen for its sake.
    pub is_rare: bool,
}

/// The immutable part of a convolver, which any number of them can share.
pub struct Filter {
    pub(super) outputs: usize,
    pub(super) block: usize,
    pub(super) branches: Vec<BranchShape>,
    pub(super) stages: Vec<Stage>,
}

/// What a filter keeps of a [`Branch`] besides its spectra.
pub(super) struct BranchShape {
    /// Among those of the whole filter.
    pub inputs: Range<usize>,
    /// The length of its longest response.
    pub frames: usize,
    /// The first block of each response, output by output. Empty if all start later.
    pub first_blocks: Vec<f32>,
}

/// The partitions of one size.
pub(super) struct Stage {
    pub transform: Transform,
    /// For each branch.
    pub partitions: Vec<usize>,
    /// In order of their outputs, and the first branch's first.
    pub groups: Vec<Group>,
    pub schedule: Schedule,
}

impl Filter {
    /// `responses` holds, for each output in turn, one response for each input, of any lengths.
    /// `block` is a power of two from 64 to 256.
    pub fn new(responses: &[Vec<f32>], inputs: usize, block: usize, precision: Precision) -> Self {
        Self::with_branches(&[Branch::new(responses, inputs)], block, precision)
    }

    /// A filter whose inputs are those of all branches in turn. The first branch ends last,
    /// and has every output. Another costs only for its own length, and nothing while it is silent.
    pub fn with_branches(branches: &[Branch], block: usize, precision: Precision) -> Self {
        let loads: Vec<Load> = branches.iter().filter(|it| !it.is_rare).map(Branch::load).collect();
        let (sections, outputs) = (plan::sections(block, &loads), loads[0].supports.len());
        let transforms: Vec<_> =
            sections.iter().map(|section| Transform::new(Kernels::best(), section.size)).collect();
        let mut work = Workspace::new(transforms.iter());
        let mut groups: Vec<Vec<Group>> = sections.iter().map(|_| Vec::new()).collect();
        for outputs in output_groups(outputs) {
            let (starts, mut strongest) =
                (groups.iter().map(Vec::len).collect::<Vec<_>>(), [0f32; BANDS]);
            // The first branch comes last, to be cut off against the strongest of the others too.
            for (number, branch) in branches.iter().enumerate().rev() {
                let shares = plan::partitions(&sections, &support(branch.to(&outputs)));
                let last = shares.iter().rposition(|share| !share.is_empty());
                let mut energies = if number == 0 { strongest } else { [0.0; BANDS] };
                for (index, partitions) in shares.into_iter().enumerate() {
                    // The others add to the sums that the first branch starts.
                    let starts_sums = number == 0 && groups[index].len() > starts[index];
                    if partitions.is_empty() && !starts_sums {
                        continue;
                    }
                    let (section, transform) = (&sections[index], &transforms[index]);
                    let mut group = Group::new(number, outputs.clone(), partitions);
                    group.transform(
                        branch.to(&outputs),
                        branch.inputs,
                        section,
                        transform,
                        &mut work,
                    );
                    if precision == Precision::Compact && !group.partitions.is_empty() {
                        let is_end = number == 0 && Some(index) == last;
                        group.compact(section.size, &mut energies, is_end);
                    }
                    groups[index].insert(starts[index], group);
                }
                strongest = std::array::from_fn(|band| strongest[band].max(energies[band]));
            }
        }
        let shapes = branches.iter().scan(0, |first, branch| {
            *first += branch.inputs;
            Some(branch.shape(*first - branch.inputs, block))
        });
        let stages = transforms.into_iter().zip(groups);
        Self {
            outputs,
            block,
            branches: shapes.collect(),
            stages: stages.map(|(it, groups)| Stage::new(it, groups, branches, block)).collect(),
        }
    }

    /// The length of the longest response.
    pub fn frames(&self) -> usize {
        self.branches.iter().map(|branch| branch.frames).max().unwrap_or(0)
    }

    /// The number of inputs.
    pub fn inputs(&self) -> usize {
        self.branches.last().map_or(0, |branch| branch.inputs.end)
    }

    /// The number of outputs.
    pub fn outputs(&self) -> usize {
        self.outputs
    }
}

impl<'a> Branch<'a> {
    /// One that is usually heard.
    pub fn new(responses: &'a [Vec<f32>], inputs: usize) -> Self {
        Self { responses, inputs, is_rare: false }
    }

    /// The responses of those of some outputs that it has.
    fn to(&self, outputs: &Range<usize>) -> &[Vec<f32>] {
        let [start, end] =
            [outputs.start, outputs.end].map(|it| self.responses.len().min(it * self.inputs));
        &self.responses[start..end]
    }

    fn load(&self) -> Load {
        let supports = self.responses.chunks(self.inputs).map(support).collect();
        Load { inputs: self.inputs, supports }
    }

    fn shape(&self, first_input: usize, block: usize) -> BranchShape {
        let Range { start, end: frames } = support(self.responses);
        let first_block = |response: &Vec<f32>| {
            (0..block).map(|frame| response.get(frame).copied().unwrap_or(0.0)).collect::<Vec<_>>()
        };
        let responses = self.responses.iter().filter(|_| start < block);
        BranchShape {
            inputs: first_input..first_input + self.inputs,
            frames,
            first_blocks: responses.flat_map(first_block).collect(),
        }
    }
}

impl Stage {
    fn new(transform: Transform, groups: Vec<Group>, branches: &[Branch], block: usize) -> Self {
        let partitions_of = |branch: usize| {
            let own = groups.iter().filter(|group| group.branch == branch);
            own.map(|group| group.partitions.end).fold(usize::from(branch == 0), usize::max)
        };
        let partitions: Vec<usize> = (0..branches.len()).map(partitions_of).collect();
        let is_used =
            |number| groups.iter().any(|it| it.branch == number && !it.partitions.is_empty());
        let used = branches.iter().enumerate().filter(|&(number, _)| is_used(number));
        let inputs = used.flat_map(|(number, it)| (0..it.inputs).map(move |input| (number, input)));
        let shapes = groups.iter().enumerate().map(|(index, group)| GroupShape {
            outputs: group.outputs.len(),
            terms: &group.terms,
            ends_sums: groups.get(index + 1).is_none_or(|next| next.branch == 0),
        });
        let schedule = Schedule::new(inputs, shapes, transform.size, block);
        Self { transform, partitions, groups, schedule }
    }
}

/// The frames outside which all of the responses are silent.
fn support(responses: &[Vec<f32>]) -> Range<usize> {
    let firsts = responses.iter().filter_map(|taps| taps.iter().position(|&tap| tap != 0.0));
    let lasts = responses.iter().filter_map(|taps| taps.iter().rposition(|&tap| tap != 0.0));
    firsts.min().unwrap_or(0)..lasts.max().map_or(0, |last| last + 1)
}

/// Groups of four outputs, then of two and one.
fn output_groups(outputs: usize) -> impl Iterator<Item = Range<usize>> {
    let group_at = move |start: usize| {
        [4, 2, 1].into_iter().map(|width| start..start + width).find(|group| group.end <= outputs)
    };
    std::iter::successors(group_at(0), move |group| group_at(group.end))
}

crate::packing::packed!(Filter { outputs, block, branches, stages });
crate::packing::packed!(BranchShape { inputs, frames, first_blocks });
crate::packing::packed!(Stage { transform, partitions, groups, schedule });
