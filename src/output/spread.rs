//! A direct sound that is wide.
//!
//! Each quarter of the source plays another sum of the sound and of three copies that have nothing
//! in common with it. The sums' signs are a Hadamard matrix, so the power stays the same, and the
//! copies cancel where the quarters come together.

use std::array::from_fn;

use super::panning::Panning;
use crate::dsp::all_pass::AllPass;
use crate::dsp::kernels::Kernels;
use crate::dsp::row::{Row, Span};
use crate::dsp::smoothing::{Fade, Ramp, Transition};
use crate::prepare::{Panner, RenderFormat};
use crate::propagation::{CROSSFADE_SECONDS, DirectPath};

const COPIES: usize = DirectPath::QUARTERS - 1;
/// For each copy, its sign in each quarter.
const SIGNS: [[f32; DirectPath::QUARTERS]; COPIES] =
    [[1.0, 1.0, -1.0, -1.0], [1.0, -1.0, 1.0, -1.0], [1.0, -1.0, -1.0, 1.0]];
/// For each copy a plain delay and two all-passes, in milliseconds. The plain ones differ by more
/// than the ears do, and all are too short to be heard as echoes.
const DELAYS_MS: [[f64; 3]; COPIES] = [[5.3, 1.3, 3.7], [2.3, 1.7, 4.1], [3.9, 2.9, 4.7]];
const FEEDBACKS: [f32; 3] = [0.0, 0.5, -0.5];

/// The copies, and their ways to the output. It costs nothing while the source is a point.
pub struct Spread {
    all_passes: [[AllPass; 3]; COPIES],
    pannings: [Panning; COPIES],
    is_sounding: bool,
    /// The all-passes start empty, so a sound that is under way fades into them.
    fade: Fade,
    fade_step: f32,
    input_gain: Ramp,
}

impl Spread {
    /// The time in which the copies die away.
    pub const TAIL_SECONDS: f64 = 0.06;

    pub fn new(format: &RenderFormat, panner: &Panner) -> Self {
        let chain = |delays: [f64; 3]| {
            from_fn(|at| AllPass::new(format.frames(delays[at] / 1e3), FEEDBACKS[at]))
        };
        Self {
            all_passes: DELAYS_MS.map(chain),
            pannings: from_fn(|_| Panning::new(panner)),
            is_sounding: false,
            fade: Fade::OUT,
            fade_step: format.tick_seconds() / CROSSFADE_SECONDS,
            input_gain: Ramp::default(),
        }
    }

    /// Starts the next tick, of the copies and of `panning`, which plays the sound itself.
    pub fn aim(
        &mut self,
        kernels: Kernels,
        panner: &Panner,
        path: &DirectPath,
        panning: &mut Panning,
    ) {
        let (snap, was_sounding) = (path.transition == Transition::Snap, self.is_sounding);
        let has_faded = || snap || self.pannings.iter().all(|copy| copy.has_faded(kernels));
        self.is_sounding = path.is_wide || (was_sounding && !has_faded());
        if !self.is_sounding {
            return panning.follow(kernels, panner, path);
        }
        if snap || !was_sounding {
            self.all_passes.as_flattened_mut().iter_mut().for_each(AllPass::clear);
            self.pannings.iter_mut().for_each(Panning::silence);
            (self.fade, self.input_gain) =
                (if snap { Fade::IN } else { Fade::OUT }, Ramp::default());
            panning.forget_target();
        }
        self.pannings.iter_mut().for_each(|copy| copy.start_smoothing(path));
        if panning.is_aimed_elsewhere(path) {
            self.pannings.iter_mut().for_each(Panning::clear_target);
        }
        panning.set_target(kernels, panner, path, |arrival, coefficients, gain| {
            if path.is_wide && arrival < DirectPath::QUARTERS {
                for (copy, signs) in self.pannings.iter_mut().zip(SIGNS) {
                    copy.add_to_target(kernels, coefficients, signs[arrival] * gain);
                }
            }
        });
        self.pannings.iter_mut().chain([panning]).for_each(|panning| panning.aim(path));
        self.fade.advance(self.fade_step);
        self.input_gain.advance(self.fade.level(), Transition::snap_if(snap));
    }

    /// Whether the source is wide, or its copies are still fading out.
    pub fn is_sounding(&self) -> bool {
        self.is_sounding
    }

    /// Ends the copies at once.
    pub fn stop(&mut self) {
        self.is_sounding = false;
    }

    /// Keeps the coefficients that it has reached.
    pub fn hold(&mut self) {
        self.input_gain.from = self.input_gain.to;
        self.pannings.iter_mut().for_each(Panning::hold);
    }

    /// Adds the copies of a span to the output. `work` is three rows of scratch.
    pub fn render(
        &mut self,
        kernels: Kernels,
        mono: &Row,
        work: &mut [Row],
        output: &mut [Row],
        span: Span,
    ) {
        if !self.is_sounding {
            return;
        }
        let (copy, work) = work.split_at_mut(1);
        for (all_passes, panning) in self.all_passes.iter_mut().zip(&mut self.pannings) {
            copy[0].clone_from(mono);
            self.input_gain.apply(kernels, &mut copy[0], span);
            all_passes.iter_mut().for_each(|all_pass| all_pass.apply(&mut copy[0][..span.frames]));
            panning.render(kernels, copy, work, output, span);
        }
    }
}
