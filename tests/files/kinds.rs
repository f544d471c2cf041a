//! Four channels are not always Ambisonics.

use std::f32::consts::TAU;

use glam::{Vec3, vec3};
use roomwalk::ambisonics::conventions::mixed;
use roomwalk::simulation::Shoebox;
use roomwalk::{Format, response};

use crate::support::*;

/// An omnidirectional microphone, moved from the hall's own by `offset`.
fn omni(source: Vec3, offset: Vec3, seed: u64) -> Vec<f32> {
    let hall = hall();
    let (source, microphone) = (hall.source + source, hall.microphone + offset);
    Shoebox { source, microphone, seed, ..hall }.channels().remove(0)
}

/// LL, LR, RL and RR, from loudspeakers 2 m apart and microphones `spacing` apart.
fn true_stereo(spacing: f32) -> Channels {
    let sides = [(1.0, 0.5), (1.0, -0.5), (-1.0, 0.5), (-1.0, -0.5)].into_iter().zip(0..);
    sides.map(|((from, to), seed)| omni(Vec3::Y * from, Vec3::Y * to * spacing, seed)).collect()
}

/// What cardioids towards four loudspeakers make of the hall.
fn quad() -> Channels {
    let hall = hall();
    let ambix = Shoebox { source: hall.microphone + vec3(4.0, 0.0, 0.1), ..hall }.channels();
    let k = 0.5f32.sqrt();
    let rows = [[1.0, k, 0.0, k], [1.0, -k, 0.0, k], [1.0, k, 0.0, -k], [1.0, -k, 0.0, -k]];
    mixed(&ambix, &rows)
}

fn wav(channels: &[Vec<f32>], mask: u32, names: &[&str]) -> Vec<u8> {
    let plain = format_chunk(0xfffe, channels.len() as u16, RATE, 32, 4);
    let guid = b"\x03\0\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";
    let format = [&plain[8..], &[22, 0, 32, 0], &mask.to_le_bytes(), guid].concat();
    let track = |(index, name): (usize, &&str)| {
        format!(
            "<TRACK><INTERLEAVE_INDEX>{}</INTERLEAVE_INDEX><NAME>{name}</NAME></TRACK>",
            index + 1
        )
    };
    let tracks: String = names.iter().enumerate().rev().map(track).collect();
    let ixml = format!("<BWFXML><TRACK_LIST>{tracks}</TRACK_LIST></BWFXML>");
    let audio = chunk(b"data", &interleaved(channels, f32::to_le_bytes));
    riff(&[&chunk(b"fmt ", &format), &audio, &chunk(b"iXML", ixml.as_bytes())])
}

#[test]
fn spaced_microphones_are_true_stereo_by_their_signal_alone() {
    for spacing in [0.2, 0.5, 1.0, 3.0] {
        let mut channels = true_stereo(spacing);
        for _ in 0..2 {
            let response = load(&channels, Format::Auto).unwrap();
            assert_eq!(response.format, Format::TrueStereo, "{spacing} m");
            assert!(warns(&response, "is a guess"));
            channels.reverse();
        }
    }
}

#[test]
fn a_reverb_unit_and_a_coincident_pair_are_true_stereo_by_their_signal_alone() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut tail = || -> Vec<f32> {
        let sample = |at| 0.05 * noise(&mut random) * fall((at - 120.0) / RATE as f32, 0.6);
        (0..RATE).map(|at| at as f32).map(sample).collect()
    };
    let tails = [tail(), tail(), tail(), tail()];
    let unit =
        |cross| [[1., 0., 0., 0.], [0., cross, 0., 0.], [0., 0., cross, 0.], [0., 0., 0., 1.]];
    let mirrored = [[1., 0., 0., 0.], [0., 1., 0., 0.], [0., 1., 0., 0.], [1., 0., 0., 0.]];
    let paired = [[0.9, 0., 0.4, 0.], [0.9, 0., 0., 0.4], [0., 0.9, 0.4, 0.], [0., 0.9, 0., 0.4]];
    for (rows, cross) in [(unit(0.0), 0.0), (unit(0.4), 0.0), (mirrored, 0.5), (paired, 1.0)] {
        let mut channels = mixed(&tails, &rows);
        for (channel, direct) in channels.iter_mut().zip([1.0, cross, cross, 1.0]) {
            channel[100] = direct;
        }
        let response = load(&channels, Format::Auto).unwrap();
        assert!(
            response.format == Format::TrueStereo && warns(&response, "is a guess"),
            "{rows:?}"
        );
    }
}

#[test]
fn a_tunnel_is_not_taken_for_true_stereo() {
    let (size, microphone) = (vec3(60.0, 2.0, 2.4), vec3(20.0, 0.9, 1.3));
    for (metres, reflection) in [(1.5, 0.5), (3.0, 0.7), (8.0, 0.5), (8.0, 0.9), (25.0, 0.7)] {
        let source = microphone + vec3(metres, 0.3, 0.1);
        let ambix = Shoebox { size, source, microphone, reflection, ..hall() }.channels();
        for format in [Format::Ambix, Format::Fuma, Format::N3d] {
            let response = load(&stored_as(&ambix, format), Format::Auto).unwrap();
            assert!(!response.format.is_ordinary(), "{metres} m, {reflection}, {format:?}");
        }
    }
}

#[test]
fn ambisonics_is_never_taken_for_them_wherever_the_source_is_and_however_noisy() {
    let (hall, mut random) = (hall(), fastrand::Rng::with_seed(3));
    for trial in 0..40 {
        let place = vec3(random.f32(), random.f32(), random.f32());
        let source = 0.5 + place * (hall.size - 1.0);
        let reflection = [0.1, 0.5, 0.9][trial % 3];
        let ambix = Shoebox { source, reflection, ..hall }.channels();
        for format in [Format::Ambix, Format::Fuma, Format::N3d] {
            let mut channels = stored_as(&ambix, format);
            add_noise(&mut channels, [0.0, 1e-3][trial % 2]);
            let response = load(&channels, Format::Auto).unwrap();
            assert!(
                !response.format.is_ordinary(),
                "{trial} {format:?}: {}",
                response.format_reason
            );
        }
    }
}

#[test]
fn a_channel_mask_is_believed_unless_the_signal_is_plainly_ambisonics() {
    let format =
        |channels: &[Vec<f32>], mask| read(&wav(channels, mask, &[]), Format::Auto).unwrap();
    assert_eq!(format(&quad(), 0x33).format, Format::Speakers);
    assert_eq!(format(&quad()[..3], 0x7).format, Format::Speakers);
    for stored in [Format::Ambix, Format::Fuma, Format::N3d] {
        let converted = format(&stored_as(&hall().channels(), stored), 0x33);
        assert_eq!(converted.format, stored);
        // Only N3D has channels as equally loud as a loudspeaker layout's.
        assert_eq!(warns(&converted, "set the format to speakers"), stored == Format::N3d);
    }
}

#[test]
fn track_names_are_believed() {
    let ambix = hall().channels();
    let named = |names: &[&str]| read(&wav(&ambix, 0x33, names), Format::Auto).unwrap();
    assert_eq!(named(&["L", "R", "Ls", "Rs"]).format, Format::Speakers);
    assert_eq!(named(&["LL", "LR", "RL", "RR"]).format, Format::TrueStereo);
    assert!(named(&["W", "Y", "Z", "X"]).format_reason.contains("iXML"));
    assert_eq!(named(&["Tr1", "Tr2", "Tr3", "Tr4"]).format, Format::Ambix);
}

#[test]
fn two_stereo_files_are_true_stereo_unless_they_are_halves_of_ambisonics() {
    for (channels, format) in
        [(true_stereo(0.5), Format::TrueStereo), (hall().channels(), Format::Ambix)]
    {
        let [left, right] = [&channels[..2], &channels[2..]].map(|pair| float_wav(pair, RATE));
        let response = response::read_bytes(&[&left, &right], &options(Format::Auto)).unwrap();
        assert_eq!(response.format, format);
    }
}

#[test]
fn a_surround_response_needs_no_mask() {
    let places = [(1.0, 1.0), (1.0, -1.0), (1.3, 0.0), (0.0, 0.0), (-1.0, 1.0), (-1.0, -1.0)];
    let mut channels: Channels = places
        .iter()
        .zip(0..)
        .map(|(&(x, y), seed)| omni(Vec3::ZERO, vec3(x, y, 0.0), seed))
        .collect();
    channels[3].fill(0.0);
    assert_eq!(load(&channels, Format::Auto).unwrap().format, Format::Speakers);
}

#[test]
fn a_sound_to_play_is_not_a_room() {
    let tone: Vec<f32> = (0..RATE).map(|frame| (0.2 * frame as f32).sin()).collect();
    let syllables = tone.iter().enumerate().map(|(at, x)| x * (at / 2000 % 2) as f32).collect();
    let hiss = sound(|_, hiss| hiss).remove(0);
    for (sound, cause) in [(tone, "die away"), (syllables, "again"), (hiss, "does not die away")] {
        assert_refused(load(&[sound], Format::Auto), cause);
    }
    let click = (0..1000).map(|frame| f32::from(frame == 10)).collect();
    assert_refused(load(&[click], Format::Auto), "no reverberation");
}

/// Two seconds of a sound, given as a function of seconds and of white noise.
fn sound(sample: impl Fn(f32, f32) -> f32) -> Channels {
    let mut random = fastrand::Rng::with_seed(4);
    vec![(0..2 * RATE).map(|at| sample(at as f32 / RATE as f32, noise(&mut random))).collect()]
}

/// What is left of the pressure after this long, if it falls by 60 dB in `t60` seconds.
fn fall(seconds: f32, t60: f32) -> f32 {
    if seconds < 0.0 { 0.0 } else { 1e-3f32.powf(seconds / t60) }
}

#[test]
fn a_sound_that_fades_is_still_not_a_room() {
    let note = |hz: f32, at: f32| -> f32 {
        let phase = TAU * hz * at + 1.5 * (TAU * 5.5 * at).sin();
        (1..6).map(|partial| (partial as f32 * phase).sin() / partial as f32).sum()
    };
    let cases = [
        (sound(|at, hiss| note(330.0, at) * fall(at, 1.5) + 1e-3 * hiss), "pitched"),
        (sound(|at, _| note(110.0, at) * fall(at, 0.8)), "pitched"),
        (sound(|at, _| (TAU * 1_760.0 * at).sin() * fall(at, 0.4)), "pitched"),
        (sound(|at, hiss| hiss * fall(at % 0.2, 0.2) * fall(at, 4.0)), "again and again"),
        (
            sound(|at, hiss| hiss * fall((at - 1.5).abs(), if at < 1.5 { 5.0 } else { 0.3 })),
            "swells",
        ),
    ];
    for (channels, cause) in cases {
        let error = assert_refused(load(&channels, Format::Auto), cause);
        assert!(error.to_string().contains("set the format to mono"));
        assert_eq!(load(&channels, Format::Mono).unwrap().format, Format::Mono);
    }
}

#[test]
fn noise_hum_an_echo_a_flutter_and_a_slow_start_are_still_rooms() {
    let hum = |at: f32| (1..8).map(|k| (TAU * 50.0 * k as f32 * at).sin()).sum::<f32>();
    let size = vec3(30.0, 1.6, 2.4);
    let (source, microphone) = (vec3(12.0, 0.8, 1.2), vec3(9.0, 0.8, 1.2));
    let corridor = Shoebox { size, source, microphone, reflection: 0.95, seconds: 2.0, ..hall() };
    let rooms = [
        sound(|at, hiss| hiss * (fall(at - 0.6, 0.5).hypot(0.02))),
        sound(|at, hiss| hiss * fall(at, 0.6) + 3e-3 * hum(at)),
        sound(|at, hiss| hiss * (fall(at, 0.3) + 0.3 * fall(at - 0.4, 0.5))),
        sound(|at, hiss| hiss * fall(at, 1.5) * (at / 0.2).min(1.0)),
        corridor.channels()[..1].to_vec(),
    ];
    for (index, channels) in rooms.iter().enumerate() {
        let format = load(channels, Format::Auto).map(|response| response.format);
        assert!(matches!(format, Ok(Format::Mono)), "{index}: {format:?}");
    }
}

#[test]
fn the_shortest_ordinary_responses_load() {
    for frames in [1, 2, 30, 400] {
        for at in [0, frames - 1] {
            let mut click = vec![0.0; frames];
            click[at] = 1.0;
            let response = load(&[click], Format::Mono).unwrap();
            assert!(response.channels.iter().flatten().all(|sample| sample.is_finite()));
            assert!(response.channels[0][response.direct_frame] > 0.5, "{at} of {frames}");
        }
    }
}
