//! What one mixer effect shares with the spatializers and the worker. All of it is real-time.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize};

use glam::Vec3;
use parking_lot::Mutex;
use roomwalk::{Engine, OutputSettings, Pose};

use crate::host::{CallState, ParameterDefinition};
use crate::layout::{MAX_CHANNELS, engine_channels, kind};
use crate::parameters::{self, AtomicF32, level, ranged, switch};
use crate::voices::{MAX_SOUNDING, Voices};

pub const DIRECT: usize = 0;
pub const REFLECTIONS: usize = 1;
pub const RESIDUAL: usize = 2;
pub const SEND_MODE: usize = 3;
const LOUDSPEAKERS: usize = 4;
const ORDER: usize = 5;
pub const NORMALIZE: usize = 6;
pub const SLOT: usize = 7;
const OWN_GROUPS: usize = 8;
pub const ROLLOFF: usize = 9;
const VOICES: usize = 10;

/// Mixers from before a parameter existed have no value for it, so 0 is the default of each new one.
pub const PARAMETERS: [ParameterDefinition; 11] = [
    level("Direct", c"The level of the direct sound"),
    level("Reflections", c"The level of the early reflections"),
    level("Residual", c"The level of the reverberation"),
    switch("Send Mode", false, c"1 leaves the direct sound out, for a group that is fed by sends"),
    switch("Loudspeakers", false, c"0 is for headphones, 1 for the mixer's loudspeaker layout"),
    ranged("Order", [1.0, 3.0, 7.0], c"The Ambisonic order. Higher is sharper, and costs more"),
    switch("Normalize", true, c"1 brings all rooms to a like level, 0 keeps each file's own"),
    parameters::slot(c"The number by which rooms and sources choose this effect"),
    switch(
        "Own Groups",
        false,
        c"1 plays each source's direct sound in its own group, and only adds the room here",
    ),
    ranged(
        "Rolloff",
        [0.0, 0.0, 2.0],
        c"0 is physical, 1 each AudioSource's curve, 2 physical between its Min and Max Distance",
    ),
    ranged(
        "Voices",
        [0.0, 0.0, MAX_SOUNDING as f32],
        c"The most sources that are rendered, or 0 for all. The others are only panned",
    ),
];

pub struct Mixer {
    /// An older effect has a lower one.
    pub number: u32,
    pub engine: Engine,
    pub parameters: [AtomicF32; PARAMETERS.len()],
    /// Unity runs spatializers and effects one after the other, so this is only ever tried.
    pub voices: Mutex<Voices>,
    pub has_room: AtomicBool,
    pub block_frames: usize,
    /// The mixer's clock at the end of the latest block. Zero before the first.
    next_tick: AtomicU64,
    host_rate: AtomicU32,
    host_channels: AtomicUsize,
    /// The rate and the channels that the engine is ready for.
    engine_rate: AtomicU32,
    engine_channels: AtomicUsize,
    listener: [AtomicF32; 3],
}

impl Mixer {
    pub fn new(number: u32, moment: &CallState, engine: Engine, voices: Voices) -> Self {
        Self {
            number,
            engine,
            parameters: parameters::defaults(&PARAMETERS),
            voices: voices.into(),
            has_room: false.into(),
            block_frames: moment.block_frames,
            next_tick: 0.into(),
            host_rate: moment.sample_rate.into(),
            host_channels: 2.into(),
            engine_rate: 0.into(),
            engine_channels: 0.into(),
            listener: [const { AtomicF32::new(0.0) }; _],
        }
    }

    /// Notes that Unity has called the effect, and with what. Gives the end of the block before.
    pub fn announce(&self, moment: &CallState, frames: usize, channels: usize) -> u64 {
        self.host_rate.store(moment.sample_rate, Relaxed);
        self.host_channels.store(channels, Relaxed);
        self.next_tick.swap(moment.tick.wrapping_add(frames as u64), Relaxed)
    }

    /// The output that the host and the parameters ask for.
    pub fn wanted_output(&self) -> OutputSettings {
        let mut output = OutputSettings::default();
        (output.sample_rate, output.block_frames) =
            (self.host_rate.load(Relaxed), self.block_frames);
        output.kind = kind(self.host_channels.load(Relaxed), self.parameters[LOUDSPEAKERS].is_on());
        output.order = self.parameters[ORDER].whole();
        output
    }

    /// Notes that the engine has been given an output.
    pub fn confirm(&self, output: &OutputSettings) {
        self.engine_rate.store(output.sample_rate, Release);
        self.engine_channels.store(output.channels(), Release);
    }

    /// Whether the engine is ready for what the host last asked for.
    pub fn is_ready(&self) -> bool {
        let channels = self.host_channels.load(Relaxed);
        self.engine_rate.load(Acquire) == self.host_rate.load(Relaxed)
            && channels <= MAX_CHANNELS
            && self.fits(channels)
    }

    /// Whether a buffer of so many channels can hold what the engine renders.
    pub fn fits(&self, channels: usize) -> bool {
        (1..=engine_channels(channels)).contains(&self.engine_channels.load(Acquire))
    }

    /// Whether it can be expected to render the block that a spatializer is at. Unity does not call
    /// an effect that is bypassed or suspended, and does not say so.
    pub fn is_running(&self, moment: &CallState) -> bool {
        let next_tick = self.next_tick.load(Relaxed);
        next_tick != 0 && !moment.is_past(next_tick) && self.is_ready()
    }

    /// Whether it is one for the spatialized sources of a slot.
    pub fn plays(&self, slot: usize) -> bool {
        self.parameters[SLOT].whole() == slot && !self.parameters[SEND_MODE].is_on()
    }

    pub fn has_own_groups(&self) -> bool {
        self.parameters[OWN_GROUPS].is_on() && !self.parameters[SEND_MODE].is_on()
    }

    /// Whether what it renders for a block is heard in the next. Unity's blocks all have the length
    /// that it states. One that does not is played at once, in the effect's group.
    pub fn delays(&self, frames: usize) -> bool {
        self.has_own_groups() && frames == self.block_frames
    }

    pub fn voice_limit(&self) -> usize {
        Some(self.parameters[VOICES].whole()).filter(|&limit| limit > 0).unwrap_or(MAX_SOUNDING)
    }

    /// A pose that is not finite leaves the former one in place.
    pub fn set_listener(&self, pose: &Pose) {
        if self.engine.set_listener(pose).is_ok() {
            self.listener.iter().zip(pose.position).for_each(|(held, value)| held.set(value));
        }
    }

    pub fn listener(&self) -> Vec3 {
        self.listener.each_ref().map(AtomicF32::get).into()
    }
}
