//! The direct path from a source to the listener.

use std::f32::consts::PI;

use glam::{DVec3, Quat, Vec3};

use super::detour::Detour;
use super::directivity::Directivity;
use super::flight::Flight;
use super::laws::{NEAR_METRES, directness};
use super::motion::{Clock, Crossfade, Frame, Heading, Timing};
use super::radiation::Radiated;
use super::spread::{quarters, spread_angle};
use super::tracker::{Change, JUMP_METRES, Step, Tracker};
use crate::dsp::smoothing::{Smoother, Transition, smooth_step};

/// With Doppler, sources are expected to be fast, so only a longer leap is a teleport.
const DOPPLER_JUMP_METRES: f32 = 10.0;
/// A source that sweeps past faster than the first of these, in radians a second, would modulate
/// its sound audibly. Its panning is smoothed, and fully so from the second on.
const SWEEP_RATES: (f32, f32) = (5.0, 12.0);
/// The same for a source whose edges move faster than these.
const RESIZING_RATES: (f32, f32) = (0.2, 1.0);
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
    /// The metres at which the ears tell how near it is. From 1 on they do not.
    pub near_field_metres: f32,
}

/// How a source is heard directly at the end of a tick.
#[derive(Clone, Copy, Debug)]
pub struct DirectPath {
    /// From the head to the source, in the head's axes.
    pub offset: Vec3,
    /// Their gains add up to the law of distance.
    pub arrivals: [Arrival; Self::ARRIVALS],
    /// Whether the first of them are the quarters of a source of some size.
    pub is_wide: bool,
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
    pub const QUARTERS: usize = 4;
    pub const ARRIVALS: usize = Self::QUARTERS + 1 + Detour::BENT;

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
    /// The angle between its middle and its edge, the same smoothed, and 1 while it changes fast.
    angle: f32,
    spread: Smoother<f32>,
    resizing: f32,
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
            angle: 0.0,
            spread: Smoother::default(),
            resizing: 0.0,
            flight: has_doppler.then(|| Box::new(Flight::new(timing.tick_seconds))),
            path: DirectPath {
                offset: Vec3::ZERO,
                arrivals: Default::default(),
                is_wide: false,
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

    /// The carrier, if it has turned along with the head.
    fn turned_carrier(&self, listener: &Frame) -> Quat {
        (listener.rotation * self.head_target.inverse() * self.carrier).normalize()
    }

    /// Takes the latest places. A source that `is_attached` is known to turn with the head.
    pub fn observe(
        &mut self,
        listener: &Frame,
        (source, is_attached): (DVec3, bool),
        is_teleport: bool,
        now: Clock,
    ) {
        let moved_in = |rotation: Quat| {
            Frame { rotation, ..*listener }.local(source).distance(self.tracker.offset())
        };
        let mut carrier = self.carrier;
        if listener.rotation != self.head_target {
            let turned = self.turned_carrier(listener);
            if is_attached || moved_in(turned) < 0.5 * moved_in(carrier) - 1e-4 {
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

    /// Whether the coming tick starts a crossfade.
    pub fn has_jumped(&self) -> bool {
        self.has_jumped
    }

    pub fn is_waiting(&self) -> bool {
        self.tracker.is_waiting()
    }

    /// Where the source is to be from the listener, in the world's axes.
    pub fn target(&self) -> Vec3 {
        self.carrier * self.tracker.offset()
    }

    /// Whether the source has been put somewhere else than it is heard, and not by moving there.
    pub fn is_elsewhere(
        &self,
        listener: &Frame,
        (source, is_attached): (DVec3, bool),
        now: Clock,
    ) -> bool {
        let rotation = if is_attached { self.turned_carrier(listener) } else { self.carrier };
        let target = Frame { rotation, ..*listener }.local(source);
        let left = target.distance(self.offset.value());
        !self.crossfade.is_over()
            || (left > ELSEWHERE * target.length().max(NEAR_METRES)
                && !self.tracker.is_heading_for(target, now))
    }

    /// Advances by one tick, or with `snap` goes straight to the targets.
    pub fn advance(
        &mut self,
        gain: f32,
        radiated: &Radiated,
        detour: &Detour,
        timing: &Timing,
        snap: bool,
    ) {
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
        self.resize(spread_angle(distance, radiated.radius), timing, jump);
        let slowness = (smooth_step(self.sweep) * (1.0 - timing.gain.share()))
            .max(smooth_step(self.resizing) * (1.0 - timing.control.share()))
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

        let gain = gain * passed * radiated.facing * radiated.distance_gain(distance);
        let arrivals = self.arrivals(gain, radiated, detour);
        let flown = carried + carried.normalize_or_zero() * bend;
        self.path = DirectPath {
            offset,
            arrivals,
            is_wide: self.angle > 0.0,
            bass_gain: colour.x,
            treble_gain: colour.y * Directivity::treble_gain(radiated.facing),
            bend,
            smoothing: 1.0 - slowness,
            flight_metres: self.flight.as_mut().map_or(0.0, |flight| {
                if jump { flight.restart(flown) } else { flight.advance(flown, step, timing) }
            }),
            has_jumped,
            transition: self.crossfade.advance(timing, has_jumped, snap),
        };
    }

    fn resize(&mut self, angle: f32, timing: &Timing, jump: bool) {
        let rate = (angle - std::mem::replace(&mut self.angle, angle)).abs() / timing.tick_seconds;
        let resizing = (rate - RESIZING_RATES.0) / (RESIZING_RATES.1 - RESIZING_RATES.0);
        // The smoothing has to outlast a leap, and so is held for as long as it is released.
        let released = self.resizing - timing.tick_seconds / SWEEP_RELEASE_SECONDS;
        self.resizing = if jump { 0.0 } else { resizing.max(released).clamp(0.0, 2.0) };
        self.spread.gain(angle, timing.control, jump);
    }

    /// Shares a gain out among the directions that the source is heard from.
    fn arrivals(
        &self,
        gain: f32,
        radiated: &Radiated,
        detour: &Detour,
    ) -> [Arrival; DirectPath::ARRIVALS] {
        let (carried, angle) = (self.offset.value(), self.angle);
        let (distance, from_carrier) = (carried.length(), self.head.rotation().inverse());
        let nearest = distance.max(radiated.radius).min(1.0);
        let near_field_metres = 1.0 + radiated.near_field * (nearest - 1.0);
        let (straight, outside) = (gain * detour.straight, directness(distance).max(angle / PI));
        let mut arrivals = [Arrival { near_field_metres: 1.0, ..Arrival::default() }; _];
        let (own, others) = arrivals.split_at_mut(DirectPath::QUARTERS);
        if angle > 0.0 {
            let gain = straight * outside / own.len() as f32;
            for (arrival, quarter) in own.iter_mut().zip(quarters(carried, radiated.radius, angle))
            {
                *arrival = Arrival { direction: from_carrier * quarter, gain, near_field_metres };
            }
        } else {
            let (direction, gain) = (from_carrier * carried, straight * outside);
            own[0] = Arrival { direction, gain, near_field_metres };
        }
        // A source that is inside the head is heard in front.
        (others[0].direction, others[0].gain) = (Vec3::X, straight * (1.0 - outside));
        let from_world = (self.carrier * self.head.rotation()).inverse();
        for (arrival, &(from, share)) in
            others[1..].iter_mut().zip(&detour.bent).filter(|(_, bent)| bent.1 > 0.0)
        {
            (arrival.direction, arrival.gain) = (from_world * from, gain * share);
        }
        arrivals
    }

    /// The gain on the direct sound's other beams, which are neither smoothed, bent nor spread. It
    /// is 1 unless the source sweeps past, is out of sight or is wide.
    pub fn beam_gain(&self) -> f32 {
        (1.0 - smooth_step(self.sweep)) * self.colour.value().z * (1.0 - self.spread.value() / PI)
    }
}
