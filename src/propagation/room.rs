//! One room in the world, and how the listener stands to it.

use std::sync::Arc;

use glam::{DVec3, Quat, Vec3, Vec4};

use super::images::{ImageBank, Mirror, ReflectionPaths, View};
use super::laws::beyond_the_room;
use super::layout::{Boundary, Layout};
use super::motion::{Clock, Crossfade, Frame, Heading, Timing};
use super::tracker::{Change, JUMP_METRES, Tracker};
use super::zones::{Nearness, Surroundings};
use crate::dsp::smoothing::{Fade, Smoother, Transition};

/// A room that has been replaced or removed fades its tail out over this long.
const RING_OUT_SECONDS: f32 = 0.5;
/// The most that distance within a room changes its residual by.
const MAX_RESIDUAL_DB: f32 = 3.0;
/// Walls that push a held place further than this at once have jumped.
const WALL_JUMP_METRES: f32 = 0.3;

/// What the geometry needs to know of a measured room.
#[derive(Default)]
pub struct RoomProfile {
    pub loudspeaker: Vec3,
    /// The strongest first.
    pub images: Vec<ImageBank>,
    /// The gain that brings the room to a sane level, with a positive direct sound.
    pub normal_gain: f32,
    /// How much fainter the residual is for each metre that the direct path grows.
    pub residual_db_per_metre: f32,
}

/// The listener or a source in a room's frame, and where the room's walls hold it.
#[derive(Clone, Copy, Default)]
pub struct Occupant {
    tracker: Tracker,
    held_target: Vec3,
    held: Smoother<Vec3>,
    /// Set by an update, and taken by the next tick.
    has_jumped: bool,
}

impl Occupant {
    pub fn new(room: &PlacedRoom, place: DVec3, now: Clock) -> Self {
        let tracker = Tracker::new(room.frame, place, now);
        let held_target = room.layout.confine(tracker.offset());
        Self { tracker, held_target, held: Smoother::at(held_target), has_jumped: false }
    }

    /// Takes the latest place in the world.
    pub fn observe(&mut self, room: &PlacedRoom, place: DVec3, is_teleport: bool, now: Clock) {
        let before = self.local();
        let change = self.tracker.observe(room.frame, place, JUMP_METRES, is_teleport, now);
        let held = room.layout.confine(self.local());
        let pushed = held.distance(self.held_target) - before.distance(self.local());
        self.has_jumped |= change == Change::Jump || pushed > WALL_JUMP_METRES;
        self.held_target = held;
    }

    /// Advances by one tick. Returns whether it has jumped.
    pub fn advance(&mut self, timing: &Timing) -> bool {
        self.held.position(self.held_target, timing.position, self.has_jumped);
        std::mem::take(&mut self.has_jumped)
    }

    /// Where it is to be, whatever the walls.
    pub fn local(&self) -> Vec3 {
        self.tracker.offset()
    }

    /// Where it is in this tick, inside the walls.
    pub fn held(&self) -> Vec3 {
        self.held.value()
    }

    pub fn is_waiting(&self) -> bool {
        self.tracker.is_waiting()
    }
}

/// How a room reaches the listener in one tick.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RoomMix {
    /// From the room's axes to the head's.
    pub turn: Quat,
    /// On its reflections and its residual.
    pub gain: f32,
    /// On its colour in every direct sound.
    pub direct_gain: f32,
}

/// A room with its placement.
pub struct PlacedRoom {
    /// The id by which the control side knows the room.
    pub id: u32,
    pub(super) profile: Arc<RoomProfile>,
    pub(super) layout: Layout,
    pub(super) frame: Frame,
    mirrors: Vec<Mirror>,
    mirrors_rest: bool,
    presence: Fade,
    ring_out: Fade,
    /// Once it is leaving: its place against the listener, whom it follows while it rings out.
    leaving_offset: Option<DVec3>,
    pub(super) listener: Occupant,
    pub(super) has_jumped: bool,
    /// From the head's axes to the room's.
    head_target: Quat,
    head: Heading,
    pub(super) nearness: Nearness,
    /// The share of the listener that is in it, and the share of its power that is heard.
    pub(super) share: f32,
    pub(super) heard: f32,
    /// The direct sound's share, the amplitude that is heard, the gain, and the normalisation.
    levels: Smoother<Vec4>,
    crossfade: Crossfade,
    /// The result of the latest tick, and how to get there.
    pub mix: RoomMix,
    pub transition: Transition,
}

impl PlacedRoom {
    pub fn new(id: u32, profile: Arc<RoomProfile>, layout: Layout) -> Self {
        Self {
            id,
            profile,
            frame: frame_of(&layout),
            mirrors: layout.mirrors.iter().copied().map(Mirror::new).collect(),
            mirrors_rest: true,
            layout,
            presence: Fade::OUT,
            ring_out: Fade::IN,
            leaving_offset: None,
            listener: Occupant::default(),
            has_jumped: false,
            head_target: Quat::IDENTITY,
            head: Heading::default(),
            nearness: Nearness::default(),
            share: 0.0,
            heard: 0.0,
            levels: Smoother::default(),
            crossfade: Crossfade::default(),
            mix: RoomMix::default(),
            transition: Transition::Snap,
        }
    }

    /// Takes a new layout, and leaves the old one in its place to be freed elsewhere.
    pub(super) fn swap_layout(&mut self, layout: &mut Layout) {
        std::mem::swap(&mut self.layout, layout);
        (self.frame, self.mirrors_rest) = (frame_of(&self.layout), false);
    }

    pub(super) fn leave(&mut self, listener: DVec3) {
        self.leaving_offset = Some(self.frame.position - listener);
    }

    pub fn is_leaving(&self) -> bool {
        self.leaving_offset.is_some()
    }

    /// Whether it was told to leave, and neither colours a direct sound nor takes any in.
    pub fn is_closed(&self) -> bool {
        self.is_leaving() && self.presence() == 0.0 && self.levels.value().x == 0.0
    }

    /// Whether it has left, and its tail has been faded out too.
    pub fn has_rung_out(&self) -> bool {
        self.is_leaving() && self.ring_out.level() == 0.0
    }

    /// Below 1 while it is being loaded or removed.
    pub(super) fn presence(&self) -> f32 {
        self.presence.level()
    }

    /// Whether it is fading in or out.
    pub(super) fn is_fading(&self) -> bool {
        self.presence() != f32::from(!self.is_leaving())
    }

    /// Whether a tick would change nothing that is heard, as long as the listener is far away.
    pub(super) fn is_dormant(&self) -> bool {
        !self.is_leaving() && !self.is_fading() && self.heard == 0.0 && self.levels.value().y == 0.0
    }

    /// Starts to follow a listener whom it has not been following.
    pub(super) fn meet(&mut self, listener: &Frame, normalise: bool, timing: &Timing, now: Clock) {
        self.follow_if_leaving(listener);
        self.listener = Occupant::new(self, listener.position, now);
        self.head_target = self.frame.rotation.inverse() * listener.rotation;
        self.head.follow(self.head_target, timing.orientation, true);
        self.levels = Smoother::at(Vec4::new(0.0, 0.0, self.layout.gain, f32::from(normalise)));
        self.mirrors
            .iter_mut()
            .zip(&self.layout.mirrors)
            .for_each(|(own, &new)| *own = Mirror::new(new));
    }

    fn follow_if_leaving(&mut self, listener: &Frame) {
        if let Some(offset) = self.leaving_offset {
            self.frame.position = listener.position + offset;
        }
    }

    /// Takes the listener's latest pose, and moves its own presence on by `fade_step`.
    pub(super) fn observe(&mut self, pose: &Frame, is_teleport: bool, fade_step: f32, now: Clock) {
        self.presence.advance(if self.is_leaving() { -fade_step } else { fade_step });
        self.follow_if_leaving(pose);
        let mut listener = self.listener;
        listener.observe(self, pose.position, is_teleport, now);
        if !listener.is_waiting() {
            self.head_target = self.frame.rotation.inverse() * pose.rotation;
            listener.has_jumped |= is_teleport && self.head.turns_to(self.head_target);
        }
        (self.listener, self.nearness) = (listener, Nearness::new(&self.layout, listener.local()));
    }

    /// Takes its part of the listener. Returns how far its walls push the listener, in the world.
    pub(super) fn share_listener(&mut self, around: &Surroundings) -> Vec3 {
        (self.share, self.heard) = (around.share(self.nearness), around.heard(self.nearness));
        let pushed = self.listener.held_target - self.listener.local();
        match self.layout.boundary {
            Boundary::Hold => self.frame.rotation * pushed * self.share * self.presence(),
            Boundary::Zone | Boundary::Free => Vec3::ZERO,
        }
    }

    /// Advances by one tick.
    pub(super) fn advance(&mut self, normalise: bool, timing: &Timing, snap: bool) {
        self.has_jumped = self.listener.advance(timing);
        self.head.follow(self.head_target, timing.orientation, self.has_jumped);
        self.transition = self.crossfade.advance(timing, self.has_jumped, snap);
        if self.is_leaving() {
            self.ring_out.advance(-timing.tick_seconds / RING_OUT_SECONDS);
        }
        if !self.mirrors_rest {
            let pairs = self.mirrors.iter_mut().zip(&self.layout.mirrors);
            self.mirrors_rest =
                pairs.fold(true, |rest, (own, &new)| own.follow(new, timing) && rest);
        }
        let targets = [
            self.share * self.presence(),
            self.heard.sqrt(),
            self.layout.gain,
            f32::from(normalise),
        ];
        let [share, heard, gain, normalised] = self.levels.gains(targets, timing.gain, snap);
        let level = gain * (1.0 - normalised + normalised * self.profile.normal_gain);
        self.mix = RoomMix {
            turn: self.head.rotation().inverse(),
            gain: level * heard * self.ring_out.level(),
            direct_gain: level * share,
        };
    }

    /// The gain on the residual for a source at this distance from the listener. The residual keeps
    /// to the direct sound's time, so a later direct sound meets a tail that has decayed for longer.
    pub(super) fn residual_gain(&self, distance: f32, is_at_loudspeaker: bool) -> f32 {
        let RoomProfile { residual_db_per_metre, loudspeaker, .. } = *self.profile;
        let decayed_db = residual_db_per_metre * (distance - loudspeaker.length());
        let within = 10f32.powf(-decayed_db.clamp(-MAX_RESIDUAL_DB, MAX_RESIDUAL_DB) / 20.0);
        if self.holds_all_of(is_at_loudspeaker) {
            within
        } else {
            within * beyond_the_room(distance, self.layout.span_metres)
        }
    }

    /// Whether the walls hold the listener for all of a source's sound, its direct sound included.
    pub(super) fn holds_all_of(&self, is_at_loudspeaker: bool) -> bool {
        is_at_loudspeaker && self.layout.boundary == Boundary::Hold
    }

    /// The paths of one bank of its measured reflections.
    #[inline(always)]
    pub fn reflections(&self, bank: usize, view: &View) -> ReflectionPaths {
        self.profile.images[bank].paths(self.profile.loudspeaker, &self.mirrors, view)
    }
}

fn frame_of(layout: &Layout) -> Frame {
    Frame { position: layout.position.as_dvec3(), rotation: layout.rotation }
}
