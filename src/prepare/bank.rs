//! A room's arrivals, in the groups in which they are translated, rendered and budgeted.

use glam::Vec3;

use super::timeline::Timeline;
use crate::acoustics::{SPEED_OF_SOUND, energy};
use crate::ambisonics::frame_towards;
use crate::dsp::fir::Fir;
use crate::propagation::{BANK, ImageBank, soft_distance};
use crate::sort::SharedSort;

/// One plane wave that moves with an event: a beam, or a copy of the pulse.
struct Arrival {
    event: usize,
    /// Its direction in the frame that points at the event.
    bearing: Vec3,
    gain: f32,
    /// The frame of the output at which its filter starts, at the microphone.
    start: f32,
    filter: Option<Fir>,
    energy: f32,
}

/// The filters and the timing of the arrivals of one [`ImageBank`].
#[derive(Default)]
pub struct Bank {
    pub count: usize,
    /// One for each arrival, or none where all are copies of the pulse.
    pub filters: Vec<Fir>,
    /// The delay of the filter's start, for an arrival that comes with the direct sound.
    pub base_delay: [f32; BANK],
    pub energy: f32,
    /// The energy of each arrival's waveform, which is its own at a gain of 1.
    pub unit_energies: [f32; BANK],
}

/// All arrivals of a room but the direct sound's main beam, the strongest first.
pub fn banks(
    timeline: &Timeline,
    pulse_lead: usize,
    pulse_energy: f32,
) -> (Vec<Bank>, Vec<ImageBank>) {
    let (mut beams, mut pulses) = (Vec::new(), Vec::new());
    for (index, event) in timeline.model.events.iter().enumerate() {
        let to_bearing = frame_towards(event.position.normalize_or(Vec3::X)).transpose();
        for beam in event.beams.iter().skip(usize::from(index == 0)) {
            let (start, taps) = timeline.beam(beam);
            beams.push(Arrival {
                event: index,
                bearing: to_bearing * beam.direction,
                gain: 1.0,
                start: start as f32,
                energy: energy(&taps) as f32,
                filter: Some(Fir::new(&taps)),
            });
        }
        pulses.push(Arrival {
            event: index,
            bearing: Vec3::X,
            gain: event.pulse_gain,
            start: (timeline.output_frame(event.frame) - pulse_lead as f64) as f32,
            energy: event.pulse_gain.powi(2) * pulse_energy,
            filter: None,
        });
    }
    let mut banks = Vec::new();
    for arrivals in [&mut beams, &mut pulses] {
        arrivals.retain(|arrival| arrival.energy > 0.0);
        arrivals.shared_sort_by(|a, b| b.energy.total_cmp(&a.energy));
        banks.extend(arrivals.chunks(BANK).map(|arrivals| bank(timeline, arrivals)));
    }
    banks.shared_sort_by(|(a, _), (b, _)| b.energy.total_cmp(&a.energy));
    banks.into_iter().unzip()
}

fn bank(timeline: &Timeline, arrivals: &[Arrival]) -> (Bank, ImageBank) {
    let mut bank = Bank { count: arrivals.len(), ..Bank::default() };
    let mut images = ImageBank::default();
    let (direct, sample_rate) = (&timeline.model.events[0], timeline.format.sample_rate as f32);
    for (lane, arrival) in arrivals.iter().enumerate() {
        let event = &timeline.model.events[arrival.event];
        let lag = ((event.frame - direct.frame) * timeline.ratio) as f32;
        let distance = event.position.length();
        for axis in 0..3 {
            images.position[axis][lane] = event.position[axis];
            images.bearing[axis][lane] = arrival.bearing[axis];
        }
        images.events[lane] = arrival.event;
        images.distance[lane] = distance;
        images.gain[lane] = arrival.gain * soft_distance(distance);
        images.detour[lane] = lag / sample_rate * SPEED_OF_SOUND;
        images.reflection_factor[lane] =
            10f32.powf(event.level_db / 20.0) * distance / direct.position.length();
        bank.base_delay[lane] = arrival.start - lag;
        bank.filters.extend(arrival.filter.clone());
        bank.energy += arrival.energy;
        bank.unit_energies[lane] = arrival.energy / arrival.gain.powi(2).max(1e-30);
    }
    (bank, images)
}
