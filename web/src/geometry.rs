//! Poses, rooms' placements and doors as the package has them, to and from the core's.

use roomwalk::level_file::upright;
use roomwalk::{Boundary, Door, FloorPlan, Placement, Plane, Pose, Space, WallId, WallMaterial};
use serde::{Deserialize, Serialize};

pub type Vector = [f32; 3];

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct WebPose {
    position: Option<Vector>,
    forward: Option<Vector>,
    up: Option<Vector>,
}

impl WebPose {
    fn new(pose: &Pose, space: Space) -> Self {
        let is_turned = pose.forward != [0.0; 3];
        let Pose { forward, up, .. } = if is_turned { *pose } else { Self::default().pose(space) };
        Self { position: Some(pose.position), forward: Some(forward), up: Some(up) }
    }

    /// What is left out is as for something that stands at the origin, and is not turned.
    pub fn pose(&self, space: Space) -> Pose {
        let usual = space.host_pose(&upright([0.0; 3], 0.0));
        Pose {
            position: self.position.unwrap_or_default(),
            forward: self.forward.unwrap_or(usual.forward),
            up: self.up.unwrap_or(usual.up),
        }
    }
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct WebPlan {
    corners: Vec<[f32; 2]>,
    floor: f32,
    ceiling: f32,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct WebPlane {
    normal: Vector,
    distance: f32,
}

impl From<&Plane> for WebPlane {
    fn from(&Plane { normal, distance }: &Plane) -> Self {
        Self { normal, distance }
    }
}

#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
enum WebWallId {
    Floor,
    Ceiling,
    Side(usize),
    Plane(usize),
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct WebWall {
    wall: WebWallId,
    absorption: Option<f32>,
    open: Option<bool>,
    transmission_db: Option<f32>,
}

impl WebWall {
    fn new(material: &WallMaterial) -> Option<Self> {
        let wall = match material.wall {
            WallId::Floor => WebWallId::Floor,
            WallId::Ceiling => WebWallId::Ceiling,
            WallId::Side(index) => WebWallId::Side(index),
            WallId::Plane(index) => WebWallId::Plane(index),
            _ => return None,
        };
        let WallMaterial { absorption, is_open, transmission_db, .. } = *material;
        Some(Self { wall, absorption, open: Some(is_open), transmission_db })
    }

    fn material(&self) -> WallMaterial {
        let mut material = WallMaterial::new(match self.wall {
            WebWallId::Floor => WallId::Floor,
            WebWallId::Ceiling => WallId::Ceiling,
            WebWallId::Side(index) => WallId::Side(index),
            WebWallId::Plane(index) => WallId::Plane(index),
        });
        (material.absorption, material.transmission_db) = (self.absorption, self.transmission_db);
        material.is_open = self.open.unwrap_or(false);
        material
    }
}

#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
enum WebBoundary {
    Zone,
    Hold,
    Free,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub struct WebPlacement {
    microphone: WebPose,
    plan: Option<WebPlan>,
    planes: Vec<WebPlane>,
    walls: Vec<WebWall>,
    reflects: Option<bool>,
    boundary: Option<WebBoundary>,
    blend_distance: Option<f32>,
    gain_db: f32,
    transmission_db: Option<f32>,
}

impl WebPlacement {
    /// Of a room of a level, which is always a zone.
    pub fn new(placement: &Placement, space: Space) -> Self {
        let plan = |plan: &FloorPlan| WebPlan {
            corners: plan.corners.clone(),
            floor: plan.floor,
            ceiling: plan.ceiling,
        };
        Self {
            microphone: WebPose::new(&placement.pose, space),
            plan: placement.floor_plan.as_ref().map(plan),
            planes: placement.planes.iter().map(WebPlane::from).collect(),
            walls: placement.materials.iter().filter_map(WebWall::new).collect(),
            reflects: Some(placement.reflects),
            boundary: Some(WebBoundary::Zone),
            blend_distance: placement.blend_distance,
            gain_db: placement.gain_db,
            transmission_db: placement.transmission_db,
        }
    }

    pub fn placement(&self, space: Space) -> Placement {
        let mut placement = Placement::default();
        placement.pose = self.microphone.pose(space);
        placement.floor_plan =
            self.plan.as_ref().map(|it| FloorPlan::new(it.corners.clone(), it.floor, it.ceiling));
        let plane = |&WebPlane { normal, distance }: &WebPlane| Plane { normal, distance };
        placement.planes = self.planes.iter().map(plane).collect();
        placement.materials = self.walls.iter().map(WebWall::material).collect();
        placement.reflects = self.reflects.unwrap_or(true);
        let has_walls = self.plan.is_some() || !self.planes.is_empty();
        placement.boundary = match self.boundary {
            Some(WebBoundary::Free) => Boundary::Free,
            Some(WebBoundary::Zone) => Boundary::Zone,
            None if has_walls => Boundary::Zone,
            Some(WebBoundary::Hold) | None => Boundary::Hold,
        };
        (placement.blend_distance, placement.gain_db) = (self.blend_distance, self.gain_db);
        placement.transmission_db = self.transmission_db;
        placement
    }
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct WebDoor {
    position: Vector,
    forward: Option<Vector>,
    up: Option<Vector>,
    width: f32,
    height: f32,
    transmission_db: Option<f32>,
}

impl WebDoor {
    pub fn new(door: &Door) -> Self {
        let Door { pose: Pose { position, forward, up }, width, height, transmission_db, .. } =
            *door;
        Self { position, forward: Some(forward), up: Some(up), width, height, transmission_db }
    }

    pub fn door(&self, space: Space) -> Door {
        let pose = WebPose { position: Some(self.position), forward: self.forward, up: self.up };
        let mut door = Door::new(pose.pose(space), self.width, self.height);
        door.transmission_db = self.transmission_db;
        door
    }
}
