//! Hooks the importers, the gizmo and the tools into the editor.

use godot::classes::object::ConnectFlags;
use godot::classes::{
    EditorImportPlugin, EditorInterface, EditorNode3DGizmoPlugin, EditorPlugin, IEditorPlugin,
};
use godot::prelude::*;

use super::tools::{MENU, RoomwalkTools};
use super::{bus_layout, gizmo, importers, sorter};

#[derive(GodotClass)]
#[class(init, tool, internal, base = EditorPlugin)]
struct RoomwalkPlugin {
    importers: Vec<Gd<EditorImportPlugin>>,
    gizmo: Option<Gd<EditorNode3DGizmoPlugin>>,
    base: Base<EditorPlugin>,
}

#[godot_api]
impl IEditorPlugin for RoomwalkPlugin {
    fn enter_tree(&mut self) {
        let mut this = self.base().clone();
        self.importers = importers::all();
        self.importers.iter().for_each(|importer| this.add_import_plugin(importer));
        let gizmo = gizmo::RoomwalkGizmo::create(this.get_undo_redo());
        this.add_node_3d_gizmo_plugin(&gizmo);
        self.gizmo = Some(gizmo);
        let tools = RoomwalkTools::new_alloc();
        this.add_child(&tools);
        this.get_tree().connect("node_added", &tools.callable("note_node"));
        MENU.into_iter()
            .for_each(|(item, method)| this.add_tool_menu_item(item, &tools.callable(method)));
        let Some(mut files) = EditorInterface::singleton().get_resource_filesystem() else {
            return;
        };
        files.connect("resources_reimporting", &this.callable("sort_new_files"));
        let once = ConnectFlags::ONE_SHOT | ConnectFlags::DEFERRED;
        files.connect_flags("sources_changed", &this.callable("finish_first_scan").unbind(1), once);
        // In a fresh checkout, or when the add-on is installed, a scan is what finds it.
        if files.is_node_ready() && files.is_scanning() {
            bus_layout::restore_if_dropped();
            files.connect_flags("sources_changed", &this.callable("catch_up").unbind(1), once);
        }
    }

    fn exit_tree(&mut self) {
        let mut this = self.base().clone();
        self.importers.drain(..).for_each(|importer| this.remove_import_plugin(&importer));
        MENU.into_iter().for_each(|(item, _)| this.remove_tool_menu_item(item));
        self.gizmo.take().inspect(|gizmo| this.remove_node_3d_gizmo_plugin(gizmo));
    }
}

#[godot_api]
impl RoomwalkPlugin {
    /// Imports the files that the editor passed over or failed at while it did not know the add-on.
    #[func]
    fn catch_up(&self) {
        if let Some(mut files) = EditorInterface::singleton().get_resource_filesystem() {
            files.get_filesystem().inspect(sorter::claim_failed_imports);
            files.call_deferred("scan", &[]);
        }
    }

    #[func]
    fn finish_first_scan(&self) {
        bus_layout::restore_if_incomplete();
    }

    #[func]
    fn sort_new_files(&self, paths: PackedStringArray) {
        paths.as_slice().iter().for_each(sorter::claim_if_response);
    }
}
