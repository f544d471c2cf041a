//! An engine to test, in which any allocation while processing is a failure.

use std::ops::Deref;
use std::path::PathBuf;
use std::sync::LazyLock;

use assert_no_alloc::{assert_no_alloc, violation_count};
use glam::Vec3;
use roomwalk::analysis::{AnalysisOptions, analyze};
use roomwalk::simulation::Shoebox;
use roomwalk::*;

pub type Channels = Vec<Vec<f32>>;

pub const MAIN: SourceId = SourceId::MAIN;

pub static HALL: LazyLock<Room> = LazyLock::new(|| room(hall(), Method::Refined));
pub static PAPER_HALL: LazyLock<Room> = LazyLock::new(|| room(hall(), Method::Paper));
pub static CHAMBER: LazyLock<Room> = LazyLock::new(|| {
    let (size, source, microphone) =
        (Vec3::new(6.0, 5.0, 3.0), Vec3::new(4.4, 1.9, 1.3), Vec3::new(2.1, 2.6, 1.7));
    room(Shoebox { size, source, microphone, seed: 1, ..hall() }, Method::Refined)
});

pub fn hall() -> Shoebox {
    Shoebox { reflection: 0.75, seconds: 0.5, ..Shoebox::default() }
}

pub fn room(shoebox: Shoebox, method: Method) -> Room {
    let source_distance = Some(shoebox.source_position().length());
    Room::from_model(
        analyze(shoebox.arir(), &AnalysisOptions { method, source_distance, max_events: None })
            .unwrap(),
    )
}

/// The files with an extension in a folder of the shared data. None, with a notice, without it.
pub fn shared_files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/rooms").join(folder);
    let Ok(entries) = std::fs::read_dir(&folder) else {
        use std::io::Write;
        // Past the harness, which hides what a passing test prints.
        let _ = writeln!(std::io::stderr(), "skipped: {} is absent", folder.display());
        return Vec::new();
    };
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|path| path.extension().unwrap_or_default() == extension);
    files.sort();
    files
}

pub fn settings(kind: OutputKind, order: usize) -> Settings {
    let mut settings = Settings::default();
    (settings.output.kind, settings.output.order, settings.output.quality) =
        (kind, order, Quality::Exact);
    settings
}

pub fn turned(position: Vec3, yaw_degrees: f32) -> Pose {
    let (sin, cos) = yaw_degrees.to_radians().sin_cos();
    Pose { position: position.into(), forward: [cos, sin, 0.0], up: [0.0, 0.0, 1.0] }
}

pub fn placement(position: Vec3, boundary: Boundary) -> Placement {
    let mut placement = Placement::default();
    (placement.pose, placement.boundary) = (Pose::at(position.into()), boundary);
    placement
}

pub fn boxed(microphone: Vec3, centre: Vec3, size: Vec3, boundary: Boundary) -> Placement {
    let mut placement = placement(microphone, boundary);
    placement.wall_box = Some(WallBox { pose: Pose::at(centre.into()), size: size.into() });
    placement
}

pub fn true_walls(shoebox: Shoebox, boundary: Boundary) -> Placement {
    boxed(Vec3::ZERO, shoebox.size / 2.0 - shoebox.microphone, shoebox.size, boundary)
}

/// The simulated hall, and some measured rooms where they are present.
pub static ROOMS: LazyLock<Vec<Room>> = LazyLock::new(|| {
    let files =
        ["central_hall_york", "maes_howe", "creswell_crags"].map(|name| shared_files(name, "wav"));
    let load = |file| Room::from_file(file, &LoadOptions::default()).unwrap();
    [HALL.clone()].into_iter().chain(files.iter().flatten().map(load)).collect()
});

/// The default settings, but for an output in which directions can be measured.
pub fn first_order() -> Settings {
    let mut settings = Settings::default();
    (settings.output.kind, settings.output.order) = (OutputKind::Ambix, 1);
    settings
}

pub fn add_at(engine: &Engine, position: [f32; 3]) -> SourceId {
    let id = add_source(engine, false);
    engine.set_source_position(id, Some(position)).unwrap();
    id
}

pub fn add_source(engine: &Engine, doppler: bool) -> SourceId {
    let mut settings = SourceSettings::default();
    settings.doppler = doppler;
    engine.add_source(&settings).unwrap()
}

pub fn without_allocating<T>(work: impl FnOnce() -> T) -> T {
    let before = violation_count();
    let result = assert_no_alloc(work);
    assert_eq!(violation_count(), before, "the audio thread allocated or freed");
    result
}

pub struct Rig {
    pub engine: Engine,
    pub renderer: Renderer,
}

impl Deref for Rig {
    type Target = Engine;

    fn deref(&self) -> &Engine {
        &self.engine
    }
}

impl Rig {
    pub fn empty(settings: &Settings) -> Self {
        let (engine, renderer) = Engine::new(settings).unwrap();
        Self { engine, renderer }
    }

    /// With every default.
    pub fn playing(settings: &Settings, room: &Room) -> Self {
        let rig = Self::empty(settings);
        rig.set_room(RoomId::MAIN, room).unwrap();
        rig
    }

    /// At the file's own level, with walls that hold nothing.
    pub fn new(settings: &Settings, room: &Room) -> Self {
        let rig = Self::empty(settings);
        rig.set_normalization(false);
        rig.place_room(RoomId::MAIN, &placement(Vec3::ZERO, Boundary::Free)).unwrap();
        rig.set_room(RoomId::MAIN, room).unwrap();
        rig
    }

    /// Plays equally long inputs. `before_block` gets the frame, and returns the block's length.
    pub fn play(
        &mut self,
        inputs: &[(SourceId, &[f32])],
        before_block: impl FnMut(&Engine, usize) -> usize,
    ) -> Channels {
        let [output] = self.play_groups(inputs, before_block);
        output
    }

    /// The same into the output and the first groups.
    pub fn play_groups<const N: usize>(
        &mut self,
        inputs: &[(SourceId, &[f32])],
        mut before_block: impl FnMut(&Engine, usize) -> usize,
    ) -> [Channels; N] {
        let (frames, channels) = (inputs[0].1.len(), self.output().channels());
        let (mut buffers, mut done) = ([(); N].map(|()| vec![f32::NAN; frames * channels]), 0);
        while done < frames {
            let end = frames.min(done + before_block(&self.engine, done));
            let block = inputs.iter().map(|&(id, samples)| (id, &samples[done..end]));
            let mut outputs = buffers.each_mut().map(|samples| {
                Output::Interleaved(&mut samples[done * channels..end * channels], channels)
            });
            without_allocating(|| self.renderer.process_groups(block, &mut outputs)).unwrap();
            done = end;
        }
        assert!(buffers.iter().flatten().all(|sample| sample.is_finite()));
        buffers.map(|samples| {
            let channel = |at| samples.iter().skip(at).step_by(channels).copied().collect();
            (0..channels).map(channel).collect()
        })
    }

    /// The main source from silence, with all of it sounding: the room's share, and the direct sound.
    pub fn parts(&mut self, input: &[f32]) -> [Channels; 2] {
        self.reset();
        self.set_source_group(MAIN, 1).unwrap();
        self.play_groups(&[(MAIN, input)], |_, _| 256)
    }

    /// The same for an impulse at a place.
    pub fn parts_at(&mut self, source: Vec3) -> [Channels; 2] {
        self.set_source_position(MAIN, Some(source.into())).unwrap();
        self.parts(&super::signals::impulse(24_000))
    }

    /// Plays as a game does: `update` gets the time `fps` times a second, between the blocks.
    pub fn game(
        &mut self,
        (source, input): (SourceId, &[f32]),
        (fps, block): (usize, usize),
        mut update: impl FnMut(&Engine, f32),
    ) -> Channels {
        let mut updates = 0;
        self.play(&[(source, input)], |engine, frame| {
            while updates * 48_000 <= frame * fps {
                update(engine, updates as f32 / fps as f32);
                updates += 1;
            }
            block
        })
    }

    /// The main source's impulse response between two places.
    pub fn between(&mut self, listener: Vec3, source: Vec3, frames: usize) -> Channels {
        self.set_listener(&Pose::at(listener.into())).unwrap();
        self.set_source_position(SourceId::MAIN, Some(source.into())).unwrap();
        self.response(frames)
    }

    pub fn run(&mut self, input: &[f32]) -> Channels {
        self.play(&[(SourceId::MAIN, input)], |_, _| 256)
    }

    /// The main source's impulse response, from silence.
    pub fn response(&mut self, frames: usize) -> Channels {
        self.reset();
        self.run(&super::signals::impulse(frames))
    }

    pub fn direct_sound(&mut self) -> Channels {
        self.set_gains(1.0, 0.0, 0.0).unwrap();
        self.response(1024)
    }
}
