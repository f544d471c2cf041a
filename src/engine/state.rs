//! What the control half of an engine keeps under its lock.

use std::sync::Arc;

use rtrb::Consumer;

use super::door::Doorway;
use super::ids::{Table, slot_of};
use super::mailbox::{Retired, Sender};
use super::room::Room;
use super::settings::{OutputSettings, SourceSettings};
use super::site::Site;
use super::stage::{Stage, StageSender};
use crate::prepare::{PreparedRoom, RenderFormat};
use crate::propagation::{DoorGraph, Layout, PortalSide};

pub struct State {
    pub output: OutputSettings,
    pub rooms: Table<RoomEntry>,
    pub sources: Table<SourceSettings>,
    pub doors: Table<DoorEntry>,
    /// The doors and open walls as they were last sent.
    pub door_graph: DoorGraph,
    /// The stages that ring out, play or wait for their turn. The last has the latest output.
    pub stages: Vec<StageSender>,
    pub next_stage: Sender<Box<Stage>>,
    pub retired: Consumer<Retired>,
}

pub struct RoomEntry {
    pub site: Site,
    /// `None` only in the main room's place.
    pub playing: Option<Playing>,
}

pub struct Playing {
    pub room: Room,
    /// In the latest output's format.
    pub prepared: Arc<PreparedRoom>,
    pub layout: Layout,
}

pub struct DoorEntry {
    /// Where it was when its rooms last changed. It has since gone with them.
    pub doorway: Doorway,
    /// `None` while the rooms that it joined are gone.
    pub sides: Option<[PortalSide; 2]>,
}

impl State {
    /// The stage of the latest output.
    pub fn stage(&self) -> &StageSender {
        &self.stages[self.stages.len() - 1]
    }

    /// The formats in which a new room has to be ready, the latest output's last. An output with
    /// more channels waits for the host's buffer, and the one before plays on for that long.
    pub fn room_formats(&self, playing_stage: u32) -> Vec<RenderFormat> {
        let latest = self.stage().format;
        let waited_on = self.stages.iter().filter(|stage| {
            stage.number >= playing_stage && stage.format.channels() < latest.channels()
        });
        waited_on.map(|stage| stage.format).chain([latest]).collect()
    }

    /// The rooms that play, with their ids.
    pub fn playing(&self) -> impl Iterator<Item = (u32, &Playing)> + Clone {
        self.rooms.iter().filter_map(|(id, entry)| Some((id, entry.playing.as_ref()?)))
    }

    /// Their layouts, with their nodes among the doors.
    pub fn layouts(&self) -> impl Iterator<Item = (usize, &Layout)> + Clone {
        self.playing().map(|(id, playing)| (slot_of(id), &playing.layout))
    }
}
