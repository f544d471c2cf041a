//! How one end of a path moves against the other, judged from the game's updates.
//!
//! Only the offset between the two ends counts, so things that move together stand still, at any
//! speed and through a shift of the world's origin. Three things in the updates are not movement:
//!
//! - A **teleport**: a long step that the steps before it do not lead up to.
//! - A **half-made update**: the game has moved one end, and is about to move the other.
//! - **Rounding**, which far from the origin makes two ends tremble against each other.

use glam::{DVec3, Vec3};

use super::motion::{Clock, Frame};

/// An unexpected step that is longer than this is a teleport.
pub const JUMP_METRES: f32 = 1.5;
/// How long the other half of an update is waited for, besides the rest of the host's block.
const WAIT_SECONDS: f64 = 0.04;
/// The longest frame of a game that runs smoothly, and the longest hitch that movement outlasts.
const FRAME_SECONDS: f32 = 0.13;
const HITCH_SECONDS: f32 = 0.5;
/// Updates come unevenly, so that one step may be this many times the one before.
const UNEVENNESS: f32 = 3.0;
/// A step that is shorter than this is neither a jump, nor worth waiting with.
const TRIFLE_METRES: f32 = 0.01;

/// What an update has done to the offset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    /// Nothing.
    None,
    /// Nothing so far, because the update may be half made.
    Waiting,
    /// It has moved on.
    Step(Step),
    /// It is somewhere else.
    Jump,
}

/// One step, in the axes of the anchor.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Step {
    /// Of the offset.
    pub relative: Vec3,
    /// Of the point, against the world.
    pub point: Vec3,
    /// Since the step before, but no more than a slow frame.
    pub seconds: f32,
}

/// A point as it is seen from an anchor: a source from the listener, or either from a room.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tracker {
    /// The last update that was taken, and when.
    anchor: Frame,
    point: DVec3,
    offset: Vec3,
    taken_seconds: f64,
    last: Step,
    /// How far both ends went together in that step.
    shared_metres: f32,
    was_jump: bool,
    /// Whether that step followed another, as those of something that moves do.
    is_steady: bool,
    waiting_since: Option<Clock>,
}

impl Tracker {
    /// At rest, with no past.
    pub fn new(anchor: Frame, point: DVec3, now: Clock) -> Self {
        let offset = anchor.local(point);
        Self { anchor, point, offset, taken_seconds: now.seconds, ..Self::default() }
    }

    /// The point, in the anchor's frame.
    pub fn offset(&self) -> Vec3 {
        self.offset
    }

    pub fn is_waiting(&self) -> bool {
        self.waiting_since.is_some()
    }

    /// Whether an offset is where the ends' movement so far could take it.
    pub fn is_heading_for(&self, offset: Vec3, now: Clock) -> bool {
        let reach = UNEVENNESS * (self.last.relative.length() + self.shared_metres);
        self.is_steady && self.age(now) < FRAME_SECONDS && offset.distance(self.offset) <= reach
    }

    fn age(&self, now: Clock) -> f32 {
        (now.seconds - self.taken_seconds) as f32
    }

    /// Takes the latest places. `is_teleport` if the game has said so of either end. The point
    /// may leap by `point_jump_metres` without that being one.
    pub fn observe(
        &mut self,
        anchor: Frame,
        point: DVec3,
        point_jump_metres: f32,
        is_teleport: bool,
        now: Clock,
    ) -> Change {
        if anchor == self.anchor && point == self.point {
            self.waiting_since = None;
            return Change::None;
        }
        let (offset, age) = (anchor.local(point), self.age(now));
        let point_step = anchor.rotation.inverse() * (point - self.point).as_vec3();
        let anchor_metres = anchor.world(self.offset).distance(self.anchor.world(self.offset));
        let mut shared_metres = point_step.length().min(anchor_metres as f32);
        let size = point.abs().max(anchor.position.abs()).max_element() as f32 + offset.length();
        let mut relative = offset - self.offset;
        if shared_metres > 0.0 && relative.length() <= 4.0 * f32::EPSILON * size {
            relative = Vec3::ZERO;
        }

        let (metres, last_metres) = (relative.length(), self.last.relative.length());
        let is_jump = if is_teleport {
            metres > TRIFLE_METRES
        } else {
            let is_points = point_step.length() > anchor_metres as f32;
            let limit = if is_points { point_jump_metres } else { JUMP_METRES };
            metres > limit + self.expected_metres(relative, age)
        };
        let breaks_ranks = age < HITCH_SECONDS
            && self.shared_metres > UNEVENNESS * last_metres
            && metres > UNEVENNESS * last_metres + TRIFLE_METRES;
        if !is_teleport && (is_jump || breaks_ranks) {
            let since = *self.waiting_since.get_or_insert(now);
            if now.block == since.block || now.seconds - since.seconds < WAIT_SECONDS {
                return Change::Waiting;
            }
        }

        let step = Step { relative, point: point_step, seconds: age.min(FRAME_SECONDS) };
        let mut last = step;
        // One end has caught up with the other, so the two updates were halves of one.
        let net = relative + self.last.relative;
        if shared_metres == 0.0 && age < FRAME_SECONDS && UNEVENNESS * net.length() < metres {
            (last.relative, shared_metres) = (net, metres);
        }
        *self = Self {
            anchor,
            point,
            offset: if metres == 0.0 { self.offset } else { offset },
            taken_seconds: now.seconds,
            last,
            shared_metres,
            was_jump: is_jump,
            is_steady: !is_jump && age < FRAME_SECONDS && self.last != Step::default(),
            waiting_since: None,
        };
        if is_jump { Change::Jump } else { Change::Step(step) }
    }

    /// The longest step that the last one leads up to.
    fn expected_metres(&self, relative: Vec3, age: f32) -> f32 {
        let Step { relative: last, seconds, .. } = self.last;
        // What looked like a jump was the start of fast movement if it goes on in the next frame.
        let goes_on = if self.was_jump {
            age < FRAME_SECONDS && relative.dot(last) > 0.5 * relative.length() * last.length()
        } else {
            age < HITCH_SECONDS
        };
        if goes_on { last.length() * UNEVENNESS.max(1.5 * age / seconds.max(1e-3)) } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives updates every `ticks` ticks of 5 ms, as a game would in single precision.
    fn changes(ticks: u64, places: impl Fn(u64) -> (Vec3, Vec3)) -> Vec<Change> {
        let ends = |frame| {
            let (anchor, point) = places(frame);
            (Frame { position: anchor.as_dvec3(), ..Frame::default() }, point.as_dvec3())
        };
        let mut tracker = Tracker::new(ends(0).0, ends(0).1, Clock::default());
        let observe = |tick: u64| {
            let ((anchor, point), seconds) = (ends(tick / ticks), tick as f64 * 5e-3);
            tracker.observe(anchor, point, JUMP_METRES, false, Clock { seconds, block: tick })
        };
        (1..400).map(observe).collect()
    }

    fn jumps(changes: &[Change]) -> usize {
        changes.iter().filter(|&&change| change == Change::Jump).count()
    }

    fn moves(change: &Change) -> bool {
        matches!(change, Change::Step(step) if step.relative != Vec3::ZERO)
    }

    #[test]
    fn ends_that_travel_together_stand_still_through_a_shift_of_the_origin_and_far_from_it() {
        let changes = changes(3, |frame| {
            let anchor = Vec3::X * (frame as f32 * 2.37 + if frame < 60 { 3e5 } else { 0.0 });
            (anchor, anchor + Vec3::new(1.3, 0.2, 0.0))
        });
        assert_eq!(jumps(&changes), 0);
        assert!(changes.iter().filter(|change| moves(change)).count() <= 1);
    }

    #[test]
    fn an_update_that_comes_in_two_halves_is_not_movement() {
        for metres in [0.3, 4.0] {
            let place = |frame: u64| Vec3::X * (frame / 2) as f32 * metres;
            let changes = changes(2, |half| (place(half + 1), place(half) + Vec3::Y));
            assert_eq!(jumps(&changes), 0);
            assert!(!changes[8..].iter().any(moves), "{metres}");
        }
    }

    #[test]
    fn speed_is_not_a_teleport_even_through_a_hitch_but_a_leap_is() {
        let hitching = |frame: u64| if (30..36).contains(&frame) { 30 } else { frame } as f32;
        let fast = changes(6, |frame| (Vec3::ZERO, Vec3::X * 4.0 * hitching(frame)));
        assert_eq!(jumps(&fast[20..]), 0);
        let leaping = |frame: u64| frame as f32 * 0.03 + (frame / 50) as f32 * 2.0;
        assert_eq!(jumps(&changes(3, |frame| (Vec3::ZERO, Vec3::X * leaping(frame)))), 2);
    }
}
