//! A simulated rectangular room with known geometry, for the demo and for tests.

use std::f32::consts::LN_10;

use glam::{Mat3, Vec3};

use crate::acoustics::SPEED_OF_SOUND;
use crate::ambisonics::{channel_count, harmonics, order_of_channel};
use crate::analysis::Wall;
use crate::dsp::biquad::{Biquad, filtered};
use crate::dsp::sinc::windowed_sinc;
use crate::io::Format;
use crate::response::Arir;

/// Image sources are traced for this long after the direct sound. A diffuse tail follows.
const SPECULAR_SECONDS: f32 = 0.12;
/// The tail continues the level that the image sources have over this last stretch.
const HANDOVER_SECONDS: f32 = 0.025;
const LOUDSPEAKER_BAND_HZ: (f64, f64) = (60.0, 16_000.0);
/// Above this the tail dies sooner, as air and soft surfaces make it do.
const TREBLE_HZ: f64 = 4_000.0;
const TREBLE_DECAY_RATIO: f32 = 1.6;
const SINC_HALF_WIDTH: isize = 8;

/// A box from the origin to `size`. The microphone's axes are the box's.
#[derive(Clone, Copy, Debug)]
pub struct Shoebox {
    /// Length, width and height in metres.
    pub size: Vec3,
    /// The share of the sound pressure that each wall gives back.
    pub reflection: f32,
    /// The loudspeaker's place in the box. It gives unit pressure at one metre.
    pub source: Vec3,
    /// The microphone's place in the box.
    pub microphone: Vec3,
    /// The microphone's Ambisonic order.
    pub order: usize,
    /// In hertz.
    pub sample_rate: u32,
    /// The response's length, time of flight included.
    pub seconds: f32,
    /// Picks the noise of the diffuse tail.
    pub seed: u64,
}

impl Default for Shoebox {
    /// A small hall, with the source 4 m in front of the microphone and 1 m to its left.
    fn default() -> Self {
        Self {
            size: Vec3::new(13.0, 9.0, 5.0),
            reflection: 0.88,
            source: Vec3::new(8.6, 4.7, 1.7),
            microphone: Vec3::new(4.6, 3.7, 1.5),
            order: 1,
            sample_rate: 48_000,
            seconds: 1.0,
            seed: 0,
        }
    }
}

impl Shoebox {
    /// The source's place in the microphone's frame.
    pub fn source_position(&self) -> Vec3 {
        self.source - self.microphone
    }

    /// The six walls in the microphone's frame.
    pub fn walls(&self) -> Vec<Wall> {
        let pair = |normal: Vec3| {
            let beyond = self.size - self.microphone;
            [
                Wall { normal, distance: normal.dot(self.microphone) },
                Wall { normal: -normal, distance: normal.dot(beyond) },
            ]
        };
        Vec3::AXES.into_iter().flat_map(pair).collect()
    }

    /// Eyring's reverberation time.
    pub fn reverberation_seconds(&self) -> f32 {
        let bounces_per_second = SPEED_OF_SOUND * self.size.recip().element_sum() / 2.0;
        -3.0 * LN_10 / (bounces_per_second * self.reflection.ln())
    }

    /// The response in AmbiX, from the moment that the source sounds.
    pub fn channels(&self) -> Vec<Vec<f32>> {
        let frames = self.frames(self.seconds);
        let mut channels = vec![vec![0.0; frames]; channel_count(self.order)];
        let specular_seconds = self.time_of_flight() + SPECULAR_SECONDS;
        self.add_image_sources(&mut channels, specular_seconds * SPEED_OF_SOUND);
        self.add_tail(&mut channels, self.frames(specular_seconds).min(frames));
        let (low, high) = LOUDSPEAKER_BAND_HZ;
        let loudspeaker =
            [Biquad::high_pass(low, self.sample_rate), Biquad::low_pass(high, self.sample_rate)];
        channels.iter().map(|channel| filtered(channel, &loudspeaker)).collect()
    }

    /// The response as the reader would deliver it.
    pub fn arir(&self) -> Arir {
        Arir {
            sample_rate: self.sample_rate,
            channels: self.channels(),
            direct_frame: self.frames(self.time_of_flight()),
            stated_source: None,
            format: Format::Ambix,
            format_reason: "it was simulated".into(),
            warnings: Vec::new(),
        }
    }

    fn time_of_flight(&self) -> f32 {
        self.source_position().length() / SPEED_OF_SOUND
    }

    fn frames(&self, seconds: f32) -> usize {
        (seconds * self.sample_rate as f32).round() as usize
    }

    fn add_image_sources(&self, channels: &mut [Vec<f32>], reach: f32) {
        let cells = (reach / self.size).as_ivec3() + 1;
        for x in -cells.x..=cells.x {
            for y in -cells.y..=cells.y {
                for z in -cells.z..=cells.z {
                    let cell = glam::ivec3(x, y, z);
                    let flip = Mat3::from_diagonal((1 - 2 * (cell & 1)).as_vec3());
                    let centre = (cell.as_vec3() + 0.5) * self.size;
                    let image = centre + flip * (self.source - self.size / 2.0) - self.microphone;
                    if image.length() < reach {
                        let gain = self.reflection.powi(cell.abs().element_sum());
                        self.add_arrival(channels, image, gain);
                    }
                }
            }
        }
    }

    fn add_arrival(&self, channels: &mut [Vec<f32>], from: Vec3, gain: f32) {
        let mut weights = vec![0.0; channels.len()];
        harmonics(from.normalize_or(Vec3::X), &mut weights);
        let time = f64::from(from.length() / SPEED_OF_SOUND) * f64::from(self.sample_rate);
        let pressure = gain / from.length().max(0.01);
        let first = (time as isize - SINC_HALF_WIDTH + 1).max(0) as usize;
        let end = ((time as isize + SINC_HALF_WIDTH + 1) as usize).min(channels[0].len());
        for frame in first..end {
            let tap = pressure * windowed_sinc(frame as f64 - time, SINC_HALF_WIDTH as f64) as f32;
            for (channel, weight) in channels.iter_mut().zip(&weights) {
                channel[frame] += weight * tap;
            }
        }
    }

    fn add_tail(&self, channels: &mut [Vec<f32>], start: usize) {
        let treble_filter = [Biquad::high_pass(TREBLE_HZ, self.sample_rate)];
        // Image sources all have one sign, and so pile up in the bass. The treble shows their power.
        let handover = self.frames(HANDOVER_SECONDS);
        let treble = filtered(&channels[0][..start], &treble_filter);
        let power = treble.iter().rev().take(handover).map(|x| x * x).sum::<f32>();
        let decay = -3.0 * LN_10 / (self.reverberation_seconds() * self.sample_rate as f32);
        let level = (power / handover as f32).sqrt() * (decay * handover as f32 / 2.0).exp();

        let mut random = fastrand::Rng::with_seed(self.seed);
        for (index, channel) in channels.iter_mut().enumerate() {
            let tail = &mut channel[start..];
            // Uniform noise has a power of 1/12; a diffuse field gives order n 1/(2n + 1).
            let scale = level * (12.0 / (2 * order_of_channel(index) + 1) as f32).sqrt();
            let noise: Vec<f32> = tail.iter().map(|_| scale * (random.f32() - 0.5)).collect();
            let bass = filtered(&noise, &[Biquad::low_pass(TREBLE_HZ, self.sample_rate)]);
            let treble = filtered(&noise, &treble_filter);
            for (frame, sample) in tail.iter_mut().enumerate() {
                // Held above the slow denormal range.
                let fade = |ratio: f32| (decay * ratio * frame as f32).max(-40.0).exp();
                *sample += bass[frame] * fade(1.0) - treble[frame] * fade(TREBLE_DECAY_RATIO);
            }
        }
    }
}
