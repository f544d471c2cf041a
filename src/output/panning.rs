//! One direct sound on its way to the output channels.

use std::ops::Range;

use glam::Vec3;

use super::near_field::ear_gains;
use crate::dsp::fir::History;
use crate::dsp::kernels::Kernels;
use crate::dsp::row::{LANES, Row, Span};
use crate::dsp::smoothing::{SliceSmoother, Transition};
use crate::prepare::Panner;
use crate::propagation::{Arrival, DirectPath};

/// Coefficients below this have faded out.
const FADED: f32 = 1e-7;

/// A gain for each loudspeaker or a filter for each ear, which follow a [`DirectPath`].
pub struct Panning {
    /// The coefficients at the start and at the end of the tick.
    from: Vec<f32>,
    to: Vec<f32>,
    /// The coefficients for `arrivals`.
    target: Vec<f32>,
    arrivals: Option<[Arrival; DirectPath::ARRIVALS]>,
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
            arrivals: None,
            smoother: SliceSmoother::new(panner.coefficient_count()),
            is_smoothing: false,
            history: is_binaural.then(|| History::new(panner.coefficient_count() / 2)),
        }
    }

    pub(super) fn is_aimed_elsewhere(&self, path: &DirectPath) -> bool {
        self.arrivals != Some(path.arrivals)
    }

    /// Works out the target for a path, if that has changed. `visit` gets the index, the
    /// coefficients and the gain of each arrival.
    pub(super) fn set_target(
        &mut self,
        kernels: Kernels,
        panner: &Panner,
        path: &DirectPath,
        mut visit: impl FnMut(usize, &[f32], f32),
    ) {
        self.start_smoothing(path);
        if !self.is_aimed_elsewhere(path) {
            return;
        }
        self.arrivals = Some(path.arrivals);
        self.target.fill(0.0);
        for (index, arrival) in path.arrivals.iter().enumerate().filter(|(_, it)| it.gain != 0.0) {
            // The last tick's start is no longer needed, so it serves as scratch.
            let (direction, coefficients) =
                (arrival.direction.normalize_or(Vec3::X), &mut self.from);
            panner.coefficients(direction, coefficients);
            if self.history.is_some() && arrival.near_field_metres < 1.0 {
                let ears = coefficients.chunks_mut(self.target.len() / 2);
                for (ear, gain) in ears.zip(ear_gains(direction, arrival.near_field_metres)) {
                    ear.iter_mut().for_each(|tap| *tap *= gain);
                }
            }
            kernels.add_scaled(coefficients, arrival.gain, &mut self.target);
            visit(index, coefficients, arrival.gain);
        }
    }

    /// Smoothing starts from the target before, so this comes before that changes.
    pub(super) fn start_smoothing(&mut self, path: &DirectPath) {
        let is_smoothing = path.smoothing < 1.0 && path.transition != Transition::Snap;
        if is_smoothing && !self.is_smoothing {
            self.smoother.set(&self.target);
        }
        self.is_smoothing = is_smoothing;
    }

    pub(super) fn forget_target(&mut self) {
        self.arrivals = None;
    }

    pub(super) fn clear_target(&mut self) {
        self.target.fill(0.0);
    }

    pub(super) fn add_to_target(&mut self, kernels: Kernels, coefficients: &[f32], gain: f32) {
        kernels.add_scaled(coefficients, gain, &mut self.target);
    }

    pub(super) fn has_faded(&self, kernels: Kernels) -> bool {
        kernels.peak(&self.to) < FADED
    }

    /// Forgets its signal and its coefficients.
    pub(super) fn silence(&mut self) {
        self.clear();
        self.clear_target();
        self.to.fill(0.0);
        self.is_smoothing = false;
    }

    /// Starts the next tick, once the target is set.
    pub(super) fn aim(&mut self, path: &DirectPath) {
        let target = if self.is_smoothing {
            self.smoother.follow(&self.target, path.smoothing)
        } else {
            &self.target
        };
        path.transition.advance(&mut self.from, &mut self.to, target);
    }

    /// Starts the next tick for a source that is a point.
    pub fn follow(&mut self, kernels: Kernels, panner: &Panner, path: &DirectPath) {
        self.set_target(kernels, panner, path, |_, _, _| {});
        self.aim(path);
    }

    /// Starts the next tick for one direction at a gain of 1, in place of a path.
    pub fn aim_at(&mut self, panner: &Panner, direction: Vec3, transition: Transition) {
        panner.coefficients(direction, &mut self.target);
        transition.advance(&mut self.from, &mut self.to, &self.target);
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
