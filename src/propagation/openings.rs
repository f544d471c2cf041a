//! How a room's reverberation is heard from its doors.

use glam::{Quat, Vec3};

/// One door, as the listener hears a room through it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Opening {
    /// The middles of its quarters.
    pub directions: [Vec3; 4],
    /// The share of the room's reverberant power that comes this way.
    pub share: f32,
}

/// The doors from which one room is heard best.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Openings {
    pub doors: [Opening; 3],
    /// The share of all of them in the treble.
    treble_share: f32,
    all_shares: f32,
}

impl Openings {
    /// Adds a door, in place of the faintest if that is fainter.
    pub fn add(&mut self, opening: Opening, treble_share: f32) {
        self.treble_share += treble_share;
        self.all_shares += opening.share;
        let faintest = self.doors.iter_mut().min_by(|a, b| a.share.total_cmp(&b.share));
        if let Some(faintest) = faintest.filter(|faintest| faintest.share < opening.share) {
            *faintest = opening;
        }
    }

    /// The share of the room's reverberant power that is heard from all of them.
    pub fn share(&self) -> f32 {
        self.doors.iter().map(|door| door.share).sum()
    }

    /// The gain on the treble, against the middle.
    pub fn treble_gain(&self) -> f32 {
        if self.all_shares > 0.0 { (self.treble_share / self.all_shares).sqrt() } else { 1.0 }
    }

    /// The same, in other axes.
    pub fn turned(mut self, rotation: Quat) -> Self {
        self.doors
            .iter_mut()
            .for_each(|door| door.directions = door.directions.map(|it| rotation * it));
        self
    }
}
