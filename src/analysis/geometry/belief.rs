//! How much evidence a wall needs to be believed.

use super::clue::Clue;

/// For its images to be looked for. A false wall costs little here.
pub const LIKELY_WALL: f32 = 2.0;
/// For it to stop the listener. Among shuffled reflections few walls reach it.
const CERTAIN_WALL: f32 = 6.0;
/// A likely wall will do where its reflectance and prominence are those of a large, hard surface.
const MIRROR_LIKE: (f32, f32) = (0.35, 7.0);
/// What a wall needs at least if it has a heading of its own, and if it slopes. Each freedom lets it
/// meet more reflections by chance.
pub const TURNED_WALL: f32 = 8.0;
pub const SLOPED_WALL: f32 = 10.0;
/// Such walls count only in a room that has the first of these in all: measured reflections that were
/// put out of time gave up to 18. By the second, a room knows best where its source is.
pub const BORNE_OUT: (f32, f32) = (20.0, 35.0);
/// A near wall is more in the way, and needs this much more evidence divided by its metres.
const NEARNESS: f32 = 4.0;
/// A floor this many metres down or more is in nobody's way. A nearer one may be a table.
const HARMLESS_FLOOR: f32 = 1.0;

/// A belief that grows from zero at the first evidence to one at the second.
pub fn ramp(evidence: f32, (from, to): (f32, f32)) -> f32 {
    ((evidence - from) / (to - from)).clamp(0.0, 1.0)
}

pub fn is_harmless_floor(distance: f32) -> bool {
    distance >= HARMLESS_FLOOR
}

/// What a wall at this distance needs to stop the listener.
pub fn certain_evidence(distance: f32) -> f32 {
    CERTAIN_WALL + NEARNESS / distance
}

/// The less that it needs if its own reflection is that of a mirror.
pub fn evident_evidence(own: Option<Clue>, distance: f32, source_distance: f32) -> Option<f32> {
    own.filter(|own| {
        own.reflectance(source_distance) > MIRROR_LIKE.0 && own.prominence > MIRROR_LIKE.1
    })
    .map(|_| LIKELY_WALL + NEARNESS / distance)
}
