//! Keeps a room's level while a directional source turns.
//!
//! A room gets the same power whichever way a source faces. But only the strongest reflections are
//! played, and they may all leave to one side. What they lose goes on in the residual, and if that
//! is too faint to carry it, the pattern is made shallower for the reflections.

use crate::prepare::PreparedRoom;
use crate::propagation::{PlacedRoom, SourcePaths};

/// The room keeps this share of its energy: -1.5 dB. Dullness takes a little more.
const KEPT: f32 = 0.71;
/// The residual's energy grows by this share at most: 2 dB.
const MOST_GROWTH: f32 = 0.58;

/// For a source that is even, it changes nothing.
#[derive(Clone, Copy, Default)]
pub struct Balance {
    /// The share by which the residual's energy grows.
    pub growth: f32,
    /// The share of the way from its own gain to 1 that each reflection goes.
    pub lift: f32,
}

impl Balance {
    /// For one send of a source, of which this many banks play.
    pub fn new(
        room: &PreparedRoom,
        place: &PlacedRoom,
        paths: &SourcePaths,
        send: usize,
        banks: usize,
    ) -> Self {
        let Some(own) = paths.sends()[send].as_ref().filter(|_| !paths.is_even()) else {
            return Self::default();
        };
        // The reflections' energy: were the source even, as it is, and the cross term of the two.
        let (mut even, mut directed, mut cross) = (0.0, 0.0, 0.0);
        for (index, bank) in room.banks.iter().enumerate().take(banks) {
            let gains = paths.reflections(place, send, index, &own.view).map(|paths| paths.gain);
            let facing = paths.reflection_facing(place, send, index, &own.view);
            let Some((gains, facing)) = gains.zip(facing) else { continue };
            for ((gain, facing), unit) in gains.into_iter().zip(facing).zip(bank.unit_energies) {
                let energy = gain * gain * unit;
                (even, cross) = (even + energy, cross + energy * facing);
                directed += energy * facing * facing;
            }
        }
        let residual = (own.residual_gain * place.mix.inside_gain).powi(2) * room.residual_energy;
        let wanted = KEPT * (even * paths.radiated().diffuse_gain.powi(2) + residual);
        let growth = ((wanted - directed - residual) / residual.max(1e-30)).clamp(0.0, MOST_GROWTH);
        // The reflections' energy is a quadratic in the lift.
        let missing = (wanted - directed - residual * (1.0 + growth)).max(0.0) / even.max(1e-30);
        let [square, linear] = [even - 2.0 * cross + directed, cross - directed]
            .map(|it| it.max(0.0) / even.max(1e-30));
        let lift = missing / (linear + (linear * linear + square * missing).sqrt()).max(1e-9);
        Self { growth, lift: lift.min(1.0) }
    }
}
