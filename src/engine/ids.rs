//! Ids that stay safe to use after what they named has gone.

use std::collections::VecDeque;

use crate::{Error, ErrorKind};

pub const NO_SOURCE: Error = Error::fixed(
    ErrorKind::NotFound,
    "there is no source with this id; use one that was added and not removed",
);
pub const NO_ROOM: Error = Error::fixed(
    ErrorKind::NotFound,
    "there is no room with this id; use one that was loaded or added, and not removed",
);
pub const NO_DOOR: Error = Error::fixed(
    ErrorKind::NotFound,
    "there is no door with this id; use one that was added and not removed",
);

/// The low bits of an id hold its slot plus one, so that no id is zero. The rest count the reuses.
const SLOT_BITS: u32 = 12;

/// Names a source of one engine. Once the source is removed, calls with it fail or do nothing.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// let shot: SourceId = engine.add_source(&SourceSettings::new())?;
/// engine.remove_source(shot)?;
/// assert_eq!(engine.move_source(shot, [1.0, 0.0, 0.0]).unwrap_err().kind(), ErrorKind::NotFound);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SourceId(pub(crate) u32);

impl SourceId {
    /// The source that every engine has, and that [`Renderer::process`](super::Renderer::process)
    /// feeds.
    pub const MAIN: Self = Self(1);
}

/// Names a room of one engine. Once the room is removed, calls with it fail.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// engine.set_room(RoomId::MAIN, &Room::from_decay(Preset::Booth)?)?;
/// // Later, crossfade to another.
/// engine.set_room(RoomId::MAIN, &Room::from_decay(Preset::SmallRoom)?)?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RoomId(pub(crate) u32);

impl RoomId {
    /// The place for a room that every engine has. It starts empty, at the origin, with
    /// [`Boundary::Hold`](crate::Boundary::Hold).
    pub const MAIN: Self = Self(1);
}

/// Names a door of one engine. Once the door is removed, calls with it fail.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// # let walls = Placement::new().wall_box(WallBox::new([0.0, 0.0, 0.0], [6.0, 4.0, 3.0]));
/// # engine.add_room(&Room::from_decay(Preset::Booth)?, &walls)?;
/// let door: DoorId = engine.add_door(&Door::new(Pose::new([3.0, 0.0, -0.5]), 0.9, 2.0), 0.0)?;
/// // In every frame of its animation:
/// engine.set_door_openness(door, 0.3)?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DoorId(pub(crate) u32);

/// The slot that an id names. It is out of range for an id of zero.
pub fn slot_of(id: u32) -> usize {
    ((id % (1 << SLOT_BITS)) as usize).wrapping_sub(1)
}

/// Things by id. The first that is inserted gets the id 1.
pub struct Table<T> {
    entries: Vec<Option<(u32, T)>>,
    /// The next id of each free slot. The longest free comes first, so that what was removed has
    /// time to ring out.
    free: VecDeque<u32>,
    capacity: usize,
}

impl<T> Table<T> {
    /// Holds `capacity` things in `slots` slots.
    pub fn new(capacity: usize, slots: usize) -> Self {
        debug_assert!(capacity <= slots && slots < 1 << SLOT_BITS);
        Self {
            entries: (0..slots).map(|_| None).collect(),
            free: (1..=slots as u32).collect(),
            capacity,
        }
    }

    /// `None` if it is full.
    pub fn insert(&mut self, value: T) -> Option<u32> {
        if self.entries.len() - self.free.len() == self.capacity {
            return None;
        }
        let id = self.free.pop_front()?;
        self.entries[slot_of(id)] = Some((id, value));
        Some(id)
    }

    pub fn remove(&mut self, id: u32) -> Option<T> {
        let (_, value) = self.entries.get_mut(slot_of(id))?.take_if(|(held, _)| *held == id)?;
        self.free.push_back(id.wrapping_add(1 << SLOT_BITS));
        Some(value)
    }

    pub fn get(&mut self, id: u32) -> Option<&mut T> {
        let (held, value) = self.entries.get_mut(slot_of(id))?.as_mut()?;
        (*held == id).then_some(value)
    }

    /// What is in a slot, whatever its id.
    pub fn at(&self, slot: usize) -> Option<&T> {
        self.entries.get(slot)?.as_ref().map(|(_, value)| value)
    }

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    pub fn ids(&self) -> impl Iterator<Item = u32> {
        self.iter().map(|(id, _)| id)
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.entries.iter_mut().flatten().map(|(_, value)| value)
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, &T)> + Clone {
        self.entries.iter().flatten().map(|(id, value)| (*id, value))
    }
}
