//! Saves the work on a residual's higher orders while the room is heard only through its doors,
//! which radiate the first.

use std::ops::Range;

use crate::ambisonics::channel_count;
use crate::dsp::convolver::Convolver;
use crate::dsp::kernels::Kernels;
use crate::dsp::row::{Row, Span};
use crate::dsp::smoothing::{Fade, Ramp, Transition};
use crate::prepare::{Quality, RenderFormat};
use crate::propagation::CROSSFADE_SECONDS;

/// When the listener comes in, they fade in as soon as the convolver has them right again.
pub struct HigherOrders {
    channels: Range<usize>,
    is_resting: bool,
    /// The ticks that they take to wake, and those of them that are left.
    waking_ticks: usize,
    ticks_left: usize,
    fade: Fade,
    fade_step: f32,
    gain: Ramp,
}

impl HigherOrders {
    pub fn new(format: &RenderFormat, residual: &Convolver) -> Self {
        let order = if format.quality == Quality::Exact { 1 } else { format.order };
        // The convolver works on four outputs at a time.
        let channels = channel_count(1)..channel_count(order) / 4 * 4;
        Self {
            waking_ticks: residual.waking_frames(&channels).div_ceil(format.tick_frames()),
            channels,
            is_resting: false,
            ticks_left: 0,
            fade: Fade::IN,
            fade_step: format.tick_seconds() / CROSSFADE_SECONDS,
            gain: Ramp { from: 1.0, to: 1.0 },
        }
    }

    /// Starts the next tick.
    pub fn aim(&mut self, residual: &mut Convolver, are_heard: bool) {
        if std::mem::replace(&mut self.is_resting, !are_heard) == are_heard {
            residual.rest_outputs(if are_heard { 0..0 } else { self.channels.clone() });
        }
        if !are_heard {
            (self.ticks_left, self.fade) = (self.waking_ticks, Fade::OUT);
        } else if residual.is_idle() {
            (self.ticks_left, self.fade) = (0, Fade::IN);
        } else if self.ticks_left > 0 {
            self.ticks_left -= 1;
        } else {
            self.fade.advance(self.fade_step);
        }
        self.gain.advance(self.fade.level(), Transition::snap_if(residual.is_idle()));
    }

    /// Applies the fade to a span of the residual.
    pub fn fade(&self, kernels: Kernels, bus: &mut [Row], span: Span) {
        if !self.is_resting {
            bus[self.channels.clone()]
                .iter_mut()
                .for_each(|row| self.gain.apply(kernels, row, span));
        }
    }
}
