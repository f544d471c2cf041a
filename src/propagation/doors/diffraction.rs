//! The shortest way of a sound through doors and round corners, and what it loses by bending.

use glam::Vec3;

use super::routes::{DoorScene, MAX_DOORS, Routes};
use crate::acoustics::SPEED_OF_SOUND;

/// The frequencies that stand for the bass, the middle and the treble.
const BANDS_HZ: Vec3 = Vec3::new(150.0, 1000.0, 6000.0);
/// The power falls as 1 / (1 + this · the Fresnel number). Deep in the shadow that is the slope of
/// Maekawa's chart for a screen, but it starts from no loss, so that nothing in sight is changed.
const LOSS_PER_FRESNEL: f32 = 4.0;
/// No screen takes more than 25 dB.
const LEAST_POWER: f32 = 3e-3;
/// How often each door's point is moved to suit its neighbours.
const TIGHTENINGS: usize = 3;

/// The share of the power in each band that is left of a way which is `extra` metres longer than
/// the straight line.
pub fn bending_loss(extra: f32) -> Vec3 {
    let fresnel = 2.0 * extra * BANDS_HZ / SPEED_OF_SOUND;
    LEAST_POWER + (1.0 - LEAST_POWER) / (1.0 + LOSS_PER_FRESNEL * fresnel)
}

/// A way from a place to the listener.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    /// Its start, its point in each door, and the listener.
    points: [Vec3; MAX_DOORS + 2],
    /// The node that each stretch between two of those lies in.
    nodes: [usize; MAX_DOORS + 1],
    doors: usize,
    /// How much longer it is than the straight line.
    pub extra: f32,
    /// Where it heads for from its start, and where the listener hears it from.
    pub first: Vec3,
    pub last: Vec3,
}

impl Way {
    /// From a place in `node`, along a route from there or else within the node.
    pub fn new(
        door_scene: &DoorScene,
        routes: &Routes,
        start: Vec3,
        node: usize,
        route: Option<usize>,
    ) -> Self {
        let mut way = Self {
            points: [Vec3::ZERO; _],
            nodes: [node; _],
            doors: 0,
            extra: 0.0,
            first: Vec3::ZERO,
            last: start,
        };
        let chain = || route.into_iter().flat_map(|route| routes.chain(route));
        way.points[0] = start;
        for door in chain() {
            way.doors += 1;
            // If the listener is in sight, this is the answer already.
            way.points[way.doors] = door.aperture.passage(start, Vec3::ZERO);
            way.nodes[way.doors] = door_scene.graph.sides(door.link).0.node;
        }
        let mut bends = [None; MAX_DOORS + 1];
        for round in 0..=TIGHTENINGS {
            for (stretch, bend) in bends.iter_mut().enumerate().take(way.doors + 1) {
                *bend = door_scene.bend(
                    way.nodes[stretch],
                    way.points[stretch],
                    way.points[stretch + 1],
                    |_| {},
                );
            }
            if round == TIGHTENINGS
                || way.doors == 0
                || (way.doors == 1 && bends.iter().all(Option::is_none))
            {
                break;
            }
            for (index, door) in chain().enumerate() {
                let from = bends[index].map_or(way.points[index], |bend| bend.last);
                let to = bends[index + 1].map_or(way.points[index + 2], |bend| bend.first);
                way.points[index + 1] = door.aperture.passage(from, to);
            }
        }
        let stretches =
            way.points[..way.doors + 2].windows(2).map(|ends| ends[0].distance(ends[1]));
        let round_corners = bends.iter().flatten().map(|bend| bend.extra);
        way.extra = (stretches.chain(round_corners).sum::<f32>() - start.length()).max(0.0);
        way.first = bends[0].map_or(way.points[1], |bend| bend.first);
        way.last = bends[way.doors].map_or(way.points[way.doors], |bend| bend.last);
        way
    }

    /// Visits its start, every turn, and the listener.
    pub fn visit(&self, door_scene: &DoorScene, mut visit: impl FnMut(Vec3)) {
        for stretch in 0..=self.doors {
            visit(self.points[stretch]);
            door_scene.bend(
                self.nodes[stretch],
                self.points[stretch],
                self.points[stretch + 1],
                &mut visit,
            );
        }
        visit(Vec3::ZERO);
    }

    /// Whether it is the straight line, but for rounding.
    pub fn is_straight(&self) -> bool {
        self.extra <= 1e-5 * self.points[0].length()
    }
}
