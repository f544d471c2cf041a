//! Measured rooms and HRTF sets from `../shared/rooms`, against the labels in its index.

use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use glam::{Vec3, vec3};
use roomwalk::Format;
use roomwalk::acoustics::energy;
use roomwalk::ambisonics::conventions::mixed;
use roomwalk::analysis::{AnalysisOptions, analyze};
use roomwalk::{io, response};

use crate::support::*;

type Row = HashMap<String, String>;

/// The files that have a value in `column`, or lie in the folder of that name.
fn indexed(column: &str) -> Vec<(PathBuf, Row)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/rooms");
    let Ok(index) = std::fs::read_to_string(folder.join("INDEX.tsv")) else {
        // Past the harness, which hides what a passing test prints.
        let _ = writeln!(std::io::stderr(), "skipped: ../shared/rooms is absent");
        return Vec::new();
    };
    let mut lines = index.lines().map(|line| line.split('\t').map(String::from));
    let names = lines.next().unwrap();
    let wanted =
        |row: &Row| row.get(column).map_or(row["file"].starts_with(column), |x| !x.is_empty());
    let rows = lines.map(|cells| names.clone().zip(cells).collect()).filter(wanted);
    rows.map(|row: Row| (folder.join(&row["file"]), row)).collect()
}

#[test]
fn every_room_loads_with_no_options_and_agrees_with_its_label() {
    for (path, row) in indexed("direct_ms") {
        let (name, loaded) = (&row["file"], response::read_files(&[path], &options(Format::Auto)));
        if row["status"] == "bad" {
            assert_refused(loaded, "identical");
            continue;
        }
        let response = loaded.unwrap();
        let format = match (row["order_used"].as_str(), row["gain_class"].as_str()) {
            ("ACN", "N3D-like") => Format::N3d,
            ("ACN", _) => Format::Ambix,
            (_, "SN3D-like") => Format::FumaSn3d,
            _ => Format::Fuma,
        };
        assert_eq!(response.format, format, "{name}");

        let per_ms = response.sample_rate as f32 / 1e3;
        let direct = analyze(response, &AnalysisOptions::default()).unwrap().events.remove(0);
        let number = |column: &str| row[column].parse::<f32>().unwrap();
        let (azimuth, elevation) = (number("az").to_radians(), number("el").to_radians());
        let label = vec3(azimuth.cos(), azimuth.sin(), elevation.tan());
        let milliseconds = (direct.frame as f32 / per_ms - number("direct_ms")).abs();
        let degrees = direct.position.angle_between(label).to_degrees();
        println!("{name}: {milliseconds:.2} ms, {degrees:.1} degrees");
        assert!(
            milliseconds < 0.5 && degrees < 10.0,
            "{name}: {milliseconds} ms, {degrees} degrees"
        );
    }
}

#[test]
fn a_copy_in_16_bits_has_its_source_in_the_same_place() {
    for (path, row) in indexed("direct_ms").into_iter().filter(|(_, row)| row["status"] != "bad") {
        let io::Recording { channels, sample_rate, .. } =
            io::read_recording_file(&path, 0).unwrap();
        // As an editor exports it: normalised, and then rounded.
        let steps = 32_767.0 / channels.iter().flatten().fold(0f32, |peak, x| peak.max(x.abs()));
        let round = |channel: &Vec<f32>| channel.iter().map(|x| (x * steps).round()).collect();
        let [copy, original] = [channels.iter().map(round).collect(), channels].map(|channels| {
            let response = response::from_samples(channels, sample_rate, &options(Format::Auto));
            analyze(response.unwrap(), &AnalysisOptions::default()).unwrap().events[0].position
        });
        assert!(copy.distance(original) < 0.1, "{}: {copy} and {original}", row["file"]);
    }
}

#[test]
fn no_dry_clip_is_taken_for_a_room() {
    for (path, _) in indexed("dry") {
        assert_refused(response::read_files(&[path], &options(Format::Auto)), "a sound to play");
    }
}

/// One Ambisonic response from each folder, in first-order AmbiX, for as long as its field counts.
fn measured_rooms() -> Vec<(String, Channels, u32)> {
    let mut rows = indexed("direct_ms");
    rows.retain(|(_, row)| row["status"] != "bad" && row["gain_class"] != "n/a");
    rows.dedup_by(|a, b| a.0.parent() == b.0.parent());
    let start = |(path, row): (PathBuf, Row)| {
        let response = response::read_files(&[path], &options(Format::Auto)).unwrap();
        let frames = response.direct_frame + response.sample_rate as usize * 3 / 10;
        let cut = |channel: &Vec<f32>| channel.iter().copied().take(frames).collect();
        (
            row["file"].clone(),
            response.channels[..4].iter().map(cut).collect(),
            response.sample_rate,
        )
    };
    rows.into_iter().map(start).collect()
}

#[test]
fn a_measured_room_is_never_misread_in_silence_where_two_conventions_look_alike() {
    for (name, ambix, rate) in measured_rooms() {
        // ACN order from the left or the right is FuMa's order from the front or the back.
        for degrees in [0f32, 80.0, 95.0, 110.0, 180.0, 275.0] {
            let (sin, cos) = degrees.to_radians().sin_cos();
            let rows =
                [[1., 0., 0., 0.], [0., cos, 0., sin], [0., 0., 1., 0.], [0., -sin, 0., cos]];
            let turned = mixed(&ambix, &rows);
            for format in [Format::Ambix, Format::Fuma, Format::N3d] {
                let stored = stored_as(&turned, format);
                let read = response::from_samples(stored, rate, &options(Format::Auto)).unwrap();
                let is_named = warns(&read, "The convention is a guess");
                assert!(read.format == format || is_named, "{name} at {degrees}° in {format:?}");
            }
        }
    }
}

#[test]
fn only_measured_rooms_that_are_flipped_have_their_floor_overhead() {
    let rooms = measured_rooms();
    let warned = |flip_z| {
        let options = response::ReadOptions { flip_z, ..options(Format::Ambix) };
        let read = rooms.iter().map(|(_, ambix, rate)| {
            response::from_samples(ambix.clone(), *rate, &options).unwrap()
        });
        read.filter(|response| warns(response, "overhead")).count()
    };
    let [upright, flipped] = [false, true].map(warned);
    println!("of {} rooms: {upright} as they are, {flipped} when flipped", rooms.len());
    assert!(upright == 0 && 4 * flipped >= rooms.len());
}

#[test]
fn the_sofa_room_has_the_direct_sound_where_it_says() {
    for (path, _) in indexed("sofa_srir") {
        for measurement in 0..3 {
            let response = response::read_files(
                &[&path],
                &response::ReadOptions { measurement, ..options(Format::Auto) },
            )
            .unwrap();
            let metres = response.direct_frame as f32 / response.sample_rate as f32 * 343.0;
            assert_eq!(response.format, Format::Ambix);
            assert!((response.stated_source.unwrap().length() - metres).abs() < 0.3);
        }
    }
}

#[test]
fn every_hrtf_set_hears_the_left_with_its_left_ear() {
    for (path, row) in indexed("hrtf") {
        let set = io::read_hrtf_file(path).unwrap();
        assert_eq!(set.sample_rate.to_string(), row["rate"]);
        let left = set.directions.iter().position(|to| to.dot(Vec3::Y) > 0.99).unwrap();
        assert!(energy(&set.responses[left][0]) > 4.0 * energy(&set.responses[left][1]));
    }
}
