//! A door of a level file.

use glam::{Vec2, Vec3};

use super::json::{Object, Value};
use super::room::{transmission_db, upright};
use crate::{Door, FloorPlan, Result};

const FIELDS: &[&str] = &["name", "position", "yaw", "width", "height", "open", "transmission_db"];
/// A door with no yaw looks this far for its wall.
const WALL_REACH_METRES: f32 = 1.0;

/// A door and its openness.
pub fn read(door: &Object, plans: &[Outline]) -> Result<(Door, f32)> {
    door.allow("a door", FIELDS)?;
    let position = door.required("position", "the door's centre, as [x, y, z]")?;
    let position = position.numbers("[x, y, z]")?;
    let yaw = door.optional("yaw", Value::number)?;
    let pose = upright(position, yaw.unwrap_or_else(|| yaw_through_wall(position.into(), plans)));
    let width = door.required("width", "the door's width in metres")?.number()?;
    let height = door.required("height", "the door's height in metres")?.number()?;
    let openness = door.optional("open", |value| {
        value.as_bool().map_or_else(|| value.number_in(0.0..=1.0), |is_open| Ok(is_open.into()))
    })?;
    let door = Door { transmission_db: transmission_db(door)?, ..Door::new(pose, width, height) };
    Ok((door, openness.unwrap_or(1.0)))
}

/// A plan, and the box in which a door can belong to it.
pub struct Outline<'a> {
    corners: &'a [[f32; 2]],
    low: Vec3,
    high: Vec3,
}

impl<'a> Outline<'a> {
    pub fn new(plan: &'a FloorPlan) -> Self {
        let corners = || plan.corners.iter().copied().map(Vec2::from);
        let low = corners().fold(Vec2::MAX, Vec2::min) - WALL_REACH_METRES;
        let high = corners().fold(Vec2::MIN, Vec2::max) + WALL_REACH_METRES;
        Self {
            corners: &plan.corners,
            low: low.extend(plan.floor),
            high: high.extend(plan.ceiling),
        }
    }
}

/// Square to the nearest side of any plan, or 0 if none is within reach.
fn yaw_through_wall(position: Vec3, plans: &[Outline]) -> f32 {
    let place = position.truncate();
    let near =
        plans.iter().filter(|it| position.cmpge(it.low).all() && position.cmple(it.high).all());
    let sides = near.flat_map(|plan| plan.corners.iter().zip(plan.corners.iter().cycle().skip(1)));
    let distances = sides.map(|(&from, &to)| {
        let (from, along) = (Vec2::from(from), Vec2::from(to) - Vec2::from(from));
        let share = ((place - from).dot(along) / along.length_squared()).clamp(0.0, 1.0);
        (place.distance(from + share * along), along)
    });
    let nearest =
        distances.filter(|it| it.0 <= WALL_REACH_METRES).min_by(|a, b| a.0.total_cmp(&b.0));
    nearest.map_or(0.0, |(_, along)| (-along.perp()).to_angle().to_degrees())
}
