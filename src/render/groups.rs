//! The output, and the buffers in which a host takes direct sounds apart from it.

use crate::dsp::kernels::Kernels;
use crate::dsp::row::{Row, Span};
use crate::dsp::smoothing::{Fade, Ramp, Transition};

/// The channels of the output, and then those of each group. Group 0 is the output itself.
pub struct Buses {
    rows: Vec<Row>,
    channels: usize,
    /// The groups that the host takes in this span. The others stay in the output.
    groups: usize,
    scratch: Vec<Row>,
}

impl Buses {
    pub fn new(channels: usize, max_groups: usize) -> Self {
        Self {
            rows: Row::many((max_groups + 1) * channels),
            channels,
            groups: 0,
            scratch: Row::many(channels),
        }
    }

    /// Starts a span with silence in the output, and in as many of these groups as it has.
    pub fn clear(&mut self, groups: usize, frames: usize) {
        self.groups = groups.min(self.rows.len() / self.channels - 1);
        self.all().iter_mut().for_each(|row| row.clear(frames));
    }

    pub fn all(&mut self) -> &mut [Row] {
        &mut self.rows[..(self.groups + 1) * self.channels]
    }

    fn start(&self, group: usize) -> usize {
        if group <= self.groups { group * self.channels } else { 0 }
    }

    pub fn group(&mut self, group: usize) -> &mut [Row] {
        let start = self.start(group);
        &mut self.rows[start..][..self.channels]
    }
}

/// The group of one direct sound. A change is crossfaded, since the host's faders may differ.
pub struct Routing {
    group: usize,
    former: usize,
    crossfade: Fade,
    share: Ramp,
}

impl Default for Routing {
    fn default() -> Self {
        Self { group: 0, former: 0, crossfade: Fade::IN, share: Ramp::ONE }
    }
}

impl Routing {
    /// Starts the next tick. A change waits for the crossfade of the one before.
    pub fn aim(&mut self, group: usize, crossfade_step: f32, snap: bool) {
        if snap {
            (self.group, self.crossfade) = (group, Fade::IN);
        } else if group != self.group && self.share.to == 1.0 {
            (self.former, self.group) = (self.group, group);
            (self.crossfade, self.share.to) = (Fade::OUT, 0.0);
        }
        self.crossfade.advance(crossfade_step);
        self.share.advance(self.crossfade.level(), Transition::snap_if(snap));
    }

    /// Stays as it is from now on.
    pub fn hold(&mut self) {
        self.share.from = self.share.to;
    }

    /// `add` adds a span of the sound to the channels that it is given.
    pub fn render(
        &self,
        kernels: Kernels,
        buses: &mut Buses,
        span: Span,
        add: impl FnOnce(&mut [Row]),
    ) {
        let Ramp { from, to } = self.share;
        if from == 1.0 && to == 1.0 {
            return add(buses.group(self.group));
        }
        buses.scratch.iter_mut().for_each(|row| row.clear(span.frames));
        add(&mut buses.scratch);
        for (group, from, to) in [(self.group, from, to), (self.former, 1.0 - from, 1.0 - to)] {
            let start = buses.start(group);
            for (channel, row) in buses.scratch.chunks(1).zip(buses.rows[start..].chunks_mut(1)) {
                kernels.mix(channel, &[from], &[to], row, span);
            }
        }
    }
}
