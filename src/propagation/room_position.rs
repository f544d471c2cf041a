//! The listener or a source, as one room follows it.

use glam::{DVec3, Vec3};

use super::layout::Layout;
use super::motion::{Clock, Frame, Timing};
use super::tracker::{Change, JUMP_METRES, Tracker};
use crate::dsp::smoothing::Smoother;

/// Walls that push a held place further than this at once have jumped.
const WALL_JUMP_METRES: f32 = 0.3;

/// The listener or a source in a room's frame, and where the room's walls hold it.
#[derive(Clone, Copy, Default)]
pub struct RoomPosition {
    tracker: Tracker,
    pub held_target: Vec3,
    held: Smoother<Vec3>,
    /// Set by an update, and taken by the next tick.
    pub has_jumped: bool,
}

impl RoomPosition {
    pub fn new((frame, layout): (Frame, &Layout), place: DVec3, now: Clock) -> Self {
        let tracker = Tracker::new(frame, place, now);
        let held_target = layout.confine(tracker.offset());
        Self { tracker, held_target, held: Smoother::at(held_target), has_jumped: false }
    }

    /// Takes the latest place in the world.
    pub fn observe(
        &mut self,
        (frame, layout): (Frame, &Layout),
        place: DVec3,
        is_teleport: bool,
        now: Clock,
    ) {
        let before = self.local();
        let change = self.tracker.observe(frame, place, JUMP_METRES, is_teleport, now);
        let held = layout.confine(self.local());
        let pushed = held.distance(self.held_target) - before.distance(self.local());
        self.has_jumped |= change == Change::Jump || pushed > WALL_JUMP_METRES;
        self.held_target = held;
    }

    /// Advances by one tick. Returns whether it has jumped.
    pub fn advance(&mut self, timing: &Timing) -> bool {
        self.held.position(self.held_target, timing.position, self.has_jumped);
        std::mem::take(&mut self.has_jumped)
    }

    /// Where it is to be, whatever the walls.
    pub fn local(&self) -> Vec3 {
        self.tracker.offset()
    }

    /// Where it is in this tick, inside the walls.
    pub fn held(&self) -> Vec3 {
        self.held.value()
    }

    pub fn is_waiting(&self) -> bool {
        self.tracker.is_waiting()
    }
}
