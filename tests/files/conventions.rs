//! Guessing and converting the channel order and gains.

use glam::{Vec3, vec3};
use roomwalk::Format;
use roomwalk::ambisonics::conventions::{fuma_to_sn3d_gain, mixed, n3d_to_sn3d_gain};
use roomwalk::response::{self, ReadOptions};
use roomwalk::simulation::Shoebox;

use crate::support::*;

fn hall_with_source(azimuth_degrees: f32) -> Shoebox {
    let (sin, cos) = azimuth_degrees.to_radians().sin_cos();
    let hall = hall();
    Shoebox { source: hall.microphone + vec3(3.0 * cos, 3.0 * sin, 0.1), ..hall }
}

#[test]
fn every_convention_is_converted_back_and_none_is_guessed_wrongly_in_silence() {
    let (mut right, mut silent, mut count) = (0, 0, 0);
    for azimuth in (0..360).step_by(30) {
        let ambix = hall_with_source(azimuth as f32).channels();
        for format in [Format::Ambix, Format::Fuma, Format::N3d, Format::FumaSn3d] {
            let stored = stored_as(&ambix, format);
            let given = load(&stored, format).unwrap();
            assert_close(&given.channels, &ambix);
            assert!(given.warnings.is_empty(), "{azimuth} {format:?}: {:?}", given.warnings);

            let guessed = load(&stored, Format::Auto).unwrap();
            let remedy = format!("set the format to {}", format.name());
            assert!(guessed.format == format || warns(&guessed, &remedy), "{azimuth} {format:?}");
            if format != Format::FumaSn3d {
                right += usize::from(guessed.format == format);
                silent += usize::from(guessed.warnings.is_empty());
                count += 1;
            }
        }
    }
    assert!(right >= count - 1 && silent >= count * 2 / 3, "{right} and {silent} of {count}");
}

#[test]
fn a_source_straight_above_loads_unharmed_when_the_format_is_given() {
    let hall = hall();
    let ambix = Shoebox { source: hall.microphone + 2.5 * Vec3::Z, ..hall }.channels();
    let response = load(&ambix, Format::Ambix).unwrap();
    assert!(response.channels == ambix && response.warnings.is_empty());
}

#[test]
fn thin_evidence_names_the_other_reading() {
    // With no room at all, AmbiX from the left is also W, X, Y, Z from the front.
    let mut click = vec![vec![0.0; 400]; 4];
    (click[0][100], click[1][100]) = (1.0, 1.0);
    let mut late = hall().channels();
    late.iter_mut().for_each(|channel| channel[..3000].fill(0.0));
    for (channel, click) in late.iter_mut().zip(click) {
        channel[..400].copy_from_slice(&click);
    }
    let response = load(&late, Format::Auto).unwrap();
    assert!(
        warns(&response, "is a guess") && warns(&response, "90° to the left"),
        "{:?}",
        response.warnings
    );
}

#[test]
fn higher_orders_are_recognised_and_kept() {
    const FUMA_ORDER: [usize; 16] = [0, 3, 1, 2, 6, 7, 5, 8, 4, 12, 13, 11, 14, 10, 15, 9];
    for azimuth in [0.0, 90.0] {
        let ambix = Shoebox { order: 3, ..hall_with_source(azimuth) }.channels();
        let fuma = FUMA_ORDER.map(|acn| scaled(&ambix[acn], 1.0 / fuma_to_sn3d_gain(acn)));
        let n3d: Channels =
            (0..16).map(|acn| scaled(&ambix[acn], 1.0 / n3d_to_sn3d_gain(acn))).collect();
        for stored in [&ambix[..], &fuma, &n3d] {
            let response = load(stored, Format::Auto).unwrap();
            assert_close(&response.channels, &ambix);
            assert_eq!(response.warnings, [""; 0]);
        }
    }
}

#[test]
fn a_format_is_converted_on_request_and_otherwise_named() {
    let ambix = hall().channels();
    let k = 0.5 / 3f32.sqrt();
    let cardioids = [[0.5, k, k, k], [0.5, -k, -k, k], [0.5, k, -k, -k], [0.5, -k, k, -k]];
    let capsules = mixed(&ambix, &cardioids);
    assert_close(&load(&capsules, Format::AFormat).unwrap().channels, &ambix);
    assert_refused(load(&capsules, Format::Auto), "set the format to a-format");
    assert!(warns(&load(&capsules, Format::Fuma).unwrap(), "a-format"));
}

#[test]
fn a_given_format_wins_but_a_plain_mistake_is_pointed_out() {
    let response = load(&hall().channels(), Format::Fuma).unwrap();
    assert_eq!(response.format, Format::Fuma);
    assert!(warns(&response, "set the format to ambix"));
}

#[test]
fn channels_out_of_balance_are_noticed() {
    for (channel, gain, words) in
        [(1, 3.5, "out of balance"), (0, 0.5, "out of balance"), (2, 0.0, "Z is silent")]
    {
        let mut channels = hall().channels();
        channels[channel] = scaled(&channels[channel], gain);
        assert!(warns(&load(&channels, Format::Ambix).unwrap(), words), "channel {channel}");
    }
}

#[test]
fn silent_higher_orders_are_left_out() {
    let mut channels = hall().channels();
    channels.resize(16, vec![0.0; channels[0].len()]);
    let response = load(&channels, Format::Auto).unwrap();
    assert!(response.channels == channels[..4] && warns(&response, "after the first 4"));
}

#[test]
fn a_mixed_order_amb_file_keeps_its_full_order() {
    let ambix = hall().channels();
    let mut stored = stored_as(&ambix, Format::Fuma);
    stored.extend_from_slice(&ambix[1..3]);
    let mut format = data("room.amb")[12..60].to_vec();
    format[8..24].copy_from_slice(&format_chunk(0xfffe, 6, RATE, 32, 4)[8..]);
    format[32] = 3;
    let bytes = riff(&[&format, &chunk(b"data", &interleaved(&stored, f32::to_le_bytes))]);
    let response = read(&bytes, Format::Auto).unwrap();
    assert_close(&response.channels, &ambix);
    assert!(warns(&response, "mixed order"));
}

#[test]
fn symmetry_does_not_hide_the_convention() {
    let size = vec3(8.0, 6.0, 3.0);
    let on_the_centre_line = (vec3(5.2, 3.0, 1.5), vec3(3.0, 3.0, 1.5));
    let opposite = (vec3(5.0, 3.5, 1.5), vec3(3.0, 2.5, 1.5));
    for (source, microphone) in [on_the_centre_line, opposite] {
        // So short that all of it is image sources, with no random tail.
        let ambix = Shoebox { size, source, microphone, seconds: 0.12, ..hall() }.channels();
        for format in [Format::Ambix, Format::Fuma, Format::N3d] {
            let guessed = load(&stored_as(&ambix, format), Format::Auto).unwrap();
            assert_eq!(guessed.format, format, "{source}: {:?}", guessed.warnings);
        }
    }
}

#[test]
fn an_inverted_z_is_warned_of_and_can_be_flipped_at_any_order() {
    let upright = Shoebox { order: 3, ..hall() };
    let mirror = |place: Vec3| place.with_z(upright.size.z - place.z);
    let (source, microphone) = (mirror(upright.source), mirror(upright.microphone));
    let inverted = Shoebox { source, microphone, ..upright }.channels();
    let upright = load(&upright.channels(), Format::Ambix).unwrap();
    assert!(!warns(&upright, "overhead"));
    assert!(warns(&load(&inverted, Format::Ambix).unwrap(), "overhead"));

    let options = ReadOptions { flip_z: true, ..options(Format::Ambix) };
    let flipped = response::from_samples(inverted, RATE, &options).unwrap();
    assert!(!warns(&flipped, "overhead"));
    for (got, expected) in flipped.channels.iter().zip(&upright.channels) {
        assert!(got.iter().zip(&expected[..RATE as usize / 10]).all(|(a, b)| (a - b).abs() < 1e-4));
    }
}
