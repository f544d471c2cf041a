//! The rooms of a scene: their places in the world, their players, and which of them sound.

use super::balance::Balance;
use super::colours::Colours;
use super::room_player::RoomPlayer;
use super::source::Source;
use super::targets::SceneSettings;
use crate::dsp::row::{Row, Span};
use crate::dsp::smoothing::{Ramp, Transition};
use crate::prepare::RenderFormat;
use crate::propagation::{PlacedRoom, World};

/// A room as it enters and leaves a scene.
pub struct SceneRoom {
    pub place: Box<PlacedRoom>,
    pub player: Box<RoomPlayer>,
}

/// Rooms by slot. One that is silent and far away is not touched.
pub struct Rooms {
    pub world: World,
    pub players: Vec<Option<Box<RoomPlayer>>>,
    pub colours: Colours,
    /// The slots of the rooms that a source sounds into, or whose tail goes on.
    sounding: Vec<usize>,
}

impl Rooms {
    pub fn new(format: &RenderFormat, settings: &SceneSettings) -> Self {
        let slots = settings.room_slots;
        Self {
            world: World::new(slots, settings.timing(format)),
            players: (0..slots).map(|_| None).collect(),
            colours: Colours {
                rooms: Vec::with_capacity(slots),
                filters: vec![None; slots],
                ..Colours::default()
            },
            sounding: Vec::with_capacity(slots),
        }
    }

    /// Changes the room in a slot, and returns the one that was there.
    pub fn replace(&mut self, slot: usize, room: Option<SceneRoom>) -> Option<SceneRoom> {
        let (place, player) = room.map(|room| (room.place, room.player)).unzip();
        self.sounding.retain(|&sounding| sounding != slot);
        // The player that leaves holds the filters too, so they are not freed here.
        self.colours.filters[slot] = player.as_ref().map(|player| player.room().clone());
        let player = std::mem::replace(&mut self.players[slot], player);
        let place = self.world.replace_room(slot, place);
        self.take_layout(slot);
        place.zip(player).map(|(place, player)| SceneRoom { place, player })
    }

    /// Whether the room in a slot was told to leave, and is no longer heard.
    pub fn has_left(&self, slot: usize) -> bool {
        let is_idle = self.players[slot].as_ref().is_none_or(|player| player.is_idle());
        self.world
            .room(slot)
            .is_none_or(|room| room.is_closed() && (is_idle || room.has_rung_out()))
    }

    /// Takes in the layouts that the control side has sent.
    pub fn take_layouts(&mut self) {
        (0..self.players.len()).for_each(|slot| self.take_layout(slot));
    }

    fn take_layout(&mut self, slot: usize) {
        if let Some(player) = &mut self.players[slot]
            && player.layouts.update()
        {
            self.world.place_room(slot, player.layouts.output_buffer_mut());
        }
    }

    /// Starts the next tick. With `snap` nothing sounds, so every change takes effect at once.
    pub fn aim(&mut self, snap: bool) {
        self.world.advance(snap);
        let (transition, mut neutral) = (Transition::snap_if(snap), 0.0);
        self.colours.rooms.clear();
        for (slot, room) in self.world.near_rooms() {
            let Some(player) = &mut self.players[slot] else { continue };
            player.colour.advance(room.mix.direct_gain, transition);
            if !player.colour.is_zero() {
                self.colours.rooms.push((slot, player.colour));
                neutral += player.colour.to * player.room().neutral_gain;
            }
        }
        self.colours.dry.advance(self.world.dry_share(), transition);
        self.colours.neutral.advance(neutral, transition);
        for &slot in &self.sounding {
            if let (Some(player), Some(room)) = (&mut self.players[slot], self.world.room(slot)) {
                player.aim(room);
            }
        }
    }

    /// The players that sound.
    pub fn each_sounding(&mut self, mut visit: impl FnMut(&mut RoomPlayer)) {
        for &slot in &self.sounding {
            self.players[slot].iter_mut().for_each(|player| visit(player));
        }
    }

    /// Starts the next tick of a source's sends, once the budget has been dealt.
    pub fn aim_sends(&mut self, index: usize, source: &mut Source) {
        let snap = source.has_restarted();
        for number in 0..source.sends.len() {
            let Some(send) = &mut source.sends[number] else { continue };
            let (Some(player), Some(room)) =
                (&mut self.players[send.room], self.world.room(send.room))
            else {
                continue;
            };
            if !std::mem::replace(&mut player.is_listed, true) {
                self.sounding.push(send.room);
                player.aim(room);
            }
            if send.has_jumped {
                player.reflections.fade_out(index);
                send.playing = 0;
            }
            if room.wall_reflections().is_some() {
                source.paths.advance_wall_reflections(&self.world, number, send.granted);
            }
            send.balance = Balance::new(player.room(), room, &source.paths, number, send.granted);
            player.aim_send(room, send, snap);
            player.reflections.start(index, source, number);
        }
    }

    /// Aims the reflections that have started, and at the start of a tick all others too.
    pub fn aim_reflections(&mut self, sources: &mut [Option<Box<Source>>], starts_tick: bool) {
        let fade_step = starts_tick.then_some(self.world.timing.crossfade_step);
        for &slot in &self.sounding {
            if let (Some(player), Some(room)) = (&mut self.players[slot], self.world.room(slot)) {
                player.aim_reflections(room, sources, fade_step);
            }
        }
    }

    /// Gives the span that a source has rendered to the residuals of its rooms.
    pub fn feed(&mut self, source: &Source, span: Span) {
        for send in source.sends.iter().flatten() {
            if let Some(player) = &mut self.players[send.room] {
                player.feed(&source.input.signal[0], &send.residual, span);
            }
        }
    }

    /// Adds a span to the head's bus. Returns whether there was anything to add.
    pub fn render(
        &mut self,
        sources: &[Option<Box<Source>>],
        residual_gain: Ramp,
        bus: &mut [Row],
        span: Span,
    ) -> bool {
        let (mut has_sounded, ends_tick) = (false, span.offset + span.frames == span.tick_frames);
        self.sounding.retain(|&slot| {
            let Some(player) = &mut self.players[slot] else { return false };
            let sounds = player.render(sources, residual_gain, bus, span);
            has_sounded |= sounds;
            player.is_listed = sounds || !ends_tick;
            player.is_listed
        });
        has_sounded
    }

    /// The rooms that are not idle, and the reflections that play in them.
    pub fn activity(&self) -> (usize, usize) {
        let players = self.sounding.iter().filter_map(|&slot| self.players[slot].as_ref());
        let busy = players.filter(|player| !player.is_idle());
        busy.fold((0, 0), |(rooms, reflections), player| {
            (rooms + 1, reflections + player.reflection_count())
        })
    }

    /// Ends all tails at once.
    pub fn clear(&mut self) {
        self.each_sounding(RoomPlayer::clear);
        self.sounding.clear();
    }
}
