//! The built-in HRTF: MIT KEMAR (Bill Gardner and Keith Martin, MIT Media Lab, 1994), diffuse-field
//! equalised. `tools/make_default_hrtf.py` makes the data and describes its layout.

use glam::Vec3;

use crate::io::HrtfSet;

const DATA: &[u8] = include_bytes!("../../data/kemar.bin");
const SAMPLE_RATE: u32 = 44_100;
const TAPS: usize = 128;
const FULL_SCALE: f32 = 8.0;

pub fn load() -> HrtfSet {
    let mut set =
        HrtfSet { sample_rate: SAMPLE_RATE, directions: Vec::new(), responses: Vec::new() };
    let words: Vec<f32> =
        DATA.as_chunks().0.iter().map(|&word| i16::from_le_bytes(word).into()).collect();
    for record in words.chunks_exact(2 + 2 * TAPS) {
        let [azimuth, elevation] = [0, 1].map(|index| (record[index] / 100.0).to_radians());
        let direction = Vec3::new(azimuth.cos(), azimuth.sin(), 0.0) * elevation.cos()
            + Vec3::Z * elevation.sin();
        let [left, right]: [Vec<f32>; 2] = [2, 2 + TAPS].map(|start| {
            record[start..][..TAPS].iter().map(|x| x * FULL_SCALE / 32_768.0).collect()
        });
        if direction.y > 1e-3 {
            set.directions.push(direction.with_y(-direction.y));
            set.responses.push([right.clone(), left.clone()]);
        }
        set.directions.push(direction);
        set.responses.push([left, right]);
    }
    set
}
