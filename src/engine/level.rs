//! Rooms and doors that have been checked together, and that any engine can play.

use std::sync::Arc;

use super::door::{Door, Doorway, checked_openness};
use super::placement::Placement;
use super::range::check_range;
use super::room::Room;
use super::settings::{MAX_DOORS, MAX_ROOMS};
use super::site::Site;
use super::space::Space;
use crate::propagation::{OUTSIDE, Outline};
use crate::{Error, Result, memory};

/// One room of a level.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct LevelRoom {
    /// What errors call it.
    pub name: String,
    /// Its response.
    pub room: Room,
    /// In Ambisonic axes and metres.
    pub placement: Placement,
}

/// One door of a level.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct LevelDoor {
    /// What errors call it.
    pub name: String,
    /// In Ambisonic axes and metres.
    pub door: Door,
    /// From 0 to 1.
    pub openness: f32,
}

/// Rooms and the doors between them. It is immutable, and a clone shares all of its memory.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// let level = Level::from_file("examples/two_rooms.json")?;
/// assert_eq!((level.room_count(), level.door_count()), (2, 1));
/// engine.set_level(&level)?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Level(Arc<Checked>);

#[derive(Debug)]
struct Checked {
    rooms: Vec<LevelRoom>,
    sites: Vec<Site>,
    doors: Vec<LevelDoor>,
    doorways: Vec<Doorway>,
    door_rooms: Vec<[Option<usize>; 2]>,
}

fn named(name: &str) -> impl Fn(Error) -> Error {
    move |error| {
        if error.kind() == memory::OUT_OF_MEMORY.kind() { error } else { error.about(name) }
    }
}

#[doc(hidden)]
impl Level {
    pub const MAX_ROOMS: usize = MAX_ROOMS;
    pub const MAX_DOORS: usize = MAX_DOORS;
    pub const MAX_CORNERS: usize = Outline::MAX_CORNERS;

    /// Checks all of the geometry. An error starts with the name of its room or door.
    pub fn new(rooms: Vec<LevelRoom>, doors: Vec<LevelDoor>) -> Result<Self> {
        check_range("the number of rooms", rooms.len(), 1..=MAX_ROOMS)?;
        check_range("the number of doors", doors.len(), 0..=MAX_DOORS)?;
        memory::ensure(2048 * (rooms.len() + doors.len()))?;
        let place = |room: &LevelRoom| {
            let site = Site::new(&room.placement, Space::default())?;
            Ok((site.layout(&room.room, None)?.0, site))
        };
        let placed = rooms.iter().map(|room| place(room).map_err(named(&room.name)));
        let (layouts, sites): (Vec<_>, _) = placed.collect::<Result<_>>()?;
        let join = |door: &LevelDoor| {
            checked_openness(door.openness)?;
            let doorway = Doorway::new(&door.door, Space::default())?;
            let sides = doorway.fit(layouts.iter().enumerate())?;
            Ok((doorway, sides.map(|side| Some(side.node).filter(|&node| node != OUTSIDE))))
        };
        let joined = doors.iter().map(|door| join(door).map_err(named(&door.name)));
        let (doorways, door_rooms) = joined.collect::<Result<_>>()?;
        Ok(Self(Arc::new(Checked { rooms, sites, doors, doorways, door_rooms })))
    }

    /// The checks of a placement that need no response.
    pub fn check_placement(placement: &Placement) -> Result<()> {
        Site::new(placement, Space::default()).map(drop)
    }

    pub fn rooms(&self) -> &[LevelRoom] {
        &self.0.rooms
    }

    pub fn doors(&self) -> &[LevelDoor] {
        &self.0.doors
    }

    /// The indices of the rooms that a door joins. `None` is the open air.
    pub fn door_rooms(&self, door: usize) -> [Option<usize>; 2] {
        self.0.door_rooms[door]
    }

    pub(super) fn sites(&self) -> &[Site] {
        &self.0.sites
    }

    pub(super) fn doorways(&self) -> &[Doorway] {
        &self.0.doorways
    }
}
