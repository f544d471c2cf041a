//! The node that places a room.

use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use godot::register::info::{PropertyInfo, PropertyUsageFlags};
use roomwalk::{Boundary, Placement, Result, RoomId, WallBox};

use crate::buses::{Stage, Stages};
use crate::driver::{ROOMS, is_editor};
use crate::problem::{Problem, as_lines, choice, node_name, refresh_warnings, sentence};
use crate::response::RoomwalkResponse;
use crate::room_slot::RoomSlot;
use crate::space::{Geometry, box_walls, pose};

/// Scenes store places in this list, so it only ever grows at the end.
const BOUNDARIES: [Boundary; 3] = [Boundary::Zone, Boundary::Hold, Boundary::Free];

/// The lowest gain that the engine takes. Scripts often ask for minus infinity.
const QUIETEST_DB: f32 = -120.0;

/// Places a measured room in the scene.
///
/// The node is the microphone of the measurement, with its front along -Z, so it belongs at about
/// the height of the listener's ears. It ignores scale, since a measured room has one size. An
/// audio bus needs an AudioEffectRoomwalk for the room to be heard.
///
/// The gizmo shows the microphone (white), the loudspeaker (orange), the image sources (yellow)
/// and the walls (blue).
#[derive(GodotClass)]
#[class(init, tool, base = Node3D)]
pub struct RoomwalkRoom3D {
    /// The measured room. A change while it plays is a crossfade.
    #[export]
    response: Option<Gd<RoomwalkResponse>>,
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

    /// The walls that the analysis estimated, or a box of your own.
    #[export_group(name = "Bounds")]
    #[export(enum = (Estimated, Box))]
    #[var(set)]
    walls: i32,
    /// The size of the box.
    #[export(range = (0.1, 100.0, 0.01, or_greater, hide_slider, suffix = "m"))]
    #[init(val = Vector3::new(10.0, 4.0, 10.0))]
    pub box_size: Vector3,
    /// The centre of the box, from the microphone.
    #[export(range = (-100.0, 100.0, 0.01, or_greater, or_less, hide_slider, suffix = "m"))]
    pub box_offset: Vector3,
    /// Zone: the room is heard inside its walls, and fades out beyond them. Hold: it is heard
    /// wherever no zone is, as if the listener stopped at its walls. Free: the same, without walls.
    #[export(enum = (Zone, Hold, Free))]
    boundary: i32,
    /// How far beyond its walls a zone fades out, and blends with the next room.
    #[export(range = (0.0, 20.0, 0.01, or_greater, suffix = "m"))]
    #[init(val = 1.0)]
    blend_distance: f32,

    slot: RoomSlot,
    problem: Problem,
    has_looked_for_effect: bool,
    sketch: Sketch,
    warnings: Vec<String>,
    base: Base<Node3D>,
}

/// What a room tells its effect in each frame.
pub struct Presence {
    pub effect: InstanceId,
    pub is_loading: bool,
    /// Set if it can play the bus's sound.
    pub offer: Option<Offer>,
}

/// A room whose loudspeaker can play the bus, and how near the listener is to it.
#[derive(Clone, Copy)]
pub struct Offer {
    pub room: RoomId,
    pub metres_outside: f32,
    pub metres_to_microphone: f32,
}

/// What the gizmo draws, in the node's own space.
#[derive(Clone, Default, PartialEq)]
pub struct Sketch {
    pub geometry: Option<Geometry>,
    pub walls: Vec<Plane>,
    /// The centre and the size.
    pub wall_box: Option<(Vector3, Vector3)>,
    /// Zero unless the room is a zone.
    pub blend_distance: f32,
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
        if self.walls != Self::WALLS_BOX && property.property_name.begins_with("box_") {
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
    /// A box of your own.
    #[constant]
    const WALLS_BOX: i32 = 1;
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
        self.slot.geometry().is_some()
    }

    #[func]
    fn set_walls(&mut self, walls: i32) {
        self.walls = walls;
        self.base_mut().notify_property_list_changed();
    }
}

impl RoomwalkRoom3D {
    /// Call it every frame, and once more after the node has left the tree.
    pub fn tick(&mut self, stages: &Stages, head: Vector3) -> Option<Presence> {
        let mut this = self.base().clone();
        if !this.is_inside_tree() {
            self.slot = RoomSlot::default();
            return None;
        }
        let transform = this.get_global_transform();
        // In the editor a room would be heard in every preview of a sound.
        let stage = stages.of(&self.bus).filter(|_| !is_editor());
        let placement = self.placement(transform);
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
        Some(Presence {
            effect: stage?.effect.instance_id(),
            is_loading: self.slot.is_loading(),
            offer: self.offer(transform, head),
        })
    }

    pub fn sketch(&self) -> Sketch {
        self.sketch.clone()
    }

    fn offer(&self, transform: Transform3D, head: Vector3) -> Option<Offer> {
        let geometry = self.slot.geometry().filter(|_| self.plays_bus)?;
        let head = transform.basis.transposed() * (head - transform.origin);
        let depths =
            self.wall_planes(Some(geometry)).into_iter().map(|wall| -wall.distance_to(head));
        Some(Offer {
            room: self.slot.id()?,
            metres_outside: depths.fold(0.0, f32::max),
            metres_to_microphone: head.length(),
        })
    }

    fn placement(&self, transform: Transform3D) -> Result<Placement> {
        let wall_box = WallBox {
            pose: pose(transform.translated_local(self.box_offset)),
            size: self.box_size.to_array(),
        };
        let mut placement = Placement::default();
        placement.pose = pose(transform);
        placement.boundary = choice("boundary", self.boundary, &BOUNDARIES)?;
        placement.blend_distance = Some(self.blend_distance);
        placement.gain_db = self.volume_db.max(QUIETEST_DB);
        placement.wall_box = choice("walls", self.walls, &[None, Some(wall_box)])?;
        Ok(placement)
    }

    fn wall_box(&self) -> Option<(Vector3, Vector3)> {
        (self.walls == Self::WALLS_BOX).then(|| (self.box_offset, self.box_size.abs()))
    }

    fn wall_planes(&self, geometry: Option<&Geometry>) -> Vec<Plane> {
        match self.wall_box() {
            Some((centre, size)) => box_walls(centre, size),
            None => geometry.map(|geometry| geometry.walls.clone()).unwrap_or_default(),
        }
    }

    fn refresh_editor(&mut self, stages: &Stages) {
        let mut this = self.base().clone();
        let analysis = self.response.as_mut().and_then(|response| response.bind_mut().analysis());
        let geometry = analysis.and_then(|analysis| analysis.room.as_ref().ok().map(Geometry::of));
        let is_zone = self.boundary == Self::BOUNDARY_ZONE;
        let sketch = Sketch {
            walls: self.wall_planes(geometry.as_ref()),
            geometry,
            wall_box: self.wall_box(),
            blend_distance: if is_zone { self.blend_distance } else { 0.0 },
        };
        if self.sketch != sketch {
            self.sketch = sketch;
            this.call_deferred("update_gizmos", &[]);
        }
        let warnings = self.find_warnings(stages);
        refresh_warnings(&mut this, &mut self.warnings, warnings);
    }

    fn find_warnings(&self, stages: &Stages) -> Vec<String> {
        const NO_RESPONSE: &str = "There is no response. Copy an Ambisonic room impulse response \
            into the project, and drag it from the FileSystem dock to the Response property.";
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
        if let (Some((centre, size)), Some(geometry)) = (self.wall_box(), &self.sketch.geometry) {
            let room = Aabb::new(centre - size / 2.0, size);
            if !room.contains_point(Vector3::ZERO) || !room.contains_point(geometry.loudspeaker) {
                warnings.push(OUTSIDE.into());
            }
        }
        warnings.extend(stages.warning(&self.bus));
        warnings
    }
}
