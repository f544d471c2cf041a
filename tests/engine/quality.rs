//! The cheaper qualities against the exact one.

use glam::Vec3;
use roomwalk::acoustics::{octave_band, octave_centres_hz, octave_levels_db, t30_seconds};
use roomwalk::simulation::Shoebox;
use roomwalk::*;

use crate::rig::*;
use crate::signals::*;

/// The worst differences in an octave band: of level in dB, of T30 as a share, and of coherence.
fn differences(room: &Room, quality: Quality) -> [f64; 3] {
    let mut cheaper = Settings::default();
    cheaper.output.quality = quality;
    let mut rigs =
        [cheaper, settings(OutputKind::Binaural, 3)].map(|settings| Rig::new(&settings, room));
    let mut worst = [0f64; 3];
    let tilted = Pose { position: [0.0; 3], forward: [-1.0, 0.4, 0.6], up: [0.0, 0.3, 1.0] };
    for pose in [turned(Vec3::ZERO, 0.0), turned(Vec3::ZERO, 90.0), tilted] {
        let responses = rigs.each_mut().map(|rig| {
            rig.set_listener(&pose).unwrap();
            rig.response((48e3 * room.seconds()) as usize + 2000)
        });
        for ear in 0..2 {
            let [balanced, exact] =
                responses.each_ref().map(|ears| octave_levels_db(&ears[ear..=ear], 48_000));
            worst[0] =
                balanced.iter().zip(exact).map(|(a, b)| (a - b).abs()).fold(worst[0], f64::max);
        }
        for centre in octave_centres_hz(48_000).skip(1) {
            let [balanced, exact] = responses
                .each_ref()
                .map(|ears| [0, 1].map(|ear| octave_band(&ears[ear], centre, 48_000)));
            for (a, b) in balanced.iter().zip(&exact) {
                if let (Some(a), Some(b)) = (t30_seconds(a, 48_000), t30_seconds(b, 48_000)) {
                    worst[1] = worst[1].max((a / b - 1.0).abs());
                }
            }
            // The first second holds nearly all of the energy.
            let coherence = |[left, right]: &[Vec<f32>; 2]| {
                best_lag(&left[..left.len().min(48_000)], &right[..left.len().min(48_000)], 48).1
            };
            worst[2] = worst[2].max((coherence(&balanced) - coherence(&exact)).abs());
        }
    }
    worst
}

fn check(name: &str, room: &Room) -> bool {
    let [level, decay, coherence] = differences(room, Quality::Balanced);
    println!("{name}: {level:.2} dB, {:.1}% of T30, {coherence:.3} of coherence", 100.0 * decay);
    level < 1.0 && decay < 0.05 && coherence < 0.075
}

#[test]
fn a_simulated_room_keeps_its_levels_decay_and_coherence() {
    let reverberant = Shoebox { reflection: 0.92, seconds: 1.2, ..hall() };
    assert!(check("hall", &room(reverberant, Method::Refined)));
}

#[test]
fn the_shared_rooms_keep_their_levels_decay_and_coherence() {
    let folders = shared_files("", "").into_iter().filter(|path| {
        path.is_dir() && !path.ends_with("dry") && !path.ends_with("air_museum_hangar")
    });
    let firsts = folders
        .filter_map(|folder| shared_files(folder.file_name()?.to_str()?, "wav").into_iter().next());
    let failed: Vec<_> = firsts
        .filter(|file| {
            !check(
                &file.display().to_string(),
                &Room::from_file(file, &LoadOptions::default()).unwrap(),
            )
        })
        .collect();
    assert!(failed.is_empty(), "{failed:?}");
}

#[test]
fn the_economy_quality_keeps_a_rooms_levels_and_decay_roughly() {
    for (index, room) in ROOMS.iter().enumerate() {
        let [level, decay, coherence] = differences(room, Quality::Economy);
        println!(
            "economy, room {index}: {level:.2} dB, {:.1}% of T30, {coherence:.3}",
            100.0 * decay
        );
        assert!(level < 4.0 && decay < 0.1);
    }
}

#[test]
fn ambisonic_output_keeps_its_waveform() {
    let mut balanced = settings(OutputKind::Ambix, 3);
    balanced.output.quality = Quality::Balanced;
    let [balanced, exact] = [balanced, settings(OutputKind::Ambix, 3)]
        .map(|settings| Rig::new(&settings, &HALL).response(26_000));
    assert!(error_db(&balanced, &exact) < -60.0);
}
