//! The time of flight of a source's sound, whose change is the Doppler effect.
//!
//! Sound that arrives now left the source where it was then. Solving for that moment gives both
//! laws at once: c / (c - v) for a source that approaches, and (c + v) / c for a listener.

use glam::{DVec3, Vec3};

use super::laws::soft_floor;
use super::motion::Timing;
use super::tracker::Step;
use crate::acoustics::SPEED_OF_SOUND;
use crate::dsp::smoothing::{Smoother, smooth_step};

/// The flight is exact up to the first distance, and approaches the second smoothly.
const EXACT_METRES: f32 = 150.0;
pub const MAX_FLIGHT_METRES: f32 = 175.0;
/// While the speed between source and listener is below the first share of the source's own, they
/// travel together and take their air along, as in a vehicle. From the second on the air is still.
const TOGETHER: (f32, f32) = (0.05, 0.2);
/// The solver's steps in each tick. It starts from the last tick's answer.
const ITERATIONS: usize = 3;

/// The length of the way that the sound which is arriving has come.
pub struct Flight {
    /// Where the source was in the air at the latest ticks, as a ring, and how many are known.
    trail: Vec<DVec3>,
    newest: usize,
    known: usize,
    /// The source's steps through the air, smoothed as its offset is.
    steps: [Smoother<Vec3>; 2],
    offset: Smoother<Vec3>,
    /// The source's share of the last step between it and the listener.
    source_share: f32,
    metres: f32,
}

impl Flight {
    pub fn new(tick_seconds: f32) -> Self {
        let ticks = (2.0 * MAX_FLIGHT_METRES / SPEED_OF_SOUND / tick_seconds) as usize + 2;
        Self {
            trail: vec![DVec3::ZERO; ticks],
            newest: 0,
            known: 1,
            steps: Default::default(),
            offset: Smoother::default(),
            source_share: 0.0,
            metres: 0.0,
        }
    }

    /// Starts again, with a source that has always stood at `offset` from the listener.
    pub fn restart(&mut self, offset: Vec3) -> f32 {
        (self.known, self.steps, self.offset) = (1, Default::default(), Smoother::at(offset));
        self.metres = offset.length();
        self.limited()
    }

    /// Advances by one tick. `offset` is the smoothed one, and `step` the game's in this tick.
    pub fn advance(&mut self, offset: Vec3, step: Option<Step>, timing: &Timing) -> f32 {
        let mut travelled = step.map_or(Vec3::ZERO, |step| self.through_the_air(step));
        for (smoother, rate) in self.steps.iter_mut().zip([timing.position, timing.doppler]) {
            travelled = smoother.position(travelled, rate, false);
        }
        let offset = self.offset.position(offset, timing.doppler, false);
        let now = self.trail[self.newest] + travelled.as_dvec3();
        self.newest = (self.newest + 1) % self.trail.len();
        self.trail[self.newest] = now;
        self.known = (self.known + 1).min(self.trail.len());

        let metres_per_tick = SPEED_OF_SOUND * timing.tick_seconds;
        for _ in 0..ITERATIONS {
            let ticks = self.metres / metres_per_tick;
            let [later, earlier] = [0, 1].map(|more| self.ticks_ago(ticks as usize + more));
            let velocity = (later - earlier).as_vec3();
            let emitted = offset - (now - later).as_vec3() - velocity * ticks.fract();
            let approach = -velocity.dot(emitted.normalize_or_zero()) / metres_per_tick;
            // Newton's method, kept from running away near the speed of sound.
            self.metres += (emitted.length() - self.metres) / (1.0 - approach).max(0.25);
            self.metres = self.metres.clamp(0.0, 4.0 * offset.length());
        }
        self.limited()
    }

    fn ticks_ago(&self, ticks: usize) -> DVec3 {
        self.trail[(self.newest + self.trail.len() - ticks.min(self.known - 1)) % self.trail.len()]
    }

    /// How far a step has carried the source through the air.
    fn through_the_air(&mut self, Step { relative, point, seconds }: Step) -> Vec3 {
        let (between, own) = (relative.length(), point.length());
        // Two ends that both outrun sound have not moved: the world's origin has.
        if own.min((point - relative).length()) > SPEED_OF_SOUND * (2.0 * seconds + 0.02) {
            return relative * self.source_share;
        }
        let apart = smooth_step((between / own.max(1e-9) - TOGETHER.0) / (TOGETHER.1 - TOGETHER.0));
        self.source_share = apart * point.dot(relative) / (between * between).max(1e-12);
        point * apart
    }

    fn limited(&self) -> f32 {
        let knee = MAX_FLIGHT_METRES - EXACT_METRES;
        if self.metres <= EXACT_METRES {
            self.metres
        } else {
            MAX_FLIGHT_METRES - soft_floor(MAX_FLIGHT_METRES - self.metres, knee)
        }
    }
}
