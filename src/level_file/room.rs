//! A room of a level file.

use std::ops::RangeInclusive;

use super::json::{Object, Value};
use super::response::Response;
use crate::{
    Boundary, ErrorKind, FloorPlan, Level, Placement, Plane, Pose, Result, WallId, WallMaterial,
};

const FIELDS: &[&str] = &[
    "name",
    "microphone",
    "plan",
    "floor",
    "ceiling",
    "planes",
    "walls",
    "reflects",
    "gain_db",
    "transmission_db",
];
const MAX_PLANES: usize = 64;
/// One for each side, the floor, the ceiling and each plane.
const MAX_MATERIALS: usize = Level::MAX_CORNERS + 2 + MAX_PLANES;
/// Without a floor or a ceiling, the microphone is at ear height in a storey of twice that.
const EAR_METRES: f32 = 1.5;
const TRANSMISSIONS_DB: RangeInclusive<f32> = -120.0..=0.0;

/// Everything about a room that can be known and checked without its audio.
pub fn read(room: &Object) -> Result<(Response, Placement)> {
    room.allow("a room", &[Response::FIELDS, FIELDS].concat())?;
    let response = Response::read(room)?;
    let pose = room.optional("microphone", microphone)?.unwrap_or_default();
    let planes = room.list("planes", MAX_PLANES, "planes")?;
    let materials = room.list("walls", MAX_MATERIALS, "walls")?;
    let placement = Placement {
        pose,
        boundary: Boundary::Zone,
        gain_db: room.optional("gain_db", Value::number)?.unwrap_or(0.0),
        floor_plan: floor_plan(room, pose.position[2])?,
        planes: planes.into_iter().map(plane).collect::<Result<_>>()?,
        reflects: room.optional("reflects", Value::bool)?.unwrap_or(true),
        materials: materials.into_iter().map(material).collect::<Result<_>>()?,
        transmission_db: transmission_db(room)?,
        ..Placement::default()
    };
    Level::check_placement(&placement)?;
    Ok((response, placement))
}

/// An upright pose, turned to the left from +x.
pub fn upright(position: [f32; 3], yaw_degrees: f32) -> Pose {
    let (sin, cos) = (yaw_degrees % 360.0).to_radians().sin_cos();
    Pose { position, forward: [cos, sin, 0.0], up: [0.0, 0.0, 1.0] }
}

/// The field that a room, a wall and a door share.
pub fn transmission_db(object: &Object) -> Result<Option<f32>> {
    object.optional("transmission_db", |value| value.number_in(TRANSMISSIONS_DB))
}

fn microphone(value: Value) -> Result<Pose> {
    let microphone =
        value.object().map_err(|_| value.expected(r#"{"position": [x, y, z], "yaw": degrees}"#))?;
    microphone.allow("a microphone", &["position", "yaw"])?;
    let position = microphone.optional("position", |value| value.numbers("[x, y, z]"))?;
    let yaw = microphone.optional("yaw", Value::number)?;
    Ok(upright(position.unwrap_or_default(), yaw.unwrap_or(0.0)))
}

fn floor_plan(room: &Object, microphone_height: f32) -> Result<Option<FloorPlan>> {
    let Some(plan) = room.get("plan") else {
        let message = "\"floor\" and \"ceiling\" belong to a plan: add \"plan\" with the room's \
                       corners, or remove them";
        let stray = room.get("floor").or(room.get("ceiling"));
        return stray.map_or(Ok(None), |value| Err(value.error(ErrorKind::BadFile, message)));
    };
    let corners = plan.list(Level::MAX_CORNERS, "corners")?.into_iter();
    let mut corners = corners.map(|it| it.numbers("[x, y]")).collect::<Result<Vec<[f32; 2]>>>()?;
    // Drawing programs close an outline by repeating its first corner.
    if corners.len() > 3 && corners.first() == corners.last() {
        corners.pop();
    }
    let floor = room.optional("floor", Value::number)?.unwrap_or(microphone_height - EAR_METRES);
    let ceiling = (room.optional("ceiling", Value::number)?)
        .unwrap_or((floor + 2.0 * EAR_METRES).max(microphone_height + EAR_METRES));
    Ok(Some(FloorPlan::new(corners, floor, ceiling)))
}

fn plane(value: Value) -> Result<Plane> {
    let plane = value.object()?;
    plane.allow("a plane", &["normal", "distance"])?;
    let normal = plane.required("normal", "[x, y, z], pointing into the room")?;
    let distance = plane.required("distance", "how far inside the plane the origin lies")?;
    Ok(Plane { normal: normal.numbers("[x, y, z]")?, distance: distance.number()? })
}

fn material(value: Value) -> Result<WallMaterial> {
    const WALLS: &str = r#""floor", "ceiling", or a side or plane from 0, such as "side 0""#;
    let material = value.object()?;
    material.allow("a wall", &["wall", "absorption", "open", "transmission_db"])?;
    let wall = material.required("wall", WALLS)?;
    let id =
        wall.as_string().and_then(|name| wall_id(&name)).ok_or_else(|| wall.expected(WALLS))?;
    Ok(WallMaterial {
        absorption: material.optional("absorption", |value| value.number_in(0.0..=1.0))?,
        is_open: material.optional("open", Value::bool)?.unwrap_or(false),
        transmission_db: transmission_db(&material)?,
        ..WallMaterial::new(id)
    })
}

fn wall_id(name: &str) -> Option<WallId> {
    let name = name.trim().to_ascii_lowercase();
    let number_after = |word| name.strip_prefix(word)?.trim().parse().ok();
    match name.as_str() {
        "floor" => Some(WallId::Floor),
        "ceiling" => Some(WallId::Ceiling),
        _ => number_after("side").map(WallId::Side).or(number_after("plane").map(WallId::Plane)),
    }
}
