//! How far a real reflection may lie from where a fitted room puts it.

/// How closely a room and a microphone are expected to follow the model: standard deviations.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    pub metres: f32,
    pub radians: f32,
}

/// From a furnished room and a common microphone, to flat walls and an ideal one.
pub const TOLERANCES: [Tolerance; 3] = [
    Tolerance { metres: 0.04, radians: 0.11 },
    Tolerance { metres: 0.015, radians: 0.05 },
    Tolerance { metres: 0.004, radians: 0.015 },
];

/// Flat walls keep time better than a common microphone keeps directions.
pub const FLAT_WALLS: Tolerance = Tolerance { metres: 0.012, ..TOLERANCES[0] };
