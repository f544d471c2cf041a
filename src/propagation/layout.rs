//! Where a room stands in the world, and what its walls do.

use glam::{Mat3, Quat, Vec3};

use super::enclosure::Enclosure;

/// What a room's walls do to the listener.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Boundary {
    /// The room is heard inside its walls, and fades out over the blend distance beyond them.
    #[default]
    Zone,
    /// The room is heard wherever no zone is, as from the nearest place inside its walls.
    Hold,
    /// The room is heard wherever no zone is, and its walls hold nothing.
    Free,
}

/// A room's placement, in Ambisonic axes and metres.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The microphone's place in the world.
    pub position: Vec3,
    /// From the room's axes to the world's.
    pub rotation: Quat,
    /// What the walls do.
    pub boundary: Boundary,
    /// How far beyond the walls a zone fades out.
    pub blend_metres: f32,
    /// A factor on all that is heard in the room.
    pub gain: f32,
    /// The walls, in the room's frame.
    pub enclosure: Enclosure,
    /// The radius round the microphone at which a zone ends where it has no wall.
    pub reach_metres: f32,
    /// The centre, in the room's frame, and the radius of a sphere that holds the room.
    pub bounds: (Vec3, f32),
    /// The longest distance that the room itself accounts for.
    pub span_metres: f32,
    /// For each event, how it moves with the source.
    pub mirrors: Vec<Mat3>,
}

impl Layout {
    /// How far a place in the room's frame lies outside the room.
    pub(super) fn depth_outside(&self, place: Vec3) -> f32 {
        match self.boundary {
            Boundary::Zone => {
                self.enclosure.depth_outside(place).max(place.length() - self.reach_metres)
            }
            Boundary::Hold | Boundary::Free => 0.0,
        }
    }

    /// The place in the room's frame from which reflections are worked out.
    pub(super) fn confine(&self, place: Vec3) -> Vec3 {
        if self.boundary == Boundary::Free { place } else { self.enclosure.hold(place) }
    }

    /// How far [`Layout::confine`] has to bring a place in from beyond the walls.
    pub(super) fn depth_held(&self, place: Vec3) -> f32 {
        if self.boundary == Boundary::Free { 0.0 } else { self.enclosure.depth_outside(place) }
    }
}
