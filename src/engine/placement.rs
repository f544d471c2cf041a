//! A room's place in the world, and the walls that the scene gives it.

use super::space::{Plane, Pose};
use super::walls::{FloorPlan, WallBox, WallMaterial};
use crate::propagation::Boundary;

/// Where a room stands and what bounds it. All of it is in world space.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// // A room of 6 by 4 by 3 m that stands 20 m from the origin. Its walls make the reflections.
/// let placement = Placement::new()
///     .pose(Pose::new([20.0, 0.0, 1.5]))
///     .wall_box(WallBox::new([20.0, 0.0, 1.5], [6.0, 4.0, 3.0]))
///     .reflects(true)
///     .gain(Decibels(-3.0));
/// let office = engine.add_room(&Room::from_decay(Preset::SmallRoom)?, &placement)?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// The microphone's pose.
    pub pose: Pose,
    /// What the walls do to the listener.
    pub boundary: Boundary,
    /// How far beyond its walls a zone fades out. `None` is 1 m.
    pub blend_distance: Option<f32>,
    /// On all that is heard in the room, from -120 to 40 dB.
    pub gain_db: f32,
    /// Six walls from the scene.
    pub wall_box: Option<WallBox>,
    /// Up to 64 more walls from the scene. The room is what lies inside all of them.
    pub planes: Vec<Plane>,
    /// Walls from the scene replace the estimated ones, unless this is set.
    pub keep_estimated_walls: bool,
    /// Walls from the scene in any shape, in place of the box.
    pub floor_plan: Option<FloorPlan>,
    /// Whether the scene's walls make the early reflections, in place of those that were measured.
    /// With no walls from the scene, the measured ones stay.
    pub reflects: bool,
    /// For the walls that differ from the rest.
    pub materials: Vec<WallMaterial>,
    /// The gain on what goes through a zone's walls, from -120 to 0 dB. With `None` they stop no
    /// sound until the room has a door, and then take 45 dB.
    pub transmission_db: Option<f32>,
}
