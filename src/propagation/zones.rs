//! How much of each room a listener hears, and how much a source sounds into it.
//!
//! All weights are shares of power. Where listener and source are in different rooms, each room
//! gets half, so that the level holds through a doorway.

use super::layout::{Boundary, Layout};
use crate::dsp::smoothing::smooth_step;

/// At this distance from a room, half of what leaks in or out is left.
const LEAK_HALF_METRES: f32 = 4.0;
/// From here on nothing leaks, so that far rooms fall idle.
pub const LEAK_END_METRES: f32 = 30.0;

/// How one place stands to one room.
#[derive(Clone, Copy, Debug, Default)]
pub struct Nearness {
    /// 1 inside a zone and 0 beyond its blend distance. `None` for a room that is everywhere.
    zone: Option<f32>,
    /// The share that crosses between the place and the room when the place is elsewhere.
    leak: f32,
}

impl Nearness {
    pub fn new(layout: &Layout, place: glam::Vec3) -> Self {
        let depth = layout.depth_outside(place);
        let zone = smooth_step(1.0 - depth / layout.blend_metres.max(1e-3));
        let falloff = 1.0 / (1.0 + (depth / LEAK_HALF_METRES).powi(2));
        Self {
            zone: (layout.boundary == Boundary::Zone).then_some(zone),
            leak: 0.5 * falloff * smooth_step(2.0 * (1.0 - depth / LEAK_END_METRES)),
        }
    }
}

/// How one place stands to all rooms together.
#[derive(Clone, Copy, Debug, Default)]
pub struct Surroundings {
    zones: f32,
    everywhere: f32,
}

impl Surroundings {
    /// Counts a room in. `presence` is below 1 while it is being loaded or removed.
    pub fn add(&mut self, nearness: Nearness, presence: f32) {
        match nearness.zone {
            Some(zone) => self.zones += zone * presence,
            None => self.everywhere += presence,
        }
    }

    /// The share of the place that belongs to a room, if that is fully present.
    pub fn share(&self, nearness: Nearness) -> f32 {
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

    /// For a listener: how much of the room is heard.
    pub fn heard(&self, nearness: Nearness) -> f32 {
        let share = self.share(nearness);
        share + (self.indoors() - share).max(0.0) * nearness.leak
    }

    /// For a source: how much of it sounds into a room that has this share of the listener.
    pub fn sent(&self, nearness: Nearness, listener_share: f32) -> f32 {
        let share = self.share(nearness);
        share + (1.0 - share) * listener_share * nearness.leak
    }
}
