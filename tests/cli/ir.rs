//! `roomwalk ir`.

use glam::{Vec3, vec3};
use roomwalk::acoustics::energy;

use crate::support::*;

const DIRECT_ONLY: &str = "ir room.wav --order 1 --reflections-db off --residual-db off";

#[test]
fn at_the_microphone_it_gives_back_the_file_at_its_time_rate_and_level() {
    let folder = Folder::new("ir_identity");
    let whole = hall().channels();
    // With less lead-in than the engine's latency, the start is cropped and not padded.
    for lead in [peak_frame(&whole[0]), 30] {
        let start = peak_frame(&whole[0]) - lead;
        let room: Channels = whole.iter().map(|channel| channel[start..].to_vec()).collect();
        folder.write("room.wav", &room, RATE);
        let out = folder.audio("ir room.wav --at=0,0,0 --source-distance 4.13");
        assert_eq!((out.len(), folder.read("out.wav").1, peak_frame(&out[0])), (16, RATE, lead));
        assert!(error_db(&out[0], &room[0]) < -15.0, "{}", error_db(&out[0], &room[0]));
    }
}

#[test]
fn the_listener_the_head_and_the_source_move_as_told() {
    let folder = Folder::new("ir_moves");
    let ahead = "--at=0,0,0 --source=2,0,0";
    let cases = [
        ("--at -2,3,0".into(), hall().source_position() - vec3(-2.0, 3.0, 0.0)),
        ("--at=1,0,0 --source=1,-2,1".into(), vec3(0.0, -2.0, 1.0)),
        (format!("{ahead} --yaw 90"), -Vec3::Y),
        (format!("{ahead} --pitch -45"), vec3(1.0, 0.0, 1.0)),
        (format!("{ahead} --yaw -90 --roll 90"), -Vec3::Z),
    ];
    for (options, expected) in cases {
        let out = folder.audio(&format!("{DIRECT_ONLY} {options}"));
        let peak = peak_frame(&out[0]);
        assert_points(direction(&out, peak - 3..peak + 3), expected);
    }
}

#[test]
fn a_source_has_the_range_and_the_directivity_that_it_is_given() {
    let folder = Folder::new("ir_source");
    let gain = |options: &str| -> f32 {
        folder.audio(&format!("{DIRECT_ONLY} --neutral --at=0,0,0 --source=0,-2,0 {options}"))[0]
            .iter()
            .sum()
    };
    let plain = gain("--directivity 0");
    for (options, expected) in [
        ("--directivity 1 --source-yaw 90", 1.0),
        ("--directivity 1", 0.5),
        ("--directivity 0.5 --source-yaw -90", 0.5),
        ("--range=4,30", 0.5),
        ("--range=0,2", 0.0),
    ] {
        assert!((gain(options) / plain - expected).abs() < 0.01, "{options}");
    }
    let start = "ir room.wav --at=0,0,0 -o out.wav";
    assert!(folder.run(&format!("{start} --source-yaw 9")).1.contains("Add --directivity"));
    folder.refuses(&format!("{start} --directivity 2"), "from 0, which is even, to 1");
    folder.refuses(&format!("{start} --range=9,3"), "the nearer first");
}

#[test]
fn gains_walls_and_occlusion_reach_the_engine() {
    let folder = Folder::new("ir_scene");
    let level = |options: &str| {
        10.0 * energy(&folder.audio(&format!("{DIRECT_ONLY} {options}"))[0]).log10()
    };
    let plain = level("--at=0,0,0");
    assert!((level("--at=0,0,0 --direct-db -6") - plain + 6.0).abs() < 0.01);
    assert!(level("--at=0,0,0 --occlusion 1") < plain - 15.0);

    let beyond = "ir room.wav --order 1 --at=0,0,-6";
    assert!(folder.run(&format!("{beyond} -o out.wav")).1.contains("--no-walls"));
    let held = folder.read("out.wav").0;
    assert!(error_db(&folder.audio(&format!("{beyond} --no-walls"))[2], &held[2]) > -10.0);
    assert_eq!(folder.run(&format!("{beyond} --box=-9,-9,-9,9,9,9 -o out.wav")).1, "");
}

#[test]
fn each_output_has_its_channels_and_names_its_loudspeakers() {
    let folder = Folder::new("ir_outputs");
    // The last number is the loudest channel for a source 30 degrees to the right.
    let kinds = [
        ("ambix --order 2", 9, 0, 0),
        ("binaural", 2, 0x3, 1),
        ("stereo", 2, 0x3, 1),
        ("quad", 4, 0x33, 1),
        ("5.1", 6, 0x3f, 1),
        ("7.1", 8, 0x63f, 1),
        ("7.1.4", 12, 0x2d63f, 1),
    ];
    for (kind, count, mask, loudest) in kinds {
        let out =
            folder.audio(&format!("ir room.wav --at=0,0,0 --source=1,-0.6,0 --output {kind}"));
        assert_eq!(out.len(), count);
        assert!(out.iter().all(|channel| energy(channel) <= energy(&out[loudest])), "{kind}");
        let bytes = std::fs::read(folder.path("out.wav")).unwrap();
        let format = bytes.windows(4).position(|name| name == b"fmt ").unwrap();
        assert!(count == 2 || bytes[format + 28..][..4] == u32::to_le_bytes(mask), "{kind}");
    }
}

#[test]
fn the_users_hrtf_is_used_or_refused() {
    let folder = Folder::new("ir_hrtf");
    folder.copy_fixture("head.sofa");
    folder.copy_fixture("head_nan.sofa");
    let left = "--at=0,0,0 --source=0,2,0 --output binaural";
    let out = folder.audio(&format!("{DIRECT_ONLY} {left} --hrtf head.sofa"));
    assert!(((energy(&out[0]) / energy(&out[1])).sqrt() - 9.0).abs() < 0.5);
    folder.refuses(&format!("ir room.wav {left} --hrtf head_nan.sofa -o out.wav"), "NaN");
    folder.refuses("ir room.wav --at=0,0,0 --hrtf head.sofa -o out.wav", "--output binaural");
}

#[test]
fn bad_values_are_refused() {
    let folder = Folder::new("ir_mistakes");
    for (options, cause) in [
        ("--at=1,2", "3 numbers"),
        ("--at=nan,0,0", "3 numbers"),
        ("--at=0,0,0 --yaw inf", "degrees"),
        ("--at=0,0,0 --order 8", "1..=7"),
        ("--at=0,0,0 --rate 8000", "16000"),
        ("--at=0,0,0 --occlusion 2", "occlusion"),
    ] {
        folder.refuses(&format!("ir room.wav {options} -o out.wav"), cause);
    }
    assert_eq!(folder.file_count(), 1);
}
