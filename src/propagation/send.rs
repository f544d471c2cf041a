//! A source's way into one room.

use glam::{DVec3, Vec3, Vec4};

use super::direct::DirectTracker;
use super::images::View;
use super::motion::{Clock, Timing};
use super::radiation::Radiated;
use super::room::PlacedRoom;
use super::room_position::RoomPosition;
use super::scatter::{ScatterGains, lean};
use crate::dsp::smoothing::Smoother;

/// The longest detour that is put down to holding source and listener against a wall.
const MAX_LEAST_DETOUR_METRES: f32 = 1.5;

/// How a source stands to a room.
pub struct SendTargets {
    /// On all that it gives the room.
    pub gain: f32,
    /// The share of that which makes reflections: none of what comes in or goes out by a door.
    pub reflected: f32,
    /// From the listener.
    pub distance: f32,
    /// In the room's frame.
    pub local: Vec3,
    pub is_at_loudspeaker: bool,
}

/// The values of a send that are smoothed.
#[derive(Clone, Copy, Default)]
struct SendLevels {
    /// Becomes [`View::admitted`].
    admitted: f32,
    residual_gain: f32,
    /// Becomes [`View::least_detour`].
    least_detour: f32,
    scatter: ScatterGains,
}

/// What a source gives one room, and where the room finds it.
#[derive(Clone, Copy)]
pub struct RoomSend {
    /// The room's slot in the world.
    pub room: usize,
    pub(super) source: RoomPosition,
    targets: SendLevels,
    /// Those, in that order.
    levels: [Smoother<Vec4>; 3],
    /// The result of the latest tick.
    pub view: View,
    pub residual_gain: f32,
    pub scatter_gains: ScatterGains,
    /// The energy that its reflections are to have, against that of the room's own at the
    /// microphone and on the scale of `residual_gain`.
    pub reflected_share: f32,
    /// Whether the reflections have to be crossfaded, because their delays would sweep.
    pub has_jumped: bool,
}

impl RoomSend {
    pub(super) fn new(slot: usize, room: &PlacedRoom, position: DVec3, now: Clock) -> Self {
        Self {
            room: slot,
            source: RoomPosition::new(room.placement(), position, now),
            targets: SendLevels::default(),
            levels: Default::default(),
            view: View::default(),
            residual_gain: 0.0,
            scatter_gains: [0.0; _],
            reflected_share: 0.0,
            has_jumped: false,
        }
    }

    pub(super) fn aim(&mut self, room: &PlacedRoom, targets: SendTargets) {
        let SendTargets { gain, reflected, distance, local, is_at_loudspeaker } = targets;
        let least_detour = if room.holds_all_of(is_at_loudspeaker) {
            0.0
        } else {
            let depths = [local, room.listener.local()].map(|place| room.layout.depth_held(place));
            (depths[0] + depths[1]).min(MAX_LEAST_DETOUR_METRES)
        };
        // The residual stands in for the reflections that are not made.
        let (made, held) = (reflected * reflected, self.source.held_target);
        let mut powers = Vec3::splat((1.0 - made) * (1.0 + room.layout.reflected_share));
        if made > 0.0 {
            powers += made * room.residual_powers(held, distance, is_at_loudspeaker);
        }
        let (level, lean) = (
            gain * room.layout.residual_gain,
            made * lean(self.source.local() - room.listener.local()),
        );
        self.targets = SendLevels {
            admitted: gain * reflected,
            residual_gain: level * powers.z.sqrt(),
            least_detour,
            scatter: room.scatter_gains([powers.x, powers.y], held, lean).map(|it| level * it),
        };
        self.reflected_share = made / (made + (1.0 - made) * (1.0 + room.layout.reflected_share));
    }

    /// Whether it is silent, and is to stay so.
    pub(super) fn has_ended(&self) -> bool {
        let [admitted, residual_gain, ..] = self.levels[0].value().to_array();
        self.targets.residual_gain == 0.0 && residual_gain == 0.0 && admitted == 0.0
    }

    /// Advances by one tick, after the room and the direct path have.
    pub(super) fn advance(
        &mut self,
        room: &PlacedRoom,
        direct: &DirectTracker,
        radiated: &Radiated,
        timing: &Timing,
        snap: bool,
    ) {
        let has_jumped = self.source.advance(timing) || room.has_jumped || direct.path.has_jumped;
        let SendLevels { admitted, residual_gain, least_detour, scatter } = self.targets;
        let [measured, bass, pieces @ ..] = scatter;
        let [admitted, residual_gain, least_detour, _] =
            self.levels[0].gains([admitted, residual_gain, least_detour, 0.0], timing.gain, snap);
        let [measured, bass, ..] =
            self.levels[1].gains([measured, bass, 0.0, 0.0], timing.gain, snap);
        let [first, second, x, y] = self.levels[2].gains(pieces, timing.gain, snap);
        let level = radiated.room_gain * radiated.diffuse_gain;
        (self.residual_gain, self.has_jumped) = (residual_gain * level, has_jumped && !snap);
        self.scatter_gains = [measured, bass, first, second, x, y].map(|gain| gain * level);
        let reflection_gain = admitted * room.mix.reflection_gain * radiated.room_gain;
        self.view = View {
            listener: room.listener.held(),
            source: self.source.held(),
            direct: room.mix.turn.inverse() * direct.path.offset,
            least_detour,
            bend: direct.path.bend,
            admitted,
            reflection_gain,
            direct_gain: reflection_gain * direct.beam_gain() * radiated.facing,
            falloff: radiated.falloff,
        };
    }
}
