//! Finds the ears: the current `AudioListener3D`, or else the current camera.
//!
//! Godot 4.3 cannot be asked for a viewport's listener, and no version for the viewports that
//! listen. So both kinds of node are noted as they enter the tree.

use godot::classes::{AudioListener3D, Camera3D};
use godot::prelude::*;

use crate::registry::Registry;

static CANDIDATES: Registry<Node3D> = Registry::new();

/// Where the ears are.
#[derive(Clone, Copy, Default)]
pub struct Listener {
    pub pose: Transform3D,
    pub viewport: Option<InstanceId>,
    pub world: Option<InstanceId>,
}

pub fn note(node: &Gd<Node>) {
    let is_camera = node.clone().try_cast::<Camera3D>().is_ok();
    if is_camera || node.clone().try_cast::<AudioListener3D>().is_ok() {
        CANDIDATES.add(node.instance_id());
    }
}

pub fn find() -> Option<Listener> {
    let mut current = Vec::new();
    CANDIDATES.retain(|node| {
        let Some(viewport) = node.get_viewport() else { return false };
        let (is_camera, pose) = match node.try_cast::<Camera3D>() {
            Ok(camera) => (true, camera.is_current().then(|| camera.get_camera_transform())),
            Err(node) => {
                let ears = node.cast::<AudioListener3D>();
                (false, ears.is_current().then(|| ears.get_listener_transform()))
            }
        };
        let rank = (!viewport.is_audio_listener_3d(), is_camera);
        current.extend(pose.map(|pose| (rank, pose, viewport)));
        true
    });
    let (_, pose, viewport) = current.into_iter().min_by_key(|&(rank, ..)| rank)?;
    let world = viewport.find_world_3d().map(|world| world.instance_id());
    Some(Listener { pose, viewport: Some(viewport.instance_id()), world })
}
