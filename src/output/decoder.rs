//! The Ambisonic bus on its way to the output channels.

use std::sync::Arc;

use crate::dsp::convolver::Convolver;
use crate::dsp::kernels::Kernels;
use crate::dsp::row::{Row, Span};
use crate::prepare::Decoding;

/// Takes the bus to the output channels.
pub enum BusDecoder {
    Ambix(Kernels),
    Speakers(Kernels, Vec<f32>),
    Ears(Box<Convolver>),
}

impl BusDecoder {
    pub fn new(decoding: Decoding) -> Self {
        match decoding {
            Decoding::None => Self::Ambix(Kernels::best()),
            Decoding::Matrix(matrix) => Self::Speakers(Kernels::best(), matrix),
            Decoding::Filters(filter) => Self::Ears(Box::new(Convolver::new(Arc::new(filter)))),
        }
    }

    /// Adds a span to the output.
    pub fn add(&mut self, bus: &[Row], output: &mut [Row], span: Span) {
        match self {
            Self::Ambix(kernels) => {
                for (row, out) in bus.iter().zip(output) {
                    kernels.add_scaled(&row[..span.frames], 1.0, &mut out[..]);
                }
            }
            Self::Speakers(kernels, matrix) => kernels.mix(bus, matrix, matrix, output, span),
            Self::Ears(convolver) => convolver.add(bus, output, span.frames, span.offset),
        }
    }

    pub fn is_idle(&self) -> bool {
        !matches!(self, Self::Ears(convolver) if !convolver.is_idle())
    }

    pub fn clear(&mut self) {
        if let Self::Ears(convolver) = self {
            convolver.clear();
        }
    }
}
