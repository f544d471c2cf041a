//! The pieces of work that are timed. Each call of one processes a block.

use std::hint::black_box;
use std::sync::Arc;

use fft_convolver::TwoStageFFTConvolver;
use roomwalk::analysis::{AnalysisOptions, analyze};
use roomwalk::dsp::convolver::{Convolver, Filter, Precision};
use roomwalk::dsp::row::{MAX_SPAN, Row};
use roomwalk::simulation::Shoebox;
use roomwalk::*;

use crate::levels::Scenery;

pub const RATE: usize = 48_000;
pub const RESPONSE_SECONDS: usize = 2;
const OUTPUTS: usize = 16;
const UPDATE_FRAMES: usize = RATE / 60;

pub type Work = Box<dyn FnMut()>;

fn noise(seed: usize, frames: usize) -> Vec<f32> {
    let mut rng = fastrand::Rng::with_seed(seed as u64);
    (0..frames).map(|_| rng.f32() - 0.5).collect()
}

fn responses() -> Vec<Vec<f32>> {
    let frames = RESPONSE_SECONDS * RATE;
    let decayed = |(frame, x): (usize, f32)| x * (-6.9 * frame as f32 / frames as f32).exp();
    (0..OUTPUTS)
        .map(|seed| noise(seed, frames).into_iter().enumerate().map(decayed).collect())
        .collect()
}

/// A hall whose sound falls by 60 dB over the length of its response.
pub fn hall(seconds: usize) -> Shoebox {
    let hall = Shoebox { seconds: seconds as f32, ..Shoebox::default() };
    Shoebox {
        reflection: hall.reflection.powf(hall.reverberation_seconds() / hall.seconds),
        ..hall
    }
}

pub fn room(seconds: usize) -> Room {
    Room::from_model(
        analyze(hall(seconds).arir(), &AnalysisOptions::default()).expect("a simulated room loads"),
    )
}

pub fn own_convolver(block: usize, precision: Precision) -> Work {
    let span = block.min(MAX_SPAN);
    let mut convolver = Convolver::new(Arc::new(Filter::new(&responses(), 1, span, precision)));
    let (mut input, mut outputs) = (Row::many(1), Row::many(OUTPUTS));
    input[0][..span].copy_from_slice(&noise(0, span));
    Box::new(move || {
        for _ in 0..block / span {
            outputs.iter_mut().for_each(|row| row.clear(span));
            convolver.add(&input, black_box(&mut outputs), span, 0);
        }
    })
}

pub fn fft_convolver(block: usize) -> Work {
    let make = |response: Vec<f32>| {
        let mut convolver = TwoStageFFTConvolver::default();
        convolver.init_default(block, &response).expect("the block is not empty");
        convolver
    };
    let mut convolvers: Vec<_> = responses().into_iter().map(make).collect();
    let (input, mut output) = (noise(0, block), vec![0.0; block]);
    Box::new(move || {
        for convolver in &mut convolvers {
            convolver.process(&input, black_box(&mut output)).expect("the buffers are alike");
        }
    })
}

/// A listener who walks and turns, among sources that move and a door that swings.
#[derive(Clone, Copy)]
pub struct Game {
    pub kind: OutputKind,
    pub order: usize,
    pub quality: Quality,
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

impl Game {
    pub const ONE: Self = Self {
        kind: OutputKind::Binaural,
        order: 3,
        quality: Quality::Balanced,
        sounding: 1,
        silent: 0,
        unheard: 0,
        has_controls: false,
        scenery: Scenery::Measured,
    };

    pub fn work(self, room: &Room, block: usize) -> Work {
        let mut settings = Settings::default();
        let output = &mut settings.output;
        (output.kind, output.order, output.quality, output.block_frames) =
            (self.kind, self.order, self.quality, block);
        let (count, channels) = (self.sounding + self.unheard + self.silent, output.channels());
        settings.max_sources = settings.max_sources.max(count);
        settings.max_rooms = settings.max_rooms.max(self.scenery.rooms());
        let (engine, mut renderer) = Engine::new(&settings).expect("the settings are valid");
        let doors = self.scenery.build(&engine, room).expect("the level is valid");
        engine.set_voice_limit((self.unheard > 0).then_some(self.sounding)).expect("some sound");
        let source = |index: usize| {
            let id = if index == 0 {
                Ok(SourceId::MAIN)
            } else {
                engine.add_source(&SourceSettings::default())
            };
            let id = id.expect("there is room for it");
            let is_unheard = (self.sounding..self.sounding + self.unheard).contains(&index);
            let level = f32::from(index < self.sounding + self.unheard);
            let samples: Vec<f32> = noise(index, block).iter().map(|x| level * x).collect();
            let way = glam::Vec2::from_angle(2.4 * index as f32).extend(0.0);
            let home = self.scenery.home(index) + way * if is_unheard { 60.0 } else { 0.0 };
            if is_unheard && index.is_multiple_of(2) {
                engine.set_source_range(id, 0.0, Some(40.0)).expect("the range is valid");
            } else if self.has_controls {
                use_controls(&engine, id).expect("the controls are valid");
            }
            (id, samples, (home, way))
        };
        let sources: Vec<_> = (0..count).map(source).collect();
        let (mut samples, mut frame) = (vec![0.0; block * channels], 0);
        Box::new(move || {
            if frame % UPDATE_FRAMES < block {
                let seconds = frame as f32 / RATE as f32;
                let (sin, cos) = (0.7 * seconds).sin_cos();
                let forward = [(1.6 * seconds).cos(), (1.6 * seconds).sin(), 0.1];
                let pose =
                    Pose { position: [2.0 * cos, 2.0 * sin, 0.0], forward, up: [0.0, 0.0, 1.0] };
                engine.set_listener(&pose).expect("the pose is valid");
                if let Some(&door) = doors.get(doors.len() / 2) {
                    engine.set_door_openness(door, sin * sin).expect("the door exists");
                }
                for (id, _, (home, way)) in sources.iter().filter(|_| count > 1) {
                    let place = *home + *way * (2.2 + sin);
                    engine
                        .set_source_position(*id, Some(place.into()))
                        .expect("the place is valid");
                }
            }
            let inputs = sources.iter().map(|(id, samples, _)| (*id, &samples[..]));
            renderer
                .process_sources(inputs, Output::Interleaved(black_box(&mut samples), channels))
                .expect("it renders");
            frame += block;
        })
    }
}

fn use_controls(engine: &Engine, id: SourceId) -> Result<()> {
    engine.set_source_directivity(id, 1.0)?;
    engine.set_source_radius(id, 1.0)?;
    engine.set_source_air_absorption(id, 1.0)?;
    engine.set_source_whole_occlusion(id, 0.5)?;
    engine.set_source_occlusion_loss(id, Some([6.0, 12.0, 24.0]))?;
    engine.set_limiter(Some(-1.0))
}
