//! One direct sound on its way to the output channels.

use std::ops::Range;

use glam::Vec3;

use crate::dsp::fir::History;
use crate::dsp::kernels::Kernels;
use crate::dsp::row::{LANES, Row, Span};
use crate::dsp::smoothing::{SliceSmoother, Transition};
use crate::prepare::Panner;
use crate::propagation::{Arrival, DirectPath};

/// A gain for each loudspeaker or a filter for each ear, which follow a [`DirectPath`].
pub struct Panning {
    /// The coefficients at the start and at the end of the tick.
    from: Vec<f32>,
    to: Vec<f32>,
    /// The coefficients for `arrivals`.
    target: Vec<f32>,
    arrivals: [Arrival; DirectPath::ARRIVALS],
    /// The target goes through it while the path asks for smoothing.
    smoother: SliceSmoother,
    is_smoothing: bool,
    /// Only for headphones.
    history: Option<History>,
}

impl Panning {
    pub fn new(panner: &Panner) -> Self {
        let silent = || vec![0.0; panner.coefficient_count()];
        let is_binaural = matches!(panner, Panner::Ears(_));
        Self {
            from: silent(),
            to: silent(),
            target: silent(),
            arrivals: Default::default(),
            smoother: SliceSmoother::new(panner.coefficient_count()),
            is_smoothing: false,
            history: is_binaural.then(|| History::new(panner.coefficient_count() / 2)),
        }
    }

    /// Starts the next tick.
    pub fn aim(&mut self, kernels: Kernels, panner: &Panner, path: &DirectPath) {
        let is_smoothing = path.smoothing < 1.0 && path.transition != Transition::Snap;
        if is_smoothing && !self.is_smoothing {
            self.smoother.set(&self.target);
        }
        self.is_smoothing = is_smoothing;
        if std::mem::replace(&mut self.arrivals, path.arrivals) != path.arrivals {
            self.target.fill(0.0);
            for arrival in path.arrivals.iter().filter(|arrival| arrival.gain != 0.0) {
                // The last tick's start is no longer needed, so it serves as scratch.
                panner.coefficients(arrival.direction.normalize_or(Vec3::X), &mut self.from);
                kernels.add_scaled(&self.from, arrival.gain, &mut self.target);
            }
        }
        let target = if is_smoothing {
            self.smoother.follow(&self.target, path.smoothing)
        } else {
            &self.target
        };
        path.transition.advance(&mut self.from, &mut self.to, target);
    }

    /// Keeps the coefficients that it has reached.
    pub fn hold(&mut self) {
        self.from.copy_from_slice(&self.to);
    }

    /// Adds a span of `mono` to the output. `work` is two rows of scratch.
    pub fn render(
        &mut self,
        kernels: Kernels,
        mono: &[Row],
        work: &mut [Row],
        output: &mut [Row],
        span: Span,
    ) {
        let Some(history) = &mut self.history else {
            return kernels.mix(mono, &self.from, &self.to, output, span);
        };
        history.push(&mono[0][..span.frames]);
        let frames = self.from.len() / 2;
        let add = |reversed: &[f32], row: &mut Row| {
            let taps = sounding(reversed);
            let input = history.since(frames - 1 - taps.start);
            kernels.add_filtered(input, &reversed[taps], &mut row[..], span.frames);
        };
        for ((from, to), ear) in
            self.from.chunks(frames).zip(self.to.chunks(frames)).zip(output.chunks_mut(1))
        {
            if from == to {
                add(to, &mut ear[0]);
                continue;
            }
            for (filter, row) in [from, to].into_iter().zip(&mut *work) {
                row.clear(span.frames);
                add(filter, row);
            }
            kernels.mix(work, &[1.0, 0.0], &[0.0, 1.0], ear, span);
        }
    }

    pub fn clear(&mut self) {
        self.history.iter_mut().for_each(History::clear);
    }
}

/// The whole vectors of a filter that leave out its zeros at both ends.
fn sounding(filter: &[f32]) -> Range<usize> {
    let first = filter.iter().position(|&tap| tap != 0.0).unwrap_or(0);
    let end = filter.iter().rposition(|&tap| tap != 0.0).unwrap_or(0) + 1;
    let frames = (end - first).next_multiple_of(LANES);
    let start = first.min(filter.len() - frames);
    start..start + frames
}
