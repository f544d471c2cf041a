//! The bus effect, which owns an engine.

use std::sync::Arc;

use godot::classes::{AudioEffect, AudioEffectInstance, IAudioEffect};
use godot::prelude::*;
use roomwalk::{
    Boundary, Decibels, Engine, OutputKind, Placement, Quality, Result, RoomId, SourceId,
};

use crate::audio::{Live, Mixer, RoomwalkEffectInstance, RoomwalkHelperInstance};
use crate::hrtf::RoomwalkHrtf;
use crate::output::{OutputKeeper, OutputRequest, device_speakers};
use crate::problem::{Problem, choice, invalid};
use crate::response::RoomwalkResponse;
use crate::room_slot::{RoomSlot, RoomUpdate};
use crate::space::{gain, pose};

/// Where the limiter holds the peaks.
const CEILING_DB: f32 = -1.0;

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
    /// Balanced saves work on the late reverberation and on quiet sources. Exact saves none.
    /// Economy costs half as much as Balanced, for phones.
    #[export(enum = (Balanced, Exact, Economy))]
    quality: i32,
    /// The most sources that are rendered at one time. The least audible wait, and come back in a
    /// fade. 0 is no limit.
    #[export(range = (0.0, 256.0, 1.0))]
    voice_limit: u32,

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
    /// Keeps all that it renders under -1 dBFS, with the faders of the buses counted in. That delays
    /// it by 2 ms. Auto is on while a RoomwalkConverter is.
    #[export(enum = (Auto, On, Off))]
    limiter: i32,

    /// Set only on the buses that the add-on adds for its voices and returns. Leave it at -1.
    // A class of its own would either appear in the editor's menu of effects, or keep a bus layout
    // that a game has saved from loading.
    #[var(usage_flags = [STORAGE, INTERNAL])]
    #[init(val = -1)]
    tapped_voice: i32,

    next_pair: usize,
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
        if let Some(number) = self.helper_number() {
            return Some(RoomwalkHelperInstance::create(number, &self.mixer, &mut self.next_pair));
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
    /// Saves work on the late reverberation and on quiet sources.
    #[constant]
    const QUALITY_BALANCED: i32 = 0;
    /// Renders all of the response at the full order.
    #[constant]
    const QUALITY_EXACT: i32 = 1;
    /// Renders the room at first order, for half the cost.
    #[constant]
    const QUALITY_ECONOMY: i32 = 2;
    /// The limiter is on while a RoomwalkConverter is.
    #[constant]
    const LIMITER_AUTO: i32 = 0;
    /// The limiter is on.
    #[constant]
    const LIMITER_ON: i32 = 1;
    /// The limiter is off.
    #[constant]
    const LIMITER_OFF: i32 = 2;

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
    /// core; `sources`, `reflections` and `rooms` count those that are sounding; `voices` are the
    /// sources that are rendered, and `virtual_voices` those beyond `voice_limit`; `peak` is the
    /// greatest sample since the last call.
    #[func]
    fn get_statistics(&self) -> VarDictionary {
        let now = self.mixer.live().map(|live| live.engine.statistics()).unwrap_or_default();
        vdict! {
            "load" => now.load,
            "peak_load" => now.peak_load,
            "sources" => now.sources as i64,
            "reflections" => now.reflections as i64,
            "rooms" => now.rooms as i64,
            "voices" => now.voices as i64,
            "virtual_voices" => now.virtual_voices as i64,
            "peak" => now.peak,
        }
    }
}

impl AudioEffectRoomwalk {
    /// The effect for a voice's bus, or with the effect whose direct sounds it gives, for a return's.
    pub fn helper(number: usize, renderer: Option<&Gd<Self>>) -> Gd<Self> {
        let mut helper = Self::new_gd();
        helper.bind_mut().tapped_voice = number as i32;
        renderer.inspect(|renderer| helper.bind_mut().mixer = renderer.bind().mixer.clone());
        helper
    }

    pub fn helper_number(&self) -> Option<usize> {
        self.tapped_voice.try_into().ok()
    }

    pub fn shares_engine(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.mixer, &other.mixer)
    }

    pub fn is_insert(&self) -> bool {
        self.mode == Self::MODE_INSERT
    }

    /// The gain of a direct sound whose channels together have the power of its input.
    pub fn constant_power_gain(&self) -> f32 {
        if self.output == Self::OUTPUT_HEADPHONES { std::f32::consts::FRAC_1_SQRT_2 } else { 1.0 }
    }

    pub fn live(&self) -> Option<Arc<Live>> {
        self.mixer.live().cloned()
    }

    /// Whether the engine, a change of its output or one of its rooms is on its way.
    pub fn is_loading(&self) -> bool {
        let is_pending = |request| !self.keeper.has_settled(request, self.hrtf.as_ref());
        (self.has_rooms_loading && self.mixer.live().is_some())
            || self.request().is_ok_and(is_pending)
    }

    pub fn problem(&self) -> Option<String> {
        self.problem.message().map(Into::into)
    }

    /// Call it every frame, with the rooms of all effects, and the slots that it has on its bus.
    pub fn tick(
        &mut self,
        head: Transform3D,
        rooms: &[RoomUpdate],
        slots: usize,
        is_converting: bool,
    ) {
        self.mixer.set_slots(slots);
        let requested = self
            .request()
            .map(|request| self.keeper.update(&self.mixer, request, self.hrtf.as_ref()));
        let mut everywhere = Placement::default();
        everywhere.boundary = Boundary::Hold;
        self.own_room.update(self.live(), self.response.clone(), Ok(everywhere));

        let id = self.base().instance_id();
        let rooms = rooms.iter().filter(|room| room.effect == id);
        self.has_rooms_loading =
            self.own_room.is_loading() || rooms.clone().any(|room| room.is_loading);
        let engine = self.mixer.live().map(|live| &live.engine);
        let loudspeaker = engine.and_then(|engine| self.loudspeaker(engine, head.origin, rooms));
        let steered = engine.map_or(Ok(()), |engine| {
            self.steer(engine, head, loudspeaker).and(self.limit(engine, is_converting))
        });
        self.is_bus_in_room = loudspeaker.is_some();
        self.publish_dry();

        let error = requested.and(steered).err();
        let error = error.as_ref().or(self.keeper.error()).or(self.own_room.error());
        self.problem.update(error, || "AudioEffectRoomwalk".into());
    }

    pub fn has_stand_in(&self) -> bool {
        self.response.as_ref().is_some_and(|response| response.bind().lost_file.is_some())
            || self.hrtf.as_ref().is_some_and(|hrtf| hrtf.bind().lost_file.is_some())
    }

    /// Where the bus's sound comes from: the room that the listener is in, the effect's own, or
    /// the nearest.
    fn loudspeaker<'a>(
        &self,
        engine: &Engine,
        head: Vector3,
        rooms: impl Iterator<Item = &'a RoomUpdate>,
    ) -> Option<RoomId> {
        let own = self.own_room.id();
        let rooms = rooms.filter_map(|room| room.loudspeaker);
        let rooms =
            rooms.filter_map(|id| Some((id, engine.room_distance(id, head.to_array()).ok()?)));
        let rooms = rooms.filter(|(_, distance)| own.is_none() || distance.outside <= 0.0);
        let nearest = rooms.min_by(|(_, a), (_, b)| {
            a.outside.total_cmp(&b.outside).then(a.microphone.total_cmp(&b.microphone))
        });
        nearest.map(|(id, _)| id).or(own)
    }

    fn limit(&self, engine: &Engine, is_converting: bool) -> Result<()> {
        engine.set_voice_limit(Some(self.voice_limit as usize).filter(|&voices| voices > 0))?;
        let is_on = choice("limiter", self.limiter, &[is_converting, true, false])?;
        engine.set_limiter(is_on.then_some(Decibels(CEILING_DB)))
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

    fn request(&self) -> Result<OutputRequest> {
        Ok(OutputRequest {
            kind: choice("output", self.output, &[OutputKind::Binaural, device_speakers()])?,
            order: self.order as usize,
            quality: choice(
                "quality",
                self.quality,
                &[Quality::Balanced, Quality::Exact, Quality::Economy],
            )?,
        })
    }

    fn publish_dry(&self) {
        let would_be_lost = self.is_insert() && !self.is_bus_in_room;
        let dry = if self.dry > 0.0 { self.dry.min(1.0) } else { 0.0 };
        self.mixer.set_dry(if would_be_lost { 1.0 } else { dry });
    }
}
