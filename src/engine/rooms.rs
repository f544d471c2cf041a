//! The engine's calls for rooms and levels.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Release};

use parking_lot::MutexGuard;

use super::control::Engine;
use super::doors::has_open_walls;
use super::ids::{DoorId, NO_ROOM, RoomId, slot_of};
use super::level::Level;
use super::placement::Placement;
use super::room::Room;
use super::site::Site;
use super::state::{DoorEntry, Playing, RoomEntry, State};
use crate::prepare::{EarlyLevel, PreparedRoom};
use crate::propagation::Layout;
use crate::render::RoomPlayer;
use crate::{Error, ErrorKind, Result, memory};

/// The ids that an engine has given the rooms and the doors of a level, in the level's order.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// let level = Level::from_file("examples/two_rooms.json")?;
/// let ids: LevelIds = engine.set_level(&level)?;
/// let door = ids.doors[level.find_door("office door").unwrap()];
/// engine.set_door_openness(door, 0.0)?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LevelIds {
    /// The first is [`RoomId::MAIN`].
    pub rooms: Vec<RoomId>,
    /// For opening and shutting them.
    pub doors: Vec<DoorId>,
}

/// A room on its way to the audio thread.
struct Arriving {
    room: Room,
    site: Site,
    layout: Layout,
    early_level: Option<EarlyLevel>,
    /// Its filters in every format that needs them, the latest output's last.
    forms: Vec<Arc<PreparedRoom>>,
}

impl Arriving {
    fn new(room: &Room, site: Site) -> Result<Self> {
        memory::ensure(0)?;
        let (layout, early_level) = site.layout(room, None)?;
        Ok(Self { room: room.clone(), site, layout, early_level, forms: Vec::new() })
    }
}

/// # Rooms and levels
impl Engine {
    /// Locks with the rooms ready to play, and with memory for their players. Preparing them takes
    /// long, so that is done while other threads can get on.
    fn lock_with(
        &self,
        rooms: &mut [Arriving],
        more_doors: usize,
    ) -> Result<MutexGuard<'_, State>> {
        let formats = |state: &State| state.room_formats(self.shared.playing_stage.load(Acquire));
        loop {
            let wanted = formats(&self.lock());
            for room in &mut *rooms {
                let forms =
                    wanted.iter().map(|&format| room.room.prepared(format, room.early_level));
                room.forms = forms.collect::<Result<_>>()?;
            }
            let state = self.lock();
            if formats(&state) == wanted {
                let forms = rooms.iter().flat_map(|room| &room.forms);
                let players: usize =
                    forms.map(|form| RoomPlayer::bytes(form, &self.scene_settings)).sum();
                let layouts: usize = rooms.iter().map(|room| room.layout.bytes()).sum();
                let doors = state.door_bytes(state.door_graph.portals.len() + more_doors);
                memory::ensure(state.stages.len().min(2) * (players + layouts) + doors)?;
                return Ok(state);
            }
        }
    }

    /// Crossfades to a room under an id that exists.
    fn play(&self, state: &mut State, id: u32, arriving: Arriving) {
        let Arriving { room, site, layout, mut forms, .. } = arriving;
        let playing_stage = self.shared.playing_stage.load(Acquire);
        for stage in &mut state.stages {
            let form = forms.iter().find(|form| form.format == stage.format);
            match form.filter(|_| stage.number >= playing_stage) {
                Some(form) => stage.set_room(slot_of(id), id, form, &layout),
                None => stage.abandon_room(slot_of(id)),
            }
        }
        if let (Some(entry), Some(prepared)) = (state.rooms.get(id), forms.pop()) {
            *entry = RoomEntry { site, playing: Some(Playing { room, prepared, layout }) };
        }
    }

    fn insert_room(&self, state: &mut State, arriving: Arriving) -> Result<RoomId> {
        const FULL: &str = "the engine holds all the rooms that it was made for; remove one, or create it with a higher max_rooms";
        let entry = RoomEntry { site: arriving.site.clone(), playing: None };
        let id = state.rooms.insert(entry).ok_or(Error::fixed(ErrorKind::Limit, FULL))?;
        self.play(state, id, arriving);
        Ok(RoomId(id))
    }

    fn take_room(state: &mut State, id: u32) -> Result<()> {
        state.rooms.get(id).ok_or(NO_ROOM)?.playing = None;
        if id != RoomId::MAIN.0 {
            state.rooms.remove(id);
        }
        state.stages.iter_mut().for_each(|stage| stage.remove_room(slot_of(id)));
        Ok(())
    }

    /// Crossfades to another room under an id, and keeps its placement. With [`RoomId::MAIN`] this
    /// is how the first room is loaded.
    pub fn set_room(&self, RoomId(id): RoomId, room: &Room) -> Result<()> {
        let site =
            |state: &mut State| Ok::<_, Error>(state.rooms.get(id).ok_or(NO_ROOM)?.site.clone());
        loop {
            memory::ensure(0)?;
            let first_site = site(&mut self.lock())?;
            let mut arriving = [Arriving::new(room, first_site)?];
            let mut state = self.lock_with(&mut arriving, 0)?;
            // It may have been placed again while it was prepared.
            let ([mut arriving], site) = (arriving, site(&mut state)?);
            if site.reflects == arriving.site.reflects {
                (arriving.layout, arriving.site) =
                    (site.layout(room, arriving.early_level)?.0, site);
                self.change_rooms(&mut state, |state| self.play(state, id, arriving));
                self.announce();
                return Ok(());
            }
        }
    }

    /// Adds a room to those that play.
    pub fn add_room(&self, room: &Room, placement: &Placement) -> Result<RoomId> {
        let mut arriving = [Arriving::new(room, Site::new(placement, self.space)?)?];
        let (mut state, [arriving]) = (self.lock_with(&mut arriving, 0)?, arriving);
        let id = self.change_rooms(&mut state, |state| self.insert_room(state, arriving));
        self.announce();
        id
    }

    /// Moves a room or changes its walls. It is cheap enough for every frame of a game, except when
    /// it changes whether the walls reflect, which prepares the room again. Its doors go with it.
    pub fn place_room(&self, RoomId(id): RoomId, placement: &Placement) -> Result<()> {
        let site = Site::new(placement, self.space)?;
        let mut state = self.lock();
        state.ensure_door_memory()?;
        let State { rooms, stages, .. } = &mut *state;
        let entry = rooms.get(id).ok_or(NO_ROOM)?;
        let Some(playing) = &mut entry.playing else {
            entry.site = site;
            return Ok(());
        };
        if site.reflects != entry.site.reflects {
            let mut arriving = [Arriving::new(&playing.room, site)?];
            drop(state);
            let (mut state, [arriving]) = (self.lock_with(&mut arriving, 0)?, arriving);
            state.rooms.get(id).ok_or(NO_ROOM)?;
            self.play(&mut state, id, arriving);
            self.send_doors(&mut state);
            self.announce();
            return Ok(());
        }
        let (layout, _) = site.layout(&playing.room, playing.prepared.early_level)?;
        let changes_portals = has_open_walls(&layout)
            || has_open_walls(&playing.layout)
            || layout.has_transmission != playing.layout.has_transmission;
        let changes_boundary = layout.boundary != playing.layout.boundary;
        stages.iter_mut().for_each(|stage| stage.place_room(slot_of(id), &layout));
        (playing.layout, entry.site) = (layout, site);
        self.shared.placements.fetch_add(1, Release);
        if changes_boundary {
            self.change_rooms(&mut state, |_| ());
        } else if changes_portals {
            self.send_doors(&mut state);
        }
        Ok(())
    }

    /// Fades a room out. [`RoomId::MAIN`] is only emptied, and stays valid.
    pub fn remove_room(&self, RoomId(id): RoomId) -> Result<()> {
        let mut state = self.lock();
        // Without doors it needs no memory, so that it can be used to gain some.
        if state.doors.iter().next().is_none() && state.door_graph.portals.is_empty() {
            Self::take_room(&mut state, id)?;
        } else {
            state.ensure_door_memory()?;
            self.change_rooms(&mut state, |state| Self::take_room(state, id))?;
        }
        self.announce();
        Ok(())
    }

    /// Crossfades to a level, in place of all rooms and doors. Its first room becomes
    /// [`RoomId::MAIN`]. If it fails, what was playing plays on.
    pub fn set_level(&self, level: &Level) -> Result<LevelIds> {
        let arriving = level
            .rooms()
            .iter()
            .zip(level.sites())
            .map(|(room, site)| Arriving::new(&room.room, site.clone()));
        memory::ensure(level.rooms().len() * size_of::<Arriving>())?;
        let mut rooms = arriving.collect::<Result<Vec<_>>>()?;
        let (most_rooms, most_doors) = {
            let state = self.lock();
            (state.rooms.capacity(), state.doors.capacity())
        };
        for (what, count, most, spare) in
            [("rooms", rooms.len(), most_rooms, 1), ("doors", level.doors().len(), most_doors, 0)]
        {
            if count > most {
                let least = count - spare;
                let message = format!(
                    "the level has {count} {what}, and the engine was made for {most}; create it with a max_{what} of {least} or more"
                );
                return Err(Error::new(ErrorKind::Limit, message));
            }
        }
        let mut state = self.lock_with(&mut rooms, level.doors().len())?;

        // Nothing can fail from here on.
        let (old_rooms, old_doors): (Vec<_>, Vec<_>) =
            (state.rooms.ids().collect(), state.doors.ids().collect());
        old_doors.into_iter().try_for_each(|id| self.take_door(&mut state, id))?;
        old_rooms.into_iter().try_for_each(|id| Self::take_room(&mut state, id))?;
        let (mut ids, mut rooms) = (LevelIds::default(), rooms.into_iter());
        if let Some(first) = rooms.next() {
            self.play(&mut state, RoomId::MAIN.0, first);
            ids.rooms.push(RoomId::MAIN);
        }
        for room in rooms {
            ids.rooms.push(self.insert_room(&mut state, room)?);
        }
        for (door, &doorway) in level.doors().iter().zip(level.doorways()) {
            ids.doors.push(self.insert_door(
                &mut state,
                DoorEntry { doorway, sides: None },
                door.openness,
            )?);
        }
        self.change_rooms(&mut state, |_| ());
        self.announce();
        Ok(ids)
    }
}
