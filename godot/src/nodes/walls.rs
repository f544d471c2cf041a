//! A room's walls from a collision shape.

use std::f32::consts::TAU;

use godot::classes::{
    BoxShape3D, CollisionPolygon3D, CollisionShape3D, ConvexPolygonShape3D, CylinderShape3D,
};
use godot::prelude::*;
use roomwalk::{FloorPlan, Placement, Result, WallBox, host};

use crate::problem::invalid;
use crate::space::pose;

const CYLINDER_SIDES: usize = 16;

/// It keeps the walls of a convex shape, which take long to find.
#[derive(Default)]
pub struct ShapeWalls(Option<(PackedVector3Array, Result<Vec<roomwalk::Plane>>)>);

impl ShapeWalls {
    /// Gives a placement the walls of a node. `frame` leads from the world to the placement's space.
    pub fn apply(
        &mut self,
        node: Option<Gd<Node>>,
        frame: Transform3D,
        to: &mut Placement,
    ) -> Result<()> {
        const NO_NODE: &str = "the room has no collision shape; set Shape to a CollisionShape3D or a CollisionPolygon3D";
        const OTHER: &str = "this kind of shape cannot bound a room; give a box, a cylinder, a convex polygon shape or a CollisionPolygon3D";
        let node = node.and_then(|node| node.try_cast::<Node3D>().ok());
        let node = node.filter(|node| node.is_inside_tree()).ok_or(invalid(NO_NODE))?;
        let transform = frame * node.get_global_transform();
        if !(transform.is_finite() && transform.basis.determinant().abs() > 1e-9) {
            return Err(invalid("the collision shape is scaled to nothing; give it a size"));
        }
        if let Ok(prism) = node.clone().try_cast::<CollisionPolygon3D>() {
            let polygon = prism.get_polygon();
            let corners = polygon.as_slice().iter().map(|it| Vector3::new(it.x, it.y, 0.0));
            to.floor_plan = Some(plan(transform, corners, Vector3::BACK * prism.get_depth()));
            return Ok(());
        }
        let shape = node.try_cast::<CollisionShape3D>().ok().and_then(|node| node.get_shape());
        let shape = shape.ok_or(invalid(NO_NODE))?;
        if let Ok(cuboid) = shape.clone().try_cast::<BoxShape3D>() {
            let size = cuboid.get_size() * transform.basis.get_scale().abs();
            to.wall_box = Some(WallBox { pose: pose(transform), size: size.to_array() });
        } else if let Ok(cylinder) = shape.clone().try_cast::<CylinderShape3D>() {
            let angles = (0..CYLINDER_SIDES).map(|side| TAU * side as f32 / CYLINDER_SIDES as f32);
            let corners =
                angles.map(|it| cylinder.get_radius() * Vector3::new(it.cos(), 0.0, it.sin()));
            to.floor_plan = Some(plan(transform, corners, Vector3::UP * cylinder.get_height()));
        } else {
            let points =
                shape.try_cast::<ConvexPolygonShape3D>().map_err(|_| invalid(OTHER))?.get_points();
            self.0.take_if(|(known, _)| *known != points);
            let (_, walls) = self.0.get_or_insert_with(|| {
                let corners: Vec<_> = points.as_slice().iter().map(Vector3::to_array).collect();
                (points, host::convex_walls(&corners))
            });
            to.planes = walls.clone()?.iter().map(|wall| moved(wall, transform)).collect();
        }
        Ok(())
    }
}

/// A prism with its middle at the origin of `transform`, and `axis` from one end to the other.
fn plan(
    transform: Transform3D,
    corners: impl Iterator<Item = Vector3>,
    axis: Vector3,
) -> FloorPlan {
    let axis = transform.basis * axis;
    let up = (if axis.y < 0.0 { -axis } else { axis }).normalized_or_zero();
    let back = transform.basis.col_a().cross(up).normalized_or_zero();
    let right = up.cross(back);
    let corners = corners.map(|corner| [right, back].map(|it| it.dot(transform.basis * corner)));
    let mut plan = FloorPlan::new(corners, -axis.length() / 2.0, axis.length() / 2.0);
    plan.pose = pose(Transform3D::new(Basis::from_cols(right, up, back), transform.origin));
    plan
}

fn moved(wall: &roomwalk::Plane, transform: Transform3D) -> roomwalk::Plane {
    let normal = Vector3::from_array(wall.normal);
    let turned = (transform.basis.inverse().transposed() * normal).normalized_or_zero();
    let through = transform * (-wall.distance * normal);
    roomwalk::Plane { normal: turned.to_array(), distance: -turned.dot(through) }
}
