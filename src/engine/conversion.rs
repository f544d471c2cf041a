//! Placements and doors from a host's axes and unit to those of level files, and back.

use glam::Vec3;

use super::door::Door;
use super::placement::Placement;
use super::space::{Plane, Pose, Space};
use super::walls::{FloorPlan, WallBox};
use crate::Result;

#[doc(hidden)]
impl Space {
    /// The same placement in Ambisonic axes and metres.
    pub fn level_placement(self, placement: &Placement) -> Result<Placement> {
        let wall_box = |WallBox { pose, size }| -> Result<_> {
            let size = self.vector(size).abs().to_array().map(|side| self.metres(side));
            Ok(WallBox { pose: self.level_pose(&pose)?, size })
        };
        let floor_plan = |plan: &FloorPlan| -> Result<_> {
            let corners = plan.corners.iter().map(|&corner| Ok(self.corner(corner)?.into()));
            Ok(FloorPlan {
                pose: self.level_pose(&plan.pose)?,
                corners: corners.collect::<Result<_>>()?,
                floor: self.metres(plan.floor),
                ceiling: self.metres(plan.ceiling),
            })
        };
        let plane = |plane: &Plane| Ok(Space::default().host_plane(self.wall(plane)?));
        Ok(Placement {
            pose: self.level_pose(&placement.pose)?,
            blend_distance: placement.blend_distance.map(|length| self.metres(length)),
            wall_box: placement.wall_box.map(wall_box).transpose()?,
            floor_plan: placement.floor_plan.as_ref().map(floor_plan).transpose()?,
            planes: placement.planes.iter().map(plane).collect::<Result<_>>()?,
            ..placement.clone()
        })
    }

    /// The same door in Ambisonic axes and metres.
    pub fn level_door(self, door: &Door) -> Result<Door> {
        let [width, height] = [door.width, door.height].map(|length| self.metres(length));
        Ok(Door { pose: self.level_pose(&door.pose)?, width, height, ..*door })
    }

    /// A level file's placement in this space. Such a one has no box, and its plan has no pose.
    pub fn host_placement(self, placement: &Placement) -> Result<Placement> {
        let is_z_up = self.host_place(Vec3::Z)[2] != 0.0;
        let corner = |&[x, y]: &[f32; 2]| {
            let place = self.host_place(Vec3::new(x, y, 0.0));
            [place[0], place[if is_z_up { 1 } else { 2 }]]
        };
        let floor_plan = |plan: &FloorPlan| {
            let [floor, ceiling] = [plan.floor, plan.ceiling].map(|it| self.host_length(it));
            FloorPlan::new(plan.corners.iter().map(corner), floor, ceiling)
        };
        let plane = |plane: &Plane| Ok(self.host_plane(Space::default().wall(plane)?));
        Ok(Placement {
            pose: self.host_pose(&placement.pose),
            floor_plan: placement.floor_plan.as_ref().map(floor_plan),
            planes: placement.planes.iter().map(plane).collect::<Result<_>>()?,
            ..placement.clone()
        })
    }

    /// A level file's door in this space.
    pub fn host_door(self, door: &Door) -> Door {
        let [width, height] = [door.width, door.height].map(|length| self.host_length(length));
        Door { pose: self.host_pose(&door.pose), width, height, ..*door }
    }

    /// A level file's pose in this space.
    pub fn host_pose(self, pose: &Pose) -> Pose {
        let [position, forward, up] =
            [pose.position, pose.forward, pose.up].map(|it| self.host_place(it.into()));
        Pose { position, forward, up }
    }

    fn level_pose(self, pose: &Pose) -> Result<Pose> {
        let (position, rotation) = self.pose(pose)?;
        let axes = glam::Mat3::from_quat(rotation);
        Ok(Pose { position: position.into(), forward: axes.x_axis.into(), up: axes.z_axis.into() })
    }
}
