//! The chains of doors that lead away from the listener, the most audible first.

use glam::{DVec3, Vec3};

use super::aperture::Aperture;
use super::graph::{DoorGraph, Link, OUTSIDE};
use crate::propagation::room::{PlacedRoom, RoomSlots, room_at};
use crate::propagation::shape::Bend;
use crate::propagation::zones::NodeShares;

/// The most doors in one chain, the most chains into one room, and the most in all.
pub const MAX_DOORS: usize = 6;
const ROUTES_TO_A_NODE: usize = 4;
pub const MAX_ROUTES: usize = 96;
/// What is left of a route's rank with each further door, for the edges that it bends round.
const RANK_PER_DOOR: f32 = 0.3;
/// Routes that rank lower than this are 100 dB down.
const LEAST_RANK: f32 = 1e-10;
/// The routes are chosen again when the listener has gone this far.
const RETHINK_METRES: f32 = 0.5;

/// The rooms, their doors and the listener.
#[derive(Clone, Copy)]
pub struct DoorScene<'a> {
    pub rooms: &'a RoomSlots,
    pub graph: &'a DoorGraph,
    pub listener: DVec3,
}

/// A chain of doors from one of the listener's rooms, by its last door.
#[derive(Clone, Copy, Debug, Default)]
pub struct Route {
    /// The node that it starts in, and the one that it ends in.
    pub root: usize,
    pub node: usize,
    /// The route that it continues, and the doors in all.
    pub parent: Option<usize>,
    pub doors: usize,
    pub link: Link,
    /// It leads towards the listener.
    pub aperture: Aperture,
    /// The share of the power in each band that gets through all of its doors.
    pub passes: Vec3,
    /// From centre to centre.
    length: f32,
    rank: f32,
}

/// A tree of routes from each room that the listener is in.
pub struct Routes {
    pub all: Vec<Route>,
    /// The nodes that the listener is in, and the same as the doors know them.
    pub listener: NodeShares,
    pub roots: NodeShares,
    /// The routes that could be taken next.
    frontier: Vec<Route>,
    /// Where the first door was when they were chosen.
    first_door: Vec3,
}

impl Route {
    /// Its last door as a node on either side of it has it.
    pub fn link_from(&self, node: usize, graph: &DoorGraph) -> Option<Link> {
        let side =
            graph.portals[self.link.portal].sides.iter().position(|side| side.node == node)?;
        Some(Link { side, ..self.link })
    }
}

impl DoorScene<'_> {
    pub fn room(&self, node: usize) -> Option<&PlacedRoom> {
        room_at(self.rooms, node)
    }

    /// The way round the corners between two places in a node, unless it is straight.
    pub fn bend(
        &self,
        node: usize,
        from: Vec3,
        to: Vec3,
        mut visit: impl FnMut(Vec3),
    ) -> Option<Bend> {
        let room = self.room(node)?;
        let outline = room.layout.outline.as_ref()?;
        let seen = |place: Vec3| (room.frame.world(place) - self.listener).as_vec3();
        let bend =
            outline.bend(self.local(room, from), self.local(room, to), |turn| visit(seen(turn)))?;
        Some(Bend { first: seen(bend.first), last: seen(bend.last), ..bend })
    }

    /// A place in a room's frame.
    pub fn local(&self, room: &PlacedRoom, place: Vec3) -> Vec3 {
        room.frame.local(self.listener + place.as_dvec3())
    }

    /// Whether the walls of a node stop sound.
    pub fn is_sealed(&self, node: usize) -> bool {
        self.room(node).is_some_and(|room| self.graph.seals(node, &room.layout))
    }

    /// A node as the doors know it: a room whose walls stop no sound is part of the open air.
    pub fn behind_doors(&self, node: usize) -> usize {
        if self.is_sealed(node) { node } else { OUTSIDE }
    }

    /// A link's aperture as it lies from the listener, leading out of the link's own side.
    pub fn aperture(&self, link: Link) -> Option<Aperture> {
        let (own, other) = self.graph.sides(link);
        let side = if own.node == OUTSIDE { other } else { own };
        let frame = self.room(side.node)?.frame;
        let aperture =
            side.aperture.moved(frame.rotation, (frame.position - self.listener).as_vec3());
        Some(if own.node == OUTSIDE { aperture.reversed() } else { aperture })
    }
}

impl Default for Routes {
    fn default() -> Self {
        Self {
            all: Vec::with_capacity(MAX_ROUTES),
            listener: NodeShares::default(),
            roots: NodeShares::default(),
            frontier: Vec::with_capacity(2 * MAX_ROUTES),
            first_door: Vec3::ZERO,
        }
    }
}

impl Routes {
    /// Follows the listener. Returns whether the routes were chosen again, as they are for certain
    /// if `has_changed`.
    pub fn update(
        &mut self,
        door_scene: &DoorScene,
        listener: NodeShares,
        has_changed: bool,
    ) -> bool {
        let mut roots = NodeShares::default();
        listener.iter().for_each(|(node, share)| roots.add(door_scene.behind_doors(node), share));
        let has_same_roots =
            roots.iter().map(|root| root.0).eq(self.roots.iter().map(|root| root.0));
        (self.listener, self.roots) = (listener, roots);
        if !has_changed && has_same_roots && !self.all.is_empty() {
            for route in &mut self.all {
                route.aperture = door_scene.aperture(route.link).unwrap_or_default().reversed();
            }
            if self.all[0].aperture.centre.distance(self.first_door) < RETHINK_METRES {
                return false;
            }
        }
        self.all.clear();
        self.frontier.clear();
        for (root, _) in roots.iter() {
            let start = Route { root, node: root, passes: Vec3::ONE, ..Route::default() };
            self.widen(door_scene, &start, None);
        }
        while self.all.len() < MAX_ROUTES {
            let ranks = self.frontier.iter().map(|route| route.rank).enumerate();
            let Some((best, _)) = ranks.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            let route = self.frontier.swap_remove(best);
            if self.between(route.root, route.node).count() < ROUTES_TO_A_NODE {
                self.all.push(route);
                self.widen(door_scene, &route, Some(self.all.len() - 1));
            }
        }
        self.first_door = self.all.first().map_or(Vec3::ZERO, |route| route.aperture.centre);
        true
    }

    /// Adds the routes that go one door further to the frontier.
    fn widen(&mut self, door_scene: &DoorScene, from: &Route, parent: Option<usize>) {
        for &link in door_scene.graph.links(from.node).iter().filter(|_| from.doors < MAX_DOORS) {
            let node = door_scene.graph.sides(link).1.node;
            let is_loop = node == from.root
                || parent.is_some_and(|last| self.chain(last).any(|route| route.node == node));
            let Some(aperture) = door_scene.aperture(link).filter(|_| !is_loop) else { continue };
            let passes = from.passes * door_scene.graph.portals[link.portal].passes();
            let length = from.length + from.aperture.centre.distance(aperture.centre);
            let rank = passes.y * RANK_PER_DOOR.powi(from.doors as i32) / (1.0 + length * length);
            let route = Route {
                node,
                parent,
                doors: from.doors + 1,
                link,
                aperture: aperture.reversed(),
                passes,
                length,
                rank,
                ..*from
            };
            if rank < LEAST_RANK {
                continue;
            } else if self.frontier.len() < self.frontier.capacity() {
                self.frontier.push(route);
            } else if let Some(worst) =
                self.frontier.iter_mut().min_by(|a, b| a.rank.total_cmp(&b.rank))
            {
                *worst = if worst.rank < rank { route } else { *worst };
            }
        }
    }

    /// The indices of the routes from one of the listener's nodes to another.
    pub fn between(&self, root: usize, node: usize) -> impl Iterator<Item = usize> {
        (0..self.all.len())
            .filter(move |&index| self.all[index].node == node && self.all[index].root == root)
    }

    /// A route, and those that it continues: its doors in the order in which sound meets them.
    pub fn chain(&self, index: usize) -> impl Iterator<Item = &Route> {
        std::iter::successors(Some(&self.all[index]), |route| Some(&self.all[route.parent?]))
    }
}
