//! A source's sends: the gains with which it feeds the reflections and the residual of each room.

use super::balance::Balance;
use super::targets::PartGains;
use crate::dsp::smoothing::{Ramp, Smoother};
use crate::propagation::{RoomSend, ScatterGains, View};

/// A gain for each input of a residual: the tail's, and then those of the scattered sound.
pub(super) type ResidualGains = [f32; 1 + size_of::<ScatterGains>() / size_of::<f32>()];

/// What a source puts into one room.
#[derive(Clone, Copy)]
pub(super) struct Send {
    /// The room's slot.
    pub room: usize,
    /// For its reflections, with all gains applied.
    pub view: View,
    pub has_jumped: bool,
    /// Whether any reflection is to be heard. The budget grants some banks, and some of those play.
    pub wants_banks: bool,
    pub granted: usize,
    pub playing: usize,
    /// The gains on the residual before and after making up for reflections that are not played.
    pub residual_gains: ResidualGains,
    pub reflected_share: f32,
    pub make_up: Smoother<f32>,
    pub balance: Balance,
    pub residual: Ramp<ResidualGains>,
}

/// Makes a source's sends follow its paths. The gain on the direct sound is for its other beams.
pub(super) fn aim_sends(
    sends: &mut Vec<Option<Send>>,
    paths: &[Option<RoomSend>],
    gains: PartGains,
) {
    sends.resize(paths.len().max(sends.len()), None);
    for (send, path) in sends.iter_mut().zip(paths) {
        let Some(path) = path else {
            *send = None;
            continue;
        };
        let send = send.get_or_insert_with(|| Send {
            room: path.room,
            view: path.view,
            has_jumped: false,
            wants_banks: false,
            granted: 0,
            playing: 0,
            residual_gains: [0.0; _],
            reflected_share: 0.0,
            make_up: Smoother::at(1.0),
            balance: Balance::default(),
            residual: Ramp::default(),
        });
        send.view = path.view;
        send.view.reflection_gain *= gains.reflections;
        send.view.direct_gain *= gains.direct;
        send.wants_banks = send.view.reflection_gain > 0.0 || send.view.direct_gain > 0.0;
        send.residual_gains[0] = path.residual_gain;
        send.residual_gains[1..].copy_from_slice(&path.scatter_gains);
        send.residual_gains = send.residual_gains.map(|gain| gain * gains.residual);
        (send.has_jumped, send.reflected_share) = (path.has_jumped, path.reflected_share);
    }
}
