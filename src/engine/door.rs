//! Doors, and which rooms they join.

use glam::{DVec3, Quat, Vec3};

use super::range::{check_range, within};
use super::space::{Pose, Space};
use super::walls::transmission;
use crate::propagation::{Aperture, Boundary, Layout, OUTSIDE, PortalSide};
use crate::sort::SharedSort;
use crate::{Error, ErrorKind, Result};

/// The gain of a shut door that was given none: -25 dB.
const DOOR_TRANSMISSION: f32 = 0.056;
/// The walls that a door joins are up to a metre apart, or overlap by half of that.
const WALL_GAP_METRES: std::ops::RangeInclusive<f32> = -0.5..=1.01;
/// Walls are looked for in these steps, this many to each side of a door.
const STEP_METRES: f32 = 0.0505;
const STEPS: i32 = 20;

/// A rectangle in a wall, through which sound passes between two zones, or a zone and the open air.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// # let walls = Placement::new().wall_box(WallBox::new([0.0, 0.0, 0.0], [6.0, 4.0, 3.0]));
/// # engine.add_room(&Room::from_decay(Preset::Booth)?, &walls)?;
/// // A steel door of 0.9 by 2 m, in a wall that stands at y = 2.
/// let centre = Pose::new([1.0, 2.0, -0.5]).facing([0.0, 1.0, 0.0], [0.0, 0.0, 1.0]);
/// let door = Door::new(centre, 0.9, 2.0).transmission(Decibels(-40.0));
/// engine.add_door(&door, 1.0)?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Door {
    /// Its centre. Forward is the way through it, in either sense.
    pub pose: Pose,
    /// Its size across.
    pub width: f32,
    /// Its size along the pose's up.
    pub height: f32,
    /// The gain on what goes through it while it is shut, from -120 to 0 dB. `None` is -25 dB.
    pub transmission_db: Option<f32>,
}

impl Door {
    /// With the usual transmission.
    pub fn new(pose: Pose, width: f32, height: f32) -> Self {
        Self { pose, width, height, transmission_db: None }
    }
}

/// A rectangle in the world, in Ambisonic axes and metres.
#[derive(Clone, Copy, Debug)]
pub struct Doorway {
    centre: DVec3,
    /// From that centre.
    aperture: Aperture,
    pub transmission: f32,
}

/// Where a line through a doorway goes through one room's wall.
#[derive(Clone, Copy)]
struct Crossing<'a> {
    node: usize,
    layout: &'a Layout,
    /// From the doorway's centre along its normal, and whether the room lies before that.
    metres: f32,
    is_exit: bool,
}

impl Doorway {
    pub fn new(door: &Door, space: Space) -> Result<Self> {
        let (centre, rotation) = space.pose(&door.pose)?;
        let [width, height] = [door.width, door.height].map(|length| space.metres(length));
        check_range("the door's width in metres", width, 0.01..=1000.0)?;
        check_range("the door's height in metres", height, 0.01..=1000.0)?;
        let upright = Aperture {
            centre: Vec3::ZERO,
            normal: Vec3::X,
            sides: [Vec3::Y, Vec3::Z],
            half_sides: [width / 2.0, height / 2.0],
        };
        let transmission = transmission("the door's transmission in dB", door.transmission_db)?;
        Ok(Self {
            centre: centre.as_dvec3(),
            aperture: upright.moved(rotation, Vec3::ZERO),
            transmission: transmission.unwrap_or(DOOR_TRANSMISSION),
        })
    }

    /// An aperture of a room, where that room now stands.
    pub fn of_room(layout: &Layout, aperture: &Aperture, transmission: f32) -> Self {
        let turned = aperture.moved(layout.rotation, Vec3::ZERO);
        let centre = layout.position.as_dvec3() + turned.centre.as_dvec3();
        Self { centre, aperture: Aperture { centre: Vec3::ZERO, ..turned }, transmission }
    }

    fn in_room(&self, layout: &Layout) -> Aperture {
        let shift = (self.centre - layout.position.as_dvec3()).as_vec3();
        self.aperture.moved(Quat::IDENTITY, shift).moved(layout.rotation.inverse(), Vec3::ZERO)
    }

    /// As [`Self::join`], for a door that the game has just given.
    pub fn fit<'a>(
        &self,
        rooms: impl Iterator<Item = (usize, &'a Layout)> + Clone,
    ) -> Result<[PortalSide; 2]> {
        const TOO_LARGE: &str = "the door is larger than a room that it joins; give its width and height in the units of the rooms";
        let (sides, [width, height]) = (self.join(rooms.clone())?, self.aperture.half_sides);
        let mut joined = rooms.filter(|(node, _)| sides.iter().any(|side| side.node == *node));
        if joined.any(|(_, layout)| width.max(height) > 2.0 * layout.bounds.1) {
            return Err(Error::fixed(ErrorKind::InvalidArgument, TOO_LARGE));
        }
        Ok(sides)
    }

    /// The sides that it has among some rooms, each with its node. The first is a room.
    pub fn join<'a>(
        &self,
        rooms: impl Iterator<Item = (usize, &'a Layout)>,
    ) -> Result<[PortalSide; 2]> {
        const NOTHING: &str = "the door joins nothing, because no wall of a zone is within a metre of its centre on the way through it; put its centre on a wall, between floor and ceiling, and turn it to lead through that wall";
        const ONE_ROOM: &str =
            "the door has the same room on both sides; split that room in two where the door is";
        let zones = rooms.filter(|(_, layout)| layout.boundary == Boundary::Zone);
        let mut crossings: Vec<_> =
            zones.flat_map(|(node, layout)| self.crossings(node, layout)).collect();
        crossings.shared_sort_by(|a, b| a.metres.abs().total_cmp(&b.metres.abs()));
        let near = crossings.first().ok_or(Error::fixed(ErrorKind::InvalidArgument, NOTHING))?;
        let outward = if near.is_exit { 1.0 } else { -1.0 };
        let gap = |far: &Crossing| outward * (far.metres - near.metres);
        let faces_it =
            |far: &&Crossing| far.is_exit != near.is_exit && WALL_GAP_METRES.contains(&gap(far));
        let far =
            crossings.iter().filter(faces_it).find(|far| far.node != near.node || gap(far) > 0.0);
        if far.is_some_and(|far| far.node == near.node) {
            return Err(Error::fixed(ErrorKind::InvalidArgument, ONE_ROOM));
        }
        // It stands in the middle of the wall.
        let depth = far.map_or(0.0, gap) / 2.0;
        let side = |crossing: &Crossing| {
            let aperture = self.in_room(crossing.layout);
            let aperture =
                aperture.moved(Quat::IDENTITY, aperture.normal * (near.metres + outward * depth));
            PortalSide {
                node: crossing.node,
                aperture: if crossing.is_exit { aperture } else { aperture.reversed() },
                depth: depth.max(0.0),
            }
        };
        Ok([side(near), far.map_or(PortalSide { node: OUTSIDE, ..side(near) }, side)])
    }

    fn crossings<'a>(
        &self,
        node: usize,
        layout: &'a Layout,
    ) -> impl Iterator<Item = Crossing<'a>> + use<'a> {
        let (Aperture { centre, normal, .. }, (middle, radius)) =
            (self.in_room(layout), layout.bounds);
        let is_inside = move |metres: f32| layout.zone_depth(centre + normal * metres) <= 0.0;
        let steps = if centre.distance(middle) < radius + 2.0 { -STEPS..STEPS } else { 0..0 };
        steps.filter_map(move |step| {
            let [mut before, mut after] = [step, step + 1].map(|step| step as f32 * STEP_METRES);
            let is_exit = is_inside(before);
            (is_exit != is_inside(after)).then(|| {
                for _ in 0..12 {
                    let between = before.midpoint(after);
                    *if is_inside(between) == is_exit { &mut before } else { &mut after } = between;
                }
                Crossing { node, layout, metres: before.midpoint(after), is_exit }
            })
        })
    }
}

/// Refuses an openness that is out of range, without allocating.
pub fn checked_openness(openness: f32) -> Result<f32> {
    const BAD: &str =
        "the door's openness is out of range; give a value from 0, which is shut, to 1";
    within(openness, 0.0..=1.0, BAD)
}
