//! `roomwalk demo`.

use roomwalk::acoustics::{decibels, energy};

use crate::support::*;

#[test]
fn it_needs_no_file_does_not_clip_and_passes_the_source_on_the_left() {
    let folder = Folder::new("demo");
    let (stdout, stderr) = folder.run("demo --save-room hall.wav");
    assert!(stdout.contains("roomwalk-demo.wav") && stderr.is_empty(), "{stderr}");
    let (ears, rate) = folder.read("roomwalk-demo.wav");
    let peak = ears.iter().flatten().fold(0f32, |peak, sample| peak.max(sample.abs()));
    assert!((0.5..0.9).contains(&peak));

    let level = |ear: usize, second: usize| {
        decibels(energy(&ears[ear][second * rate as usize..][..rate as usize]))
    };
    assert!(level(0, 7) > level(1, 7) + 2.0 && level(0, 7) > level(0, 0) + 2.0);
    assert!(decibels(energy(&ears[0][ears[0].len() - 4800..])) < level(0, 7) - 60.0);
    assert!(folder.run("analyze hall.wav").0.contains("AmbiX"));
}

#[test]
fn the_saved_sound_is_dry_mono_that_render_takes() {
    let folder = Folder::new("demo_sound");
    folder.run("demo --order 1 --save-sound tune.wav");
    let (tune, _) = folder.read("tune.wav");
    let peak = tune[0].iter().fold(0f32, |peak, sample| peak.max(sample.abs()));
    assert!(tune.len() == 1 && (0.1..=1.0).contains(&peak), "{peak}");
    folder.run("render preset:booth tune.wav --at=0,0,0 --order 1 -o heard.wav");
}
