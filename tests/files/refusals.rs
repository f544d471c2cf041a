//! What is not a room response gets an error that names the cause.

use roomwalk::{ErrorKind, Format, response};

use crate::support::*;

#[test]
fn audio_that_is_not_ambisonics_is_named() {
    let room = hall().channels();
    let pick = |indices: &[usize]| indices.iter().map(|&at| room[at].clone()).collect::<Channels>();
    let muted = |indices: &[usize]| {
        let mut channels = room.clone();
        indices.iter().for_each(|&at| channels[at].fill(0.0));
        channels
    };
    let spoilt = |sample: f32| {
        let mut channels = room.clone();
        channels[2][77] = sample;
        channels
    };
    let cases = [
        (pick(&[0, 1, 3]), "3 channels"),
        (pick(&[0, 1, 2, 3, 1]), "5 channels"),
        (pick(&[0, 0, 0, 0]), "identical"),
        (pick(&[0, 1, 0, 1]), "stereo"),
        (muted(&[0, 1, 2, 3]), "is silent"),
        (muted(&[1, 2, 3]), "mono"),
        (muted(&[0]), "W, is silent"),
        (spoilt(f32::NAN), "channel 3 holds a NaN or infinite sample at frame 77"),
        (spoilt(f32::INFINITY), "infinite"),
        (spoilt(1e30), "too large"),
        (vec![vec![]; 4], "empty"),
    ];
    for (channels, cause) in cases {
        for format in [Format::Auto, Format::Ambix] {
            assert_eq!(
                assert_refused(load(&channels, format), cause).kind(),
                ErrorKind::BadContent
            );
            assert_refused(read(&float_wav(&channels, RATE), format), cause);
        }
    }
    assert_refused(load(&pick(&[0]), Format::Ambix), "set the format to mono");
    assert_refused(load(&pick(&[0, 1]), Format::Ambix), "set the format to stereo");
    assert_refused(load(&pick(&[0]), Format::Stereo), "stereo has 2 channels");
    assert_refused(load(&pick(&[0, 1]), Format::TrueStereo), "true stereo has 4 channels");
    assert_refused(load(&[vec![0.0; 100]], Format::Auto), "is silent");
    assert_refused(load(&spoilt(f32::NAN)[1..3], Format::Auto), "channel 2 holds a NaN");
    assert_refused(load(&[], Format::Auto), "no channels");
    assert_refused(load(&[vec![1.0], vec![], vec![], vec![]], Format::Auto), "differ in length");
    assert_refused(load(&pick(&[1; 25]), Format::Fuma), "FuMa ends at 16");
    assert_refused(load(&pick(&[1; 9]), Format::AFormat), "A-format has 4");
}

#[test]
fn other_kinds_of_file_are_named() {
    let compressed = riff(&[&format_chunk(2, 4, RATE, 4, 1), &chunk(b"data", &[0; 64])]);
    let cases: [(&[u8], &str); 6] = [
        (b"", "empty"),
        (b"version https://git-lfs.github.com/spec/v1", "Git LFS"),
        (b"\n<!DOCTYPE html>", "web page"),
        (b"OggS\0\x02", "Ogg"),
        (b"time,x,y,z", "not an audio file"),
        (&compressed, "compressed WAV"),
    ];
    for (bytes, cause) in cases {
        assert_eq!(assert_refused(read(bytes, Format::Auto), cause).kind(), ErrorKind::BadFile);
    }
    for path in ["no such room.wav", "."] {
        let error = assert_refused(response::read_files(&[path], &options(Format::Auto)), path);
        assert_eq!(error.kind(), ErrorKind::Io);
    }
}

#[test]
fn the_limits_are_stated_and_checked_against_the_header() {
    let wav = |channels, rate, bytes| {
        riff(&[&format_chunk(1, channels, rate, 8, 1), &chunk(b"data", &vec![0; bytes])])
    };
    // STREAMINFO counts frames in the 36 bits that end at byte 25.
    let mut endless = data("room.flac");
    endless[22..26].fill(0xff);
    let cases = [
        (wav(81, RATE, 81), "limit is 64"),
        (wav(4, 8_000, 4 * 8_000 * 31), "limit is 30 s"),
        (wav(4, 1_000, 400), "1000 Hz"),
        (endless, "limit is 30 s"),
        (data("room_endless.sofa"), "limit is 30 s"),
    ];
    for (bytes, cause) in cases {
        assert_eq!(assert_refused(read(&bytes, Format::Auto), cause).kind(), ErrorKind::Limit);
    }
}
