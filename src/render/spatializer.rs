//! A direct sound's way to its group: through HRIRs or a panner of its own, or through clusters.

use super::clusters::Clusters;
use super::groups::{Buses, Routing};
use crate::dsp::kernels::Kernels;
use crate::dsp::row::{Row, Span};
use crate::dsp::smoothing::{Ramp, Smoother, SmoothingRate, Transition};
use crate::output::{Panning, Spread};
use crate::prepare::{Panner, RenderFormat};
use crate::propagation::{DirectPath, Timing};

/// The most clusters that one sound is in, those that it is leaving included.
const MOST_LINKS: usize = 8;
/// A share that has faded to this is dropped.
const FADED: f32 = 1e-4;

/// A sound's share in one cluster.
#[derive(Clone, Copy)]
struct Link {
    cluster: usize,
    target: f32,
    share: Smoother<f32>,
    gain: Ramp,
}

/// What a direct sound is aimed with.
pub struct Spatializing<'a> {
    pub panner: &'a Panner,
    pub timing: &'a Timing,
    pub clusters: &'a mut Clusters,
    pub group: usize,
    /// The level of its input, if it may share its HRIRs.
    pub crowd_level: Option<f32>,
}

/// Its shares in the clusters and the share that it pans itself add up to 1.
pub struct Spatializer {
    panning: Panning,
    /// Lent to it while it is wide.
    pub spread: Option<Box<Spread>>,
    routing: Routing,
    own_share: Smoother<f32>,
    own_gain: Ramp,
    /// The frames until its own panning has played all that it was given. It rests at zero.
    ringing: usize,
    tail_frames: usize,
    links: Vec<Link>,
    /// The path's gain, which follows as the coefficients of its own panning do.
    smoothed_gain: Smoother<f32>,
    path_gain: Ramp,
}

impl Spatializer {
    pub fn new(format: &RenderFormat, panner: &Panner) -> Self {
        Self {
            panning: Panning::new(panner),
            spread: None,
            routing: Routing::default(),
            own_share: Smoother::default(),
            own_gain: Ramp::default(),
            ringing: 0,
            tail_frames: panner.tail_frames() + 2 * format.tick_frames(),
            links: Vec::with_capacity(MOST_LINKS),
            smoothed_gain: Smoother::default(),
            path_gain: Ramp::default(),
        }
    }

    /// Starts the next tick.
    pub fn aim(&mut self, kernels: Kernels, path: &DirectPath, how: &mut Spatializing) {
        let (snap, rate) = (path.transition == Transition::Snap, how.timing.control);
        let transition = Transition::snap_if(snap);
        self.links.retain(|link| !snap && (link.target > 0.0 || link.gain.to > 0.0));
        let own = self.share_out(path, how);
        let follow = |share: &mut Smoother<f32>, target: f32| {
            share.follow(target, rate, |left| snap || left.abs() < FADED);
            share.value()
        };
        let gain =
            self.smoothed_gain.gain(path.gain(), SmoothingRate::of_share(path.smoothing), snap);
        self.path_gain.advance(gain, path.transition);
        for link in &mut self.links {
            link.gain.advance(follow(&mut link.share, link.target) * self.path_gain.to, transition);
        }
        self.own_gain.advance(follow(&mut self.own_share, own), transition);

        let was_resting = snap || self.ringing == 0;
        if !self.own_gain.is_zero() || (self.is_spread() && !snap) {
            self.ringing = self.tail_frames;
        } else if was_resting {
            self.ringing = 0;
            return;
        }
        let mut path = *path;
        if was_resting && !snap {
            self.panning.clear();
            path.transition = Transition::Snap;
        }
        match &mut self.spread {
            Some(spread) => spread.aim(kernels, how.panner, &path, &mut self.panning),
            None => self.panning.follow(kernels, how.panner, &path),
        }
        self.routing.aim(how.group, how.timing.crossfade_step, was_resting);
    }

    /// Whether it is wide, or still fading from that.
    pub fn is_spread(&self) -> bool {
        self.spread.as_ref().is_some_and(|spread| spread.is_sounding())
    }

    /// Sets the targets of the links, and returns the share that is left for its own panning.
    fn share_out(&mut self, path: &DirectPath, how: &mut Spatializing) -> f32 {
        let is_point = !path.is_wide && path.arrivals[0].near_field_metres >= 1.0;
        let Some(level) = how.crowd_level.filter(|_| is_point) else {
            self.links.iter_mut().for_each(|link| link.target = 0.0);
            return 1.0;
        };
        let (whole, mut own) = (path.gain(), 0.0);
        self.links.iter_mut().for_each(|link| link.target = 0.0);
        for arrival in path.arrivals.iter().filter(|arrival| arrival.gain > 0.0) {
            let current = self.links.iter().map(|link| link.cluster);
            let sound = (arrival.direction, (level * arrival.gain).powi(2));
            let cluster = how.clusters.join(how.panner, sound, how.group, current);
            match cluster.and_then(|cluster| self.link_to(cluster)) {
                Some(link) => link.target += arrival.gain / whole,
                None => own += arrival.gain / whole,
            }
        }
        own
    }

    fn link_to(&mut self, cluster: usize) -> Option<&mut Link> {
        if self.links.len() < MOST_LINKS && self.links.iter().all(|link| link.cluster != cluster) {
            let (share, gain) = Default::default();
            self.links.push(Link { cluster, target: 0.0, share, gain });
        }
        self.links.iter_mut().find(|link| link.cluster == cluster)
    }

    /// Stays as it is from now on.
    pub fn hold(&mut self) {
        let gains = self.links.iter_mut().map(|link| &mut link.gain);
        gains.chain([&mut self.own_gain]).for_each(|gain| gain.from = gain.to);
        self.panning.hold();
        self.spread.iter_mut().for_each(|spread| spread.hold());
        self.routing.hold();
    }

    /// The clusters that it is in, each with its gain there.
    pub fn shares(&self) -> impl Iterator<Item = (usize, Ramp)> {
        self.links.iter().map(|link| (link.cluster, link.gain))
    }

    /// Whether its own panning has anything to play.
    pub fn pans_itself(&self) -> bool {
        self.ringing > 0
    }

    /// Adds its own share of a span of `mono`, which it may change, to its group. `work` is three
    /// rows of scratch.
    pub fn render(
        &mut self,
        kernels: Kernels,
        mono: &mut [Row],
        work: &mut [Row],
        buses: &mut Buses,
        span: Span,
    ) {
        if self.own_gain.is_zero() {
            self.ringing = self.ringing.saturating_sub(span.frames);
        }
        self.own_gain.apply(kernels, &mut mono[0], span);
        self.routing.render(kernels, buses, span, |output| {
            self.panning.render(kernels, mono, &mut work[..2], output, span);
            if let Some(spread) = &mut self.spread {
                spread.render(kernels, &mono[0], work, output, span);
            }
        });
    }

    /// Forgets the signal.
    pub fn clear(&mut self) {
        self.panning.clear();
    }
}
