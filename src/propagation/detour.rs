//! What walls and doors make of a direct sound: the ways round them, and the way through.

use glam::Vec3;

use super::doors::{
    Coupling, DoorScene, OUTSIDE, Powers, Routes, Way, bending_loss, through_solid,
};
use super::laws::soft_distance;
use super::zones::NodeShares;

/// The gain of a wall that was given none: -45 dB, about that of a light partition.
const WALL_TRANSMISSION: f32 = 0.0056;
/// Two rooms share a wall up to the first of these distances, and from the second on have one each.
const SHARED_WALL_METRES: (f32, f32) = (1.5, 3.0);
/// The area of wall through which one room's reverberation is taken to reach the next.
const SHARED_WALL_SQUARE_METRES: f32 = 12.0;
/// The share of a source's power that falls straight on one wall of a room.
const SHARE_ON_A_WALL: f32 = 1.0 / 6.0;

/// How a direct sound differs from one in plain sight.
#[derive(Clone, Copy, Debug)]
pub struct Detour {
    /// The power in the bass, the middle and the treble, against that in plain sight.
    pub power: Vec3,
    /// The share that comes along the straight line.
    pub straight: f32,
    /// The rest: where each part is heard from, in the world's axes, and its share.
    pub bent: [(Vec3, f32); Self::BENT],
    /// How much longer than the straight line the shortest way round the walls is, whether its
    /// doors are open or not. A door that swings thus bends no pitch.
    pub extra: f32,
    /// The mean direction in which it leaves the source, or zero if nothing is in its way.
    pub departure: Vec3,
}

/// One of the paths of a direct sound.
pub struct DetourPath<'a> {
    /// `None` straight through a wall.
    pub way: Option<&'a Way>,
    /// In each band, against that in plain sight.
    pub power: Vec3,
    /// Whether it goes through a wall, or a door that is mostly shut.
    pub is_muffled: bool,
}

/// A source among walls, from the listener and in the world's axes.
pub struct Obstacles<'a> {
    pub door_scene: DoorScene<'a>,
    pub routes: &'a Routes,
    pub source: Vec3,
    /// The nodes that the source is in.
    pub nodes: NodeShares,
}

impl Detour {
    pub const BENT: usize = 3;
    pub const NONE: Self = Self {
        power: Vec3::ONE,
        straight: 1.0,
        bent: [(Vec3::ZERO, 0.0); _],
        extra: 0.0,
        departure: Vec3::ZERO,
    };
}

impl Obstacles<'_> {
    /// Whether no wall and no door has any bearing on the source.
    pub fn are_none(&self) -> bool {
        self.routes.all.is_empty()
            && self.pairs().all(|(node, root, _)| node == OUTSIDE && root == OUTSIDE)
    }

    /// Each node of the source with each of the listener, and the share of that pair.
    fn pairs(&self) -> impl Iterator<Item = (usize, usize, f32)> {
        let with_roots = |(node, share)| {
            self.routes.listener.iter().map(move |(root, part)| (node, root, share * part))
        };
        self.nodes.iter().flat_map(with_roots)
    }

    /// The gain of the walls on the straight line between two nodes, and the gap between them.
    fn through_walls(&self, node: usize, root: usize) -> (f32, f32) {
        let exit = |node: usize, from: Vec3, to: Vec3| {
            let room = self.door_scene.room(node).filter(|_| self.door_scene.is_sealed(node))?;
            Some(
                room.layout
                    .exit(self.door_scene.local(room, from), self.door_scene.local(room, to)),
            )
        };
        match (exit(node, self.source, Vec3::ZERO), exit(root, Vec3::ZERO, self.source)) {
            (Some((near_metres, near)), Some((far_metres, far))) => {
                let gap = (self.source.length() - near_metres - far_metres).max(0.0);
                // A wall that was given a gain in one room has it for both.
                let shared =
                    near.into_iter().chain(far).reduce(f32::min).unwrap_or(WALL_TRANSMISSION);
                let both = near.unwrap_or(WALL_TRANSMISSION) * far.unwrap_or(WALL_TRANSMISSION);
                let apart =
                    (gap - SHARED_WALL_METRES.0) / (SHARED_WALL_METRES.1 - SHARED_WALL_METRES.0);
                (shared * (both / shared).powf(apart.clamp(0.0, 1.0)), gap)
            }
            (Some((metres, gain)), None) | (None, Some((metres, gain))) => {
                (gain.unwrap_or(WALL_TRANSMISSION), (self.source.length() - metres).max(0.0))
            }
            (None, None) => (1.0, 0.0),
        }
    }

    /// Visits every path. Returns [`Detour::extra`].
    pub fn visit(&self, mut visit: impl FnMut(DetourPath)) -> f32 {
        let (distance, mut extra) = (self.source.length(), 0.0);
        let left_of = |way: &Way| {
            bending_loss(way.extra)
                * (soft_distance(distance) / soft_distance(distance + way.extra)).powi(2)
        };
        let find = |node, route| Way::new(&self.door_scene, self.routes, self.source, node, route);
        for (node, root, share) in self.pairs() {
            if node == root || !(self.door_scene.is_sealed(node) || self.door_scene.is_sealed(root))
            {
                let way = find(if node == root { node } else { OUTSIDE }, None);
                visit(DetourPath {
                    way: Some(&way),
                    power: share * left_of(&way),
                    is_muffled: false,
                });
                extra += share * way.extra;
                continue;
            }
            // The doors of a wall, and the wall, together pass no more than no wall would.
            let (mut spare, mut shortest) = (Vec3::ONE, None::<f32>);
            for route in self
                .routes
                .between(self.door_scene.behind_doors(root), self.door_scene.behind_doors(node))
            {
                let (way, passes) = (find(node, Some(route)), self.routes.all[route].passes);
                let power = passes * left_of(&way) * spare;
                visit(DetourPath {
                    way: Some(&way),
                    power: share * power,
                    is_muffled: passes.y < 0.1,
                });
                spare -= power;
                shortest = Some(shortest.map_or(way.extra, |other| other.min(way.extra)));
            }
            let power = share * spare * through_solid(self.through_walls(node, root).0);
            visit(DetourPath { way: None, power, is_muffled: true });
            extra += share * shortest.unwrap_or(0.0);
        }
        extra
    }

    /// All paths together.
    pub fn detour(&self) -> Detour {
        let mut detour = Detour { power: Vec3::ZERO, straight: 0.0, ..Detour::NONE };
        detour.extra = self.visit(|DetourPath { way, power, .. }| {
            detour.power += power;
            let heading = way.map_or(Vec3::ZERO, |way| way.first) - self.source;
            detour.departure += power.y * heading.normalize_or_zero();
            match way.filter(|way| !way.is_straight()) {
                Some(way) => {
                    let weakest = detour.bent.iter_mut().min_by(|a, b| a.1.total_cmp(&b.1));
                    weakest
                        .into_iter()
                        .filter(|weakest| weakest.1 < power.y)
                        .for_each(|weakest| *weakest = (way.last, power.y));
                }
                None => detour.straight += power.y,
            }
        });
        let total =
            (detour.straight + detour.bent.iter().map(|bent| bent.1).sum::<f32>()).max(1e-30);
        detour.straight /= total;
        detour.departure /= total;
        detour.bent.iter_mut().for_each(|bent| bent.1 /= total);
        detour
    }

    /// The reverberant power that the source gives the nodes that are heard.
    pub fn powers(&self, coupling: &Coupling) -> Powers {
        let mut powers = Powers::default();
        for (node, share) in self.nodes.iter() {
            let node = self.door_scene.behind_doors(node);
            coupling.add_source(
                &mut powers,
                &self.door_scene,
                self.routes,
                (node, share),
                self.source,
            );
        }
        for (node, root, share) in
            self.pairs().filter(|&(node, root, _)| node != root && self.door_scene.is_sealed(root))
        {
            let (gain, gap) = self.through_walls(node, root);
            let absorption =
                self.door_scene.room(node).map_or(f32::INFINITY, |room| room.layout.absorption);
            let falls = (SHARED_WALL_SQUARE_METRES / absorption).min(0.5) + SHARE_ON_A_WALL;
            // An open wall is a portal, and has been counted as one.
            let passed =
                if gain < 1.0 { gain * gain * falls / (1.0 + gap * gap / 4.0) } else { 0.0 };
            coupling.add(&mut powers, root, share * passed);
        }
        powers
    }
}
