//! The host's buffers, and how rows get into them.

use std::ops::Range;

use crate::dsp::row::Row;

/// Where a block is written. Channels beyond the output's own are silenced.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, mut renderer) = Engine::new(&Settings::new())?;
/// let mono = [0.0; 128];
/// let mut stereo = [0.0; 256];
/// renderer.process(&mono, Output::Interleaved(&mut stereo, 2))?;
///
/// let (mut left, mut right) = ([0.0; 128], [0.0; 128]);
/// renderer.process(&mono, Output::Planar(&mut [&mut left, &mut right]))?;
/// # Ok::<(), Error>(())
/// ```
pub enum Output<'a, 'b> {
    /// Frame after frame, each with this many channels.
    Interleaved(&'a mut [f32], usize),
    /// Channel after channel.
    Planar(&'a mut [&'b mut [f32]]),
}

impl Output<'_, '_> {
    pub(super) fn channels(&self) -> usize {
        match self {
            Self::Interleaved(_, channels) => *channels,
            Self::Planar(planes) => planes.len(),
        }
    }

    /// `None` unless all channels have the same frames.
    pub(super) fn frames(&self) -> Option<usize> {
        match self {
            Self::Interleaved(samples, channels) => samples
                .len()
                .checked_div(*channels)
                .filter(|frames| frames * channels == samples.len()),
            Self::Planar(planes) => Some(planes.first()?.len())
                .filter(|&frames| planes.iter().all(|plane| plane.len() == frames)),
        }
    }

    pub(super) fn silence(&mut self) {
        match self {
            Self::Interleaved(samples, _) => samples.fill(0.0),
            Self::Planar(planes) => planes.iter_mut().for_each(|plane| plane.fill(0.0)),
        }
    }

    pub(super) fn write(&mut self, span: Range<usize>, rows: &[Row]) {
        match self {
            Self::Interleaved(samples, channels) => {
                interleave(
                    rows,
                    &mut samples[span.start * *channels..span.end * *channels],
                    *channels,
                );
            }
            Self::Planar(planes) => {
                for (channel, plane) in planes.iter_mut().enumerate() {
                    copy_channel(rows.get(channel), &mut plane[span.clone()]);
                }
            }
        }
    }
}

/// Fills frames of `channels` channels from the rows, and silences what has no row.
pub(crate) fn interleave(rows: &[Row], samples: &mut [f32], channels: usize) {
    if let ([left, right], 2) = (rows, channels) {
        for (frame, (&left, &right)) in
            samples.as_chunks_mut().0.iter_mut().zip(left.iter().zip(right.iter()))
        {
            *frame = [left, right];
        }
        return;
    }
    if rows.len() < channels {
        samples.fill(0.0);
    }
    for (channel, row) in rows.iter().enumerate().take(channels) {
        samples
            .chunks_exact_mut(channels)
            .zip(row.iter())
            .for_each(|(frame, &sample)| frame[channel] = sample);
    }
}

/// Fills one channel from its row, or with silence.
pub(crate) fn copy_channel(row: Option<&Row>, samples: &mut [f32]) {
    match row {
        Some(row) => samples.copy_from_slice(&row[..samples.len()]),
        None => samples.fill(0.0),
    }
}
