//! One source as it plays: its input, its direct sound, and the delay line that its reflections tap.

use glam::Vec4;

use super::air::Air;
use super::clusters::Clusters;
use super::colours::Colours;
use super::direct::{DirectSound, DirectTargets};
use super::doppler::Doppler;
use super::groups::Buses;
use super::input::Input;
use super::occlusion::OcclusionFilter;
use super::send::{Send, aim_sends};
use super::spares::Spares;
use super::spatializer::Spatializing;
use super::targets::{PartGains, SceneSettings, SourceTargets};
use crate::dsp::delay_line::{Branches, DelayLine, Samples};
use crate::dsp::farrow::SINC_FRAMES;
use crate::dsp::fir::History;
use crate::dsp::kernels::{BRANCHES, Kernels};
use crate::dsp::long_delay::TapScratch;
use crate::dsp::row::{MAX_SPAN, Row, Span};
use crate::dsp::smoothing::{Ramp, Smoother, Transition};
use crate::output::Spread;
use crate::prepare::{DIRECT_REACH_SECONDS, Panner, RenderFormat};
use crate::propagation::{MAX_SENDS, SourcePaths, SourcePlace, Timing, World};

/// What all sources are aimed with in one tick.
pub(super) struct TickContext<'a> {
    pub world: &'a World,
    pub gains: PartGains,
    pub crowd_route_ticks: u32,
}

/// Room for the work of any source.
#[derive(Default)]
pub(super) struct Workspace {
    pub rows: [Row; 4],
    earlier: Row,
    tap: TapScratch,
}

/// A source's time of flight, and the way out for a sound that was in flight when the source was
/// used again elsewhere.
struct Flight {
    doppler: Doppler,
    earlier: DirectSound,
    /// The earlier sound's direct gain.
    earlier_gain: f32,
}

/// A source in one output format.
pub struct Source {
    /// The id by which the control side knows the source.
    pub id: u32,
    /// That id's slot, once it is in a scene.
    pub(super) slot: usize,
    pub(super) targets: SourceTargets,
    /// Whether the game has removed it, so that it only rings out.
    pub(super) is_removed: bool,
    /// Whether its targets could be read when it was last aimed. They go before it is removed.
    pub(super) has_targets: bool,
    /// During a change of output, the frame of it at which this source's crossfade starts.
    pub(super) hand_over_frame: Option<usize>,
    /// Whether it is among the loudest, which are rendered exactly.
    pub(super) is_lead: bool,
    pub(super) shares_hrirs: bool,
    /// By the indices that its paths give them.
    pub(super) sends: Vec<Option<Send>>,
    pub(super) paths: SourcePaths,
    pub(super) input: Input,
    kernels: Kernels,
    /// The frames until all that it holds has played. It sleeps at zero.
    ringing: usize,
    tail_frames: usize,
    direct_tail_frames: usize,
    spread_tail_frames: usize,
    is_waking: bool,
    has_restarted: bool,
    /// The frames of its line at which the current sound started, and up to which it has sounded.
    sound_start: i64,
    sound_end: i64,
    gain: Smoother<f32>,
    input_gain: Ramp,
    /// On its direct sound, its reflections and its residual.
    levels: Smoother<Vec4>,
    occlusion: OcclusionFilter,
    air: Air,
    flight: Option<Box<Flight>>,
    /// What its line is written from.
    history: History,
    pub(super) line: DelayLine,
    /// The frame of its line up to which reflections may read it.
    reflections_end: i64,
    direct: DirectSound,
}

impl Source {
    /// A silent source.
    pub fn new(
        id: u32,
        has_doppler: bool,
        format: &RenderFormat,
        panner: &Panner,
        settings: &SceneSettings,
    ) -> Self {
        // Where every source is a lead, none has to borrow anything.
        let (reach, is_lead) =
            (format.source_tail_frames(), format.quality.lead_sources().is_none());
        let direct = || {
            let mut direct = DirectSound::new(format, panner);
            direct.spatializer.spread = is_lead.then(|| Box::new(Spread::new(format, panner)));
            direct
        };
        let flight =
            || Flight { doppler: Doppler::new(format), earlier: direct(), earlier_gain: 0.0 };
        let mut line = DelayLine::new(reach);
        if is_lead {
            line.lend_samples(Samples::new(reach));
            line.lend_branches(Branches::new(reach));
        }
        Self {
            id,
            slot: 0,
            targets: SourceTargets::default(),
            is_removed: false,
            has_targets: false,
            hand_over_frame: None,
            is_lead,
            shares_hrirs: false,
            sends: Vec::with_capacity(MAX_SENDS),
            paths: SourcePaths::new(has_doppler, &settings.timing(format)),
            input: Input::new(format),
            kernels: Kernels::best(),
            ringing: 0,
            tail_frames: format.source_tail_frames() + 2 * MAX_SPAN,
            direct_tail_frames: format.frames(DIRECT_REACH_SECONDS) + panner.tail_frames(),
            spread_tail_frames: format.frames(Spread::TAIL_SECONDS),
            is_waking: true,
            has_restarted: false,
            sound_start: 0,
            sound_end: 0,
            gain: Smoother::default(),
            input_gain: Ramp::default(),
            levels: Smoother::default(),
            occlusion: OcclusionFilter::new(format.sample_rate),
            air: Air::new(format.sample_rate),
            flight: has_doppler.then(|| Box::new(flight())),
            history: History::new(SINC_FRAMES),
            line,
            reflections_end: 0,
            direct: direct(),
        }
    }

    /// An upper bound on the memory that [`Source::new`] takes, with all that it may borrow.
    pub fn bytes(format: &RenderFormat, has_doppler: bool) -> usize {
        /// The short filters and histories, at the highest rate.
        const REST: usize = 192 << 10;
        /// The filters of a wide direct sound, as seconds of samples.
        const SPREAD_SECONDS: f64 = 0.35;
        let spread = format.frames(SPREAD_SECONDS);
        let flight = if has_doppler { Self::flight_frames(format) + spread } else { 0 };
        size_of::<f32>() * (BRANCHES * format.source_tail_frames() + spread + flight) + REST
    }

    /// The longest time of flight.
    pub fn flight_frames(format: &RenderFormat) -> usize {
        Doppler::tail_frames(format)
    }

    /// Whether it holds any sound.
    pub fn is_awake(&self) -> bool {
        self.ringing > 0
    }

    /// Whether it has no reflections, and its direct sound has ended. It is then awake only so that
    /// its next sound need not restart it.
    pub(super) fn is_spent(&self) -> bool {
        let has_earlier =
            self.flight.as_ref().is_some_and(|it| it.doppler.has_earlier(self.tail_frames));
        let is_spread = self.direct.spatializer.is_spread();
        let tail = self.direct_tail_frames + if is_spread { self.spread_tail_frames } else { 0 };
        self.ringing + tail < self.tail_frames && !self.needs_line() && !has_earlier
    }

    /// Adds input to the coming span.
    pub(super) fn feed(&mut self, samples: &[f32]) {
        self.input.feed(self.kernels, samples);
    }

    /// Stays awake for its input, if it has any. Returns whether it was asleep until now.
    pub(super) fn wake(&mut self) -> bool {
        self.input.is_fed() && std::mem::replace(&mut self.ringing, self.tail_frames) == 0
    }

    /// Whether it has not been aimed since it slept.
    pub(super) fn is_waking(&self) -> bool {
        self.is_waking
    }

    /// Whether it has to be looked at before the coming span, even in the middle of a tick.
    pub(super) fn is_starting(&self) -> bool {
        self.is_waking || self.input.has_onset()
    }

    /// Starts the next tick, or in the middle of one takes up a new sound. `fade` is on its input.
    ///
    /// A sound that starts after a pause belongs to the place where the source is now, as when a
    /// pooled source is used again. The source then restarts there, with no glide or crossfade.
    pub(super) fn aim(
        &mut self,
        aiming: &TickContext,
        spares: &mut Spares,
        fade: f32,
        starts_tick: bool,
    ) {
        let (world, timing, place) = (aiming.world, &aiming.world.timing, self.targets.place);
        let has_onset = self.input.has_onset();
        self.has_restarted = std::mem::take(&mut self.is_waking)
            || (self.has_targets
                && (has_onset || self.input.is_pausing())
                && self.paths.is_elsewhere(world, &place));
        if starts_tick || has_onset || self.has_restarted {
            let snap = has_onset || self.has_restarted;
            let gain = self.gain.gain(self.targets.gain, timing.gain, snap);
            let occluded = self.occlusion.aim(self.targets.whole_occlusion, timing, snap);
            self.input_gain.advance(gain * occluded * fade, Transition::snap_if(snap));
        }
        if self.has_restarted {
            self.restart_sound();
            let place = self.borrow_spread(spares, place);
            self.paths.restart(world, &place);
        } else if starts_tick {
            let place = self.borrow_spread(spares, place);
            let route_ticks = if self.is_lead { 0 } else { aiming.crowd_route_ticks };
            self.paths.advance(world, Some(&place).filter(|_| self.has_targets), route_ticks);
        } else {
            return;
        }

        let SourceTargets { levels, occlusion, is_neutral, air, .. } = self.targets;
        let levels = [levels.direct, levels.reflections, levels.residual, 0.0];
        let [direct, reflections, residual, _] =
            self.levels.gains(levels, timing.gain, self.has_restarted);
        let (gain, focus) = (direct * aiming.gains.direct, self.paths.focus(world));
        let is_steady = place.is_attached || (is_neutral && place.range.host_gain.is_some());
        let targets = DirectTargets { gain, occlusion, is_neutral, focus, is_steady };
        let path = self.paths.direct();
        let beam_gain = self.direct.aim(path, targets, timing);
        self.air.aim(air * (path.offset.length() + path.bend), timing.gain, self.has_restarted);
        if let Some(flight) = &mut self.flight {
            flight.doppler.aim(path, timing.crossfade_step);
        }
        let reflections = reflections * aiming.gains.reflections;
        let gains = PartGains { direct: beam_gain, reflections, residual };
        aim_sends(&mut self.sends, self.paths.sends(), gains);
    }

    /// Borrows a spread for as long as it has a size. Returns its place, as a point if none is left.
    fn borrow_spread(&mut self, spares: &mut Spares, place: SourcePlace) -> SourcePlace {
        let spatializer = &mut self.direct.spatializer;
        if place.radius > 0.0 && spatializer.spread.is_none() {
            spatializer.spread = spares.spreads.pop();
            return if spatializer.spread.is_some() { place } else { place.as_point() };
        }
        if place.radius == 0.0 && !spatializer.is_spread() && !self.paths.direct().is_wide {
            spares.take_back(&mut spatializer.spread);
        }
        place
    }

    /// Takes note of the banks that it has just been granted.
    pub(super) fn note_grants(&mut self) {
        self.reflections_end = if self.sends.iter().flatten().any(|send| send.granted > 0) {
            i64::MAX
        } else {
            self.reflections_end.min(self.line.end() + self.tail_frames as i64)
        };
    }

    /// Whether any reflection of it is to play, or may still be playing.
    pub(super) fn needs_line(&self) -> bool {
        self.line.end() < self.reflections_end
    }

    /// Completes [`Source::aim`], once it is known whether it is a lead.
    pub(super) fn spatialize(&mut self, panner: &Panner, timing: &Timing, clusters: &mut Clusters) {
        let may_join = self.shares_hrirs && clusters.exist() && self.direct.has_common_colour();
        let crowd_level = may_join.then(|| self.loudness() * self.direct.gain());
        let mut how =
            Spatializing { panner, timing, clusters, group: self.targets.group, crowd_level };
        self.direct.spatializer.aim(self.kernels, self.paths.direct(), &mut how);
    }

    fn restart_sound(&mut self) {
        if let Some(flight) = &mut self.flight
            && flight.doppler.restart()
        {
            std::mem::swap(&mut self.direct, &mut flight.earlier);
            flight.earlier.hold();
            flight.earlier_gain = self.paths.direct().gain();
        }
        self.direct.clear();
        self.history.clear();
        self.occlusion.clear();
        self.air.clear();
        self.sends.iter_mut().for_each(|send| *send = None);
        self.sound_start = self.line.end();
    }

    /// Takes in the span that it was fed, and adds its direct sound to its group.
    pub(super) fn render(
        &mut self,
        colours: &Colours,
        work: &mut Workspace,
        (buses, clusters): (&mut Buses, &mut Clusters),
        span: Span,
    ) {
        let (kernels, frames, mut is_sounding) = (self.kernels, span.frames, self.input.is_fed());
        self.input.finish(kernels, frames);
        let signal = &mut self.input.signal;
        self.input_gain.apply(kernels, &mut signal[0], span);
        self.occlusion.apply(&mut signal[0][..], span);
        self.air.apply(&mut signal[0][..], span);
        if let Some(flight) = &mut self.flight {
            flight.doppler.render(
                kernels,
                (signal, is_sounding),
                &mut work.tap,
                &mut work.rows,
                span,
            );
            is_sounding = flight.doppler.is_in_flight();
        }
        self.direct.render(kernels, &signal[0], colours, &mut work.rows, (buses, clusters), span);
        self.history.push(&signal[0][..frames]);
        self.line.push(kernels, &self.history, frames);
        if is_sounding {
            (self.sound_end, self.ringing) = (self.line.end(), self.tail_frames);
        }
        self.ringing = self.ringing.saturating_sub(frames);

        let tail = self.direct_tail_frames + self.spread_tail_frames;
        if let Some(flight) = self.flight.as_mut().filter(|flight| flight.doppler.has_earlier(tail))
        {
            flight.doppler.read_earlier(kernels, &mut work.tap, &mut work.earlier[..frames]);
            flight.earlier.render(
                kernels,
                &work.earlier,
                colours,
                &mut work.rows,
                (buses, clusters),
                span,
            );
            // It reverberates too, but no louder than it would have from where it was.
            let share = (flight.earlier_gain / self.paths.direct().gain().max(1e-9)).min(1.0);
            kernels.add_scaled(&work.earlier[..frames], share, &mut signal[0][..]);
            self.ringing = self.ringing.max(1);
        }
    }

    /// Forgets all sound, gives back what it has borrowed, and sleeps.
    pub(super) fn sleep(&mut self, spares: &mut Spares) {
        if spares.are_lent {
            spares.samples.extend(self.line.take_samples());
            spares.branches.extend(self.line.take_branches());
            spares.take_back(&mut self.direct.spatializer.spread);
            if let Some(flight) = &mut self.flight {
                spares.take_back(&mut flight.earlier.spatializer.spread);
            }
            (self.is_lead, self.reflections_end) = (false, 0);
        }
        self.line.clear();
        self.input.clear();
        self.flight.iter_mut().for_each(|flight| flight.doppler.clear());
        (self.ringing, self.is_waking) = (0, true);
    }

    /// Ends its sends into a room that is gone.
    pub(super) fn forget_room(&mut self, slot: usize) {
        self.paths.forget_room(slot);
        self.sends.iter_mut().for_each(|send| _ = send.take_if(|send| send.room == slot));
    }

    /// Whether it was put at its place at once when it was last aimed.
    pub(super) fn has_restarted(&self) -> bool {
        self.has_restarted
    }

    /// The frame of its line at which it last restarted.
    pub(super) fn sound_start(&self) -> i64 {
        self.sound_start
    }

    /// The frame of its line from which on there is only silence.
    pub(super) fn sound_end(&self) -> i64 {
        self.sound_end
    }

    /// From the listener.
    pub(super) fn distance(&self) -> f32 {
        self.paths.direct().offset.length()
    }

    /// How loud it is at the listener. One whose direct sound is muted still counts for its room.
    pub(super) fn level(&self) -> f32 {
        const LEAST_DIRECT_GAIN: f32 = 0.1;
        self.loudness() * self.paths.direct().gain() * self.direct.gain().max(LEAST_DIRECT_GAIN)
    }

    pub(super) fn loudness(&self) -> f32 {
        self.input.loudness() * self.gain.value()
    }
}
