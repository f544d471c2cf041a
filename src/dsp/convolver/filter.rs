//! A matrix of impulse responses, as the spectra of its partitions.

use std::ops::Range;

use super::plan::{self, Section};
use super::schedule::Schedule;
use crate::dsp::kernels::{Coefficients, CompactTile, Kernels, Tile, Transform, Workspace};

/// A band is cut off where this share of its energy is left.
const DECAYED: f32 = 1e-6;
/// Bands weaker than this share of the mean count as being that strong.
const NEGLIGIBLE_BAND: f32 = 1e-3;
/// The bands in which that energy is measured, round the whole circle.
const BANDS: usize = 64;

/// How closely the spectra are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// In single precision, whole.
    Exact,
    /// In 16 bits, without the bands that have decayed by 60 dB.
    Compact,
}

/// The immutable part of a convolver, which any number of them can share.
pub struct Filter {
    pub(super) inputs: usize,
    pub(super) outputs: usize,
    pub(super) block: usize,
    /// The first block of each response, output by output.
    pub(super) first_blocks: Vec<f32>,
    pub(super) stages: Vec<Stage>,
    frames: usize,
}

/// The partitions of one size.
pub(super) struct Stage {
    pub transform: Transform,
    pub partitions: usize,
    pub groups: Vec<Group>,
    pub schedule: Schedule,
}

/// Neighbouring outputs that are multiplied together.
pub(super) struct Group {
    pub outputs: Range<usize>,
    pub partitions: Range<usize>,
    /// For each tile, its partitions times the inputs.
    pub terms: Vec<u32>,
    exact: Vec<Tile>,
    compact: Vec<CompactTile>,
    scales: Vec<f32>,
}

impl Filter {
    /// `responses` holds, for each output in turn, one response for each input, of any lengths.
    /// `block` is a power of two from 64 to 256.
    pub fn new(responses: &[Vec<f32>], inputs: usize, block: usize, precision: Precision) -> Self {
        let supports: Vec<_> = responses.chunks(inputs).map(support).collect();
        let sections = plan::sections(block, inputs, &supports);
        let transforms: Vec<_> =
            sections.iter().map(|section| Transform::new(Kernels::best(), section.size)).collect();
        let mut work = Workspace::new(transforms.iter());
        let mut groups: Vec<Vec<Group>> = sections.iter().map(|_| Vec::new()).collect();
        for outputs in output_groups(supports.len()) {
            let responses = &responses[outputs.start * inputs..outputs.end * inputs];
            let shares = plan::partitions(&sections, &support(responses));
            let last = shares.iter().rposition(|share| !share.is_empty());
            let mut energies = [0.0; BANDS];
            for (index, partitions) in shares.into_iter().enumerate() {
                let (section, transform) = (&sections[index], &transforms[index]);
                if !partitions.is_empty() {
                    let mut group = Group::new(
                        outputs.clone(),
                        partitions,
                        responses,
                        section,
                        transform,
                        &mut work,
                    );
                    if precision == Precision::Compact {
                        group.compact(section.size, &mut energies, Some(index) == last);
                    }
                    groups[index].push(group);
                }
            }
        }
        let stages =
            sections.iter().zip(transforms).zip(groups).map(|((section, transform), groups)| {
                Stage {
                    partitions: groups.iter().map(|group| group.partitions.end).fold(1, usize::max),
                    schedule: Schedule::new(
                        groups.iter().map(Group::shape),
                        inputs,
                        section.size,
                        block,
                    ),
                    transform,
                    groups,
                }
            });
        let first_block = |response: &Vec<f32>| {
            (0..block).map(|frame| response.get(frame).copied().unwrap_or(0.0)).collect::<Vec<_>>()
        };
        Self {
            inputs,
            outputs: supports.len(),
            block,
            first_blocks: responses.iter().flat_map(first_block).collect(),
            stages: stages.collect(),
            frames: support(responses).end,
        }
    }

    /// The length of the longest response.
    pub fn frames(&self) -> usize {
        self.frames
    }

    /// The number of outputs.
    pub fn outputs(&self) -> usize {
        self.outputs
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

impl Group {
    /// Its number of outputs and the terms of each tile, which decide what it costs.
    fn shape(&self) -> (usize, &[u32]) {
        (self.outputs.len(), &self.terms)
    }

    fn new(
        outputs: Range<usize>,
        partitions: Range<usize>,
        responses: &[Vec<f32>],
        section: &Section,
        transform: &Transform,
        work: &mut Workspace,
    ) -> Self {
        let (size, width) = (section.size, outputs.len());
        let inputs = responses.len() / width;
        let stride = partitions.len() * responses.len();
        let mut exact = vec![Tile::default(); transform.tiles() * stride];
        let (mut window, silence) = (vec![0.0; size], vec![0.0; size]);
        for index in 0..stride {
            let (term, output) = (index / width, index % width);
            let start = section.frames.start + (partitions.start + term / inputs) * size;
            let taps = responses[output * inputs + term % inputs].get(start..).unwrap_or(&[]);
            window.fill(0.0);
            // The transforms are not normalised, so the filter takes the factor.
            for (sample, tap) in window.iter_mut().zip(taps) {
                *sample = tap / size as f32;
            }
            transform.forward(work, [&window, &silence], &mut exact[index..], stride);
        }
        let terms = vec![(partitions.len() * inputs) as u32; transform.tiles()];
        let (compact, scales) = (Vec::new(), Vec::new());
        Self { outputs, partitions, terms, exact, compact, scales }
    }

    /// Rounds the spectra, adds their energy to the bands', and cuts off the last stage's ends.
    fn compact(&mut self, size: usize, energies: &mut [f32; BANDS], is_last: bool) {
        let exact = std::mem::take(&mut self.exact);
        let (width, count) = (self.outputs.len(), self.terms.len());
        let tiles = || exact.chunks(exact.len() / count);
        let band = |tile: usize| tile * BANDS / count;
        // On one scale for all sizes: what the bins would hold in all, were they all like these.
        let energy =
            |term: &[Tile]| term.iter().map(Tile::energy).sum::<f32>() * (size * size) as f32;
        let tile_energies: Vec<f32> = tiles().map(energy).collect();
        for (index, total) in energies.iter_mut().enumerate() {
            let first = index * count / BANDS;
            let inside = &tile_energies[first..((index + 1) * count / BANDS).max(first + 1)];
            *total += inside.iter().sum::<f32>() / inside.len() as f32;
        }
        let floor = NEGLIGIBLE_BAND * energies.iter().sum::<f32>() / BANDS as f32;
        for (index, (tile, terms)) in tiles().zip(&mut self.terms).enumerate() {
            let mut spare = if is_last { DECAYED * energies[band(index)].max(floor) } else { 0.0 };
            let decayed = tile.chunks(width).rev().take_while(|term| {
                spare -= energy(term);
                spare >= 0.0
            });
            *terms -= decayed.count() as u32;
            for term in tile.chunks(width).take(*terms as usize) {
                let scale = CompactTile::scale_for(term);
                self.compact.extend(term.iter().map(|tile| CompactTile::new(tile, scale)));
                self.scales.push(scale);
            }
        }
        self.compact.shrink_to_fit();
        self.scales.shrink_to_fit();
    }

    /// The spectra from a term on, counted over all tiles.
    pub fn coefficients(&self, first_term: usize) -> Coefficients<'_> {
        let first = first_term * self.outputs.len();
        if self.exact.is_empty() {
            Coefficients::Compact(&self.compact[first..], &self.scales[first_term..])
        } else {
            Coefficients::Exact(&self.exact[first..])
        }
    }
}

crate::packing::packed!(Filter { inputs, outputs, block, first_blocks, stages, frames });
crate::packing::packed!(Stage { transform, partitions, groups, schedule });
crate::packing::packed!(Group { outputs, partitions, terms, exact, compact, scales });
