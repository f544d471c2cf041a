//! The listener among all rooms. Only the rooms within earshot are worked on.

use glam::{DVec3, Quat, Vec3};

use super::doors::{Coupling, DoorGraph, DoorScene, Hearing, OUTSIDE, Routes};
use super::layout::{Boundary, Layout};
use super::motion::{Clock, Frame, Timing};
use super::room::{PlacedRoom, node_of};
use super::wall_images::SearchQuota;
use super::zones::{Depths, LEAK_END_METRES, NodeShares, Surroundings, WALL_METRES};
use crate::dsp::smoothing::Smoother;

/// What the game wants of the listener, in Ambisonic axes and metres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ListenerTargets {
    pub position: Vec3,
    /// From the head's axes to the world's.
    pub rotation: Quat,
    /// Changes whenever the listener is teleported.
    pub teleports: u32,
    /// Whether rooms are brought to a common level.
    pub normalise: bool,
}

/// A sphere in the world beyond which nothing is in a room. They lie side by side, so that far
/// rooms are passed over without being touched.
#[derive(Clone, Copy)]
struct Bounds {
    slot: usize,
    id: u32,
    centre: Vec3,
    radius: f32,
    is_near: bool,
    /// Whether the listener is in it, or hears it through a door.
    has_listener: bool,
}

impl Bounds {
    fn reaches(&self, place: Vec3, further_metres: f32) -> bool {
        self.centre.distance_squared(place) <= (self.radius + further_metres).powi(2)
    }
}

/// All that the paths of every source depend on.
pub struct World {
    pub timing: Timing,
    pub(super) now: Clock,
    pub(super) listener: ListenerTargets,
    teleports: u32,
    rooms: Vec<Option<Box<PlacedRoom>>>,
    bounds: Vec<Bounds>,
    /// The slots of the rooms that follow the listener.
    near: Vec<usize>,
    pub(super) doors: Box<DoorGraph>,
    /// Changes whenever a door does.
    pub(super) doors_revision: u32,
    pub(super) routes: Routes,
    pub(super) coupling: Coupling,
    pub(super) searches: SearchQuota,
    must_observe: bool,
    /// Whether a room or a door has changed since the routes were chosen.
    must_route: bool,
    /// Whether the listener's latest update may be half made.
    pub(super) is_waiting: bool,
    /// Changes whenever the sources have to look at the rooms again.
    pub(super) revision: u64,
    /// How far walls push the listener, for the sources that stand at a loudspeaker.
    pub(super) push: Vec3,
    dry_target: f32,
    dry_share: Smoother<f32>,
}

impl World {
    pub fn new(room_slots: usize, timing: Timing) -> Self {
        Self {
            timing,
            now: Clock::default(),
            listener: ListenerTargets::default(),
            teleports: 0,
            rooms: (0..room_slots).map(|_| None).collect(),
            bounds: Vec::with_capacity(room_slots),
            near: Vec::with_capacity(room_slots),
            doors: Box::default(),
            doors_revision: 0,
            routes: Routes::default(),
            coupling: Coupling::new(node_of(room_slots)),
            searches: SearchQuota::default(),
            must_observe: true,
            must_route: true,
            is_waiting: false,
            revision: 0,
            push: Vec3::ZERO,
            dry_target: 1.0,
            dry_share: Smoother::at(1.0),
        }
    }

    pub fn room(&self, slot: usize) -> Option<&PlacedRoom> {
        self.rooms[slot].as_deref()
    }

    /// The rooms that may be heard, with their slots.
    pub fn near_rooms(&self) -> impl Iterator<Item = (usize, &PlacedRoom)> {
        self.near.iter().filter_map(|&slot| Some((slot, self.room(slot)?)))
    }

    /// The rooms that the listener is in or that a place may be in, with their slots.
    pub(super) fn rooms_at_listener_or(
        &self,
        place: DVec3,
    ) -> impl Iterator<Item = (usize, &PlacedRoom)> {
        let place = place.as_vec3();
        let chosen = self
            .bounds
            .iter()
            .filter(move |bounds| bounds.has_listener || bounds.reaches(place, 0.0));
        chosen.filter_map(|bounds| Some((bounds.slot, self.room(bounds.slot)?)))
    }

    /// The room that plays under an id, and the one that it replaces.
    pub(super) fn rooms_with_id(&self, id: u32) -> impl Iterator<Item = &PlacedRoom> {
        self.bounds
            .iter()
            .filter(move |bounds| bounds.id == id)
            .filter_map(|bounds| self.room(bounds.slot))
    }

    /// The share of every direct sound that has no room's colour.
    pub fn dry_share(&self) -> f32 {
        self.dry_share.value()
    }

    /// Changes the room in a slot, and returns the one that was there.
    pub fn replace_room(
        &mut self,
        slot: usize,
        room: Option<Box<PlacedRoom>>,
    ) -> Option<Box<PlacedRoom>> {
        self.bounds.retain(|bounds| bounds.slot != slot);
        self.near.retain(|&near| near != slot);
        self.bounds.extend(room.as_ref().map(|room| bounds_of(slot, room, false)));
        let before = std::mem::replace(&mut self.rooms[slot], room);
        self.wake(slot);
        before
    }

    /// Starts to fade a room out.
    pub fn dismiss_room(&mut self, slot: usize) {
        let listener = self.listener_frame().position;
        self.rooms[slot].iter_mut().for_each(|room| room.leave(listener));
        self.wake(slot);
    }

    /// Gives a room a new layout, and leaves the old one in its place to be freed elsewhere.
    pub fn place_room(&mut self, slot: usize, layout: &mut Layout) {
        if let Some(room) = self.rooms[slot].as_mut().filter(|room| !room.is_leaving()) {
            room.swap_layout(layout);
            for bounds in self.bounds.iter_mut().filter(|bounds| bounds.slot == slot) {
                *bounds = bounds_of(slot, room, bounds.is_near);
            }
            (self.must_observe, self.must_route) = (true, true);
        }
    }

    /// Changes all doors, and returns those that were there.
    pub fn replace_doors(&mut self, doors: Box<DoorGraph>) -> Box<DoorGraph> {
        (self.must_observe, self.must_route) = (true, true);
        self.doors_revision = self.doors_revision.wrapping_add(1);
        // The routes name portals of the graph that leaves.
        self.routes.all.clear();
        std::mem::replace(&mut self.doors, doors)
    }

    /// Asks how far each door is open, by the slot of its id.
    pub fn open_doors(&mut self, openness: impl Fn(usize) -> f32) {
        for portal in &mut self.doors.portals {
            portal.openness = portal.door.map_or(portal.openness, &openness);
        }
        self.doors_revision = self.doors_revision.wrapping_add(1);
        (self.must_observe, self.must_route) = (true, true);
    }

    pub(super) fn door_scene(&self) -> DoorScene<'_> {
        DoorScene {
            rooms: &self.rooms,
            graph: &self.doors,
            listener: self.listener_frame().position,
        }
    }

    /// Makes a room follow the listener, however far away it is.
    fn wake(&mut self, slot: usize) {
        (self.must_observe, self.must_route) = (true, true);
        if let Some(index) = self.bounds.iter().position(|bounds| bounds.slot == slot) {
            self.bring_near(index);
        }
    }

    fn bring_near(&mut self, index: usize) {
        let (listener, bounds) = (self.listener_frame(), &mut self.bounds[index]);
        if let Some(room) = self.rooms[bounds.slot].as_mut().filter(|_| !bounds.is_near) {
            room.meet(&listener, self.listener.normalise, &self.timing, self.now);
            bounds.is_near = true;
            self.near.push(bounds.slot);
        }
    }

    pub fn set_listener(&mut self, targets: ListenerTargets) {
        self.must_observe |= std::mem::replace(&mut self.listener, targets) != targets;
    }

    pub fn listener_rotation(&self) -> glam::Quat {
        self.listener.rotation
    }

    pub(super) fn listener_frame(&self) -> Frame {
        Frame { position: self.listener.position.as_dvec3(), rotation: self.listener.rotation }
    }

    /// Marks the start of one of the host's blocks.
    pub fn start_block(&mut self) {
        self.now.block += 1;
    }

    /// Advances by one tick. With `snap` nothing sounds, so every change takes effect at once.
    pub fn advance(&mut self, snap: bool) {
        self.now.seconds += f64::from(self.timing.tick_seconds);
        self.searches.start_tick();
        if std::mem::take(&mut self.must_observe) || snap {
            self.observe(snap);
        }
        for &slot in &self.near {
            if let Some(room) = &mut self.rooms[slot] {
                room.advance(self.listener.normalise, &self.timing, snap);
            }
        }
        self.dry_share.gain(self.dry_target, self.timing.gain, snap);
    }

    fn observe(&mut self, snap: bool) {
        self.choose_near_rooms();
        let (listener, normalise) = (self.listener_frame(), self.listener.normalise);
        let is_teleport = self.teleports != self.listener.teleports;
        let fade_step = if snap { 1.0 } else { self.timing.crossfade_step };
        let (mut depths, mut around) = (Depths::default(), Surroundings::default());
        self.is_waiting = false;
        for &slot in &self.near {
            let Some(room) = &mut self.rooms[slot] else { continue };
            if snap {
                room.meet(&listener, normalise, &self.timing, self.now);
            }
            room.observe(&listener, is_teleport, fade_step, self.now);
            room.nearness = self.doors.nearness(node_of(slot), &room.layout, room.listener.local());
            depths.add(&room.nearness, room.presence());
            self.is_waiting |= room.listener.is_waiting();
            self.must_observe |= room.is_fading() || room.listener.is_waiting();
        }
        for &slot in &self.near {
            let Some(room) = &mut self.rooms[slot] else { continue };
            room.nearness = room.nearness.among(&depths);
            around.add(room.nearness, room.presence());
        }
        let mut nodes = NodeShares::default();
        self.push = Vec3::ZERO;
        for &slot in &self.near {
            let Some(room) = &mut self.rooms[slot] else { continue };
            self.push += room.share_listener(&around);
            nodes.add(
                node_of(slot),
                room.node_share(&room.nearness, room.share, room.listener.local()),
            );
        }
        if !self.is_waiting {
            self.route(nodes.completed(OUTSIDE));
        }
        self.listen_through_doors();
        (self.teleports, self.dry_target) = (self.listener.teleports, 1.0 - around.indoors());
        self.revision += 1;
    }

    /// Finds the routes from the nodes that the listener is in, and the rooms that are heard by them.
    fn route(&mut self, nodes: NodeShares) {
        let door_scene = DoorScene {
            rooms: &self.rooms,
            graph: &self.doors,
            listener: self.listener.position.as_dvec3(),
        };
        let has_changed =
            self.routes.update(&door_scene, nodes, std::mem::take(&mut self.must_route));
        self.coupling.update(&door_scene, &self.routes, has_changed);
        for node in self.coupling.heard().filter(|&node| node != OUTSIDE) {
            for slot in [2 * node, 2 * node + 1] {
                if self.rooms[slot].is_some() && !self.near.contains(&slot) {
                    self.wake(slot);
                }
            }
        }
    }

    fn listen_through_doors(&mut self) {
        for bounds in self.bounds.iter_mut().filter(|bounds| bounds.is_near) {
            let Some(room) = &mut self.rooms[bounds.slot] else { continue };
            let Hearing { openings, open_share, lingering } =
                self.coupling.hearing(node_of(bounds.slot));
            (room.openings, room.lingering) = (openings, lingering);
            room.heard *= 1.0 - open_share;
            bounds.has_listener = room.share > 0.0 || openings.share() > 0.0;
        }
    }

    fn choose_near_rooms(&mut self) {
        for index in 0..self.bounds.len() {
            let Bounds { slot, is_near, .. } = self.bounds[index];
            if self.bounds[index].reaches(self.listener.position, LEAK_END_METRES) {
                self.bring_near(index);
            } else if is_near && self.room(slot).is_some_and(PlacedRoom::is_dormant) {
                self.bounds[index].is_near = false;
                self.near.retain(|&near| near != slot);
            } else if is_near && !self.bounds[index].has_listener {
                // It has to be looked at again, until it has faded.
                self.must_observe = true;
            }
        }
    }
}

fn bounds_of(slot: usize, room: &PlacedRoom, is_near: bool) -> Bounds {
    let ((centre, radius), blend) = (room.layout.bounds, room.layout.blend_metres);
    let radius = match room.layout.boundary {
        // A zone fades out beyond each wall, which reaches further at a corner.
        Boundary::Zone => radius + 2.0 * blend.max(2.0 * WALL_METRES),
        Boundary::Hold | Boundary::Free => f32::INFINITY,
    };
    let centre = room.frame.world(centre).as_vec3();
    Bounds { slot, id: room.id, centre, radius, is_near, has_listener: room.share > 0.0 }
}
