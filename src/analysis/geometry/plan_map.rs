//! The evidence for an image source at each place of the floor plan.
//!
//! Upright walls leave an image at the source's height, and the floor and the ceiling stack more above
//! and below it. All of a stack count for its place, so a search for walls needs one look-up for each.

use glam::{Vec2, Vec3};

use super::evidence::Clues;
use super::hull::{Hull, MOST_MIRRORS};
use super::tolerance::Tolerance;

/// A place is known by the detour of its image, in steps of this length, and by one of this many sectors.
const STEP_METRES: f32 = 0.01;
const SECTORS: usize = 40;
/// A reflection counts for the places that are within this many standard deviations of its path, and
/// whose likelihood it raises by this share at least.
const REACH: f32 = 3.0;
const LEAST_GAIN: f32 = 0.3;
/// Evidence is kept in bytes, so that the map stays in the cache. This many steps make one.
const UNITS: f32 = 8.0;

pub struct PlanMap {
    source: Vec3,
    distance: f32,
    /// Against that for a place from which nothing came.
    cells: Vec<[u8; SECTORS]>,
    /// The evidence for such a place.
    pub unseen: f32,
}

impl PlanMap {
    /// For the images of `bounces` bounces in upright walls. `room` has level surfaces alone.
    pub fn new(room: &Hull, clues: &Clues, bounces: usize, tolerance: Tolerance) -> Self {
        let (source, distance) = (room.source, room.source.length());
        let last = clues.reflections.last().map_or(0.0, |clue| clue.detour);
        let cells = vec![[0; SECTORS]; (last / STEP_METRES) as usize + 2];
        let mut map = Self { source, distance, cells, unseen: 0.0 };
        let stack = room.heard_images(MOST_MIRRORS - bounces);
        let stack = stack.iter().map(|(chain, image)| (chain.bounces(), image.z));
        for (more, height) in stack.chain([(0, source.z)]) {
            map.add(room, clues, bounces + more, height, tolerance);
        }
        map
    }

    /// Adds the images at one height.
    fn add(
        &mut self,
        room: &Hull,
        clues: &Clues,
        bounces: usize,
        height: f32,
        tolerance: Tolerance,
    ) {
        let [unseen, _] = Clues::image_evidence(bounces, 0.0);
        self.unseen += unseen;
        let (seen_odds, distance) = ((-unseen).exp() - 1.0, self.distance);
        let lift = height * height - self.source.z * self.source.z;
        let step_of =
            |path: f32| (((path * path - lift).max(0.0).sqrt() - distance) / STEP_METRES) as usize;
        let path_of = |step: usize| ((distance + step as f32 * STEP_METRES).powi(2) + lift).sqrt();
        let (ways, mut timings) = (std::array::from_fn::<_, SECTORS, _>(way_of), Vec::new());
        for clue in &clues.reflections {
            let path = distance + clue.detour;
            let across = (path * path - height * height).max(0.0).sqrt();
            let [first, last] = [-REACH, REACH].map(|it| step_of(path + it * tolerance.metres));
            let steps = first.max(1)..self.cells.len().min(last + 1);
            let misses = steps.clone().map(|step| (path_of(step) - path) / tolerance.metres);
            timings.clear();
            timings.extend(misses.map(|miss| (-0.5 * miss * miss).exp()));
            let weight = seen_odds * Clues::wall_like(clue, bounces, distance);
            let clue = clue.turned_to(room.unbent(clue.direction));
            for (sector, way) in ways.iter().enumerate() {
                let best = weight * clue.odds(0.0, (way * across).extend(height) / path, tolerance);
                let gains = timings.iter().take_while(|_| best > LEAST_GAIN).map(|it| best * it);
                for (step, gain) in steps.clone().zip(gains).filter(|it| it.1 > LEAST_GAIN) {
                    let cell = &mut self.cells[step][sector];
                    *cell = cell.saturating_add((UNITS * (1.0 + gain).ln()) as u8);
                }
            }
        }
    }

    /// Against `unseen`.
    #[inline(always)]
    pub fn at(&self, image: Vec2) -> f32 {
        let detour =
            (image.length_squared() + self.source.z * self.source.z).sqrt() - self.distance;
        let cell = self.cells.get((detour / STEP_METRES + 0.5) as u32 as usize);
        cell.map_or(0.0, |cell| f32::from(cell[sector_of(image)]) / UNITS)
    }

    /// The path, the direction and the evidence of each place that has more than `least`, and more than
    /// those round it.
    pub fn peaks(&self, least: f32) -> Vec<(f32, Vec2, f32)> {
        let (mut peaks, least) = (Vec::new(), (UNITS * (least - self.unseen)) as u8);
        for (step, rows) in (1..).zip(self.cells.windows(3)) {
            for sector in (0..SECTORS).filter(|&sector| rows[1][sector] > least) {
                let sides =
                    [SECTORS - 1, 1].map(|turn| f32::from(rows[1][(sector + turn) % SECTORS]));
                let [before, here, after] = [0, 1, 2].map(|row| f32::from(rows[row][sector]));
                if here > before.max(sides[0]) && here >= after.max(sides[1]) {
                    let top = step as f32 + 0.5 * (after - before) / (2.0 * here - before - after);
                    let path = self.distance + top * STEP_METRES;
                    peaks.push((path, way_of(sector), here / UNITS + self.unseen));
                }
            }
        }
        peaks
    }
}

/// The sectors are of equal width on a diamond, which spares the arc tangent.
#[inline(always)]
fn sector_of(way: Vec2) -> usize {
    let rise = way.y / (way.abs().element_sum() + f32::MIN_POSITIVE);
    let quarters = if way.x >= 0.0 { 1.0 + rise } else { 3.0 - rise };
    ((quarters * (SECTORS / 4) as f32) as u32 as usize).min(SECTORS - 1)
}

fn way_of(sector: usize) -> Vec2 {
    let quarters = (sector as f32 + 0.5) / (SECTORS / 4) as f32;
    let (side, rise) = if quarters < 2.0 { (1.0, quarters - 1.0) } else { (-1.0, 3.0 - quarters) };
    Vec2::new(side * (1.0 - rise.abs()), rise).normalize()
}
