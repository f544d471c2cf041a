//! The echogram itself as evidence, where walls are flat enough to say when to listen, and whither.
//!
//! A list of peaks holds what stands out by itself. Most images of two and three bounces do not, but a
//! beam that is aimed at one, at its moment, still finds more than chance would give.

use glam::{Vec3, Vec4};

use super::clue::Clue;
use crate::acoustics::SPEED_OF_SOUND;
use crate::analysis::arrivals::Survey;
use crate::analysis::excerpt::{beam, energy, plane_wave, weighted};

/// The echogram is kept in steps of this much path.
const STEP_METRES: f32 = 0.004;
/// A reflection may come this many steps early or late. These are the chances of early, on time and late.
const SLACK_STEPS: usize = 2;
pub const TIMINGS: Vec4 = Vec4::new(0.3, 0.4, 0.3, 0.0);
/// The share of the pressure that a furnished room's wall mirrors.
const USUAL_REFLECTANCE: f32 = 0.62;
/// A reflection's gain is off the expected one by about this share.
const GAIN_SPREAD: f32 = 0.3;
/// The chance that nothing stands in the way of an image of one, two or three bounces.
const VISIBILITY: [f32; 3] = [0.95, 0.8, 0.7];
/// A peak reaches this many of the band's shortest wavelengths to each side.
const PEAK_WAVELENGTHS: f32 = 0.56;

/// The share that so many walls leave.
pub fn usual_share(bounces: usize) -> f32 {
    (0..bounces).fold(1.0, |share, _| share * USUAL_REFLECTANCE)
}

/// What came after the direct sound.
#[derive(Clone, Debug)]
pub struct Echoes {
    /// Each in units of its background.
    samples: Vec<Vec4>,
    backgrounds: Vec<f32>,
    peak_steps: usize,
}

/// What a beam finds of one image.
pub struct Echo {
    /// The likelihood ratio for its reflection being there.
    pub odds: f32,
    step: usize,
    direction: Vec3,
    /// Early, on time and late.
    samples: [Vec4; 3],
}

/// The part of the echogram that an image has explained, and that no other may count.
#[derive(Clone, Copy, Debug)]
pub struct Claim {
    step: usize,
    value: Vec4,
}

impl Echo {
    /// The likelihood ratio for the image, which may be hidden.
    pub fn likelihood(&self, bounces: usize) -> f32 {
        1.0 + VISIBILITY[bounces - 1] * (self.odds - 1.0)
    }
}

impl Echoes {
    pub fn new(survey: &Survey) -> Self {
        let echogram = &survey.echogram;
        let frames = STEP_METRES / echogram.metres_per_frame;
        let steps = 0..(echogram.span.len() as f32 / frames) as usize;
        let indices = steps.map(|step| echogram.index(0.0) + step as f32 * frames);
        let backgrounds: Vec<f32> = indices.clone().map(|it| echogram.background(it)).collect();
        let samples = indices.zip(&backgrounds).map(|(index, level)| echogram.at(index) / level);
        let wavelength = SPEED_OF_SOUND / survey.wavefront.top_hz as f32;
        let peak_steps = (PEAK_WAVELENGTHS * wavelength / STEP_METRES).round() as usize;
        Self { samples: samples.collect(), backgrounds, peak_steps }
    }

    /// The longest detour that is known.
    pub fn reach(&self) -> f32 {
        self.samples.len() as f32 * STEP_METRES
    }

    pub fn without(&self, claims: &[Claim]) -> Self {
        let mut rest = self.clone();
        for claim in claims {
            let near = claim.step.saturating_sub(self.peak_steps)..claim.step + self.peak_steps;
            for (step, sample) in near.clone().zip(&mut rest.samples[near.start..]) {
                *sample -= self.part_of(claim, step);
            }
        }
        rest
    }

    /// Listens for an image in the microphone's frame, whose walls give back `share` of the pressure of
    /// a source at `distance`. `None` beyond the reach.
    #[inline(never)]
    pub fn listen(&self, image: Vec3, share: f32, distance: f32, claims: &[Claim]) -> Option<Echo> {
        let (direction, path) = image.normalize_and_length();
        let steps @ [_, step, _] = self.steps(path - distance)?;
        let mut samples = steps.map(|step| self.samples[step]);
        let reach = self.peak_steps + SLACK_STEPS;
        for claim in claims.iter().filter(|claim| claim.step.abs_diff(step) < reach) {
            samples.iter_mut().zip(steps).for_each(|(it, step)| *it -= self.part_of(claim, step));
        }
        let [early, due, late] = samples;
        let lanes = glam::Mat4::from_cols(early, due, late, Vec4::ZERO).transpose();
        let [x, y, z, w] = [lanes.x_axis, lanes.y_axis, lanes.z_axis, lanes.w_axis];
        let energies = glam::Mat4::from_cols(x * x, y * y, z * z, w * w) * weighted(Vec4::ONE);
        let expected = Expected::new(share * distance / (path * self.backgrounds[step]));
        let odds = expected.odds(lanes * weighted(plane_wave(direction)), energies).dot(TIMINGS);
        Some(Echo { odds, step, direction, samples })
    }

    /// The likelihood ratios of images that have one path and one height, and come on time. `ways` has
    /// the x and the y of their headings, four by four, and `ring` takes the ratios.
    #[inline(never)]
    pub fn listen_all_round(
        &self,
        (path, height): (f32, f32),
        bounces: usize,
        distance: f32,
        ways: &[[Vec4; 2]],
        ring: &mut [Vec4],
    ) {
        ring.fill(Vec4::ONE);
        let Some([_, step, _]) = self.steps(path - distance) else { return };
        let gain = usual_share(bounces) * distance / path;
        let (expected, rise) = (Expected::new(gain / self.backgrounds[step]), height / path);
        let across = (1.0 - rise * rise).max(0.0).sqrt();
        let aimed = self.samples[step] * weighted(Vec4::new(across, across, rise, 1.0));
        let energy = Vec4::splat(energy(self.samples[step]));
        for (likelihood, &[x, y]) in ring.iter_mut().zip(ways) {
            let odds = expected.odds(x * aimed.x + y * aimed.y + (aimed.z + aimed.w), energy);
            *likelihood += VISIBILITY[bounces - 1] * (odds - 1.0);
        }
    }

    /// The reflection that a beam has found, with its own time and direction, and its claim.
    pub fn reflection(&self, echo: &Echo) -> (Clue, Claim) {
        let [early, due, late] = echo.samples.map(|sample| beam(sample, echo.direction));
        let curvature = (2.0 * due - early - late).max(f32::MIN_POSITIVE);
        let shift = (0.5 * (late - early) / curvature).clamp(-2.0, 2.0);
        let sample = echo.samples[(shift + 1.5).clamp(0.0, 2.0) as usize];
        let step = echo.step as f32 + shift * SLACK_STEPS as f32;
        let prominence = beam(sample, echo.direction).max(1e-3);
        let direction = sample.truncate().normalize_or(echo.direction);
        let misfit = 1.0 - beam(sample, direction).powi(2) / energy(sample).max(f32::MIN_POSITIVE);
        let gain = prominence * self.backgrounds[echo.step];
        let value = plane_wave(echo.direction) * prominence;
        (
            Clue::lone(step * STEP_METRES, direction, gain, prominence, misfit),
            Claim { step: ((step + 0.5) as usize).min(self.samples.len()), value },
        )
    }

    #[inline]
    fn steps(&self, detour: f32) -> Option<[usize; 3]> {
        let step = ((detour / STEP_METRES + 0.5) as u32 as usize).max(SLACK_STEPS);
        (step < self.samples.len() - SLACK_STEPS)
            .then(|| [step - SLACK_STEPS, step, step + SLACK_STEPS])
    }

    fn part_of(&self, claim: &Claim, step: usize) -> Vec4 {
        let off = (step.abs_diff(claim.step) as f32 / self.peak_steps as f32).min(1.0);
        claim.value * (1.0 - off * off).powi(2)
    }
}

/// How far a reflection should stand above the background.
struct Expected {
    prominence: f32,
    /// The background's variance in the beam, against that of both.
    certainty: f32,
}

impl Expected {
    #[inline]
    fn new(prominence: f32) -> Self {
        Self { prominence, certainty: (1.0 + (GAIN_SPREAD * prominence).powi(2)).recip() }
    }

    /// The likelihood ratios of four samples, from their beams and their energies.
    ///
    /// The early background is single arrivals, so it is taken to be Student's of two degrees and not
    /// normal. A strong reflection from elsewhere that leaks into the beam then counts for little.
    #[inline(always)]
    fn odds(&self, beams: Vec4, energies: Vec4) -> Vec4 {
        let (miss, whole) = (beams - self.prominence, energies + 1.0);
        let ratio = whole / ((whole - beams * beams).max(Vec4::ONE) + miss * miss * self.certainty);
        ratio * ratio * ratio * self.certainty.sqrt()
    }
}
