//! A source's place and distance, for the times when no engine renders it.

use crate::propagation::{Range, directness};

/// The share of the power that a source at the side moves from the far channel to the near one. It
/// leaves them 13 dB apart, about as the ears are.
const WIDTH: f32 = 0.9;

/// The gain that an engine gives a direct sound in plain sight. All is in metres, and `far` may be
/// infinite.
pub fn distance_gain(distance: f32, near: f32, far: f32) -> f32 {
    Range { near, far, host_gain: None }.direct_gain(distance)
}

/// The gains of the left and the right channel, for a source that is `right` metres to the right of
/// the listener and `distance` away. Their power is constant, and straight ahead both are 1.
pub fn pan(right: f32, distance: f32) -> [f32; 2] {
    let side = if distance > 0.0 { directness(distance) * right / distance } else { 0.0 };
    let side = if side.is_finite() { WIDTH * side.clamp(-1.0, 1.0) } else { 0.0 };
    [(1.0 - side).sqrt(), (1.0 + side).sqrt()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_source_keeps_its_side_and_its_distance() {
        assert!((distance_gain(50.0, 0.0, f32::INFINITY) - 0.02).abs() < 1e-6);
        assert_eq!(distance_gain(50.0, 0.0, 40.0), 0.0);
        let [left, right] = pan(-50.0, 50.0);
        assert!(left > 4.0 * right && (left * left + right * right - 2.0).abs() < 1e-6);
        for (right, distance) in [(0.0, 3.0), (0.0, 0.0), (f32::NAN, 1.0), (1.0, f32::NAN)] {
            assert_eq!(pan(right, distance), [1.0; 2]);
        }
    }
}
