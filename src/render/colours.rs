//! The colour that the rooms round the listener give every direct sound.

use std::sync::Arc;

use crate::dsp::fir::History;
use crate::dsp::kernels::Kernels;
use crate::dsp::row::{LANES, Row, Span};
use crate::dsp::smoothing::Ramp;
use crate::prepare::{DIRECT_REACH_SECONDS, PreparedRoom, RenderFormat};

/// The rooms' filters for the direct sound, and their gains.
#[derive(Default)]
pub struct Colours {
    /// The gain on the direct filter of each room, by its slot.
    pub rooms: Vec<(usize, Ramp)>,
    /// The rooms' filters, by their slots.
    pub filters: Vec<Option<Arc<PreparedRoom>>>,
    /// The gain on the share that belongs to no room.
    pub dry: Ramp,
    /// What the rooms' shares come to when they have no colour.
    pub neutral: Ramp,
}

impl Colours {
    /// How far any of the filters looks back.
    pub fn reach(format: &RenderFormat) -> usize {
        format.frames(DIRECT_REACH_SECONDS) + LANES
    }

    /// Adds the coloured form of a signal's latest span to `mono`. At a `focus` of 1 that has all
    /// beams of the rooms' direct sounds, and at 0 only the main one. `work` is a row of scratch.
    pub fn add(
        &self,
        kernels: Kernels,
        history: &History,
        (gain, focus): (Ramp, Ramp),
        work: &mut [Row],
        mono: &mut [Row],
        span: Span,
    ) {
        for &(slot, room_gain) in &self.rooms {
            let Some(room) = &self.filters[slot] else { continue };
            let gain = room_gain.times(gain);
            let focused = room.focused.as_ref().map(|filter| (filter, gain.times(focus)));
            let taken = focused.map_or(Ramp::default(), |(_, gain)| gain);
            let main =
                (&room.direct, Ramp { from: gain.from - taken.from, to: gain.to - taken.to });
            for (filter, gain) in focused.into_iter().chain([main]).filter(|it| !it.1.is_zero()) {
                work[0].clear(span.frames);
                filter.add(kernels, history, &mut work[0][..]);
                kernels.mix(&work[..1], &[gain.from], &[gain.to], mono, span);
            }
        }
    }
}
