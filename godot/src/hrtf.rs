//! The resource that holds an HRTF set.

use godot::prelude::*;
use roomwalk::memory;

use crate::response::{check_version, lost, next_revision};

/// A set of head-related transfer functions, imported from a SOFA file.
///
/// Give it to an AudioEffectRoomwalk to hear the room with other ears than the built-in ones.
#[derive(GodotClass)]
#[class(init, tool, base = Resource)]
pub struct RoomwalkHrtf {
    /// The contents of the SOFA file.
    #[var(set, usage_flags = [STORAGE])]
    data: PackedByteArray,
    /// The layout in which the importer stored this resource. Leave it as it is.
    #[var(usage_flags = [STORAGE])]
    pub storage_version: i32,
    /// The file that it stands in for, until it is given contents.
    pub lost_file: Option<String>,
    #[init(val = next_revision())]
    revision: u64,
    base: Base<Resource>,
}

#[godot_api]
impl RoomwalkHrtf {
    #[func]
    pub fn set_data(&mut self, data: PackedByteArray) {
        self.lost_file.take_if(|_| !data.is_empty());
        (self.data, self.revision) = (data, next_revision());
    }

    /// Differs for any two contents.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn bytes(&self) -> roomwalk::Result<Vec<u8>> {
        if let Some(file) = &self.lost_file {
            return Err(lost(file));
        }
        check_version(self.storage_version).and_then(|()| memory::copy(self.data.as_slice()))
    }
}
