//! One recording in several files.

use std::path::PathBuf;

use roomwalk::simulation::Shoebox;
use roomwalk::{Format, response};

use crate::support::*;

fn write(folder: &str, parts: &[(&str, &[Vec<f32>])]) -> Vec<PathBuf> {
    let folder = scratch(folder);
    let write = |(name, channels): &(&str, &[Vec<f32>])| {
        std::fs::write(folder.join(name), float_wav(channels, RATE)).unwrap();
        folder.join(name)
    };
    parts.iter().map(write).collect()
}

#[test]
fn mono_files_are_placed_by_the_letters_in_their_names() {
    let ambix = hall().channels();
    for (stored, asked) in
        [(Format::Fuma, Format::Auto), (Format::Fuma, Format::Fuma), (Format::Ambix, Format::Ambix)]
    {
        let w = [stored_as(&ambix, stored).remove(0)];
        let parts = [
            ("hall Z.wav", &ambix[2..3]),
            ("hall W.wav", &w),
            ("hall x.wav", &ambix[3..]),
            ("hall Y.wav", &ambix[1..2]),
        ];
        let response = response::read_files(&write("letters", &parts), &options(asked)).unwrap();
        assert_close(&response.channels, &ambix);
        assert_eq!(response.warnings, [""; 0]);
    }
}

#[test]
fn parts_are_joined_in_the_order_given() {
    let ambix = Shoebox { order: 3, ..hall() }.channels();
    let mut paths =
        write("numbers", &[("hall_1-8.wav", &ambix[..8]), ("hall_9-16.wav", &ambix[8..])]);
    let response = response::read_files(&paths, &options(Format::Auto)).unwrap();
    assert!(response.channels == ambix && response.warnings.is_empty());

    let files = [float_wav(&ambix[..8], RATE), float_wav(&ambix[8..], RATE)];
    assert_eq!(
        response::read_bytes(&[&files[0], &files[1]], &options(Format::Auto)).unwrap().channels,
        ambix
    );

    assert_refused(response::read_files(&paths[..1], &options(Format::Auto)), "split recording");
    paths.reverse();
    assert!(warns(&response::read_files(&paths, &options(Format::Ambix)).unwrap(), "do not rise"));
}

#[test]
fn parts_that_do_not_match_are_noticed() {
    let ambix = hall().channels();
    let first = float_wav(&ambix[..3], RATE);
    let join = |last: Vec<u8>| response::read_bytes(&[&first, &last], &options(Format::Ambix));
    assert_refused(join(float_wav(&ambix[3..], 48_000)), "48000 Hz");
    assert!(warns(
        &join(float_wav(&[ambix[3][..7000].to_vec()], RATE)).unwrap(),
        "differ in length"
    ));
}
