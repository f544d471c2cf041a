//! Where the game wants a source, and how that is to radiate.

use glam::{DVec3, Vec3};

use super::directivity::Directivity;
use super::range::Range;
use super::world::World;

/// What the listener carries is no louder than at this distance, so it plays at its own level.
const ATTACHED_NEAR_METRES: f32 = 1.0;

/// In Ambisonic axes and metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SourcePlace {
    /// `None` at the loudspeaker of `room`.
    pub position: Option<Vec3>,
    /// That room's id.
    pub room: u32,
    /// Changes whenever the source is teleported.
    pub teleports: u32,
    /// Whether `position` and `forward` are in the head's frame.
    pub is_attached: bool,
    /// A unit vector.
    pub forward: Vec3,
    pub directivity: Directivity,
    pub range: Range,
    pub radius: f32,
    pub has_near_field: bool,
}

impl Default for SourcePlace {
    fn default() -> Self {
        Self {
            position: None,
            room: 0,
            teleports: 0,
            is_attached: false,
            forward: Vec3::X,
            directivity: Directivity::default(),
            range: Range::default(),
            radius: 0.0,
            has_near_field: false,
        }
    }
}

impl SourcePlace {
    /// Its range, with the near distance that its size and its attachment give it.
    pub fn full_range(&self) -> Range {
        let attached = if self.is_attached { ATTACHED_NEAR_METRES } else { 0.0 };
        Range { near: self.range.near.max(self.radius).max(attached), ..self.range }
    }

    /// The same with no size. It is as loud as before at every distance.
    pub fn as_point(&self) -> Self {
        Self { radius: 0.0, range: self.full_range(), ..*self }
    }

    /// `None` at the loudspeaker of a room that is missing.
    pub(super) fn world_position(&self, world: &World) -> Option<DVec3> {
        match self.position {
            Some(offset) if self.is_attached => Some(world.listener_frame().world(offset)),
            Some(position) => Some(position.as_dvec3()),
            None => (world.rooms_with_id(self.room).min_by_key(|room| room.is_leaving()))
                .map(|room| room.frame.world(room.profile.loudspeaker)),
        }
    }

    pub(super) fn world_forward(&self, world: &World) -> Vec3 {
        if self.is_attached { world.listener.rotation * self.forward } else { self.forward }
    }

    /// From a listener, unless it stands at a loudspeaker.
    pub fn distance_from(&self, listener: Vec3) -> Option<f32> {
        Some(self.position?.distance(if self.is_attached { Vec3::ZERO } else { listener }))
    }

    /// In a straight line from the listener. It is zero while its room is missing.
    pub fn distance(&self, world: &World) -> f32 {
        let listener = world.listener.position;
        self.distance_from(listener)
            .or_else(|| Some(self.world_position(world)?.as_vec3().distance(listener)))
            .unwrap_or(0.0)
    }
}
