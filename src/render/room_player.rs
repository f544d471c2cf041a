//! One room as it plays in one engine: its reflections, its residual and its turn to the head.

use std::sync::Arc;

use glam::{Mat3, Quat};

use super::higher_orders::HigherOrders;
use super::radiator::Radiator;
use super::reflections::Reflections;
use super::send::{ResidualGains, Send};
use super::source::Source;
use super::targets::SceneSettings;
use crate::ambisonics::{Rotator, channel_count};
use crate::dsp::convolver::Convolver;
use crate::dsp::kernels::Kernels;
use crate::dsp::row::{Row, Span};
use crate::dsp::smoothing::{Ramp, SmoothingRate, Transition};
use crate::prepare::{Bank, PreparedRoom};
use crate::propagation::{Lanes, Layout, PlacedRoom, RoomMix};

/// The residual makes up for reflections that the budget denies, by at most this gain.
const MAX_MAKE_UP: f32 = 2.0;

/// The audio of one room.
pub struct RoomPlayer {
    room: Arc<PreparedRoom>,
    /// Later layouts, from the control side. Those that are replaced go back the same way.
    pub(super) layouts: triple_buffer::Output<Layout>,
    pub(super) reflections: Reflections,
    /// The gain on its filter for the direct sound.
    pub(super) colour: Ramp,
    /// Whether the scene has it among those that it renders.
    pub(super) is_listed: bool,
    mix: RoomMix,
    rate: SmoothingRate,
    residual: Convolver,
    /// The gain on the residual as it is heard from inside.
    inside: Ramp,
    higher_orders: HigherOrders,
    radiator: Radiator,
    rotator: Rotator,
    /// The rotation matrices of this tick, and those that the next is to reach.
    matrices: Ramp<Vec<f32>>,
    target_matrices: Vec<f32>,
    /// The turn and gain that the target holds. `None` while the room is idle.
    turn: Option<(Quat, f32)>,
    /// What the sources have sent to the residual in this span, if any have.
    send_rows: Vec<Row>,
    is_fed: bool,
    bus: Vec<Row>,
    kernels: Kernels,
}

impl RoomPlayer {
    /// Returns the player, and the way to send later layouts with it.
    pub fn new(
        room: Arc<PreparedRoom>,
        settings: &SceneSettings,
    ) -> (Self, triple_buffer::Input<Layout>) {
        let (sender, layouts) = triple_buffer::TripleBuffer::default().split();
        let format = room.format;
        let matrices = || vec![0.0; Rotator::offset(format.order + 1)];
        let residual = Convolver::new(room.residual.clone());
        let player = Self {
            layouts,
            reflections: Reflections::new(&room, settings),
            colour: Ramp::default(),
            is_listed: false,
            mix: RoomMix::default(),
            rate: settings.timing(&format).gain,
            higher_orders: HigherOrders::new(&format, &residual),
            residual,
            inside: Ramp::default(),
            radiator: Radiator::new(&format),
            rotator: Rotator::new(format.order),
            matrices: Ramp { from: matrices(), to: matrices() },
            target_matrices: matrices(),
            turn: None,
            send_rows: Row::many(room.residual.inputs()),
            is_fed: false,
            bus: Row::many(format.bus_channels()),
            kernels: Kernels::best(),
            room,
        };
        (player, sender)
    }

    /// An upper bound on the memory that [`RoomPlayer::new`] takes.
    pub fn bytes(room: &PreparedRoom, settings: &SceneSettings) -> usize {
        let voice = 512 + 2 * room.format.bus_channels() * size_of::<Lanes>();
        Reflections::voice_count(room, settings) * voice + Self::residual_bytes(room)
    }

    /// The part of that which grows with the room's length.
    pub fn residual_bytes(room: &PreparedRoom) -> usize {
        let (channels, frames) = (room.format.bus_channels(), room.tail_frames());
        // The spectra of the input, and two of the longest partitions for each channel.
        size_of::<f32>() * (4 * frames + 2 * (channels + 8) * (frames / 48).max(8192))
    }

    pub(super) fn is_idle(&self) -> bool {
        self.residual.is_idle() && self.reflections.is_idle()
    }

    pub(super) fn room(&self) -> &Arc<PreparedRoom> {
        &self.room
    }

    /// The energy of each bank at the microphone, the strongest first.
    pub(super) fn bank_energies(&self, place: &PlacedRoom) -> impl Iterator<Item = f32> {
        let shares = place.wall_reflections().map(|walls| walls.bank_shares);
        let energy = move |(index, bank): (usize, &Bank)| {
            shares.map_or(bank.energy, |shares| shares[index] * self.room.residual_energy)
        };
        self.room.banks.iter().enumerate().map(energy)
    }

    pub(super) fn reflection_count(&self) -> usize {
        self.reflections.count(&self.room)
    }

    /// Ends the tail at once.
    pub(super) fn clear(&mut self) {
        self.residual.clear();
        self.reflections.clear();
        (self.is_listed, self.turn) = (false, None);
    }

    /// Starts the next tick of its way to the listener.
    pub(super) fn aim(&mut self, place: &PlacedRoom) {
        self.mix = place.mix;
        if self.is_idle() {
            self.turn = None;
        } else {
            self.aim_bus(place.transition);
        }
    }

    fn aim_bus(&mut self, transition: Transition) {
        let (Ramp { from, to }, target) = (&mut self.matrices, &mut self.target_matrices);
        let (turn, rotator) = ((self.mix.turn, self.mix.gain), &self.rotator);
        let transition = if self.turn.is_none() { Transition::Snap } else { transition };
        if self.turn.replace(turn) != Some(turn) {
            self.kernels.vectorised(
                #[inline(always)]
                || rotator.matrices(Mat3::from_quat(turn.0), turn.1, target),
            );
        }
        transition.advance(from, to, target);
        let snap = transition == Transition::Snap;
        self.inside.advance(self.mix.inside_gain, Transition::snap_if(snap));
        self.higher_orders.aim(&mut self.residual, !self.inside.is_zero());
        self.radiator.aim(self.kernels, &self.mix, self.rate, snap);
    }

    /// Starts the next tick of a send into the residual, once the budget has been dealt.
    pub(super) fn aim_send(&self, place: &PlacedRoom, send: &mut Send, snap: bool) {
        let denied: f32 = self.bank_energies(place).skip(send.granted).sum();
        let wanted = if send.view.reflection_gain > 0.0 {
            send.reflected_share * denied / self.room.residual_energy.max(1e-30)
        } else {
            0.0
        };
        let make_up = send.make_up.gain(
            (1.0 + wanted + send.balance.growth).sqrt().min(MAX_MAKE_UP),
            self.rate,
            snap,
        );
        let Ramp { from, to } = &mut send.residual;
        Transition::snap_if(snap).advance(from, to, &send.residual_gains.map(|it| it * make_up));
    }

    /// See [`Reflections::aim`].
    pub(super) fn aim_reflections(
        &mut self,
        place: &PlacedRoom,
        sources: &mut [Option<Box<Source>>],
        fade_step: Option<f32>,
    ) {
        self.reflections.aim(&self.room, place, sources, fade_step);
    }

    /// Adds a span of a source to what the residual is given.
    pub(super) fn feed(&mut self, signal: &Row, gains: &Ramp<ResidualGains>, span: Span) {
        if gains.from == [0.0; _] && gains.to == [0.0; _] {
            return;
        }
        if !std::mem::replace(&mut self.is_fed, true) {
            self.send_rows.iter_mut().for_each(|row| row.clear(span.frames));
        }
        self.kernels.send(signal, &gains.from, &gains.to, &mut self.send_rows, span);
    }

    /// Adds a span to the head's bus. Returns whether there was anything to add.
    pub(super) fn render(
        &mut self,
        sources: &[Option<Box<Source>>],
        residual_gain: Ramp,
        head_bus: &mut [Row],
        span: Span,
    ) -> bool {
        if !std::mem::take(&mut self.is_fed) {
            if self.is_idle() {
                return false;
            }
            self.send_rows.iter_mut().for_each(|row| row.clear(span.frames));
        }
        if self.turn.is_none() {
            self.aim_bus(Transition::Snap);
        }
        self.bus.iter_mut().for_each(|row| row.clear(span.frames));
        self.residual.add(&self.send_rows, &mut self.bus, span.frames, span.offset);
        let (full, inside) =
            (channel_count(self.room.format.order), residual_gain.times(self.inside));
        self.radiator.take(self.kernels, &self.bus, full, residual_gain, span);
        self.bus.iter_mut().for_each(|row| inside.apply(self.kernels, row, span));
        self.higher_orders.fade(self.kernels, &mut self.bus, span);
        self.radiator.add(self.kernels, &mut self.bus[..full], span);
        self.reflections.render(&self.room, sources, &mut self.bus[..full], span);
        let Ramp { from, to } = &self.matrices;
        for (inputs, outputs) in self.bus.chunks(full).zip(head_bus.chunks_mut(full)) {
            for order in 0..inputs.len().isqrt() {
                let channels = order * order..channel_count(order);
                let matrix = Rotator::offset(order)..Rotator::offset(order + 1);
                self.kernels.mix(
                    &inputs[channels.clone()],
                    &from[matrix.clone()],
                    &to[matrix],
                    &mut outputs[channels],
                    span,
                );
            }
        }
        true
    }
}
