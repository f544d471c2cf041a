//! Least-squares adjustment of a room to the reflections that it matches.

use glam::{Mat3, Quat, Vec3, Vec4};

use super::clue::Clue;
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
    let errors = |step: &[f32]| {
        let room = stepped(room, step, free);
        let mut errors = pose_errors(room.axes, room.source, clues, tolerance);
        for Match { cell, clue, .. } in &matches {
            let image = room.axes * room.image(*cell).unwrap_or(room.source);
            errors.extend(image_errors(image, room.source.length(), clue, tolerance));
        }
        errors
    };
    stepped(room, &gauss_newton_step(UNKNOWNS, errors), free)
}

/// The step in some unknowns that makes `errors` least. They are in standard deviations.
pub fn gauss_newton_step(unknowns: usize, errors: impl Fn(&[f32]) -> Vec<f32>) -> Vec<f32> {
    let still = vec![0.0; unknowns];
    let base = errors(&still);
    let slopes: Vec<Vec<f32>> = (0..unknowns)
        .map(|unknown| {
            let mut step = still.clone();
            step[unknown] = PROBE;
            errors(&step)
                .iter()
                .zip(&base)
                .map(|(after, before)| (after - before) / PROBE)
                .collect()
        })
        .collect();
    // Cauchy's weights keep a chance match from dragging the room along. These are their roots.
    let weights: Vec<f32> =
        base.iter().map(|error| (1.0 + error * error / 4.0).sqrt().recip()).collect();
    let packed = |values: &Vec<f32>| -> Vec<Vec4> {
        let mut fours = vec![Vec4::ZERO; values.len().div_ceil(4)];
        for (index, (value, weight)) in values.iter().zip(&weights).enumerate() {
            fours[index / 4][index % 4] = value * weight;
        }
        fours
    };
    let (base, slopes) = (packed(&base), slopes.iter().map(packed).collect::<Vec<_>>());
    let dot = |a: &[Vec4], b: &[Vec4]| {
        f64::from(a.iter().zip(b).map(|(a, b)| a * b).sum::<Vec4>().element_sum())
    };
    let normal =
        |i: usize, j: usize| dot(&slopes[i], &slopes[j]) + if i == j { DAMPING } else { 0.0 };
    let downhill = slopes.iter().map(|slope| -dot(slope, &base)).collect();
    solve(normal, downhill).map_or(still, |step| step.into_iter().map(|it| it as f32).collect())
}

fn stepped(room: &Cuboid, step: &[f32], free: bool) -> Cuboid {
    let mut next = *room;
    next.axes *= Mat3::from_quat(Quat::from_scaled_axis(Vec3::from_slice(step)));
    let (along, distance) = room.source.normalize_and_length();
    let (left, up) = along.any_orthonormal_pair();
    let further = if free { step[DISTANCE] } else { 0.0 };
    let distance = distance * (further / distance).clamp(-0.5, 0.5).exp();
    next.source = (along + left * step[3] + up * step[4]).normalize() * distance;
    Side::all().zip(&step[DISTANCE + 1..]).fold(next, |next, (side, shift)| {
        next.with(side, room.distance(side).map(|distance| distance + shift))
    })
}

/// How far the microphone leans and the source is off the direct sound, in standard deviations.
pub fn pose_errors(axes: Mat3, source: Vec3, clues: &Clues, tolerance: Tolerance) -> Vec<f32> {
    let tilt = axes.z_axis.truncate() / (USUAL_TILT * tolerance.radians);
    tilt.to_array()
        .into_iter()
        .chain(clues.aim_error(axes * source, tolerance).to_array())
        .collect()
}

/// The same for the path and the direction of an image in the microphone's frame.
pub fn image_errors(
    image: Vec3,
    source_distance: f32,
    clue: &Clue,
    tolerance: Tolerance,
) -> [f32; 4] {
    let (direction, path) = image.normalize_and_length();
    let late = (path - source_distance - clue.detour) / tolerance.metres;
    ((direction - clue.direction) / clue.variance(tolerance).sqrt()).extend(late).to_array()
}
