//! Measured rooms from `../shared/rooms`. With `--nocapture` these tests print their figures.

use std::io::Write;
use std::path::{Path, PathBuf};

use glam::{Vec3, vec3};
use roomwalk::Method;
use roomwalk::acoustics::{decibels, energy, t30_seconds};
use roomwalk::analysis::{AnalysisOptions, analyze, uncorrected_residual};
use roomwalk::response::{self, Arir, ReadOptions};

use crate::measures::*;
use crate::support::*;

/// The WAV files of a folder in order, or none and a notice.
fn files(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/rooms").join(folder);
    let Ok(entries) = folder.read_dir() else {
        let _ = writeln!(std::io::stderr(), "skipped: ../shared/rooms is absent");
        return Vec::new();
    };
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.is_dir() || path.extension().is_some_and(|end| end == "wav"));
    paths.sort();
    paths
}

fn read(path: &PathBuf) -> Arir {
    response::read_files(&[path], &ReadOptions::default()).unwrap()
}

/// The first response of each room.
fn rooms() -> impl Iterator<Item = (String, Arir)> {
    files("").into_iter().filter_map(|folder| {
        let name = folder.file_name()?.to_str()?;
        let is_room = !["dry", "air_museum_hangar"].contains(&name);
        Some((name.to_owned(), read(files(name).first().filter(|_| is_room)?)))
    })
}

#[test]
fn at_the_microphone_each_room_keeps_its_octave_levels_and_its_decay() {
    for (name, response) in rooms() {
        for method in METHODS {
            let heard =
                Player::new(analysed(response.clone(), method, None), 1).heard_at(Vec3::ZERO);
            let level = worst(octave_differences_db(&heard, &response));
            let t30 = |arir: &Arir| t30_seconds(&arir.channels[0], arir.sample_rate).unwrap();
            let percent = 100.0 * (t30(&heard) / t30(&response) - 1.0).abs();
            println!("at the microphone: {name} {method:?} {level:.2} dB, T30 {percent:.1}%");
            assert!(level < 1.0 && percent < 5.0);
        }
    }
}

#[test]
fn little_of_the_direct_sound_stays_in_the_residual() {
    for (name, response) in rooms() {
        let (direct, reach) = (response.direct_frame, response.sample_rate as usize / 1000);
        let near = |channels: &[Vec<f32>]| -> f64 {
            channels.iter().map(|c| energy(&c[direct.saturating_sub(reach)..direct + reach])).sum()
        };
        let rest = uncorrected_residual(&refined(response.clone()), 7, usize::MAX);
        let ghost = decibels(near(&rest) / near(&response.channels));
        println!("direct sound left: {name} {ghost:.0} dB");
        assert!(ghost < -25.0);
    }
}

#[test]
fn walking_neither_colours_the_reverberation_nor_makes_it_pump() {
    for (name, response) in rooms() {
        let model = refined(response);
        // Round the source, which keeps the direct sound as it is, and so what is true of the rest.
        let source = model.events[0].position;
        let mut player = Player::new(model, 1).limited_to(0.4);
        let start = player.heard_at(Vec3::ZERO);
        let (mut colour, mut level) = (0f64, 0f64);
        for metres in [0.02, 0.05, 0.1, 0.2, 0.4, 0.8, -0.1, -0.4] {
            let place = source - source.rotate_z(metres / source.length());
            let differences = octave_differences_db(&player.heard_at(place), &start);
            level = level.max((differences.iter().sum::<f64>() / differences.len() as f64).abs());
            colour = colour.max(worst(differences));
        }
        println!("walking: {name} octaves {colour:.2} dB, level {level:.2} dB");
        assert!(colour < 2.0 && level < 1.0);
    }
}

#[test]
fn along_the_rail_no_wall_is_false() {
    for (stop, path) in files("leuven_rail").iter().enumerate() {
        let walls = refined(read(path)).walls;
        assert!(
            walls.iter().any(|wall| wall.normal.x > 0.98 && (wall.distance - 1.17).abs() < 0.1)
        );
        for end in [0.0, 2.2] {
            let place = vec3(0.0, end - 0.2 * stop as f32, 0.0);
            assert!(
                walls.iter().all(|wall| wall.normal.dot(place) + wall.distance > 0.0),
                "{walls:?}"
            );
        }
    }
}

#[test]
fn in_the_church_one_loudspeaker_predicts_the_others_better_than_by_the_paper() {
    let paths = files("s3a_main_church");
    let Some(first) = paths.first() else { return };
    let text = std::fs::read_to_string(first.with_file_name("LsPos.txt")).unwrap();
    let numbers: Vec<f32> = text.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let places: Vec<Vec3> = numbers.chunks(3).map(|p| vec3(p[1], -p[0], p[2])).collect();
    let score = |method: Method, max_events: Option<usize>| {
        let options =
            AnalysisOptions { method, source_distance: Some(places[0].length()), max_events };
        let mut player = Player::new(analyze(read(first), &options).unwrap(), 1).limited_to(0.08);
        let predict = |(path, &place): (&PathBuf, &Vec3)| {
            player.place_source(place);
            early_agreement(&player.heard_at(Vec3::ZERO), &read(path))
        };
        let scores: Vec<f32> = paths.iter().zip(&places).skip(1).map(predict).collect();
        println!("church: {method:?} {max_events:?} {scores:.2?}, mean {:.3}", mean(&scores));
        mean(&scores)
    };
    let (paper, unmoved) = (score(Method::Paper, None), score(Method::Refined, Some(1)));
    assert!(score(Method::Refined, None) > paper.max(unmoved));
}

#[test]
fn the_far_seats_of_a_concert_hall_are_not_taken_for_latency() {
    let paths = files("../accuracy/pori_hall");
    let Some(first) = paths.first() else { return };
    let table = std::fs::read_to_string(first.with_file_name("positions.tsv")).unwrap();
    for (name, places) in table.lines().skip(1).filter_map(|line| line.split_once('\t')) {
        let places: Vec<f32> = places.split('\t').map(|cell| cell.parse().unwrap()).collect();
        let metres = Vec3::from_slice(&places).distance(Vec3::from_slice(&places[3..]));
        if metres > 15.0 {
            let found = refined(read(&first.with_file_name(name))).events[0].position.length();
            assert!((found / metres - 1.0).abs() < 0.1, "{name}: {found} m for {metres} m");
        }
    }
}
