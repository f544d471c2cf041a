//! The real-time engine, driven from files.

use std::path::Path;

use glam::Vec3;
use roomwalk::analysis::RoomModel;
use roomwalk::host::wav_mask;
use roomwalk::io::WavWriter;
use roomwalk::{
    Boundary, Engine, Output, OutputSettings, Placement, Renderer, Result, RoomId, Settings,
    SourceId, SourceSettings, WallBox,
};

use crate::dry::Signal;
use crate::messages;
use crate::scene_args::SceneArgs;
use crate::walk::{Pose, Walk};
use crate::world::{World, level_settings};

/// A walk is sampled this often, whatever the block.
const POSE_FRAMES: u64 = 128;
/// The engine trails positions by its smoothing time and turns by 0.6 of it. A file's future is
/// known, so poses are given early by about as much.
const LOOK_AHEAD_SHARE: f64 = 0.8;
/// The most that an engine takes.
const MAX_REFLECTIONS: usize = 65_536;
/// What a room whose walls reflect plays for one source.
const WALL_REFLECTIONS: usize = 64;
/// The most rooms that one source sounds into.
const ROOMS_PER_SOURCE: usize = 24;

pub struct Stage {
    engine: Engine,
    renderer: Renderer,
    output: OutputSettings,
    look_ahead_seconds: f64,
    walk: Walk,
    voices: Vec<Voice>,
}

struct Voice {
    id: SourceId,
    signal: Box<dyn Signal>,
    block: Vec<f32>,
}

/// A sound and its place, which is the loudspeaker's if none is given.
pub type Sound = (Box<dyn Signal>, Option<Vec3>);

impl Stage {
    /// Sets the scene, and passes on the room's warnings.
    pub fn new(
        world: World,
        output: OutputSettings,
        scene: &SceneArgs,
        walk: Walk,
        sounds: Vec<Sound>,
    ) -> Result<Self> {
        let mut settings = match &world {
            World::Room(_) => Settings::default(),
            World::Level(level) => level_settings(level),
        };
        settings.output = output.clone();
        settings.max_sources = sounds.len();
        // A file has no deadline, so every sound gets all of its reflections.
        settings.max_reflections = (sounds.len() * reflections_per_source(&world))
            .clamp(settings.max_reflections, MAX_REFLECTIONS);
        let (engine, renderer) = Engine::new(&settings)?;
        match &world {
            World::Room(room) => {
                room.warnings().iter().for_each(|warning| messages::warning(warning));
                warn_of_walls(room.model(), scene, &walk);
                engine.place_room(RoomId::MAIN, &placement(scene))?;
                engine.set_room(RoomId::MAIN, room)?;
            }
            World::Level(level) => {
                level.warnings().iter().for_each(|warning| messages::warning(warning));
                engine.set_level(level)?;
            }
        }
        let [direct, reflections, residual] = scene.gains();
        engine.set_gains(direct, reflections, residual)?;

        if scene.source_yaw.is_some() && scene.directivity.is_none() {
            messages::warning(
                "The source is even, so --source-yaw changes nothing. Add --directivity.",
            );
        }

        let mut voices = Vec::new();
        for (signal, place) in sounds {
            let id = if voices.is_empty() {
                SourceId::MAIN
            } else {
                engine.add_source(&SourceSettings::default())?
            };
            engine.set_source_position(id, place.map(Vec3::into))?;
            engine.set_source_occlusion(id, scene.occlusion.unwrap_or(0.0))?;
            engine.set_source_neutral(id, scene.neutral)?;
            engine.set_source_directivity(id, scene.directivity.unwrap_or(0.0))?;
            let (sin, cos) = (scene.source_yaw.unwrap_or(0.0) % 360.0).to_radians().sin_cos();
            engine.set_source_orientation(id, [cos, sin, 0.0])?;
            if let Some([near, far]) = scene.range {
                engine.set_source_range(id, near, Some(far))?;
            }
            voices.push(Voice { id, signal, block: vec![0.0; output.block_frames] });
        }
        let look_ahead_seconds = LOOK_AHEAD_SHARE * f64::from(settings.smoothing_seconds);
        Ok(Self { engine, renderer, output, look_ahead_seconds, walk, voices })
    }

    pub fn set_normalization(&self, is_on: bool) {
        self.engine.set_normalization(is_on);
    }

    /// How many frames `play` will give, if every sound knows its length.
    pub fn frames(&self) -> Option<u64> {
        let longest =
            self.voices.iter().try_fold(0, |most, voice| Some(voice.signal.frames()?.max(most)));
        Some(longest? + (self.engine.tail_frames() - self.engine.latency_frames()) as u64)
    }

    /// Plays the sounds and their tail into `sink`, as interleaved blocks.
    ///
    /// The direct sound comes out `delay_frames` after its input, whatever the engine's latency.
    pub fn play(
        mut self,
        delay_frames: usize,
        mut sink: impl FnMut(&[f32]) -> Result<()>,
    ) -> Result<()> {
        let (channels, latency) = (self.output.channels(), self.engine.latency_frames());
        let tail_frames = self.engine.tail_frames() as u64;
        sink(&vec![0.0; delay_frames.saturating_sub(latency) * channels])?;
        let mut to_drop = latency.saturating_sub(delay_frames);
        let mut block = vec![0.0; self.output.block_frames * channels];
        let (mut done, mut sound_frames) = (0, 0);
        while done < sound_frames + tail_frames {
            for voice in &mut self.voices {
                let frames = voice.signal.read(&mut voice.block)?;
                voice.block[frames..].fill(0.0);
                if frames > 0 {
                    sound_frames = sound_frames.max(done + frames as u64);
                }
            }
            let frames =
                (sound_frames + tail_frames - done).min(self.output.block_frames as u64) as usize;
            self.render(done, &mut block[..frames * channels])?;
            let dropped = to_drop.min(frames);
            sink(&block[dropped * channels..frames * channels])?;
            (done, to_drop) = (done + frames as u64, to_drop - dropped);
        }
        Ok(())
    }

    /// Renders one block, in pieces where the listener's pose changes within it.
    fn render(&mut self, first_frame: u64, block: &mut [f32]) -> Result<()> {
        let channels = self.output.channels();
        let step = if self.walk.is_still() { u64::MAX } else { POSE_FRAMES };
        let mut start = 0;
        while start < block.len() / channels {
            let frame = first_frame + start as u64;
            if frame.is_multiple_of(step) {
                self.move_listener(frame)?;
            }
            let end =
                start + (step - frame % step).min((block.len() / channels - start) as u64) as usize;
            let inputs = self.voices.iter().map(|voice| (voice.id, &voice.block[start..end]));
            let output =
                Output::Interleaved(&mut block[start * channels..end * channels], channels);
            self.renderer.process_sources(inputs, output)?;
            start = end;
        }
        Ok(())
    }

    fn move_listener(&self, frame: u64) -> Result<()> {
        let seconds = |frame: u64| {
            frame as f64 / f64::from(self.output.sample_rate) + self.look_ahead_seconds
        };
        let pose = engine_pose(&self.walk.pose_at(seconds(frame)));
        if self.walk.jumps_between(seconds(frame.saturating_sub(POSE_FRAMES)), seconds(frame)) {
            self.engine.teleport_listener(&pose)
        } else {
            self.engine.set_listener(&pose)
        }
    }
}

/// Starts a WAV file that names its loudspeakers.
pub fn wav_writer(path: &Path, output: &OutputSettings) -> Result<WavWriter> {
    WavWriter::create(path, output.channels(), output.sample_rate, wav_mask(output.kind))
}

fn reflections_per_source(world: &World) -> usize {
    match world {
        World::Room(room) => room.model().events.len(),
        World::Level(level) => {
            let events = level.rooms().iter().map(|room| room.room.model().events.len());
            events.fold(WALL_REFLECTIONS, usize::max) * level.room_count().min(ROOMS_PER_SOURCE)
        }
    }
}

fn engine_pose(pose: &Pose) -> roomwalk::Pose {
    let [forward, up] = [Vec3::X, Vec3::Z].map(|axis| (pose.rotation() * axis).into());
    roomwalk::Pose { position: pose.position.into(), forward, up }
}

fn placement(scene: &SceneArgs) -> Placement {
    let mut placement = Placement::default();
    placement.boundary = if scene.no_walls { Boundary::Free } else { Boundary::Hold };
    placement.wall_box = scene.wall_box.map(|[low, high]| WallBox {
        pose: roomwalk::Pose::at(low.midpoint(high).into()),
        size: (high - low).into(),
    });
    placement
}

fn warn_of_walls(model: &RoomModel, scene: &SceneArgs, walk: &Walk) {
    let is_outside = |place: &Vec3| match scene.wall_box {
        Some([low, high]) => place.clamp(low, high) != *place,
        None => model.walls.iter().any(|wall| wall.normal.dot(*place) + wall.distance < 0.0),
    };
    if let Some(Vec3 { x, y, z }) = walk.places().find(is_outside).filter(|_| !scene.no_walls) {
        messages::warning(&format!(
            "The listener at {x},{y},{z} is beyond a wall, and hears the room as from inside it. \
             To pass through walls, add --no-walls."
        ));
    }
}
