//! A host's axes and unit, and the conversion to Ambisonic axes and metres.

use glam::{Mat3, Quat, Vec2, Vec3};

use super::range::check_range;
use crate::analysis::Wall;
use crate::{BadValue, Error, Result};

/// Beyond this many metres from the origin, single precision cannot place a sound.
const WORLD_METRES: f32 = 1e7;

/// Which way a host's axes point.
///
/// ```
/// # use roomwalk::*;
/// let (engine, renderer) = Engine::new(&Settings::new().axes(Axes::Unreal))?;
/// engine.move_source(SourceId::MAIN, [300.0, 100.0, 0.0])?; // 3 m ahead, and 1 m to the right.
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Axes {
    /// x forward, y left, z up.
    #[default]
    Ambisonic,
    /// x right, y up, z forward.
    Unity,
    /// x right, y up, z backward. Bevy, kira, three.js and OpenGL have the same axes.
    Godot,
    /// x forward, y right, z up.
    Unreal,
}

/// The axes and the unit in which an engine takes and gives all places and lengths.
///
/// ```
/// # use roomwalk::*;
/// let inches = Space::with_unit(Axes::Ambisonic, 39.37)?;
/// let (engine, renderer) = Engine::new(&Settings::new().space(inches))?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Space {
    axes: Axes,
    units_per_metre: f32,
}

/// A place and an orientation, in the engine's [`Space`].
///
/// Only the directions of `forward` and `up` count, so the scale of a transform changes neither
/// level nor handedness. If both are zero, the pose is not turned.
///
/// ```
/// # use roomwalk::*;
/// use glam::{Quat, Vec3};
///
/// // A camera that has turned left by a quarter, in a game whose y is up.
/// let (position, rotation) = (Vec3::new(1.0, 1.7, -4.0), Quat::from_rotation_y(90f32.to_radians()));
/// let pose = Pose::new(position).rotated(rotation, Axes::Godot);
/// assert!(Vec3::from(pose.forward).abs_diff_eq(Vec3::NEG_X, 1e-6));
///
/// // The same from two directions. Arrays and mint's vectors work too.
/// let pose = Pose::new([1.0, 1.7, -4.0]).facing(Vec3::NEG_X, mint::Vector3 { x: 0.0, y: 1.0, z: 0.0 });
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pose {
    /// The place.
    pub position: [f32; 3],
    /// Where the nose or the microphone's front points.
    pub forward: [f32; 3],
    /// Where the top points. It need not be square to `forward`.
    pub up: [f32; 3],
}

/// A wall, in the engine's [`Space`]. A place `p` is inside while `normal·p + distance >= 0`.
///
/// ```
/// # use roomwalk::*;
/// // One side of a pitched roof, whose ridge is 4 m up.
/// let roof = Plane::through([0.0, 0.0, 4.0], [0.0, -1.0, -1.0]);
/// assert_eq!(roof.distance, 4.0);
/// let attic = Placement::new().wall_box(WallBox::new([0.0, 0.0, 1.5], [8.0, 6.0, 6.0])).with_plane(roof);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Plane {
    /// Points into the room.
    pub normal: [f32; 3],
    /// How far inside the wall the origin lies, if the normal has unit length.
    pub distance: f32,
}

impl Pose {
    /// At a place, not turned.
    pub fn at(position: [f32; 3]) -> Self {
        Self { position, ..Self::default() }
    }

    /// At a place, not turned. It takes an array, or a vector from glam, mint or nalgebra.
    pub fn new(position: impl Into<[f32; 3]>) -> Self {
        Self::at(position.into())
    }

    /// Turns it to face `forward`, with its top towards `up`.
    #[must_use]
    pub fn facing(self, forward: impl Into<[f32; 3]>, up: impl Into<[f32; 3]>) -> Self {
        Self { forward: forward.into(), up: up.into(), ..self }
    }

    /// Gives it the rotation of a game object: a quaternion from glam or mint, or `[x, y, z, w]`.
    ///
    /// `axes` says which ways are forward and up for an object that is not rotated.
    #[must_use]
    pub fn rotated(self, rotation: impl Into<[f32; 4]>, axes: Axes) -> Self {
        let (rotation, basis) = (Quat::from_array(rotation.into()), Space::new(axes).basis());
        let turned = |axis: Vec3| rotation.normalize() * axis;
        self.facing(turned(basis.x_axis), turned(basis.z_axis))
    }
}

impl Plane {
    /// The wall through `point`, with a `normal` that points into the room.
    pub fn through(point: impl Into<[f32; 3]>, normal: impl Into<[f32; 3]>) -> Self {
        let normal = normal.into();
        Self { normal, distance: -Vec3::from(normal).dot(point.into().into()) }
    }
}

impl Default for Space {
    fn default() -> Self {
        Self::new(Axes::Ambisonic)
    }
}

impl Space {
    /// With the host's usual unit: centimetres for Unreal, metres for the others.
    pub fn new(axes: Axes) -> Self {
        Self { axes, units_per_metre: if axes == Axes::Unreal { 100.0 } else { 1.0 } }
    }

    /// With another unit.
    pub fn with_unit(axes: Axes, units_per_metre: f32) -> Result<Self> {
        check_range("units per metre", units_per_metre, 1e-4..=1e6)?;
        Ok(Self { axes, units_per_metre })
    }

    /// The host's forward, left and up, as columns.
    fn basis(self) -> Mat3 {
        match self.axes {
            Axes::Ambisonic => Mat3::IDENTITY,
            Axes::Unity => Mat3::from_cols(Vec3::Z, Vec3::NEG_X, Vec3::Y),
            Axes::Godot => Mat3::from_cols(Vec3::NEG_Z, Vec3::NEG_X, Vec3::Y),
            Axes::Unreal => Mat3::from_cols(Vec3::X, Vec3::NEG_Y, Vec3::Z),
        }
    }

    pub(super) fn vector(self, vector: [f32; 3]) -> Vec3 {
        self.basis().transpose() * Vec3::from(vector)
    }

    pub(super) fn metres(self, length: f32) -> f32 {
        length / self.units_per_metre
    }

    pub(super) fn place(self, position: [f32; 3]) -> Result<Vec3> {
        const BAD: &str = "a position is not finite, or over 10,000 km from the origin; check the transform that it came from";
        let place = self.vector(position) / self.units_per_metre;
        if place.length() <= WORLD_METRES {
            Ok(place)
        } else {
            Err(Error::refusing(BadValue::Vector(position), BAD))
        }
    }

    /// A place by the host's two horizontal axes.
    pub(super) fn corner(self, [first, second]: [f32; 2]) -> Result<Vec2> {
        let is_z_up = self.basis().z_axis == Vec3::Z;
        Ok(self
            .place(if is_z_up { [first, second, 0.0] } else { [first, 0.0, second] })?
            .truncate())
    }

    pub(super) fn host_length(self, metres: f32) -> f32 {
        metres * self.units_per_metre
    }

    pub(super) fn pose(self, pose: &Pose) -> Result<(Vec3, Quat)> {
        const BAD: &str = "a pose's forward and up are not finite, or they are parallel; give two different directions";
        let place = self.place(pose.position)?;
        if pose.forward == [0.0; 3] && pose.up == [0.0; 3] {
            return Ok((place, Quat::IDENTITY));
        }
        let [forward, up] =
            [pose.forward, pose.up].map(|axis| self.vector(axis).as_dvec3().normalize_or_zero());
        let left = up.cross(forward);
        if left.length() < 1e-6 {
            let given = BadValue::Orientation { forward: pose.forward, up: pose.up };
            return Err(Error::refusing(given, BAD));
        }
        let (forward, left) = (forward.as_vec3(), left.normalize().as_vec3());
        Ok((
            place,
            Quat::from_mat3(&Mat3::from_cols(forward, left, forward.cross(left))).normalize(),
        ))
    }

    pub(super) fn wall(self, plane: &Plane) -> Result<Wall> {
        const BAD: &str =
            "a plane is not finite, or its normal is zero; give a normal that points into the room";
        let normal = self.vector(plane.normal);
        let distance = self.metres(plane.distance) / normal.length();
        match normal.try_normalize() {
            Some(normal) if distance.abs() <= WORLD_METRES => Ok(Wall { normal, distance }),
            Some(_) => {
                let range = -WORLD_METRES..=WORLD_METRES;
                Err(Error::refusing(BadValue::outside(distance, &range), BAD))
            }
            None => Err(Error::refusing(BadValue::Vector(plane.normal), BAD)),
        }
    }

    pub(super) fn host_place(self, place: Vec3) -> [f32; 3] {
        (self.basis() * place * self.units_per_metre).into()
    }

    pub(super) fn host_plane(self, wall: Wall) -> Plane {
        Plane {
            normal: (self.basis() * wall.normal).into(),
            distance: wall.distance * self.units_per_metre,
        }
    }
}

/// A wall of a frame that stands at `position` with `rotation`, as seen from outside that frame.
pub(super) fn moved_wall(wall: Wall, position: Vec3, rotation: Quat) -> Wall {
    let normal = rotation * wall.normal;
    Wall { normal, distance: wall.distance - normal.dot(position) }
}
