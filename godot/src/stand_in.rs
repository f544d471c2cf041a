//! Stand-ins for responses and HRTFs that cannot be loaded.
//!
//! Godot drops a whole bus layout or scene if one resource that it names is missing, damaged or not
//! yet imported, and the editor may then save over it. This loader comes after all others, and gives
//! an empty resource under the same path. So all else opens, and is saved with the reference intact.

use godot::classes::{IResourceFormatLoader, ResourceFormatLoader, ResourceLoader};
use godot::prelude::*;
use parking_lot::Mutex;

use crate::hrtf::RoomwalkHrtf;
use crate::response::RoomwalkResponse;

static LOADERS: Mutex<Vec<InstanceId>> = Mutex::new(Vec::new());

#[derive(GodotClass)]
#[class(init, tool, internal, base = ResourceFormatLoader)]
struct RoomwalkStandInLoader {
    is_for_hrtfs: bool,
}

#[godot_api]
impl IResourceFormatLoader for RoomwalkStandInLoader {
    fn recognize_path(&self, _path: GString, class: StringName) -> bool {
        class == if self.is_for_hrtfs { "RoomwalkHrtf" } else { "RoomwalkResponse" }
    }

    fn exists(&self, _path: GString) -> bool {
        false
    }

    fn load(&self, _path: GString, original_path: GString, _threads: bool, _cache: i32) -> Variant {
        let file = Some(original_path.to_string());
        let stand_in: Gd<Resource> = if self.is_for_hrtfs {
            let mut hrtf = RoomwalkHrtf::new_gd();
            hrtf.bind_mut().lost_file = file;
            hrtf.upcast()
        } else {
            let mut response = RoomwalkResponse::new_gd();
            response.bind_mut().lost_file = file;
            response.upcast()
        };
        stand_in.to_variant()
    }
}

pub fn register() {
    for is_for_hrtfs in [false, true] {
        let loader = Gd::from_object(RoomwalkStandInLoader { is_for_hrtfs });
        ResourceLoader::singleton().add_resource_format_loader(&loader);
        LOADERS.lock().push(loader.instance_id());
    }
}

pub fn unregister() {
    for id in std::mem::take(&mut *LOADERS.lock()) {
        if let Ok(loader) = Gd::<ResourceFormatLoader>::try_from_instance_id(id) {
            ResourceLoader::singleton().remove_resource_format_loader(&loader);
        }
    }
}
