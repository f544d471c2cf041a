//! The entries of the Project > Tools menu, and their dialogs.

use godot::classes::editor_file_dialog::{Access, FileMode};
use godot::classes::{AcceptDialog, ConfirmationDialog, EditorFileDialog, EditorInterface, Window};
use godot::prelude::*;

use crate::buses::{Stages, add_effect_bus};
use crate::nodes::{RoomwalkConverter, RoomwalkRoom3D, export_level};
use crate::problem::sentence;

/// Each with the method that it calls.
pub const MENU: [(&str, &str); 2] =
    [("Set Up Roomwalk Bus", "set_up_bus"), ("Export Roomwalk Level...", "choose_level_file")];

#[derive(GodotClass)]
#[class(init, tool, internal, base = Node)]
pub struct RoomwalkTools {
    has_offered: bool,
    base: Base<Node>,
}

#[godot_api]
impl RoomwalkTools {
    /// A node that the user adds has no owner yet, where those of a scene that is opened have one.
    #[func(gd_self)]
    fn note_node(mut this: Gd<Self>, node: Gd<Node>) {
        let needs_bus = node.clone().try_cast::<RoomwalkRoom3D>().is_ok()
            || node.clone().try_cast::<RoomwalkConverter>().is_ok();
        if needs_bus && node.get_owner().is_none() && node.get_scene_file_path().is_empty() {
            this.call_deferred("offer_bus", &[]);
        }
    }

    #[func]
    fn offer_bus(&mut self) {
        const OFFER: &str = "No audio bus has a Roomwalk effect, which renders the rooms.\n\
            Add a bus called Roomwalk that has one? The other buses stay as they are.";
        if Stages::find().0.is_empty() && !std::mem::replace(&mut self.has_offered, true) {
            let mut dialog = ConfirmationDialog::new_alloc();
            dialog.set_text(OFFER);
            dialog.set_ok_button_text("Add Bus");
            dialog.set_cancel_button_text("Not Now");
            dialog.connect("confirmed", &self.base().callable("set_up_bus"));
            show(dialog.upcast());
        }
    }

    #[func]
    fn set_up_bus(&self) {
        match Stages::find().0.first() {
            None => add_effect_bus(),
            Some(stage) => {
                tell(&format!("The bus \"{}\" has a Roomwalk effect already.", stage.bus))
            }
        }
    }

    #[func]
    fn choose_level_file(&self) {
        let Some(scene) = EditorInterface::singleton().get_edited_scene_root() else {
            return tell("No scene is open. Open the one with the rooms.");
        };
        let mut dialog = EditorFileDialog::new_alloc();
        dialog.set_file_mode(FileMode::SAVE_FILE);
        dialog.set_access(Access::RESOURCES);
        dialog.add_filter_ex("*.json").description("Roomwalk level").done();
        dialog.set_current_file(&format!("{}.json", scene.get_name().to_snake_case()));
        dialog.connect("file_selected", &self.base().callable("export_level"));
        dialog.set_min_size(Vector2i::new(700, 500));
        show(dialog.upcast());
    }

    #[func]
    fn export_level(&self, path: GString) {
        let editor = EditorInterface::singleton();
        match editor.get_edited_scene_root().map(|scene| export_level(&scene, &path)) {
            Some(Err(error)) => tell(&sentence(&format!("the level was not exported: {error}"))),
            _ => editor.get_resource_filesystem().into_iter().for_each(|mut files| files.scan()),
        }
    }
}

fn tell(text: &str) {
    let mut dialog = AcceptDialog::new_alloc();
    dialog.set_text(text);
    dialog.set_autowrap(true);
    dialog.set_min_size(Vector2i::new(480, 0));
    show(dialog.upcast());
}

/// The dialog frees itself when it is closed.
fn show(mut dialog: Gd<Window>) {
    dialog.set_title("Roomwalk");
    EditorInterface::singleton().popup_dialog_centered(&dialog);
    let free = dialog.callable("queue_free");
    dialog.connect("visibility_changed", &free);
}
