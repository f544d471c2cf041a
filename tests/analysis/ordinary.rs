//! Ordinary responses and generated rooms, as the engine plays them.

use std::io::Write;
use std::path::{Path, PathBuf};

use glam::Vec3;
use roomwalk::acoustics::{decibels, energy, octave_band, t30_seconds};
use roomwalk::dsp::biquad::{Biquad, filtered};
use roomwalk::*;

use crate::measures::worst;
use crate::support::*;

const OCTAVES_HZ: [f64; 8] = [63.0, 125.0, 250.0, 500.0, 1e3, 2e3, 4e3, 8e3];

/// First order at the microphone, with these gains for the direct sound and the reverberation.
fn played(room: &Room, direct: f32, reverberation: f32) -> Channels {
    let mut player = Player::new(room.model().clone(), 1);
    player.engine.set_gains(direct, reverberation, reverberation).unwrap();
    player.heard_at(Vec3::ZERO).channels
}

/// The level and T30 in one octave, of the channels' mean power.
fn measures(channels: &[Vec<f32>], centre_hz: f64, rate: u32) -> (f64, f64) {
    let bands: Channels = channels.iter().map(|c| octave_band(c, centre_hz, rate)).collect();
    let power = |at: usize| bands.iter().map(|band| band[at].powi(2)).sum::<f32>();
    let mean: Vec<f32> =
        (0..bands[0].len()).map(|at| (power(at) / bands.len() as f32).sqrt()).collect();
    (decibels(energy(&mean)), t30_seconds(&mean, rate).unwrap())
}

/// Whether the lowest octave never falls by the 35 dB that T30 spans. Its T30 then says only where
/// the noise was cut, and the room's is faded where the file's is not.
fn ends_in_rumble(channel: &[f32], rate: u32) -> bool {
    let band = octave_band(channel, OCTAVES_HZ[0], rate);
    let tenths: Vec<f64> = band.chunks_exact(band.len() / 10).map(energy).collect();
    decibels(tenths[0] / tenths[8]) < 35.0
}

/// Returns the worst errors, in decibels and as a share of T30.
fn assert_same_reverberation(name: &str, room: &Room, file: &[Vec<f32>]) -> (f64, f64) {
    let (heard, mut most) = (played(room, 0.0, 1.0), (0f64, 0f64));
    for centre_hz in OCTAVES_HZ {
        let [(level, t30), (file_level, file_t30)] =
            [&heard[..1], file].map(|channels| measures(channels, centre_hz, room.sample_rate()));
        let errors = ((level - file_level).abs(), (t30 / file_t30 - 1.0).abs());
        if centre_hz < 100.0 && ends_in_rumble(&file[0], room.sample_rate()) {
            println!("{name}: T30 at 63 Hz is that of noise, and {:.1}% off", 100.0 * errors.1);
            assert!(errors.0 < 1.0 && errors.1 < 0.1, "{name} at 63 Hz: {errors:?}");
            continue;
        }
        assert!(errors.0 < 1.0 && errors.1 < 0.05, "{name} at {centre_hz} Hz: {errors:?}");
        most = (most.0.max(errors.0), most.1.max(errors.1));
    }
    most
}

/// Opposite cardioids correlate by 1/2 in a diffuse field, along any axis, and are equally loud.
fn assert_diffuse(name: &str, room: &Room) {
    let heard = played(room, 0.0, 1.0);
    for centre_hz in &OCTAVES_HZ[2..] {
        let band = |channel: &Vec<f32>| octave_band(channel, *centre_hz, room.sample_rate());
        let bands: Channels = heard.iter().map(band).collect();
        for axis in &bands[1..] {
            let beam = |sign: f32| -> Vec<f32> {
                bands[0].iter().zip(axis).map(|(w, dipole)| w + sign * dipole).collect()
            };
            let (a, b) = (beam(1.0), beam(-1.0));
            let shared: f64 = a.iter().zip(&b).map(|(a, b)| f64::from(a * b)).sum();
            let correlation = shared / (energy(&a) * energy(&b)).sqrt();
            let tilt_db = decibels(energy(&a) / energy(&b));
            assert!(
                (correlation - 0.5).abs() < 0.1 && tilt_db.abs() < 1.5,
                "{name} at {centre_hz} Hz: {correlation}, {tilt_db} dB"
            );
        }
    }
}

/// Noise that starts at `start` and decays in 1.2 s in the bass and 0.5 s in the treble.
fn tail(start: usize, seed: u64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut part = |filter: Biquad, t60: f32| -> Vec<f32> {
        let fall = |at: u32| 1e-3f32.powf(at as f32 / RATE as f32 / t60);
        let noise: Vec<f32> =
            (0..2 * RATE).map(|at| 0.1 * (random.f32() - 0.5) * fall(at)).collect();
        filtered(&noise, &[filter])
    };
    let bass = part(Biquad::low_pass(1e3, RATE), 1.2);
    let treble = part(Biquad::high_pass(1e3, RATE), 0.5);
    std::iter::repeat_n(0.0, start).chain(bass.iter().zip(treble).map(|(a, b)| a + b)).collect()
}

fn load(channels: &[Vec<f32>]) -> Room {
    Room::from_samples(channels.to_vec(), RATE, &LoadOptions::default()).unwrap()
}

#[test]
fn a_stereo_response_keeps_its_reverberation_and_its_balance_and_claims_no_direction() {
    let wet = [tail(720, 1), tail(720, 2)];
    let mut file = wet.clone();
    // 3.43 m away, and 0.5 ms nearer to the left microphone.
    (file[0][480], file[1][504]) = (0.8, -0.8);
    let room = load(&file);
    assert_eq!(
        (room.format(), room.distance_basis()),
        (Format::Stereo, DistanceBasis::TimeOfFlight)
    );
    assert!((room.source_distance() - 3.43).abs() < 0.01 && room.warnings().is_empty());
    assert!(room.model().events.len() == 1 && room.model().walls.is_empty());
    assert_same_reverberation("stereo", &room, &wet);
    assert_diffuse("stereo", &room);
    let direct = played(&room, 1.0, 0.0);
    assert!((direct[0][480] - 0.8).abs() < 0.02 && (energy(&direct[0]) - 0.64).abs() < 0.03);
}

#[test]
fn a_direct_sound_no_louder_than_the_reverberation_shows_by_the_gap_after_it() {
    let mut file = tail(1_200, 1);
    file[960] = 0.2;
    let room = load(&[file]);
    assert!((room.source_distance() - 6.86).abs() < 0.01, "{:?}", room.warnings());
    assert!((played(&room, 1.0, 0.0)[0][960] - 0.2).abs() < 0.01);
}

#[test]
fn channels_in_opposite_phase_do_not_cancel_and_an_lfe_channel_does_not_count() {
    let left = tail(0, 1);
    let right: Vec<f32> = left.iter().map(|sample| -sample).collect();
    let lfe = filtered(&tail(0, 2), &[Biquad::low_pass(80.0, RATE); 2]);
    let mut options = LoadOptions::default();
    options.format = Format::Speakers;
    let room = Room::from_samples(vec![left.clone(), right, lfe], RATE, &options).unwrap();
    assert_same_reverberation("2.1", &room, &[left]);
}

#[test]
fn a_wet_response_of_any_level_and_a_clap_get_a_clean_direct_sound() {
    let direct_db = |room: &Room| {
        let [direct, rest] = [played(room, 1.0, 0.0), played(room, 0.0, 1.0)];
        let peak = direct[0].iter().fold(0f32, |peak, sample| peak.max(sample.abs()));
        assert!(f64::from(peak).powi(2) > 0.99 * energy(&direct[0]), "it is not one click");
        let band = |channel| energy(&octave_band(channel, 1e3, RATE));
        decibels(band(&direct[0]) / band(&rest[0]))
    };
    for gain in [1e-4, 1.0, 3e4] {
        let room = load(&[tail(0, 1).iter().map(|sample| gain * sample).collect()]);
        assert!(room.warnings()[0].contains("no clear direct sound"));
        assert!((direct_db(&room) + 6.0).abs() < 2.0);
    }
    let (mut clapped, mut random) = (tail(240, 1), fastrand::Rng::with_seed(5));
    clapped[..240].iter_mut().for_each(|sample| *sample = 0.5 * (random.f32() - 0.5));
    let band = |part: &[f32]| energy(&octave_band(&[part, &[0.0; 960]].concat(), 1e3, RATE));
    let clap_db = decibels(band(&clapped[..240]) / band(&clapped[240..]));
    assert!((direct_db(&load(&[clapped])) - clap_db).abs() < 3.0);
}

fn shared_responses() -> Vec<PathBuf> {
    let Ok(files) = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/ordinary").read_dir()
    else {
        // Past the harness, which hides what a passing test prints.
        let _ = writeln!(std::io::stderr(), "skipped: ../shared/ordinary is absent");
        return Vec::new();
    };
    let paths = files.map(|file| file.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|it| it == "wav")).collect()
}

#[test]
fn real_ordinary_responses_keep_their_decay_and_level_and_become_diffuse() {
    for path in shared_responses() {
        let room = Room::from_file(&path, &LoadOptions::default()).unwrap();
        let name = path.file_name().unwrap().to_string_lossy();
        assert!(room.format().is_ordinary(), "{name}");
        // The file's reverberation is taken over as long as the room's lasts, from its first sound
        // on. So the direct sound, which is replaced, and the noise floor are left out of both.
        let (response, rate) = (&room.model().response, room.sample_rate() as usize);
        let start = response.channels[1].iter().position(|&sample| sample != 0.0).unwrap();
        let has_own_direct = !room.warnings().iter().any(|it| it.contains("no clear direct"));
        let skipped = if has_own_direct { start - response.direct_frame } else { 0 };
        let reverberation = |channel: &Vec<f32>| {
            let peak = channel.iter().fold(0f32, |peak, sample| peak.max(sample.abs()));
            let loud = channel.iter().position(|sample| sample.abs() > 0.2 * peak).unwrap();
            let onset = if has_own_direct { loud } else { loud.saturating_sub(rate / 20) };
            let rest = channel[onset + skipped..].iter().copied().chain(std::iter::repeat(0.0));
            rest.take(response.channels[0].len() - start).collect()
        };
        let file = io::read_recording_file(&path, 0).unwrap().channels;
        let file: Channels = file.iter().map(reverberation).collect();
        let (level_db, t30) = assert_same_reverberation(&name, &room, &file);
        println!("{name}: level within {level_db:.2} dB, T30 within {:.1}%", 100.0 * t30);
        assert_diffuse(&name, &room);
    }
}

/// The interaural cross-correlation of ISO 3382-1 in each octave from 125 Hz to 4 kHz.
fn correlations(ears: &[Vec<f32>], start: usize) -> [f64; 6] {
    const LAGS: usize = RATE as usize / 1_000;
    std::array::from_fn(|index| {
        let [left, right] = [0, 1].map(|ear| octave_band(&ears[ear], OCTAVES_HZ[index + 1], RATE));
        let (left, right) = (&left[start..], &right[start - LAGS..]);
        let shared = |lag: usize| left.iter().zip(&right[lag..]).map(|(a, b)| a * b).sum::<f32>();
        let most = (0..=2 * LAGS).step_by(2).map(|lag| shared(lag).abs()).fold(0.0, f32::max);
        f64::from(most) / (energy(left) * energy(&right[LAGS..])).sqrt()
    })
}

#[test]
fn a_tail_is_as_diffuse_at_the_ears_as_a_true_diffuse_field_that_decays_as_fast() {
    const START: usize = RATE as usize * 80 / 1_000;
    const DRAWS: usize = 20;
    let paths = shared_responses();
    let Some(first) = paths.first() else { return };
    let head = first.parent().unwrap().join("../rooms/hrtf/FHK_HRIR_L2354.sofa");
    let set = io::read_hrtf_file(&head).unwrap();
    assert_eq!(set.sample_rate, RATE);
    // The truth: at every frame a reflection comes from a random direction.
    let (frames, mut random) = (8 * RATE as usize, fastrand::Rng::with_seed(1));
    let mut steady = vec![vec![0.0; frames]; 2];
    for at in 0..frames {
        let (pair, gain) =
            (&set.responses[random.usize(..set.responses.len())], random.f32() - 0.5);
        for (ear, taps) in steady.iter_mut().zip(pair) {
            ear[at..].iter_mut().zip(taps).for_each(|(sum, tap)| *sum += gain * tap);
        }
    }
    let diffuse = correlations(&steady, START);
    let error = |ears: &[Vec<f32>], start| {
        worst(
            correlations(ears, start).into_iter().zip(diffuse).map(|(heard, true_)| heard - true_),
        )
    };

    let mut settings = Settings::default();
    settings.output.hrtf = Some(Hrtf::from_file(&head).unwrap());
    (settings.output.sample_rate, settings.output.quality) = (RATE, Quality::Exact);
    for path in paths {
        let room = Room::from_file(&path, &LoadOptions::default()).unwrap();
        let (engine, mut renderer) = Engine::new(&settings).unwrap();
        engine.set_room(RoomId::MAIN, &room).unwrap();
        engine.set_gains(0.0, 1.0, 1.0).unwrap();
        engine.reset();
        let mut impulse = vec![0.0; engine.latency_frames() + RATE as usize];
        impulse[0] = 1.0;
        let mut samples = vec![0.0; 2 * impulse.len()];
        let inputs = [(SourceId::MAIN, &impulse[..])].into_iter();
        renderer.process_sources(inputs, Output::Interleaved(&mut samples, 2)).unwrap();
        let ears = [0, 1].map(|ear| samples[ear..].iter().step_by(2).copied().collect());
        let heard = error(&ears, engine.latency_frames() + START);
        let name = path.file_name().unwrap().to_string_lossy();
        if heard < 0.1 {
            println!("{name}: within {heard:.2}");
            continue;
        }
        let t30 = t30_seconds(&room.model().response.channels[0], room.sample_rate()).unwrap();
        let length = (t30.min(1.0) * f64::from(RATE)) as usize * 2 / 3;
        let fall = |at: usize| 1e-3f32.powf(at as f32 / RATE as f32 / t30 as f32);
        let draw = |index: usize| {
            let part = |ear: &Vec<f32>| {
                let from = index * (frames - length) / DRAWS;
                (0..length).map(|at| ear[from + at] * fall(at)).collect()
            };
            error(&steady.iter().map(part).collect::<Channels>(), START)
        };
        let mut chance: Vec<f64> = (0..DRAWS).map(draw).collect();
        chance.sort_by(f64::total_cmp);
        let [least, median, high] = [0, DRAWS / 2, DRAWS * 9 / 10].map(|at| chance[at]);
        println!("{name}: {heard:.2} at {t30:.2} s; by chance {least:.2}, {median:.2}, {high:.2}");
        assert!(median > 0.1 && heard < high, "{name}");
    }
}

#[test]
fn a_generated_room_has_its_decay_times_and_the_level_of_sabines_theory() {
    for (seconds, volume) in [(0.4, 50.0), (1.5, 2_000.0), (4.0, 30_000.0)] {
        let decay = Decay::new(seconds).bass(1.2 * seconds).treble(0.6 * seconds).volume(volume);
        let room = Room::from_decay(decay).unwrap();
        let heard = played(&room, 0.0, 1.0);
        for (centre_hz, ratio) in [(125.0, 1.2), (500.0, 1.0), (1e3, 1.0), (8e3, 0.6)] {
            let error = measures(&heard[..1], centre_hz, RATE).1 / f64::from(ratio * seconds) - 1.0;
            assert!(error.abs() < 0.06, "{seconds} s at {centre_hz} Hz: {error}");
        }
        // Barron and Lee's revised theory, against the direct sound at one metre.
        let (seconds, metres) = (f64::from(seconds), f64::from(room.source_distance()));
        let theory = 312.0 * seconds / f64::from(volume) * (-0.04 * metres / seconds).exp();
        let mut click = vec![0.0; 4_800];
        click[0] = 1.0;
        let band = |signal| energy(&octave_band(signal, 700.0, RATE));
        let error_db = decibels(band(&heard[0]) / band(&click) / theory);
        assert!(error_db.abs() < 1.0, "{seconds} s: {error_db} dB");
        assert_diffuse("a generated room", &room);
    }
}

#[test]
fn every_preset_is_a_room_of_its_own_and_loads_by_name() {
    let mut decays = Vec::new();
    for &preset in Preset::ALL {
        let room = Room::from_file(format!("preset:{}", preset.name()), &LoadOptions::default());
        let (room, decay) = (room.unwrap(), Decay::from(preset));
        assert!(room.warnings().is_empty() && !decays.contains(&decay));
        let text = format!("preset:{}\n", preset.name());
        let stored = Room::from_bytes(&[text.as_bytes()], &LoadOptions::default());
        for same in [Room::from_decay(preset), stored] {
            assert!(room.model().response.channels == same.unwrap().model().response.channels);
        }
        decays.push(decay);
    }
}

#[test]
fn a_bad_decay_or_name_is_an_error_that_says_what_to_give() {
    for (name, remedy) in [
        ("preset:dungeon", "small-room, large-room"),
        ("decay:long", "decay:SECONDS"),
        ("decay:1,2", "decay:SECONDS"),
        ("decay:0", "0.1 to 20 seconds"),
        ("decay:nan", "0.1 to 20 seconds"),
        ("decay:1,1,30", "0.1 to 20 seconds"),
        ("decay:1,1,1,-5", "cubic metres"),
    ] {
        let error = Room::from_file(name, &LoadOptions::default()).unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidArgument && error.to_string().contains(remedy));
    }
}
