//! Writes the level files that editors export.

use glam::{Vec2, Vec3};
use serde_json::Value;

use super::file::LevelFile;
use super::response::Response;
use crate::{
    Boundary, Error, ErrorKind, FloorPlan, Format, LevelDoor, Method, Placement, Pose, Result,
    WallBox, WallId, WallMaterial,
};

/// A pose whose up leans by less than this many radians is upright.
const UPRIGHT: f32 = 1e-3;

/// One room of a level file that is to be written.
pub struct RoomEntry {
    pub name: String,
    pub response: Response,
    /// In Ambisonic axes and metres.
    pub placement: Placement,
}

/// The text of a level file. An error names the room or door that the format cannot hold.
pub fn level_text(rooms: &[RoomEntry], doors: &[LevelDoor]) -> Result<String> {
    let named = |name: &str, fields: Result<Fields>| match fields {
        Ok(fields) => Ok(format!("\n    {}", fields.object("\n     "))),
        Err(error) => Err(error.about(name)),
    };
    let rooms = rooms.iter().map(|it| named(&it.name, room(it))).collect::<Result<Vec<_>>>()?;
    let doors = doors.iter().map(|it| named(&it.name, door(it))).collect::<Result<Vec<_>>>()?;
    let text = format!(
        "{{\n  \"roomwalk_level\": 1,\n  \"rooms\": [{}\n  ],\n  \"doors\": [{}\n  ]\n}}\n",
        rooms.join(","),
        doors.join(",")
    );
    LevelFile::parse(text.as_bytes()).map(|_| text)
}

/// The fields of one JSON object, in order.
#[derive(Default)]
struct Fields(Vec<String>);

impl Fields {
    /// `value` is JSON already.
    fn with(self, name: &str, value: impl ToString) -> Self {
        self.with_any(name, Some(value))
    }

    fn with_any(mut self, name: &str, value: Option<impl ToString>) -> Self {
        self.0.extend(value.map(|value| format!("\"{name}\": {}", value.to_string())));
        self
    }

    fn object(self, space: &str) -> String {
        format!("{{{}}}", self.0.join(&format!(",{space}")))
    }
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}

fn list_if_any(items: impl ExactSizeIterator<Item = String>) -> Option<String> {
    (items.len() > 0).then(|| list(items))
}

/// To five decimals, which hides the rounding of transforms. What is not finite becomes a string,
/// so that reading it back names its field.
fn number(value: f32) -> String {
    let rounded = ((f64::from(value) * 1e5).round() / 1e5) as f32 + 0.0;
    if rounded.is_finite() { rounded.to_string() } else { format!("\"{value}\"") }
}

fn numbers<const N: usize>(values: [f32; N]) -> String {
    list(values.map(number))
}

fn room(RoomEntry { name, response, placement }: &RoomEntry) -> Result<Fields> {
    if placement.boundary != Boundary::Zone || placement.keep_estimated_walls {
        return Err(invalid("a level file holds only zones; make it one, or leave it out"));
    }
    let options = &response.options;
    let files = response.files.iter().map(|file| Value::from(&file[..]).to_string());
    let microphone = Fields::default()
        .with("position", numbers(placement.pose.position))
        .with("yaw", yaw(&placement.pose)?);
    let plan = placement.wall_box.map(box_plan).or(placement.floor_plan.clone());
    let plan = plan.map(in_level).transpose()?;
    let planes = placement.planes.iter().map(|plane| {
        let fields = Fields::default().with("normal", numbers(plane.normal));
        fields.with("distance", number(plane.distance)).object(" ")
    });
    let format = Some(options.format).filter(|&format| format != Format::default());
    let has_walls = plan.is_some() || planes.len() > 0;
    Ok(Fields::default()
        .with("name", Value::from(&name[..]))
        .with("response", if files.len() == 1 { files.collect() } else { list(files) })
        .with_any("format", format.map(|format| Value::from(format.name())))
        .with_any("source_distance", options.source_distance.map(number))
        .with_any("measurement", Some(options.measurement).filter(|&index| index > 0))
        .with_any("method", (options.method == Method::Paper).then_some("\"paper\""))
        .with_any("events", options.max_events)
        .with_any("flip_z", options.flip_z.then_some(true))
        .with("microphone", microphone.object(" "))
        .with_any("plan", plan.as_ref().map(|it| list(it.corners.iter().copied().map(numbers))))
        .with_any("floor", plan.as_ref().map(|plan| number(plan.floor)))
        .with_any("ceiling", plan.as_ref().map(|plan| number(plan.ceiling)))
        .with_any("planes", list_if_any(planes))
        .with_any("reflects", (has_walls && !placement.reflects).then_some(false))
        .with_any("walls", list_if_any(placement.materials.iter().map(material)))
        .with_any("transmission_db", placement.transmission_db.map(number))
        .with_any("gain_db", Some(placement.gain_db).filter(|&gain| gain != 0.0).map(number)))
}

fn material(material: &WallMaterial) -> String {
    let wall = match material.wall {
        WallId::Side(number) => format!("side {number}"),
        WallId::Plane(number) => format!("plane {number}"),
        WallId::Floor => "floor".into(),
        WallId::Ceiling => "ceiling".into(),
    };
    Fields::default()
        .with("wall", Value::from(wall))
        .with_any("absorption", material.absorption.map(number))
        .with_any("open", material.is_open.then_some(true))
        .with_any("transmission_db", material.transmission_db.map(number))
        .object(" ")
}

fn door(LevelDoor { name, door, openness }: &LevelDoor) -> Result<Fields> {
    Ok(Fields::default()
        .with("name", Value::from(&name[..]))
        .with("position", numbers(door.pose.position))
        .with("yaw", yaw(&door.pose)?)
        .with("width", number(door.width))
        .with("height", number(door.height))
        .with("open", number(*openness))
        .with_any("transmission_db", door.transmission_db.map(number)))
}

/// Its sides keep their numbers: front, left, back and right.
fn box_plan(WallBox { pose, size }: WallBox) -> FloorPlan {
    let [x, y, z] = size.map(|side| side.abs() / 2.0);
    FloorPlan { pose, ..FloorPlan::new(vec![[x, -y], [x, y], [-x, y], [-x, -y]], -z, z) }
}

/// The same plan in the level's own frame.
fn in_level(plan: FloorPlan) -> Result<FloorPlan> {
    let (heading, origin) = (heading(&plan.pose)?, Vec3::from(plan.pose.position));
    let corner = |corner: [f32; 2]| origin.truncate() + heading.rotate(corner.into());
    let corners = plan.corners.into_iter().map(corner);
    Ok(FloorPlan::new(corners, origin.z + plan.floor, origin.z + plan.ceiling))
}

fn yaw(pose: &Pose) -> Result<String> {
    Ok(number((1e3 * heading(pose)?.to_angle().to_degrees()).round() / 1e3))
}

/// Where an upright pose faces.
fn heading(pose: &Pose) -> Result<Vec2> {
    let is_upright = pose.up == [0.0; 3] || Vec3::from(pose.up).angle_between(Vec3::Z) < UPRIGHT;
    if !is_upright {
        return Err(invalid(
            "it is tilted, and a level file holds only what is upright; turn it only round the vertical, or leave it out",
        ));
    }
    Ok(Vec3::from(pose.forward).truncate().normalize_or(Vec2::X))
}

fn invalid(message: &'static str) -> Error {
    Error::fixed(ErrorKind::InvalidArgument, message)
}
