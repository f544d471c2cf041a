//! An output's gains or filters: for a sound from one direction, and for the Ambisonic bus.

use glam::Vec3;

use super::format::{OutputKind, RenderFormat};
use super::hrir_grid::{DENSE_DIRECTIONS, HrirGrid};
use super::speakers::SpeakerLayout;
use super::{default_hrtf, magls};
use crate::ambisonics::harmonics;
use crate::dsp::convolver::{Filter, Precision};
use crate::io::HrtfSet;

/// What the output makes of a plane wave from any direction.
pub enum Panner {
    Ambix { channels: usize },
    Speakers(SpeakerLayout),
    Ears(HrirGrid),
}

impl Panner {
    /// For headphones it uses `hrtf`, or else the built-in set.
    pub fn new(format: &RenderFormat, hrtf: Option<&HrtfSet>) -> Self {
        match (SpeakerLayout::of(format.kind), format.kind, hrtf) {
            (Some(layout), ..) => Self::Speakers(layout),
            (_, OutputKind::Ambix, _) => Self::Ambix { channels: format.channels() },
            (.., Some(hrtf)) => Self::Ears(HrirGrid::new(hrtf, format.sample_rate)),
            (.., None) => Self::Ears(HrirGrid::new(&default_hrtf::load(), format.sample_rate)),
        }
    }

    /// An upper bound on the memory that making it and its decoder needs at any moment.
    pub fn peak_bytes(format: &RenderFormat, hrtf: Option<&HrtfSet>) -> usize {
        if format.kind != OutputKind::Binaural {
            return 1 << 20;
        }
        // A response lasts up to 4 ms. Each direction has a pair while the grid is made, whose own
        // grow by doubling. The decoder's fit holds spectra of up to 16 ms.
        let directions = hrtf.map_or(1000, |hrtf| hrtf.directions.len());
        let nodes = if directions < DENSE_DIRECTIONS { 1400 } else { 3500 };
        let responses =
            2 * (directions.min(8 * nodes) + 2 * nodes + 4 * 600 + 16 * format.bus_channels());
        size_of::<f32>() * responses * format.frames(4e-3) + 256 * directions + (2 << 20)
    }

    /// How long the output sounds on after the bus.
    pub fn tail_frames(&self) -> usize {
        match self {
            Self::Ears(grid) => magls::filter_frames(grid),
            Self::Ambix { .. } | Self::Speakers(_) => 0,
        }
    }

    /// The length of [`Panner::coefficients`].
    pub fn coefficient_count(&self) -> usize {
        match self {
            Self::Ambix { channels } => *channels,
            Self::Speakers(layout) => layout.channels(),
            Self::Ears(grid) => 2 * grid.filter_frames(),
        }
    }

    /// A gain for each channel, or a reversed filter for each ear.
    pub fn coefficients(&self, direction: Vec3, out: &mut [f32]) {
        match self {
            Self::Ambix { .. } => harmonics(direction, out),
            Self::Speakers(layout) => layout.pan(direction, out),
            Self::Ears(grid) => grid.reversed_filters(direction, out),
        }
    }

    /// For each loudspeaker its gains on the channels of the bus, or for each ear a filter on each.
    pub fn decoder(&self, format: &RenderFormat) -> Decoding {
        match self {
            Self::Ambix { .. } => Decoding::None,
            Self::Speakers(layout) => Decoding::Matrix(layout.decoder(format.order)),
            Self::Ears(grid) => {
                let orders = [format.order, 1];
                let responses =
                    magls::decoder(grid, &orders[..1 + usize::from(format.splits_tail())]);
                let (inputs, block) = (format.bus_channels(), format.partition_frames());
                Decoding::Filters(Filter::new(&responses, inputs, block, Precision::Exact))
            }
        }
    }
}

/// What takes the Ambisonic bus to the output channels.
pub enum Decoding {
    None,
    Matrix(Vec<f32>),
    Filters(Filter),
}
