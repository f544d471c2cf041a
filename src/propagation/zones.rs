//! Which rooms a place is in, how much of each a listener hears, and how much a source sounds into it.
//!
//! All weights are shares of power. Where listener and source are in different rooms with no doors,
//! each room gets half, so that the level holds from one to the other. A room that has a door is
//! sealed: nothing leaks in or out, and [doors](super::doors) carry its sound instead.

use super::layout::{Boundary, Layout};
use crate::dsp::smoothing::smooth_step;

/// At this distance from a room, half of what leaks in or out is left.
const LEAK_HALF_METRES: f32 = 4.0;
/// From here on nothing leaks, so that far rooms fall idle.
pub const LEAK_END_METRES: f32 = 30.0;
/// What is sunk into the wall of a sealed room by half of this is still in the room, as a lamp or a
/// camera often is. At this depth it has left.
pub const WALL_METRES: f32 = 0.5;
/// This far inside one room, a place is cut off from the other side of a sealed wall.
const CUT_OFF_METRES: f32 = 0.05;

/// How one place stands to one room.
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomProximity {
    /// 1 inside a zone and 0 beyond its blend distance. `None` for a room that is everywhere.
    zone: Option<f32>,
    /// The share that crosses between the place and the room when the place is elsewhere.
    leak: f32,
    /// How far the place is beyond the walls. It is negative inside.
    depth: f32,
    /// For a sealed room: how much the place is in one of its doorways, and there, in the room.
    doorway: Option<(f32, f32)>,
}

/// How deep one place is inside any zone, and inside any sealed one.
#[derive(Clone, Copy, Default)]
pub struct Depths {
    any: f32,
    sealed: f32,
}

impl Depths {
    pub fn add(&mut self, nearness: &RoomProximity, presence: f32) {
        let inside = smooth_step(-nearness.depth / CUT_OFF_METRES) * presence;
        self.any = self.any.max(inside);
        self.sealed = self.sealed.max(if nearness.is_sealed() { inside } else { 0.0 });
    }
}

impl RoomProximity {
    /// `doorway` is given for a sealed room.
    pub fn new(layout: &Layout, place: glam::Vec3, doorway: Option<(f32, f32)>) -> Self {
        let depth = layout.zone_depth(place);
        if doorway.is_some() {
            return Self {
                zone: Some(smooth_step(2.0 * (1.0 - depth / WALL_METRES))),
                leak: 0.0,
                depth,
                doorway,
            };
        }
        let zone = smooth_step(1.0 - depth / layout.blend_metres.max(1e-3));
        let falloff = 1.0 / (1.0 + (depth.max(0.0) / LEAK_HALF_METRES).powi(2));
        Self {
            zone: (layout.boundary == Boundary::Zone).then_some(zone),
            leak: 0.5 * falloff * smooth_step(2.0 * (1.0 - depth / LEAK_END_METRES)),
            depth,
            doorway,
        }
    }

    pub fn is_sealed(&self) -> bool {
        self.doorway.is_some()
    }

    /// The same, once it is known which other rooms the place is in.
    pub fn among(self, depths: &Depths) -> Self {
        let elsewhere = if self.is_sealed() { depths.any } else { depths.sealed };
        let reached = 1.0 - elsewhere * smooth_step(self.depth / CUT_OFF_METRES);
        let (in_doorway, share) = self.doorway.unwrap_or_default();
        Self {
            zone: self.zone.map(|zone| zone * reached * (1.0 - in_doorway) + share * in_doorway),
            ..self
        }
    }
}

/// How one place stands to all rooms together.
#[derive(Clone, Copy, Debug, Default)]
pub struct Surroundings {
    zones: f32,
    sealed_zones: f32,
    everywhere: f32,
}

impl Surroundings {
    /// Counts a room in. `presence` is below 1 while it is being loaded or removed.
    pub fn add(&mut self, nearness: RoomProximity, presence: f32) {
        match nearness.zone {
            Some(zone) => {
                self.zones += zone * presence;
                self.sealed_zones += if nearness.is_sealed() { zone * presence } else { 0.0 };
            }
            None => self.everywhere += presence,
        }
    }

    /// The share of the place that belongs to a room, if that is fully present.
    pub fn share(&self, nearness: RoomProximity) -> f32 {
        match nearness.zone {
            Some(zone) => zone / self.zones.max(1.0),
            None => (1.0 - self.zones).max(0.0) / self.everywhere.max(1.0),
        }
    }

    /// The share of the place that belongs to any room.
    pub fn indoors(&self) -> f32 {
        let zones = self.zones.min(1.0);
        zones + (1.0 - zones) * self.everywhere.min(1.0)
    }

    /// The share of the place that belongs to sealed rooms.
    pub fn sealed(&self) -> f32 {
        self.sealed_zones / self.zones.max(1.0)
    }

    /// For a listener: how much of the room is heard, without its doors.
    pub fn heard(&self, nearness: RoomProximity) -> f32 {
        let share = self.share(nearness);
        share + (self.indoors() - self.sealed() - share).max(0.0) * nearness.leak
    }

    /// For a source: how much of it sounds into a room that has this share of the listener, without
    /// any doors.
    pub fn sent(&self, nearness: RoomProximity, listener_share: f32) -> f32 {
        let share = self.share(nearness);
        share + (1.0 - self.sealed() - share).max(0.0) * listener_share * nearness.leak
    }
}

/// The few nodes of the door graph that a place is in, in order, and its share in each.
#[derive(Clone, Copy, Debug, Default)]
pub struct NodeShares {
    shares: [(usize, f32); Self::CAPACITY],
    count: usize,
}

impl NodeShares {
    pub const CAPACITY: usize = 3;
    /// Smaller shares are only rounding.
    const LEAST: f32 = 1e-5;

    /// Adds to a node's share. If there are too many nodes, the least is left out.
    pub fn add(&mut self, node: usize, share: f32) {
        if let Some(own) = self.shares[..self.count].iter_mut().find(|own| own.0 == node) {
            own.1 += share;
        } else if share > Self::LEAST && self.count < Self::CAPACITY {
            (self.shares[self.count], self.count) = ((node, share), self.count + 1);
        } else if let Some(least) =
            self.shares[..self.count].iter_mut().min_by(|a, b| a.1.total_cmp(&b.1))
        {
            *least = if least.1 < share { (node, share) } else { *least };
        }
    }

    /// Gives what is left of the place to `rest`, and makes the shares add up to 1.
    pub fn completed(mut self, rest: usize) -> Self {
        let sum = |shares: &Self| shares.iter().map(|share| share.1).sum::<f32>();
        self.add(rest, 1.0 - sum(&self));
        let total = sum(&self);
        self.shares[..self.count].iter_mut().for_each(|share| share.1 /= total);
        self.shares[..self.count].sort_unstable_by_key(|share| share.0);
        self
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, f32)> + use<> {
        self.shares.into_iter().take(self.count)
    }

    pub fn of(&self, node: usize) -> f32 {
        self.iter().find(|share| share.0 == node).map_or(0.0, |share| share.1)
    }
}
