//! Deals the voices to the sources that matter most. The others are virtual: they are not rendered.

use super::input::LOUDNESS_RELEASE_SECONDS;
use super::targets::{Audibility, Controls, Reading, SceneSettings, SourceTargets};
use super::voice::{Claim, VoiceClock};
use crate::dsp::kernels::Kernels;
use crate::prepare::RenderFormat;
use crate::propagation::{SourcePaths, World};

/// All sources that sound are looked at again after this many ticks. A new sound is at once.
const TICKS_BETWEEN_REVIEWS: i64 = 8;
/// The most sources whose way past the walls is traced at one time: again, and for the first time.
const RETRACES: usize = 8;
const FIRST_TRACES: usize = 32;

/// What the voices are dealt by.
pub struct VoiceContext<'a, C> {
    pub controls: &'a C,
    pub world: &'a World,
    /// Whether the world has followed the listener, which it does only while something sounds.
    pub knows_walls: bool,
    pub limit: Option<usize>,
    /// Whether it tells the game who is heard, which a scene that rings out does not.
    pub reports: bool,
}

/// The claims of all sources, by the slots of their ids.
pub struct Voices {
    kernels: Kernels,
    claims: Vec<Claim>,
    /// The slots of those that sound, of those that start to, and of those that want a voice.
    listed: Vec<usize>,
    starting: Vec<usize>,
    contenders: Vec<usize>,
    /// The voices that are taken, and the sources that sound without one.
    taken: usize,
    virtual_voices: usize,
    clock: VoiceClock,
    next_review: i64,
    /// What is left of a loudness at each review.
    release: f32,
    /// Room for tracing any source, and the place in `listed` from which that goes on.
    paths: SourcePaths,
    next_retrace: usize,
}

impl Voices {
    pub fn new(format: &RenderFormat, settings: &SceneSettings) -> Self {
        let slots = settings.source_slots;
        let review_seconds = TICKS_BETWEEN_REVIEWS as f32 * format.tick_seconds();
        Self {
            kernels: Kernels::best(),
            claims: vec![Claim::default(); slots],
            listed: Vec::with_capacity(slots),
            starting: Vec::with_capacity(slots),
            contenders: Vec::with_capacity(slots),
            taken: 0,
            virtual_voices: 0,
            clock: VoiceClock::new(format),
            next_review: 0,
            release: (-review_seconds / LOUDNESS_RELEASE_SECONDS).exp(),
            paths: SourcePaths::new(false, &settings.timing(format)),
            next_retrace: 0,
        }
    }

    /// Gives a slot to the source with this id, or with zero to none.
    pub fn assign(&mut self, slot: usize, id: u32) {
        let claim = &mut self.claims[slot];
        self.taken -= usize::from(claim.has_voice);
        claim.clear();
        (claim.id, claim.audibility) = (id, Audibility::Silent);
    }

    /// Goes on from where the voices of the scene before have got to.
    pub fn take_over(&mut self, former: &Self) {
        for &slot in &former.listed {
            if self.claims[slot].id == former.claims[slot].id {
                self.claims[slot] = former.claims[slot];
                self.listed.push(slot);
                self.taken += usize::from(self.claims[slot].has_voice);
            }
        }
        self.clock.now = self.clock.now.max(former.clock.now);
    }

    /// The voices that are taken, and the sources that sound without one.
    pub fn counts(&self) -> (usize, usize) {
        (self.taken, self.virtual_voices)
    }

    /// Looks at a source's input for the coming span. Returns `None` if the source is not to have
    /// it, and otherwise whether it is sure to play it.
    #[inline]
    pub fn listen(&mut self, slot: usize, id: u32, samples: &[f32]) -> Option<bool> {
        let claim = self.claims.get_mut(slot).filter(|claim| claim.id == id)?;
        let was_starting = claim.is_starting;
        claim.listen(self.kernels, samples, &self.clock).then_some(())?;
        if !std::mem::replace(&mut claim.is_listed, true) {
            self.listed.push(slot);
        }
        if claim.is_starting && !was_starting {
            self.starting.push(slot);
        }
        (claim.is_starting || claim.plays(&self.clock)).then_some(!claim.is_starting)
    }

    /// The gain on the input of the source in a slot, at the end of the tick.
    pub fn fade(&self, slot: usize) -> f32 {
        self.claims[slot].fade(&self.clock)
    }

    pub fn advance(&mut self, frames: usize) {
        self.clock.now += frames as i64;
    }

    fn is_review_due(&self, starts_tick: bool) -> bool {
        starts_tick && !self.listed.is_empty() && self.clock.now >= self.next_review
    }

    /// Whether the voices have to be dealt before the coming span.
    pub fn is_due(&self, starts_tick: bool) -> bool {
        !self.starting.is_empty() || self.is_review_due(starts_tick)
    }

    /// Deals the voices. `start` gets the slot and the id of each new sound, and whether it has one.
    pub fn deal(
        &mut self,
        context: &VoiceContext<impl Controls>,
        starts_tick: bool,
        mut start: impl FnMut(usize, u32, bool),
    ) {
        let is_review = self.is_review_due(starts_tick);
        let mut targets = SourceTargets::default();
        for &slot in if is_review { &self.listed } else { &self.starting } {
            let claim = &mut self.claims[slot];
            if claim.is_starting {
                claim.gain_past_walls = None;
            } else {
                claim.loudness *= self.release;
            }
            if context.controls.source(claim.id, &mut targets) == Reading::Whole {
                claim.assess(&targets, context.world);
            } else if claim.is_starting {
                claim.assume_audible();
            }
        }
        if is_review {
            self.next_review = self.clock.now + TICKS_BETWEEN_REVIEWS * self.clock.tick;
        }
        if is_review || context.limit.is_some_and(|limit| self.taken + self.starting.len() > limit)
        {
            self.deal_to_all(context, is_review);
        } else {
            for index in 0..self.starting.len() {
                let slot = self.starting[index];
                let wants = self.claims[slot].wants_voice(&self.clock, context.limit.is_some());
                self.settle(context, slot, wants);
            }
        }
        for slot in self.starting.drain(..) {
            let claim = &mut self.claims[slot];
            claim.is_starting = false;
            start(slot, claim.id, claim.has_voice);
        }
    }

    fn deal_to_all(&mut self, context: &VoiceContext<impl Controls>, is_review: bool) {
        self.contenders.clear();
        for index in 0..self.listed.len() {
            let slot = self.listed[index];
            if self.claims[slot].wants_voice(&self.clock, context.limit.is_some()) {
                self.contenders.push(slot);
            } else {
                self.settle(context, slot, false);
            }
        }
        self.listed.retain(|&slot| self.claims[slot].is_listed);
        let voices = context.limit.unwrap_or(usize::MAX).min(self.contenders.len());
        if voices < self.contenders.len() {
            self.choose(context, voices, is_review);
        }
        for index in 0..self.contenders.len() {
            self.settle(context, self.contenders[index], index < voices);
        }
        let is_unheard = |&&slot: &&usize| {
            matches!(self.claims[slot].audibility, Audibility::Virtual | Audibility::OutOfRange)
        };
        self.virtual_voices = self.listed.iter().filter(is_unheard).count();
    }

    /// Brings the contenders that get a voice to the front. Tracing a source costs much, so one
    /// counts as being in plain sight until it would win a voice that way.
    fn choose(&mut self, context: &VoiceContext<impl Controls>, voices: usize, is_review: bool) {
        if is_review && context.knows_walls {
            self.retrace(context);
        }
        let mut traces = if context.knows_walls { FIRST_TRACES } else { 0 };
        loop {
            self.contenders.select_nth_unstable_by(voices, |&a, &b| {
                let (first, second) = (self.claims[a].rank(), self.claims[b].rank());
                second.0.cmp(&first.0).then(second.1.total_cmp(&first.1)).then(a.cmp(&b))
            });
            let mut is_any_hidden = false;
            for index in 0..voices {
                let slot = self.contenders[index];
                if traces > 0 && self.claims[slot].gain_past_walls.is_none() {
                    is_any_hidden |= self.trace(context, slot) < 1.0;
                    traces -= 1;
                }
            }
            if !is_any_hidden {
                return;
            }
        }
    }

    /// Traces some of the sources again for which the walls may have changed the outcome.
    fn retrace(&mut self, context: &VoiceContext<impl Controls>) {
        let mut traces = RETRACES;
        for _ in 0..self.listed.len() {
            self.next_retrace =
                if self.next_retrace + 1 < self.listed.len() { self.next_retrace + 1 } else { 0 };
            let slot = self.listed[self.next_retrace];
            let claim = &mut self.claims[slot];
            if claim.is_in_range
                && (claim.has_voice || claim.gain_past_walls.is_some_and(|gain| gain < 1.0))
            {
                self.trace(context, slot);
                traces -= 1;
            } else {
                claim.gain_past_walls = None;
            }
            if traces == 0 {
                break;
            }
        }
    }

    fn trace(&mut self, context: &VoiceContext<impl Controls>, slot: usize) -> f32 {
        let (claim, mut targets) = (&mut self.claims[slot], SourceTargets::default());
        if context.controls.source(claim.id, &mut targets) == Reading::Whole {
            self.paths.restart(context.world, &targets.place);
            claim.gain_past_walls = Some(self.paths.gain_past_walls());
        }
        claim.gain_past_walls.unwrap_or(1.0)
    }

    fn settle(&mut self, context: &VoiceContext<impl Controls>, slot: usize, has_voice: bool) {
        let claim = &mut self.claims[slot];
        let before = claim.audibility;
        self.taken = self.taken + usize::from(has_voice) - usize::from(claim.has_voice);
        claim.settle(has_voice, &self.clock);
        if claim.audibility != before && context.reports {
            context.controls.report(claim.id, claim.audibility);
        }
    }

    /// Forgets all sound.
    pub fn clear(&mut self) {
        self.listed.iter().for_each(|&slot| self.claims[slot].clear());
        self.starting.clear();
        self.taken = 0;
    }
}
