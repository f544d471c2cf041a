//! The engine's calls for doors, and the graph that they make of its rooms.

use std::sync::atomic::Ordering::Release;

use glam::Vec3;

use super::control::Engine;
use super::door::{Door, Doorway, checked_openness};
use super::ids::{DoorId, NO_DOOR, slot_of};
use super::state::{DoorEntry, State};
use crate::propagation::{Aperture, Boundary, DoorGraph, Layout, OUTSIDE, Portal, PortalSide};
use crate::sort::SharedSort;
use crate::{Error, ErrorKind, Result, memory};

pub(super) const DOORS_FULL: Error = Error::fixed(
    ErrorKind::Limit,
    "the engine holds all the doors that it was made for; remove one, or create it with a higher max_doors",
);

/// # Adding and placing doors
impl Engine {
    /// Adds a door between the zones on its two sides, or between a zone and the open air. From
    /// then on the walls of those rooms stop sound. `openness` is from 0, which is shut, to 1.
    ///
    /// It moves with its rooms. When a room is added or removed, it joins what is then there.
    pub fn add_door(&self, door: &Door, openness: f32) -> Result<DoorId> {
        let (mut state, entry) = self.lock_with_door(door)?;
        self.insert_door(&mut state, entry, checked_openness(openness)?)
            .inspect(|_| self.send_doors(&mut state))
    }

    pub(super) fn insert_door(
        &self,
        state: &mut State,
        entry: DoorEntry,
        openness: f32,
    ) -> Result<DoorId> {
        let id = state.doors.insert(entry).ok_or(DOORS_FULL)?;
        let values = &self.shared.doors[slot_of(id)];
        values.openness.set(openness);
        values.id.store(id, Release);
        Ok(DoorId(id))
    }

    /// Moves a door or changes its size, and finds its rooms again. If they move too, place them
    /// first.
    pub fn place_door(&self, DoorId(id): DoorId, door: &Door) -> Result<()> {
        let (mut state, entry) = self.lock_with_door(door)?;
        *state.doors.get(id).ok_or(NO_DOOR)? = entry;
        self.send_doors(&mut state);
        Ok(())
    }

    /// Removes a door. A room that has no door left lets sound through its walls again.
    pub fn remove_door(&self, DoorId(id): DoorId) -> Result<()> {
        let mut state = self.lock();
        state.ensure_door_memory()?;
        self.take_door(&mut state, id)?;
        self.send_doors(&mut state);
        Ok(())
    }

    pub(super) fn take_door(&self, state: &mut State, id: u32) -> Result<()> {
        state.doors.remove(id).ok_or(NO_DOOR)?;
        self.shared.doors[slot_of(id)].id.store(0, Release);
        Ok(())
    }

    fn lock_with_door(
        &self,
        door: &Door,
    ) -> Result<(parking_lot::MutexGuard<'_, State>, DoorEntry)> {
        let state = self.lock();
        state.ensure_door_memory()?;
        let doorway = Doorway::new(door, self.space)?;
        let sides = Some(doorway.fit(state.layouts())?);
        Ok((state, DoorEntry { doorway, sides }))
    }

    /// Changes which rooms there are, and lets every door join those that it then stands between.
    pub(super) fn change_rooms<T>(
        &self,
        state: &mut State,
        change: impl FnOnce(&mut State) -> T,
    ) -> T {
        let State { doors, rooms, .. } = state;
        for door in doors.values_mut() {
            let first = door.sides.map(|sides| sides[0]);
            if let Some((side, playing)) =
                first.and_then(|side| Some((side, rooms.at(side.node)?.playing.as_ref()?)))
            {
                door.doorway =
                    Doorway::of_room(&playing.layout, &side.aperture, door.doorway.transmission);
            }
        }
        let result = change(state);
        let sides: Vec<_> =
            state.doors.iter().map(|(_, door)| door.doorway.join(state.layouts()).ok()).collect();
        state.doors.values_mut().zip(sides).for_each(|(door, sides)| door.sides = sides);
        self.send_doors(state);
        result
    }

    /// Gives the audio thread the doors and the open walls as they now are.
    pub(super) fn send_doors(&self, state: &mut State) {
        let portal = |(id, door): (u32, &DoorEntry)| {
            Some(Portal {
                sides: door.sides?,
                door: Some(slot_of(id)),
                openness: 1.0,
                transmission: door.doorway.transmission,
            })
        };
        let mut portals: Vec<_> = state.doors.iter().filter_map(portal).collect();
        add_open_walls(&mut portals, state.layouts());
        if !portals.is_empty() || !state.door_graph.portals.is_empty() {
            state.door_graph = DoorGraph::new(portals);
            state.stages.iter_mut().for_each(|stage| stage.set_doors(&state.door_graph));
            self.announce();
        }
    }
}

impl State {
    /// Fails unless there is memory to send the doors.
    pub(super) fn ensure_door_memory(&self) -> Result<()> {
        memory::ensure(self.door_bytes(self.door_graph.portals.len()))
    }

    pub(super) fn door_bytes(&self, portals: usize) -> usize {
        (self.stages.len() + 4) * 2 * size_of::<Portal>() * portals
    }
}

/// Whether a room has a wall that is open.
pub(super) fn has_open_walls(layout: &Layout) -> bool {
    layout.faces.all.iter().any(|face| face.material.is_open)
}

/// An open wall is a door that is always open, as soon as the room on either side of it is sealed.
fn add_open_walls<'a>(
    portals: &mut Vec<Portal>,
    rooms: impl Iterator<Item = (usize, &'a Layout)> + Clone,
) {
    let zones = rooms.filter(|(_, layout)| layout.boundary == Boundary::Zone);
    let mut open: Vec<[PortalSide; 2]> = Vec::new();
    for (node, layout) in zones.clone() {
        for face in layout.faces.all.iter().filter(|face| face.material.is_open && face.exists()) {
            let (centre, sides, half_sides) = face.polygon.rectangle(face.wall.normal);
            let aperture = Aperture { centre, normal: -face.wall.normal, sides, half_sides };
            let own = PortalSide { node, aperture, depth: 0.0 };
            let joined = Doorway::of_room(layout, &aperture, 1.0).join(zones.clone()).ok();
            let joined = joined.filter(|sides| sides.iter().any(|side| side.node == node));
            open.push(joined.unwrap_or([own, PortalSide { node: OUTSIDE, ..own }]));
        }
    }
    // Two open walls that face each other are one opening, the smaller.
    open.shared_sort_by(|a, b| a[0].aperture.area().total_cmp(&b[0].aperture.area()));
    let mut waiting: Vec<[PortalSide; 2]> = Vec::new();
    for sides in open {
        let covers = |side: &PortalSide, other: &PortalSide| {
            let Vec3 { x, y, z } = side.aperture.coordinates(other.aperture.centre).abs();
            side.node == other.node
                && side.node != OUTSIDE
                && x < side.aperture.half_sides[0]
                && y < side.aperture.half_sides[1]
                && z < 0.1
        };
        if !waiting.iter().flatten().any(|other| sides.iter().any(|side| covers(side, other))) {
            waiting.push(sides);
        }
    }
    loop {
        let is_sealed = |node: usize| {
            let has_portal =
                portals.iter().flat_map(|portal| &portal.sides).any(|side| side.node == node);
            node != OUTSIDE
                && (has_portal
                    || zones.clone().any(|(own, layout)| own == node && layout.has_transmission))
        };
        let Some(next) =
            waiting.iter().position(|sides| sides.iter().any(|side| is_sealed(side.node)))
        else {
            break;
        };
        portals.push(Portal {
            sides: waiting.swap_remove(next),
            door: None,
            openness: 1.0,
            transmission: 1.0,
        });
    }
}
