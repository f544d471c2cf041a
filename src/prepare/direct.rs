//! The filters that give a direct sound the colour that it had in a room's response.

use super::timeline::Timeline;
use crate::acoustics::{energy, octave_band, octave_centres_hz};
use crate::analysis::Beam;
use crate::dsp::biquad::{Biquad, zero_phase};
use crate::propagation::soft_distance;

/// The longest that the direct sound's own filter can be, from the input sample on.
pub const DIRECT_REACH_SECONDS: f64 = 0.012;
/// A microphone smears the sound above about this frequency.
const SMEAR_HZ: f64 = 6_000.0;
/// The most that the treble is raised or lowered to make up for that.
const MOST_TREBLE_GAIN: f32 = 3.0;

/// The sum of some beams of the direct sound, each with a gain, at unit distance.
fn mixed(timeline: &Timeline, beams: &[Beam], gain_of: impl Fn(&Beam) -> f32) -> Vec<f32> {
    let unit = soft_distance(timeline.model.events[0].position.length());
    let mut sum = Vec::new();
    for beam in beams {
        let ((start, taps), gain) = (timeline.beam(beam), unit * gain_of(beam));
        sum.resize(sum.len().max(start + taps.len()), 0.0);
        sum[start..].iter_mut().zip(taps).for_each(|(sum, tap)| *sum += gain * tap);
    }
    sum.truncate(timeline.format.frames(DIRECT_REACH_SECONDS));
    sum
}

/// The main beam alone.
pub fn main_filter(timeline: &Timeline) -> Vec<f32> {
    mixed(timeline, &timeline.model.events[0].beams[..1], |_| 1.0)
}

/// All beams as one plane wave. Beams from different directions partly cancel in their sum, so its
/// treble is brought to the energy that they have in the first order.
pub fn focused_filter(timeline: &Timeline) -> Vec<f32> {
    let (beams, rate) = (&timeline.model.events[0].beams, timeline.format.sample_rate);
    let top_hz = octave_centres_hz(rate).last().unwrap_or_default();
    let treble = |taps: &[f32]| {
        let ringing = timeline.format.frames(8.0 / top_hz);
        energy(&octave_band(&[taps, &vec![0.0; ringing]].concat(), top_hz, rate))
    };
    let pressure = mixed(timeline, beams, |_| 1.0);
    let velocities = (0..3).map(|axis| treble(&mixed(timeline, beams, |it| it.direction[axis])));
    let wanted = (treble(&pressure) + velocities.sum::<f64>()) / 2.0;
    let above = zero_phase(&pressure, &[Biquad::high_pass(SMEAR_HZ, rate)]);
    let shelved = |gain: f32| -> Vec<f32> {
        // It rings no earlier than the filter starts, which would only make that longer.
        let shelve =
            |(&tap, above): (&f32, &f32)| if tap == 0.0 { tap } else { tap + (gain - 1.0) * above };
        pressure.iter().zip(&above).map(shelve).collect()
    };
    let corrected = |gain: f32, _| {
        let missing = (wanted / treble(&shelved(gain)).max(f64::MIN_POSITIVE)).sqrt() as f32;
        (gain * missing).clamp(1.0 / MOST_TREBLE_GAIN, MOST_TREBLE_GAIN)
    };
    shelved((0..4).fold(1.0, corrected))
}
