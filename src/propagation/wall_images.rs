//! One source's reflections in the walls of a room, from tick to tick.
//!
//! Which images can be seen is searched for now and then. Where each is, and so its delay and its
//! direction, is worked out in every tick.

use std::array::from_fn;
use std::cell::Cell;

use glam::{Vec3, Vec4};

use super::images::{BANK, Lanes, ReflectionPaths, View};
use super::layout::WallReflections;
use super::motion::Timing;
use super::shape::{Chain, Faces, ImageList, MAX_IMAGES, NO_BOUNCE, Outline, Solidity};
use crate::dsp::smoothing::Smoother;

/// A search is repeated no sooner than this, and not before something has moved by this much.
const SEARCH_SECONDS: f32 = 0.03;
const SEARCH_METRES: f32 = 0.005;
/// The searches in one tick: on average in a crowd, at most, and at most with sounds that start.
const MEAN_SEARCHES: f32 = 3.0;
const MOST_SEARCHES: u32 = 4;
const MOST_FIRST_SEARCHES: u32 = 16;
/// An image that has no lane takes that of one which is this many times weaker.
const EVICTION_RATIO: f32 = 1.5;
/// A lane that has faded to this strength is free.
const FADED: f32 = 1e-4;

/// Spreads the searches of all sources over the ticks.
#[derive(Default)]
pub struct SearchQuota {
    /// The sources that played reflections in the last tick, and so far in this one.
    players_before: u32,
    players: Cell<u32>,
    searches: Cell<u32>,
}

impl SearchQuota {
    pub fn start_tick(&mut self) {
        (self.players_before, _) = (self.players.take(), self.searches.take());
    }

    /// Whether a source whose last search was this many ticks ago, if ever, may search now.
    fn grants(&self, age_ticks: Option<u32>, timing: &Timing) -> bool {
        let interval =
            (SEARCH_SECONDS / timing.tick_seconds).max(self.players_before as f32 / MEAN_SEARCHES);
        let most = age_ticks.map_or(MOST_FIRST_SEARCHES, |age| {
            if age as f32 >= interval { MOST_SEARCHES } else { 0 }
        });
        let is_granted = self.searches.get() < most;
        self.searches.set(self.searches.get() + u32::from(is_granted));
        is_granted
    }
}

/// A place for one image source, which it keeps until it has faded out.
#[derive(Clone, Copy, Default)]
struct Lane {
    mirrors: Option<Chain>,
    target: f32,
    strength: Smoother<f32>,
}

impl Lane {
    /// The image of a place, whose `w` is 1, or of a direction, whose `w` is 0.
    #[inline(always)]
    fn mirrored(&self, walls: &WallReflections, mut place: Vec4) -> Vec3 {
        for plane in self.mirrors.unwrap_or([NO_BOUNCE; 3]) {
            if let Some(plane) = walls.planes.get(usize::from(plane)).map(Smoother::value) {
                place -= 2.0 * plane.dot(place) * plane.with_w(0.0);
            }
        }
        place.truncate()
    }
}

/// What a search depends on.
pub struct Sight<'a> {
    pub faces: &'a Faces,
    pub outline: Option<&'a Outline>,
    pub solidity: Solidity<'a>,
    pub listener: Vec3,
    pub source: Vec3,
    /// Changes with the walls and the doors.
    pub walls_revision: u32,
}

/// The image sources that play.
pub struct WallImages {
    found: ImageList,
    lanes: [Lane; MAX_IMAGES],
    /// The lanes that play.
    count: usize,
    /// The listener, the source and the walls of the last search, and the ticks since.
    searched: Option<(Vec3, Vec3, u32)>,
    age_ticks: u32,
    /// Whether images are waiting for lanes that are fading out.
    must_assign: bool,
}

impl Default for WallImages {
    fn default() -> Self {
        let lanes = [Lane::default(); _];
        Self {
            found: ImageList::default(),
            lanes,
            count: 0,
            searched: None,
            age_ticks: 0,
            must_assign: false,
        }
    }
}

impl WallImages {
    /// Forgets all images. The next that are found start at their full strength.
    pub fn restart(&mut self) {
        (self.searched, self.count, self.age_ticks) = (None, 0, 0);
    }

    /// The banks that it could fill. It is never none, or it would not be searched again.
    pub fn banks(&self) -> usize {
        let last_used = self.lanes[..self.count].iter().rposition(|lane| lane.mirrors.is_some());
        let found = if self.searched.is_some() { self.found.images().len() } else { MAX_IMAGES };
        found.max(last_used.unwrap_or(0) + 1).div_ceil(BANK)
    }

    /// Advances by one tick, in which this many banks play.
    pub fn advance(&mut self, banks: usize, sight: &Sight, quota: &SearchQuota, timing: &Timing) {
        let count = (banks * BANK).min(MAX_IMAGES);
        let snap = self.searched.is_none() && self.age_ticks == 0;
        self.lanes[self.count.min(count)..count].fill(Lane::default());
        self.must_assign |= std::mem::replace(&mut self.count, count) != count;
        self.age_ticks = self.age_ticks.saturating_add(1);
        if count == 0 {
            return;
        }
        quota.players.set(quota.players.get() + 1);
        let is_stale = self.searched.is_none_or(|(listener, source, walls)| {
            walls != sight.walls_revision
                || listener.distance(sight.listener) + source.distance(sight.source) > SEARCH_METRES
        });
        if is_stale && quota.grants(self.searched.map(|_| self.age_ticks), timing) {
            sight.faces.find_images(
                sight.outline,
                sight.solidity,
                sight.listener,
                sight.source,
                &mut self.found,
            );
            self.searched = Some((sight.listener, sight.source, sight.walls_revision));
            (self.age_ticks, self.must_assign) = (0, true);
        }
        if self.searched.is_some() && std::mem::take(&mut self.must_assign) {
            self.assign();
        }
        for lane in self.lanes[..count].iter_mut().filter(|lane| lane.mirrors.is_some()) {
            if lane.strength.gain(lane.target, timing.gain, snap) < FADED && lane.target == 0.0 {
                (*lane, self.must_assign) = (Lane::default(), true);
            }
        }
    }

    /// Gives the strongest images lanes, and fades the others out.
    fn assign(&mut self) {
        let (lanes, images) = (&mut self.lanes[..self.count], self.found.images());
        lanes.iter_mut().for_each(|lane| lane.target = 0.0);
        let mut strongest_waiting = 0f32;
        for (rank, image) in images.iter().enumerate() {
            let is_worthy = rank < lanes.len();
            let own = lanes.iter().position(|lane| lane.mirrors == Some(image.mirrors));
            match own.or_else(|| lanes.iter().position(|lane| is_worthy && lane.mirrors.is_none()))
            {
                Some(_) if !is_worthy && EVICTION_RATIO * image.gain() < strongest_waiting => {}
                Some(lane) => {
                    (lanes[lane].mirrors, lanes[lane].target) =
                        (Some(image.mirrors), image.strength)
                }
                None if is_worthy => strongest_waiting = strongest_waiting.max(image.gain()),
                None => {}
            }
        }
    }

    /// For each reflection of a bank, the cosine between the source's axis and the way in which it
    /// leaves.
    pub fn departures(
        &self,
        bank: usize,
        walls: &WallReflections,
        view: &View,
        axis: Vec3,
    ) -> Lanes {
        from_fn(|i| {
            let lane = &self.lanes[bank * BANK + i];
            let way = view.listener - lane.mirrored(walls, view.source.extend(1.0));
            lane.mirrored(walls, axis.extend(0.0)).dot(way.normalize_or_zero())
        })
    }

    /// The paths of one bank.
    #[inline(always)]
    pub fn paths(&self, bank: usize, walls: &WallReflections, view: &View) -> ReflectionPaths {
        let lanes = &self.lanes[bank * BANK..][..BANK];
        let offsets: [Vec3; BANK] =
            from_fn(|i| lanes[i].mirrored(walls, view.source.extend(1.0)) - view.listener);
        let [x, y, z]: [Lanes; 3] = from_fn(|axis| from_fn(|i| offsets[i][axis]));
        let distance: Lanes =
            from_fn(|i| (x[i] * x[i] + y[i] * y[i] + z[i] * z[i]).sqrt().max(1e-6));
        let held = view.source.distance(view.listener);
        let strength: Lanes = from_fn(|i| lanes[i].strength.value());
        ReflectionPaths {
            direction: [x, y, z].map(|axis| from_fn(|i| axis[i] / distance[i])),
            gain: from_fn(|i| strength[i] * view.wall_gain(distance[i])),
            detour: from_fn(|i| (distance[i] - held - view.bend).max(0.0)),
        }
    }
}
