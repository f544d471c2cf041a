//! The direct path from a source to the listener.

use glam::{DVec3, Quat, Vec3};

use super::detour::Detour;
use super::flight::Flight;
use super::laws::{NEAR_METRES, directness, soft_distance};
use super::motion::{Clock, Crossfade, Frame, Heading, Timing};
use super::tracker::{Change, JUMP_METRES, Step, Tracker};
use crate::dsp::smoothing::{Smoother, Transition, smooth_step};

/// With Doppler, sources are expected to be fast, so only a longer leap is a teleport.
const DOPPLER_JUMP_METRES: f32 = 10.0;
/// A source that sweeps past faster than the first of these, in radians a second, would modulate
/// its sound audibly. Its panning is smoothed, and fully so from the second on.
const SWEEP_RATES: (f32, f32) = (5.0, 12.0);
/// The time in which that smoothing ends.
const SWEEP_RELEASE_SECONDS: f32 = 0.25;
/// A source that is further from its target than this share of its distance is heard elsewhere.
const ELSEWHERE: f32 = 0.1;

/// One direction that a direct sound comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Arrival {
    /// In the head's axes, and of any length.
    pub direction: Vec3,
    pub gain: f32,
}

/// How a source is heard directly at the end of a tick.
#[derive(Clone, Copy, Debug)]
pub struct DirectPath {
    /// From the head to the source, in the head's axes.
    pub offset: Vec3,
    /// Their gains add up to the law of distance.
    pub arrivals: [Arrival; Self::ARRIVALS],
    /// The gains on the bass and the treble, against that of the arrivals.
    pub bass_gain: f32,
    pub treble_gain: f32,
    /// How much longer it is than the straight line.
    pub bend: f32,
    /// The share of the way to the arrivals that the panning goes in each of its poles. At 1 it
    /// follows at once.
    pub smoothing: f32,
    /// How far the sound has flown. Zero for a source without Doppler.
    pub flight_metres: f32,
    pub has_jumped: bool,
    pub transition: Transition,
}

impl DirectPath {
    pub const ARRIVALS: usize = 2 + Detour::BENT;

    pub fn gain(&self) -> f32 {
        self.arrivals.iter().map(|arrival| arrival.gain).sum()
    }
}

/// Follows a source from the listener.
pub struct DirectTracker {
    /// The axes in which the offset is smoothed. They turn along when source and listener turn as
    /// one, as in a vehicle, and stay when only the head turns.
    carrier: Quat,
    tracker: Tracker,
    /// The head's orientation in the world at the last update that was taken.
    head_target: Quat,
    head: Heading,
    offset: Smoother<Vec3>,
    /// What the updates since the last tick have done.
    step: Option<Step>,
    has_jumped: bool,
    crossfade: Crossfade,
    /// From 0 to 1, by [`SWEEP_RATES`].
    sweep: f32,
    /// 1 while it is heard from doors or corners, whose directions step with the game's updates.
    bending: f32,
    /// What walls leave of it: in the middle, in the bass and the treble against that, and in sight.
    passed: Smoother<f32>,
    colour: Smoother<Vec3>,
    bend: Smoother<f32>,
    flight: Option<Box<Flight>>,
    pub path: DirectPath,
}

impl DirectTracker {
    pub fn new(has_doppler: bool, timing: &Timing) -> Self {
        Self {
            carrier: Quat::IDENTITY,
            tracker: Tracker::default(),
            head_target: Quat::IDENTITY,
            head: Heading::default(),
            offset: Smoother::default(),
            step: None,
            has_jumped: false,
            crossfade: Crossfade::default(),
            sweep: 0.0,
            bending: 0.0,
            passed: Smoother::default(),
            colour: Smoother::default(),
            bend: Smoother::default(),
            flight: has_doppler.then(|| Box::new(Flight::new(timing.tick_seconds))),
            path: DirectPath {
                offset: Vec3::ZERO,
                arrivals: Default::default(),
                bass_gain: 1.0,
                treble_gain: 1.0,
                bend: 0.0,
                smoothing: 1.0,
                flight_metres: 0.0,
                has_jumped: false,
                transition: Transition::Snap,
            },
        }
    }

    /// Forgets all movement.
    pub fn restart(&mut self, listener: &Frame, source: DVec3, now: Clock) {
        (self.carrier, self.head_target, self.sweep) = (Quat::IDENTITY, listener.rotation, 0.0);
        self.tracker = Tracker::new(Frame { rotation: self.carrier, ..*listener }, source, now);
    }

    /// Takes the latest places.
    pub fn observe(&mut self, listener: &Frame, source: DVec3, is_teleport: bool, now: Clock) {
        let moved_in = |rotation: Quat| {
            Frame { rotation, ..*listener }.local(source).distance(self.tracker.offset())
        };
        let mut carrier = self.carrier;
        if listener.rotation != self.head_target {
            let turned = (listener.rotation * self.head_target.inverse() * carrier).normalize();
            if moved_in(turned) < 0.5 * moved_in(carrier) - 1e-4 {
                carrier = turned;
            }
        }
        let limit = if self.flight.is_some() { DOPPLER_JUMP_METRES } else { JUMP_METRES };
        let anchor = Frame { rotation: carrier, ..*listener };
        match self.tracker.observe(anchor, source, limit, is_teleport, now) {
            Change::Waiting => return,
            Change::None => {}
            Change::Step(step) => self.step = Some(step),
            Change::Jump => self.has_jumped = true,
        }
        (self.carrier, self.head_target) = (carrier, listener.rotation);
        self.has_jumped |= is_teleport && self.head.turns_to(carrier.inverse() * listener.rotation);
    }

    /// Follows only the head's turns, for a source whose place is no longer known.
    pub fn turn_head(&mut self, rotation: Quat) {
        self.head_target = rotation;
    }

    pub fn is_waiting(&self) -> bool {
        self.tracker.is_waiting()
    }

    /// Where the source is to be from the listener, in the world's axes.
    pub fn target(&self) -> Vec3 {
        self.carrier * self.tracker.offset()
    }

    /// Whether the source has been put somewhere else than it is heard, and not by moving there.
    pub fn is_elsewhere(&self, listener: &Frame, source: DVec3, now: Clock) -> bool {
        let target = Frame { rotation: self.carrier, ..*listener }.local(source);
        let left = target.distance(self.offset.value());
        !self.crossfade.is_over()
            || (left > ELSEWHERE * target.length().max(NEAR_METRES)
                && !self.tracker.is_heading_for(target, now))
    }

    /// Advances by one tick, or with `snap` goes straight to the targets.
    pub fn advance(&mut self, gain: f32, detour: &Detour, timing: &Timing, snap: bool) {
        let has_jumped = std::mem::take(&mut self.has_jumped) && !snap;
        let (jump, before, step) = (snap || has_jumped, self.offset.value(), self.step.take());
        let carried = self.offset.position(self.tracker.offset(), timing.position, jump);
        self.head.follow(self.carrier.inverse() * self.head_target, timing.orientation, jump);
        let (offset, distance) = (self.head.rotation().inverse() * carried, carried.length());

        let speed = if jump { 0.0 } else { carried.distance(before) / timing.tick_seconds };
        let rate = speed / distance.max(2.0 * NEAR_METRES);
        let sweep = (rate - SWEEP_RATES.0) / (SWEEP_RATES.1 - SWEEP_RATES.0);
        let released = self.sweep - timing.tick_seconds / SWEEP_RELEASE_SECONDS;
        self.sweep = sweep.max(released).clamp(0.0, 1.0);

        let bending = self.bending - timing.tick_seconds / SWEEP_RELEASE_SECONDS;
        self.bending =
            if detour.straight < 1.0 { 1.0 } else { bending.max(0.0) * f32::from(!snap) };
        let slowness = (smooth_step(self.sweep) * (1.0 - timing.gain.share()))
            .max(smooth_step(self.bending) * (1.0 - timing.bending.share()));

        let [bass, middle, treble] = detour.power.to_array().map(|power| power.sqrt().max(1e-9));
        let passed = self.passed.gain(middle, timing.gain, jump);
        let in_sight = detour.straight * middle.min(1.0);
        let colour = self.colour.position(
            Vec3::new(bass / middle, treble / middle, in_sight),
            timing.gain,
            snap,
        );
        let bend = self.bend.gain(detour.extra, timing.position, jump);

        let gain = gain * passed / soft_distance(distance);
        let to_head = (self.carrier * self.head.rotation()).inverse();
        let mut arrivals = [Arrival::default(); DirectPath::ARRIVALS];
        // A source that is inside the head is heard in front.
        let (straight, outside) = (gain * detour.straight, directness(distance));
        arrivals[0] = Arrival { direction: offset, gain: straight * outside };
        arrivals[1] = Arrival { direction: Vec3::X, gain: straight * (1.0 - outside) };
        for (arrival, &(from, share)) in
            arrivals[2..].iter_mut().zip(&detour.bent).filter(|(_, bent)| bent.1 > 0.0)
        {
            *arrival = Arrival { direction: to_head * from, gain: gain * share };
        }
        let flown = carried + carried.normalize_or_zero() * bend;
        self.path = DirectPath {
            offset,
            arrivals,
            bass_gain: colour.x,
            treble_gain: colour.y,
            bend,
            smoothing: 1.0 - slowness,
            flight_metres: self.flight.as_mut().map_or(0.0, |flight| {
                if jump { flight.restart(flown) } else { flight.advance(flown, step, timing) }
            }),
            has_jumped,
            transition: self.crossfade.advance(timing, has_jumped, snap),
        };
    }

    /// The gain on the direct sound's other beams, which are neither smoothed nor bent. It is 1
    /// unless the source sweeps past, or is out of sight.
    pub fn beam_gain(&self) -> f32 {
        (1.0 - smooth_step(self.sweep)) * self.colour.value().z
    }
}
