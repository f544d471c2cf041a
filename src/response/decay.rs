//! A room that is generated from its decay times, by Sabine's theory of a diffuse field.

use std::f64::consts::{LN_10, PI};
use std::ops::RangeInclusive;

use glam::Vec3;

use super::arir::Arir;
use super::diffuse;
use super::filter_bank::{Band, FilterBank};
use crate::acoustics::{SPEED_OF_SOUND, frames_in};
use crate::io::Format;
use crate::{BadValue, Error, Result, memory};

const SAMPLE_RATE: u32 = 48_000;
const SECONDS: RangeInclusive<f32> = 0.1..=20.0;
const CUBIC_METRES: RangeInclusive<f32> = 1.0..=1e7;
/// The response ends when its slowest band has fallen by 66 dB.
const LENGTH_PER_DECAY: f64 = 1.1;
/// From the direct sound to the first of the reverberation.
const GAP_SECONDS: f64 = 2e-3;
/// No room carries what lies below hearing, and a mixer should not have to.
const LOWEST_HZ: f64 = 20.0;

/// The decay times and the size of a room that has no file.
///
/// ```
/// use roomwalk::{Decay, Room};
///
/// let room = Room::from_decay(Decay::new(1.2).bass(1.5).treble(0.7).volume(900.0))?;
/// assert!(room.seconds() > 1.5);
/// # Ok::<(), roomwalk::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Decay {
    bass: f32,
    middle: f32,
    treble: f32,
    volume: Option<f32>,
}

impl Decay {
    /// A room that takes this long to fall by 60 dB at 500 Hz and 1 kHz: 0.1 to 20 seconds.
    ///
    /// Unless they are set, the bass takes as long, the treble 0.6 times as long, and the volume is
    /// that of a typical room with this decay.
    pub const fn new(seconds: f32) -> Self {
        let treble = (0.6 * seconds).max(*SECONDS.start());
        Self { bass: seconds, middle: seconds, treble, volume: None }
    }

    /// Sets the decay time at 125 Hz and below, in seconds.
    pub const fn bass(self, seconds: f32) -> Self {
        Self { bass: seconds, ..self }
    }

    /// Sets the decay time at 8 kHz and above, in seconds.
    pub const fn treble(self, seconds: f32) -> Self {
        Self { treble: seconds, ..self }
    }

    /// Sets the volume in cubic metres. A larger room's reverberation is quieter and builds up slower.
    pub const fn volume(self, cubic_metres: f32) -> Self {
        Self { volume: Some(cubic_metres), ..self }
    }

    fn validate(&self) -> Result<()> {
        let refuse = |value, message: String| Err(Error::refusing(value, message));
        let times = [self.middle, self.bass, self.treble];
        if let Some(seconds) = times.iter().find(|seconds| !SECONDS.contains(seconds)) {
            let (least, most) = SECONDS.into_inner();
            return refuse(
                BadValue::outside(*seconds, &SECONDS),
                format!("a decay time is {seconds}: give {least} to {most} seconds"),
            );
        }
        if let Some(volume) = self.volume.filter(|volume| !CUBIC_METRES.contains(volume)) {
            let (least, most) = CUBIC_METRES.into_inner();
            return refuse(
                BadValue::outside(volume, &CUBIC_METRES),
                format!("the volume is {volume}: give {least} to {most} cubic metres"),
            );
        }
        Ok(())
    }

    /// The decay time at any frequency. Between the given ones it changes by one factor an octave.
    fn seconds_at(&self, hz: f64) -> f64 {
        let (outer, share) = if hz < 700.0 {
            (self.bass, (500.0 / hz.max(1.0)).log2() / 2.0)
        } else {
            (self.treble, (hz / 1e3).log2() / 3.0)
        };
        f64::from(self.middle) * f64::from(outer / self.middle).powf(share.clamp(0.0, 1.0))
    }

    /// Runs from a living room of 75 m³ at half a second to a hall of 4,800 m³ at two.
    fn cubic_metres(&self) -> f64 {
        self.volume.unwrap_or((600.0 * self.middle.powi(3)).clamp(10.0, 2e5)).into()
    }
}

/// A response with unit pressure at one metre, as a simulation has.
pub fn from_decay(decay: Decay) -> Result<Arir> {
    decay.validate()?;
    let (volume, speed) = (decay.cubic_metres(), f64::from(SPEED_OF_SOUND));
    let longest = decay.bass.max(decay.middle).max(decay.treble);
    let frames = frames_in(LENGTH_PER_DECAY * f64::from(longest), SAMPLE_RATE);
    memory::ensure(diffuse::working_bytes(frames, SAMPLE_RATE))?;

    // The source stands a third of the way across the room, and the walls answer within half of
    // the mean free path, which in a cube is two thirds of its side.
    let distance = (volume.cbrt() / 3.0).clamp(1.0, 10.0);
    let rise_seconds = volume.cbrt() / 3.0 / speed;
    let start_seconds = distance / speed + GAP_SECONDS;
    // Image sources lie one to a volume, so 4πc/V of energy arrives each second before absorption.
    let start_power = 4.0 * PI * speed / volume / f64::from(SAMPLE_RATE);
    let mut bank = FilterBank::new(frames, SAMPLE_RATE);
    let powers = |band: &Band| {
        let rate = 6.0 * LN_10 / decay.seconds_at(band.centre_hz);
        let white = if band.centre_hz < LOWEST_HZ { 0.0 } else { bank.white_power(band) };
        let power = |index| {
            let seconds = bank.seconds(band, index);
            let fall = (-rate * (start_seconds + seconds.max(0.0))).max(-40.0).exp();
            white * (start_power * fall * (seconds / rise_seconds).clamp(0.0, 1.0)) as f32
        };
        (0..band.length).map(power).collect()
    };
    let powers = bank.bands().iter().map(powers).collect();
    let mut channels = diffuse::field(&mut bank, powers, diffuse::noise(frames, 0), SAMPLE_RATE);
    let [direct_frame, lead_frames] =
        [distance / speed, start_seconds].map(|seconds| frames_in(seconds, SAMPLE_RATE));
    diffuse::add_direct_sound(&mut channels, lead_frames, direct_frame, distance.recip() as f32);
    Ok(Arir {
        sample_rate: SAMPLE_RATE,
        channels,
        direct_frame,
        stated_source: Some(Vec3::X * distance as f32),
        format: Format::Mono,
        format_reason: "it was generated from decay times".into(),
        warnings: Vec::new(),
    })
}
