//! Moves a room's early scattered sound with the listener and a source.
//!
//! What arrives with some delay was scattered at some distance beside the direct path. It is taken
//! to stay that far beside it, as a side wall's image source does. So from a far source it comes
//! sooner and, against the direct sound, louder. Its first part comes from the source's side.

use glam::Vec3;

use crate::acoustics::{SPEED_OF_SOUND, energy};
use crate::dsp::smoothing::smooth_step;

/// The two pieces of the scattered sound end this long after the direct sound,
pub const SCATTER_ENDS_SECONDS: [f32; 2] = [0.013, 0.05];
/// and each has its middle after about this many metres of detour.
pub(super) const PIECE_METRES: [f32; 2] = [2.0, 10.0];
/// The first piece leans for this long.
pub const LEAN_SECONDS: f32 = 0.0082;
/// The energy is tabulated at detours whose roots lie this far apart.
const KNOT_STEP: f32 = 1.0 / 3.0;
const KNOTS: usize = 32;
/// The most that a piece's power is changed by. One measurement says little of a place that differs more.
const POWERS: (f32, f32) = (0.03, 8.0);
/// The measured fine structure gives way between these distances that listener and source have gone in
/// all. Both forms have to be convolved there, so the stretch is no longer than a step.
const MEASURED_METRES: (f32, f32) = (1.0, 1.5);
/// The first piece is weighted by one plus this times the cosine to a far source. Then 0.44 of its
/// energy flows. By the law of diffusion that is half the distance over the path that it has gone.
const LEAN: f32 = 0.8;
/// A source this near gives half of that: its sound is scattered all round the listener.
const LEAN_METRES: f32 = 1.0;

/// The gains on the scattered sound as it was measured, on its bass alone, on the two pieces, and on
/// the first piece's two sides.
pub type ScatterGains = [f32; 6];

/// How a residual's energy is spread over time at the microphone.
#[derive(Clone, Debug)]
pub struct ScatterProfile {
    /// The share that has arrived at each knot.
    arrived: [f32; KNOTS],
}

impl ScatterProfile {
    /// From the residual's pressure, which starts with the direct sound.
    pub fn new(pressure: &[f32], sample_rate: u32) -> Self {
        let frame = |knot: usize| {
            let seconds = (knot as f32 * KNOT_STEP).powi(2) / SPEED_OF_SOUND;
            pressure.len().min((seconds * sample_rate as f32) as usize)
        };
        let mut sum = 0.0;
        let arrived: [f64; KNOTS] = std::array::from_fn(|knot| {
            sum += energy(&pressure[frame(knot.saturating_sub(1))..frame(knot)]);
            sum
        });
        Self { arrived: arrived.map(|it| (it / sum.max(f64::MIN_POSITIVE)) as f32) }
    }

    fn arrived_by(&self, detour: f32) -> f32 {
        let place = (detour.max(0.0).sqrt() / KNOT_STEP).min(KNOTS as f32 - 1.001);
        let (knot, share) = (place as usize, place - place as usize as f32);
        self.arrived[knot] + share * (self.arrived[knot + 1] - self.arrived[knot])
    }

    /// The energy in each piece, of the sound whose detours were `ends` and less.
    fn pieces(&self, ends: [f32; 2]) -> [f32; 2] {
        /// Keeps a piece that holds nothing from deciding a gain.
        const LEAST: f32 = 1e-4;
        let [first, both] = ends.map(|detour| self.arrived_by(detour));
        [first + LEAST, both - first + LEAST]
    }

    /// The factor on each piece's power for a source `distance` away that was `measured` away.
    pub(super) fn powers(&self, measured: f32, distance: f32, db_per_metre: f32) -> [f32; 2] {
        // The path at the microphone of what now has this detour.
        let former =
            |detour: f32| (detour * (detour + 2.0 * distance) + measured * measured).sqrt();
        let ends = SCATTER_ENDS_SECONDS.map(|seconds| seconds * SPEED_OF_SOUND);
        let formers = ends.map(|end| former(end) - measured);
        let (now, then) = (self.pieces(formers), self.pieces(ends));
        // A residual swells where its strongest sound was taken out as reflections, not because the
        // room's does. So a piece keeps at least the share that an even one would.
        let even = [formers[0] / ends[0], (formers[1] - formers[0]) / (ends[1] - ends[0])];
        std::array::from_fn(|piece| {
            let (path, former) = (distance + PIECE_METRES[piece], former(PIECE_METRES[piece]));
            let decay = (0.1 * std::f32::consts::LN_10 * db_per_metre * (former - path)).exp();
            let share =
                (now[piece] / then[piece]).max(if distance < measured { even[piece] } else { 0.0 });
            (share * (former / path).powi(2) * decay).clamp(POWERS.0, POWERS.1)
        })
    }

    /// The gains that give the pieces these `powers`. Listener and source have `strayed` this many
    /// metres from the microphone and the loudspeaker, and the first piece is to `lean` so.
    pub(super) fn gains(&self, powers: [f32; 2], strayed: f32, lean: Vec3) -> ScatterGains {
        let (near, far) = MEASURED_METRES;
        let diffuse = smooth_step((strayed - near) / (far - near));
        let shares = self.pieces(SCATTER_ENDS_SECONDS.map(|seconds| seconds * SPEED_OF_SOUND));
        let whole = (powers[0] * shares[0] + powers[1] * shares[1]) / (shares[0] + shares[1]);
        let lean = lean.truncate();
        let leaning = self.arrived_by(LEAN_SECONDS * SPEED_OF_SOUND) / shares[0];
        let first = (diffuse * powers[0] / (1.0 + leaning * lean.length_squared() / 3.0)).sqrt();
        let (kept, second) = ((1.0 - diffuse).sqrt(), (diffuse * powers[1]).sqrt());
        let [measured, bass] = [kept, 1.0 - kept - diffuse.sqrt()].map(|it| it * whole.sqrt());
        [measured, bass, first, second, first * lean.x, first * lean.y]
    }
}

/// How the first piece leans, for a source at `offset` from the listener.
pub(super) fn lean(offset: Vec3) -> Vec3 {
    offset * (LEAN / (offset.length() + LEAN_METRES))
}

crate::packing::packed!(ScatterProfile { arrived });
