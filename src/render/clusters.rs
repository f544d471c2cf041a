//! Direct sounds that come from about one direction, and share one pair of HRIRs and one filter for
//! the room's colour.
//!
//! A cluster sits at the centre of its members' power, so their errors mostly cancel, even for a
//! crowd on one side. An Ambisonic bus would be off by 2 to 5 dB at the far ear there.

use glam::{Quat, Vec3};

use super::colours::Colours;
use super::groups::Buses;
use crate::dsp::fir::History;
use crate::dsp::kernels::Kernels;
use crate::dsp::row::{Row, Span};
use crate::dsp::smoothing::{Ramp, Smoother, SmoothingRate, Transition};
use crate::output::Panning;
use crate::prepare::{Panner, RenderFormat};
use crate::propagation::{Heading, World};

/// When all are in use, a sound that fits none keeps its own HRIRs.
const MOST_CLUSTERS: usize = 32;
/// Against the angle within which a sound joins: the one at which it leaves, and the one within
/// which two clusters become one.
const LEAVING: f32 = 1.3;
const MERGING: f32 = 0.7;
/// How far a cluster trails the centre of its members.
const LAG_SECONDS: f32 = 0.1;

struct Cluster {
    group: usize,
    /// In the world's axes, so that it does not trail the head's turns.
    centre: Smoother<Vec3>,
    direction: Vec3,
    /// The directions of its members in this tick, each times its power.
    pull: Vec3,
    /// Whether sounds may join it and stay in it.
    is_open: bool,
    /// The frames until it has played all that it was given. It is free at zero.
    ringing: usize,
    /// What its members have given it: ready for the HRIRs, and still to be coloured.
    signal: [Row; 1],
    uncoloured: [Row; 1],
    history: History,
    /// The frames until that history is silent.
    colouring: usize,
    panning: Panning,
}

/// The clusters of a scene. Only headphones have any, since panning to loudspeakers costs little.
pub struct Clusters {
    kernels: Kernels,
    clusters: Vec<Cluster>,
    head: Heading,
    /// From the head's axes to the world's.
    turn: Quat,
    rate: SmoothingRate,
    join_cosine: f32,
    leave_cosine: f32,
    merge_cosine: f32,
    tail_frames: usize,
    colour_frames: usize,
}

impl Clusters {
    pub fn new(format: &RenderFormat, panner: &Panner) -> Self {
        let radians = format.cluster_radians();
        let cluster = |_| Cluster {
            group: 0,
            centre: Smoother::default(),
            direction: Vec3::X,
            pull: Vec3::ZERO,
            is_open: false,
            ringing: 0,
            signal: Default::default(),
            uncoloured: Default::default(),
            history: History::new(Colours::reach(format)),
            colouring: 0,
            panning: Panning::new(panner),
        };
        let [join_cosine, leave_cosine, merge_cosine] =
            [1.0, LEAVING, MERGING].map(|factor| (factor * radians.unwrap_or(0.0)).cos());
        Self {
            kernels: Kernels::best(),
            clusters: (0..radians.map_or(0, |_| MOST_CLUSTERS)).map(cluster).collect(),
            head: Heading::default(),
            turn: Quat::IDENTITY,
            rate: SmoothingRate::new(LAG_SECONDS, format.tick_seconds()),
            join_cosine,
            leave_cosine,
            merge_cosine,
            tail_frames: panner.tail_frames() + 2 * format.tick_frames(),
            colour_frames: Colours::reach(format) + format.tick_frames(),
        }
    }

    /// An upper bound on the memory that [`Clusters::new`] takes.
    pub fn bytes(format: &RenderFormat) -> usize {
        MOST_CLUSTERS * (size_of::<Cluster>() + 8192 + size_of::<f32>() * format.frames(0.12))
    }

    /// Whether this output has any.
    pub fn exist(&self) -> bool {
        !self.clusters.is_empty()
    }

    pub fn is_idle(&self) -> bool {
        self.clusters.iter().all(|cluster| cluster.ringing == 0)
    }

    /// Starts a tick, before any sound joins.
    pub fn follow_head(&mut self, world: &World, snap: bool) {
        self.head.follow(world.listener_rotation(), world.timing.orientation, snap);
        self.turn = self.head.rotation();
    }

    /// The cluster for a sound from a direction in the head's axes: one of those that it is in, or
    /// else the nearest, or else a new one.
    pub fn join(
        &mut self,
        panner: &Panner,
        (direction, power): (Vec3, f32),
        group: usize,
        current: impl Iterator<Item = usize>,
    ) -> Option<usize> {
        let direction = self.turn * direction.normalize_or(Vec3::X);
        let index = self
            .nearest(current, direction, group, self.leave_cosine)
            .or_else(|| self.nearest(0..self.clusters.len(), direction, group, self.join_cosine))
            .or_else(|| self.open(panner, direction, group))?;
        self.clusters[index].pull += direction * power;
        Some(index)
    }

    fn nearest(
        &self,
        candidates: impl Iterator<Item = usize>,
        direction: Vec3,
        group: usize,
        mut least_cosine: f32,
    ) -> Option<usize> {
        let mut nearest = None;
        for index in candidates {
            let cluster = &self.clusters[index];
            let cosine = cluster.direction.dot(direction);
            if cluster.is_open && cluster.group == group && cosine >= least_cosine {
                (nearest, least_cosine) = (Some(index), cosine);
            }
        }
        nearest
    }

    fn open(&mut self, panner: &Panner, direction: Vec3, group: usize) -> Option<usize> {
        let index = self.clusters.iter().position(|cluster| cluster.ringing == 0)?;
        let cluster = &mut self.clusters[index];
        (cluster.centre, cluster.direction) = (Smoother::at(direction), direction);
        (cluster.group, cluster.is_open, cluster.pull) = (group, true, Vec3::ZERO);
        cluster.ringing = self.tail_frames;
        cluster.signal[0].fill(0.0);
        cluster.colouring = 0;
        cluster.panning.clear();
        cluster.panning.aim_at(panner, self.turn.inverse() * direction, Transition::Snap);
        Some(index)
    }

    /// Moves each to its members, once all have joined at the start of a tick.
    pub fn aim(&mut self, panner: &Panner) {
        for index in 0..self.clusters.len() {
            let Cluster { group, direction, ringing, .. } = self.clusters[index];
            if ringing == 0 {
                continue;
            }
            let has_twin = self.nearest(0..index, direction, group, self.merge_cosine).is_some();
            let cluster = &mut self.clusters[index];
            cluster.is_open &= !has_twin;
            let centre = std::mem::take(&mut cluster.pull).normalize_or(direction);
            cluster.direction =
                cluster.centre.position(centre, self.rate, false).normalize_or(centre);
            let heard = self.turn.inverse() * cluster.direction;
            cluster.panning.aim_at(panner, heard, Transition::LINEAR);
        }
    }

    /// Adds a span of a member that needs no colour.
    pub fn feed(&mut self, index: usize, mono: &[Row], gain: Ramp, span: Span) {
        self.kernels.mix(mono, &[gain.from], &[gain.to], &mut self.clusters[index].signal, span);
    }

    /// Adds a span of a member that is yet to get the rooms' colour. Even at a gain of zero it
    /// keeps the cluster from being freed.
    pub fn feed_uncoloured(&mut self, index: usize, mono: &[Row], gain: Ramp, span: Span) {
        let cluster = &mut self.clusters[index];
        if !gain.is_zero() {
            if std::mem::replace(&mut cluster.colouring, self.colour_frames) == 0 {
                cluster.history.clear();
                cluster.uncoloured[0].fill(0.0);
            }
            self.kernels.mix(mono, &[gain.from], &[gain.to], &mut cluster.uncoloured, span);
        }
        cluster.ringing = self.tail_frames + cluster.colouring;
    }

    /// Adds the span that they were fed to their groups. `work` is two rows of scratch.
    pub fn render(&mut self, colours: &Colours, work: &mut [Row], buses: &mut Buses, span: Span) {
        for cluster in self.clusters.iter_mut().filter(|cluster| cluster.ringing > 0) {
            if cluster.colouring > 0 {
                cluster.history.push(&cluster.uncoloured[0][..span.frames]);
                cluster.uncoloured[0].clear(span.frames);
                let (history, gains) = (&cluster.history, (Ramp::ONE, Ramp::ONE));
                colours.add(self.kernels, history, gains, work, &mut cluster.signal, span);
                cluster.colouring = cluster.colouring.saturating_sub(span.frames);
            }
            let output = buses.group(cluster.group);
            cluster.panning.render(self.kernels, &cluster.signal, work, output, span);
            cluster.signal[0].clear(span.frames);
            cluster.ringing = cluster.ringing.saturating_sub(span.frames);
            cluster.is_open &= cluster.ringing > 0;
        }
    }

    /// Forgets all sound.
    pub fn clear(&mut self) {
        self.clusters
            .iter_mut()
            .for_each(|cluster| (cluster.ringing, cluster.is_open) = (0, false));
    }
}
