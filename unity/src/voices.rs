//! The voices of one effect: the engine's sources, which spatializers hold only while they sound.
//!
//! In each block a spatializer queues its samples in its voice, and the effect renders them. Where
//! direct sounds come out in their own groups, the effect leaves each in its voice, and the
//! spatializer plays it in its next block.

use roomwalk::{Engine, Result, SourceId, SourceSettings};
use rtrb::Consumer;

use crate::host::{CallState, MAX_BLOCK_FRAMES};
use crate::layout::{Frame, add_fitted, add_scaled};
use crate::overflow::Overflow;
use crate::ramp::Ramp;

/// The most that sound at one time, which is Unity's limit on real voices.
pub const MAX_SOUNDING: usize = 255;
/// Voices beyond a limit, for sounds that are ringing out or giving way.
pub const SPARE: usize = 32;
pub const MAX_VOICES: usize = MAX_SOUNDING + SPARE;
/// A silent source keeps its voice until its reflections have rung out.
pub const HOLD_SECONDS: f32 = 0.3;
/// When no voice is free, one can be taken once its direct sound has.
const LEAST_HOLD_SECONDS: f32 = 0.02;
/// A source has to be this much louder than another to take its place, so that voices do not flutter.
const HYSTERESIS: f32 = 2.0;

/// The greater keeps its voice.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Rank {
    pub priority: i32,
    /// At the listener.
    pub level: f32,
}

pub struct Voice {
    pub source: SourceId,
    /// The spatializer that holds it.
    owner: Option<u32>,
    /// Only while it counts against the limit.
    rank: Option<Rank>,
    /// Its owner has to fade out, to make room for a greater one.
    must_yield: bool,
    silent_frames: usize,
    input: Box<[f32]>,
    /// The frames of `input` that wait for the effect, and the mixer's clock at their end.
    queued: usize,
    next_tick: u64,
    /// How much of the rendered direct sound is heard. The spatializer has panned the rest.
    direct_share: Ramp,
    /// One block of direct sound, which waits for the spatializer if `has_direct`.
    direct: Box<[Frame]>,
    has_direct: bool,
    /// What the faders of its own group would do to that.
    fader: f32,
}

impl Voice {
    /// Adds a source to the engine, in a group of its own. Not for the audio thread.
    pub fn new(engine: &Engine, index: usize, block_frames: usize) -> Result<Self> {
        let source = engine.add_source(&SourceSettings::default())?;
        engine.set_source_group(source, index + 1)?;
        Ok(Self {
            source,
            owner: None,
            rank: None,
            must_yield: false,
            silent_frames: 0,
            input: vec![0.0; MAX_BLOCK_FRAMES].into(),
            queued: 0,
            next_tick: 0,
            direct_share: Ramp::default(),
            direct: vec![Frame::default(); block_frames].into(),
            has_direct: false,
            fader: 1.0,
        })
    }

    pub fn must_yield(&self) -> bool {
        self.must_yield
    }

    /// Stops counting against the limit.
    pub fn rest(&mut self) {
        self.rank = None;
    }

    /// Gives the effect a block, which is no longer than Unity's longest.
    pub fn queue(
        &mut self,
        moment: &CallState,
        samples: impl ExactSizeIterator<Item = f32>,
        direct_share: Ramp,
        fader: f32,
    ) {
        let frames = samples.len();
        self.input.iter_mut().zip(samples).for_each(|(held, sample)| *held = sample);
        (self.queued, self.next_tick) = (frames, moment.tick.wrapping_add(frames as u64));
        (self.direct_share, self.fader, self.silent_frames) = (direct_share, fader, 0);
    }

    /// Withdraws a block that the effect has not rendered.
    pub fn take_back(&mut self) {
        self.queued = 0;
    }

    /// Adds the direct sound that waits to a spatializer's block.
    pub fn play_direct(&mut self, samples: &mut [f32], channels: usize) {
        if std::mem::take(&mut self.has_direct) {
            let frames = samples.chunks_exact_mut(channels).zip(&self.direct);
            frames.for_each(|(frame, &direct)| add_fitted(direct, frame));
        }
    }

    pub fn drop_direct(&mut self) {
        self.has_direct = false;
    }

    /// The frames of the queued block from `start` on, unless there are none. Past its end is silence.
    pub fn input(&self, start: usize, frames: usize) -> Option<&[f32]> {
        self.input.get(start..start + frames).filter(|_| start < self.queued)
    }

    /// Takes a piece of rendered direct sound from `start` on, and keeps it for the spatializer or
    /// adds it to `mix`. A direct sound that no spatializer came for is added too, which is on time.
    pub fn route<'a>(
        &mut self,
        rendered: impl Iterator<Item = &'a [f32]>,
        start: usize,
        is_kept: bool,
        mix: &mut [Frame],
    ) {
        if self.owner.is_none() {
            return;
        }
        if self.has_direct {
            let left = mix.iter_mut().zip(self.direct.iter().skip(start));
            left.for_each(|(sums, direct)| add_scaled(direct, self.fader, sums));
        }
        let sums = if is_kept { &mut self.direct[start..][..mix.len()] } else { mix };
        if is_kept {
            sums.fill(Frame::default());
        }
        for (frame, (sums, rendered)) in (start..).zip(sums.iter_mut().zip(rendered)) {
            add_scaled(rendered, self.direct_share.at(frame).clamp(0.0, 1.0), sums);
        }
    }

    fn free(&mut self) {
        (self.owner, self.rank, self.queued, self.has_direct) = (None, None, 0, false);
    }
}

pub struct Voices {
    /// It has the capacity for all of them.
    all: Vec<Voice>,
    arriving: Consumer<Voice>,
    pub overflow: Overflow,
    /// Counts the blocks that the effect has rendered.
    pub blocks: u64,
}

impl Voices {
    pub fn new(arriving: Consumer<Voice>) -> Self {
        Self { all: Vec::with_capacity(MAX_VOICES), arriving, overflow: Overflow::new(), blocks: 0 }
    }

    pub fn owned(&mut self, index: usize, owner: u32) -> Option<&mut Voice> {
        self.all.get_mut(index).filter(|voice| voice.owner == Some(owner))
    }

    /// The voice for a spatializer's next block: the one that it holds, or else the first that is
    /// free. At the limit it gets one only if it can make a lesser source yield.
    pub fn claim(
        &mut self,
        moment: &CallState,
        (owner, held): (u32, Option<usize>),
        rank: Rank,
        limit: usize,
    ) -> Option<usize> {
        let held = held.filter(|&index| self.owned(index, owner).is_some());
        if let Some(index) = held.filter(|&index| self.all[index].rank.is_some()) {
            self.all[index].rank = Some(rank);
            return held;
        }
        let least = self.least_of(limit);
        let is_greater = |(_, least)| Rank { level: rank.level / HYSTERESIS, ..rank } > least;
        if !least.is_none_or(is_greater) {
            return None;
        }
        let index = held.or_else(|| self.vacate(moment))?;
        least.inspect(|&(least, _)| self.evict(least));
        let voice = &mut self.all[index];
        (voice.owner, voice.rank, voice.must_yield) = (Some(owner), Some(rank), false);
        Some(index)
    }

    /// The least of the voices that sound, if at least so many do.
    fn least_of(&self, count: usize) -> Option<(usize, Rank)> {
        let ranks = self.all.iter().enumerate().filter_map(|(at, voice)| Some((at, voice.rank?)));
        let is_reached = ranks.clone().count() >= count;
        is_reached.then(|| ranks.reduce(|a, b| if b.1 < a.1 { b } else { a })).flatten()
    }

    fn evict(&mut self, index: usize) {
        (self.all[index].rank, self.all[index].must_yield) = (None, true);
    }

    fn vacate(&mut self, moment: &CallState) -> Option<usize> {
        while self.all.len() < MAX_VOICES
            && let Ok(voice) = self.arriving.pop()
        {
            self.all.push(voice);
        }
        let free = self.all.iter().position(|voice| voice.owner.is_none());
        let index = free.or_else(|| {
            let (index, voice) = self.all.iter().enumerate().max_by_key(|it| it.1.silent_frames)?;
            (voice.silent_frames >= moment.frames(LEAST_HOLD_SECONDS)).then_some(index)
        })?;
        self.all[index].free();
        Some(index)
    }

    /// Those up to the last that is held, ready for a block of so many frames.
    pub fn start_block(&mut self, frames: usize) -> &mut [Voice] {
        let count = self.all.iter().rposition(|it| it.owner.is_some()).map_or(0, |last| last + 1);
        for voice in self.all[..count].iter_mut().filter(|voice| voice.queued > 0) {
            voice.input.iter_mut().take(frames).skip(voice.queued).for_each(|it| *it = 0.0);
        }
        &mut self.all[..count]
    }

    /// Marks a block as rendered, and frees the voices that have rung out.
    pub fn finish_block(&mut self, moment: &CallState, frames: usize, is_kept: bool, limit: usize) {
        for voice in self.all.iter_mut().filter(|voice| voice.owner.is_some()) {
            (voice.has_direct, voice.direct_share) = (is_kept, Ramp::steady(voice.direct_share.to));
            if std::mem::take(&mut voice.queued) == 0 {
                (voice.rank, voice.silent_frames) = (None, voice.silent_frames + frames);
            }
            if voice.silent_frames >= moment.frames(HOLD_SECONDS) {
                voice.free();
            }
        }
        self.blocks += 1;
        // The limit may have been lowered.
        self.least_of(limit + 1).inspect(|&(least, _)| self.evict(least));
    }

    /// Forgets what has been waiting since before the effect paused.
    pub fn drop_stale(&mut self, moment: &CallState) {
        for voice in &mut self.all {
            voice.has_direct = false;
            if moment.is_past(voice.next_tick) {
                voice.queued = 0;
            }
        }
    }
}
