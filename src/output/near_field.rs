//! How much more the ears differ for a source within a metre, by the model of a rigid sphere.

use glam::Vec3;

const HEAD_RADIUS_METRES: f32 = 0.0875;
/// On the skin the difference has no bound, so no source counts as nearer than this to the centre.
const NEAREST_METRES: f32 = 0.12;
/// From 500 Hz on the difference grows by an eighth less than in the bass. One gain serves both.
const MEAN_GROWTH: f32 = 0.94;

/// The gains on the left and the right ear, whose mean power is 1, for a unit vector in the head's
/// axes. An HRTF set is taken to hold the difference at one metre.
pub fn ear_gains(direction: Vec3, metres: f32) -> [f32; 2] {
    let metres = metres.max(NEAREST_METRES);
    let gains = [direction.y, -direction.y]
        .map(|cosine| (pressure(metres, cosine) / pressure(1.0, cosine)).powf(MEAN_GROWTH));
    let mean = (gains[0].powi(2) / 2.0 + gains[1].powi(2) / 2.0).sqrt();
    gains.map(|gain| gain / mean)
}

/// At an ear, against the free field at the head's centre, by the cosine between ear and source.
/// This is the sum of the sphere's series at low frequencies.
fn pressure(metres: f32, cosine: f32) -> f32 {
    let ratio = HEAD_RADIUS_METRES / metres;
    let way = (1.0 - 2.0 * ratio * cosine + ratio * ratio).sqrt();
    2.0 / way - (2.0 * ratio / (1.0 - ratio + way)).ln_1p() / ratio
}
