//! The image-source geometry of one wall.

use glam::{Mat3, Vec3};

use super::Wall;

impl Wall {
    /// The plane that mirrors `source` into `image`.
    pub(super) fn between(source: Vec3, image: Vec3) -> Self {
        let normal = (source - image).normalize_or(Vec3::Z);
        Self { normal, distance: -normal.dot(source + image) / 2.0 }
    }

    /// The plane with this normal whose reflection of `source` travels `path` to the origin.
    pub(super) fn with_path(source: Vec3, normal: Vec3, path: f32) -> Self {
        let along = normal.dot(source);
        let behind = (path * path - source.length_squared() + along * along).max(0.0).sqrt();
        Self { normal, distance: (behind - along) / 2.0 }
    }

    /// How far inside the wall a place lies.
    pub(crate) fn clearance(&self, place: Vec3) -> f32 {
        self.normal.dot(place) + self.distance
    }

    /// The image of a place.
    pub(super) fn mirrored(&self, place: Vec3) -> Vec3 {
        place - 2.0 * self.clearance(place) * self.normal
    }

    /// How the image in this wall moves with its source.
    pub(super) fn mirror(&self) -> Mat3 {
        let n = self.normal;
        Mat3::IDENTITY - 2.0 * Mat3::from_cols(n * n.x, n * n.y, n * n.z)
    }
}
