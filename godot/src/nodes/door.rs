//! The node that puts a door between rooms.

use std::sync::Arc;

use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use godot::register::info::PropertyInfo;
use parking_lot::Mutex;
use roomwalk::{Door, DoorId, Error, Level, LevelDoor, LevelRoom, Placement, Result};

use super::room::ROOMS;
use crate::audio::Live;
use crate::buses::Stages;
use crate::problem::{Problem, as_lines, is_editor, node_name, refresh_warnings, sentence};
use crate::registry::Registry;
use crate::response::next_revision;
use crate::room_slot::RoomUpdate;
use crate::space::{godot_space, pose};

/// The editor checks this many doors in a frame, since each check lays out all rooms.
const CHECKS_PER_FRAME: usize = 2;

static DOORS: Registry<RoomwalkDoor3D> = Registry::new();
/// The rooms that the editor last had, and a number that changes with them.
static EDITED_ROOMS: Mutex<(Vec<(u64, Placement)>, u64)> = Mutex::new((Vec::new(), 0));

/// A door, window or other opening between two rooms, or a room and the open air.
///
/// The node is the centre of the opening, and -Z or +Z is the way through it. Put it within a metre
/// of the rooms' walls, and not under the leaf that swings. It ignores scale. Once a room has a door,
/// its walls stop sound.
#[derive(GodotClass)]
#[class(init, tool, base = Node3D)]
pub struct RoomwalkDoor3D {
    /// The width and the height of the opening.
    #[export(range = (0.01, 10.0, 0.01, or_greater, hide_slider, suffix = "m"))]
    #[init(val = Vector2::new(1.0, 2.1))]
    pub size: Vector2,
    /// From 0, which is shut, to 1. Animate it along with the leaf.
    #[export(range = (0.0, 1.0, 0.01))]
    #[init(val = 1.0)]
    pub openness: f32,
    /// What it lets through while it is shut.
    #[export(range = (-120.0, 0.0, 0.1, suffix = "dB"))]
    #[init(val = -25.0)]
    transmission_db: f32,
    /// The bus with the AudioEffectRoomwalk that renders its rooms. If it is empty, it is the first
    /// bus that has one.
    #[export]
    bus: StringName,

    placed: Option<Placed>,
    /// In the editor: the door and the rooms' revision that were last checked, and what was wrong.
    checked: Option<(Door, u64, Option<Error>)>,
    drawn: (Vector2, f32),
    problem: Problem,
    warnings: Vec<String>,
    base: Base<Node3D>,
}

/// A door in an engine.
struct Placed {
    live: Arc<Live>,
    id: DoorId,
    door: Door,
}

impl Drop for Placed {
    fn drop(&mut self) {
        // It is there, since nothing else removes it.
        let _ = self.live.engine.remove_door(self.id);
    }
}

/// Call it every frame, after the rooms have been placed.
pub fn tick_doors(stages: &Stages, rooms: &[RoomUpdate]) {
    let (mut edited, mut checks) = (None, CHECKS_PER_FRAME);
    DOORS.retain(|mut node| {
        let (is_inside, mut door) = (node.is_inside_tree(), node.bind_mut());
        if !is_inside {
            door.placed = None;
        } else if is_editor() {
            door.refresh_editor(edited.get_or_insert_with(edited_rooms), &mut checks);
        } else {
            door.tick(stages, rooms);
        }
        is_inside
    });
}

/// The rooms of the edited scene, and their revision. There are none while any is not analysed.
fn edited_rooms() -> (Vec<LevelRoom>, u64) {
    let mut rooms = Vec::new();
    ROOMS.retain(|room| {
        rooms.push(room.bind().level_room.clone());
        true
    });
    let rooms: Vec<_> = rooms.into_iter().collect::<Option<_>>().unwrap_or_default();
    let now: Vec<_> =
        rooms.iter().map(|(revision, room)| (*revision, room.placement.clone())).collect();
    let mut known = EDITED_ROOMS.lock();
    if known.0 != now {
        *known = (now, next_revision());
    }
    (rooms.into_iter().map(|(_, room)| room).collect(), known.1)
}

#[godot_api]
impl INode3D for RoomwalkDoor3D {
    fn on_notification(&mut self, what: Node3DNotification) {
        if what == Node3DNotification::ENTER_TREE {
            self.base_mut().set_disable_scale(true);
            DOORS.add(self.base().instance_id());
        }
    }

    fn on_validate_property(&self, property: &mut PropertyInfo) {
        Stages::suggest(property);
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        as_lines(&self.warnings)
    }
}

impl RoomwalkDoor3D {
    fn door(&self) -> Door {
        let mut door =
            Door::new(pose(self.base().get_global_transform()), self.size.x, self.size.y);
        door.transmission_db = Some(self.transmission_db);
        door
    }

    /// Tweens and animations overshoot.
    fn clamped_openness(&self) -> f32 {
        self.openness.clamp(0.0, 1.0)
    }

    pub(super) fn level_door(&self, name: String) -> Result<LevelDoor> {
        Ok(LevelDoor {
            name,
            door: godot_space().level_door(&self.door())?,
            openness: self.clamped_openness(),
        })
    }

    fn tick(&mut self, stages: &Stages, rooms: &[RoomUpdate]) {
        let running =
            stages.of(&self.bus).and_then(|it| Some((it.effect.instance_id(), it.live()?)));
        let Some((effect, live)) = running else { return self.placed = None };
        let outcome = self.place(live);
        // Its rooms may be yet to come.
        let mut rooms = rooms.iter().filter(|room| room.effect == effect).peekable();
        if outcome.is_ok() || (rooms.peek().is_some() && rooms.all(|room| !room.is_loading)) {
            let this = self.base().clone();
            self.problem.update(outcome.err().as_ref(), || node_name(&this));
        }
    }

    fn place(&mut self, live: Arc<Live>) -> Result<()> {
        let (door, openness) = (self.door(), self.clamped_openness());
        self.placed.take_if(|placed| !Arc::ptr_eq(&placed.live, &live));
        let Some(placed) = &mut self.placed else {
            self.placed = Some(Placed { id: live.engine.add_door(&door, openness)?, live, door });
            return Ok(());
        };
        let opened = live.engine.set_door_openness(placed.id, openness);
        if placed.door != door {
            live.engine.place_door(placed.id, &door)?;
            placed.door = door;
        }
        opened
    }

    fn refresh_editor(&mut self, (rooms, revision): &(Vec<LevelRoom>, u64), checks: &mut usize) {
        let (mut this, door) = (self.base().clone(), self.door());
        let is_checked = self.checked.as_ref().is_some_and(|it| (it.0, it.1) == (door, *revision));
        if !is_checked && *checks > 0 {
            *checks -= 1;
            // A scene of its own may hold just a door.
            let checked = self.level_door(node_name(&this)).and_then(|door| match &rooms[..] {
                [] => Ok(()),
                rooms => Level::new(rooms.to_vec(), vec![door]).map(drop),
            });
            self.checked = Some((door, *revision, checked.err()));
        }
        let error = self.checked.as_ref().and_then(|(.., error)| error.as_ref());
        let own_name = format!("{}: ", node_name(&this));
        let warning = error.map(|error| sentence(error.to_string().trim_start_matches(&own_name)));
        refresh_warnings(&mut this, &mut self.warnings, warning.into_iter().collect());
        if std::mem::replace(&mut self.drawn, (self.size, self.openness)) != self.drawn {
            this.call_deferred("update_gizmos", &[]);
        }
    }
}
