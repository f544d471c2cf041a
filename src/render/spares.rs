//! The large parts that a source needs only at times. A scene holds a few of each and lends them,
//! so that a game's pool of idle sources takes little memory.

use super::targets::SceneSettings;
use crate::dsp::delay_line::{Branches, Samples};
use crate::output::Spread;
use crate::prepare::{Panner, RenderFormat};

/// Any more sources than this that are wide at one time play as points.
const MOST_SPREADS: usize = 64;
/// However few reflections the budget allows, this many sources can have some.
const FEWEST_LINES: usize = 64;

/// One part, on its way from the control side.
pub enum Spare {
    Samples(Samples),
    Branches(Branches),
    Spread(Box<Spread>),
}

/// A number of each part.
#[derive(Clone, Copy, Default)]
pub struct SpareCounts {
    samples: usize,
    branches: usize,
    spreads: usize,
}

impl SpareCounts {
    /// The most that a scene gets. It is none where each source has all parts of its own.
    pub fn new(format: &RenderFormat, settings: &SceneSettings) -> Self {
        format.quality.lead_sources().map_or(Self::default(), |leads| Self {
            // Each bank may be another source's, and as many may be fading out.
            samples: (2 * settings.budget_banks(format))
                .clamp(FEWEST_LINES, settings.source_capacity()),
            branches: leads,
            spreads: MOST_SPREADS,
        })
    }

    pub fn total(&self) -> usize {
        self.samples + self.branches + self.spreads
    }

    /// Makes what one more source could need, as far as any are left to make.
    pub fn make(
        &mut self,
        format: &RenderFormat,
        panner: &Panner,
        has_doppler: bool,
        mut send: impl FnMut(Spare),
    ) {
        let take = |left: &mut usize| std::mem::replace(left, left.saturating_sub(1)) > 0;
        if take(&mut self.samples) {
            send(Spare::Samples(Samples::new(format.source_tail_frames())));
        }
        if take(&mut self.branches) {
            send(Spare::Branches(Branches::new(format.source_tail_frames())));
        }
        // An earlier sound that is still in flight keeps its own.
        for _ in 0..=usize::from(has_doppler) {
            if take(&mut self.spreads) {
                send(Spare::Spread(Box::new(Spread::new(format, panner))));
            }
        }
    }
}

/// The parts that are not lent at the moment.
pub struct Spares {
    /// Whether sources borrow at all.
    pub are_lent: bool,
    pub samples: Vec<Samples>,
    pub branches: Vec<Branches>,
    #[expect(
        clippy::vec_box,
        reason = "a source holds it in a box, which has to outlive the loan"
    )]
    pub spreads: Vec<Box<Spread>>,
}

impl Spares {
    pub fn new(most: SpareCounts) -> Self {
        Self {
            are_lent: most.total() > 0,
            samples: Vec::with_capacity(most.samples),
            branches: Vec::with_capacity(most.branches),
            spreads: Vec::with_capacity(most.spreads),
        }
    }

    /// It must not get more than it was made for.
    pub fn add(&mut self, spare: Spare) {
        match spare {
            Spare::Samples(samples) => self.samples.push(samples),
            Spare::Branches(branches) => self.branches.push(branches),
            Spare::Spread(spread) => self.spreads.push(spread),
        }
    }

    /// Takes back a spread, if there is one.
    pub fn take_back(&mut self, lent: &mut Option<Box<Spread>>) {
        if let Some(mut spread) = lent.take_if(|_| self.are_lent) {
            spread.stop();
            self.spreads.push(spread);
        }
    }
}
