//! The walls of a convex collider.

use glam::Vec3;

use crate::{Error, ErrorKind, Plane, Result};

const MAX_POINTS: usize = 256;
/// A point this near a wall, against the collider's size, lies on it.
const ON_WALL: f32 = 1e-3;

/// The walls of the smallest convex room that holds some points, in the points' own axes.
pub fn convex_walls(points: &[[f32; 3]]) -> Result<Vec<Plane>> {
    let invalid = |message: String| Err(Error::new(ErrorKind::InvalidArgument, message));
    let mut corners: Vec<Vec3> = Vec::new();
    // Meshes repeat a corner for each of its faces.
    for point in points.iter().copied().map(Vec3::from) {
        if !point.is_finite() {
            return invalid("a point of the shape is not finite; check its transform".into());
        } else if corners.contains(&point) {
            continue;
        } else if corners.len() == MAX_POINTS {
            return invalid(format!("the shape has over {MAX_POINTS} corners; give a simpler one"));
        }
        corners.push(point);
    }
    let middle = corners.iter().sum::<Vec3>() / corners.len().max(1) as f32;
    corners.iter_mut().for_each(|corner| *corner -= middle);
    let tolerance = ON_WALL * corners.iter().map(|corner| corner.length()).fold(0.0, f32::max);

    let mut walls: Vec<(Vec3, f32)> = Vec::new();
    for [a, b, c] in triangles(&corners) {
        let Some(normal) = (b - a).cross(c - a).try_normalize() else { continue };
        let normal = if normal.dot(a) > 0.0 { -normal } else { normal };
        let distance = -normal.dot(a);
        let holds = |&(normal, distance): &(Vec3, f32)| {
            [a, b, c].iter().all(|&corner| normal.dot(corner) + distance < tolerance)
        };
        if distance > tolerance
            && corners.iter().all(|&corner| normal.dot(corner) + distance > -tolerance)
            && !walls.iter().any(holds)
        {
            walls.push((normal, distance));
        }
    }
    if walls.len() < 4 {
        return invalid("the shape is flat or empty; give one that encloses the room".into());
    }
    let plane = |(normal, distance): (Vec3, f32)| Plane {
        normal: normal.into(),
        distance: distance - normal.dot(middle),
    };
    Ok(walls.into_iter().map(plane).collect())
}

fn triangles(corners: &[Vec3]) -> impl Iterator<Item = [Vec3; 3]> {
    let pairs = (0..corners.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs.flat_map(move |(a, b)| (0..b).map(move |c| [corners[a], corners[b], corners[c]]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_house_has_seven_walls_however_its_points_are_given() {
        let gable = [[0.0, 0.0], [6.0, 0.0], [6.0, 3.0], [3.0, 5.0], [0.0, 3.0], [3.0, 0.0]];
        let mut points: Vec<_> =
            [100.0, 110.0].iter().flat_map(|&z| gable.map(|[x, y]| [x, y, z])).collect();
        points.extend_from_within(..);
        points.push([3.0, 1.0, 104.0]);
        for seed in 0..20 {
            fastrand::Rng::with_seed(seed).shuffle(&mut points);
            let walls = convex_walls(&points).unwrap();
            let is_inside = |place: [f32; 3]| {
                walls.iter().all(|it| Vec3::from(it.normal).dot(place.into()) + it.distance > 0.0)
            };
            assert_eq!(walls.len(), 7);
            assert!(is_inside([3.0, 4.9, 100.1]) && is_inside([0.1, 0.1, 109.9]));
            assert!(!is_inside([1.0, 4.0, 105.0]) && !is_inside([3.0, 1.0, 110.1]));
        }
    }

    #[test]
    fn a_shape_with_no_inside_is_refused() {
        let square = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
        for points in [&square[..], &[], &[[f32::NAN; 3]]] {
            assert!(convex_walls(points).is_err());
        }
    }
}
