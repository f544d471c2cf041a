//! A room's residual as it is heard from the room's doors.
//!
//! The first order of a diffuse field is four signals that have nothing in common. One comes from
//! each quarter of a door, so the room sounds as wide as the door looks.

use crate::ambisonics::{MAX_CHANNELS, channel_count, harmonics};
use crate::dsp::kernels::Kernels;
use crate::dsp::row::{Row, Span};
use crate::dsp::shelves::Shelves;
use crate::dsp::smoothing::{Ramp, SliceSmoother, Smoother, SmoothingRate, Transition};
use crate::prepare::RenderFormat;
use crate::propagation::{Openings, RoomMix};

const INPUTS: usize = channel_count(1);
/// The beams of a tetrahedron on W, Y, Z and X. They add up to W.
const BEAMS: [[f32; INPUTS]; 4] = {
    const D: f32 = 0.433_012_7;
    [[0.25, D, D, D], [0.25, D, -D, -D], [0.25, -D, D, -D], [0.25, -D, -D, D]]
};
/// Gains below this have faded out.
const FADED: f32 = 1e-7;

/// The gains from a residual's first order to the channels of the room's bus.
pub struct Radiator {
    /// At the start and the end of the tick, and for `openings`.
    from: Vec<f32>,
    to: Vec<f32>,
    target: Vec<f32>,
    openings: (Openings, f32),
    smoother: SliceSmoother,
    treble: Smoother<f32>,
    shelves: [Shelves; INPUTS],
    inputs: [Row; INPUTS],
    is_sounding: bool,
}

impl Radiator {
    pub fn new(format: &RenderFormat) -> Self {
        let length = INPUTS * channel_count(format.order);
        Self {
            from: vec![0.0; length],
            to: vec![0.0; length],
            target: vec![0.0; length],
            openings: Default::default(),
            smoother: SliceSmoother::new(length),
            treble: Smoother::at(1.0),
            shelves: [Shelves::new(format.sample_rate); _],
            inputs: Default::default(),
            is_sounding: false,
        }
    }

    /// Starts the next tick.
    pub fn aim(&mut self, kernels: Kernels, mix: &RoomMix, rate: SmoothingRate, snap: bool) {
        let has_faded = || snap || kernels.peak(&self.to) < FADED;
        let was_sounding = self.is_sounding;
        self.is_sounding = mix.openings.share() > 0.0 || (was_sounding && !has_faded());
        if !self.is_sounding {
            return;
        }
        if !was_sounding {
            self.to.fill(0.0);
            self.smoother.set(&self.to);
        }
        if std::mem::replace(&mut self.openings, (mix.openings, mix.opening_scale)) != self.openings
        {
            self.encode();
        }
        if snap {
            self.smoother.set(&self.target);
            self.shelves.iter_mut().for_each(Shelves::clear);
        }
        let transition = Transition::snap_if(snap);
        transition.advance(
            &mut self.from,
            &mut self.to,
            self.smoother.follow(&self.target, rate.share()),
        );
        let treble = self.treble.gain(mix.openings.treble_gain(), rate, snap || !was_sounding);
        self.shelves.iter_mut().for_each(|shelves| shelves.aim(1.0, treble, transition));
    }

    fn encode(&mut self) {
        let ((openings, scale), mut gains) = (self.openings, [0.0; MAX_CHANNELS]);
        let gains = &mut gains[..self.target.len() / INPUTS];
        self.target.fill(0.0);
        for door in openings.doors.iter().filter(|door| door.share > 0.0) {
            for (&direction, beam) in door.directions.iter().zip(BEAMS) {
                harmonics(direction, gains);
                for (row, gain) in self.target.as_chunks_mut::<INPUTS>().0.iter_mut().zip(&*gains) {
                    row.iter_mut()
                        .zip(beam)
                        .for_each(|(sum, weight)| *sum += door.share * scale * gain * weight);
                }
            }
        }
    }

    /// Takes a span of the residual, times `gain`. The channels from `full` on are its tail.
    pub fn take(
        &mut self,
        kernels: Kernels,
        residual: &[Row],
        full: usize,
        gain: Ramp,
        span: Span,
    ) {
        for (channel, (input, shelves)) in
            self.inputs.iter_mut().zip(&mut self.shelves).enumerate().filter(|_| self.is_sounding)
        {
            input.clone_from(&residual[channel]);
            if let Some(tail) = residual.get(full + channel) {
                kernels.add_scaled(&tail[..span.frames], 1.0, &mut input[..]);
            }
            gain.apply(kernels, input, span);
            shelves.apply(&mut input[..], span);
        }
    }

    /// Adds the span that it took to the bus.
    pub fn add(&self, kernels: Kernels, bus: &mut [Row], span: Span) {
        if self.is_sounding {
            kernels.mix(&self.inputs, &self.from, &self.to, bus, span);
        }
    }
}
