//! The responses that are played.

use std::path::{Path, PathBuf};

use roomwalk::io::write_wav;
use roomwalk::simulation::Shoebox;

use crate::timing::RATE;

const MEASURED: [&str; 5] = [
    "central_hall_york/ir_centre_stalls.wav",
    "dixon_studio_theatre/Dixon_studio-Theatre_r1_rir_bformat.wav",
    "heslington_church/heslington_church-002_bformat.wav",
    "jack_lyons_hall/lp1_96k.wav",
    "st_andrews_lyddington/St_Andrews_church_000_bformat_48k.wav",
];
const SIMULATED_SECONDS: [f32; 5] = [1.2, 1.6, 2.0, 2.4, 3.0];

/// The file that `ROOM` names, or else the measured halls, or else simulated ones.
pub fn files() -> Vec<PathBuf> {
    if let Some(file) = std::env::var_os("ROOM") {
        return vec![file.into()];
    }
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/rooms");
    let measured = MEASURED.map(|name| shared.join(name));
    if measured.iter().all(|file| file.exists()) {
        return measured.into();
    }
    println!("../shared/rooms is absent, so the halls are simulated.\n");
    SIMULATED_SECONDS.map(simulated).into()
}

/// Writes a first-order hall whose sound falls by 60 dB over the length of its response.
pub fn simulated(seconds: f32) -> PathBuf {
    let hall = Shoebox { seconds, ..Shoebox::default() };
    let reflection = hall.reflection.powf(hall.reverberation_seconds() / seconds);
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("hall-{seconds}.wav"));
    write_wav(&file, &Shoebox { reflection, ..hall }.channels(), RATE as u32)
        .expect("the file is written");
    file
}
