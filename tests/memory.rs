//! Loading with little memory. An allocation beyond the limit aborts the process, and so fails this.
#![allow(unsafe_code)]

#[allow(dead_code, reason = "it is shared with the tests of files")]
#[path = "files/support.rs"]
mod support;

use std::alloc::System;
use std::io::Cursor;
use std::ptr;

use cap::Cap;
use flac_codec::encode::{FlacSampleWriter, Options};
use roomwalk::simulation::Shoebox;
use roomwalk::{
    Error, ErrorKind, Format, Hrtf, LoadOptions, Method, Preset, Result, Room, ffi, memory,
};
use support::{
    Channels, chunk, data, data_path, float_wav, format_chunk, interleaved, riff, scratch,
};

#[global_allocator]
static MEMORY: Cap<System> = Cap::new(System, usize::MAX);

const MB: usize = 1_000_000;
const RATE: u32 = 48_000;

fn main() {
    every_container_loads_or_is_short_of_memory();
    flac_of_any_stated_length_loads_or_is_short_of_memory();
    split_files_load_or_are_short_of_memory();
    samples_load_or_are_short_of_memory();
    ordinary_and_generated_rooms_load_or_are_short_of_memory();
    sofa_files_load_or_are_short_of_memory();
    a_claim_alone_allocates_little();
}

fn with_spare<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    MEMORY.set_limit(MEMORY.allocated() + bytes).unwrap();
    let outcome = work();
    MEMORY.set_limit(usize::MAX).unwrap();
    outcome
}

/// Raises the limit from nothing until the load succeeds, which it must within `most_bytes`.
///
/// `input` is made with no limit. What is loaded has to be what plenty of memory gives.
fn sweep_with<I, T: PartialEq>(
    name: &str,
    most_bytes: usize,
    input: impl Fn() -> I,
    load: impl Fn(I) -> Result<T>,
) {
    let expected = load(input()).unwrap_or_else(|error| panic!("{name}: {error}"));
    let mut spare = 0;
    loop {
        let (held, input) = (MEMORY.allocated(), input());
        match with_spare(spare, || load(input)) {
            Ok(loaded) => break assert!(loaded == expected, "{name} loads differently"),
            Err(error) => assert_eq!(error.kind(), ErrorKind::OutOfMemory, "{name}: {error}"),
        }
        assert_eq!(MEMORY.allocated(), held, "{name} keeps memory after a failure");
        spare += (spare / 50).max(MB / 10);
        assert!(spare <= most_bytes, "{name} needs more than {most_bytes} bytes");
    }
    assert!(spare > 0, "{name} never ran short");
    println!("{name} loads with {:.1} MB to spare", spare as f64 / MB as f64);
}

fn sweep<T: PartialEq>(name: &str, most_bytes: usize, load: impl Fn() -> Result<T>) {
    sweep_with(name, most_bytes, || (), |()| load());
}

/// A room that is compared without allocating.
struct Loaded(Room);

impl PartialEq for Loaded {
    fn eq(&self, other: &Self) -> bool {
        let (a, b) = (self.0.model(), other.0.model());
        a.response.channels == b.response.channels
            && a.response.format_reason == b.response.format_reason
            && a.response.warnings == b.response.warnings
            && a.walls == b.walls
    }
}

fn room(files: &[&[u8]]) -> Result<Loaded> {
    Room::from_bytes(files, &LoadOptions::default()).map(Loaded)
}

fn hall(order: usize, sample_rate: u32, seconds: f32) -> Channels {
    Shoebox { order, sample_rate, seconds, ..Shoebox::default() }.channels()
}

fn padded(mut channels: Channels, frames: usize) -> Channels {
    channels.iter_mut().for_each(|channel| channel.resize(frames, 0.0));
    channels
}

fn flac(channels: &[Vec<f32>], block_frames: u16) -> Vec<u8> {
    let frame = |at| channels.iter().map(move |channel: &Vec<f32>| (channel[at] * 1e6) as i32);
    let samples: Vec<i32> = (0..channels[0].len()).flat_map(frame).collect();
    let (mut file, count) = (Cursor::new(Vec::new()), channels.len() as u8);
    let options = Options::fast().block_size(block_frames).unwrap();
    let mut writer = FlacSampleWriter::new(&mut file, options, RATE, 24, count, None).unwrap();
    writer.write(&samples).unwrap();
    writer.finalize().unwrap();
    file.into_inner()
}

/// Sets the length in a FLAC file's header. Zero leaves it open.
fn with_stated_frames(mut flac: Vec<u8>, frames: u32) -> Vec<u8> {
    flac[22..26].copy_from_slice(&frames.to_be_bytes());
    flac
}

/// An extended AmbiX file, whose matrix makes 16 channels of four.
fn caf_with_matrix(channels: &[Vec<f32>]) -> Vec<u8> {
    let chunk =
        |name: &[u8], body: &[u8]| [name, &(body.len() as u64).to_be_bytes(), body].concat();
    let words =
        |words: &[u32]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>();
    let rate = f64::from(RATE).to_be_bytes();
    let matrix: Vec<u32> = (0..64).map(|at| f32::from(at / 4 % 4 == at % 4).to_bits()).collect();
    [
        b"caff\0\x01\0\0".to_vec(),
        chunk(b"desc", &[&rate[..], b"lpcm", &words(&[1, 16, 1, 4, 32])].concat()),
        chunk(b"uuid", &[&b"IEM.AT/AMBIX/XML"[..], &words(&[16, 4]), &words(&matrix)].concat()),
        chunk(b"data", &[vec![0; 4], interleaved(channels, f32::to_be_bytes)].concat()),
    ]
    .concat()
}

fn every_container_loads_or_is_short_of_memory() {
    for name in ["room.wav", "rf64.wav", "room.w64", "room.aiff", "room.caf", "room.flac"] {
        let path = data_path(name);
        sweep(name, 9 * MB, || Room::from_file(&path, &LoadOptions::default()).map(Loaded));
    }
    let wav = float_wav(&hall(3, RATE, 2.0), RATE);
    sweep("third-order WAV of 2 s", 13 * MB, || room(&[&wav]));
    let caf = caf_with_matrix(&hall(1, RATE, 3.0));
    sweep("CAF with a matrix", 18 * MB, || room(&[&caf]));
}

fn flac_of_any_stated_length_loads_or_is_short_of_memory() {
    let silent = flac(&padded(hall(1, RATE, 0.3), 20 * RATE as usize), u16::MAX);
    assert!(silent.len() < MB / 2);
    sweep("FLAC of 20 s, mostly silence", 42 * MB, || room(&[&silent]));
    let open = with_stated_frames(flac(&hall(1, RATE, 3.0), 4096), 0);
    sweep("FLAC with no length", 13 * MB, || room(&[&open]));
}

fn split_files_load_or_are_short_of_memory() {
    let (channels, folder) = (hall(2, RATE, 0.5), scratch("memory"));
    let parts = [channels[..8].to_vec(), padded(channels[8..].to_vec(), 5 * RATE as usize)];
    let paths = [folder.join("1-8.wav"), folder.join("9.wav")];
    for (path, part) in paths.iter().zip(&parts) {
        std::fs::write(path, float_wav(part, RATE)).unwrap();
    }
    let load = || Room::from_files(&paths, &LoadOptions::default()).map(Loaded);
    sweep("split files of unequal length", 18 * MB, load);
}

fn samples_load_or_are_short_of_memory() {
    let late = |channel: Vec<f32>| [vec![0.0; 2 * RATE as usize], channel].concat();
    let far = hall(4, RATE, 0.3).into_iter().map(late).collect();
    let mut slow = hall(1, RATE, 0.2);
    let mut random = fastrand::Rng::with_seed(1);
    for channel in &mut slow {
        let decay = (0..10 * RATE).map(|frame| 0.01 * (-0.7 * frame as f32 / RATE as f32).exp());
        channel.extend(decay.map(|level| level * support::noise(&mut random)));
    }
    let cases: [(&str, Channels, u32, Format, Method, usize); 5] = [
        ("samples at 384 kHz", hall(1, 384_000, 0.2), 384_000, Format::Auto, Method::Refined, 17),
        ("the paper at 384 kHz", hall(1, 384_000, 0.2), 384_000, Format::Auto, Method::Paper, 17),
        ("fourth order after 2 s of silence", far, RATE, Format::Auto, Method::Refined, 15),
        ("a decay of 10 s", slow.clone(), RATE, Format::Ambix, Method::Refined, 13),
        ("A-format of 10 s", slow.clone(), RATE, Format::AFormat, Method::Refined, 13),
    ];
    for (name, channels, rate, format, method, most) in cases {
        let mut options = LoadOptions::default();
        (options.format, options.method, options.max_events) = (format, method, Some(256));
        let load = |channels| Room::from_samples(channels, rate, &options).map(Loaded);
        sweep_with(name, most * MB, || channels.clone(), load);
    }

    let frames = slow[0].len();
    let samples: Vec<f32> = (0..4 * frames).map(|at| slow[at % 4][at / 4]).collect();
    sweep("samples through the C ABI", 22 * MB, || {
        let (samples, mut room) = (samples.as_ptr(), ptr::null_mut());
        // SAFETY: there are that many samples, and the handle is released once.
        let status = unsafe {
            let status = ffi::roomwalk_room_from_samples(
                samples,
                4,
                frames as u32,
                RATE,
                ptr::null(),
                &mut room,
            );
            ffi::roomwalk_room_release(room);
            status
        };
        match status {
            ffi::ROOMWALK_OK => Ok(()),
            ffi::ROOMWALK_ERROR_MEMORY => Err(memory::OUT_OF_MEMORY),
            _ => Err(Error::new(ErrorKind::Internal, format!("status {status}"))),
        }
    });
}

fn ordinary_and_generated_rooms_load_or_are_short_of_memory() {
    for (rate, seconds, most) in [(RATE, 2.0, 16), (8_000, 1.0, 4), (192_000, 0.3, 16)] {
        let stereo = float_wav(&hall(1, rate, seconds)[..2], rate);
        sweep(&format!("stereo of {seconds} s at {rate} Hz"), most * MB, || room(&[&stereo]));
    }
    sweep("the hall preset", 16 * MB, || Room::from_decay(Preset::Hall).map(Loaded));
}

fn sofa_files_load_or_are_short_of_memory() {
    for (name, most) in [("room.sofa", 3), ("room_long.sofa", 32)] {
        let (bytes, path) = (data(name), data_path(name));
        sweep(name, most * MB, || room(&[&bytes]));
        sweep(name, most * MB, || Room::from_file(&path, &LoadOptions::default()).map(Loaded));
    }
    for (name, most) in [("head_delays.sofa", 3), ("head_dense.sofa", 26)] {
        let (bytes, path) = (data(name), data_path(name));
        sweep(name, most * MB, || Hrtf::from_file(&path).map(drop));
        sweep(name, most * MB, || roomwalk::io::read_hrtf_bytes(&bytes).map(|set| set.responses));
    }
}

/// Each of these claims 30 MB or more, and is refused for its own fault with half of that to spare.
fn a_claim_alone_allocates_little() {
    let refused = |name: &str, cause: &str, load: &dyn Fn() -> Result<()>| {
        let error = with_spare(15 * MB, load).expect_err(name);
        assert!(error.to_string().contains(cause), "{name}: {error}");
    };
    let stream = (384_000u64 << 44 | 7 << 41 | 23 << 36 | (384_000 * 30)).to_be_bytes();
    let header_only = [&b"fLaC\x80\0\0\x22\x10\0\x10\0"[..], &[0; 6], &stream, &[0; 16]].concat();
    let eight: Channels = hall(2, RATE, 0.1).into_iter().take(8).collect();
    let lying = with_stated_frames(flac(&eight, 1200), 30 * RATE);
    let mut wav = riff(&[&format_chunk(3, 16, RATE, 32, 4), &chunk(b"data", &[0; 64])]);
    wav[40..44].copy_from_slice(&(64 * 30 * RATE).to_le_bytes());
    let mut aiff = data("room.aiff");
    let common = aiff.windows(4).position(|name| name == b"COMM").unwrap();
    // The header now gives 64 channels of 400,000 frames.
    aiff[common + 8..][..6]
        .copy_from_slice(&[&64u16.to_be_bytes()[..], &400_000u32.to_be_bytes()].concat());
    let mut caf = caf_with_matrix(&hall(1, RATE, 0.1));
    let audio = caf.windows(4).position(|name| name == b"data").unwrap();
    caf[audio + 4..][..8].copy_from_slice(&u64::from(16 * 30 * RATE).to_be_bytes());
    for (name, bytes) in
        [("FLAC header", header_only), ("FLAC", lying), ("WAV", wav), ("AIFF", aiff), ("CAF", caf)]
    {
        refused(name, "truncated", &|| room(&[&bytes]).map(drop));
    }

    // With these bytes after it, a file is long enough to unpack to what it claims.
    let lengthened = |name: &str| [data(&format!("{name}.sofa")), vec![0; MB / 10]].concat();
    for (name, cause) in [
        ("room_unwritten", "its data is not there"),
        ("room_unwritten_places", "its data is not there"),
        ("room_far_delay", "states a delay of 29.2 s"),
    ] {
        let bytes = lengthened(name);
        refused(name, cause, &|| room(&[&bytes]).map(drop));
    }
    for (name, cause) in
        [("head_unwritten", "its data is not there"), ("head_far_delay", "delays differ by 229 ms")]
    {
        let bytes = lengthened(name);
        refused(name, cause, &|| Hrtf::from_bytes(&bytes).map(drop));
    }
}
