//! The kira effect, in kira's own mixer.

use assert_no_alloc::{AllocDisabler, assert_no_alloc, violation_count};
use kira::backend::{Backend, Renderer};
use kira::sound::static_sound::StaticSoundData;
use kira::track::{TrackBuilder, TrackHandle};
use kira::{AudioManager, AudioManagerSettings, Frame};
use roomwalk::kira::{RoomwalkBuilder, RoomwalkHandle, SourceTrack};
use roomwalk::{
    Engine, ErrorKind, Output, OutputKind, OutputSettings, Preset, Room, RoomId, Settings,
    SourceId, SourceSettings,
};

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

const RATE: u32 = 44_100;
const FRAMES: usize = 4096;

/// A device that plays only when it is asked to.
struct Device(Option<Renderer>);

impl Backend for Device {
    type Settings = ();
    type Error = ();

    fn setup((): (), _: usize) -> Result<(Self, u32), ()> {
        Ok((Self(None), RATE))
    }

    fn start(&mut self, renderer: Renderer) -> Result<(), ()> {
        self.0 = Some(renderer);
        Ok(())
    }
}

struct Game {
    manager: AudioManager<Device>,
    world: TrackHandle,
    roomwalk: RoomwalkHandle,
}

impl Game {
    fn new(settings: &Settings) -> Self {
        let mut manager = AudioManager::new(AudioManagerSettings::default()).unwrap();
        let mut builder = TrackBuilder::new();
        let roomwalk = builder.add_effect(RoomwalkBuilder::new(settings).unwrap());
        Self { world: manager.add_sub_track(builder).unwrap(), manager, roomwalk }
    }

    fn source(&mut self, track: TrackBuilder) -> roomwalk::Result<SourceTrack> {
        self.roomwalk.add_source_track(&mut self.world, &SourceSettings::new(), track)
    }

    fn device(&mut self) -> &mut Renderer {
        self.manager.backend_mut().0.as_mut().unwrap()
    }

    fn play(&mut self, frames: usize) -> Vec<f32> {
        let (mut ears, device) = (vec![0.0; 2 * frames], self.device());
        for block in ears.chunks_mut(2 * 512) {
            assert_no_alloc(|| {
                device.on_start_processing();
                device.process(block, 2);
            });
        }
        assert_eq!(violation_count(), 0);
        ears
    }
}

fn noise(seed: u64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..FRAMES).map(|_| 0.2 * (random.f32() - 0.5)).collect()
}

fn sound(samples: &[f32]) -> StaticSoundData {
    let frames = samples.iter().map(|&sample| Frame::from_mono(sample)).collect();
    StaticSoundData { sample_rate: RATE, frames, settings: Default::default(), slice: None }
}

fn energy(samples: impl IntoIterator<Item = f32>) -> f32 {
    samples.into_iter().map(|sample| sample * sample).sum()
}

fn stereo() -> Settings {
    Settings::new().output(OutputSettings::new().kind(OutputKind::Stereo).order(1))
}

#[test]
fn tracks_sound_as_the_engine_does_with_their_samples_and_volumes() {
    let room = Room::from_decay(Preset::Booth).unwrap();
    let (places, volumes) = ([[1.0, 2.0, 0.0], [-1.0, -0.5, 0.3]], [0.0, -12.0f32]);
    let mut game = Game::new(&Settings::new());
    game.roomwalk.set_room(RoomId::MAIN, &room).unwrap();
    let _tracks = [0, 1].map(|index| {
        let mut track = game.source(TrackBuilder::new().volume(volumes[index])).unwrap();
        game.roomwalk.move_source(track.id(), places[index]).unwrap();
        track.play(sound(&noise(index as u64))).unwrap();
        track
    });
    game.world.play(sound(&noise(2))).unwrap();
    let heard = game.play(FRAMES);

    let output = OutputSettings::new().sample_rate(RATE).block_frames(128);
    let (engine, mut renderer) = Engine::new(&Settings::new().output(output)).unwrap();
    engine.set_room(RoomId::MAIN, &room).unwrap();
    let mut inputs = vec![(SourceId::MAIN, noise(2))];
    for index in 0..2 {
        let id = engine.add_source(&SourceSettings::new()).unwrap();
        engine.move_source(id, places[index]).unwrap();
        let gain = 10f32.powf(volumes[index] / 20.0);
        inputs.push((id, noise(index as u64).iter().map(|sample| gain * sample).collect()));
    }
    let mut wanted = vec![0.0; 2 * FRAMES];
    let inputs = inputs.iter().map(|(id, samples)| (*id, &samples[..]));
    renderer.process_sources(inputs, Output::Interleaved(&mut wanted, 2)).unwrap();

    let error = energy(heard.iter().zip(&wanted).map(|(heard, wanted)| heard - wanted));
    assert!(error < 1e-6 * energy(wanted), "{error}");
}

#[test]
fn a_pool_of_one_shots_never_runs_out_and_each_is_heard_to_its_end() {
    let mut game = Game::new(&stereo().max_sources(1));
    for shot in 0..5 {
        let mut track = game.source(TrackBuilder::new().persist_until_sounds_finish(true)).unwrap();
        let is_left = shot % 2 == 0;
        game.roomwalk
            .move_source(track.id(), [0.0, if is_left { 1.0 } else { -1.0 }, 0.0])
            .unwrap();
        track.play(sound(&noise(shot))).unwrap();
        game.play(512);
        drop(track);
        let end = game.play(FRAMES).split_off(FRAMES);
        let [left, right] = [0, 1].map(|ear| energy(end[ear..].iter().step_by(2).copied()));
        assert!(if is_left { left > 4.0 * right } else { right > 4.0 * left }, "{left} {right}");
        assert!(left + right > 0.5, "{left} {right}");
        game.play(FRAMES);
    }
    let held = game.source(TrackBuilder::new()).unwrap();
    assert_eq!(game.source(TrackBuilder::new()).unwrap_err().kind(), ErrorKind::Limit);
    game.play(1024);
    drop(held);
    game.play(1024);
    game.source(TrackBuilder::new()).unwrap();
}

#[test]
fn it_follows_the_device_s_rate_or_says_why_not() {
    let mut game = Game::new(&stereo());
    game.play(512);
    game.device().on_change_sample_rate(8000);
    assert!(game.roomwalk.status().unwrap_err().to_string().contains("8000"));
    game.device().on_change_sample_rate(96_000);
    game.roomwalk.status().unwrap();
    assert_eq!(game.roomwalk.output().sample_rate, 96_000);

    let surround = Settings::new().output(OutputSettings::new().kind(OutputKind::Quad));
    assert!(RoomwalkBuilder::new(&surround).is_err_and(|error| error.to_string().contains("Quad")));
}
