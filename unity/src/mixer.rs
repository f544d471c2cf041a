//! The control half of one mixer effect: it makes the engine match the host and the scene.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize};

use glam::Vec3;
use parking_lot::Mutex;
use roomwalk::{
    Axes, Engine, Hrtf, OutputKind, OutputSettings, Placement, Pose, Renderer, Result, Room,
    RoomId, Settings, SourceId, Space,
};
use triple_buffer::TripleBuffer;

use crate::geometry::Location;
use crate::host::Moment;
use crate::parameters::AtomicF32;
use crate::voice::MAX_VOICES;

// The effect's parameters.
pub const DIRECT: usize = 0;
pub const REFLECTIONS: usize = 1;
pub const RESIDUAL: usize = 2;
pub const SEND_MODE: usize = 3;
const LOUDSPEAKERS: usize = 4;
const ORDER: usize = 5;
pub const NORMALIZE: usize = 6;
pub const SLOT: usize = 7;

const MAX_ROOMS: usize = 64;

pub fn space() -> Space {
    Space::new(Axes::Unity)
}

/// A voice that plays as a source of this engine.
#[derive(Clone, Copy, PartialEq)]
pub struct Connection {
    pub voice: usize,
    pub ticket: u32,
    pub source: SourceId,
}

/// A room as the scene wants it.
#[derive(Clone)]
pub struct WantedRoom {
    pub handle: u32,
    pub room: Arc<Room>,
    pub placement: Placement,
}

pub struct Mixer {
    pub engine: Engine,
    pub parameters: [AtomicF32; 8],
    pub has_room: AtomicBool,
    /// The mixer's clock at the latest block.
    pub tick: AtomicU64,
    host_rate: AtomicU32,
    host_channels: AtomicUsize,
    block_frames: usize,
    /// The rate and the channels that the engine is ready for.
    engine_rate: AtomicU32,
    engine_channels: AtomicUsize,
    listener: [AtomicF32; 3],
    pub connections: Mutex<triple_buffer::Input<Vec<Connection>>>,
    /// Held through slow work, so only the worker and those who mean to wait take it.
    applied: Mutex<Applied>,
    pub report: Mutex<Report>,
}

/// What came of the latest [`Mixer::follow`].
#[derive(Default)]
pub struct Report {
    pub output_error: Option<String>,
    /// By handle: the analysis that was last given to the engine, and why it is amiss.
    pub rooms: BTreeMap<u32, (Arc<Room>, Option<String>)>,
}

#[derive(Default)]
struct Applied {
    /// The output that was last tried.
    output: Option<(u32, OutputKind, usize)>,
    hrtf: Option<Arc<Hrtf>>,
    output_error: Option<String>,
    rooms: BTreeMap<u32, AppliedRoom>,
    /// The room from whose loudspeaker the group's own signal plays.
    home: Option<u32>,
}

struct AppliedRoom {
    tried: WantedRoom,
    error: Option<String>,
    playing: Option<(RoomId, Location)>,
}

impl Mixer {
    pub fn new(
        moment: &Moment,
        set_defaults: impl FnOnce(&[AtomicF32]),
    ) -> Result<(Self, Renderer, triple_buffer::Output<Vec<Connection>>)> {
        let mut settings = Settings::default();
        (settings.space, settings.max_sources, settings.max_rooms) =
            (space(), MAX_VOICES, MAX_ROOMS);
        // The cheapest output to make. The worker replaces it with the one that is wanted.
        (settings.output.kind, settings.output.order) = (OutputKind::Ambix, 1);
        let (engine, renderer) = Engine::new(&settings)?;
        let (connections, connected) = TripleBuffer::default().split();
        let mixer = Self {
            engine,
            parameters: [const { AtomicF32::zero() }; _],
            has_room: false.into(),
            tick: moment.tick.into(),
            host_rate: moment.sample_rate.into(),
            host_channels: 2.into(),
            block_frames: moment.block_frames,
            engine_rate: 0.into(),
            engine_channels: 0.into(),
            listener: [const { AtomicF32::zero() }; _],
            connections: connections.into(),
            applied: Mutex::default(),
            report: Mutex::default(),
        };
        set_defaults(&mixer.parameters);
        Ok((mixer, renderer, connected))
    }

    /// Tells the worker what the host is asking for, and says whether the engine is ready for it.
    /// *Real-time.*
    pub fn announce(&self, moment: &Moment, channels: usize) -> bool {
        self.tick.store(moment.tick, Relaxed);
        self.host_rate.store(moment.sample_rate, Relaxed);
        self.host_channels.store(channels, Relaxed);
        self.engine_rate.load(Acquire) == moment.sample_rate
            && (1..=engine_channels(channels)).contains(&self.engine_channels.load(Acquire))
    }

    /// A pose that is not finite leaves the former one in place. *Real-time.*
    pub fn set_listener(&self, pose: &Pose) {
        if self.engine.set_listener(pose).is_ok() {
            self.listener.iter().zip(pose.position).for_each(|(held, value)| held.set(value));
        }
    }

    /// Makes the engine match what `wanted` gives. It can take as long as preparing the rooms does.
    pub fn follow(&self, wanted: impl FnOnce() -> (Vec<WantedRoom>, Option<Arc<Hrtf>>)) {
        let mut applied = self.applied.lock();
        let (rooms, hrtf) = wanted();
        self.follow_output(&mut applied, hrtf);
        applied.rooms.retain(|&handle, room| {
            let is_kept = rooms.iter().any(|wanted| wanted.handle == handle);
            if let Some((id, _)) = room.playing.as_ref().filter(|_| !is_kept) {
                self.engine.remove_room(*id).ok();
            }
            is_kept
        });
        for wanted in rooms {
            let room = self.follow_room(applied.rooms.remove(&wanted.handle), wanted);
            applied.rooms.insert(room.tried.handle, room);
        }
        self.follow_listener(&mut applied);
        self.engine.collect();
        let rooms = applied.rooms.iter();
        let rooms = rooms.map(|(&handle, it)| (handle, (it.tried.room.clone(), it.error.clone())));
        let report = Report { output_error: applied.output_error.clone(), rooms: rooms.collect() };
        // The former report may hold the last of a room, which is freed after the lock.
        let _former = std::mem::replace(&mut *self.report.lock(), report);
    }

    fn follow_output(&self, applied: &mut Applied, hrtf: Option<Arc<Hrtf>>) {
        let mut output = OutputSettings::default();
        output.sample_rate = self.host_rate.load(Relaxed);
        output.kind = kind(self.host_channels.load(Relaxed), self.parameters[LOUDSPEAKERS].is_on());
        output.order = self.parameters[ORDER].whole();
        let tried = Some((output.sample_rate, output.kind, output.order));
        let address = |hrtf: &Option<Arc<Hrtf>>| hrtf.as_ref().map(Arc::as_ptr);
        if applied.output == tried && address(&applied.hrtf) == address(&hrtf) {
            return;
        }
        (output.block_frames, output.hrtf) = (self.block_frames, hrtf.as_deref().cloned());
        (applied.output, applied.hrtf) = (tried, hrtf);
        applied.output_error = self.engine.set_output(&output).err().map(|error| error.to_string());
        if applied.output_error.is_none() {
            self.engine_rate.store(output.sample_rate, Release);
            self.engine_channels.store(output.channels(), Release);
        }
    }

    fn follow_room(&self, former: Option<AppliedRoom>, wanted: WantedRoom) -> AppliedRoom {
        let is_same_room =
            former.as_ref().is_some_and(|it| Arc::ptr_eq(&it.tried.room, &wanted.room));
        let mut playing = match former {
            Some(it) if is_same_room && it.tried.placement == wanted.placement => return it,
            former => former.and_then(|it| it.playing),
        };
        let WantedRoom { room, placement, .. } = &wanted;
        let mut apply = || {
            let id = match playing {
                None => self.engine.add_room(room, placement)?,
                Some((id, _)) => {
                    if !is_same_room {
                        self.engine.set_room(id, room)?;
                    }
                    self.engine.place_room(id, placement).map(|()| id)?
                }
            };
            playing = Some((id, Location::new(&self.engine, id, placement)?));
            Result::<()>::Ok(())
        };
        let error = apply().err().map(|error| error.to_string());
        AppliedRoom { tried: wanted, error, playing }
    }

    /// Plays the group's own signal from the loudspeaker of the room that the listener is in.
    fn follow_listener(&self, applied: &mut Applied) {
        let listener = Vec3::from(self.listener.each_ref().map(AtomicF32::get));
        let rooms = applied.rooms.iter().filter_map(|(&handle, room)| {
            let (id, location) = room.playing.as_ref()?;
            let remoteness = location.remoteness(listener, applied.home == Some(handle));
            Some((remoteness, handle, *id))
        });
        let nearest = rooms.reduce(|best, next| if next.0 < best.0 { next } else { best });
        applied.home = nearest.map(|(_, handle, _)| handle);
        if let Some((.., id)) = nearest {
            self.engine.set_source_room(SourceId::MAIN, id).ok();
        }
        self.has_room.store(nearest.is_some(), Release);
    }
}

/// The output for a mixer of so many channels.
fn kind(channels: usize, has_loudspeakers: bool) -> OutputKind {
    match channels {
        2.. if !has_loudspeakers => OutputKind::Binaural,
        ..=3 => OutputKind::Stereo,
        4 => OutputKind::Quad,
        5..=7 => OutputKind::Surround51,
        8.. => OutputKind::Surround71,
    }
}

/// The most engine channels that a mixer of so many channels can play.
fn engine_channels(channels: usize) -> usize {
    kind(channels, true).channels(1)
}
