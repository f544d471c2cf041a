//! A room as its component describes it, and what the inspector is told about it.

use std::sync::Arc;

use glam::Mat4;
use roomwalk::host::convex_walls;
use roomwalk::{FloorPlan, Placement, Plane, Result, Room, WallMaterial};

use crate::control::Control;
use crate::geometry::moved_plane;
use crate::level::WantedRoom;
use crate::loading::Loaded;
use crate::mixer::SLOT;

/// A room's walls, but for its box.
#[derive(Default, PartialEq)]
pub struct Walls {
    /// From the microphone. It takes the place of the box.
    pub plan: Option<FloorPlan>,
    pub planes: Vec<Plane>,
    pub materials: Vec<WallMaterial>,
    pub reflects: bool,
}

/// The vertices of a mesh, and the walls round them in its own axes.
struct Hull {
    points: Vec<[f32; 3]>,
    walls: Result<Vec<Plane>>,
}

pub struct SceneRoom {
    pub analysis: Loaded<Room>,
    pub placement: Placement,
    /// One bit for each slot whose effects play it. None is set until it has been placed.
    pub slots: u32,
    walls: Walls,
    hull: Option<Hull>,
}

impl SceneRoom {
    pub fn new() -> Self {
        let (placement, walls) = Default::default();
        Self { analysis: Loaded::EMPTY, placement, slots: 0, walls, hull: None }
    }

    /// Takes walls, and a mesh with its transform. Returns whether anything has changed. A mesh that
    /// encloses nothing leaves the walls as they were.
    pub fn shape(&mut self, mut walls: Walls, mesh: Option<(&[[f32; 3]], Mat4)>) -> bool {
        let former = self.hull.take();
        if let Some((points, local_to_world)) = mesh {
            let hull = former.filter(|hull| hull.points == points);
            let hull = hull
                .unwrap_or_else(|| Hull { points: points.to_vec(), walls: convex_walls(points) });
            let Ok(planes) = &self.hull.insert(hull).walls else { return false };
            walls.planes = planes.iter().map(|it| moved_plane(local_to_world, it)).collect();
        }
        std::mem::replace(&mut self.walls, walls) != self.walls
    }

    pub fn is_for(&self, control: &Control) -> bool {
        self.slots & 1 << control.mixer.parameters[SLOT].whole() != 0
    }

    pub fn wanted(&mut self) -> Option<WantedRoom> {
        let (room, mut placement) = (self.analysis.current()?, self.placement.clone());
        if let Some(mut plan) = self.walls.plan.clone() {
            plan.pose = placement.pose;
            (placement.floor_plan, placement.wall_box) = (Some(plan), None);
        }
        placement.planes.clone_from(&self.walls.planes);
        placement.materials.clone_from(&self.walls.materials);
        placement.reflects = self.walls.reflects;
        Some(WantedRoom { room, placement })
    }

    /// Whether it is being analysed, or prepared for one of the effects.
    pub fn is_loading(&mut self, handle: u32, mixers: &[Arc<Control>]) -> bool {
        let lacks = |mixer: &Control, room| {
            let report = mixer.report.lock();
            !report.level.rooms.get(&handle).is_some_and(|(held, _)| Arc::ptr_eq(held, room))
        };
        self.analysis.is_loading()
            || self.analysis.current().as_ref().is_some_and(|room| {
                mixers.iter().any(|mixer| self.is_for(mixer) && lacks(mixer, room))
            })
    }

    /// Why it does not play as it was described.
    pub fn error(&mut self, handle: u32, mixers: &[Arc<Control>]) -> Option<String> {
        let of_mesh = self.hull.as_ref().and_then(|hull| hull.walls.as_ref().err());
        self.analysis.error().or(of_mesh.map(|error| format!("the mesh: {error}"))).or_else(|| {
            mixers.iter().filter(|mixer| self.is_for(mixer)).find_map(|mixer| {
                let report = mixer.report.lock();
                report.output_error.clone().or_else(|| report.level.rooms.get(&handle)?.1.clone())
            })
        })
    }
}
