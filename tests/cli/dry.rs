//! Dry sounds in the compressed formats that games keep them in.

use crate::support::*;

const TONES: [&str; 4] = ["tone.ogg", "tone.mp3", "tone_ima.wav", "tone_ms.wav"];

#[test]
fn a_compressed_sound_plays_as_its_original_does() {
    let folder = Folder::new("compressed");
    let tone = |at: u32| 0.2 * (std::f32::consts::TAU * 440.0 * at as f32 / RATE as f32).sin();
    folder.write("tone.wav", &[(0..RATE / 2).map(tone).collect()], RATE);
    // An ADPCM encoder fills its last block with whatever it likes, so only the tone is compared.
    let render = |name| {
        folder.audio(&format!("render room.wav {name} --at=0,0,0"))[0][..RATE as usize / 2].to_vec()
    };
    let expected = render("tone.wav");
    for name in TONES {
        folder.copy_fixture(name);
        let error = error_db(&render(name), &expected);
        assert!(error < -20.0, "{name}: {error} dB");
    }
}

#[test]
fn a_damaged_compressed_sound_is_an_error() {
    let folder = Folder::new("damaged_compressed");
    for name in TONES {
        folder.copy_fixture(name);
        let bytes = std::fs::read(folder.path(name)).unwrap();
        std::fs::write(folder.path(name), &bytes[..30]).unwrap();
        folder.refuses(&format!("render room.wav {name} --at=0,0,0 -o out.wav"), "export");
    }
}
