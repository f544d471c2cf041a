//! The node that switches a game's own players over to Roomwalk.

use godot::classes::notify::NodeNotification;
use godot::prelude::*;

use crate::buses::Routes;
use crate::effect::AudioEffectRoomwalk;
use crate::problem::{as_lines, is_editor, refresh_warnings};
use crate::registry::Registry;

static CONVERTERS: Registry<RoomwalkConverter> = Registry::new();

/// Plays every AudioStreamPlayer3D of the game through Roomwalk, those that are spawned later too.
///
/// Put one anywhere in the scene, or in an autoload. The players keep their type, scripts, signals
/// and bus, and their direct sound keeps the level that Godot gives it. A RoomwalkControls child
/// gives one player further controls, or leaves it out. If no bus has an AudioEffectRoomwalk, the
/// running game gets one.
#[derive(GodotClass)]
#[class(init, tool, base = Node)]
pub struct RoomwalkConverter {
    /// Off gives the plain game back, at any time.
    #[export]
    #[init(val = true)]
    enabled: bool,
    /// The level of the players' reflections and reverberation. -80 dB is off.
    #[export(range = (-80.0, 24.0, 0.1, suffix = "dB"))]
    room_db: f32,
    /// Draws the paths of all players' sound in the running game.
    #[export]
    show_paths: bool,
    warnings: Vec<String>,
    base: Base<Node>,
}

/// What the converter that is on asks for.
#[derive(Clone, Copy)]
pub struct Conversion {
    pub room_db: f32,
    pub show_paths: bool,
}

#[godot_api]
impl INode for RoomwalkConverter {
    fn on_notification(&mut self, what: NodeNotification) {
        if what == NodeNotification::ENTER_TREE {
            CONVERTERS.add(self.base().instance_id());
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        as_lines(&find_warnings())
    }
}

#[godot_api]
impl RoomwalkConverter {
    /// The effect that renders the players on a bus, for an options menu. It is null until the end
    /// of the first frame if the converter has to add one.
    #[func]
    fn get_effect(
        &self,
        #[opt(default = "Master")] bus: StringName,
    ) -> Option<Gd<AudioEffectRoomwalk>> {
        Routes::read().stage(&bus, true).map(|stage| stage.effect.clone())
    }
}

impl Conversion {
    /// Of several converters that are on, the oldest counts. There is none in the editor.
    pub fn find() -> Option<Self> {
        let mut found = None;
        CONVERTERS.retain(|mut node| {
            let (is_inside, mut this) = (node.is_inside_tree(), node.clone().upcast::<Node>());
            let RoomwalkConverter { enabled, room_db, show_paths, warnings, .. } =
                &mut *node.bind_mut();
            if is_editor() {
                refresh_warnings(&mut this, warnings, find_warnings());
            } else if is_inside && *enabled {
                found.get_or_insert(Self { room_db: *room_db, show_paths: *show_paths });
            }
            is_inside
        });
        found
    }
}

fn find_warnings() -> Vec<String> {
    const ONLY_SENDS: &str = "Every Roomwalk effect is in send mode, which has no direct sound. \
        Set the Mode of one to Insert.";
    let routes = Routes::read();
    match routes.stage(&StringName::default(), true) {
        Some(stage) => routes.stages.warning(&stage.bus).into_iter().collect(),
        None if routes.stages.0.is_empty() => Vec::new(),
        None => vec![ONLY_SENDS.into()],
    }
}
