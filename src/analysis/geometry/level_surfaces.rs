//! The floor and the ceiling, before any wall is known.
//!
//! Whatever upright walls reflect, a level surface reflects once more. When that echo comes follows
//! from the times of the two and the source's distance, wherever the walls stand.

use glam::Vec3;

use super::clue::Clue;
use super::echoes::usual_share;
use super::evidence::Clues;
use super::hull::{Hull, Tilt};
use super::hull_evidence::prior;
use super::tolerance::{FLAT_WALLS, Tolerance};
use crate::analysis::Wall;
use crate::sort::SharedSort;

/// The echoes of this many of the clearest reflections are looked for.
const ECHOED: usize = 32;
/// The chance that one of them has come by upright walls alone, and that its echo is seen.
const ECHO_VISIBILITY: f32 = 0.25;
/// A reflection that is stronger than this share of the pressure is several.
const HARD_WALL: f32 = 0.8;
/// An echo has the errors of three paths.
const TOLERANCE: Tolerance = Tolerance { metres: 0.015, ..FLAT_WALLS };
/// The variances by which a surface's own reflection may be off its direction, and one of upright
/// walls off the source's height.
const MOST_DEVIATION: f32 = 12.0;
const MOST_RISE: f32 = 6.0;

/// The likeliest floor and the likeliest ceiling for a source at this distance, if they are likely.
pub fn floor_and_ceiling(clues: &Clues, distance: f32) -> [Option<Wall>; 2] {
    let room = Hull::open(clues.direct * distance);
    let mut clearest: Vec<&Clue> = clues.reflections.iter().collect();
    clearest.shared_sort_by(|a, b| b.prominence.total_cmp(&a.prominence));
    // Upright walls leave an image at the source's height.
    let image_of = |clue: &Clue| {
        let across = ((distance + clue.detour).powi(2) - room.source.z.powi(2)).max(0.0).sqrt();
        let image = (clue.direction.truncate().normalize_or_zero() * across).extend(room.source.z);
        (clue.deviation(image.normalize_or_zero(), TOLERANCE) < MOST_RISE).then_some((*clue, image))
    };
    let images: Vec<_> = clearest.into_iter().take(ECHOED).filter_map(image_of).collect();
    let listen = |image: Vec3, share: f32| clues.echoes.listen(image, share, distance, &[]);
    let judged = |normal: Vec3, own: &Clue| {
        let wall = Wall::with_path(room.source, normal, distance + own.detour);
        let heard = room.heard(wall.mirrored(room.source));
        let echo = |(clue, image): &(Clue, Vec3)| {
            let share = usual_share(1) * clue.reflectance(distance).min(HARD_WALL);
            let odds = listen(wall.mirrored(*image), share).map_or(1.0, |echo| echo.odds);
            (1.0 + ECHO_VISIBILITY * (odds - 1.0)).ln()
        };
        (own.deviation(heard.normalize(), TOLERANCE) < MOST_DEVIATION).then(|| {
            let others = images.iter().filter(|(clue, _)| clue.detour != own.detour);
            let evidence = prior(&room, 0, wall, Tilt::Level, TOLERANCE)
                + listen(heard, usual_share(1)).map_or(0.0, |echo| echo.likelihood(1).ln());
            (wall, evidence + others.map(echo).sum::<f32>())
        })
    };
    [Vec3::Z, Vec3::NEG_Z].map(|normal| {
        let all = clues.reflections.iter().filter_map(|own| judged(normal, own));
        all.filter(|it| it.1 > 0.0).max_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0)
    })
}
