//! The control half of an engine: the calls that allocate, and so are not for the audio thread.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use parking_lot::{Mutex, MutexGuard};
use rtrb::RingBuffer;

use super::ids::{NO_ROOM, NO_SOURCE, SourceId, Table, slot_of};
use super::mailbox::{Mail, mailbox};
use super::placement::Placement;
use super::renderer::Renderer;
use super::room::Room;
use super::settings::{OutputSettings, Settings, SourceSettings};
use super::shared::Shared;
use super::site::Site;
use super::space::Space;
use super::stage::{Stage, StageSender};
use super::state::{RoomEntry, State};
use crate::prepare::PreparedOutput;
use crate::propagation::{Boundary, DoorGraph};
use crate::render::{PartGains, RoomPlayer, SceneSettings, Source};
use crate::{Error, ErrorKind, Result, memory};

/// The half of an engine that the game holds. Any number of threads can use it at once.
///
/// Calls marked *real-time* never allocate, lock or wait, so the audio thread may make them too.
/// A call that fails changes nothing.
///
/// ```
/// # use roomwalk::*;
/// let (engine, renderer) = Engine::new(&Settings::new())?;
/// // Give `renderer` to the audio thread. Then, while a level loads:
/// engine.set_room(RoomId::MAIN, &Room::from_decay(Preset::SmallRoom)?)?;
/// let radio = engine.add_source(&SourceSettings::new())?;
/// // In every frame:
/// engine.move_source(radio, [2.0, 1.0, 0.0])?;
/// engine.set_listener(&Pose::new([0.5, 0.0, 0.0]))?;
/// # Ok::<(), Error>(())
/// ```
pub struct Engine {
    pub(super) shared: Arc<Shared>,
    pub(super) space: Space,
    pub(super) scene_settings: SceneSettings,
    state: Mutex<State>,
}

/// # Setting up, and adding sources
impl Engine {
    /// Makes both halves of an engine. It is silent until it has a room or a placed source.
    pub fn new(settings: &Settings) -> Result<(Self, Renderer)> {
        Self::with_prepared_output(settings, None)
    }

    /// As [`Self::new`], with what [`OutputSettings::prepare`] gave for the settings' output.
    #[doc(hidden)]
    pub fn with_prepared_output(
        settings: &Settings,
        prepared: Option<PreparedOutput>,
    ) -> Result<(Self, Renderer)> {
        let scene_settings = settings.scene()?;
        let (sender, stage) = new_stage(&settings.output, prepared, scene_settings)?;
        memory::ensure(
            256 * (scene_settings.source_capacity() + settings.max_doors)
                + 1024 * scene_settings.room_slots,
        )?;
        let sources = (0..scene_settings.source_slots).map(|_| Default::default()).collect();
        let doors = (0..settings.max_doors).map(|_| Default::default()).collect();
        let faders = (0..=settings.max_groups).map(|_| Default::default()).collect();
        let shared = Arc::new(Shared { sources, doors, faders, ..Shared::default() });
        shared.faders.iter().for_each(|fader| fader.set(1.0));
        shared.listener.write([0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0], false);
        shared.gains.set(PartGains { direct: 1.0, reflections: 1.0, residual: 1.0 });
        shared.normalise.store(true, Relaxed);
        let (next_stage, stage_mail) = mailbox();
        let (retiring, retired) = RingBuffer::new(
            2 * (scene_settings.source_capacity() + 2 * scene_settings.room_slots) + 8,
        );
        let mut rooms = Table::new(settings.max_rooms + 1, settings.max_rooms + 1);
        let main = Placement { boundary: Boundary::Hold, ..Placement::default() };
        rooms.insert(RoomEntry { site: Site::new(&main, settings.space)?, playing: None });
        let state = Mutex::new(State {
            output: settings.output.clone(),
            rooms,
            sources: Table::new(settings.max_sources + 1, scene_settings.source_slots),
            doors: Table::new(settings.max_doors, settings.max_doors),
            door_graph: DoorGraph::default(),
            stages: vec![sender],
            next_stage,
            retired,
        });
        let engine = Self { shared: shared.clone(), space: settings.space, scene_settings, state };
        engine.add_source(&SourceSettings::default())?;
        Ok((engine, Renderer::new(shared, stage, stage_mail, retiring)))
    }

    /// Frees the rooms and sources that have rung out. Every call that is not real-time does so too.
    pub fn collect(&self) {
        drop(self.lock());
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, State> {
        let mut state = self.state.lock();
        while state.retired.pop().is_ok() {}
        let latest = state.stage().number;
        state.stages.retain(|stage| stage.number == latest || !stage.is_orphaned());
        state
    }

    /// Tells the audio thread that it has mail.
    pub(super) fn announce(&self) {
        self.shared.posted.fetch_add(1, Release);
    }

    /// Changes the output in mid-game. Rooms, sources and poses stay.
    ///
    /// With the same rate and channel count it crossfades; otherwise the tail is cut. An output
    /// with more channels takes over when the renderer is first given a buffer that holds them.
    pub fn set_output(&self, output: &OutputSettings) -> Result<()> {
        self.set_prepared_output(output, None)
    }

    /// As [`Self::set_output`], with what [`OutputSettings::prepare`] gave for that output.
    #[doc(hidden)]
    pub fn set_prepared_output(
        &self,
        output: &OutputSettings,
        prepared: Option<PreparedOutput>,
    ) -> Result<()> {
        let (mut sender, mut stage) = new_stage(output, prepared, self.scene_settings)?;
        let format = sender.format;
        let playing = |state: &State| -> Vec<_> {
            state
                .playing()
                .map(|(id, playing)| (id, playing.room.clone(), playing.prepared.early_level))
                .collect()
        };
        let prepare = |rooms: Vec<(u32, Room, _)>| -> Result<Vec<_>> {
            rooms
                .into_iter()
                .map(|(id, room, early_level)| Ok((id, room.prepared(format, early_level)?)))
                .collect()
        };
        // Holding these keeps them in the rooms' caches, so that little is left to do under the lock.
        let rooms = playing(&self.lock());
        let _ready = prepare(rooms)?;
        let mut state = self.lock();
        let forms = prepare(playing(&state))?;
        for (id, settings) in state.sources.iter() {
            memory::ensure(Source::bytes(&format, settings.doppler))?;
            sender.add_source(slot_of(id), id, settings.doppler);
        }
        for (id, form) in &forms {
            memory::ensure(RoomPlayer::bytes(form, &self.scene_settings))?;
            if let Some(playing) = state.rooms.get(*id).and_then(|entry| entry.playing.as_ref()) {
                sender.set_room(slot_of(*id), *id, form, &playing.layout);
            }
        }
        state.ensure_door_memory()?;
        sender.set_doors(&state.door_graph);

        // Nothing can fail from here on.
        for (id, form) in forms {
            if let Some(playing) = state.rooms.get(id).and_then(|entry| entry.playing.as_mut()) {
                playing.prepared = form;
            }
        }
        sender.number = state.stage().number + 1;
        stage.number = sender.number;
        state.output = output.clone();
        state.stages.push(sender);
        state.next_stage.post(Mail::Put(stage));
        Ok(())
    }

    /// Adds a source. Until it is placed, it stands where the loudspeaker stood.
    pub fn add_source(&self, settings: &SourceSettings) -> Result<SourceId> {
        const FULL: &str = "the engine holds all the sources that it was made for; remove one, or create it with a higher max_sources";
        let mut state = self.lock();
        state.rooms.get(settings.room.0).ok_or(NO_ROOM)?;
        // Until the latest output has taken over, the one before has to play the source too.
        let playing_stage = self.shared.playing_stage.load(Acquire);
        let is_due = |stage: &StageSender| stage.number >= playing_stage;
        let due = state.stages.iter().filter(|stage| is_due(stage));
        memory::ensure(due.map(|stage| Source::bytes(&stage.format, settings.doppler)).sum())?;
        let id = state.sources.insert(*settings).ok_or(Error::fixed(ErrorKind::Limit, FULL))?;
        let values = &self.shared.sources[slot_of(id)];
        values.reset(settings.room.0);
        values.id.store(id, Release);
        for stage in state.stages.iter_mut().filter(|stage| is_due(stage)) {
            stage.add_source(slot_of(id), id, settings.doppler);
        }
        self.announce();
        Ok(SourceId(id))
    }

    /// Removes a source. What it has played rings out.
    pub fn remove_source(&self, source: SourceId) -> Result<()> {
        const KEPT: &str =
            "the main source cannot be removed; give it no input, and it costs nothing";
        if source == SourceId::MAIN {
            return Err(Error::fixed(ErrorKind::InvalidArgument, KEPT));
        }
        let mut state = self.lock();
        state.sources.remove(source.0).ok_or(NO_SOURCE)?;
        self.shared.sources[slot_of(source.0)].id.store(0, Release);
        state.stages.iter_mut().for_each(|stage| stage.remove_source(slot_of(source.0)));
        self.announce();
        Ok(())
    }
}

fn new_stage(
    output: &OutputSettings,
    prepared: Option<PreparedOutput>,
    settings: SceneSettings,
) -> Result<(StageSender, Box<Stage>)> {
    let (format, hrtf) = (output.format()?, output.hrtf.as_ref().map(|hrtf| &*hrtf.0));
    memory::ensure(StageSender::peak_bytes(&format, hrtf, &settings))?;
    Ok(StageSender::new(prepared.unwrap_or_else(|| PreparedOutput::new(format, hrtf)), settings))
}
