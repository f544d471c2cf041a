//! The last stage: the limiter and the meter, which go by the sum of the output and its groups.

use super::limiter::Limiter;
use crate::dsp::kernels::Kernels;
use crate::dsp::row::{MAX_SPAN, Row};
use crate::prepare::RenderFormat;

pub struct Master {
    kernels: Kernels,
    channels: usize,
    limiter: Limiter,
    sum: Row,
    peaks: Row,
}

impl Master {
    /// For the output, and this many groups beside it.
    pub fn new(format: &RenderFormat, groups: usize) -> Self {
        Self {
            kernels: Kernels::best(),
            channels: format.channels(),
            limiter: Limiter::new(format, (groups + 1) * format.channels()),
            sum: Row::default(),
            peaks: Row::default(),
        }
    }

    /// An upper bound on the memory that it takes, with the rows that it is given.
    pub fn bytes(format: &RenderFormat, groups: usize) -> usize {
        let frames = Limiter::latency_frames(format) + 4 * MAX_SPAN;
        size_of::<f32>() * frames * ((groups + 2) * format.channels() + 8)
    }

    /// Limits a span of the output and its groups, and returns its peak. `fader` is the gain that the
    /// host gives a group afterwards. `snap` if nothing sounded before the span.
    pub fn finish(
        &mut self,
        rows: &mut [Row],
        frames: usize,
        threshold: Option<f32>,
        fader: impl Fn(usize) -> f32,
        snap: bool,
    ) -> f32 {
        let Self { kernels, channels, limiter, sum, peaks } = self;
        if limiter.switch(threshold.is_some(), snap) {
            peaks.clear(frames);
            for channel in 0..*channels {
                let samples =
                    summed(*kernels, &rows[channel..], *channels, &fader, &mut sum[..frames]);
                peaks
                    .iter_mut()
                    .zip(samples)
                    .for_each(|(peak, sample)| *peak = peak.max(sample.abs()));
            }
            limiter.apply(rows, &peaks[..frames], threshold);
        }
        let peak = |channel| {
            kernels.peak(summed(*kernels, &rows[channel..], *channels, &fader, &mut sum[..frames]))
        };
        (0..*channels).map(peak).fold(0.0, f32::max)
    }

    /// Forgets the signal.
    pub fn clear(&mut self) {
        self.limiter.clear();
    }
}

/// The sum of the first row and of those that follow it at a stride, each after its fader. It is as
/// long as `sum`.
fn summed<'a>(
    kernels: Kernels,
    rows: &'a [Row],
    stride: usize,
    fader: impl Fn(usize) -> f32,
    sum: &'a mut [f32],
) -> &'a [f32] {
    if rows.len() <= stride && fader(0) == 1.0 {
        return &rows[0][..sum.len()];
    }
    sum.fill(0.0);
    for (group, row) in rows.iter().step_by(stride).enumerate() {
        kernels.add_scaled(&row[..], fader(group), sum);
    }
    sum
}
