//! Placements and doors from a host's axes and unit to those of level files.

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

    fn level_pose(self, pose: &Pose) -> Result<Pose> {
        let (position, rotation) = self.pose(pose)?;
        let axes = glam::Mat3::from_quat(rotation);
        Ok(Pose { position: position.into(), forward: axes.x_axis.into(), up: axes.z_axis.into() })
    }
}
