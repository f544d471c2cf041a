//! One room in the world, and how the listener stands to it.

use std::sync::Arc;

use glam::{DVec3, Quat, Vec3, Vec4};

use super::images::{ImageBank, Lanes, Mirror, ReflectionPaths, View};
use super::laws::beyond_the_room;
use super::layout::{Boundary, Layout, WallReflections};
use super::motion::{Clock, Crossfade, Frame, Heading, Timing};
use super::openings::Openings;
use super::room_position::RoomPosition;
use super::scatter::{ScatterGains, ScatterProfile};
use super::shape::Face;
use super::tracker::JUMP_METRES;
use super::zones::{RoomProximity, Surroundings};
use crate::dsp::smoothing::{Fade, Smoother, Transition, smooth_step};

/// A room that has been replaced or removed fades its tail out over this long.
const RING_OUT_SECONDS: f32 = 0.5;
/// The most that distance within a room changes its residual by.
const MAX_RESIDUAL_DB: f32 = 3.0;
/// A wall that reflects has jumped if its normal changes by more than this at once.
const NORMAL_JUMP: f32 = 0.3;
/// A room that is everywhere has corners only for what is in it, or beyond it by less than this.
const CORNERS_REACH_METRES: f32 = 1.0;

/// Rooms by slot. The slot of an id has two in a row: for a room, and the one that it replaces.
pub type RoomSlots = [Option<Box<PlacedRoom>>];

/// The slot of the id that a room's slot belongs to, which is the room's node among the doors.
pub fn node_of(slot: usize) -> usize {
    slot / 2
}

/// The room at a node, or else the one that is leaving it.
pub fn room_at(rooms: &RoomSlots, node: usize) -> Option<&PlacedRoom> {
    let pair = rooms.as_chunks::<2>().0.get(node)?;
    pair.iter().flatten().map(|room| &**room).min_by_key(|room| room.is_leaving())
}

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
    /// `None` where the early scattered sound does not move.
    pub scatter: Option<ScatterProfile>,
    /// Whether the direct sound sheds what the microphone smeared, once the listener has left it.
    pub focuses_direct_sound: bool,
    /// Zero where it has no tail.
    pub reverberation_seconds: f32,
}

/// How a room reaches the listener in one tick.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RoomMix {
    /// From the room's axes to the head's.
    pub turn: Quat,
    /// On all that it plays.
    pub gain: f32,
    /// On the residual as it is heard from inside, and on the reflections.
    pub inside_gain: f32,
    pub reflection_gain: f32,
    /// Its doors in its own axes, whose shares times `opening_scale` are gains on the residual.
    /// These are targets, which step with the game's updates.
    pub openings: Openings,
    pub opening_scale: f32,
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
    /// Whether the mirrors and the walls that reflect have reached their places.
    walls_rest: bool,
    pub(super) walls_revision: u32,
    presence: Fade,
    ring_out: Fade,
    /// Once it is leaving: its place against the listener, whom it follows while it rings out.
    leaving_offset: Option<DVec3>,
    pub(super) listener: RoomPosition,
    pub(super) has_jumped: bool,
    /// From the head's axes to the room's.
    head_target: Quat,
    head: Heading,
    pub(super) nearness: RoomProximity,
    /// The share of the listener that is in it, and the share of its power that is heard.
    pub(super) share: f32,
    pub(super) heard: f32,
    /// The share of its residual's power that is heard in the room next door, from all round.
    pub(super) lingering: f32,
    /// In the world's axes.
    pub(super) openings: Openings,
    /// The direct sound's share, the residual's gain inside, the reflections', and the openings'.
    levels: Smoother<Vec4>,
    gain: Smoother<f32>,
    normalised: Smoother<f32>,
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
            walls_rest: true,
            walls_revision: 0,
            layout,
            presence: Fade::OUT,
            ring_out: Fade::IN,
            leaving_offset: None,
            listener: RoomPosition::default(),
            has_jumped: false,
            head_target: Quat::IDENTITY,
            head: Heading::default(),
            nearness: RoomProximity::default(),
            share: 0.0,
            heard: 0.0,
            lingering: 0.0,
            openings: Openings::default(),
            levels: Smoother::default(),
            gain: Smoother::default(),
            normalised: Smoother::default(),
            crossfade: Crossfade::default(),
            mix: RoomMix::default(),
            transition: Transition::Snap,
        }
    }

    /// Takes a new layout, and leaves the old one in its place to be freed elsewhere.
    pub(super) fn swap_layout(&mut self, layout: &mut Layout) {
        std::mem::swap(&mut self.layout, layout);
        (self.frame, self.walls_rest) = (frame_of(&self.layout), false);
        let (faces, former_faces) = (&self.layout.faces.all, &layout.faces.all);
        if let (Some(walls), Some(former)) = (&mut self.layout.reflections, &layout.reflections) {
            let glides = |(face, former): (&Face, &Face)| {
                face.wall.normal.distance(former.wall.normal) < NORMAL_JUMP
                    && (face.wall.distance - former.wall.distance).abs() < JUMP_METRES
            };
            if faces.len() == former_faces.len() && faces.iter().zip(former_faces).all(glides) {
                walls.planes.copy_from_slice(&former.planes);
            } else {
                self.listener.has_jumped = true;
            }
            self.walls_revision = self.walls_revision.wrapping_add(1);
        }
    }

    pub(super) fn placement(&self) -> (Frame, &Layout) {
        (self.frame, &self.layout)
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

    /// Whether it is to be heard, from inside or through a door.
    pub(super) fn is_heard(&self) -> bool {
        self.heard > 0.0 || self.openings.share() > 0.0
    }

    /// Whether a tick would change nothing that is heard, as long as the listener is far away.
    pub(super) fn is_dormant(&self) -> bool {
        !self.is_leaving()
            && !self.is_fading()
            && !self.is_heard()
            && self.levels.value() == Vec4::ZERO
    }

    /// How much a place counts as behind its walls or round its corners, if it has this share of it.
    pub(super) fn node_share(&self, nearness: &RoomProximity, share: f32, place: Vec3) -> f32 {
        match (nearness.is_sealed(), &self.layout.outline) {
            (true, _) => share * self.presence(),
            (false, Some(_)) => {
                share
                    * self.presence()
                    * smooth_step(1.0 - self.layout.depth(place) / CORNERS_REACH_METRES)
            }
            (false, None) => 0.0,
        }
    }

    /// Starts to follow a listener whom it has not been following.
    pub(super) fn meet(&mut self, listener: &Frame, normalise: bool, timing: &Timing, now: Clock) {
        self.follow_if_leaving(listener);
        self.listener = RoomPosition::new(self.placement(), listener.position, now);
        self.head_target = self.frame.rotation.inverse() * listener.rotation;
        self.head.follow(self.head_target, timing.orientation, true);
        self.levels = Smoother::default();
        (self.gain, self.normalised) =
            (Smoother::at(self.layout.gain), Smoother::at(f32::from(normalise)));
        if !std::mem::replace(&mut self.walls_rest, true) {
            self.mirrors
                .iter_mut()
                .zip(&self.layout.mirrors)
                .for_each(|(own, &new)| *own = Mirror::new(new));
            self.follow_planes(timing, true);
        }
    }

    /// Returns whether they have come to rest.
    fn follow_planes(&mut self, timing: &Timing, snap: bool) -> bool {
        let planes = self.layout.reflections.iter_mut().flat_map(|walls| &mut walls.planes);
        planes.zip(&self.layout.faces.all).fold(true, |rest, (plane, face)| {
            let target = face.wall.normal.extend(face.wall.distance).to_array();
            plane.gains(target, timing.position, snap) == target && rest
        })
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
        listener.observe(self.placement(), pose.position, is_teleport, now);
        if !listener.is_waiting() {
            self.head_target = self.frame.rotation.inverse() * pose.rotation;
            listener.has_jumped |= is_teleport && self.head.turns_to(self.head_target);
        }
        self.listener = listener;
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
        if !self.walls_rest {
            let pairs = self.mirrors.iter_mut().zip(&self.layout.mirrors);
            let mirrors_rest =
                pairs.fold(true, |rest, (own, &new)| own.follow(new, timing) && rest);
            self.walls_rest = self.follow_planes(timing, false) && mirrors_rest;
        }
        // Inside and from its doors it is one signal, so those gains add up as amplitudes.
        let (diffuse, radiated) = (self.heard + self.lingering, self.openings.share());
        let scale = 1.0 / (diffuse + radiated).max(1e-20).sqrt();
        let targets =
            [self.share * self.presence(), diffuse * scale, self.heard.sqrt(), radiated * scale];
        let [share, inside_gain, reflection_gain, _] =
            self.levels.gains(targets, timing.gain, snap);
        let normalised = self.normalised.gain(f32::from(normalise), timing.gain, snap);
        let gain = self.gain.gain(self.layout.gain, timing.gain, snap);
        let level = gain * (1.0 - normalised + normalised * self.profile.normal_gain);
        self.mix = RoomMix {
            turn: self.head.rotation().inverse(),
            gain: level * self.ring_out.level(),
            inside_gain,
            reflection_gain,
            openings: if radiated > 0.0 {
                self.openings.turned(self.frame.rotation.inverse())
            } else {
                self.openings
            },
            opening_scale: scale,
            direct_gain: level * share,
        };
    }

    /// The factors on the power of the two pieces of the scattered sound and on that of the tail, for
    /// a source at `place` in the room and `distance` from the listener. The tail keeps to the direct
    /// sound's time, so a later direct sound meets one that has decayed for longer.
    pub(super) fn residual_powers(
        &self,
        place: Vec3,
        distance: f32,
        is_at_loudspeaker: bool,
    ) -> Vec3 {
        let RoomProfile { residual_db_per_metre, loudspeaker, ref scatter, .. } = *self.profile;
        let (measured, span) = (loudspeaker.length(), self.layout.span_metres);
        let decayed_db = residual_db_per_metre * (distance - measured);
        let tail = 10f32.powf(-decayed_db.clamp(-MAX_RESIDUAL_DB, MAX_RESIDUAL_DB) / 10.0);
        let within = scatter.as_ref().map_or(Vec3::splat(tail), |scatter| {
            let [first, second] =
                scatter.powers(measured, distance.min(span), residual_db_per_metre);
            let along = self.layout.corridor.map(|it| it.powers(self.listener.held_target, place));
            Vec3::new(first, second, tail) * along.unwrap_or(Vec3::ONE)
        });
        if self.holds_all_of(is_at_loudspeaker) {
            within
        } else {
            within * beyond_the_room(distance, span).powi(2)
        }
    }

    /// The gains on the scattered sound that give its pieces these `powers`, for a source at `place`
    /// whose sound is to `lean` so.
    pub(super) fn scatter_gains(&self, powers: [f32; 2], place: Vec3, lean: Vec3) -> ScatterGains {
        // No place has the measured fine structure among other walls than those that were measured.
        let strayed = match self.layout.reflections {
            Some(_) => f32::INFINITY,
            None => self.listener.held_target.length() + place.distance(self.profile.loudspeaker),
        };
        self.profile.scatter.as_ref().map_or([0.0; _], |it| it.gains(powers, strayed, lean))
    }

    /// Whether the walls hold the listener for all of a source's sound, its direct sound included.
    pub(super) fn holds_all_of(&self, is_at_loudspeaker: bool) -> bool {
        is_at_loudspeaker && self.layout.boundary == Boundary::Hold
    }

    /// `None` where the measured reflections play.
    pub fn wall_reflections(&self) -> Option<&WallReflections> {
        self.layout.reflections.as_ref()
    }

    /// The paths of one bank of its measured reflections.
    #[inline(always)]
    pub(super) fn measured_reflections(&self, bank: usize, view: &View) -> ReflectionPaths {
        self.profile.images[bank].paths(self.profile.loudspeaker, &self.mirrors, view)
    }

    /// See [`ImageBank::departures`].
    pub(super) fn measured_departures(&self, bank: usize, view: &View, axis: Vec3) -> Lanes {
        self.profile.images[bank].departures(self.profile.loudspeaker, &self.mirrors, view, axis)
    }
}

fn frame_of(layout: &Layout) -> Frame {
    Frame { position: layout.position.as_dvec3(), rotation: layout.rotation }
}
