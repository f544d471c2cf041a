//! From when on a room's tail can go to two ears at first order.
//!
//! The first-order decoder is right for a diffuse field. Its error grows with the tail's share of
//! the reverberation, and far more with how one-sided the tail is, so an echo from a far wall puts
//! the hand-over off.

use glam::{Mat4, Vec4};
use realfft::RealFftPlanner;

use crate::response::Arir;

/// The hand-over is never earlier than this.
const EARLIEST_SECONDS: f64 = 0.085;
/// The direct sound is left out, because the listener can walk away from it.
const DIRECT_SECONDS: f64 = 0.003;
const BLOCK_SECONDS: f64 = 0.02;
/// The edges of the octaves in which first order differs most from the higher ones.
const BAND_EDGES_HZ: [f64; 5] = [354.0, 707.0, 1414.0, 2828.0, 5657.0];
/// The error in interaural coherence for each unit of the tail's one-sided share and of its whole
/// share, and the most that is accepted.
const ERROR_IF_ONE_SIDED: f32 = 0.8;
const ERROR_IF_DIFFUSE: f32 = 0.06;
const MAX_ERROR: f32 = 0.05;
/// A tail that is more one-sided than this would be a decibel off, and bend the decay curve.
const MOST_ONE_SIDED: f32 = 0.25;
/// Just past the range of T30, 40 dB down, and the time within which a short decay reaches it.
const DECAYED: f32 = 1e-4;
const SHORT_SECONDS: f64 = 0.45;

/// The covariance of the first-order channels in each band, in N3D.
type Covariances = [Mat4; BAND_EDGES_HZ.len() - 1];

/// In seconds after the direct sound.
pub fn mixing_seconds(response: &Arir) -> f64 {
    let rate = f64::from(response.sample_rate);
    let block = ((BLOCK_SECONDS * rate) as usize).next_power_of_two();
    let mut remaining = covariances(response, block);
    for index in (1..remaining.len()).rev() {
        remaining[index - 1] =
            std::array::from_fn(|band| remaining[index - 1][band] + remaining[index][band]);
    }
    // The first block from which a condition on a band's tail and its whole never holds again.
    let end_of = |holds: fn(&Mat4, &Mat4) -> bool| {
        let in_any_band = |tail: &Covariances| {
            tail.iter().zip(&remaining[0]).any(|(tail, whole)| holds(tail, whole))
        };
        remaining.iter().rposition(in_any_band).map_or(0, |index| index + 1)
    };
    let diffuse = end_of(|tail, whole| {
        ERROR_IF_ONE_SIDED * one_sided(tail) + ERROR_IF_DIFFUSE * trace(tail)
            > MAX_ERROR * trace(whole)
    });
    let decayed = end_of(|tail, whole| trace(tail) > DECAYED * trace(whole));
    let seconds = |blocks: usize| (blocks * block) as f64 / rate;
    // Three kinds of decay would change their time: one with measured higher orders, which have a
    // decay of their own; a one-sided one, whose level would step; and a short one, which has too
    // few echoes for two decoders to agree on, and costs little to keep.
    let must_decay = response.channels.len() > 4
        || remaining
            .get(diffuse)
            .into_iter()
            .flatten()
            .any(|tail| one_sided(tail) > MOST_ONE_SIDED * trace(tail))
        || seconds(decayed) < SHORT_SECONDS;
    seconds(if must_decay { decayed.max(diffuse) } else { diffuse }).max(EARLIEST_SECONDS)
}

/// The size of what a diffuse field of the same energy leaves unexplained.
fn one_sided(covariance: &Mat4) -> f32 {
    let uneven = *covariance - Mat4::IDENTITY * (trace(covariance) / 4.0);
    trace(&(uneven * uneven)).sqrt()
}

fn trace(matrix: &Mat4) -> f32 {
    (0..4).map(|index| matrix.col(index)[index]).sum()
}

fn covariances(response: &Arir, block: usize) -> Vec<Covariances> {
    let (rate, pressure) = (f64::from(response.sample_rate), &response.channels[0]);
    let transform = RealFftPlanner::new().plan_fft_forward(block);
    let (mut window, mut spectra) =
        (transform.make_input_vec(), [(); 4].map(|()| transform.make_output_vec()));
    let edges = BAND_EDGES_HZ.map(|hz| ((hz / rate * block as f64) as usize).min(block / 2));
    // Fourth powers follow, so files of any level are brought near 1.
    let peak = pressure.iter().fold(1e-30, |peak, x| x.abs().max(peak));
    let to_n3d = Vec4::new(1.0, 3f32.sqrt(), 3f32.sqrt(), 3f32.sqrt()) / peak;
    let starts =
        (response.direct_frame + (DIRECT_SECONDS * rate) as usize..pressure.len()).step_by(block);
    let of_block = |start: usize| {
        for (channel, spectrum) in response.channels.iter().zip(&mut spectra) {
            window.fill(0.0);
            window.iter_mut().zip(&channel[start..]).for_each(|(to, from)| *to = *from);
            let done = transform.process(&mut window, spectrum);
            debug_assert!(done.is_ok());
        }
        std::array::from_fn(|band| {
            let bins = (edges[band]..edges[band + 1])
                .map(|bin| spectra.each_ref().map(|spectrum| spectrum[bin]));
            let parts = bins
                .flat_map(|bin| [bin.map(|x| x.re), bin.map(|x| x.im)])
                .map(|part| Vec4::from(part) * to_n3d);
            parts.map(|v| Mat4::from_cols(v * v.x, v * v.y, v * v.z, v * v.w)).sum()
        })
    };
    starts.map(of_block).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulation::Shoebox;

    #[test]
    fn a_late_echo_puts_the_hand_over_off_until_it_has_passed() {
        let mut response = Shoebox { reflection: 0.92, ..Shoebox::default() }.arir();
        assert!(mixing_seconds(&response) < 0.15);
        let frame = response.direct_frame + 19_200;
        [0, 1].into_iter().for_each(|channel| response.channels[channel][frame] += 0.4);
        assert!((0.39..0.43).contains(&mixing_seconds(&response)));
    }
}
