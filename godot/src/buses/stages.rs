//! Finds the Roomwalk effects on Godot's buses.

use std::sync::Arc;

use godot::classes::AudioServer;
use godot::prelude::*;
use godot::register::info::{PropertyHint, PropertyHintInfo, PropertyInfo};

use crate::audio::Live;
use crate::effect::AudioEffectRoomwalk;

/// One effect in its place.
pub struct Stage {
    pub bus: StringName,
    pub effect: Gd<AudioEffectRoomwalk>,
    /// False if the effect is switched off, or its bus bypasses its effects.
    pub is_on: bool,
}

/// Every effect, in the order of the buses and their slots.
pub struct Stages(pub Vec<Stage>);

impl Stage {
    pub fn live(&self) -> Option<Arc<Live>> {
        self.effect.bind().live()
    }
}

impl Stages {
    pub fn find() -> Self {
        let server = AudioServer::singleton();
        let effects = our_effects().into_iter();
        let renderers = effects.filter(|(.., effect)| effect.bind().helper_number().is_none());
        let stages = renderers.map(|(bus, slot, effect)| Stage {
            effect,
            bus: StringName::from(&server.get_bus_name(bus)),
            is_on: server.is_bus_effect_enabled(bus, slot) && !server.is_bus_bypassing_effects(bus),
        });
        Self(stages.collect())
    }

    /// The effect that a room's `bus` property names: the first that is on, or else the first.
    pub fn of(&self, bus: &StringName) -> Option<&Stage> {
        let bus = if bus.is_empty() { &self.0.first()?.bus } else { bus };
        self.0.iter().filter(|stage| stage.bus == *bus).min_by_key(|stage| !stage.is_on)
    }

    /// What keeps a node with this `bus` property from being heard as it should.
    pub fn warning(&self, bus: &StringName) -> Option<String> {
        const ADD: &str = "In the Audio panel at the bottom of the editor, click Add Effect";
        const SET_UP: &str = "Choose Project > Tools > Set Up Roomwalk Bus";
        let Some(stage) = self.of(bus) else {
            return Some(if bus.is_empty() {
                format!("No audio bus has a Roomwalk effect. {SET_UP}.")
            } else if AudioServer::singleton().get_bus_index(bus) < 0 {
                format!(
                    "There is no audio bus \"{bus}\". Choose another, or clear the Bus property."
                )
            } else {
                format!(
                    "The bus \"{bus}\" has no Roomwalk effect. {ADD} on it and choose Roomwalk."
                )
            });
        };
        let bus = &stage.bus;
        let rivals =
            self.0.iter().filter(|other| other.bus == *bus || other.effect == stage.effect);
        if !stage.is_on {
            Some(format!(
                "The Roomwalk effect on the bus \"{bus}\" is off or bypassed. Turn it on."
            ))
        } else if rivals.filter(|other| other.is_on).count() > 1 {
            Some(format!(
                "The bus \"{bus}\" has several Roomwalk effects, or shares one with another bus. \
                 Give it one of its own."
            ))
        } else {
            let problem = stage.effect.bind().problem()?;
            Some(format!("The Roomwalk effect on the bus \"{bus}\" has a problem: {problem}."))
        }
    }

    /// Makes the inspector offer the buses that have the effect, if this is the `bus` property.
    pub fn suggest(property: &mut PropertyInfo) {
        if property.property_name == "bus" {
            suggest(property, Self::find().0.iter().map(|stage| stage.bus.to_string()).collect());
        }
    }

    /// The same with every bus.
    pub fn suggest_all(property: &mut PropertyInfo) {
        if property.property_name == "bus" {
            let server = AudioServer::singleton();
            let names = (0..server.get_bus_count()).map(|bus| server.get_bus_name(bus).to_string());
            suggest(property, names.collect());
        }
    }
}

fn suggest(property: &mut PropertyInfo, mut names: Vec<String>) {
    names.dedup();
    let hint_string = GString::from(&names.join(","));
    property.hint_info = PropertyHintInfo { hint: PropertyHint::ENUM_SUGGESTION, hint_string };
}

/// Appends a bus with a new effect. The game's scripts may run in this call.
pub fn add_effect_bus() {
    let mut server = AudioServer::singleton();
    let bus = append_bus("Roomwalk");
    let mut effect = AudioEffectRoomwalk::new_gd();
    effect.set_name("Roomwalk");
    server.set_bus_send(bus, "Master");
    server.add_bus_effect(bus, &effect);
    server.emit_signal("bus_layout_changed", &[]);
}

/// Returns its index. If the name is taken, Godot adds a number to it.
pub fn append_bus(name: &str) -> i32 {
    let mut server = AudioServer::singleton();
    // Godot changes the list of buses here without taking the audio thread's lock.
    server.lock();
    let bus = server.get_bus_count();
    server.add_bus();
    server.set_bus_name(bus, name);
    server.unlock();
    bus
}

/// Godot unloads extensions before it stops the audio thread, which would go on calling them.
pub fn remove_our_effects() {
    for (bus, slot, _) in our_effects().into_iter().rev() {
        AudioServer::singleton().remove_bus_effect(bus, slot);
    }
}

/// The effect in a slot, if it is ours.
pub fn effect_at(bus: i32, slot: i32) -> Option<Gd<AudioEffectRoomwalk>> {
    AudioServer::singleton().get_bus_effect(bus, slot)?.try_cast().ok()
}

/// Each with its bus and its slot.
fn our_effects() -> Vec<(i32, i32, Gd<AudioEffectRoomwalk>)> {
    let server = AudioServer::singleton();
    let slots = |bus| (0..server.get_bus_effect_count(bus)).map(move |slot| (bus, slot));
    let slots = (0..server.get_bus_count()).flat_map(slots);
    slots.filter_map(|(bus, slot)| Some((bus, slot, effect_at(bus, slot)?))).collect()
}
