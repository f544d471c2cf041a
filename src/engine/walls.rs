//! The walls that a scene gives a room, checked and carried into the room's frame.

use glam::{Affine3A, Quat, Vec2, Vec3};

use super::decibels::Decibels;
use super::range::check_range;
use super::space::{Plane, Pose, Space, moved_wall};
use crate::analysis::Wall;
use crate::propagation::{Material, Outline, Surface, crossing_sides};
use crate::{Error, ErrorKind, Result};

/// Corners that are nearer than this are one, and a corner this near a wall lies on it.
const SAME_METRES: f32 = 1e-3;

/// A box of walls.
///
/// ```
/// # use roomwalk::*;
/// let garage = WallBox::new([0.0, 0.0, 1.25], [6.0, 3.0, 2.5]);
/// let placement = Placement::new().pose(Pose::new([0.0, 0.0, 1.5])).wall_box(garage).reflects(true);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WallBox {
    /// Its centre and its orientation.
    pub pose: Pose,
    /// Its full size along its own x, y and z.
    pub size: [f32; 3],
}

/// Upright walls between a floor and a ceiling. The room may be concave.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// let l_shape = [[-2.0, -2.0], [8.0, -2.0], [8.0, 1.0], [2.0, 1.0], [2.0, 6.0], [-2.0, 6.0]];
/// let placement = Placement::new().floor_plan(FloorPlan::new(l_shape, -1.5, 1.5)).reflects(true);
/// engine.add_room(&Room::from_decay(Preset::SmallRoom)?, &placement)?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FloorPlan {
    /// The frame of the corners and the heights. By default it is the world's.
    pub pose: Pose,
    /// From 3 to 256 corners in either winding, each by the host's two horizontal axes: x and y for
    /// Ambisonic and Unreal, x and z for Unity and Godot. No side may cross or touch another.
    pub corners: Vec<[f32; 2]>,
    /// The height of the floor.
    pub floor: f32,
    /// The height of the ceiling.
    pub ceiling: f32,
}

/// Names one of the walls of a placement.
///
/// ```
/// # use roomwalk::*;
/// let courtyard = Placement::new()
///     .wall_box(WallBox::new([0.0, 0.0, 2.5], [12.0, 12.0, 8.0]))
///     .with_material(WallMaterial::new(WallId::Ceiling).open(true));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WallId {
    /// The side of a floor plan from this corner to the next. A box has four: front, left, back
    /// and right.
    Side(usize),
    /// Of a floor plan or a box.
    Floor,
    /// Of a floor plan or a box.
    Ceiling,
    /// One of the placement's planes.
    Plane(usize),
}

/// What one wall does to sound, where that differs from the rest of its room.
///
/// ```
/// # use roomwalk::*;
/// let carpet = WallMaterial::new(WallId::Floor).absorption(0.6);
/// let thin_wall = WallMaterial::new(WallId::Side(0)).transmission(Decibels(-20.0));
/// let placement = Placement::new()
///     .wall_box(WallBox::new([0.0, 0.0, 0.0], [5.0, 4.0, 3.0]))
///     .reflects(true)
///     .with_material(carpet)
///     .with_material(thin_wall);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WallMaterial {
    /// The wall.
    pub wall: WallId,
    /// The share of the power that it does not mirror, from 0 to 1. `None` is what the response
    /// suggests.
    pub absorption: Option<f32>,
    /// An open wall bounds the room, but neither reflects sound nor stops it.
    pub is_open: bool,
    /// The gain on what goes through it, from -120 to 0 dB. `None` is the room's.
    pub transmission_db: Option<f32>,
}

impl WallBox {
    /// A box that is square to the axes, from its centre and its full size.
    pub fn new(centre: impl Into<[f32; 3]>, size: impl Into<[f32; 3]>) -> Self {
        Self { pose: Pose::new(centre), size: size.into() }
    }
}

impl FloorPlan {
    /// In the world's frame. The corners are arrays, or vectors from glam or mint.
    pub fn new(corners: impl IntoIterator<Item: Into<[f32; 2]>>, floor: f32, ceiling: f32) -> Self {
        let corners = corners.into_iter().map(Into::into).collect();
        Self { pose: Pose::default(), corners, floor, ceiling }
    }
}

impl WallMaterial {
    /// As the rest of its room.
    pub fn new(wall: WallId) -> Self {
        Self { wall, absorption: None, is_open: false, transmission_db: None }
    }
}

/// A transmission in decibels as a gain.
pub fn transmission(name: &str, decibels: Option<f32>) -> Result<Option<f32>> {
    let gain =
        |decibels| check_range(name, decibels, -120.0..=0.0).map(|()| Decibels(decibels).gain());
    decibels.map(gain).transpose()
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

/// A room's walls while they are gathered.
pub struct SceneWalls {
    space: Space,
    /// The microphone's pose.
    position: Vec3,
    rotation: Quat,
    ids: Vec<WallId>,
    pub surfaces: Vec<Surface>,
    /// The walls that the whole room lies inside of.
    pub hull: Vec<Wall>,
    /// Only for a concave room.
    pub outline: Option<Outline>,
}

impl SceneWalls {
    pub fn new(space: Space, position: Vec3, rotation: Quat) -> Self {
        Self {
            space,
            position,
            rotation,
            ids: Vec::new(),
            surfaces: Vec::new(),
            hull: Vec::new(),
            outline: None,
        }
    }

    fn add(&mut self, id: WallId, wall: Wall, ends: Option<[Wall; 2]>) {
        self.ids.push(id);
        self.surfaces.push(Surface { wall, ends, material: Material::default() });
    }

    fn add_to_hull(&mut self, id: WallId, wall: Wall) {
        self.add(id, wall, None);
        self.hull.push(wall);
    }

    /// A pose in the room's frame. It is measured from the microphone first, which loses nothing far
    /// from the origin.
    fn frame(&self, pose: &Pose) -> Result<(Vec3, Quat)> {
        let ((position, rotation), inverse) = (self.space.pose(pose)?, self.rotation.inverse());
        Ok((inverse * (position - self.position), inverse * rotation))
    }

    pub fn add_planes(&mut self, planes: &[Plane]) -> Result<()> {
        for (index, plane) in planes.iter().enumerate() {
            let Wall { normal, distance } = self.space.wall(plane)?;
            let distance = f64::from(distance) + normal.as_dvec3().dot(self.position.as_dvec3());
            let wall = Wall { normal: self.rotation.inverse() * normal, distance: distance as f32 };
            self.add_to_hull(WallId::Plane(index), wall);
        }
        Ok(())
    }

    pub fn add_box(&mut self, wall_box: &WallBox) -> Result<()> {
        use WallId::{Ceiling, Floor, Side};
        let ((centre, rotation), size) =
            (self.frame(&wall_box.pose)?, self.space.vector(wall_box.size).abs());
        for (axis, ids) in
            [[Side(2), Side(0)], [Side(3), Side(1)], [Floor, Ceiling]].into_iter().enumerate()
        {
            let metres = self.space.metres(size[axis]);
            check_range("a side of the box in metres", metres, 0.01..=1e5)?;
            for (id, normal) in ids.into_iter().zip([Vec3::AXES[axis], -Vec3::AXES[axis]]) {
                self.add_to_hull(
                    id,
                    moved_wall(Wall { normal, distance: metres / 2.0 }, centre, rotation),
                );
            }
        }
        Ok(())
    }

    pub fn add_plan(&mut self, plan: &FloorPlan, materials: &[WallMaterial]) -> Result<()> {
        let (mut origin, rotation) = self.frame(&plan.pose)?;
        let (mut corners, mut numbers) = checked_corners(plan, self.space)?;
        let [floor, ceiling] = [plan.floor, plan.ceiling].map(|height| self.space.metres(height));
        if !(0.01..=1e5).contains(&(ceiling - floor)) {
            let FloorPlan { floor, ceiling, .. } = plan;
            return Err(invalid(format!(
                "the floor is at {floor} and the ceiling at {ceiling}; put the ceiling above the floor"
            )));
        }
        // From here on the corners are measured from the first, and go round anticlockwise.
        let first = corners[0];
        origin += rotation * first.extend(0.0);
        corners.iter_mut().for_each(|corner| *corner -= first);
        if corners.windows(2).map(|pair| pair[0].perp_dot(pair[1])).sum::<f32>() < 0.0 {
            corners[1..].reverse();
            numbers.reverse();
        }
        let upright = |through: Vec2, normal: Vec2| {
            moved_wall(
                Wall { normal: normal.extend(0.0), distance: -normal.dot(through) },
                origin,
                rotation,
            )
        };
        self.add_to_hull(
            WallId::Floor,
            moved_wall(Wall { normal: Vec3::Z, distance: -floor }, origin, rotation),
        );
        self.add_to_hull(
            WallId::Ceiling,
            moved_wall(Wall { normal: -Vec3::Z, distance: ceiling }, origin, rotation),
        );

        let (mut screens, mut is_concave) = (Vec::new(), false);
        for (index, (&from, id)) in
            corners.iter().zip(numbers.into_iter().map(WallId::Side)).enumerate()
        {
            let to = corners[(index + 1) % corners.len()];
            let along = (to - from).normalize();
            let wall = upright(from, along.perp());
            self.add(id, wall, Some([upright(from, along), upright(to, -along)]));
            if corners.iter().all(|&corner| along.perp_dot(corner - from) > -SAME_METRES) {
                self.hull.push(wall);
            } else {
                let is_open = materials
                    .iter()
                    .rfind(|material| material.wall == id)
                    .is_some_and(|material| material.is_open);
                screens.extend(Some([from, to]).filter(|_| !is_open));
                is_concave = true;
            }
        }
        if is_concave {
            for normal in [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y] {
                let least = corners.iter().map(|&corner| normal.dot(corner)).fold(0.0, f32::min);
                self.hull.push(upright(normal * least, normal));
            }
            self.outline = Some(Outline::new(
                Affine3A::from_rotation_translation(rotation, origin),
                corners,
                screens,
            ));
        }
        Ok(())
    }

    pub fn set_material(&mut self, material: &WallMaterial) -> Result<()> {
        let Some(index) = self.ids.iter().position(|&id| id == material.wall) else {
            let name = match material.wall {
                WallId::Side(number) => format!("side {number}"),
                WallId::Plane(number) => format!("plane {number}"),
                WallId::Floor => "the floor".into(),
                WallId::Ceiling => "the ceiling".into(),
            };
            return Err(invalid(format!(
                "a material is given for {name}, which the room does not have; name one of its own walls, counting sides and planes from 0"
            )));
        };
        material
            .absorption
            .map_or(Ok(()), |share| check_range("a wall's absorption", share, 0.0..=1.0))?;
        self.surfaces[index].material = Material {
            absorption: material.absorption,
            transmission: transmission("a wall's transmission in dB", material.transmission_db)?,
            is_open: material.is_open,
        };
        Ok(())
    }
}

/// The corners in metres without repeats, and the number of the side that starts at each.
fn checked_corners(plan: &FloorPlan, space: Space) -> Result<(Vec<Vec2>, Vec<usize>)> {
    check_range("the number of the plan's corners", plan.corners.len(), 3..=Outline::MAX_CORNERS)?;
    let all =
        plan.corners.iter().map(|&corner| space.corner(corner)).collect::<Result<Vec<_>>>()?;
    // Editors repeat a corner, and close a polygon with its first.
    let starts_side = |&(index, corner): &(usize, &Vec2)| {
        corner.distance(all[(index + 1) % all.len()]) > SAME_METRES
    };
    let (numbers, corners): (Vec<usize>, Vec<Vec2>) =
        all.iter().enumerate().filter(starts_side).unzip();
    if corners.len() < 3 {
        return Err(invalid(
            "the plan's corners lie on one another; give at least 3 different ones".into(),
        ));
    }
    match crossing_sides(&corners).map(|sides| sides.map(|side| numbers[side])) {
        Some([first, second]) => Err(invalid(format!(
            "the plan crosses or touches itself, on the sides that start at corners {first} and {second} (counted from 0); list the corners in order round the room"
        ))),
        None => Ok((corners, numbers)),
    }
}
