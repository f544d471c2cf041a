//! All sources and rooms of one engine in one output format, and the order of their work.

use std::sync::Arc;

use super::budget::Budget;
use super::clusters::Clusters;
use super::crowd::Crowd;
use super::groups::Buses;
use super::hand_over::HandOver;
use super::lines::lend_lines;
use super::pool::SourcePool;
use super::rooms::{Rooms, SceneRoom};
use super::source::{Source, TickContext, Workspace};
use super::spares::{Spare, SpareCounts, Spares};
use super::targets::{Controls, PartGains, Reading, SceneSettings, SceneTargets};
use super::voices::{VoiceContext, Voices};
use crate::dsp::row::{Row, Span};
use crate::dsp::smoothing::{Ramp, Smoother, Transition};
use crate::output::BusDecoder;
use crate::prepare::{Decoding, Panner, RenderFormat};
use crate::propagation::DoorGraph;

/// The budget and the leads are dealt again after this many ticks, and whenever a sound starts.
const TICKS_BETWEEN_DEALS: usize = 8;

/// How much is being worked on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Activity<T = usize> {
    pub sources: T,
    pub reflections: T,
    pub rooms: T,
    pub voices: T,
    pub virtual_voices: T,
}

impl<T> Activity<T> {
    /// In the order of the fields.
    pub fn counts(&self) -> [&T; 5] {
        [&self.sources, &self.reflections, &self.rooms, &self.voices, &self.virtual_voices]
    }
}

/// Everything that the audio thread renders for one output.
pub struct Scene {
    /// The format that it renders.
    pub format: RenderFormat,
    rooms: Rooms,
    pool: SourcePool,
    voices: Voices,
    /// The indices of the sources that are aimed before the coming span.
    aimed: Vec<usize>,
    budget: Budget,
    crowd: Crowd,
    spares: Spares,
    clusters: Clusters,
    ticks: usize,
    /// The frames of the current tick that have gone.
    offset: usize,
    is_idle: bool,
    has_new_doors: bool,
    targets: SceneTargets,
    gains: PartGains<Smoother<f32>>,
    residual_gain: Ramp,
    hand_over: HandOver,
    panner: Arc<Panner>,
    decoder: BusDecoder,
    work: Box<Workspace>,
    bus: Vec<Row>,
    output: Buses,
}

impl Scene {
    /// An empty scene.
    pub fn new(
        format: RenderFormat,
        panner: Arc<Panner>,
        decoding: Decoding,
        settings: &SceneSettings,
    ) -> Self {
        Self {
            format,
            rooms: Rooms::new(&format, settings),
            pool: SourcePool::new(settings),
            voices: Voices::new(&format, settings),
            aimed: Vec::with_capacity(settings.source_capacity()),
            budget: Budget::new(settings.budget_banks(&format)),
            crowd: Crowd::new(&format, settings),
            spares: Spares::new(SpareCounts::new(&format, settings)),
            clusters: Clusters::new(&format, &panner),
            ticks: 0,
            offset: 0,
            is_idle: true,
            has_new_doors: false,
            targets: SceneTargets::default(),
            gains: PartGains::default(),
            residual_gain: Ramp::default(),
            hand_over: HandOver::default(),
            decoder: BusDecoder::new(decoding),
            panner,
            work: Box::default(),
            bus: Row::many(format.bus_channels()),
            output: Buses::new(format.channels(), settings.max_groups),
        }
    }

    /// An upper bound on the memory of its clusters.
    pub fn cluster_bytes(format: &RenderFormat) -> usize {
        Clusters::bytes(format)
    }

    /// Takes one more part to lend to its sources.
    pub fn add_spare(&mut self, spare: Spare) {
        self.spares.add(spare);
    }

    /// Lets the source in a slot ring out. Returns whether there is room for another. If there is
    /// none, the quietest that rings out is ended, and there is once it has been taken out.
    pub fn remove_source(&mut self, slot: usize) -> bool {
        self.pool.remove(slot);
        self.voices.assign(slot, 0);
        if let Some(place) = self.pool.is_full().then(|| self.pool.least_missed()).flatten() {
            self.put_to_sleep(place);
        }
        !self.pool.is_full()
    }

    /// Puts a source into a slot, after [`Scene::remove_source`] has found room for it.
    pub fn insert_source(&mut self, slot: usize, source: Box<Source>) {
        self.voices.assign(slot, source.id);
        self.pool.insert(slot, source);
    }

    /// Takes out a removed source that has rung out.
    pub fn take_finished_source(&mut self) -> Option<Box<Source>> {
        self.pool.take_finished()
    }

    fn put_to_sleep(&mut self, place: usize) {
        let index = self.pool.put_to_sleep(place, &mut self.spares);
        self.rooms.each_sounding(|player| player.reflections.release(index));
    }

    /// Changes the room in a slot at once, and returns the one that was there.
    pub fn replace_room(&mut self, slot: usize, room: Option<SceneRoom>) -> Option<SceneRoom> {
        for &index in &self.pool.awake {
            self.pool.sources[index].iter_mut().for_each(|source| source.forget_room(slot));
        }
        self.rooms.replace(slot, room)
    }

    /// Changes all doors, and returns those that were there.
    pub fn replace_doors(&mut self, doors: Box<DoorGraph>) -> Box<DoorGraph> {
        self.has_new_doors = true;
        self.rooms.world.replace_doors(doors)
    }

    /// Starts to fade the room in a slot out.
    pub fn dismiss_room(&mut self, slot: usize) {
        self.rooms.world.dismiss_room(slot);
    }

    /// Whether a room that was dismissed can be taken out.
    pub fn has_room_left(&self, slot: usize) -> bool {
        self.is_idle || self.rooms.has_left(slot)
    }

    /// Whether nothing sounds.
    pub fn is_idle(&self) -> bool {
        self.is_idle
    }

    pub fn activity(&self) -> Activity {
        let (rooms, reflections) = self.rooms.activity();
        let (voices, virtual_voices) = self.voices.counts();
        Activity { sources: self.pool.awake.len(), reflections, rooms, voices, virtual_voices }
    }

    /// Silences everything at once.
    pub fn clear(&mut self) {
        self.rooms.clear();
        while let Some(last) = self.pool.awake.len().checked_sub(1) {
            self.put_to_sleep(last);
        }
        self.clusters.clear();
        self.voices.clear();
        self.decoder.clear();
        self.hand_over.advance(usize::MAX / 2);
        (self.is_idle, self.offset) = (true, 0);
    }

    /// Keeps the voices with the sources that have them in the scene before.
    pub fn take_voices(&mut self, former: &Self) {
        self.voices.take_over(&former.voices);
    }

    /// Crossfades the sources that sound from this scene to `next`. This one rings out.
    pub fn hand_over(&mut self, next: &mut Self, slot_of: impl Fn(u32) -> usize) {
        next.hand_over = HandOver::new(&self.format, self.pool.awake.len());
        self.hand_over = next.hand_over.leaving();
        self.pool.sources.iter_mut().flatten().for_each(|source| source.hand_over_frame = None);
        for (number, &index) in self.pool.awake.iter().enumerate() {
            let Some(source) = &mut self.pool.sources[index] else { continue };
            source.hand_over_frame = Some(self.hand_over.start_frame(number));
            if let Some((_, twin)) = next.pool.find(slot_of(source.id), source.id) {
                twin.hand_over_frame = source.hand_over_frame;
            }
        }
    }

    /// Whether no source is crossing over to it or from it.
    pub fn has_handed_over(&self) -> bool {
        self.hand_over.is_over()
    }

    /// Marks the start of one of the host's blocks.
    pub fn start_block(&mut self) {
        self.rooms.world.start_block();
    }

    /// The most frames that the next span can have.
    pub fn span_limit(&self) -> usize {
        self.format.tick_frames() - self.offset
    }

    /// Adds input for the next span to the source in a slot, if it has this id.
    #[inline]
    pub fn feed(&mut self, slot: usize, id: u32, samples: &[f32]) {
        let Some(is_sure) = self.voices.listen(slot, id, samples) else { return };
        let Some((index, source)) = self.pool.find(slot, id) else { return };
        let gain = |ahead| self.hand_over.gain(source.hand_over_frame, ahead);
        if gain(0) > 0.0 || gain(self.format.tick_frames()) > 0.0 {
            source.feed(samples);
            if is_sure && source.wake() {
                self.pool.awake.push(index);
            }
        }
    }

    /// Renders the span that was fed: the output's channels, and those of up to `groups` groups.
    pub fn render(&mut self, frames: usize, groups: usize, controls: &impl Controls) -> &mut [Row] {
        self.output.clear(groups, frames);
        if self.voices.is_due(self.offset == 0) {
            self.deal_voices(controls);
        }
        // While nothing sounds, ticks stand still, so that the next sound starts one in step with
        // the host's blocks.
        if !self.is_idle || !self.pool.awake.is_empty() {
            self.aim(controls);
            self.render_span(Span {
                offset: self.offset,
                frames,
                tick_frames: self.format.tick_frames(),
            });
        }
        self.hand_over.advance(frames);
        self.voices.advance(frames);
        self.output.all()
    }

    fn deal_voices(&mut self, controls: &impl Controls) {
        self.read_scene(controls);
        let context = VoiceContext {
            controls,
            world: &self.rooms.world,
            knows_walls: !self.is_idle,
            limit: self.targets.voice_limit,
            reports: !self.hand_over.is_leaving,
        };
        self.voices.deal(&context, self.offset == 0, |slot, id, has_voice| {
            let Some((index, source)) = self.pool.find(slot, id) else { return };
            if !has_voice {
                source.input.discard();
            } else if source.wake() {
                self.pool.awake.push(index);
            }
        });
    }

    fn render_span(&mut self, span: Span) {
        for &index in &self.pool.awake {
            if let Some(source) = &mut self.pool.sources[index] {
                let outputs = (&mut self.output, &mut self.clusters);
                source.render(&self.rooms.colours, &mut self.work, outputs, span);
                self.rooms.feed(source, span);
            }
        }
        self.clusters.render(&self.rooms.colours, &mut self.work.rows[..2], &mut self.output, span);
        self.bus.iter_mut().for_each(|row| row.clear(span.frames));
        let has_rooms =
            self.rooms.render(&self.pool.sources, self.residual_gain, &mut self.bus, span);
        self.decoder.add(&self.bus, self.output.group(0), span);
        for place in (0..self.pool.awake.len()).rev() {
            let source = &self.pool.sources[self.pool.awake[place]];
            // In a scene that hands over, a source that has gone has no next sound to wait for.
            let has_gone = |source: &Source| {
                self.hand_over.has_left(source.hand_over_frame) && source.is_spent()
            };
            if source.as_ref().is_none_or(|source| !source.is_awake() || has_gone(source)) {
                self.put_to_sleep(place);
            }
        }
        self.is_idle = self.pool.awake.is_empty()
            && !has_rooms
            && self.decoder.is_idle()
            && self.clusters.is_idle();
        self.offset = if self.is_idle { 0 } else { (self.offset + span.frames) % span.tick_frames };
    }

    /// Aims everything at the start of a tick, and later in it the sources whose sound starts.
    fn aim(&mut self, controls: &impl Controls) {
        let (starts_tick, sources) = (self.offset == 0, &self.pool.sources);
        let is_due = |&index: &usize| {
            starts_tick || sources[index].as_ref().is_some_and(|source| source.is_starting())
        };
        self.aimed.clear();
        self.aimed.extend(self.pool.awake.iter().copied().filter(is_due));
        if !starts_tick && self.aimed.is_empty() {
            return;
        }
        self.read_scene(controls);
        if starts_tick {
            self.start_tick();
        }
        let has_restarts = self.aim_sources(controls, starts_tick);
        // A scene that hands over passes on nothing that its sources set free.
        if has_restarts || (starts_tick && self.ticks == 0 && !self.hand_over.is_leaving) {
            let SourcePool { sources, awake, .. } = &mut self.pool;
            self.budget.deal(self.hand_over.budget_share(), &self.rooms, sources, awake);
            lend_lines(&mut self.spares, sources, awake);
            self.crowd.deal(&mut self.spares, sources, awake);
        }
        for &index in &self.aimed {
            let source = self.pool.sources[index].as_mut();
            if let Some(source) = source.filter(|source| starts_tick || source.has_restarted()) {
                source.spatialize(&self.panner, &self.rooms.world.timing, &mut self.clusters);
                self.rooms.aim_sends(index, source);
            }
        }
        if starts_tick {
            self.clusters.aim(&self.panner);
        }
        self.rooms.aim_reflections(&mut self.pool.sources, starts_tick);
    }

    fn read_scene(&mut self, controls: &impl Controls) {
        let SceneTargets { placements, openings, .. } = self.targets;
        controls.scene(&mut self.targets);
        self.rooms.world.set_listener(self.targets.listener);
        if self.targets.placements != placements {
            self.rooms.take_layouts();
        }
        if std::mem::take(&mut self.has_new_doors) || self.targets.openings != openings {
            self.rooms.world.open_doors(|slot| controls.openness(slot));
        }
    }

    fn start_tick(&mut self) {
        let (snap, rate, targets) =
            (self.is_idle, self.rooms.world.timing.gain, self.targets.gains);
        self.rooms.aim(snap);
        self.clusters.follow_head(&self.rooms.world, snap);
        self.gains.direct.gain(targets.direct, rate, snap);
        self.gains.reflections.gain(targets.reflections, rate, snap);
        let residual = self.gains.residual.gain(targets.residual, rate, snap);
        self.residual_gain.advance(residual, Transition::snap_if(snap));
        self.ticks = (self.ticks + 1) % TICKS_BETWEEN_DEALS;
    }

    /// Returns whether any source has restarted.
    fn aim_sources(&mut self, controls: &impl Controls, starts_tick: bool) -> bool {
        let PartGains { direct, reflections, residual } = self.gains;
        let gains = PartGains {
            direct: direct.value(),
            reflections: reflections.value(),
            residual: residual.value(),
        };
        let crowd_route_ticks = self.format.crowd_route_ticks();
        let (mut has_restarts, ahead) = (false, self.span_limit());
        for &index in &self.aimed {
            let Some(source) = &mut self.pool.sources[index] else { continue };
            source.has_targets = !source.is_removed
                && controls.source(source.id, &mut source.targets) != Reading::Nothing;
            let aiming = TickContext { world: &self.rooms.world, gains, crowd_route_ticks };
            let was_sounding = !source.is_waking();
            let fade =
                self.hand_over.gain(source.hand_over_frame, ahead) * self.voices.fade(source.slot);
            source.aim(&aiming, &mut self.spares, fade, starts_tick);
            if source.has_restarted() && was_sounding {
                let (start, last_sound) = (source.sound_start(), source.sound_end());
                self.rooms
                    .each_sounding(|player| player.reflections.ring_out(index, start, last_sound));
            }
            has_restarts |= source.has_restarted();
        }
        has_restarts
    }
}
