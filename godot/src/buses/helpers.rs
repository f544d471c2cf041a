//! The buses that the add-on appends to the game's: returns, and after them voices.
//!
//! One is added when it is first needed, and stays, so that the numbers of the game's own buses do
//! not change. Any change to the buses emits the audio server's signals, so the game's scripts may
//! run in these calls.

use godot::classes::AudioServer;
use godot::prelude::*;

use super::stages::{append_bus, effect_at};
use crate::audio::{MAX_RETURNS, MAX_VOICES};
use crate::effect::AudioEffectRoomwalk;

const VOICE: &str = "_Roomwalk voice ";
const RETURN: &str = "_Roomwalk return ";

/// They sort as their buses have to stand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Helper {
    Return(usize),
    Voice(usize),
}

pub fn is_helper(bus: &StringName) -> bool {
    Helper::named(&bus.to_string()).is_some()
}

impl Helper {
    pub fn named(bus: &str) -> Option<Self> {
        let index = |prefix: &str, count: usize| {
            let number: usize = bus.strip_prefix(prefix)?.parse().ok()?;
            number.checked_sub(1).filter(|&index| index < count)
        };
        index(VOICE, MAX_VOICES).map(Self::Voice).or(index(RETURN, MAX_RETURNS).map(Self::Return))
    }

    pub fn name(self) -> StringName {
        StringName::from(&match self {
            Self::Return(index) => format!("{RETURN}{}", index + 1),
            Self::Voice(index) => format!("{VOICE}{}", index + 1),
        })
    }

    /// What its effect stores.
    pub fn number(self) -> usize {
        match self {
            Self::Return(index) => MAX_VOICES + index,
            Self::Voice(index) => index,
        }
    }

    /// Its effect and the slot of that, on the bus with this index.
    pub fn effect(self, bus: i32) -> Option<(i32, Gd<AudioEffectRoomwalk>)> {
        let slots = 0..AudioServer::singleton().get_bus_effect_count(bus);
        let mut effects = slots.filter_map(|slot| Some((slot, effect_at(bus, slot)?)));
        effects.find(|(_, effect)| effect.bind().helper_number() == Some(self.number()))
    }

    /// Makes sure that its bus, which is called `name`, stands after `send` and `renderer` and sends
    /// to the first. The game may have changed the buses in any way. Returns the bus's index.
    pub fn connect(self, name: &StringName, send: &StringName, renderer: &StringName) -> i32 {
        let mut server = AudioServer::singleton();
        let (found, earliest) = (
            server.get_bus_index(name),
            server.get_bus_index(send).max(server.get_bus_index(renderer)),
        );
        if found <= earliest {
            server.lock();
            if found < 0 {
                append_bus(&name.to_string());
            }
            match self {
                Self::Voice(_) if found < 0 => {}
                Self::Voice(_) => server.move_bus(found, -1),
                Self::Return(_) => put_in_order(),
            }
            server.unlock();
        }
        let bus = server.get_bus_index(name);
        if server.get_bus_send(bus) != *send {
            server.lock();
            server.set_bus_send(bus, send);
            server.unlock();
        }
        // An options menu may go through all buses, and its change would then count twice.
        server.set_bus_volume_db(bus, 0.0);
        server.set_bus_mute(bus, false);
        server.set_bus_bypass_effects(bus, false);
        bus
    }
}

/// Moves all of them to the end, each to its place.
pub fn put_in_order() {
    let mut server = AudioServer::singleton();
    let names = (0..server.get_bus_count()).map(|bus| server.get_bus_name(bus).to_string());
    let mut helpers: Vec<_> = names.filter_map(|name| Helper::named(&name)).collect();
    helpers.sort();
    // Godot changes the list of buses here without taking the audio thread's lock.
    server.lock();
    for helper in helpers {
        let bus = server.get_bus_index(&helper.name());
        server.move_bus(bus, -1);
    }
    server.unlock();
}
