//! Draws the paths of sound in the running game.

use godot::classes::base_material_3d::{Flags, ShadingMode, Transparency};
use godot::classes::geometry_instance_3d::ShadowCastingSetting;
use godot::classes::mesh::PrimitiveType;
use godot::classes::node::InternalMode;
use godot::classes::{ImmediateMesh, MeshInstance3D, StandardMaterial3D};
use godot::prelude::*;
use roomwalk::{Engine, PathKind, SoundPath, SourceId};

use crate::listener::Listener;

/// A source's path that is this much weaker than its strongest is not drawn.
const RANGE_DB: f32 = 24.0;
const MAX_PATHS: usize = 16;
/// Lines end this far below the ears. One that ran into the camera would be seen as a point.
const BELOW_EARS: f32 = 0.3;

#[derive(Default)]
pub struct PathView {
    /// Those of this frame, each with its opacity.
    paths: Vec<(SoundPath, f32)>,
    node: Option<Gd<MeshInstance3D>>,
}

impl PathView {
    pub fn add(&mut self, (engine, source): (&Engine, SourceId)) {
        let paths = engine.source_paths(source).unwrap_or_default();
        let strongest = paths.first().map_or(0.0, |path| path.gain_db);
        let faded = paths.into_iter().take(MAX_PATHS).map(|path| {
            let opacity = 1.0 + (path.gain_db - strongest) / RANGE_DB;
            (path, opacity)
        });
        self.paths.extend(faded.filter(|&(_, opacity)| opacity > 0.0));
    }

    /// Shows what was added since the last call, in the listener's viewport.
    pub fn draw(&mut self, listener: &Listener) {
        let viewport = listener.viewport.and_then(|id| Gd::<Node>::try_from_instance_id(id).ok());
        let viewport = viewport.filter(|_| !self.paths.is_empty());
        self.node.take_if(|node| !node.is_instance_valid());
        if let Some(mut node) = self.node.take_if(|node| node.get_parent() != viewport) {
            node.queue_free();
        }
        let paths = std::mem::take(&mut self.paths);
        let Some(mut viewport) = viewport else { return };
        let mut mesh = ImmediateMesh::new_gd();
        mesh.surface_begin(PrimitiveType::LINES);
        for (mut path, opacity) in paths {
            path.points.last_mut().into_iter().for_each(|ears| ears[1] -= BELOW_EARS);
            mesh.surface_set_color(colour(path.kind).with_alpha(opacity));
            for &point in path.points.windows(2).flatten() {
                mesh.surface_add_vertex(Vector3::from_array(point));
            }
        }
        mesh.surface_end();
        self.node.get_or_insert_with(|| add_node(&mut viewport)).set_mesh(&mesh);
    }
}

fn colour(kind: PathKind) -> Color {
    match kind {
        PathKind::Direct => Color::WHITE,
        PathKind::Diffraction => Color::from_rgb(0.3, 1.0, 0.4),
        PathKind::Transmission => Color::from_rgb(1.0, 0.3, 0.3),
        PathKind::MeasuredReflection => Color::from_rgb(1.0, 0.9, 0.3),
        _ => Color::from_rgb(0.3, 0.7, 1.0),
    }
}

fn add_node(viewport: &mut Node) -> Gd<MeshInstance3D> {
    let mut material = StandardMaterial3D::new_gd();
    material.set_shading_mode(ShadingMode::UNSHADED);
    material.set_transparency(Transparency::ALPHA);
    for flag in [Flags::ALBEDO_FROM_VERTEX_COLOR, Flags::DISABLE_DEPTH_TEST, Flags::DISABLE_FOG] {
        material.set_flag(flag, true);
    }
    let mut node = MeshInstance3D::new_alloc();
    node.set_name("RoomwalkPaths");
    node.set_material_override(&material);
    node.set_cast_shadows_setting(ShadowCastingSetting::OFF);
    viewport.add_child_ex(&node).internal(InternalMode::BACK).done();
    node
}
