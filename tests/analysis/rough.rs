//! A box with rough walls, traced with rays: the truth for scattered sound.

use glam::Vec3;
use roomwalk::dsp::biquad::{Biquad, filtered};
use roomwalk::response::Arir;

use crate::support::{RATE, clicks};

const RAYS: usize = 3000;
const METRES: f32 = 170.0;

/// It reaches from the origin to `size`.
#[derive(Clone, Copy)]
pub struct RoughBox {
    pub size: Vec3,
    pub absorption: f32,
    /// The share of what a wall gives back that leaves by Lambert's law. The rest is mirrored.
    pub scattering: f32,
}

impl RoughBox {
    /// In first order. Mirror reflections come from image sources for two bounces, and all else from
    /// the places where rays hit.
    pub fn response(&self, listener: Vec3, source: Vec3) -> Arir {
        let mut images = vec![(source - listener, source.distance(listener).recip())];
        let mirrored = ((1.0 - self.absorption) * (1.0 - self.scattering)).sqrt();
        for index in 0..125 {
            let cell = glam::ivec3(index % 5, index / 5 % 5, index / 25) - 2;
            let (bounces, flip) = (cell.abs().element_sum(), (1 - 2 * (cell & 1)).as_vec3());
            let image = (cell.as_vec3() + 0.5) * self.size + flip * (source - self.size / 2.0);
            if (1..=2).contains(&bounces) {
                images.push((image - listener, mirrored.powi(bounces) / image.distance(listener)));
            }
        }
        let mut response = clicks(&images);
        response.channels.iter_mut().for_each(|channel| channel.resize(RATE as usize / 2, 0.0));
        self.add_rays(&mut response.channels, listener, source);
        let band = [Biquad::high_pass(80.0, RATE), Biquad::low_pass(12e3, RATE)];
        response.channels.iter_mut().for_each(|channel| *channel = filtered(channel, &band));
        response
    }

    fn add_rays(&self, channels: &mut [Vec<f32>], listener: Vec3, source: Vec3) {
        let mut random = fastrand::Rng::with_seed(source.length().to_bits().into());
        for _ in 0..RAYS {
            let (mut place, mut way, mut path) = (source, any_direction(&mut random), 0.0);
            let (mut energy, mut mirrorings) = (4.0 * std::f32::consts::PI / RAYS as f32, 0);
            while path < METRES {
                let reach =
                    (Vec3::select(way.cmpgt(Vec3::ZERO), self.size, Vec3::ZERO) - place) / way;
                let (axis, step) = (reach.abs().min_position(), reach.abs().min_element());
                let normal = Vec3::AXES[axis] * -way[axis].signum();
                (place, path) = (place + way * step, path + step);
                energy *= 1.0 - self.absorption;

                let (from, distance) = (place - listener).normalize_and_length();
                let share = if mirrorings < 2 { self.scattering } else { 1.0 };
                let radiated = share * energy * (-from.dot(normal)).max(0.0) / std::f32::consts::PI;
                let pressure = radiated.sqrt() / distance * if random.bool() { 1.0 } else { -1.0 };
                let frame = ((path + distance) / 343.0 * RATE as f32) as usize;
                for (channel, weight) in channels.iter_mut().zip([1.0, from.y, from.z, from.x]) {
                    channel.get_mut(frame).into_iter().for_each(|sum| *sum += weight * pressure);
                }
                (way, mirrorings) = match random.f32() < self.scattering {
                    true => ((normal + any_direction(&mut random)).normalize(), 2),
                    false => (way.reflect(normal), mirrorings + 1),
                };
            }
        }
    }
}

fn any_direction(random: &mut fastrand::Rng) -> Vec3 {
    let z = 2.0 * random.f32() - 1.0;
    let around = glam::Vec2::from_angle(std::f32::consts::TAU * random.f32());
    (around * (1.0 - z * z).sqrt()).extend(z)
}
