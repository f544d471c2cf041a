//! Least-squares adjustment of a room to the reflections that it matches.

use glam::{Mat3, Quat, Vec3};

use super::cuboid::{Cuboid, Side};
use super::evidence::{Clues, Match};
use super::tolerance::Tolerance;
use crate::analysis::linear::solve;

/// Three turns, two shifts of the source across its direction, one along it, and six walls.
const UNKNOWNS: usize = 12;
const DISTANCE: usize = 5;
/// How far a microphone on a stand is off the level, against the tolerance of directions.
const USUAL_TILT: f32 = 0.36;
/// The step of the numerical derivatives, in metres and radians.
const PROBE: f32 = 2e-3;
/// Holds what the reflections leave open: as if each unknown were known to half a unit.
const DAMPING: f64 = 4.0;

/// One Gauss-Newton step. The source keeps its distance unless that is `free`.
pub fn adjusted(room: &Cuboid, clues: &Clues, tolerance: Tolerance, free: bool) -> Cuboid {
    let matches = clues.matches(room, tolerance);
    let errors_of = |room: &Cuboid| errors(room, clues, &matches, tolerance);
    let base = errors_of(room);
    let slopes: Vec<Vec<f32>> = (0..UNKNOWNS)
        .map(|unknown| {
            if unknown == DISTANCE && !free {
                return vec![0.0; base.len()];
            }
            let mut step = [0.0; UNKNOWNS];
            step[unknown] = PROBE;
            let probed = errors_of(&stepped(room, &step));
            probed.iter().zip(&base).map(|(after, before)| (after - before) / PROBE).collect()
        })
        .collect();
    // Cauchy's weights keep a chance match from dragging the room along.
    let dot = |a: &[f32], b: &[f32]| -> f64 {
        let terms = a.iter().zip(b).zip(&base).map(|((a, b), e)| a * b / (1.0 + e * e / 4.0));
        terms.map(f64::from).sum()
    };
    let normal =
        |i: usize, j: usize| dot(&slopes[i], &slopes[j]) + if i == j { DAMPING } else { 0.0 };
    let downhill = slopes.iter().map(|slope| -dot(slope, &base)).collect();
    solve(normal, downhill)
        .map_or(*room, |step| stepped(room, &std::array::from_fn(|i| step[i] as f32)))
}

fn stepped(room: &Cuboid, step: &[f32; UNKNOWNS]) -> Cuboid {
    let mut next = *room;
    next.axes *= Mat3::from_quat(Quat::from_scaled_axis(Vec3::from_slice(step)));
    let (along, distance) = room.source.normalize_and_length();
    let (left, up) = along.any_orthonormal_pair();
    let distance = distance * (step[DISTANCE] / distance).clamp(-0.5, 0.5).exp();
    next.source = (along + left * step[3] + up * step[4]).normalize() * distance;
    Side::all().zip(&step[DISTANCE + 1..]).fold(next, |next, (side, shift)| {
        next.with(side, room.distance(side).map(|distance| distance + shift))
    })
}

/// Every disagreement, in standard deviations.
fn errors(room: &Cuboid, clues: &Clues, matches: &[Match], tolerance: Tolerance) -> Vec<f32> {
    let distance = room.source.length();
    let mut errors = Vec::new();
    errors.extend((room.axes.z_axis.truncate() / (USUAL_TILT * tolerance.radians)).to_array());
    errors.extend(clues.aim_error(room, tolerance).to_array());
    for Match { cell, clue, .. } in matches {
        let (direction, path) = room.image(*cell).unwrap_or(room.source).normalize_and_length();
        errors.push((path - distance - clue.detour) / tolerance.metres);
        let spread = clue.variance(tolerance).sqrt();
        errors.extend(((room.axes * direction - clue.direction) / spread).to_array());
    }
    errors
}
