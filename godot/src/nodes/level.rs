//! Exports a scene's rooms and doors as a level file.

use std::path::{Path, PathBuf};

use godot::classes::ProjectSettings;
use godot::prelude::*;
use roomwalk::io::PendingFile;
use roomwalk::level_file::{Response, RoomEntry, level_text};
use roomwalk::{Boundary, Error, Result};

use super::door::RoomwalkDoor3D;
use super::room::RoomwalkRoom3D;
use crate::problem::invalid;
use crate::response::RoomwalkResponse;
use crate::space::godot_space;

/// Writes level files, which Roomwalk's command line and libraries read.
#[derive(GodotClass)]
#[class(no_init, tool, base = Object)]
struct RoomwalkLevel;

#[godot_api]
impl RoomwalkLevel {
    /// Writes the rooms and doors of a node in the tree, and of all below it. Returns why that
    /// failed, or an empty string. A file that is there stays whole if it fails. Project > Tools has
    /// the same for the edited scene.
    #[func]
    fn save(root: Gd<Node>, path: GString) -> GString {
        GString::from(
            &export_level(&root, &path).err().map(|it| it.to_string()).unwrap_or_default(),
        )
    }
}

pub fn export_level(root: &Gd<Node>, path: &GString) -> Result<()> {
    if !root.is_inside_tree() {
        return Err(invalid("the scene is not in the tree, so it has no places; add it first"));
    }
    let (file, mut rooms, mut doors) = (on_disk(path), Vec::new(), Vec::new());
    let below = root.find_children_ex("*").owned(false).done();
    for node in std::iter::once(root.clone()).chain(below.iter_shared()) {
        let name = if node == *root {
            root.get_name().to_string()
        } else {
            root.get_path_to(&node).to_string()
        };
        let named = |error: Error| Error::new(error.kind(), format!("{name}: {error}"));
        if let Ok(mut room) = node.clone().try_cast::<RoomwalkRoom3D>() {
            rooms.extend(entry(&mut room.bind_mut(), &name, &file).map_err(named)?);
        } else if let Ok(door) = node.try_cast::<RoomwalkDoor3D>() {
            doors.push(door.bind().level_door(name.clone()).map_err(named)?);
        }
    }
    if rooms.is_empty() {
        return Err(invalid("the scene has no room that is a zone; add a RoomwalkRoom3D"));
    }
    let (text, mut pending) = (level_text(&rooms, &doors)?, PendingFile::create(&file)?);
    pending.write(text.as_bytes())?;
    pending.commit()
}

fn entry(room: &mut RoomwalkRoom3D, name: &str, level: &Path) -> Result<Option<RoomEntry>> {
    let placement = godot_space().level_placement(&room.placement()?)?;
    if placement.boundary != Boundary::Zone {
        godot_warn!("{name} is left out, since a level file holds only zones");
        return Ok(None);
    }
    let response = room.response.as_ref().ok_or(invalid("it has no response; give it one"))?;
    let response =
        Response { files: vec![source(response, level)?], options: response.bind().options()? };
    Ok(Some(RoomEntry { name: name.into(), response, placement }))
}

/// A generated room's name, or the way from the level file to the response's own.
fn source(response: &Gd<RoomwalkResponse>, level: &Path) -> Result<String> {
    const NO_FILE: &str =
        "its response has no audio file of its own; give it an imported one, or a preset";
    if let Some(name) = response.bind().generated_room() {
        return Ok(name);
    }
    let file = on_disk(&response.get_path());
    if !file.is_file() || file.extension().is_some_and(|it| it == "tres" || it == "res") {
        return Err(invalid(NO_FILE));
    }
    let folder = level.parent().unwrap_or(level);
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    // On another drive there is no relative way.
    if shared == 0 {
        return Ok(file.to_string_lossy().into());
    }
    let up = folder.components().skip(shared).map(|_| "..".into());
    let down = file.components().skip(shared).map(|part| part.as_os_str().to_string_lossy());
    Ok(up.chain(down).collect::<Vec<_>>().join("/"))
}

fn on_disk(path: &GString) -> PathBuf {
    let path = ProjectSettings::singleton().globalize_path(&path.simplify_path()).to_string();
    std::path::absolute(&path).unwrap_or(path.into())
}
