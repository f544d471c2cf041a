//! The further walls that reflections propose for a room, and roughly what each would gain.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::bounds::{Bounds, is_heard, is_within, mirroring};
use super::clue::Clue;
use super::echoes::{Echoes, usual_share};
use super::evidence::Clues;
use super::hull::{Hull, Tilt};
use super::hull_evidence::{HullFit, Witness, prior};
use super::tolerance::{TOLERANCES, Tolerance};
use crate::analysis::Wall;

/// The headings that are tried all round, at the widest tolerance.
const HEADINGS: f32 = 360.0;
/// A proposal's direction may be this many variances off.
const MOST_DEVIATION: f32 = 7.0;
/// Its own reflection must have this likelihood ratio at least.
const LEAST_OWN: f64 = 5.0;

/// The ways in which a further wall may face.
#[derive(Clone, Copy, PartialEq)]
pub enum Facing {
    Any,
    /// Level, or square to a wall that is there.
    Square,
    Only(Tilt),
}

pub struct Offers<'a> {
    fit: &'a HullFit,
    clues: &'a Clues,
    normals: Vec<(Vec3, Tilt)>,
    bounds: Bounds,
    /// To the source.
    distance: f32,
    /// What the room's own beams have left.
    unexplained: Echoes,
}

impl<'a> Offers<'a> {
    pub fn new(fit: &'a HullFit, clues: &'a Clues, facing: Facing) -> Self {
        let normals = normals(&fit.hull, fit.witness.tolerance(), facing);
        let unexplained = clues.echoes.without(&fit.claims);
        let (bounds, distance) = (fit.hull.bounds(), fit.hull.source.length());
        Self { fit, clues, normals, bounds, distance, unexplained }
    }

    /// Of the walls that would make a reflection, the one that gains most, after its gain.
    pub fn best(&self, clue: &Clue) -> Option<(f32, (Wall, Tilt))> {
        let walls = proposals(self.fit, clue, &self.normals);
        walls.filter_map(|it| Some((self.gain(it)?, it))).max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// By its images of up to two bounces. `None` if its own reflection is hidden or faint.
    fn gain(&self, (wall, tilt): (Wall, Tilt)) -> Option<f32> {
        let hull = &self.fit.hull;
        let is_inside = |bounce: Vec3| self.bounds.hold(bounce) & is_within(wall, bounce);
        let own = mirroring(wall, hull.source).filter(|&own| is_heard(&[own], is_inside))?;
        let mut likelihood = Some(self.likelihood(own.1, 1)).filter(|&own| own > LEAST_OWN)?;
        for &(other, _) in &hull.walls {
            let first = (other, other.mirrored(hull.source));
            for (first, last) in [(own, other), (first, wall)] {
                let second = mirroring(last, first.1);
                if let Some((_, image)) = second.filter(|&it| is_heard(&[first, it], is_inside)) {
                    likelihood *= self.likelihood(image, 2);
                }
            }
        }
        let prior = prior(hull, hull.walls.len(), wall, tilt, self.fit.witness.tolerance());
        Some(prior + likelihood.ln() as f32)
    }

    /// The likelihood ratio for one more image.
    fn likelihood(&self, image: Vec3, bounces: usize) -> f64 {
        let (hull, distance) = (&self.fit.hull, self.distance);
        f64::from(match self.fit.witness {
            Witness::Peaks(tolerance) => {
                let heard = hull.heard(image);
                let found = self.clues.bearing_out(heard, bounces, distance, tolerance, |_| true);
                let unseen = Clues::image_likelihood(bounces, 0.0);
                found.map_or(unseen, |(index, odds)| {
                    unseen.max(Clues::image_likelihood(bounces, odds) / self.fit.worth[index])
                })
            }
            Witness::Beams => {
                // A beam is much wider than a microphone bends directions.
                let heard = hull.axes * image;
                let echo = self.unexplained.listen(heard, usual_share(bounces), distance, &[]);
                echo.map_or(1.0, |echo| echo.likelihood(bounces))
            }
        })
    }
}

/// The normals that a further wall could have.
fn normals(hull: &Hull, tolerance: Tolerance, facing: Facing) -> Vec<(Vec3, Tilt)> {
    let steps = (HEADINGS * (TOLERANCES[0].metres / tolerance.metres).sqrt()) as usize;
    let turns = |heading: Vec2| [heading, heading.perp(), -heading, -heading.perp()];
    let mut squares: Vec<Vec2> = Vec::new();
    for heading in hull.walls.iter().filter_map(|(wall, _)| wall.normal.truncate().try_normalize())
    {
        if squares.iter().all(|known| known.dot(heading) < 0.9999) {
            squares.extend(turns(heading));
        }
    }
    let all_round = if facing == Facing::Any { 0..steps } else { 0..0 };
    let all_round = all_round.map(|step| Vec2::from_angle(TAU * step as f32 / steps as f32));
    let upright =
        all_round.chain(squares.clone()).map(|heading| (heading.extend(0.0), Tilt::Upright));
    // From 5 to 60 degrees.
    let slopes =
        (steps / 72..steps / 6).map(|step| Vec2::from_angle(TAU * step as f32 / steps as f32));
    let roofs = slopes.flat_map(|slope| {
        squares.iter().map(move |&it| ((it * slope.y).extend(-slope.x), Tilt::Roof))
    });
    let level = [Vec3::Z, Vec3::NEG_Z].map(|normal| (normal, Tilt::Level));
    let is_wanted = |&(_, tilt): &(Vec3, Tilt)| match facing {
        Facing::Any => true,
        Facing::Square => tilt != Tilt::Roof,
        Facing::Only(wanted) => tilt == wanted,
    };
    upright.chain(roofs).chain(level).filter(is_wanted).collect()
}

/// The walls with these normals that would make a reflection, if that comes from about there.
fn proposals<'a>(
    fit: &'a HullFit,
    clue: &'a Clue,
    normals: &'a [(Vec3, Tilt)],
) -> impl Iterator<Item = (Wall, Tilt)> + 'a {
    let (source, way) = (fit.hull.source, fit.hull.axes.transpose() * clue.direction);
    let (path, tolerance) = (source.length() + clue.detour, fit.witness.tolerance());
    let reach = path * (MOST_DEVIATION * clue.variance(tolerance)).sqrt();
    // Most normals are far off, which shows without placing the wall: it faces from the image to the source.
    let (facing, apart) = (source - way * path).normalize_and_length();
    let sine = reach / apart;
    let least = if sine < 1.0 { (1.0 - sine * sine).sqrt() } else { -1.0 };
    let near = normals.iter().filter(move |(normal, _)| normal.dot(facing) >= least);
    near.filter_map(move |&(normal, tilt)| {
        let wall = Wall::with_path(source, normal, path);
        (wall.mirrored(source).distance_squared(way * path) < reach * reach).then_some((wall, tilt))
    })
}
