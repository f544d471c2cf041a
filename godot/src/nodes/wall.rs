//! The resource that sets one wall of a room apart.

use godot::prelude::*;
use roomwalk::{Result, WallId, WallMaterial};

use crate::problem::choice;

/// One wall of a RoomwalkRoom3D that differs from the rest: a curtain, a carpet, or the open sky.
#[derive(GodotClass)]
#[class(init, tool, base = Resource)]
pub struct RoomwalkWall {
    /// Which wall it is. A convex shape has no floor or ceiling of its own, only sides.
    #[export(enum = (Side, Floor, Ceiling))]
    wall: i32,
    /// Which side. That of a polygon runs from the corner with this number to the next. A box has
    /// -Z, -X, +Z and +X.
    #[export(range = (0.0, 255.0, 1.0))]
    side: u32,
    /// The share of the power that the wall does not mirror.
    #[export(range = (0.0, 1.0, 0.01))]
    #[init(val = 0.5)]
    absorption: f32,
    /// An open wall bounds the room, but neither reflects sound nor stops it.
    #[export]
    open: bool,
}

#[godot_api]
impl RoomwalkWall {
    /// One of the upright walls.
    #[constant]
    const WALL_SIDE: i32 = 0;
    /// The floor.
    #[constant]
    const WALL_FLOOR: i32 = 1;
    /// The ceiling.
    #[constant]
    const WALL_CEILING: i32 = 2;

    pub fn material(&self, is_of_planes: bool) -> Result<WallMaterial> {
        let side = if is_of_planes { WallId::Plane } else { WallId::Side };
        let walls = [side(self.side as usize), WallId::Floor, WallId::Ceiling];
        let mut material = WallMaterial::new(choice("a wall's wall", self.wall, &walls)?);
        (material.absorption, material.is_open) = (Some(self.absorption), self.open);
        Ok(material)
    }
}
