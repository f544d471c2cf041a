//! Where a room stands in the world, and what its walls do.

use glam::{Mat3, Quat, Vec3, Vec4};

use super::corridor::Corridor;
use super::images::BANK;
use super::shape::{Enclosure, Faces, MAX_IMAGES, Outline};
use crate::dsp::smoothing::Smoother;

/// What a room's walls do to the listener.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// // A cave that is heard wherever the listener is in no other room.
/// engine.add_room(&Room::from_decay(Decay::new(0.8))?, &Placement::new().boundary(Boundary::Free))?;
/// # Ok::<(), Error>(())
/// ```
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

/// What a room needs for its walls to reflect.
#[derive(Clone, Debug)]
pub struct WallReflections {
    /// The plane of each face as it is heard, on its way to where the face is.
    pub planes: Vec<Smoother<Vec4>>,
    /// The energy of each bank of reflections at the microphone, against the residual's.
    pub bank_shares: [f32; MAX_IMAGES / BANK],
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
    /// The walls, in the room's frame. A concave room has an outline inside them.
    pub enclosure: Enclosure,
    pub outline: Option<Outline>,
    /// Only where walls reflect, or have a material of their own.
    pub faces: Faces,
    /// `None` where the measured reflections play.
    pub reflections: Option<WallReflections>,
    /// The gain of the walls that have none of their own.
    pub transmission: Option<f32>,
    /// Whether any wall was given a gain. Then the walls stop sound even without a door.
    pub has_transmission: bool,
    /// The equivalent area that its reverberation suggests, in square metres.
    pub absorption: f32,
    /// The gain on the residual that keeps the level at the microphone the file's.
    pub residual_gain: f32,
    /// The energy of the reflections there, against the residual's.
    pub reflected_share: f32,
    /// The radius round the microphone at which a zone ends where it has no wall.
    pub reach_metres: f32,
    /// The centre, in the room's frame, and the radius of a sphere that holds the room.
    pub bounds: (Vec3, f32),
    /// The longest distance that the room itself accounts for.
    pub span_metres: f32,
    /// The long axis of the walls that make its sound, if that is known.
    pub corridor: Option<Corridor>,
    /// For each event, how it moves with the source.
    pub mirrors: Vec<Mat3>,
}

impl Layout {
    /// An upper bound on the memory that a clone takes.
    pub fn bytes(&self) -> usize {
        2048 + 1024 * self.faces.all.len().max(self.enclosure.walls().len())
            + 64 * self.mirrors.len()
            + self.outline.as_ref().map_or(0, |_| 64 * Outline::MAX_CORNERS)
    }

    /// How far a place in the room's frame lies beyond the walls. It is negative inside.
    pub(super) fn depth(&self, place: Vec3) -> f32 {
        let depth = self.enclosure.depth(place);
        self.outline.as_ref().map_or(depth, |outline| depth.max(outline.depth(place)))
    }

    /// The same, and where they leave the room open, beyond its reach.
    pub fn extent_depth(&self, place: Vec3) -> f32 {
        self.depth(place).max(place.length() - self.reach_metres)
    }

    /// The same for the end of a zone. A room that is everywhere has none.
    pub fn zone_depth(&self, place: Vec3) -> f32 {
        match self.boundary {
            Boundary::Zone => self.extent_depth(place),
            Boundary::Hold | Boundary::Free => 0.0,
        }
    }

    /// Walls that reflect have no images for a place behind them, so they hold it in any room.
    fn holds(&self) -> bool {
        self.boundary != Boundary::Free || self.reflections.is_some()
    }

    /// The place in the room's frame from which reflections are worked out.
    pub fn confine(&self, place: Vec3) -> Vec3 {
        let held = if self.holds() { self.enclosure.hold(place) } else { return place };
        self.outline.as_ref().map_or(held, |outline| outline.hold(held))
    }

    /// How far [`Layout::confine`] has to bring a place in from beyond the walls.
    pub(super) fn depth_held(&self, place: Vec3) -> f32 {
        if self.holds() { self.depth(place).max(0.0) } else { 0.0 }
    }

    /// How far the straight way from a place inside to another goes before it leaves the room, and
    /// the gain of the wall there, if it was given one.
    pub(super) fn exit(&self, from: Vec3, to: Vec3) -> (f32, Option<f32>) {
        let material = self.faces.exit(from, to).map(|face| face.material).unwrap_or_default();
        let gain =
            if material.is_open { Some(1.0) } else { material.transmission.or(self.transmission) };
        (self.enclosure.exit_metres(from, to), gain)
    }
}
