//! What an engine tells about itself.

use std::sync::atomic::Ordering::Relaxed;

use super::ids::NO_ROOM;
use super::site::Site;
use super::{Engine, OutputSettings, Plane, Room, RoomEvent, RoomId};
use crate::output::Limiter;
use crate::prepare::RenderFormat;
use crate::render::Source;
use crate::{Result, memory};

/// What the audio half is doing, for a game's profiler.
///
/// ```
/// # use roomwalk::*;
/// # let (engine, mut renderer) = Engine::new(&Settings::new())?;
/// engine.move_source(SourceId::MAIN, [1.0, 0.0, 0.0])?;
/// renderer.process(&[0.1; 1024], Output::Interleaved(&mut [0.0; 2048], 2))?;
/// let Statistics { load, voices, .. } = engine.statistics();
/// println!("{voices} voices take {:.1}% of a core", 100.0 * load);
/// assert_eq!(voices, 1);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The time spent rendering against the time rendered, over the last half second. 1 is a core.
    pub load: f32,
    /// The same for the worst block since these statistics were last read.
    pub peak_load: f32,
    /// The sources that are sounding or ringing out.
    pub sources: usize,
    /// The reflections that play for them.
    pub reflections: usize,
    /// The rooms that are not idle.
    pub rooms: usize,
    /// The sources that hold a voice.
    pub voices: usize,
    /// The sources that sound but are virtual or out of range.
    pub virtual_voices: usize,
    /// The greatest magnitude of the output, with its groups added, since these statistics were last
    /// read. 1 is full scale.
    pub peak: f32,
}

/// How far a place is from a room, in the engine's unit. Plug-ins choose by it the room in which a
/// bus's own sound plays.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct RoomDistance {
    /// Beyond its walls, or beyond where it ends if they leave it open. It is zero inside.
    pub outside: f32,
    /// From its microphone.
    pub microphone: f32,
}

/// # Asking what is playing
impl Engine {
    /// The load and the activity. *Real-time.*
    pub fn statistics(&self) -> Statistics {
        let activity = &self.shared.activity;
        let [sources, reflections, rooms, voices, virtual_voices] =
            activity.counts().map(|count| count.load(Relaxed) as usize);
        let (load, peak_load) = (self.shared.mean_load.get(), self.shared.peak_load.take());
        let peak = self.shared.peak.take();
        Statistics { load, peak_load, sources, reflections, rooms, voices, virtual_voices, peak }
    }

    /// The output settings that were last set.
    pub fn output(&self) -> OutputSettings {
        self.lock().output.clone()
    }

    /// From an input sample to the peak of its direct sound: about 1.6 ms, whatever the block and
    /// the distance. Headphones add the way round the head, up to 1 ms. While the limiter is on it
    /// is 2 ms more.
    pub fn latency_frames(&self) -> usize {
        let format = self.lock().stage().format;
        format.latency_frames() + self.limiter_frames(&format)
    }

    fn limiter_frames(&self, format: &RenderFormat) -> usize {
        self.shared.threshold().map_or(0, |_| Limiter::latency_frames(format))
    }

    /// How long the output goes on after the input has ended.
    pub fn tail_frames(&self) -> usize {
        let state = self.lock();
        let format = &state.stage().format;
        let has_doppler = state.sources.iter().any(|(_, settings)| settings.doppler);
        let flight = if has_doppler { Source::flight_frames(format) } else { 0 };
        let rooms = state.rooms.iter().filter_map(|(_, entry)| entry.playing.as_ref());
        let longest = rooms
            .map(|playing| playing.prepared.tail_frames())
            .fold(format.source_tail_frames(), usize::max);
        flight + longest + state.stage().panner.tail_frames() + self.limiter_frames(format)
    }

    /// The room that plays under an id.
    pub fn room(&self, id: RoomId) -> Result<Room> {
        self.with_room(id, |room, _| room.clone())
    }

    /// A room's direct sound and reflections, in world space.
    pub fn room_events(&self, id: RoomId) -> Result<Vec<RoomEvent>> {
        self.with_room(id, |room, site| room.events_at(self.space, site.position, site.rotation))
    }

    /// A room's estimated walls, in world space.
    pub fn room_walls(&self, id: RoomId) -> Result<Vec<Plane>> {
        self.with_room(id, |room, site| room.walls_at(self.space, site.position, site.rotation))
    }

    /// How far a place is from a room, whatever its boundary.
    #[doc(hidden)]
    pub fn room_distance(&self, RoomId(id): RoomId, place: [f32; 3]) -> Result<RoomDistance> {
        let (place, mut state) = (self.space.place(place)?, self.lock());
        let layout = &state.rooms.get(id).and_then(|it| it.playing.as_ref()).ok_or(NO_ROOM)?.layout;
        let local = layout.rotation.inverse() * (place - layout.position);
        Ok(RoomDistance {
            outside: self.space.host_length(layout.extent_depth(local).max(0.0)),
            microphone: self.space.host_length(local.length()),
        })
    }

    fn with_room<T>(&self, RoomId(id): RoomId, read: impl FnOnce(&Room, &Site) -> T) -> Result<T> {
        memory::ensure(0)?;
        let mut state = self.lock();
        let entry = state.rooms.get(id).ok_or(NO_ROOM)?;
        Ok(read(&entry.playing.as_ref().ok_or(NO_ROOM)?.room, &entry.site))
    }
}
