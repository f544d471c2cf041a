//! Least-squares adjustment of a room of any convex shape to the reflections that it matches.

use glam::{Mat3, Quat, Vec3};

use super::adjust::{gauss_newton_step, image_errors, pose_errors};
use super::evidence::Clues;
use super::hull::{Hull, Tilt};
use super::hull_evidence::{HullFit, SQUARE_RADIANS, skew, warp_error};

/// Two tilts of the microphone, two shifts of the source across its direction, and the warp.
const POSE_UNKNOWNS: usize = 5;
/// Walls that are off being square by less than this many times the usual are drawn to it.
const SQUARE_REACH: f32 = 5.0;
/// A room is adjusted this often at most, and until a step gains less evidence than this.
const MOST_ADJUSTMENTS: usize = 4;
const SETTLED_EVIDENCE: f32 = 0.3;

/// Adjusts a room for as long as its evidence grows.
pub fn settled(mut fit: HullFit, clues: &Clues) -> HullFit {
    for _ in 0..MOST_ADJUSTMENTS {
        let next = HullFit::new(adjusted(&fit, clues), clues, fit.witness);
        let has_settled = next.evidence < fit.evidence + SETTLED_EVIDENCE;
        fit = fit.or_better(next);
        if has_settled {
            break;
        }
    }
    fit
}

/// One Gauss-Newton step. The source keeps its distance.
fn adjusted(fit: &HullFit, clues: &Clues) -> Hull {
    let (hull, tolerance) = (&fit.hull, fit.witness.tolerance());
    let skew_of = |hull: &Hull, (a, b): (usize, usize)| {
        skew(hull.walls[a].0.normal, hull.walls[b].0.normal) / SQUARE_RADIANS
    };
    let turnable = || (0..hull.walls.len()).filter(|&index| hull.walls[index].1 != Tilt::Level);
    let squares: Vec<_> = turnable()
        .filter_map(|a| {
            turnable()
                .take_while(|&b| b < a)
                .map(|b| (a, b))
                .find(|&pair| skew_of(hull, pair).abs() < SQUARE_REACH)
        })
        .collect();
    let errors = |step: &[f32]| {
        let hull = stepped(hull, step);
        let mut errors = pose_errors(hull.axes, hull.source, clues, tolerance);
        errors.push(warp_error(&hull));
        errors.extend(squares.iter().map(|&pair| skew_of(&hull, pair)));
        let distance = hull.source.length();
        for (chain, clue) in &fit.matches {
            errors.extend(image_errors(hull.heard(hull.image(*chain)), distance, clue, tolerance));
        }
        errors
    };
    let unknowns =
        POSE_UNKNOWNS + hull.walls.iter().map(|&(_, tilt)| freedoms(tilt)).sum::<usize>();
    stepped(hull, &gauss_newton_step(unknowns, errors))
}

/// A wall's distance, its heading and its slope, as far as it has them.
fn freedoms(tilt: Tilt) -> usize {
    match tilt {
        Tilt::Level => 1,
        Tilt::Upright => 2,
        Tilt::Roof => 3,
    }
}

fn stepped(hull: &Hull, step: &[f32]) -> Hull {
    let mut next = hull.clone();
    next.axes *= Mat3::from_quat(Quat::from_scaled_axis(Vec3::new(step[0], step[1], 0.0)));
    let (along, distance) = hull.source.normalize_and_length();
    let (left, up) = along.any_orthonormal_pair();
    next.source = (along + left * step[2] + up * step[3]).normalize() * distance;
    next.warp += step[4];
    let mut rest = step[POSE_UNKNOWNS..].iter().copied();
    for (wall, tilt) in &mut next.walls {
        let mut own = rest.by_ref().take(freedoms(*tilt));
        let [shift, turn, slope] = [(); 3].map(|()| own.next().unwrap_or(0.0));
        let across = Vec3::Z.cross(wall.normal);
        wall.normal = (wall.normal + turn * across + slope * across.cross(wall.normal)).normalize();
        wall.distance += shift;
    }
    next
}
