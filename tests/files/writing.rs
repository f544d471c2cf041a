//! Output files.

use roomwalk::Format;
use roomwalk::io::{self, WavWriter, speaker_mask};
use roomwalk::response;
use roomwalk::simulation::Shoebox;

use crate::support::*;

#[test]
fn what_is_written_reads_back_exactly() {
    let path = scratch("round_trip").join("room.wav");
    let channels = Shoebox { order: 7, ..hall() }.channels();
    io::write_wav(&path, &channels, RATE).unwrap();
    assert_eq!(response::read_files(&[path], &options(Format::Auto)).unwrap().channels, channels);
}

#[test]
fn an_existing_file_stays_whole_until_the_new_one_is_finished() {
    let folder = scratch("replace");
    let path = folder.join("out.wav");
    std::fs::write(&path, "old").unwrap();
    let start = || {
        let mut writer = WavWriter::create(&path, 6, RATE, speaker_mask::SURROUND_5_1).unwrap();
        writer.write(&[0.25; 60_000]).unwrap();
        writer
    };
    drop(start());
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
    start().finish().unwrap();
    assert!(std::fs::read(&path).unwrap().ends_with(&0.25f32.to_le_bytes()));
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
    assert_refused(WavWriter::create(&folder.join("no/out.wav"), 2, RATE, 0), "cannot be written");
}
