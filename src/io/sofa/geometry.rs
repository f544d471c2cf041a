//! Where a SOFA file says that sources stood, as the listener saw them.

use glam::{Mat3, Vec3};

use super::SofaFile;
use crate::{Result, memory};

/// The Cartesian points of one variable, by row and then by measurement.
#[derive(Default)]
pub struct Points {
    points: Vec<Vec3>,
    /// The length of the third axis, which receivers and emitters have if they move.
    measurements: usize,
}

impl Points {
    /// Empty if the variable is missing. `typed_like` names the variable whose coordinate type
    /// holds where this one states none.
    pub fn read(file: &SofaFile, name: &str, typed_like: Option<&str>) -> Result<Self> {
        let Some(variable) = file.variable(name)? else { return Ok(Self::default()) };
        let stride = match *variable.shape() {
            [3] | [_, 3] => 1,
            [_, 3, measurements @ 1..=u64::MAX] => measurements as usize,
            _ => return Ok(Self::default()),
        };
        let values = variable.values()?;
        let typed = match typed_like {
            Some(other) if variable.text("Type")?.is_empty() => file.variable(other)?,
            _ => None,
        };
        let typed = typed.as_ref().unwrap_or(&variable);
        let spherical = typed.text("Type")?.starts_with("spherical");
        let angle_unit =
            if typed.text("Units")?.starts_with("rad") { 1.0 } else { 1f32.to_radians() };
        let points = (0..values.len() / 3).map(|index| {
            let row = &values[index / stride * 3 * stride + index % stride..];
            let point = Vec3::new(row[0], row[stride], row[2 * stride]);
            if !spherical {
                return point;
            }
            let (azimuth, elevation) = (point.x * angle_unit, point.y * angle_unit);
            let (sin, cos) = azimuth.sin_cos();
            Vec3::new(cos * elevation.cos(), sin * elevation.cos(), elevation.sin()) * point.z
        });
        Ok(Self { points: memory::collect(points)?, measurements: stride })
    }

    /// A variable with a single row holds for every row.
    pub fn at(&self, row: usize) -> Option<Vec3> {
        self.during(row, 0)
    }

    /// A row's point in one measurement. An axis of length one holds for all.
    pub fn during(&self, row: usize, measurement: usize) -> Option<Vec3> {
        let row = if self.points.len() == self.measurements { 0 } else { row };
        let measurement = if measurement < self.measurements { measurement } else { 0 };
        self.points.get(row * self.measurements + measurement).copied()
    }
}

/// Whether receivers or emitters stand for spherical harmonics round a point, and not for places.
pub fn is_in_harmonics(file: &SofaFile, name: &str) -> Result<bool> {
    let kind = file.variable(name)?.map(|positions| positions.text("Type")).transpose()?;
    Ok(kind.is_some_and(|kind| kind.contains("harmonics")))
}

/// The place and the turn of the listener or the source, by measurement.
struct Poses {
    positions: Points,
    views: Points,
    ups: Points,
}

impl Poses {
    fn read(file: &SofaFile, who: &str) -> Result<Self> {
        let view = format!("{who}View");
        Ok(Self {
            positions: Points::read(file, &format!("{who}Position"), None)?,
            views: Points::read(file, &view, None)?,
            ups: Points::read(file, &format!("{who}Up"), Some(&view))?,
        })
    }

    /// From its own axes to the file's.
    fn turn(&self, measurement: usize) -> Mat3 {
        let front = self.views.at(measurement).unwrap_or(Vec3::X).normalize_or(Vec3::X);
        let left = [self.ups.at(measurement).unwrap_or(Vec3::Z), Vec3::Z]
            .into_iter()
            .map(|up| up.normalize_or_zero().cross(front))
            .find(|left| left.length() > 1e-3)
            .map_or(Vec3::Y, Vec3::normalize);
        Mat3::from_cols(front, left, front.cross(left))
    }
}

pub struct Geometry {
    listener: Poses,
    source: Poses,
    emitters: Points,
}

impl Geometry {
    pub fn read(file: &SofaFile) -> Result<Self> {
        Ok(Self {
            listener: Poses::read(file, "Listener")?,
            source: Poses::read(file, "Source")?,
            emitters: if is_in_harmonics(file, "EmitterPosition")? {
                Points::default()
            } else {
                Points::read(file, "EmitterPosition", None)?
            },
        })
    }

    /// One emitter of the source, in the listener's frame, if the file gives a finite place.
    pub fn source(&self, measurement: usize, emitter: usize) -> Option<Vec3> {
        let emitter = self.emitters.during(emitter, measurement).unwrap_or_default();
        let offset = self.source.turn(measurement) * emitter;
        let source = self.source.positions.at(measurement)? + offset;
        let listener = self.listener.positions.at(measurement).unwrap_or_default();
        let seen = self.listener.turn(measurement).transpose() * (source - listener);
        seen.length().is_finite().then_some(seen)
    }
}
