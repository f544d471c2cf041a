//! A listener who walks and turns, among sources that move and a door that swings.

use glam::{Vec2, Vec3};
use roomwalk::ffi::*;

use crate::levels::{Built, Scenery};
use crate::library::{Engine, Inputs, Room, size};
use crate::timing::{RATE, Work, noise};

const UPDATE_FRAMES: usize = RATE / 60;
/// The listener's room is replaced this often, and everything is reset this often.
const LOAD_FRAMES: usize = 2 * RATE;
const RESET_FRAMES: usize = 5 * RATE;

#[derive(Clone, Copy)]
pub struct Game {
    pub kind: u32,
    pub order: u32,
    pub quality: u32,
    pub block: usize,
    pub sounding: usize,
    /// These are moved too, and given zeros in every block.
    pub silent: usize,
    /// These are moved too, and given noise, but from far away: every other one is out of range,
    /// and the rest lose to the voice limit.
    pub unheard: usize,
    /// Whether the sources that sound use the controls that cost time.
    pub has_controls: bool,
    pub scenery: Scenery,
}

/// A game as it runs.
pub struct Playing<'a> {
    engine: Engine,
    room: &'a Room,
    level: Built,
    /// For each source, the place round which it moves and the way in which it does.
    sources: Vec<(RoomwalkSourceId, Vec3, Vec3)>,
    inputs: Inputs,
    output: Vec<f32>,
    block: usize,
    frame: usize,
}

impl Game {
    pub const ONE: Self = Self {
        kind: ROOMWALK_OUTPUT_BINAURAL,
        order: 3,
        quality: ROOMWALK_QUALITY_BALANCED,
        block: 256,
        sounding: 1,
        silent: 0,
        unheard: 0,
        has_controls: false,
        scenery: Scenery::Measured,
    };

    pub fn crowd(sounding: usize) -> Self {
        Self { sounding, ..Self::ONE }
    }

    /// Its engine, with nothing in it.
    pub fn engine(self) -> Engine {
        let output = RoomwalkOutputSettings {
            size: size::<RoomwalkOutputSettings>(),
            kind: self.kind,
            order: self.order,
            quality: self.quality,
            block_frames: self.block as u32,
            ..Default::default()
        };
        let settings = RoomwalkSettings {
            size: size::<RoomwalkSettings>(),
            max_sources: (self.sounding + self.unheard + self.silent).max(256) as u32,
            max_rooms: self.scenery.rooms().max(16) as u32,
            max_doors: self.scenery.doors().max(256) as u32,
            ..Default::default()
        };
        Engine::new(&output, &settings)
    }

    pub fn start(self, room: &Room) -> Playing<'_> {
        let (engine, mut inputs) = (self.engine(), Inputs::default());
        let level = self.scenery.build(&engine, room);
        engine.set_voice_limit(if self.unheard > 0 { self.sounding } else { 0 });
        let source = |index: usize| {
            let id = if index == 0 { ROOMWALK_MAIN_SOURCE } else { engine.add_source() };
            let is_unheard = (self.sounding..self.sounding + self.unheard).contains(&index);
            let gain = f32::from(index < self.sounding + self.unheard);
            inputs.push(id, noise(index, self.block).iter().map(|x| gain * x).collect());
            if is_unheard && index.is_multiple_of(2) {
                engine.set_far_distance(id, 40.0);
            } else if self.has_controls {
                engine.use_controls(id);
            }
            let way = Vec2::from_angle(2.4 * index as f32).extend(0.0);
            (id, self.scenery.home(index) + way * if is_unheard { 60.0 } else { 0.0 }, way)
        };
        let sources = (0..self.sounding + self.unheard + self.silent).map(source).collect();
        let channels = match self.kind {
            ROOMWALK_OUTPUT_AMBIX => (self.order as usize + 1).pow(2),
            ROOMWALK_OUTPUT_7_1_4 => 12,
            _ => 2,
        };
        let (output, block) = (vec![0.0; self.block * channels], self.block);
        Playing { engine, room, level, sources, inputs, output, block, frame: 0 }
    }
}

impl Playing<'_> {
    fn is_due(&self, frames: usize) -> bool {
        self.frame % frames < self.block
    }

    fn update(&self) {
        let seconds = self.frame as f32 / RATE as f32;
        let (sin, cos) = (0.7 * seconds).sin_cos();
        self.engine.set_listener(&RoomwalkPose {
            position: [2.0 * cos, 2.0 * sin, 0.0],
            forward: [(1.6 * seconds).cos(), (1.6 * seconds).sin(), 0.1],
            up: [0.0, 0.0, 1.0],
        });
        if let Some(door) = self.level.near_door {
            self.engine.set_door_openness(door, sin * sin);
        }
        for &(id, home, way) in &self.sources {
            self.engine.set_source_position(id, (home + way * (2.2 + sin)).into());
        }
    }
}

impl Work for Playing<'_> {
    fn process(&mut self) {
        if self.is_due(UPDATE_FRAMES) {
            self.update();
        }
        self.engine.process(&self.inputs, &mut self.output);
        self.frame += self.block;
    }

    fn control(&mut self) {
        if self.is_due(LOAD_FRAMES) {
            self.engine.set_room(self.level.listeners_room, self.room);
        }
        if self.is_due(RESET_FRAMES) {
            self.engine.reset();
        }
    }
}
