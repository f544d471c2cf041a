//! How level and direction depend on distance.

/// The 1/D law levels off inside this radius, about the size of a loudspeaker.
const KNEE_METRES: f32 = 0.35;
/// Inside this radius a direction loses its meaning, and is faded out.
pub const NEAR_METRES: f32 = 0.15;
/// This far beyond a room's span, half of the power of its reverberation is left.
const BEYOND_HALF_METRES: f32 = 4.0;

/// The distance that the gain is inversely proportional to: 0.03 dB off at 1 m, and never zero.
#[inline(always)]
pub fn soft_distance(distance: f32) -> f32 {
    let square = distance * distance;
    (square * square + KNEE_METRES.powi(4)).sqrt().sqrt()
}

/// 1 where a sound is far enough away to have a direction, and 0 on top of it.
#[inline(always)]
pub fn directness(distance: f32) -> f32 {
    let x = (distance / NEAR_METRES).min(1.0);
    x * x * (3.0 - 2.0 * x)
}

/// The gain on the reverberation of a source that is further away than the room is long. It falls
/// by 6 dB for twice the distance in the end, as the direct sound does.
pub fn beyond_the_room(distance: f32, span: f32) -> f32 {
    1.0 / (1.0 + ((distance - span).max(0.0) / BEYOND_HALF_METRES).powi(2)).sqrt()
}

/// The identity above `knee`. Below, it falls smoothly towards zero and never reaches it.
#[inline(always)]
pub fn soft_floor(value: f32, knee: f32) -> f32 {
    let bent = knee * knee / (2.0 * knee - value.min(knee));
    if value < knee { bent } else { value }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_floor_is_smooth_and_changes_nothing_above_the_knee() {
        assert_eq!(soft_floor(3.0, 2.0), 3.0);
        assert_eq!(soft_floor(2.0, 2.0), 2.0);
        assert!((soft_floor(1.99, 2.0) - 1.99).abs() < 1e-4);
        let values: Vec<f32> = (-500..30).map(|n| soft_floor(n as f32 / 10.0, 2.0)).collect();
        assert!(values[0] > 0.0 && values.is_sorted());
    }
}
