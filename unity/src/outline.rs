//! The lines with which a gizmo draws walls.

use glam::Vec3;
use roomwalk::Plane;

/// Walls that leave a room open are drawn up to this far from the microphone.
const DRAWN_METRES: f32 = 20.0;

fn clearance(wall: &Plane, place: Vec3) -> f32 {
    Vec3::from(wall.normal).dot(place) + wall.distance
}

/// The two ends of each edge of the space inside some walls.
pub fn edges(walls: &[Plane]) -> Vec<[Vec3; 2]> {
    let bounds = Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
    let bounds = bounds.map(|axis| Plane { normal: axis.into(), distance: DRAWN_METRES });
    let planes: Vec<Plane> = walls.iter().copied().chain(bounds).collect();
    let pairs =
        (0..walls.len()).flat_map(|one| (one + 1..planes.len()).map(move |other| [one, other]));
    pairs.filter_map(|pair| edge(&planes, pair)).collect()
}

/// The part of the line in which two of the planes meet that is inside all the others.
fn edge(planes: &[Plane], pair: [usize; 2]) -> Option<[Vec3; 2]> {
    let [one, other] = pair.map(|index| planes[index]);
    let [one_normal, other_normal] = [one.normal, other.normal].map(Vec3::from);
    let along = Some(one_normal.cross(other_normal)).filter(|along| along.length() > 1e-3)?;
    let origin = (other.distance * one_normal - one.distance * other_normal).cross(along)
        / along.length_squared();
    let (mut start, mut end) = (f32::MIN, f32::MAX);
    for (_, plane) in planes.iter().enumerate().filter(|(index, _)| !pair.contains(index)) {
        let (slope, clearance) = (Vec3::from(plane.normal).dot(along), clearance(plane, origin));
        if slope > 0.0 {
            start = start.max(-clearance / slope);
        } else if slope < 0.0 {
            end = end.min(-clearance / slope);
        } else if clearance < 0.0 {
            return None;
        }
    }
    (start < end).then(|| [start, end].map(|at| origin + at * along))
}
