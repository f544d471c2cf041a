//! All paths of one source: the direct one, and its sends into rooms.

use glam::{DVec3, Vec3};

use super::detour::{Detour, Obstacles};
use super::direct::{DirectPath, DirectTracker};
use super::doors::{OUTSIDE, Powers};
use super::images::{Lanes, ReflectionPaths, View};
use super::motion::{Frame, Timing};
use super::place::SourcePlace;
use super::radiation::{Radiated, Radiation};
use super::room::{PlacedRoom, node_of};
use super::send::{RoomSend, SendTargets};
use super::wall_images::{Sight, WallImages};
use super::world::World;
use super::zones::{Depths, NodeShares, RoomProximity, Surroundings};
use crate::dsp::smoothing::{Smoother, smooth_step};

/// The most rooms that a source sounds into at one time, those that fade out included.
pub const MAX_SENDS: usize = 24;
/// The most rooms whose walls reflect it at one time. A doorway has two.
const IMAGE_SETS: usize = 3;
/// A listener this far from the microphone hears none of its smear.
const FOCUS_METRES: f32 = 0.5;

/// The state that a source's paths follow from.
pub struct SourcePaths {
    direct: DirectTracker,
    radiation: Radiation,
    /// A send keeps its index while it lasts.
    sends: Vec<Option<RoomSend>>,
    /// The image sources of the sends with these indices.
    images: Box<[(Option<usize>, WallImages); IMAGE_SETS]>,
    /// The nodes that it is in, what walls make of its direct sound, and what reaches other rooms.
    nodes: NodeShares,
    detour: Detour,
    powers: Powers,
    /// The most of it that any room passes on to the listener.
    reverberant_gain: f32,
    /// What was last observed, and where that puts it and its axis in the world.
    place: SourcePlace,
    position: DVec3,
    forward: Vec3,
    listener_teleports: u32,
    revision: u64,
    is_waiting: bool,
    /// Whether its rooms and routes are still those of an earlier place, and their age.
    are_routes_stale: bool,
    route_ticks: u32,
    /// Below 1 while it stands at the loudspeaker of a room that is fading or missing.
    presence_target: f32,
    presence: Smoother<f32>,
}

impl SourcePaths {
    pub fn new(has_doppler: bool, timing: &Timing) -> Self {
        Self {
            direct: DirectTracker::new(has_doppler, timing),
            radiation: Radiation::default(),
            sends: Vec::with_capacity(MAX_SENDS),
            images: Box::default(),
            nodes: NodeShares::default(),
            detour: Detour::NONE,
            powers: Powers::default(),
            reverberant_gain: 0.0,
            place: SourcePlace::default(),
            position: DVec3::ZERO,
            forward: Vec3::X,
            listener_teleports: 0,
            revision: 0,
            is_waiting: false,
            are_routes_stale: false,
            route_ticks: 0,
            presence_target: 0.0,
            presence: Smoother::default(),
        }
    }

    pub fn direct(&self) -> &DirectPath {
        &self.direct.path
    }

    /// The gain that walls and doors leave it, directly or as reverberation.
    pub fn gain_past_walls(&self) -> f32 {
        self.detour.power.y.sqrt().max(self.reverberant_gain).min(1.0)
    }

    /// How far its direct sound is one plane wave. What the microphone smeared over other directions
    /// belongs to the microphone's place, and to a source at the loudspeaker.
    pub fn focus(&self, world: &World) -> f32 {
        if self.place.position.is_some() {
            return 1.0;
        }
        let homes =
            world.rooms_with_id(self.place.room).filter(|room| room.profile.focuses_direct_sound);
        homes
            .map(|room| smooth_step(room.listener.local().length() / FOCUS_METRES))
            .fold(0.0, f32::max)
    }

    /// The sends by their indices. `None` where one has ended.
    pub fn sends(&self) -> &[Option<RoomSend>] {
        &self.sends
    }

    /// Ends the sends into a room that is gone.
    pub fn forget_room(&mut self, slot: usize) {
        self.sends.iter_mut().for_each(|send| _ = send.take_if(|send| send.room == slot));
    }

    /// The listener as the source's direct sound finds it, the source, and its presence.
    fn locate(&self, world: &World, place: &SourcePlace) -> (Frame, DVec3, f32) {
        let mut listener = world.listener_frame();
        let position = place.world_position(world).unwrap_or(self.position);
        if place.position.is_some() {
            return (listener, position, 1.0);
        }
        listener.position += world.push.as_dvec3();
        let presence: f32 = world.rooms_with_id(place.room).map(PlacedRoom::presence).sum();
        (listener, position, presence.min(1.0))
    }

    /// Whether a sound that starts now would be heard at a place that the source has left.
    pub fn is_elsewhere(&self, world: &World, place: &SourcePlace) -> bool {
        let (listener, position, _) = self.locate(world, place);
        self.direct.is_elsewhere(&listener, (position, place.is_attached), world.now)
    }

    /// Puts every path where it belongs, at once.
    pub fn restart(&mut self, world: &World, place: &SourcePlace) {
        let (listener, position, _) = self.locate(world, place);
        self.direct.restart(&listener, position, world.now);
        self.sends.clear();
        self.images.iter_mut().for_each(|(send, _)| *send = None);
        self.observe(world, place);
        self.find_routes(world, true);
        self.follow(world, true);
    }

    /// Advances by one tick. A source that was removed has no place: it rings out where it was
    /// against the listener, even in a vehicle. Its routes are kept for at least `route_ticks`.
    pub fn advance(&mut self, world: &World, place: Option<&SourcePlace>, route_ticks: u32) {
        match place {
            None => self.direct.turn_head(world.listener.rotation),
            Some(place)
                if *place != self.place || world.revision != self.revision || self.is_waiting =>
            {
                self.observe(world, place);
            }
            Some(_) => {}
        }
        self.route_ticks = self.route_ticks.saturating_add(1);
        if self.are_routes_stale && (self.route_ticks >= route_ticks || self.direct.has_jumped()) {
            self.find_routes(world, false);
        }
        self.follow(world, false);
    }

    fn observe(&mut self, world: &World, place: &SourcePlace) {
        let (listener, position, presence) = self.locate(world, place);
        let has_listener_teleported = world.listener.teleports != self.listener_teleports;
        let is_teleport = place.teleports != self.place.teleports
            || (place.is_attached && has_listener_teleported);
        let source = (position, place.is_attached);
        self.direct.observe(&listener, source, is_teleport || has_listener_teleported, world.now);
        self.is_waiting = self.direct.is_waiting();
        for send in self.sends.iter_mut().flatten() {
            let Some(room) = world.room(send.room) else { continue };
            send.source.observe(room.placement(), position, is_teleport, world.now);
            self.is_waiting |= send.source.is_waiting();
        }
        (self.place, self.position, self.presence_target) = (*place, position, presence);
        (self.listener_teleports, self.revision) = (world.listener.teleports, world.revision);
        self.are_routes_stale = true;
    }

    fn find_routes(&mut self, world: &World, is_first: bool) {
        let place = self.place;
        (self.are_routes_stale, self.route_ticks) = (false, 0);
        // What walls and doors do is kept as it was while an update may be half made.
        self.share_among_rooms(world, is_first || !(self.is_waiting || world.is_waiting));
        if is_first || !self.direct.is_waiting() {
            self.forward = place.world_forward(world);
            let departure = self.detour.departure.try_normalize().unwrap_or(-self.direct.target());
            self.radiation.aim(&place, place.distance(world), self.forward, departure);
        }
    }

    fn send_to(&self, slot: usize) -> Option<usize> {
        self.sends.iter().position(|send| send.as_ref().is_some_and(|send| send.room == slot))
    }

    /// Sets the targets of the sends, and starts those that are missing.
    fn share_among_rooms(&mut self, world: &World, finds_ways: bool) {
        // What the listener carries is in the listener's rooms, even where it pokes through a wall.
        let carried = self.place.is_attached.then(|| world.listener_frame().position);
        let position = carried.unwrap_or(self.position);
        // The rooms that it has a send into, and the others that it or the listener is in.
        let sent = self.sends.iter().flatten().filter_map(|send| {
            let room = world.room(send.room)?;
            Some((send.room, room, carried.map_or(send.source.local(), |at| room.frame.local(at))))
        });
        let others =
            world.rooms_at_listener_or(position).filter(|&(slot, _)| self.send_to(slot).is_none());
        let others = others.map(|(slot, room)| (slot, room, room.frame.local(position)));
        let mut rooms: [Option<(usize, &PlacedRoom, Vec3, RoomProximity)>; MAX_SENDS + 8] =
            [None; _];
        let (mut depths, mut count) = (Depths::default(), 0);
        for (entry, (slot, room, local)) in rooms.iter_mut().zip(sent.chain(others)) {
            let nearness = world.doors.nearness(node_of(slot), &room.layout, local);
            depths.add(&nearness, room.presence());
            (*entry, count) = (Some((slot, room, local, nearness)), count + 1);
        }
        let (rooms, mut around, mut nodes) =
            (&mut rooms[..count], Surroundings::default(), NodeShares::default());
        for (_, room, _, nearness) in rooms.iter_mut().flatten() {
            *nearness = nearness.among(&depths);
            around.add(*nearness, room.presence());
        }
        if finds_ways {
            for &(slot, room, local, nearness) in rooms.iter().flatten() {
                nodes.add(node_of(slot), room.node_share(&nearness, around.share(nearness), local));
            }
            self.nodes = nodes.completed(OUTSIDE);
            let obstacles = self.obstacles(world);
            (self.detour, self.powers) = if obstacles.are_none() {
                (Detour::NONE, Powers::default())
            } else {
                let detour = if self.place.is_attached { Detour::NONE } else { obstacles.detour() };
                (detour, obstacles.powers(&world.coupling))
            };
        }

        let (distance, is_at_loudspeaker) = (
            self.direct.target().length().max(self.place.full_range().near),
            self.place.position.is_none(),
        );
        self.reverberant_gain = 0.0;
        for &(slot, room, local, nearness) in rooms.iter().flatten() {
            let (power, reflected) = if !room.is_heard() {
                (0.0, 1.0)
            } else if nearness.is_sealed() {
                (
                    world.coupling.fed(&self.powers, node_of(slot)),
                    around.share(nearness) * room.share,
                )
            } else {
                let escaped =
                    around.sealed() * world.coupling.fed(&self.powers, OUTSIDE) * room.share;
                // A room that is hardly heard gets hardly any input, and then falls idle.
                ((around.sent(nearness, room.share) + escaped) * (100.0 * room.heard).min(1.0), 1.0)
            };
            let gain = power.sqrt() * room.presence() * self.presence_target;
            let heard = room.heard + room.lingering + room.openings.share();
            self.reverberant_gain = self.reverberant_gain.max(gain * heard.sqrt());
            let index = self
                .send_to(slot)
                .or_else(|| (gain > 0.0).then(|| self.start_send(world, slot, room))?);
            if let Some(send) = index.and_then(|index| self.sends[index].as_mut()) {
                send.aim(room, SendTargets { gain, reflected, distance, local, is_at_loudspeaker });
            }
        }
    }

    /// The source among the walls and doors, as it was last observed.
    pub(super) fn obstacles<'a>(&self, world: &'a World) -> Obstacles<'a> {
        Obstacles {
            door_scene: world.door_scene(),
            routes: &world.routes,
            source: if self.place.is_attached { Vec3::ZERO } else { self.direct.target() },
            nodes: self.nodes,
        }
    }

    /// The gain of its direct sound, were that in plain sight and on its axis.
    pub(super) fn gain_in_sight(&self) -> f32 {
        self.presence_target * self.radiation.now.distance_gain(self.direct.target().length())
    }

    /// From the listener, in the world's axes.
    pub(super) fn offset(&self) -> Vec3 {
        self.direct.target()
    }

    pub fn radiated(&self) -> &Radiated {
        &self.radiation.now
    }

    /// The directivity's gain on a sound that leaves in a direction of the world.
    pub(super) fn gain_towards(&self, direction: Vec3) -> f32 {
        self.place.directivity.gain(self.forward.dot(direction.normalize_or(self.forward)))
    }

    /// Returns its index, or `None` if the source has all the sends that it can have.
    fn start_send(&mut self, world: &World, slot: usize, room: &PlacedRoom) -> Option<usize> {
        if self.sends.len() < MAX_SENDS && self.sends.iter().all(Option::is_some) {
            self.sends.push(None);
        }
        let index = self.sends.iter().position(Option::is_none)?;
        self.sends[index] = Some(RoomSend::new(slot, room, self.position, world.now));
        self.images.iter_mut().for_each(|(send, _)| _ = send.take_if(|send| *send == index));
        Some(index)
    }

    fn follow(&mut self, world: &World, snap: bool) {
        let timing = &world.timing;
        let presence = self.presence.gain(self.presence_target, timing.gain, snap);
        self.radiation.advance(timing, snap);
        self.direct.advance(presence, &self.radiation.now, &self.detour, timing, snap);
        for entry in &mut self.sends {
            entry.take_if(|send| send.has_ended());
            if let Some((room, send)) =
                entry.as_mut().and_then(|send| Some((world.room(send.room)?, send)))
            {
                send.advance(room, &self.direct, &self.radiation.now, timing, snap);
            }
        }
        for (index, _) in self.images.iter_mut() {
            index.take_if(|index| self.sends[*index].as_ref().is_none_or(|send| send.has_jumped));
        }
    }

    fn images_of(&self, send: Option<usize>) -> Option<usize> {
        self.images.iter().position(|(owner, _)| *owner == send)
    }

    /// The banks that a send into a room whose walls reflect could fill.
    pub fn wall_banks(&self, send: usize) -> usize {
        match self.images_of(Some(send)) {
            Some(set) => self.images[set].1.banks(),
            None => self.images_of(None).map_or(0, |_| usize::MAX),
        }
    }

    /// Advances the reflections of a send in a room's walls by one tick, in which `banks` play.
    pub fn advance_wall_reflections(&mut self, world: &World, index: usize, banks: usize) {
        let set = self.images_of(Some(index)).or_else(|| {
            let free = self.images_of(None).filter(|_| banks > 0)?;
            self.images[free].1.restart();
            Some(free)
        });
        let (Some(set), Some(send)) = (set, &self.sends[index]) else { return };
        let ((owner, images), Some(room)) = (&mut self.images[set], world.room(send.room)) else {
            return;
        };
        *owner = Some(index).filter(|_| banks > 0);
        let sight = Sight {
            faces: &room.layout.faces,
            outline: room.layout.outline.as_ref(),
            solidity: &|normal, point| world.doors.solidity(node_of(send.room), normal, point),
            listener: send.view.listener,
            source: send.view.source,
            walls_revision: room.walls_revision.wrapping_add(world.doors_revision),
        };
        images.advance(banks, &sight, &world.searches, &world.timing);
    }

    pub fn is_even(&self) -> bool {
        self.place.directivity.is_even()
    }

    /// The directivity's gains on one bank of a send's reflections, unless the source is even. They
    /// step with the game's updates.
    #[inline(always)]
    pub fn reflection_facing(
        &self,
        room: &PlacedRoom,
        send: usize,
        bank: usize,
        view: &View,
    ) -> Option<Lanes> {
        if self.is_even() {
            return None;
        }
        let axis = room.frame.rotation.inverse() * self.forward;
        let cosines = match room.wall_reflections() {
            None => room.measured_departures(bank, view, axis),
            Some(walls) => {
                self.images[self.images_of(Some(send))?].1.departures(bank, walls, view, axis)
            }
        };
        Some(cosines.map(|cosine| self.place.directivity.gain(cosine)))
    }

    /// The paths of one bank of a send's reflections. `view` is the send's, with any gains.
    #[inline(always)]
    pub fn reflections(
        &self,
        room: &PlacedRoom,
        send: usize,
        bank: usize,
        view: &View,
    ) -> Option<ReflectionPaths> {
        match room.wall_reflections() {
            None => Some(room.measured_reflections(bank, view)),
            Some(walls) => {
                Some(self.images[self.images_of(Some(send))?].1.paths(bank, walls, view))
            }
        }
    }
}
