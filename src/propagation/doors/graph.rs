//! Which rooms the doors join. The control side builds this whole, whenever a door changes.

use glam::Vec3;

use super::aperture::{Aperture, FRAME_METRES};
use crate::dsp::smoothing::smooth_step;
use crate::propagation::layout::{Boundary, Layout};
use crate::propagation::zones::{RoomProximity, WALL_METRES};

/// The node of the open air, and of all rooms whose walls stop no sound. Any other node is the
/// slot of a room's id.
pub const OUTSIDE: usize = usize::MAX;
/// A place passes from one room to the next over this much more than the wall's thickness: in a
/// door that is shut, and in one that is open.
const PASSAGE_METRES: (f32, f32) = (0.1, 1.2);
/// A wall's reflection fades out over this width, half of it to each side of an open door's frame.
const HOLE_EDGE_METRES: f32 = 0.25;

/// One side of a portal.
#[derive(Clone, Copy, Debug)]
pub struct PortalSide {
    pub node: usize,
    /// In the room's frame, and leading out of the room. The open air has none of its own.
    pub aperture: Aperture,
    /// How far the room's wall is from the portal's centre.
    pub depth: f32,
}

/// A door or an open wall.
#[derive(Clone, Copy, Debug)]
pub struct Portal {
    /// The first is always a room.
    pub sides: [PortalSide; 2],
    /// The slot of a door's id. An open wall has none.
    pub door: Option<usize>,
    pub openness: f32,
    /// The gain of what is shut of it.
    pub transmission: f32,
}

/// A portal as one of its sides has it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Link {
    pub portal: usize,
    pub side: usize,
}

/// All portals, and those of each node.
#[derive(Clone, Default)]
pub struct DoorGraph {
    pub portals: Vec<Portal>,
    /// In the order of their nodes.
    links: Vec<Link>,
    /// Where each node's links start, and after the last node those of the open air.
    starts: Vec<usize>,
}

impl Portal {
    /// The share of the power that it passes in the bass, the middle and the treble.
    pub fn passes(&self) -> Vec3 {
        self.openness + (1.0 - self.openness) * through_solid(self.transmission)
    }
}

/// The share of the power in each band that gets through a wall or a shut door of this gain.
/// Anything solid stops the treble best.
pub fn through_solid(gain: f32) -> Vec3 {
    gain * gain * Vec3::new(1.0, 1.0, (gain * gain).max(0.06))
}

impl DoorGraph {
    pub fn new(portals: Vec<Portal>) -> Self {
        let node = |link: &Link| portals[link.portal].sides[link.side].node;
        let mut links: Vec<_> =
            (0..2 * portals.len()).map(|at| Link { portal: at / 2, side: at % 2 }).collect();
        links.sort_by_key(node);
        let nodes =
            links.iter().map(node).rfind(|&node| node != OUTSIDE).map_or(0, |last| last + 1);
        let starts =
            (0..=nodes).map(|first| links.partition_point(|link| node(link) < first)).collect();
        Self { portals, links, starts }
    }

    pub fn links(&self, node: usize) -> &[Link] {
        match self.starts.last() {
            Some(&start) if node == OUTSIDE => &self.links[start..],
            Some(_) if node < self.starts.len() - 1 => {
                &self.links[self.starts[node]..self.starts[node + 1]]
            }
            _ => &[],
        }
    }

    /// The side that a link belongs to, and the one that it leads to.
    pub fn sides(&self, link: Link) -> (&PortalSide, &PortalSide) {
        let sides = &self.portals[link.portal].sides;
        (&sides[link.side], &sides[1 - link.side])
    }

    /// Whether the walls of the room at a node stop sound.
    pub fn seals(&self, node: usize, layout: &Layout) -> bool {
        layout.boundary == Boundary::Zone
            && (layout.has_transmission || !self.links(node).is_empty())
    }

    /// The share of the pressure that its doors leave a wall of the room at a node to mirror at a
    /// point. The wall's normal points into the room.
    pub fn solidity(&self, node: usize, normal: Vec3, point: Vec3) -> f32 {
        let left_by = |&link: &Link| {
            let (portal, PortalSide { aperture, depth, .. }) =
                (&self.portals[link.portal], self.sides(link).0);
            let coordinates = aperture.coordinates(point);
            let is_in_wall = aperture.normal.dot(normal) < -0.5
                && (coordinates.z + depth).abs() < 2.0 * WALL_METRES;
            let hole = smooth_step(0.5 - aperture.beside(coordinates) / HOLE_EDGE_METRES);
            if is_in_wall { 1.0 - portal.openness * hole } else { 1.0 }
        };
        self.links(node).iter().map(left_by).product()
    }

    /// How a place in its frame stands to the room at a node.
    pub fn nearness(&self, node: usize, layout: &Layout, place: Vec3) -> RoomProximity {
        RoomProximity::new(
            layout,
            place,
            self.seals(node, layout).then(|| self.doorway(node, place)),
        )
    }

    /// For a place in a room's frame: how much it is in a doorway, and there, how much in the room.
    fn doorway(&self, node: usize, place: Vec3) -> (f32, f32) {
        let (mut most, mut sum, mut inside) = (0f32, 0.0, 0.0);
        for &link in self.links(node) {
            let ((own, other), openness) = (self.sides(link), self.portals[link.portal].openness);
            let coordinates @ Vec3 { z, .. } = own.aperture.coordinates(place);
            let more = PASSAGE_METRES.0 + (PASSAGE_METRES.1 - PASSAGE_METRES.0) * openness;
            let (start, end) = (-own.depth - more / 2.0, other.depth + more / 2.0);
            if start < z && z < end.max(WALL_METRES) {
                let weight = smooth_step(1.0 - own.aperture.beside(coordinates) / FRAME_METRES);
                (most, sum) = (most.max(weight), sum + weight);
                inside += weight * smooth_step((end - z) / (end - start));
            }
        }
        (most, inside / f32::max(sum, 1e-9))
    }
}
