//! The spectra that are multiplied in one pass.

use std::ops::Range;

use super::plan::Section;
use crate::dsp::kernels::{Coefficients, CompactTile, Tile, Transform, Workspace};

/// A band is cut off where this share of its energy is left.
const DECAYED: f32 = 1e-6;
/// Bands weaker than this share of the mean count as being that strong.
const NEGLIGIBLE_BAND: f32 = 1e-3;
/// The bands in which that energy is measured, round the whole circle.
pub const BANDS: usize = 64;

/// Neighbouring outputs that are multiplied together, for one branch.
pub struct Group {
    pub branch: usize,
    pub outputs: Range<usize>,
    pub partitions: Range<usize>,
    /// For each tile, its partitions times the inputs.
    pub terms: Vec<u32>,
    exact: Vec<Tile>,
    compact: Vec<CompactTile>,
    scales: Vec<f32>,
}

impl Group {
    pub fn new(branch: usize, outputs: Range<usize>, partitions: Range<usize>) -> Self {
        let (terms, exact, compact, scales) = Default::default();
        Self { branch, outputs, partitions, terms, exact, compact, scales }
    }

    /// Takes the spectra of its partitions of the responses. Those that are missing are silent.
    pub fn transform(
        &mut self,
        responses: &[Vec<f32>],
        inputs: usize,
        section: &Section,
        transform: &Transform,
        work: &mut Workspace,
    ) {
        let (size, width) = (section.size, self.outputs.len());
        let stride = self.partitions.len() * inputs * width;
        self.exact = vec![Tile::default(); transform.tiles() * stride];
        let (mut window, silence) = (vec![0.0; size], vec![0.0; size]);
        for index in 0..stride {
            let (term, output) = (index / width, index % width);
            let start = section.frames.start + (self.partitions.start + term / inputs) * size;
            let response = responses.get(output * inputs + term % inputs);
            let taps = response.and_then(|taps| taps.get(start..)).unwrap_or(&[]);
            window.fill(0.0);
            // The transforms are not normalised, so the filter takes the factor.
            for (sample, tap) in window.iter_mut().zip(taps) {
                *sample = tap / size as f32;
            }
            transform.forward(work, [&window, &silence], &mut self.exact[index..], stride);
        }
        self.terms = vec![(self.partitions.len() * inputs) as u32; transform.tiles()];
    }

    /// Rounds the spectra, adds their energy to the bands', and cuts off the last stage's ends.
    pub fn compact(&mut self, size: usize, energies: &mut [f32; BANDS], is_last: bool) {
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

crate::packing::packed!(Group { branch, outputs, partitions, terms, exact, compact, scales });
