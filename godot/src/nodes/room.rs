//! The node that places a room.

use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use godot::register::info::{PropertyInfo, PropertyUsageFlags};
use roomwalk::{Boundary, FloorPlan, Level, LevelRoom, Placement, Result, WallBox};

use super::wall::RoomwalkWall;
use super::walls::ShapeWalls;
use crate::buses::{Stage, Stages};
use crate::problem::{Problem, as_lines, choice, is_editor, node_name, refresh_warnings, sentence};
use crate::registry::Registry;
use crate::response::RoomwalkResponse;
use crate::room_slot::{RoomSlot, RoomUpdate};
use crate::space::{Geometry, godot_space, pose};

pub(super) static ROOMS: Registry<RoomwalkRoom3D> = Registry::new();

/// Call it every frame.
pub fn tick_rooms(stages: &Stages) -> Vec<RoomUpdate> {
    let mut rooms = Vec::new();
    ROOMS.retain(|mut room| {
        rooms.extend(room.bind_mut().tick(stages));
        room.is_inside_tree()
    });
    rooms
}

/// Scenes store places in this list, so it only ever grows at the end.
const BOUNDARIES: [Boundary; 3] = [Boundary::Zone, Boundary::Hold, Boundary::Free];

/// The lowest gain that the engine takes. Scripts often ask for minus infinity.
const QUIETEST_DB: f32 = -120.0;

/// Places a measured room in the scene.
///
/// The node is the microphone of the measurement, with its front along -Z, so it belongs at about
/// the height of the listener's ears. It ignores scale, since a measured room has one size. Its
/// walls can be the level's own, and RoomwalkDoor3Ds join it to other rooms. An audio bus needs an
/// AudioEffectRoomwalk for the room to be heard.
///
/// The gizmo shows the microphone (white), the loudspeaker (orange), the image sources (yellow)
/// and the walls (blue).
#[derive(GodotClass)]
#[class(init, tool, base = Node3D)]
pub struct RoomwalkRoom3D {
    /// The measured room. A change while it plays is a crossfade.
    #[export]
    pub response: Option<Gd<RoomwalkResponse>>,
    /// The bus with the AudioEffectRoomwalk that renders this room. If it is empty, it is the first
    /// bus that has one.
    #[export]
    bus: StringName,
    /// The level of all that is heard in this room.
    #[export(range = (-80.0, 24.0, 0.1, suffix = "dB"))]
    volume_db: f32,
    /// Whether what the bus carries can sound from this room's loudspeaker. Of the rooms that
    /// allow it, it plays in the one nearest to the listener.
    #[export]
    #[init(val = true)]
    plays_bus: bool,

    /// Where the walls come from. A reflecting box, a floor polygon and a collision shape make the
    /// early reflections. Estimated walls and a bounding box leave the measured ones.
    #[export_group(name = "Bounds")]
    #[export]
    #[var(set, hint = ENUM, hint_string = "Estimated:0,Reflecting Box:2,Floor Polygon:3,Collision Shape:4,Bounding Box:1")]
    walls: i32,
    /// The size of the box.
    #[export(range = (0.1, 100.0, 0.01, or_greater, hide_slider, suffix = "m"))]
    #[init(val = Vector3::new(10.0, 4.0, 10.0))]
    pub box_size: Vector3,
    /// The centre of the box, from the microphone.
    #[export(range = (-100.0, 100.0, 0.01, or_greater, or_less, hide_slider, suffix = "m"))]
    pub box_offset: Vector3,
    /// The corners of the floor, as X and Z from the microphone. It may be concave.
    #[export]
    #[init(val = [(-5.0, -5.0), (5.0, -5.0), (5.0, 5.0), (-5.0, 5.0)].into_iter().map(Vector2::from_tuple).collect())]
    pub polygon: PackedVector2Array,
    /// The height of the polygon's floor, from the microphone.
    #[export(range = (-20.0, 20.0, 0.01, or_greater, or_less, suffix = "m"))]
    #[init(val = -1.6)]
    pub polygon_floor: f32,
    /// The height of its ceiling.
    #[export(range = (-20.0, 20.0, 0.01, or_greater, or_less, suffix = "m"))]
    #[init(val = 2.4)]
    pub polygon_ceiling: f32,
    /// A CollisionPolygon3D, or a CollisionShape3D with a box, a cylinder or a convex shape. Its
    /// inside is the room, and its scale counts.
    #[var(hint = NODE_PATH_VALID_TYPES, hint_string = "CollisionShape3D,CollisionPolygon3D", usage_flags = [STORAGE, EDITOR])]
    shape: NodePath,
    /// The walls that differ from the rest. The others absorb what the response suggests.
    #[export]
    special_walls: Array<Option<Gd<RoomwalkWall>>>,
    /// Zone: the room is heard inside its walls, and fades out beyond them. Hold: it is heard
    /// wherever no zone is, as if the listener stopped at its walls. Free: the same, without walls.
    #[export(enum = (Zone, Hold, Free))]
    boundary: i32,
    /// How far beyond its walls a zone fades out, and blends with the next room.
    #[export(range = (0.0, 20.0, 0.01, or_greater, suffix = "m"))]
    #[init(val = 1.0)]
    blend_distance: f32,

    slot: RoomSlot,
    shape_walls: ShapeWalls,
    problem: Problem,
    has_looked_for_effect: bool,
    sketch: Sketch,
    /// In the editor, what its doors are checked against, and the revision of its analysis.
    pub(super) level_room: Option<(u64, LevelRoom)>,
    warnings: Vec<String>,
    base: Base<Node3D>,
}

/// What the gizmo draws, in the node's own space.
#[derive(Clone, Default, PartialEq)]
pub struct Sketch {
    pub geometry: Option<Geometry>,
    /// `None` if its walls cannot be made out.
    pub placement: Option<Placement>,
}

#[godot_api]
impl INode3D for RoomwalkRoom3D {
    fn on_notification(&mut self, what: Node3DNotification) {
        if what == Node3DNotification::ENTER_TREE {
            self.base_mut().set_disable_scale(true);
            ROOMS.add(self.base().instance_id());
        }
    }

    fn on_validate_property(&self, property: &mut PropertyInfo) {
        Stages::suggest(property);
        let name = &property.property_name;
        let is_hidden = (name.begins_with("box_") && !self.has_box())
            || (name.begins_with("polygon") && !self.has_polygon())
            || (*name == "shape" && self.walls != Self::WALLS_SHAPE)
            || (*name == "special_walls" && !self.reflects());
        if is_hidden {
            property.usage = PropertyUsageFlags::STORAGE;
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        as_lines(&self.find_warnings(&Stages::find()))
    }
}

#[godot_api]
impl RoomwalkRoom3D {
    /// The walls that the analysis found. The room is open where it found none.
    #[constant]
    const WALLS_ESTIMATED: i32 = 0;
    /// A box that only bounds the room. The measured reflections stay.
    #[constant]
    const WALLS_BOX: i32 = 1;
    /// A box whose walls make the early reflections.
    #[constant]
    const WALLS_REFLECTING_BOX: i32 = 2;
    /// A floor polygon whose walls, floor and ceiling do.
    #[constant]
    const WALLS_POLYGON: i32 = 3;
    /// A collision shape whose walls do.
    #[constant]
    const WALLS_SHAPE: i32 = 4;
    /// The room is heard inside its walls, and fades out over the blend distance.
    #[constant]
    const BOUNDARY_ZONE: i32 = 0;
    /// The room is heard wherever no zone is, as if the listener stopped at its walls.
    #[constant]
    const BOUNDARY_HOLD: i32 = 1;
    /// The room is heard wherever no zone is, and its walls hold nothing.
    #[constant]
    const BOUNDARY_FREE: i32 = 2;

    /// Emitted when the room has been analysed and begins to play.
    #[signal]
    fn room_ready();

    /// Emitted when the response or a property cannot be used. The reason names the remedy. A room
    /// that was playing plays on.
    #[signal]
    fn room_failed(reason: GString);

    /// Whether a room is playing.
    #[func]
    fn is_room_ready(&self) -> bool {
        self.slot.id().is_some()
    }

    #[func]
    fn set_walls(&mut self, walls: i32) {
        self.walls = walls;
        self.base_mut().notify_property_list_changed();
    }
}

impl RoomwalkRoom3D {
    /// Call it every frame, and once more after the node has left the tree.
    fn tick(&mut self, stages: &Stages) -> Option<RoomUpdate> {
        let mut this = self.base().clone();
        if !this.is_inside_tree() {
            self.slot = RoomSlot::default();
            return None;
        }
        // In the editor a room would be heard in every preview of a sound.
        let stage = stages.of(&self.bus).filter(|_| !is_editor());
        let mut placement = self.placement();
        if is_editor() {
            placement = placement.and_then(|placement| self.check(placement));
        }
        if self.slot.update(stage.and_then(Stage::live), self.response.clone(), placement) {
            this.call_deferred("emit_signal", vslice!["room_ready"]);
        }
        if let Some(reason) = self.problem.update(self.slot.error(), || node_name(&this)) {
            this.call_deferred("emit_signal", vslice!["room_failed", reason]);
        }
        if is_editor() {
            self.refresh_editor(stages);
        } else if !std::mem::replace(&mut self.has_looked_for_effect, true) && stage.is_none() {
            godot_warn!("{}: {}", node_name(&this), stages.warning(&self.bus).unwrap_or_default());
        }
        Some(RoomUpdate {
            effect: stage?.effect.instance_id(),
            is_loading: self.slot.is_loading(),
            loudspeaker: self.slot.id().filter(|_| self.plays_bus),
        })
    }

    pub fn sketch(&self) -> Sketch {
        self.sketch.clone()
    }

    pub fn has_box(&self) -> bool {
        [Self::WALLS_BOX, Self::WALLS_REFLECTING_BOX].contains(&self.walls)
    }

    pub fn has_polygon(&self) -> bool {
        self.walls == Self::WALLS_POLYGON
    }

    fn reflects(&self) -> bool {
        self.walls >= Self::WALLS_REFLECTING_BOX
    }

    /// In the world.
    pub(super) fn placement(&mut self) -> Result<Placement> {
        self.placement_in(Transform3D::IDENTITY, self.base().get_global_transform())
    }

    /// In a space to which `frame` leads from the world, and in which the node has `transform`.
    fn placement_in(&mut self, frame: Transform3D, transform: Transform3D) -> Result<Placement> {
        choice("walls", self.walls, &[(); Self::WALLS_SHAPE as usize + 1])?;
        let mut placement = Placement::default();
        placement.pose = pose(transform);
        placement.boundary = choice("boundary", self.boundary, &BOUNDARIES)?;
        placement.blend_distance = Some(self.blend_distance);
        placement.gain_db = self.volume_db.max(QUIETEST_DB);
        placement.reflects = self.reflects();
        if self.has_box() {
            let pose = pose(transform.translated_local(self.box_offset));
            placement.wall_box = Some(WallBox { pose, size: self.box_size.to_array() });
        } else if self.has_polygon() {
            let corners = self.polygon.as_slice().iter().map(Vector2::to_array);
            let mut plan = FloorPlan::new(corners, self.polygon_floor, self.polygon_ceiling);
            plan.pose = placement.pose;
            placement.floor_plan = Some(plan);
        } else if self.walls == Self::WALLS_SHAPE {
            let node = self.base().get_node_or_null(&self.shape);
            self.shape_walls.apply(node, frame, &mut placement)?;
        }
        for wall in self.special_walls.iter_shared().flatten().filter(|_| self.reflects()) {
            placement.materials.push(wall.bind().material(!placement.planes.is_empty())?);
        }
        Ok(placement)
    }

    /// Finds in the editor what an engine would find in the game.
    fn check(&mut self, placement: Placement) -> Result<Placement> {
        let analysis = self.response.as_mut().and_then(|response| response.bind_mut().analysis());
        let (former, in_level) =
            (self.level_room.take(), godot_space().level_placement(&placement)?);
        if former.is_none_or(|(_, former)| former.placement != in_level) {
            Level::check_placement(&in_level)?;
        }
        self.level_room = analysis.and_then(|analysis| {
            let room = LevelRoom {
                name: node_name(&self.base()),
                room: analysis.room.ok()?,
                placement: in_level,
            };
            Some((analysis.revision, room))
        });
        Ok(placement)
    }

    fn refresh_editor(&mut self, stages: &Stages) {
        let mut this = self.base().clone();
        let analysis = self.response.as_mut().and_then(|response| response.bind_mut().analysis());
        let to_room = this.get_global_transform().affine_inverse();
        let sketch = Sketch {
            geometry: analysis.and_then(|analysis| analysis.room.as_ref().ok().map(Geometry::of)),
            placement: self.placement_in(to_room, Transform3D::IDENTITY).ok(),
        };
        if self.sketch != sketch {
            self.sketch = sketch;
            this.call_deferred("update_gizmos", &[]);
        }
        let warnings = self.find_warnings(stages);
        refresh_warnings(&mut this, &mut self.warnings, warnings);
    }

    fn find_warnings(&self, stages: &Stages) -> Vec<String> {
        const NO_RESPONSE: &str = "There is no response. Make a new one in the Response property \
            and choose its Preset. Or drag a room impulse response there from the FileSystem dock.";
        const OPTIONS: &str = " With the file selected, its options are in the Import dock.";
        const OUTSIDE: &str = "The microphone or the loudspeaker is outside the box. Enlarge or move \
            the box, or set the source distance in the response's import options.";
        let mut warnings = match &self.response {
            Some(response) => {
                response.bind().warnings().iter().map(|text| sentence(text) + OPTIONS).collect()
            }
            None => vec![NO_RESPONSE.into()],
        };
        warnings.extend(self.problem.message().map(sentence));
        if let (Self::WALLS_BOX, Some(geometry)) = (self.walls, &self.sketch.geometry) {
            let room = Aabb::new(self.box_offset - self.box_size / 2.0, self.box_size).abs();
            if !room.contains_point(Vector3::ZERO) || !room.contains_point(geometry.loudspeaker) {
                warnings.push(OUTSIDE.into());
            }
        }
        warnings.extend(stages.warning(&self.bus));
        warnings
    }
}
