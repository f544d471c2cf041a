//! Draws rooms, doors and sources in the 3D editor, and hands drags on to their handles.

use godot::classes::{
    Camera3D, EditorNode3DGizmo, EditorNode3DGizmoPlugin, EditorUndoRedoManager,
    IEditorNode3DGizmoPlugin, Image, ImageTexture, StandardMaterial3D,
};
use godot::prelude::*;
use roomwalk::Boundary;

use super::handles::{Draggable, Ray};
use super::outline;
use crate::nodes::{RoomwalkDoor3D, RoomwalkRoom3D, RoomwalkSource3D, Sketch};

const COLOURS: [(&str, Color); 6] = [
    ("microphone", Color::WHITE),
    ("loudspeaker", Color::from_rgb(1.0, 0.5, 0.15)),
    ("images", Color::from_rgb(1.0, 0.9, 0.3)),
    ("walls", Color::from_rgb(0.3, 0.7, 1.0)),
    ("opening", Color::from_rgb(0.3, 1.0, 0.4)),
    ("blend", Color::from_rgba(0.3, 0.7, 1.0, 0.3)),
];
/// Built in, since the editor may not have imported the add-on's files yet.
const ICONS: [(&str, &str); 3] = [
    ("door", include_str!("../../addons/roomwalk/icons/door.svg")),
    ("room", include_str!("../../addons/roomwalk/icons/room.svg")),
    ("source", include_str!("../../addons/roomwalk/icons/source.svg")),
];
/// From the 16 pixels of a class icon to the 128 of Godot's own gizmo icons, and their size in view.
const ICON_SCALE: f32 = 8.0;
const ICON_SIZE: f32 = 0.035;
const MARKER_METRES: f32 = 0.25;
/// An image source that is this much weaker is drawn half as large.
const HALF_SIZE_DB: f32 = 18.0;

#[derive(GodotClass)]
#[class(init, tool, internal, base = EditorNode3DGizmoPlugin)]
pub struct RoomwalkGizmo {
    history: Option<Gd<EditorUndoRedoManager>>,
    /// What is being dragged as it was before, and where the mouse last was.
    drag: Option<(Draggable, Ray)>,
    base: Base<EditorNode3DGizmoPlugin>,
}

#[godot_api]
impl IEditorNode3DGizmoPlugin for RoomwalkGizmo {
    fn get_gizmo_name(&self) -> GString {
        "Roomwalk".into()
    }

    fn has_gizmo(&self, node: Option<Gd<Node3D>>) -> bool {
        node.as_ref().and_then(icon_of).is_some()
    }

    fn redraw(&mut self, gizmo: Option<Gd<EditorNode3DGizmo>>) {
        let Some((node, mut gizmo)) = gizmo.and_then(|gizmo| Some((gizmo.get_node_3d()?, gizmo)))
        else {
            return;
        };
        gizmo.clear();
        if let Some(icon) = icon_of(&node).and_then(|icon| self.material(&gizmo, icon)) {
            gizmo.add_unscaled_billboard_ex(&icon).default_scale(ICON_SIZE).done();
        }
        if let Ok(room) = node.clone().try_cast::<RoomwalkRoom3D>() {
            self.draw_room(&mut gizmo, &room.bind().sketch());
        } else if let Ok(door) = node.clone().try_cast::<RoomwalkDoor3D>() {
            self.draw(&mut gizmo, "opening", outline::door(door.bind().size, door.bind().openness));
        }
        if let (Some(draggable), Some(material)) =
            (Draggable::of(&node), self.material(&gizmo, "handles"))
        {
            gizmo.add_handles(&draggable.handles().into(), &material, &PackedInt32Array::new());
        }
    }

    fn get_handle_name(&self, gizmo: Option<Gd<EditorNode3DGizmo>>, _: i32, _: bool) -> GString {
        let properties = draggable_of(gizmo).into_iter().flat_map(|(_, it)| it.properties());
        GString::from(&properties.map(|(name, _)| name).collect::<Vec<_>>().join(", "))
    }

    fn get_handle_value(&self, gizmo: Option<Gd<EditorNode3DGizmo>>, _: i32, _: bool) -> Variant {
        let properties = draggable_of(gizmo).into_iter().flat_map(|(_, it)| it.properties());
        properties.map(|(_, value)| value).collect::<VarArray>().to_variant()
    }

    fn set_handle(
        &mut self,
        gizmo: Option<Gd<EditorNode3DGizmo>>,
        handle: i32,
        _secondary: bool,
        camera: Option<Gd<Camera3D>>,
        mouse: Vector2,
    ) {
        let (Some((mut node, now)), Some(camera)) = (draggable_of(gizmo), camera) else { return };
        let before = self.drag.take().map_or(now, |(before, _)| before);
        let ray = Ray::new(&node, &camera, mouse);
        for (name, value) in before.clone().dragged(handle as usize, &ray, false).properties() {
            node.set(name, &value);
        }
        self.drag = Some((before, ray));
    }

    fn commit_handle(
        &mut self,
        gizmo: Option<Gd<EditorNode3DGizmo>>,
        handle: i32,
        _secondary: bool,
        _before: Variant,
        is_cancelled: bool,
    ) {
        let (Some((before, ray)), Some((mut node, _))) = (self.drag.take(), draggable_of(gizmo))
        else {
            return;
        };
        if is_cancelled {
            before.properties().into_iter().for_each(|(name, value)| node.set(name, &value));
        } else if let Some(mut history) = self.history.clone() {
            history.create_action(&format!("Reshape {}", node.get_name()));
            for (name, value) in before.properties() {
                history.add_undo_property(&node, name, &value);
            }
            for (name, value) in before.dragged(handle as usize, &ray, true).properties() {
                history.add_do_property(&node, name, &value);
            }
            let _open_to_redraws = self.base_mut();
            history.commit_action();
        }
    }
}

impl RoomwalkGizmo {
    pub fn create(history: Option<Gd<EditorUndoRedoManager>>) -> Gd<EditorNode3DGizmoPlugin> {
        let mut plugin: Gd<EditorNode3DGizmoPlugin> =
            Gd::from_init_fn(|base| Self { history, drag: None, base }).upcast();
        COLOURS
            .into_iter()
            .for_each(|(name, colour)| plugin.create_material_ex(name, colour).on_top(true).done());
        plugin.create_handle_material("handles");
        for (name, svg) in ICONS {
            let mut image = Image::new_gd();
            image.load_svg_from_string_ex(svg).scale(ICON_SCALE).done();
            plugin.create_icon_material(name, ImageTexture::create_from_image(&image).as_ref());
        }
        plugin
    }

    fn material(
        &self,
        gizmo: &Gd<EditorNode3DGizmo>,
        name: &str,
    ) -> Option<Gd<StandardMaterial3D>> {
        self.base().get_material_ex(name).gizmo(gizmo).done()
    }

    fn draw(&self, gizmo: &mut Gd<EditorNode3DGizmo>, colour: &str, lines: Vec<Vector3>) {
        if let Some(material) = self.material(gizmo, colour).filter(|_| !lines.is_empty()) {
            gizmo.add_lines(&PackedVector3Array::from(lines), &material);
        }
    }

    fn draw_room(&self, gizmo: &mut Gd<EditorNode3DGizmo>, sketch: &Sketch) {
        let microphone = outline::sphere(Vector3::ZERO, MARKER_METRES);
        self.draw(gizmo, "microphone", [microphone, outline::arrow(4.0 * MARKER_METRES)].concat());
        let Some(placement) = &sketch.placement else { return };
        let estimated = sketch.geometry.as_ref().map_or(&[][..], |geometry| &geometry.walls);
        self.draw(gizmo, "walls", outline::room(placement, estimated, 0.0));
        let blend = placement.blend_distance.filter(|&metres| metres > 0.0);
        if let (Some(metres), Boundary::Zone, false) =
            (blend, placement.boundary, placement.reflects)
        {
            self.draw(gizmo, "blend", outline::room(placement, estimated, metres));
        }
        let Some(geometry) = &sketch.geometry else { return };
        let loudspeaker = outline::sphere(geometry.loudspeaker, MARKER_METRES);
        self.draw(
            gizmo,
            "loudspeaker",
            [loudspeaker, vec![Vector3::ZERO, geometry.loudspeaker]].concat(),
        );
        let measured = geometry.image_sources.iter().filter(|_| !placement.reflects);
        let images = measured.flat_map(|&(place, level_db)| {
            outline::diamond(place, 1.5 * MARKER_METRES * (level_db / HALF_SIZE_DB).exp2())
        });
        self.draw(gizmo, "images", images.collect());
    }
}

fn icon_of(node: &Gd<Node3D>) -> Option<&'static str> {
    let room = node.clone().try_cast::<RoomwalkRoom3D>().ok().map(|_| "room");
    let door = node.clone().try_cast::<RoomwalkDoor3D>().ok().map(|_| "door");
    room.or(door).or(node.clone().try_cast::<RoomwalkSource3D>().ok().map(|_| "source"))
}

fn draggable_of(gizmo: Option<Gd<EditorNode3DGizmo>>) -> Option<(Gd<Node3D>, Draggable)> {
    let node = gizmo?.get_node_3d()?;
    Draggable::of(&node).map(|draggable| (node, draggable))
}
