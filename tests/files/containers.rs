//! The same audio, however it is stored, is the same response.

use roomwalk::io::{self, Stated};
use roomwalk::{ErrorKind, Format, response};

use crate::support::*;

const ENCODED: [&str; 12] = [
    "room.wav",
    "extensible.wav",
    "rf64.wav",
    "big_endian.wav",
    "room.w64",
    "room.amb",
    "room.caf",
    "little_endian.caf",
    "room.aiff",
    "float.aifc",
    "little_endian.aifc",
    "room.flac",
];

/// The samples of `room.wav`, whose header is the plain one of 44 bytes.
pub fn samples() -> Channels {
    let bytes = data("room.wav");
    let all =
        bytes[44..].as_chunks().0.iter().map(|&pair| f32::from(i16::from_le_bytes(pair)) / 32768.0);
    (0..4).map(|channel| all.clone().skip(channel).step_by(4).collect()).collect()
}

#[track_caller]
fn assert_is_the_room(bytes: &[u8], name: &str) {
    let response = read(bytes, Format::Ambix).unwrap_or_else(|error| panic!("{name}: {error}"));
    assert_eq!((response.sample_rate, response.direct_frame), (RATE, 240), "{name}");
    assert!(response.channels == samples(), "{name}");
}

fn caf(extra: &[u8], channels: &[Vec<f32>]) -> Vec<u8> {
    let count = channels.len() as u32;
    let layout = [1, 4 * count, 1, count, 32].map(u32::to_be_bytes).concat();
    let description = [&f64::from(RATE).to_be_bytes()[..], b"lpcm", &layout].concat();
    let audio = interleaved(channels, f32::to_be_bytes);
    let open_ended = [&b"data"[..], &[0xff; 8], &[0; 4], &audio].concat();
    [b"caff\0\x01\0\0", &caf_chunk(b"desc", &description)[..], extra, &open_ended].concat()
}

fn caf_chunk(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u64).to_be_bytes()[..], body].concat()
}

#[test]
fn every_container_gives_the_same_samples() {
    for name in ENCODED {
        assert_is_the_room(&data(name), name);
        assert!(!read(&data(name), Format::Auto).unwrap().format.is_ordinary(), "{name}");
    }
    let tagged = [&b"ID3\x04\0\0\0\0\x01\x02"[..], &[0; 130], &data("room.flac")].concat();
    assert_is_the_room(&tagged, "FLAC after an ID3 tag");
    let footed = [&b"ID3\x04\0\x10\0\0\0\x02"[..], &[0; 2], b"3DI\x04\0\x10\0\0\0\x02", &tagged];
    assert_is_the_room(&footed.concat(), "FLAC after two tags, one with a footer");
    let trailed = [&data("room.flac")[..], b"TAG", &[b' '; 125]].concat();
    assert_is_the_room(&trailed, "FLAC before an ID3v1 tag");
}

#[test]
fn an_ambix_matrix_is_read_in_either_byte_order() {
    let mut stored = samples();
    stored.reverse();
    let gains = (0..16).map(|at| f32::from(at / 4 + at % 4 == 3).to_bits());
    let words: Vec<u32> = [4, 4].into_iter().chain(gains).collect();
    for order in [u32::to_be_bytes, u32::to_le_bytes] {
        let matrix: Vec<u8> = words.iter().copied().flat_map(order).collect();
        let chunk = caf_chunk(b"uuid", &[&b"IEM.AT/AMBIX/XML"[..], &matrix].concat());
        assert_is_the_room(&caf(&chunk, &stored), "extended AmbiX");
    }
}

#[test]
fn wide_samples_are_read() {
    let wav = |format: Vec<u8>, audio: Vec<u8>| riff(&[&format, &chunk(b"data", &audio)]);
    let integers =
        || interleaved(&samples(), |x| ((f64::from(x) * 2f64.powi(31)) as i32).to_le_bytes());
    let doubles = interleaved(&samples(), |x| f64::from(x).to_le_bytes());
    assert_is_the_room(&float_wav(&samples(), RATE), "float");
    assert_is_the_room(&wav(format_chunk(3, 4, RATE, 64, 8), doubles), "double");
    assert_is_the_room(&wav(format_chunk(1, 4, RATE, 32, 4), integers()), "32 bits");
    assert_is_the_room(&wav(format_chunk(1, 4, RATE, 24, 4), integers()), "24 bits in 32");
}

#[test]
fn stray_chunks_and_odd_padding_are_passed_over() {
    let plain = data("room.wav");
    let (format, audio) = (&plain[12..36], &plain[36..]);
    let strays = [b"bext", b"JUNK", b"FLLR", b"CDif"].map(|name| chunk(name, b"data....")).concat();
    let odd = chunk(b"LIST", b"odd");
    let endless = [&b"data\xff\xff\xff\xff"[..], &audio[8..]].concat();
    let unclosed = [&b"RIFF\0\0\0\0WAVE"[..], format, b"data\0\0\0\0", &audio[8..]].concat();
    let files = [
        ("strays", riff(&[&strays, format, &strays, audio, &strays])),
        ("padded", riff(&[&odd, &[0], format, &odd, &[0], audio])),
        ("padded with a letter", riff(&[format, &odd, b"x", audio])),
        ("not padded", riff(&[&odd, &strays, format, &odd, audio])),
        ("padded too much", riff(&[format, &odd, &[0; 5], audio])),
        ("audio first", riff(&[audio, format])),
        ("cut-off tag at the end", riff(&[format, audio, b"LIST\xff\0"])),
        ("written to a pipe", riff(&[format, &endless])),
        ("never closed", unclosed),
    ];
    for (name, bytes) in files {
        assert_is_the_room(&bytes, name);
    }
}

#[test]
fn the_content_counts_and_not_the_name() {
    let path = scratch("names").join("зал 大厅 é.WAV");
    std::fs::write(&path, data("room.flac")).unwrap();
    assert_eq!(response::read_files(&[path], &options(Format::Auto)).unwrap().channels, samples());
}

#[test]
fn headers_that_state_a_convention_are_believed() {
    let amb = read(&data("room.amb"), Format::Auto).unwrap();
    assert_eq!(amb.format, Format::Fuma);
    assert!(amb.format_reason.contains(".amb"));

    let layout = caf_chunk(b"chan", &[191 << 16 | 4, 0, 0].map(u32::to_be_bytes).concat());
    let n3d = read(&caf(&layout, &stored_as(&samples(), Format::N3d)), Format::Auto).unwrap();
    assert!(n3d.format_reason.contains("CAF"));
    assert_close(&n3d.channels, &samples());
}

#[test]
fn a_channel_layout_is_read_from_its_tag_or_its_labels_in_caf_and_in_aiff() {
    let tagged = |tag: u32, bitmap| vec![tag << 16 | 4, bitmap, 0];
    let labelled = |labels: [u32; 4]| {
        [0, 0, 4].into_iter().chain(labels.into_iter().flat_map(|it| [it, 0, 0, 0, 0])).collect()
    };
    let from = |first: u32| labelled([first, first + 1, first + 2, first + 3]);
    let cases: [(Vec<u32>, &str); 9] = [
        (tagged(185, 0), "speakers"),
        (tagged(1, 0x33), "speakers"),
        (tagged(1, 0), "nothing"),
        (tagged(147, 0), "nothing"),
        (labelled([1, 2, 33, 34]), "speakers"),
        (from(200), "W, X, Y, Z"),
        (from(2 << 16), "ambix"),
        (from(3 << 16), "n3d"),
        (from(1 << 16), "nothing"),
    ];
    let plain = data("room.aiff");
    for (words, expected) in cases {
        let layout: Vec<u8> = words.iter().flat_map(|word| word.to_be_bytes()).collect();
        let size = (layout.len() as u32).to_be_bytes();
        let aiff = [&plain[..12], b"CHAN", &size, &layout, &plain[12..]].concat();
        for bytes in [caf(&caf_chunk(b"chan", &layout), &samples()), aiff] {
            let said = match io::read_recording_bytes(&bytes, 0).unwrap().stated {
                Stated::Format(format, _) | Stated::Suggested(format, _) => format.name(),
                Stated::FumaOrder(_) => "W, X, Y, Z",
                _ => "nothing",
            };
            assert_eq!(said, expected, "{words:?}");
        }
    }
}

#[test]
fn aiff_audio_ends_with_its_chunk_or_if_that_was_left_open_with_the_file() {
    let plain = data("room.aiff");
    let after = |name: &[u8]| plain.windows(4).position(|bytes| bytes == name).unwrap() + 4;
    let (size, frames) = (after(b"SSND"), after(b"COMM") + 6);
    let mut piped = plain.clone();
    [size, frames].into_iter().for_each(|at| piped[at..at + 4].fill(0));
    assert_is_the_room(&piped, "written to a pipe");

    let mut short = [&plain[..], b"ANNO\0\0\x01\0", &[b'x'; 256]].concat();
    short[frames..frames + 4].copy_from_slice(&1_010u32.to_be_bytes());
    assert_refused(read(&short, Format::Auto), "1000 of its 1010 frames");
}

#[test]
fn extended_ambix_goes_through_its_matrix() {
    let rows = [[2f32.sqrt(), 0., 0., 0.], [0., 0., 1., 0.], [0., 0., 0., 1.], [0., 1., 0., 0.]];
    let mut body = 0x1ad318c3_00e5_5576_be2d_0dca2460bc89_u128.to_be_bytes().to_vec();
    body.extend([4u32, 4].iter().flat_map(|count| count.to_be_bytes()));
    body.extend(rows.as_flattened().iter().flat_map(|gain| gain.to_be_bytes()));
    let mut stored = stored_as(&samples(), Format::Fuma);
    stored.push(vec![0.5; stored[0].len()]);
    let response = read(&caf(&caf_chunk(b"uuid", &body), &stored), Format::Auto).unwrap();
    assert_close(&response.channels, &samples());
}

#[test]
fn a_file_cut_anywhere_is_called_truncated() {
    for name in ENCODED.into_iter().chain(["room.sofa"]) {
        let bytes = data(name);
        for length in (4..130).chain([bytes.len() / 2, bytes.len() - 9]) {
            let error = assert_refused(read(&bytes[..length], Format::Auto), "truncated");
            assert_eq!(error.kind(), ErrorKind::BadFile, "{name} at {length}");
        }
    }
}

#[test]
fn damaged_bytes_give_an_error_or_a_sound_response() {
    let mut random = fastrand::Rng::with_seed(3);
    for name in ENCODED.into_iter().chain(["room_n3d.sofa"]) {
        let whole = data(name);
        for _ in 0..60 {
            let mut bytes = whole.clone();
            let reach = if random.bool() { 128 } else { bytes.len() };
            (0..3).for_each(|_| bytes[random.usize(..reach)] = random.u8(..));
            if let Ok(response) = read(&bytes, Format::Auto) {
                assert!(response.channels.iter().flatten().all(|sample| sample.is_finite()));
                assert!(response.direct_frame < response.channels[0].len());
            }
        }
    }
}
