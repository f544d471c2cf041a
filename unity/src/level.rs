//! The rooms and the doors that one engine has been given, and how they follow the scene's.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec3;
use roomwalk::{Boundary, Door, DoorId, Engine, Placement, Result, Room, RoomId};

/// The listener has to be this much further from its room than from another to change rooms.
const STAY_METRES: f32 = 0.5;
/// A room that is heard everywhere takes over this far outside the zones.
const EVERYWHERE_METRES: f32 = 1.0;

/// A room as the scene wants it.
pub struct WantedRoom {
    pub room: Arc<Room>,
    pub placement: Placement,
}

/// A door as the scene wants it.
#[derive(Clone, Copy, PartialEq)]
pub struct WantedDoor {
    pub door: Door,
    pub openness: f32,
}

/// What came of the latest [`Level::follow`], by handle.
#[derive(Default)]
pub struct Outcome {
    /// The analysis that was last given to the engine, and why it is amiss.
    pub rooms: BTreeMap<u32, (Arc<Room>, Option<String>)>,
    /// Only the doors that are amiss.
    pub doors: BTreeMap<u32, String>,
}

#[derive(Default)]
pub struct Level {
    rooms: BTreeMap<u32, Applied<WantedRoom, PlayingRoom>>,
    doors: BTreeMap<u32, Applied<WantedDoor, DoorId>>,
    /// The room from whose loudspeaker the group's own signal plays.
    home: Option<RoomId>,
}

/// If the engine refuses a change, what was playing plays on.
struct Applied<Wanted, Playing> {
    tried: Wanted,
    error: Option<String>,
    playing: Option<Playing>,
}

#[derive(Clone, Copy)]
struct PlayingRoom {
    id: RoomId,
    loudspeaker: Vec3,
    is_zone: bool,
}

impl Level {
    /// It can take as long as preparing the rooms does.
    pub fn follow(
        &mut self,
        engine: &Engine,
        rooms: BTreeMap<u32, WantedRoom>,
        doors: BTreeMap<u32, WantedDoor>,
    ) -> Outcome {
        let has_changed = self.follow_rooms(engine, rooms);
        self.follow_doors(engine, doors, has_changed);
        let (rooms, doors) = (self.rooms.iter(), self.doors.iter());
        Outcome {
            rooms: rooms.map(|(&at, it)| (at, (it.tried.room.clone(), it.error.clone()))).collect(),
            doors: doors.filter_map(|(&at, it)| Some((at, it.error.clone()?))).collect(),
        }
    }

    /// Returns whether any has changed.
    fn follow_rooms(&mut self, engine: &Engine, rooms: BTreeMap<u32, WantedRoom>) -> bool {
        let mut has_changed = false;
        for (_, gone) in self.rooms.extract_if(.., |handle, _| !rooms.contains_key(handle)) {
            has_changed |= gone.playing.is_some_and(|it| engine.remove_room(it.id).is_ok());
        }
        for (handle, wanted) in rooms {
            let former = self.rooms.get(&handle);
            let is_same_room = former.is_some_and(|it| Arc::ptr_eq(&it.tried.room, &wanted.room));
            if is_same_room && former.is_some_and(|it| it.tried.placement == wanted.placement) {
                continue;
            }
            let mut playing = former.and_then(|it| it.playing);
            let error = apply_room(engine, &wanted, is_same_room, &mut playing).err();
            let error = error.map(|error| error.to_string());
            self.rooms.insert(handle, Applied { tried: wanted, error, playing });
            has_changed = true;
        }
        has_changed
    }

    /// The engine moves a door with its rooms, but a scene's door stays where its transform is. So
    /// all are placed again whenever a room has changed.
    fn follow_doors(
        &mut self,
        engine: &Engine,
        doors: BTreeMap<u32, WantedDoor>,
        must_place: bool,
    ) {
        for (_, gone) in self.doors.extract_if(.., |handle, _| !doors.contains_key(handle)) {
            gone.playing.map(|id| engine.remove_door(id));
        }
        for (handle, wanted) in doors {
            let former = self.doors.get(&handle);
            if !must_place && former.is_some_and(|it| it.tried == wanted) {
                continue;
            }
            let is_in_place = !must_place
                && former.is_some_and(|it| it.error.is_none() && it.tried.door == wanted.door);
            let mut playing = former.and_then(|it| it.playing);
            let applied = match playing {
                None => engine.add_door(&wanted.door, wanted.openness).map(|id| playing = Some(id)),
                Some(id) => engine.set_door_openness(id, wanted.openness).and_then(|()| {
                    if is_in_place { Ok(()) } else { engine.place_door(id, &wanted.door) }
                }),
            };
            let error = applied.err().map(|error| error.to_string());
            self.doors.insert(handle, Applied { tried: wanted, error, playing });
        }
    }

    /// The room that the listener is in, or else the nearest. Among equals it is that with the
    /// nearest loudspeaker.
    pub fn choose_home(&mut self, engine: &Engine, listener: Vec3) -> Option<RoomId> {
        let rooms = self.rooms.values().filter_map(|room| {
            let PlayingRoom { id, loudspeaker, is_zone } = room.playing?;
            let outside = match is_zone {
                true => engine.room_distance(id, listener.into()).ok()?.outside,
                false => EVERYWHERE_METRES,
            };
            let bonus = if self.home == Some(id) { STAY_METRES } else { 0.0 };
            Some(([(outside - bonus).max(0.0), listener.distance(loudspeaker) - bonus], id))
        });
        let nearest = rooms.reduce(|best, next| if next.0 < best.0 { next } else { best });
        self.home = nearest.map(|(_, id)| id);
        self.home
    }
}

fn apply_room(
    engine: &Engine,
    WantedRoom { room, placement }: &WantedRoom,
    is_same_room: bool,
    playing: &mut Option<PlayingRoom>,
) -> Result<()> {
    let id = match *playing {
        None => engine.add_room(room, placement)?,
        Some(PlayingRoom { id, .. }) => {
            if !is_same_room {
                engine.set_room(id, room)?;
            }
            engine.place_room(id, placement).map(|()| id)?
        }
    };
    let loudspeaker = engine.room_events(id)?[0].position.into();
    *playing = Some(PlayingRoom { id, loudspeaker, is_zone: placement.boundary == Boundary::Zone });
    Ok(())
}
