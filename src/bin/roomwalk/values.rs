//! Parsers for the values of options.

use glam::Vec3;

use crate::walk::MOST_METRES;

/// The greatest gain that the engine takes.
const MOST_DB: f32 = 60.0;

pub fn place(text: &str) -> Result<Vec3, String> {
    metres(text, "X,Y,Z, such as 1.5,-2,0").map(Vec3::from)
}

/// The lowest and the highest corner of a box.
pub fn corners(text: &str) -> Result<[Vec3; 2], String> {
    let numbers: [f32; 6] = metres(text, "two opposite corners, such as -4,-3,-1.5,8,3,2.5")?;
    let (a, b) = (Vec3::from_slice(&numbers), Vec3::from_slice(&numbers[3..]));
    Ok([a.min(b), a.max(b)])
}

/// A near and a far distance.
pub fn range(text: &str) -> Result<[f32; 2], String> {
    metres(text, "").ok().filter(|&[near, far]| 0.0 <= near && near < far).ok_or_else(|| {
        format!("give two distances from 0 to {MOST_METRES} metres, the nearer first, such as 1,30")
    })
}

pub fn degrees(text: &str) -> Result<f32, String> {
    finite(text).ok_or_else(|| "give an angle in degrees, such as -45".into())
}

/// Decibels or `off`, as a factor.
pub fn gain(text: &str) -> Result<f32, String> {
    match (text, finite(text)) {
        ("off" | "-inf", _) => Ok(0.0),
        (_, Some(db)) if db <= MOST_DB => Ok(10f32.powf(db / 20.0)),
        _ => Err(format!("give a level of at most {MOST_DB} dB, such as -6, or off")),
    }
}

fn metres<const N: usize>(text: &str, form: &str) -> Result<[f32; N], String> {
    let near = |part| finite(part).filter(|number| number.abs() <= MOST_METRES);
    let numbers: Option<Vec<f32>> = text.split(',').map(near).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| {
        format!("give {N} numbers in metres, each within {MOST_METRES} of the microphone: {form}")
    })
}

fn finite(text: &str) -> Option<f32> {
    text.trim().parse().ok().filter(|number: &f32| number.is_finite())
}
