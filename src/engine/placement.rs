//! A room's place in the world and the scene's walls, checked and carried into the room's frame.

use glam::{Quat, Vec3};

use super::range::check_range;
use super::space::moved_wall;
use super::{Plane, Pose, Space};
use crate::analysis::{RoomModel, Wall};
use crate::propagation::{Boundary, Enclosure, LEAK_END_METRES, Layout};
use crate::{Error, ErrorKind, Result};

const DEFAULT_BLEND_METRES: f32 = 1.0;
const MAX_PLANES: usize = 64;
/// Where estimated walls leave a zone open, it ends at the furthest event, but no nearer than this.
const MIN_REACH_METRES: f32 = 15.0;
/// No room is longer than this, whatever its walls. Beyond, a source's reverberation fades.
const MAX_SPAN_METRES: f32 = 200.0;
/// Beside the estimated walls, the scene's mirror only the events that they explain this closely.
const EXPLAINED_METRES: f32 = 1.0;

/// Where a room stands and what bounds it. All of it is in world space.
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
}

/// A box of walls.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WallBox {
    /// Its centre and its orientation.
    pub pose: Pose,
    /// Its full size along its own x, y and z.
    pub size: [f32; 3],
}

/// A placement that has passed its checks, in Ambisonic axes and metres.
#[derive(Clone, Debug)]
pub struct Site {
    pub position: Vec3,
    pub rotation: Quat,
    boundary: Boundary,
    blend_metres: f32,
    gain: f32,
    /// In the room's frame.
    scene_walls: Enclosure,
    keep_estimated_walls: bool,
}

impl Site {
    pub fn new(placement: &Placement, space: Space) -> Result<Self> {
        let (position, rotation) = space.pose(&placement.pose)?;
        let blend_metres =
            placement.blend_distance.map_or(DEFAULT_BLEND_METRES, |length| space.metres(length));
        check_range("the blend distance in metres", blend_metres, 0.0..=1000.0)?;
        check_range("the room's gain in dB", placement.gain_db, -120.0..=40.0)?;
        check_range("the number of planes", placement.planes.len(), 0..=MAX_PLANES)?;
        // Walls are measured from the microphone first, which loses nothing far from the origin.
        let from_microphone = |Wall { normal, distance }| {
            let distance = f64::from(distance) + normal.as_dvec3().dot(position.as_dvec3());
            Wall { normal, distance: distance as f32 }
        };
        let planes = placement.planes.iter().map(|plane| space.wall(plane).map(from_microphone));
        let mut walls = planes.collect::<Result<Vec<_>>>()?;
        if let Some(wall_box) = &placement.wall_box {
            walls.extend(box_walls(wall_box, position, space)?);
        }
        let walls = walls.into_iter().map(|wall| moved_wall(wall, Vec3::ZERO, rotation.inverse()));
        Ok(Self {
            position,
            rotation,
            boundary: placement.boundary,
            blend_metres,
            gain: 10f32.powf(placement.gain_db / 20.0),
            scene_walls: Enclosure::new(walls.collect(), &[]).ok_or_else(no_space)?,
            keep_estimated_walls: placement.keep_estimated_walls,
        })
    }

    /// Where it puts a room.
    pub fn layout(&self, model: &RoomModel) -> Result<Layout> {
        let loudspeaker = model.events[0].position;
        let mut walls = self.scene_walls.walls().to_vec();
        let furthest = model.events.iter().map(|event| event.position.length()).fold(0.0, f32::max);
        let furthest = furthest.max(MIN_REACH_METRES);
        let reach_metres = if walls.is_empty() { furthest } else { f32::INFINITY };
        if walls.is_empty() || self.keep_estimated_walls {
            walls.extend(&model.walls);
        }
        let mirrors = model.events.iter().enumerate().map(|(index, event)| {
            let folded = self.scene_walls.fold(event.position).filter(|(landing, _)| {
                index > 0
                    && (!self.keep_estimated_walls
                        || landing.distance(loudspeaker) < EXPLAINED_METRES)
            });
            folded.map_or(event.mirror, |(_, mirror)| mirror)
        });
        let enclosure = Enclosure::new(walls, &[Vec3::ZERO, loudspeaker]).ok_or_else(no_space)?;
        let (bounds, span) = match enclosure.extent() {
            Some([low, high]) => {
                ((low.midpoint(high), low.distance(high) / 2.0), low.distance(high))
            }
            None => ((Vec3::ZERO, reach_metres), furthest),
        };
        // What leaks into a zone from outside has a law of its own.
        let leak = if self.boundary == Boundary::Zone { LEAK_END_METRES } else { 0.0 };
        Ok(Layout {
            position: self.position,
            rotation: self.rotation,
            boundary: self.boundary,
            blend_metres: self.blend_metres,
            gain: self.gain,
            enclosure,
            bounds,
            span_metres: span.min(MAX_SPAN_METRES).max(loudspeaker.length()) + leak,
            reach_metres,
            mirrors: mirrors.collect(),
        })
    }
}

fn no_space() -> Error {
    const MESSAGE: &str = "the walls leave no space between them; point every normal into the room, and keep the estimated walls only where they overlap the scene's";
    Error::fixed(ErrorKind::InvalidArgument, MESSAGE)
}

fn box_walls(wall_box: &WallBox, origin: Vec3, space: Space) -> Result<Vec<Wall>> {
    let (centre, rotation) = space.pose(&wall_box.pose)?;
    let mut walls = Vec::new();
    for (axis, size) in Vec3::AXES.into_iter().zip(space.vector(wall_box.size).abs().to_array()) {
        let metres = space.metres(size);
        check_range("a side of the box in metres", metres, 0.01..=1e5)?;
        walls.extend([axis, -axis].map(|normal| {
            moved_wall(Wall { normal, distance: metres / 2.0 }, centre - origin, rotation)
        }));
    }
    Ok(walls)
}
