//! The buses as they stand in one frame: their sends, faders, mutes and solos.

use std::collections::BTreeSet;

use godot::classes::AudioServer;
use godot::prelude::*;
use parking_lot::Mutex;

use super::helpers::Helper;

/// The buses that are solo only because a solo bus's sound has to get through them.
static LENT_SOLOS: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

pub const MASTER: usize = 0;

pub struct Bus {
    pub name: StringName,
    /// Where it really sends: Godot takes Master for a bus that is missing or stands later.
    send: usize,
    fader: f32,
    is_muted: bool,
    /// By the game's own choice.
    pub is_solo: bool,
}

pub struct BusGraph {
    /// The game's own, in order.
    pub buses: Vec<Bus>,
    pub helpers: Vec<Helper>,
    pub has_solo: bool,
}

impl BusGraph {
    pub fn read() -> Self {
        let (server, lent) = (AudioServer::singleton(), LENT_SOLOS.lock());
        let mut graph = Self { buses: Vec::new(), helpers: Vec::new(), has_solo: false };
        for index in 0..server.get_bus_count() {
            let name = server.get_bus_name(index).to_string();
            if let Some(helper) = Helper::named(&name) {
                graph.helpers.push(helper);
                continue;
            }
            let bus = Bus {
                send: graph.find(&server.get_bus_send(index)).unwrap_or(MASTER),
                fader: 10f32.powf(server.get_bus_volume_db(index) / 20.0),
                is_muted: server.is_bus_mute(index),
                is_solo: server.is_bus_solo(index) && !lent.contains(&name),
                name: StringName::from(&name),
            };
            graph.has_solo |= bus.is_solo;
            graph.buses.push(bus);
        }
        graph
    }

    pub fn find(&self, name: &StringName) -> Option<usize> {
        self.buses.iter().position(|bus| bus.name == *name)
    }

    /// A bus, and those that its sound goes through, up to Master.
    pub fn path(&self, bus: usize) -> impl Iterator<Item = usize> + Clone {
        std::iter::successors(Some(bus), |&bus| (bus != MASTER).then(|| self.buses[bus].send))
    }

    pub fn leads_to(&self, bus: usize, later: usize) -> bool {
        self.path(bus).any(|bus| bus == later)
    }

    /// Whether solos let a bus be heard.
    pub fn is_heard(&self, bus: usize) -> bool {
        let mut solos = (0..self.buses.len()).filter(|&solo| self.buses[solo].is_solo);
        !self.has_solo || solos.any(|solo| self.leads_to(solo, bus))
    }

    /// What some buses do to a sound. As in Godot, mutes do not count while any bus is solo.
    pub fn gain(&self, buses: impl Iterator<Item = usize>) -> f32 {
        let gain = |bus: &Bus| if bus.is_muted && !self.has_solo { 0.0 } else { bus.fader };
        buses.map(|bus| gain(&self.buses[bus])).product()
    }
}

/// Makes these buses solo, and gives back those that were made so before.
pub fn lend_solos(wanted: impl Iterator<Item = StringName>) {
    let mut server = AudioServer::singleton();
    let wanted: BTreeSet<_> = wanted.map(|name| name.to_string()).collect();
    let former = std::mem::replace(&mut *LENT_SOLOS.lock(), wanted.clone());
    for name in former.union(&wanted) {
        let bus = server.get_bus_index(name.as_str());
        if bus >= 0 {
            server.set_bus_solo(bus, wanted.contains(name));
        }
    }
}
