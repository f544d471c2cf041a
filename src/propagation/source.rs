//! All paths of one source: the direct one, and its sends into rooms.

use glam::{DVec3, Vec3, Vec4};

use super::direct::{DirectPath, DirectTracker};
use super::images::View;
use super::motion::{Frame, Timing};
use super::room::{Occupant, PlacedRoom};
use super::world::World;
use super::zones::{Nearness, Surroundings};
use crate::dsp::smoothing::Smoother;

/// The most rooms that a source sounds into at one time, those that fade out included.
pub const MAX_SENDS: usize = 24;
/// The longest detour that is put down to holding source and listener against a wall.
const MAX_LEAST_DETOUR_METRES: f32 = 1.5;

/// Where the game wants a source, in Ambisonic axes and metres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SourcePlace {
    /// `None` at the loudspeaker of `room`.
    pub position: Option<Vec3>,
    /// That room's id.
    pub room: u32,
    /// Changes whenever the source is teleported.
    pub teleports: u32,
}

/// A source's way into one room.
#[derive(Clone, Copy)]
pub struct RoomSend {
    /// The room's slot in the world.
    pub room: usize,
    source: Occupant,
    /// The gains on the reflections and on the residual, and [`View::least_detour`].
    targets: [f32; 4],
    levels: Smoother<Vec4>,
    /// The result of the latest tick.
    pub view: View,
    pub residual_gain: f32,
    /// Whether the reflections have to be crossfaded, because their delays would sweep.
    pub has_jumped: bool,
}

/// The state that a source's paths follow from.
pub struct SourcePaths {
    direct: DirectTracker,
    /// A send keeps its index while it lasts.
    sends: Vec<Option<RoomSend>>,
    /// What was last observed.
    place: SourcePlace,
    position: DVec3,
    listener_teleports: u32,
    revision: u64,
    is_waiting: bool,
    /// Below 1 while it stands at the loudspeaker of a room that is fading or missing.
    presence_target: f32,
    presence: Smoother<f32>,
}

impl SourcePaths {
    pub fn new(has_doppler: bool, timing: &Timing) -> Self {
        Self {
            direct: DirectTracker::new(has_doppler, timing),
            sends: Vec::with_capacity(MAX_SENDS),
            place: SourcePlace::default(),
            position: DVec3::ZERO,
            listener_teleports: 0,
            revision: 0,
            is_waiting: false,
            presence_target: 0.0,
            presence: Smoother::default(),
        }
    }

    pub fn direct(&self) -> &DirectPath {
        &self.direct.path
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
        if let Some(position) = place.position {
            return (listener, position.as_dvec3(), 1.0);
        }
        listener.position += world.push.as_dvec3();
        let homes = || world.rooms_with_id(place.room);
        let position = homes()
            .min_by_key(|room| room.is_leaving())
            .map_or(self.position, |room| room.frame.world(room.profile.loudspeaker));
        (listener, position, homes().map(PlacedRoom::presence).sum::<f32>().min(1.0))
    }

    /// Whether a sound that starts now would be heard at a place that the source has left.
    pub fn is_elsewhere(&self, world: &World, place: &SourcePlace) -> bool {
        let (listener, position, _) = self.locate(world, place);
        self.direct.is_elsewhere(&listener, position, world.now)
    }

    /// Puts every path where it belongs, at once.
    pub fn restart(&mut self, world: &World, place: &SourcePlace) {
        let (listener, position, _) = self.locate(world, place);
        self.direct.restart(&listener, position, world.now);
        self.sends.clear();
        self.observe(world, place);
        self.follow(world, true);
    }

    /// Advances by one tick. A source that was removed has no place: it rings out where it was
    /// against the listener, even in a vehicle.
    pub fn advance(&mut self, world: &World, place: Option<&SourcePlace>) {
        match place {
            None => self.direct.turn_head(world.listener.rotation),
            Some(place)
                if *place != self.place || world.revision != self.revision || self.is_waiting =>
            {
                self.observe(world, place);
            }
            Some(_) => {}
        }
        self.follow(world, false);
    }

    fn observe(&mut self, world: &World, place: &SourcePlace) {
        let (listener, position, presence) = self.locate(world, place);
        let is_teleport = place.teleports != self.place.teleports;
        let has_listener_teleported = world.listener.teleports != self.listener_teleports;
        self.direct.observe(&listener, position, is_teleport || has_listener_teleported, world.now);
        self.is_waiting = self.direct.is_waiting();
        for send in self.sends.iter_mut().flatten() {
            let Some(room) = world.room(send.room) else { continue };
            send.source.observe(room, position, is_teleport, world.now);
            self.is_waiting |= send.source.is_waiting();
        }
        (self.place, self.position, self.presence_target) = (*place, position, presence);
        (self.listener_teleports, self.revision) = (world.listener.teleports, world.revision);
        self.share_among_rooms(world);
    }

    fn send_to(&self, slot: usize) -> Option<usize> {
        self.sends.iter().position(|send| send.as_ref().is_some_and(|send| send.room == slot))
    }

    /// Sets the targets of the sends, and starts those that are missing.
    fn share_among_rooms(&mut self, world: &World) {
        let mut around = Surroundings::default();
        let mut candidates = [0; MAX_SENDS];
        let mut count = 0;
        let mut consider = |slot: usize, room: &PlacedRoom, local: Vec3| {
            around.add(Nearness::new(&room.layout, local), room.presence());
            if room.heard > 0.0 && count < MAX_SENDS {
                (candidates[count], count) = (slot, count + 1);
            }
        };
        for send in self.sends.iter().flatten() {
            world
                .room(send.room)
                .into_iter()
                .for_each(|room| consider(send.room, room, send.source.local()));
        }
        for (slot, room) in world.rooms_at_listener_or(self.position) {
            if self.send_to(slot).is_none() {
                consider(slot, room, room.frame.local(self.position));
            }
        }

        self.sends.iter_mut().flatten().for_each(|send| send.targets[..2].fill(0.0));
        let (distance, is_at_loudspeaker) = (self.direct.distance(), self.place.position.is_none());
        for &slot in &candidates[..count] {
            let (Some(room), index) = (world.room(slot), self.send_to(slot)) else { continue };
            let send = index.and_then(|index| self.sends[index].as_ref());
            let local =
                send.map_or_else(|| room.frame.local(self.position), |send| send.source.local());
            let sent = around.sent(Nearness::new(&room.layout, local), room.share);
            // A room that is hardly heard gets hardly any input, and then falls idle.
            let gain = sent.sqrt()
                * room.presence()
                * self.presence_target
                * (10.0 * room.heard.sqrt()).min(1.0);
            let least_detour = if room.holds_all_of(is_at_loudspeaker) {
                0.0
            } else {
                let depths =
                    [local, room.listener.local()].map(|place| room.layout.depth_held(place));
                (depths[0] + depths[1]).min(MAX_LEAST_DETOUR_METRES)
            };
            let index =
                index.or_else(|| (gain > 0.0).then(|| self.start_send(world, slot, room))?);
            if let Some(send) = index.and_then(|index| self.sends[index].as_mut()) {
                let residual = gain * room.residual_gain(distance, is_at_loudspeaker);
                send.targets = [gain, residual, least_detour, 0.0];
            }
        }
    }

    /// Returns its index, or `None` if the source has all the sends that it can have.
    fn start_send(&mut self, world: &World, slot: usize, room: &PlacedRoom) -> Option<usize> {
        if self.sends.len() < MAX_SENDS && self.sends.iter().all(Option::is_some) {
            self.sends.push(None);
        }
        let index = self.sends.iter().position(Option::is_none)?;
        self.sends[index] = Some(RoomSend {
            room: slot,
            source: Occupant::new(room, self.position, world.now),
            targets: [0.0; 4],
            levels: Smoother::default(),
            view: View::default(),
            residual_gain: 0.0,
            has_jumped: false,
        });
        Some(index)
    }

    fn follow(&mut self, world: &World, snap: bool) {
        let timing = &world.timing;
        self.direct.advance(
            self.presence.gain(self.presence_target, timing.gain, snap),
            timing,
            snap,
        );
        for entry in &mut self.sends {
            let is_silent = |send: &mut RoomSend| {
                send.targets[..2] == [0.0; 2]
                    && send.levels.value().truncate().truncate() == glam::Vec2::ZERO
            };
            entry.take_if(is_silent);
            let Some(send) = entry else { continue };
            let Some(room) = world.room(send.room) else { continue };
            let has_jumped =
                send.source.advance(timing) || room.has_jumped || self.direct.path.has_jumped;
            let [gain, residual_gain, least_detour, _] =
                send.levels.gains(send.targets, timing.gain, snap);
            (send.residual_gain, send.has_jumped) = (residual_gain, has_jumped && !snap);
            send.view = View {
                listener: room.listener.held(),
                source: send.source.held(),
                direct: room.mix.turn.inverse() * self.direct.path.offset,
                least_detour,
                admitted: gain,
                reflection_gain: gain,
                direct_gain: gain * self.direct.calm(),
            };
        }
    }
}
