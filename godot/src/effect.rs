//! The bus effect, which owns an engine.

use std::sync::Arc;

use godot::classes::{AudioEffect, AudioEffectInstance, IAudioEffect};
use godot::prelude::*;
use roomwalk::{Boundary, Engine, OutputKind, Placement, Quality, Result, RoomId, SourceId};

use crate::audio::{Live, Mixer, RoomwalkEffectInstance, TapMaker};
use crate::hrtf::RoomwalkHrtf;
use crate::output::{OutputKeeper, Wish, device_speakers};
use crate::problem::{Problem, choice, invalid};
use crate::response::RoomwalkResponse;
use crate::room::Presence;
use crate::room_slot::RoomSlot;
use crate::space::{gain, pose};

/// Renders measured rooms for a listener who walks through them.
///
/// Add it to an audio bus, and put a RoomwalkRoom3D into the scene. What the bus carries then
/// sounds from where the loudspeaker stood in the measurement, and each RoomwalkSource3D from its
/// own place. The listener is the current AudioListener3D, or else the current Camera3D.
///
/// Every property can be changed while it plays.
#[derive(GodotClass)]
#[class(init, tool, base = AudioEffect)]
pub struct AudioEffectRoomwalk {
    /// Insert renders the direct sound and the room. Send renders only the room, for a bus beside
    /// the dry sound, such as the reverb bus of an Area3D.
    #[export(enum = (Insert, Send))]
    mode: i32,
    /// Optional: a room that is heard wherever no RoomwalkRoom3D is, with its microphone at the
    /// world's origin. With it the effect is a convolution reverb that needs no node, also in 2D.
    #[export]
    response: Option<Gd<RoomwalkResponse>>,

    /// Binaural sound for headphones, or the device's loudspeakers: stereo, 5.1 or 7.1.
    #[export_group(name = "Rendering")]
    #[export(enum = (Headphones, Speakers))]
    output: i32,
    /// The ears for headphones. If it is empty, the built-in ones are used.
    #[export]
    hrtf: Option<Gd<RoomwalkHrtf>>,
    /// The Ambisonic order of the reflections and the residual. Higher is sharper and costs more.
    #[export(range = (1.0, 7.0, 1.0))]
    #[init(val = 3)]
    order: u32,
    /// Balanced saves work on the late reverberation. Exact renders all of it at the full order.
    #[export(enum = (Balanced, Exact))]
    quality: i32,

    /// The level of the direct sound. -80 dB is off.
    #[export_group(name = "Levels")]
    #[export(range = (-80.0, 24.0, 0.1, suffix = "dB"))]
    direct_db: f32,
    /// The level of the early reflections, which move with listener and source. -80 dB is off.
    #[export(range = (-80.0, 24.0, 0.1, suffix = "dB"))]
    reflections_db: f32,
    /// The level of the rest of the response, which is mostly reverberation. -80 dB is off.
    #[export(range = (-80.0, 24.0, 0.1, suffix = "dB"))]
    residual_db: f32,
    /// How much of what the bus carries also passes unchanged. In insert mode all of it does while
    /// no room plays it.
    #[export(range = (0.0, 1.0, 0.01))]
    dry: f32,
    /// Brings every room to a similar loudness. If it is off, each has the level of its file.
    #[export]
    #[init(val = true)]
    normalize: bool,

    /// Set only on the buses that the add-on adds for its sources. Leave it at -1.
    // A class of its own would either appear in the editor's menu of effects, or keep a bus layout
    // that a game has saved from loading.
    #[var(usage_flags = [STORAGE, INTERNAL])]
    #[init(val = -1)]
    tapped_voice: i32,

    taps: TapMaker,
    mixer: Arc<Mixer>,
    keeper: OutputKeeper,
    own_room: RoomSlot,
    is_bus_in_room: bool,
    has_rooms_loading: bool,
    problem: Problem,
    base: Base<AudioEffect>,
}

#[godot_api]
impl IAudioEffect for AudioEffectRoomwalk {
    // When the device changes, the audio thread calls this with the audio server locked. So
    // nothing that has borrowed the effect may wait for that lock.
    fn instantiate(&mut self) -> Option<Gd<AudioEffectInstance>> {
        if let Some(voice) = self.tapped_voice() {
            return Some(self.taps.create(voice));
        }
        self.publish_dry();
        Some(RoomwalkEffectInstance::create(&self.mixer))
    }
}

#[godot_api]
impl AudioEffectRoomwalk {
    /// Renders the direct sound and the room.
    #[constant]
    const MODE_INSERT: i32 = 0;
    /// Renders only the room.
    #[constant]
    const MODE_SEND: i32 = 1;
    /// Binaural sound, in the front left and right channels.
    #[constant]
    const OUTPUT_HEADPHONES: i32 = 0;
    /// The device's loudspeakers.
    #[constant]
    const OUTPUT_SPEAKERS: i32 = 1;
    /// Saves work on the late reverberation.
    #[constant]
    const QUALITY_BALANCED: i32 = 0;
    /// Renders all of the response at the full order.
    #[constant]
    const QUALITY_EXACT: i32 = 1;

    /// Whether the effect runs with its present properties, and none of its rooms is still loading.
    #[func]
    fn is_ready(&self) -> bool {
        self.mixer.live().is_some() && !self.is_loading()
    }

    /// Silences all reverberation at once, for a cut to another scene.
    #[func]
    fn clear_tails(&self) {
        self.mixer.live().inspect(|live| live.engine.reset());
    }

    /// What the effect is doing. `load` and `peak_load` are the mean and the worst share of one
    /// core; `sources`, `reflections` and `rooms` count those that are sounding.
    #[func]
    fn get_statistics(&self) -> VarDictionary {
        let now = self.mixer.live().map(|live| live.engine.statistics()).unwrap_or_default();
        vdict! {
            "load" => now.load,
            "peak_load" => now.peak_load,
            "sources" => now.sources as i64,
            "reflections" => now.reflections as i64,
            "rooms" => now.rooms as i64,
        }
    }
}

impl AudioEffectRoomwalk {
    /// An effect that renders nothing, but takes a voice's samples off its bus.
    pub fn tap(voice: usize) -> Gd<Self> {
        let mut tap = Self::new_gd();
        tap.bind_mut().tapped_voice = voice as i32;
        tap
    }

    pub fn tapped_voice(&self) -> Option<usize> {
        self.tapped_voice.try_into().ok()
    }

    pub fn live(&self) -> Option<Arc<Live>> {
        self.mixer.live().cloned()
    }

    /// Whether the engine, a change of its output or one of its rooms is on its way.
    pub fn is_loading(&self) -> bool {
        let is_pending = |wish| !self.keeper.has_settled(wish, self.hrtf.as_ref());
        (self.has_rooms_loading && self.mixer.live().is_some()) || self.wish().is_ok_and(is_pending)
    }

    pub fn problem(&self) -> Option<String> {
        self.problem.message().map(Into::into)
    }

    /// Call it every frame, with the rooms of all effects, and the slots that it has on its bus.
    pub fn tick(&mut self, head: Transform3D, rooms: &[Presence], slots: usize) {
        self.mixer.set_slots(slots);
        let wished =
            self.wish().map(|wish| self.keeper.update(&self.mixer, wish, self.hrtf.as_ref()));
        let mut everywhere = Placement::default();
        everywhere.boundary = Boundary::Hold;
        self.own_room.update(self.live(), self.response.clone(), Ok(everywhere));

        let id = self.base().instance_id();
        let rooms = rooms.iter().filter(|room| room.effect == id);
        self.has_rooms_loading =
            self.own_room.is_loading() || rooms.clone().any(|room| room.is_loading);
        let loudspeaker = self.loudspeaker(rooms);
        let steered =
            self.mixer.live().map_or(Ok(()), |live| self.steer(&live.engine, head, loudspeaker));
        self.is_bus_in_room = loudspeaker.is_some();
        self.publish_dry();

        let error = wished.and(steered).err();
        let error = error.as_ref().or(self.keeper.error()).or(self.own_room.error());
        self.problem.update(error, || "AudioEffectRoomwalk".into());
    }

    /// Where the bus's sound comes from: the room that the listener is in, the effect's own, or
    /// the nearest.
    fn loudspeaker<'a>(&self, rooms: impl Iterator<Item = &'a Presence>) -> Option<RoomId> {
        let own = self.own_room.id();
        let offers = rooms.filter_map(|room| room.offer);
        let offers = offers.filter(|offer| own.is_none() || offer.metres_outside <= 0.0);
        let nearest = offers.min_by(|a, b| {
            let by_microphone = a.metres_to_microphone.total_cmp(&b.metres_to_microphone);
            a.metres_outside.total_cmp(&b.metres_outside).then(by_microphone)
        });
        nearest.map(|offer| offer.room).or(own)
    }

    /// A value that is refused holds up none of the others.
    fn steer(&self, engine: &Engine, head: Transform3D, loudspeaker: Option<RoomId>) -> Result<()> {
        engine.collect();
        engine.set_normalization(self.normalize);
        let placed = engine.set_source_room(SourceId::MAIN, loudspeaker.unwrap_or(RoomId::MAIN));
        let heard = engine.set_listener(&pose(head));
        let direct = choice("mode", self.mode, &[gain(self.direct_db), 0.0])?;
        engine
            .set_gains(direct, gain(self.reflections_db), gain(self.residual_db))
            .map_err(|_| invalid("a level is out of range; give at most 60 dB"))?;
        placed.and(heard)
    }

    fn wish(&self) -> Result<Wish> {
        Ok(Wish {
            kind: choice("output", self.output, &[OutputKind::Binaural, device_speakers()])?,
            order: self.order as usize,
            quality: choice("quality", self.quality, &[Quality::Balanced, Quality::Exact])?,
        })
    }

    fn publish_dry(&self) {
        let would_be_lost = self.mode == Self::MODE_INSERT && !self.is_bus_in_room;
        let dry = if self.dry > 0.0 { self.dry.min(1.0) } else { 0.0 };
        self.mixer.set_dry(if would_be_lost { 1.0 } else { dry });
    }
}
