//! All that an output needs worked out before it can play.

use super::format::RenderFormat;
use super::panner::{Decoding, Panner};
use crate::io::HrtfSet;
use crate::packing::{Input, Pack};

/// The panner and the decoder of one output.
pub struct PreparedOutput {
    pub(crate) format: RenderFormat,
    pub(crate) panner: Panner,
    pub(crate) decoding: Decoding,
}

impl PreparedOutput {
    pub(crate) fn new(format: RenderFormat, hrtf: Option<&HrtfSet>) -> Self {
        let panner = Panner::new(&format, hrtf);
        Self { format, decoding: panner.decoder(&format), panner }
    }
}

/// Only headphones take long to prepare. For the other outputs the receiver does that itself.
impl Pack for PreparedOutput {
    fn pack(&self, out: &mut Vec<u8>) {
        let Self { format, panner, decoding } = self;
        format.pack(out);
        match (panner, decoding) {
            (Panner::Ears(grid), Decoding::Filters(filter)) => {
                true.pack(out);
                grid.pack(out);
                filter.pack(out);
            }
            (_, Decoding::None | Decoding::Matrix(_) | Decoding::Filters(_)) => false.pack(out),
        }
    }

    async fn unpack(input: &Input) -> Self {
        let format = input.read().await;
        if !bool::unpack(input).await {
            return Self::new(format, None);
        }
        let panner = Panner::Ears(input.read().await);
        Self { format, panner, decoding: Decoding::Filters(input.read().await) }
    }
}
