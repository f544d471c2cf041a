//! A scene on the audio thread, with the mailboxes that keep it up to date.

use std::sync::Arc;

use rtrb::{Consumer, Producer, RingBuffer};

use super::mailbox::{Mail, Receiver, Retired, Sender, mailbox, retire};
use crate::io::HrtfSet;
use crate::output::Master;
use crate::prepare::{Panner, PreparedOutput, PreparedRoom, RenderFormat};
use crate::propagation::{DoorGraph, Layout, PlacedRoom};
use crate::render::{RoomPlayer, Scene, SceneRoom, SceneSettings, Source, Spare, SpareCounts};

/// The audio side of one output: a new one is made whenever the output changes.
pub struct Stage {
    pub scene: Scene,
    pub master: Master,
    /// Counts the outputs of an engine.
    pub number: u32,
    sources: Vec<Receiver<Box<Source>>>,
    spares: Consumer<Spare>,
    rooms: Vec<RoomSlot>,
    doors: Receiver<Box<DoorGraph>>,
    /// The count of posts at the last look. `None` while something is still waiting.
    seen: Option<u32>,
}

/// The slot of a room's id. It has two of the scene's, for a room and the one that it replaces.
struct RoomSlot {
    mail: Receiver<SceneRoom>,
    /// Which of the two the current room has.
    current: usize,
    has_former: bool,
}

/// The control side of a [`Stage`].
pub struct StageSender {
    pub format: RenderFormat,
    pub number: u32,
    /// Shared with the stage's scene, for as long as that lives.
    pub panner: Arc<Panner>,
    settings: SceneSettings,
    sources: Vec<Sender<Box<Source>>>,
    /// The first sources each bring parts that stay with the scene, which lends them to any.
    spares: Producer<Spare>,
    missing_spares: SpareCounts,
    rooms: Vec<(Sender<SceneRoom>, Option<triple_buffer::Input<Layout>>)>,
    doors: Sender<Box<DoorGraph>>,
}

impl StageSender {
    /// Makes both sides of a stage.
    pub fn new(output: PreparedOutput, settings: SceneSettings) -> (Self, Box<Stage>) {
        let PreparedOutput { format, panner, decoding } = output;
        let panner = Arc::new(panner);
        let (source_senders, sources) = (0..settings.source_slots).map(|_| mailbox()).unzip();
        let room = |_| {
            let (sender, mail) = mailbox();
            ((sender, None), RoomSlot { mail, current: 0, has_former: false })
        };
        let (room_senders, rooms) = (0..settings.room_slots / 2).map(room).unzip();
        let (door_sender, doors) = mailbox();
        let missing_spares = SpareCounts::new(&format, &settings);
        let (spare_sender, spares) = RingBuffer::new(missing_spares.total());
        let scene = Scene::new(format, panner.clone(), decoding, &settings);
        let sender = Self {
            format,
            number: 0,
            panner,
            settings,
            sources: source_senders,
            spares: spare_sender,
            missing_spares,
            rooms: room_senders,
            doors: door_sender,
        };
        let master = Master::new(&format, settings.max_groups);
        (
            sender,
            Box::new(Stage { scene, master, number: 0, sources, spares, rooms, doors, seen: None }),
        )
    }

    /// An upper bound on the memory that [`StageSender::new`] needs at any moment.
    pub fn peak_bytes(
        format: &RenderFormat,
        hrtf: Option<&HrtfSet>,
        settings: &SceneSettings,
    ) -> usize {
        const SLOT_BYTES: usize = 1024;
        let slots = settings.source_capacity() + settings.room_slots;
        Panner::peak_bytes(format, hrtf)
            + Master::bytes(format, settings.max_groups)
            + Scene::cluster_bytes(format)
            + SLOT_BYTES * slots
            + 24 * settings.max_reflections
    }

    /// Whether its stage has been freed.
    pub fn is_orphaned(&self) -> bool {
        Arc::strong_count(&self.panner) == 1
    }

    pub fn add_source(&mut self, slot: usize, id: u32, has_doppler: bool) {
        // The ring has room for all that are ever made.
        let send = |spare| _ = self.spares.push(spare);
        self.missing_spares.make(&self.format, &self.panner, has_doppler, send);
        let source = Source::new(id, has_doppler, &self.format, &self.panner, &self.settings);
        self.sources[slot].post(Mail::Put(Box::new(source)));
    }

    pub fn remove_source(&mut self, slot: usize) {
        self.sources[slot].post(Mail::Remove);
    }

    pub fn set_room(&mut self, slot: usize, id: u32, room: &Arc<PreparedRoom>, layout: &Layout) {
        let place = Box::new(PlacedRoom::new(id, room.profile.clone(), layout.clone()));
        let (player, layouts) = RoomPlayer::new(room.clone(), &self.settings);
        self.rooms[slot].0.post(Mail::Put(SceneRoom { place, player: Box::new(player) }));
        self.rooms[slot].1 = Some(layouts);
    }

    pub fn place_room(&mut self, slot: usize, layout: &Layout) {
        self.rooms[slot].1.iter_mut().for_each(|layouts| layouts.write(layout.clone()));
    }

    pub fn set_doors(&mut self, doors: &DoorGraph) {
        self.doors.post(Mail::Put(Box::new(doors.clone())));
    }

    /// Sends no more layouts to the room in a slot, because they are meant for another.
    pub fn abandon_room(&mut self, slot: usize) {
        self.rooms[slot].1 = None;
    }

    pub fn remove_room(&mut self, slot: usize) {
        self.rooms[slot].0.post(Mail::Remove);
        self.abandon_room(slot);
    }
}

impl Stage {
    /// Takes in new sources and rooms, and sends back those that have rung out.
    pub fn open_mail(&mut self, posted: u32, retired: &mut Producer<Retired>) {
        if self.seen != Some(posted) {
            let is_done =
                self.open_sources(retired) & self.open_rooms(retired) & self.open_doors(retired);
            // After the sources, so that each that has come finds what was sent before it.
            while let Ok(spare) = self.spares.pop() {
                self.scene.add_spare(spare);
            }
            self.seen = is_done.then_some(posted);
        }
        retire_sources(&mut self.scene, retired);
    }

    fn open_sources(&mut self, retired: &mut Producer<Retired>) -> bool {
        let mut is_done = true;
        for (slot, mail) in self.sources.iter_mut().enumerate() {
            if matches!(mail.peek(), Mail::None) {
                continue;
            }
            let has_room = self.scene.remove_source(slot) || {
                retire_sources(&mut self.scene, retired);
                self.scene.remove_source(slot)
            };
            if let Some(source) = has_room.then(|| mail.take()).flatten() {
                self.scene.insert_source(slot, source);
            }
            is_done &= has_room;
        }
        is_done
    }

    fn open_doors(&mut self, retired: &mut Producer<Retired>) -> bool {
        if matches!(self.doors.peek(), Mail::Put(_)) && retired.is_full() {
            return false;
        }
        retire(self.doors.take().map(|doors| self.scene.replace_doors(doors)), retired);
        true
    }

    fn open_rooms(&mut self, retired: &mut Producer<Retired>) -> bool {
        let mut is_done = true;
        for (index, slot) in self.rooms.iter_mut().enumerate() {
            slot.retire_former(index, &mut self.scene, retired);
            if !slot.has_former && !matches!(slot.mail.peek(), Mail::None) {
                self.scene.dismiss_room(2 * index + slot.current);
                (slot.current, slot.has_former) = (1 - slot.current, true);
                self.scene.replace_room(2 * index + slot.current, slot.mail.take());
                slot.retire_former(index, &mut self.scene, retired);
            }
            is_done &= !slot.has_former;
        }
        is_done
    }
}

impl RoomSlot {
    fn retire_former(&mut self, index: usize, scene: &mut Scene, retired: &mut Producer<Retired>) {
        let former = 2 * index + 1 - self.current;
        if self.has_former && retired.slots() >= 2 && scene.has_room_left(former) {
            if let Some(SceneRoom { place, player }) = scene.replace_room(former, None) {
                retire(Some(place), retired);
                retire(Some(player), retired);
            }
            self.has_former = false;
        }
    }
}

fn retire_sources(scene: &mut Scene, retired: &mut Producer<Retired>) {
    while let Some(source) = (!retired.is_full()).then(|| scene.take_finished_source()).flatten() {
        retire(Some(source), retired);
    }
}
