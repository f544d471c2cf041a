//! Gets the project's buses back, where the editor read them too early.

use godot::classes::resource_loader::CacheMode;
use godot::classes::{AudioBusLayout, AudioServer, ProjectSettings, ResourceLoader};
use godot::prelude::*;

use crate::buses::Stages;
use crate::effect::AudioEffectRoomwalk;

/// An editor that did not know the effect has dropped all of the project's buses, and its next save
/// would overwrite them.
pub fn restore_if_dropped() {
    if Stages::find().0.is_empty() {
        reload();
    }
}

/// Before its first scan the editor does not know where a file that was moved has gone.
pub fn restore_if_incomplete() {
    if Stages::find().0.iter().any(|stage| stage.effect.bind().has_stand_in()) {
        reload();
    }
}

fn reload() {
    let path =
        ProjectSettings::singleton().get_setting("audio/buses/default_bus_layout").stringify();
    let mut loader = ResourceLoader::singleton();
    let layout =
        loader.exists(&path).then(|| loader.load_ex(&path).cache_mode(CacheMode::IGNORE).done());
    let Some(layout) = layout.flatten().and_then(|it| it.try_cast::<AudioBusLayout>().ok()) else {
        return;
    };
    let is_ours = |property: VarDictionary| {
        let value = layout.get(&property.get_or_nil("name").to_string());
        value.try_to::<Gd<AudioEffectRoomwalk>>().is_ok()
    };
    if layout.get_property_list().iter_shared().any(is_ours) {
        let mut server = AudioServer::singleton();
        server.set_bus_layout(&layout);
        server.emit_signal("bus_layout_changed", &[]);
    }
}
