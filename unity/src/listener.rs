//! Where the listener is: at a Roomwalk Listener if there is one, or else at Unity's AudioListener.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Release};

use glam::{Affine3A, Mat4, Vec3};
use roomwalk::Pose;

use crate::geometry::pose;
use crate::host::Spatial;
use crate::parameters::AtomicF32;

/// A position, a forward and an up. A reader may get parts of two frames' poses, which differ little.
static SCRIPTED: [[AtomicF32; 3]; 3] = [const { [const { AtomicF32::new(0.0) }; _] }; _];
static IS_SCRIPTED: AtomicBool = AtomicBool::new(false);

/// With `None`, Unity's AudioListener counts again.
pub fn set_scripted(pose: Option<Pose>) {
    let values = pose.iter().flat_map(|pose| [pose.position, pose.forward, pose.up]).flatten();
    SCRIPTED.as_flattened().iter().zip(values).for_each(|(held, value)| held.set(value));
    IS_SCRIPTED.store(pose.is_some(), Release);
}

/// *Real-time.*
pub fn current(spatial: Option<&Spatial>) -> Option<Pose> {
    if IS_SCRIPTED.load(Acquire) {
        let [position, forward, up] =
            SCRIPTED.each_ref().map(|it| it.each_ref().map(AtomicF32::get));
        return Some(Pose { position, forward, up });
    }
    let world_to_listener = Mat4::from_cols_array(&spatial?.world_to_listener);
    Some(pose(world_to_listener.as_dmat4().inverse().as_mat4()))
}

/// From the world to a listener's head, with no scale. `None` if the pose is broken.
pub fn world_to_head(pose: &Pose) -> Option<Affine3A> {
    let forward = Vec3::from(pose.forward).try_normalize()?;
    let right = Vec3::from(pose.up).cross(forward).try_normalize()?;
    let [right, up, forward] = [right, forward.cross(right), forward].map(Into::into);
    Some(Affine3A::from_cols(right, up, forward, pose.position.into()).inverse())
        .filter(Affine3A::is_finite)
}
