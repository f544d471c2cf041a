//! Reverberation between rooms: which are heard through doors, and what power reaches them.
//!
//! Each room is a diffuse field. The power in it leaves through its absorption and its doors in
//! proportion to their areas, and an opening is heard by the share of all directions that it covers.
//!
//! No room's sound is fed to another, so nothing can build up in a loop. What a long tail would keep
//! alive in a deader room is played by the long one instead, from all round the listener.

use std::array::from_fn;

use glam::{Quat, Vec3};

use super::diffraction::{Way, bending_loss};
use super::graph::{Link, OUTSIDE};
use super::routes::{DoorScene, MAX_ROUTES, Routes};
use crate::propagation::openings::{Opening, Openings};
use crate::propagation::zones::NodeShares;

/// The most rooms that are heard through doors at one time. Each costs a convolution.
const RADIATING_ROOMS: usize = 4;
/// The nodes whose power is followed: the listener's, those, and the open air.
const HEARD: usize = NodeShares::CAPACITY + RADIATING_ROOMS + 1;
/// A room is heard through at most this many doors in a row. Further ones only excite nearer ones.
const RADIATING_DOORS: usize = 3;
/// A room that is heard counts this much more, so that rooms do not flutter in and out.
const HYSTERESIS: f32 = 2.0;
/// However open a room is, some of it is heard.
const MAX_OPEN_SHARE: f32 = 0.9;
/// Fills the list of heard nodes. Comparing `Option`s there compiles to reads of their unset values,
/// which valgrind reports to every game that runs under it.
const NO_NODE: usize = OUTSIDE - 1;
/// The rounds in which power is passed from room to room.
const ROUNDS: usize = 12;

/// One value for each node that is heard.
pub type Powers = [f32; HEARD];

/// A node that the routes reach.
#[derive(Clone, Copy)]
struct Reached {
    node: usize,
    /// Its own absorption, and with that of its doors, in square metres.
    absorption: f32,
    total_absorption: f32,
    /// The power that each heard node gets of a unit that enters this one.
    reaches: Powers,
    /// How it is heard through doors, and the share of all directions that its own doors take.
    openings: Openings,
    open_share: f32,
    /// The share of its reverberation that lingers in the listener's rooms.
    lingering: f32,
}

/// How the listener hears a room's reverberation, apart from being in it.
#[derive(Clone, Copy, Default)]
pub struct Hearing {
    pub openings: Openings,
    /// The share of all directions that its doors take up for a listener inside it.
    pub open_share: f32,
    /// The share of its power that comes from all round.
    pub lingering: f32,
}

/// The flow of reverberant power round the listener.
pub struct Coupling {
    reached: Vec<Reached>,
    /// For each node, its place in `reached`.
    places: Vec<u8>,
    heard: [usize; HEARD],
    /// For each heard node: the share of the power in each other one that the other plays for it.
    left_to: [Powers; HEARD],
}

impl Coupling {
    pub fn new(nodes: usize) -> Self {
        let reached = Vec::with_capacity(MAX_ROUTES + NodeShares::CAPACITY + 1);
        Self { reached, places: vec![0; nodes], heard: [NO_NODE; _], left_to: Default::default() }
    }

    fn place(&self, node: usize) -> Option<usize> {
        // The open air comes first. A stale place names another node, or none.
        let place = self.places.get(node).map_or(0, |&place| usize::from(place));
        self.reached.get(place).is_some_and(|reached| reached.node == node).then_some(place)
    }

    /// Follows the listener. `has_changed` if the routes were chosen again.
    pub fn update(&mut self, door_scene: &DoorScene, routes: &Routes, has_changed: bool) {
        if has_changed {
            self.gather(door_scene, routes);
        }
        self.radiate(door_scene, routes);
        let heard = self.choose(door_scene, routes);
        if std::mem::replace(&mut self.heard, heard) != heard || has_changed {
            self.spread(door_scene);
        }
        self.linger(door_scene, routes);
    }

    fn gather(&mut self, door_scene: &DoorScene, routes: &Routes) {
        self.reached.clear();
        let nodes =
            routes.roots.iter().map(|root| root.0).chain(routes.all.iter().map(|route| route.node));
        for node in [OUTSIDE].into_iter().chain(nodes) {
            if self.place(node).is_none() {
                let absorption =
                    door_scene.room(node).map_or(f32::INFINITY, |room| room.layout.absorption);
                let links = door_scene.graph.links(node).iter().filter(|_| node != OUTSIDE);
                let portals = links.map(|link| &door_scene.graph.portals[link.portal]);
                let doors: f32 =
                    portals.map(|portal| portal.sides[0].aperture.area() * portal.passes().y).sum();
                self.places
                    .get_mut(node)
                    .into_iter()
                    .for_each(|place| *place = self.reached.len() as u8);
                self.reached.push(Reached {
                    node,
                    absorption,
                    total_absorption: absorption + doors,
                    reaches: [0.0; _],
                    openings: Openings::default(),
                    open_share: 0.0,
                    lingering: 0.0,
                });
            }
        }
    }

    /// Finds how each room is heard from its doors.
    fn radiate(&mut self, door_scene: &DoorScene, routes: &Routes) {
        for reached in &mut self.reached {
            (reached.openings, reached.open_share, reached.lingering) = Default::default();
        }
        for route in routes.all.iter().filter(|route| route.doors <= RADIATING_DOORS) {
            let (door, near_node) =
                (route.aperture.reversed(), door_scene.graph.sides(route.link).0.node);
            let way = Way::new(door_scene, routes, door.centre, near_node, route.parent);
            // The door looks as it would along the way, were that pulled straight.
            let towards = (way.first - door.centre).normalize_or(-door.normal);
            let viewpoint = door.centre + towards * (door.centre.length() + way.extra);
            let power = door.share_of_sphere(viewpoint) * route.passes * bending_loss(way.extra);
            let turn = match way.last.try_normalize().filter(|_| !way.is_straight()) {
                Some(heard_from) => Quat::from_rotation_arc(-towards, heard_from),
                None => Quat::IDENTITY,
            };
            let (Some(root), Some(room)) = (self.place(route.root), self.place(route.node)) else {
                continue;
            };
            self.reached[root].open_share += if route.doors == 1 { power.y } else { 0.0 };
            let power = power * routes.roots.of(route.root);
            let directions = door.quarters(viewpoint).map(|quarter| turn * quarter);
            self.reached[room].openings.add(Opening { directions, share: power.y }, power.z);
        }
    }

    fn choose(&self, door_scene: &DoorScene, routes: &Routes) -> [usize; HEARD] {
        let mut loudest = [(0.0, None); RADIATING_ROOMS];
        for reached in self.reached.iter().filter(|reached| routes.roots.of(reached.node) == 0.0) {
            let bonus = if self.heard.contains(&reached.node) { HYSTERESIS } else { 1.0 };
            let level = bonus * reached.openings.share() / reached.total_absorption;
            let weakest = loudest.iter_mut().min_by(|a, b| f32::total_cmp(&a.0, &b.0));
            if let Some(weakest) = weakest
                .filter(|weakest| level > weakest.0 && door_scene.room(reached.node).is_some())
            {
                *weakest = (level, Some(reached.node));
            }
        }
        let rooms = routes.roots.iter().map(|root| root.0).filter(|&node| node != OUTSIDE);
        let mut nodes = rooms.chain(loudest.into_iter().filter_map(|room| room.1)).chain([OUTSIDE]);
        let mut heard = from_fn(|_| nodes.next().unwrap_or(NO_NODE));
        heard.sort_unstable();
        heard
    }

    /// Solves for the power that the heard nodes get from each of the others.
    fn spread(&mut self, door_scene: &DoorScene) {
        self.reached.iter_mut().for_each(|reached| reached.reaches = [0.0; _]);
        let count = self.reached.len();
        for place in (0..ROUNDS).flat_map(|_| 0..count) {
            let Reached { node, total_absorption, .. } = self.reached[place];
            let mut reaches = self.heard.map(|heard| f32::from(heard == node));
            for &link in door_scene.graph.links(node).iter().filter(|_| node != OUTSIDE) {
                let portal = &door_scene.graph.portals[link.portal];
                let share = portal.sides[0].aperture.area() * portal.passes().y / total_absorption;
                self.add(&mut reaches, door_scene.graph.sides(link).1.node, share);
            }
            self.reached[place].reaches = reaches;
        }
    }

    /// Lets each room that rings longer than the listener's play what it gives to that.
    fn linger(&mut self, door_scene: &DoorScene, routes: &Routes) {
        self.left_to = Default::default();
        for route in routes.all.iter().filter(|route| route.doors == 1) {
            let [Some((near, near_place, near_decay)), Some((far, far_place, far_decay))] =
                [route.root, route.node].map(|node| {
                    let decay = door_scene.room(node)?.profile.reverberation_seconds;
                    Some((self.index(node)?, self.place(node)?, decay))
                })
            else {
                continue;
            };
            // Two decays in a row end as the slower does, and the sooner the more they differ.
            let slower = 1.0 - (near_decay.max(1e-3) / far_decay.max(1e-3)).min(1.0).powi(4);
            let inside = routes.roots.of(route.root);
            let area = route.aperture.area() * route.passes.y * slower * inside;
            let Reached { total_absorption, open_share, openings, .. } = self.reached[near_place];
            let heard = inside * (1.0 - open_share.min(MAX_OPEN_SHARE)) + openings.share();
            self.left_to[near][far] += area / self.reached[far_place].total_absorption;
            self.reached[far_place].lingering += heard * area / total_absorption;
        }
    }

    fn index(&self, node: usize) -> Option<usize> {
        self.heard.iter().position(|&heard| heard == node)
    }

    /// Adds what the heard nodes get of a power that enters a node.
    pub fn add(&self, powers: &mut Powers, node: usize, power: f32) {
        if let Some(place) = self.place(node) {
            powers
                .iter_mut()
                .zip(self.reached[place].reaches)
                .for_each(|(sum, part)| *sum += power * part);
        }
    }

    /// Adds what the heard nodes get of a source that is in a node by this share. The part of its
    /// sound that falls straight on a door goes to the room behind it.
    pub fn add_source(
        &self,
        powers: &mut Powers,
        door_scene: &DoorScene,
        routes: &Routes,
        (node, share): (usize, f32),
        source: Vec3,
    ) {
        let mut left = 1.0;
        let mut pass = |link: Link| {
            let Some(aperture) = door_scene.aperture(link) else { return };
            let bend = door_scene.bend(node, source, aperture.centre, |_| {});
            let falls = aperture.share_of_sphere(source)
                * bending_loss(bend.map_or(0.0, |bend| bend.extra)).y;
            let passed = (falls * door_scene.graph.portals[link.portal].passes().y).min(left);
            self.add(powers, door_scene.graph.sides(link).1.node, share * passed);
            left -= passed;
        };
        if node == OUTSIDE {
            // The open air may have very many doors, of which only those on the routes matter.
            let exits =
                || routes.all.iter().filter_map(|route| route.link_from(OUTSIDE, door_scene.graph));
            let firsts = exits()
                .enumerate()
                .filter(|&(index, link)| !exits().take(index).any(|other| other == link));
            firsts.for_each(|(_, link)| pass(link));
        } else if self.place(node).is_some() {
            door_scene.graph.links(node).iter().copied().for_each(pass);
            self.add(powers, node, share * left);
        }
    }

    /// The nodes that are heard.
    pub fn heard(&self) -> impl Iterator<Item = usize> + use<> {
        self.heard.into_iter().filter(|&node| node != NO_NODE)
    }

    /// What a node's reverberation is to be fed with: its power, less what its doors take away
    /// beyond the absorption that it was measured with.
    pub fn fed(&self, powers: &Powers, node: usize) -> f32 {
        let Some(index) = self.index(node) else { return 0.0 };
        let left: f32 =
            self.left_to[index].iter().zip(powers).map(|(share, power)| share * power).sum();
        let room = self
            .place(node)
            .map(|place| &self.reached[place])
            .filter(|room| room.absorption.is_finite());
        (powers[index] - left).max(0.0)
            * room.map_or(1.0, |room| room.absorption / room.total_absorption)
    }

    pub fn hearing(&self, node: usize) -> Hearing {
        let place = self.index(node).and_then(|_| self.place(node));
        place.map_or_else(Hearing::default, |place| {
            let Reached { openings, open_share, lingering, .. } = self.reached[place];
            Hearing { openings, open_share: open_share.min(MAX_OPEN_SHARE), lingering }
        })
    }
}
