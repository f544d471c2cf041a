//! The evidence for an image source at each place of the floor plan.
//!
//! Upright walls leave an image at the source's height, and the floor and the ceiling stack more above
//! and below it. All of a stack count for its place, so a search for walls needs one look-up for each.

use std::f32::consts::LN_2;

use glam::{Vec2, Vec3, Vec4};

use super::echoes::{Echoes, TIMINGS};
use super::hull::{Hull, MOST_MIRRORS};

/// A place is known by the detour of its image, in steps of this length, and by one of this many sectors.
const STEP_METRES: f32 = 0.01;
const SECTORS: usize = 40;
const FOURS: usize = SECTORS / 4;
/// Evidence is kept in bytes, so that the map stays in the cache. This many steps make one.
const UNITS: f32 = 6.0;
/// The share of two walls' images that a third one hides.
const HIDDEN_PAIRS: f32 = 0.2;

pub struct PlanMap {
    source: Vec3,
    distance: f32,
    /// The last step is empty, and stands for all that is farther.
    cells: Vec<[i8; SECTORS]>,
}

impl PlanMap {
    /// For the images of `bounces` bounces in upright walls. `room` has level surfaces alone, and
    /// `echoes` what those leave unexplained.
    pub fn new(room: &Hull, echoes: &Echoes, bounces: usize) -> Self {
        let (source, distance) = (room.source, room.source.length());
        let mut stack = vec![(bounces, source.z)];
        let stacked = room.heard_images(MOST_MIRRORS - bounces).into_iter();
        stack.extend(stacked.map(|(chain, image)| (bounces + chain.bounces(), image.z)));
        let mut ways = vec![[Vec4::ZERO; 2]; FOURS];
        for sector in 0..SECTORS {
            let (way, [x, y]) = (room.axes * way_of(sector).extend(0.0), &mut ways[sector / 4]);
            (x[sector % 4], y[sector % 4]) = (way.x, way.y);
        }
        let hidden = if bounces == 1 { 0.0 } else { HIDDEN_PAIRS };
        // For each height, the rings of this step and of those to either side.
        let mut rings = vec![[[Vec4::ONE; FOURS]; 3]; stack.len()];
        let mut likelihoods = vec![Vec4::ZERO; ways.len()];
        let cell = |step: usize| {
            let next = (distance + (step + 1) as f32 * STEP_METRES).powi(2) - source.z * source.z;
            likelihoods.fill(Vec4::splat(1.0 - hidden));
            for (rings, &(bounces, height)) in rings.iter_mut().zip(&stack) {
                let (place, ring) = (((next + height * height).sqrt(), height), (step + 1) % 3);
                echoes.listen_all_round(place, bounces, distance, &ways, &mut rings[ring]);
                let [early, due, late] = [2, 0, 1].map(|ahead| &rings[(step + ahead) % 3]);
                for (four, likelihood) in likelihoods.iter_mut().enumerate() {
                    *likelihood *=
                        early[four] * TIMINGS.x + due[four] * TIMINGS.y + late[four] * TIMINGS.z;
                }
            }
            let mut cell = [0; SECTORS];
            for (cells, likelihood) in cell.chunks_exact_mut(4).zip(&likelihoods) {
                cells.copy_from_slice(&rounded_evidence(likelihood + hidden));
            }
            cell
        };
        let mut cells: Vec<_> = (0..(echoes.reach() / STEP_METRES) as usize).map(cell).collect();
        cells.push([0; SECTORS]);
        Self { source, distance, cells }
    }

    /// The evidence for images at four places.
    #[inline(always)]
    pub fn at(&self, [x, y]: [Vec4; 2]) -> Vec4 {
        let paths = (x * x + y * y + self.source.z * self.source.z).sqrt();
        let steps = (paths - self.distance) * STEP_METRES.recip() + 0.5;
        // The sectors are of equal width on a diamond, which spares the arc tangent.
        let rise = y / (x.abs() + y.abs() + f32::MIN_POSITIVE);
        let quarters = Vec4::select(x.cmpge(Vec4::ZERO), 1.0 + rise, 3.0 - rise);
        let steps = whole(steps.min(Vec4::splat(self.cells.len() as f32 - 0.5)));
        let sectors =
            whole((quarters * (SECTORS / 4) as f32).min(Vec4::splat(SECTORS as f32 - 0.5)));
        let cell =
            |lane: usize| f32::from(self.cells[steps[lane] as usize][sectors[lane] as usize]);
        Vec4::new(cell(0), cell(1), cell(2), cell(3)) * UNITS.recip()
    }

    /// The path, the direction and the evidence of each place that has more than `least`, and more than
    /// those round it.
    pub fn peaks(&self, least: f32) -> Vec<(f32, Vec2, f32)> {
        let (mut peaks, least) = (Vec::new(), (UNITS * least) as i8);
        for (step, rows) in (1..).zip(self.cells.windows(3)) {
            for sector in (0..SECTORS).filter(|&sector| rows[1][sector] > least) {
                let sides =
                    [SECTORS - 1, 1].map(|turn| f32::from(rows[1][(sector + turn) % SECTORS]));
                let [before, here, after] = [0, 1, 2].map(|row| f32::from(rows[row][sector]));
                if here > before.max(sides[0]) && here >= after.max(sides[1]) {
                    let top = step as f32 + 0.5 * (after - before) / (2.0 * here - before - after);
                    let path = self.distance + top * STEP_METRES;
                    peaks.push((path, way_of(sector), here / UNITS));
                }
            }
        }
        peaks
    }
}

/// In units. The bits of a float, less those of 0.98, are its binary logarithm to within 0.05.
#[inline(always)]
fn rounded_evidence(likelihoods: Vec4) -> [i8; 4] {
    let logarithms = likelihoods.to_array().map(|it| (it.to_bits() as i32 - 0x3f7a_8000) as f32);
    let units = Vec4::from(logarithms) * (UNITS * LN_2 / 8_388_608.0);
    whole((units + 128.5).min(Vec4::splat(255.0))).map(|it| (it as u8 ^ 0x80) as i8)
}

/// Rounds down, and to zero at least. Past 2^23 a float's bits count in ones, which is quicker than
/// casting.
#[inline(always)]
fn whole(values: Vec4) -> [u32; 4] {
    const ONES: f32 = 8_388_608.0;
    let shifted = (values - 0.5).max(Vec4::ZERO) + ONES;
    shifted.to_array().map(|it| it.to_bits() - ONES.to_bits())
}

fn way_of(sector: usize) -> Vec2 {
    let quarters = (sector as f32 + 0.5) / (SECTORS / 4) as f32;
    let (side, rise) = if quarters < 2.0 { (1.0, quarters - 1.0) } else { (-1.0, 3.0 - quarters) };
    Vec2::new(side * (1.0 - rise.abs()), rise).normalize()
}
