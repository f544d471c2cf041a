//! The constants and the structs that the scripts pass, and what they mean to the engine.

use glam::Mat4;
use roomwalk::ffi::*;
use roomwalk::{
    Boundary, Door, FloorPlan, Format, LoadOptions, Method, Placement, WallId, WallMaterial,
};

use crate::geometry::{pose, wall_box};
use crate::level::WantedDoor;
use crate::scene_room::Walls;

/// The room has no response.
pub const ROOMWALK_UNITY_EMPTY: u32 = 0;
/// Its response is being analysed or prepared.
pub const ROOMWALK_UNITY_LOADING: u32 = 1;
/// It plays in every effect of its slots.
pub const ROOMWALK_UNITY_READY: u32 = 2;
/// It has an error.
pub const ROOMWALK_UNITY_FAILED: u32 = 3;

/// A RoomwalkRoom's transform and fields.
#[repr(C)]
pub struct RoomwalkUnityPlacement {
    /// The microphone's transform.
    pub matrix: [f32; 16],
    /// The BoxCollider's transform.
    pub box_matrix: [f32; 16],
    /// The BoxCollider's centre.
    pub box_center: [f32; 3],
    /// The BoxCollider's size.
    pub box_size: [f32; 3],
    /// Zero if there is no BoxCollider.
    pub has_box: u32,
    /// If not zero, the estimated walls stay beside the box.
    pub keep_estimated_walls: u32,
    /// A ROOMWALK_BOUNDARY_ constant.
    pub boundary: u32,
    /// In metres.
    pub blend_distance: f32,
    /// On all that is heard in the room.
    pub gain_db: f32,
    /// One bit for each slot that plays the room.
    pub slots: u32,
}

impl RoomwalkUnityPlacement {
    pub fn placement(&self) -> Placement {
        let mut placement = Placement::default();
        placement.pose = pose(Mat4::from_cols_array(&self.matrix));
        placement.wall_box = (self.has_box != 0).then(|| {
            let matrix = Mat4::from_cols_array(&self.box_matrix);
            wall_box(matrix, self.box_center.into(), self.box_size.into())
        });
        placement.keep_estimated_walls = self.keep_estimated_walls != 0;
        placement.boundary = match self.boundary {
            ROOMWALK_BOUNDARY_ZONE => Boundary::Zone,
            ROOMWALK_BOUNDARY_FREE => Boundary::Free,
            _ => Boundary::Hold,
        };
        (placement.blend_distance, placement.gain_db) = (Some(self.blend_distance), self.gain_db);
        placement
    }
}

/// The fields of a RoomwalkRoom that give it walls other than a box.
#[repr(C)]
pub struct RoomwalkUnityWalls {
    /// The MeshCollider's transform.
    pub mesh_matrix: [f32; 16],
    /// Three floats for each vertex of its mesh.
    pub mesh_points: *const f32,
    /// The x and the z of each corner of the floor polygon, from the microphone.
    pub corners: *const f32,
    /// The walls that differ from the rest.
    pub special_walls: *const RoomwalkUnityWall,
    /// The number of vertices.
    pub mesh_point_count: u32,
    /// The number of corners. It is zero if there is no floor polygon.
    pub corner_count: u32,
    /// The number of special walls.
    pub special_wall_count: u32,
    /// Zero if there is no MeshCollider.
    pub has_mesh: u32,
    /// The height of the polygon's floor, from the microphone.
    pub floor: f32,
    /// The height of its ceiling.
    pub ceiling: f32,
    /// If not zero, the scene's walls make the early reflections.
    pub reflects: u32,
}

impl RoomwalkUnityWalls {
    /// All but those of the mesh.
    pub fn walls(&self, corners: &[[f32; 2]], special: &[RoomwalkUnityWall]) -> Walls {
        let plan = || FloorPlan::new(corners.to_vec(), self.floor, self.ceiling);
        Walls {
            plan: (!corners.is_empty()).then(plan),
            planes: Vec::new(),
            materials: special.iter().map(RoomwalkUnityWall::material).collect(),
            reflects: self.reflects != 0,
        }
    }
}

/// A RoomwalkWall.
#[repr(C)]
pub struct RoomwalkUnityWall {
    /// 0 is a side, 1 the floor and 2 the ceiling.
    pub kind: u32,
    /// Which side.
    pub side: u32,
    /// The share of the power that it does not mirror.
    pub absorption: f32,
    /// If not zero, it neither reflects sound nor stops it.
    pub open: u32,
}

impl RoomwalkUnityWall {
    fn material(&self) -> WallMaterial {
        let mut material = WallMaterial::new(match self.kind {
            1 => WallId::Floor,
            2 => WallId::Ceiling,
            _ => WallId::Side(self.side as usize),
        });
        (material.absorption, material.is_open) = (Some(self.absorption), self.open != 0);
        material
    }
}

/// A RoomwalkDoor's transform and fields.
#[repr(C)]
pub struct RoomwalkUnityDoor {
    /// Its transform.
    pub matrix: [f32; 16],
    /// In metres.
    pub width: f32,
    /// In metres.
    pub height: f32,
    /// From 0, which is shut, to 1.
    pub openness: f32,
    /// What it lets through while it is shut.
    pub transmission_db: f32,
}

impl RoomwalkUnityDoor {
    pub fn wanted(&self) -> WantedDoor {
        let mut door =
            Door::new(pose(Mat4::from_cols_array(&self.matrix)), self.width, self.height);
        door.transmission_db = Some(self.transmission_db);
        // An animation's curve may overshoot.
        WantedDoor { door, openness: self.openness.clamp(0.0, 1.0) }
    }
}

/// `None` if they name a choice that this version does not have.
pub fn load_options(stored: &RoomwalkLoadOptions) -> Option<LoadOptions> {
    let mut options = LoadOptions::default();
    options.format = match stored.format {
        ROOMWALK_FORMAT_AUTO => Format::Auto,
        ROOMWALK_FORMAT_AMBIX => Format::Ambix,
        ROOMWALK_FORMAT_FUMA => Format::Fuma,
        ROOMWALK_FORMAT_N3D => Format::N3d,
        ROOMWALK_FORMAT_FUMA_SN3D => Format::FumaSn3d,
        ROOMWALK_FORMAT_A => Format::AFormat,
        ROOMWALK_FORMAT_MONO => Format::Mono,
        ROOMWALK_FORMAT_STEREO => Format::Stereo,
        ROOMWALK_FORMAT_TRUE_STEREO => Format::TrueStereo,
        ROOMWALK_FORMAT_SPEAKERS => Format::Speakers,
        _ => return None,
    };
    options.method = match stored.method {
        ROOMWALK_METHOD_REFINED => Method::Refined,
        ROOMWALK_METHOD_PAPER => Method::Paper,
        _ => return None,
    };
    options.measurement = stored.measurement as usize;
    options.source_distance = (stored.source_distance != 0.0).then_some(stored.source_distance);
    options.max_events = (stored.max_events != 0).then_some(stored.max_events as usize);
    options.flip_z = stored.flip_z != 0;
    Some(options)
}
