//! SOFA room responses and HRTF sets.

use glam::{Vec3, vec3};
use roomwalk::Format;
use roomwalk::io::{self, HrtfSet};
use roomwalk::response::{self, ReadOptions};

use crate::containers::samples;
use crate::support::*;

fn head(name: &str) -> Result<HrtfSet, roomwalk::Error> {
    io::read_hrtf_bytes(&data(&format!("{name}.sofa")))
}

#[test]
fn a_measurement_is_chosen_with_its_delay_and_its_positions() {
    let choose = |measurement| {
        response::read_files(
            &[data_path("room.sofa")],
            &ReadOptions { measurement, ..ReadOptions::default() },
        )
    };
    let second = choose(1).unwrap();
    assert_eq!(second.channels, samples());
    assert!(second.stated_source.unwrap().abs_diff_eq(vec3(4.0, 3.0, 0.0), 1e-5));

    let first = read(&data("room.sofa"), Format::Auto).unwrap();
    assert_eq!((first.channels[0][240], first.stated_source), (0.25, None));
    assert!(warns(&first, "2 measurements"));
    assert_refused(choose(2), "from 0 to 1");
}

#[test]
fn a_stated_convention_is_used_and_a_default_position_is_not() {
    let response = read(&data("room_n3d.sofa"), Format::Auto).unwrap();
    assert!(response.format_reason.contains("SOFA"));
    assert!(response.stated_source.is_none() && warns(&response, "it is ignored"));
    assert_close(&response.channels, &samples());
}

#[test]
fn the_left_ear_comes_first_whatever_the_file_does() {
    for name in ["head", "head_right_first", "head_two_distances"] {
        let set = head(name).unwrap();
        assert_eq!((set.sample_rate, set.directions.len()), (RATE, 24));
        assert!(set.directions[3].abs_diff_eq(Vec3::Y, 1e-6));
        assert_eq!(set.responses[3].each_ref().map(|ear| ear[4]), [0.9, 0.1], "{name}");
    }
}

#[test]
fn stated_delays_are_put_back_in() {
    let set = head("head_delays").unwrap();
    let centre = |ear: &Vec<f32>| {
        ear.iter().enumerate().map(|(at, x)| at as f32 * x).sum::<f32>() / ear.iter().sum::<f32>()
    };
    let (front, left) =
        (set.responses[0].each_ref().map(centre), set.responses[3].each_ref().map(centre));
    assert!((left[0] - front[0] + 2.5).abs() < 0.01 && (left[1] - front[1] - 2.5).abs() < 0.01);
}

#[test]
fn a_bad_hrtf_set_is_an_error() {
    let cases = [
        ("head_silent", "silent"),
        ("head_nan", "NaN"),
        ("head_one_ear", "one ear"),
        ("head_few", "too few directions"),
        ("head_echoing", "a room's"),
        ("room", "4 receivers"),
        ("room_endless", "4 receivers"),
    ];
    for (name, cause) in cases {
        assert_refused(head(name), cause);
    }
    assert_refused(io::read_hrtf_bytes(&data("room.wav")), "not a SOFA file");
    assert_refused(io::read_hrtf_bytes(&data("head.sofa")[..2000]), "truncated");
    assert_refused(read(&data("head.sofa"), Format::Auto), "two ears");
}

#[test]
fn a_user_block_a_negative_delay_and_the_places_of_capsules_change_nothing() {
    for name in ["room_user_block", "room_negative_delay", "room_capsule_places"] {
        let name = format!("{name}.sofa");
        let from_path = response::read_files(&[data_path(&name)], &options(Format::Auto));
        for response in [from_path.unwrap(), read(&data(&name), Format::Auto).unwrap()] {
            assert_eq!((response.format, response.direct_frame), (Format::Ambix, 240), "{name}");
            let start = |channels: &[Vec<f32>]| -> Channels {
                channels.iter().map(|channel| channel[..900].to_vec()).collect()
            };
            assert_close(&start(&response.channels), &start(&samples()));
        }
    }
}

#[test]
fn an_emitter_that_moves_is_where_its_measurement_has_it() {
    for (measurement, place) in [vec3(4.0, 3.0, 0.0), vec3(8.0, 6.0, 0.0)].into_iter().enumerate() {
        let options = ReadOptions { measurement, ..ReadOptions::default() };
        let response = response::read_bytes(&[&data("room_moving_emitter.sofa")], &options);
        assert_eq!(response.unwrap().stated_source, Some(place));
    }
}

#[test]
fn spaced_microphones_are_refused_unless_only_their_decay_is_asked_for() {
    let bytes = data("room_spaced.sofa");
    assert_refused(read(&bytes, Format::Auto), "spaced microphones, up to 0.42 m apart");
    assert_eq!(read(&bytes, Format::Speakers).unwrap().format, Format::Speakers);
}

#[test]
fn every_stated_order_goes_with_every_stated_gain() {
    for name in ["sid_sn3d", "fuma_n3d", "acn_fuma", "fuma_maxn"] {
        let response = read(&data(&format!("room_{name}.sofa")), Format::Auto).unwrap();
        let mut expected = samples();
        if name == "sid_sn3d" {
            let second = (1..6).map(|at| scaled(&samples()[at % 4], at as f32 / 8.0));
            expected.extend(second);
        }
        assert!(response.format_reason.contains("SOFA"), "{name}");
        assert_close(&response.channels, &expected);
    }
}

#[test]
fn emitters_that_are_harmonics_are_one_source_and_numbers_may_be_any_integers() {
    let bytes = data("room_harmonic_emitters.sofa");
    let response = read(&bytes, Format::Ambix).unwrap();
    assert_eq!((response.sample_rate, response.stated_source), (RATE, Some(vec3(4.0, 3.0, 0.0))));
    assert!(response.channels == samples() && !warns(&response, "measurements"));
}

#[test]
fn a_binaural_room_response_loads_as_stereo_on_request() {
    let bytes = data("room_ears.sofa");
    assert_refused(read(&bytes, Format::Auto), "set the format to stereo");
    let response = read(&bytes, Format::Stereo).unwrap();
    assert_eq!((response.format, response.direct_frame), (Format::Stereo, 240));
}
