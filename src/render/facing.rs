//! What a source's directivity does to one bank of its reflections.

use glam::Vec4;

use crate::dsp::row::{Row, Span};
use crate::dsp::shelves::TrebleShelves;
use crate::dsp::smoothing::{Smoother, SmoothingRate, Transition};
use crate::propagation::{BANK, Directivity, Lanes};

/// For a source that is even it changes nothing, and costs nothing.
pub struct Facing {
    is_even: bool,
    gains: [Smoother<Vec4>; BANK / 4],
    shelves: TrebleShelves<BANK>,
}

impl Facing {
    pub fn new(sample_rate: u32) -> Self {
        Self {
            is_even: true,
            gains: [Smoother::at(Vec4::ONE); _],
            shelves: TrebleShelves::new(sample_rate),
        }
    }

    /// Starts the next tick, and multiplies the reflections' gains by its own.
    #[inline(always)]
    pub fn aim(
        &mut self,
        targets: Option<Lanes>,
        rate: SmoothingRate,
        snap: bool,
        gains: &mut Lanes,
    ) {
        if targets.is_none() && self.is_even {
            return;
        }
        if snap || self.is_even {
            self.shelves.clear();
        }
        let is_at_rest = self.gains.iter().all(|gains| gains.value() == Vec4::ONE);
        self.is_even = targets.is_none() && (snap || is_at_rest);
        let mut own = targets.unwrap_or([1.0; _]);
        for (smoother, four) in self.gains.iter_mut().zip(own.as_chunks_mut().0) {
            *four = smoother.gains(*four, rate, snap);
        }
        self.shelves.aim(own.map(Directivity::treble_gain), Transition::snap_if(snap));
        gains.iter_mut().zip(own).for_each(|(gain, own)| *gain *= own);
    }

    /// Stays as it is from now on.
    pub fn hold(&mut self) {
        self.shelves.hold();
    }

    /// Dulls a span of each reflection in place.
    pub fn apply(&mut self, taps: &mut [Row; BANK], span: Span) {
        if !self.is_even {
            self.shelves.apply(taps, span);
        }
    }
}
