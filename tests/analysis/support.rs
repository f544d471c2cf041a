//! Responses to analyse, and a way to listen to the result.

use std::f32::consts::TAU;

use glam::{Mat3, Vec3, vec3};
use roomwalk::ambisonics::harmonics;
use roomwalk::analysis::{AnalysisOptions, RoomModel, Wall, analyze};
use roomwalk::dsp::sinc::windowed_sinc;
use roomwalk::response::Arir;
use roomwalk::simulation::Shoebox;
use roomwalk::*;

pub type Channels = Vec<Vec<f32>>;
pub const METHODS: [Method; 2] = [Method::Paper, Method::Refined];
pub const RATE: u32 = 48_000;

pub fn analysed(response: Arir, method: Method, source_distance: Option<f32>) -> RoomModel {
    analyze(response, &AnalysisOptions { method, source_distance, max_events: None }).unwrap()
}

pub fn refined(response: Arir) -> RoomModel {
    analysed(response, Method::Refined, None)
}

pub fn hall() -> Shoebox {
    Shoebox { reflection: 0.8, seconds: 0.5, ..Shoebox::default() }
}

/// From a living room to a small hall, with the source 2 to 6 m from the microphone.
pub fn random_room(random: &mut fastrand::Rng) -> Shoebox {
    let size = vec3(5.0, 4.0, 2.7) * (1.0 + 1.5 * random.f32()) + random_vector(random);
    let mut room = Shoebox { size, seconds: 0.3, seed: random.u64(..), ..hall() };
    room.source = random_place(&room, random, |_| true);
    let is_apart = |place: Vec3| (2.0..6.0).contains(&place.distance(room.source));
    Shoebox { microphone: random_place(&room, random, is_apart), ..room }
}

/// A place in the box, at head height and clear of the walls.
pub fn random_place(
    room: &Shoebox,
    random: &mut fastrand::Rng,
    is_fit: impl Fn(Vec3) -> bool,
) -> Vec3 {
    let extent = (room.size - 1.4).with_z(0.7);
    let mut places =
        std::iter::repeat_with(|| vec3(0.7, 0.7, 1.1) + extent * random_vector(random));
    places.find(|&place| is_fit(place)).unwrap()
}

fn random_vector(random: &mut fastrand::Rng) -> Vec3 {
    vec3(random.f32(), random.f32(), random.f32())
}

/// A first-order response as a microphone hears it that was turned at random, and that turn.
pub fn turned(mut response: Arir, random: &mut fastrand::Rng) -> (Arir, Mat3) {
    let turn = Mat3::from_rotation_z(TAU * random.f32());
    let [_, y, _, x] = &mut response.channels[..] else { panic!("not first order") };
    for (x, y) in x.iter_mut().zip(y) {
        (*x, *y, _) = (turn * vec3(*x, *y, 0.0)).into();
    }
    (response, turn)
}

/// With exactly `frames` frames before the direct sound.
pub fn with_lead_in(mut response: Arir, frames: usize) -> Arir {
    for channel in &mut response.channels {
        channel.splice(..0, vec![0.0; frames]);
        channel.drain(..response.direct_frame);
    }
    Arir { direct_frame: frames, ..response }
}

/// One click from each place with the given pressure. The first is the direct sound.
pub fn clicks(sources: &[(Vec3, f32)]) -> Arir {
    let frame_of = |place: Vec3| f64::from(place.length()) / 343.0 * f64::from(RATE);
    let mut channels = vec![vec![0.0; RATE as usize / 5]; 4];
    for &(place, pressure) in sources {
        let (time, mut weights) = (frame_of(place), [0.0; 4]);
        harmonics(place.normalize(), &mut weights);
        for (channel, weight) in channels.iter_mut().zip(weights) {
            for (frame, sample) in channel.iter_mut().enumerate() {
                *sample += weight * pressure * windowed_sinc(frame as f64 - time, 8.0) as f32;
            }
        }
    }
    Arir {
        sample_rate: RATE,
        channels,
        direct_frame: frame_of(sources[0].0).round() as usize,
        stated_source: None,
        format: Format::Ambix,
        format_reason: String::new(),
        warnings: Vec::new(),
    }
}

/// Adds diffuse first-order noise that starts 2 ms after the direct sound and decays by 100 dB/s.
pub fn add_reverberation(response: &mut Arir, level: f32, seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    let rate = response.sample_rate as usize;
    for (channel, weight) in response.channels.iter_mut().zip([1.0, 0.577, 0.577, 0.577]) {
        for (frame, sample) in channel[response.direct_frame + rate / 500..].iter_mut().enumerate()
        {
            let gaussian = (-2.0 * (1.0 - random.f32()).ln()).sqrt() * (TAU * random.f32()).cos();
            *sample += level * weight * gaussian * 1e-5f32.powf(frame as f32 / rate as f32);
        }
    }
}

/// An analysed room in the real-time engine, at the file's own rate and level.
pub struct Player {
    pub engine: Engine,
    renderer: Renderer,
    direct_frame: usize,
    frames: usize,
}

impl Player {
    pub fn new(model: RoomModel, order: usize) -> Self {
        let mut settings = Settings::default();
        let output = &mut settings.output;
        (output.kind, output.order, output.quality) = (OutputKind::Ambix, order, Quality::Exact);
        output.sample_rate = model.response.sample_rate;
        let (engine, renderer) = Engine::new(&settings).unwrap();
        let (direct_frame, frames) =
            (model.response.direct_frame, model.response.channels[0].len());
        engine.set_normalization(false);
        engine.set_room(RoomId::MAIN, &Room::from_model(model)).unwrap();
        Self { engine, renderer, direct_frame, frames }
    }

    /// Renders no more than this long after the direct sound.
    pub fn limited_to(self, seconds: f32) -> Self {
        let after = (seconds * self.engine.output().sample_rate as f32) as usize;
        Self { frames: self.frames.min(self.direct_frame + after), ..self }
    }

    pub fn place_source(&self, place: Vec3) {
        self.engine.set_source_position(SourceId::MAIN, Some(place.into())).unwrap();
    }

    /// The response at a place, with the direct sound on the file's frame.
    pub fn heard_at(&mut self, place: Vec3) -> Arir {
        self.engine.set_listener(&Pose::at(place.into())).unwrap();
        self.engine.reset();
        let (latency, count) = (self.engine.latency_frames(), self.engine.output().channels());
        let mut impulse = vec![0.0; latency + self.frames];
        impulse[self.direct_frame] = 1.0;
        let mut samples = vec![0.0; impulse.len() * count];
        let inputs = [(SourceId::MAIN, &impulse[..])].into_iter();
        self.renderer.process_sources(inputs, Output::Interleaved(&mut samples, count)).unwrap();
        let channel =
            |index| samples[latency * count + index..].iter().step_by(count).copied().collect();
        Arir {
            sample_rate: self.engine.output().sample_rate,
            channels: (0..count).map(channel).collect(),
            direct_frame: self.direct_frame,
            stated_source: None,
            format: Format::Ambix,
            format_reason: "it was rendered".into(),
            warnings: Vec::new(),
        }
    }
}

/// The source and its images of up to three bounces in a convex room, by tracing each back.
pub fn images_in(walls: &[Wall], source: Vec3) -> Vec<(Vec3, f32)> {
    let inside = |wall: &Wall, place: Vec3| wall.normal.dot(place) + wall.distance;
    let mut chains = vec![vec![(usize::MAX, source)]];
    for index in 0.. {
        let Some(chain) = chains.get(index).filter(|chain| chain.len() <= 3).cloned() else {
            break;
        };
        let image = chain[chain.len() - 1].1;
        for (number, wall) in walls.iter().enumerate().filter(|(_, it)| inside(it, image) > 0.0) {
            chains.push(
                [&chain[..], &[(number, image - 2.0 * inside(wall, image) * wall.normal)]].concat(),
            );
        }
    }
    chains.retain(|chain| {
        let bounce = |from: Vec3, &(number, image): &(usize, Vec3)| {
            let (near, far) = (inside(&walls[number], from), inside(&walls[number], image));
            Some(from.lerp(image, near / (near - far)))
                .filter(|&at| walls.iter().all(|it| inside(it, at) > -1e-4))
        };
        chain[1..].iter().rev().try_fold(Vec3::ZERO, bounce).is_some()
    });
    chains
        .iter()
        .map(|chain| (chain[chain.len() - 1].1, 0.7f32.powi(chain.len() as i32 - 1)))
        .collect()
}
