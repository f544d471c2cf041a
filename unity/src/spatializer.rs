//! The spatializer, which hands an AudioSource to an effect as a moving source.
//!
//! It runs before the effect, and so has to guess whether that will play the block. What it is not
//! sure of it pans itself, while the effect still gets all of it for the room. A block that the
//! effect turns out not to have played is taken back. So no sample is heard twice, or not at all.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::Mutex;

use crate::fallback::{Fallback, Share};
use crate::host::{
    APPLIES_DISTANCE_ATTENUATION, CallState, IS_SPATIALIZER, MAX_BLOCK_FRAMES, ParameterDefinition,
};
use crate::layout::mono;
use crate::mixer::Mixer;
use crate::parameters::AtomicF32;
use crate::plugin::Plugin;
use crate::ramp::Ramp;
use crate::source::{self, Controls, HAS_VOICE, Place, Source, number_or};
use crate::voices::{HOLD_SECONDS, Rank};
use crate::{registry, world};

/// Input below this, -180 dB, is silence.
const SILENCE: f32 = 1e-9;
/// Louder input counts as this, so that one wild sample does not hold a voice for long.
const MAX_LOUDNESS: f32 = 100.0;
/// The time in which the loudness that voices are dealt by falls to a third.
const RELEASE_SECONDS: f32 = 0.4;

pub struct Spatializer {
    source: Arc<Source>,
    /// Only ever tried, never waited for.
    audio: Mutex<Audio>,
    is_fresh: AtomicBool,
}

struct Audio {
    /// By this it owns a voice.
    number: u32,
    /// The mixer's clock at the end of the last block.
    next_tick: u64,
    was_sounding: bool,
    place: Place,
    blend: Ramp,
    loudness: f32,
    /// For how long it has had input that cannot be heard.
    inaudible_frames: usize,
    link: Option<Link>,
    /// What the effect was given of the last block.
    share: Option<Share>,
    fallback: Fallback,
}

/// The effect that was last given a block.
#[derive(Clone, Copy)]
struct Link {
    mixer: u32,
    /// How many it had rendered by then.
    blocks: u64,
    /// The effect may have freed it since.
    voice: Option<usize>,
}

/// One block of input.
struct Block<'a> {
    moment: &'a CallState,
    samples: &'a [f32],
    channels: usize,
    /// Whether a sound starts with it.
    is_new: bool,
    /// Whether the effect has failed to render the one before.
    is_unanswered: bool,
}

impl Plugin for Spatializer {
    const NAME: &str = "Roomwalk Spatializer";
    const FLAGS: u64 = IS_SPATIALIZER | APPLIES_DISTANCE_ATTENUATION;
    const PARAMETERS: &[ParameterDefinition] = &source::PARAMETERS;

    fn create(moment: &CallState) -> Option<Self> {
        let source = Arc::new(Source::new());
        let audio = Audio {
            number: world::add_source(&source),
            next_tick: moment.tick,
            was_sounding: false,
            place: Place::ORIGIN,
            blend: Ramp::default(),
            loudness: 0.0,
            inaudible_frames: 0,
            link: None,
            share: None,
            fallback: Fallback::new(moment.block_frames),
        };
        Some(Self { source, audio: audio.into(), is_fresh: true.into() })
    }

    fn parameters(&self) -> &[AtomicF32] {
        &self.source.parameters
    }

    fn reset(&self) {
        self.is_fresh.store(true, Relaxed);
    }

    fn attenuate(&self, moment: &CallState, distance: f32, curve: f32) -> f32 {
        let mixer = registry::for_slot(self.source.slot(), moment, None);
        self.source.attenuate(moment, mixer.as_deref(), distance, curve)
    }

    fn process(&self, moment: &CallState, samples: &mut [f32], channels: usize) {
        let Some(spatial) = moment.spatial.filter(|_| moment.is_playing) else { return };
        let Some(mut audio) = self.audio.try_lock() else { return };
        let (audio, frames) = (&mut *audio, samples.len() / channels);
        let peak = samples.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
        let is_sounding = peak > SILENCE;
        let is_unanswered = audio.review(moment, frames, is_sounding);
        let is_fresh = self.is_fresh.swap(false, Relaxed);
        let is_new = !std::mem::replace(&mut audio.was_sounding, is_sounding) || is_fresh;
        let former = audio.link;

        // While a source is stopped, Unity's values for it are not to be trusted, but for its place.
        let mut share = None;
        if is_sounding {
            let mixer = registry::for_slot(self.source.slot(), moment, former.map(|it| it.mixer));
            audio.place.follow(&spatial);
            let controls = self.source.controls(moment, &spatial, audio.place, mixer.as_deref());
            let blend = number_or(spatial.blend, 1.0).clamp(0.0, 1.0);
            audio.blend = Ramp::new((!is_new).then_some(audio.blend.to), blend, frames);
            audio.fallback.aim(controls.panned(channels), is_new, frames);
            audio.loudness = audio.loudness.max(peak.min(MAX_LOUDNESS));
            let block = Block { moment, samples, channels, is_new, is_unanswered };
            share = mixer.and_then(|it| audio.hand_over(&it, &controls, &block));
        }
        audio.share = share;
        let share = share.unwrap_or_default();
        self.source.parameters[HAS_VOICE].set(share.fed.to * share.direct.to);
        if is_sounding || !audio.fallback.is_idle() {
            audio.fallback.render(samples, channels, audio.blend, share);
        }
        if let Some(Link { mixer, voice: Some(index), .. }) = former
            && let Some(mixer) = registry::numbered(mixer)
            && let Some(mut voices) = mixer.voices.try_lock()
            && let Some(voice) = voices.owned(index, audio.number)
        {
            if !is_sounding {
                audio.place.follow(&spatial);
                let controls = self.source.controls(moment, &spatial, audio.place, Some(&mixer));
                controls.place(&mixer.engine, voice.source);
            }
            // A direct sound with more channels than the source has is left for the effect to play.
            if mixer.fits(channels) {
                voice.play_direct(samples, channels);
            }
        }
    }
}

impl Drop for Spatializer {
    fn drop(&mut self) {
        world::remove_source(self.audio.get_mut().number);
    }
}

impl Audio {
    /// Sees what has become of the last block. Returns whether the effect has failed to render it.
    fn review(&mut self, moment: &CallState, frames: usize, is_sounding: bool) -> bool {
        // Unity does not call a source that is paused or virtual.
        let has_gap = moment.is_past(self.next_tick);
        let passed = moment.tick.saturating_sub(self.next_tick) as f32 + frames as f32;
        self.loudness *= (-passed / (RELEASE_SECONDS * moment.sample_rate as f32)).exp();
        self.next_tick = moment.tick.wrapping_add(frames as u64);
        let is_rendered = self.link.and_then(|link| self.visit(link, has_gap, is_sounding));
        // While it is silent and holds no voice, it has no business with the effect.
        self.link.take_if(|link| is_rendered.is_none() || (!is_sounding && link.voice.is_none()));
        if has_gap {
            self.fallback.clear();
            (self.was_sounding, self.share) = (false, None);
        }
        // An effect that is gone has taken with it what it had not yet played.
        let is_unanswered = self.share.is_some_and(|it| !is_rendered.unwrap_or(!it.is_delayed));
        if is_unanswered {
            self.fallback.take_back();
        }
        is_unanswered
    }

    /// Withdraws what the effect has not rendered. Says whether it has, unless it is gone.
    fn visit(&mut self, link: Link, has_gap: bool, is_sounding: bool) -> Option<bool> {
        let mixer = registry::numbered(link.mixer)?;
        let mut voices = mixer.voices.try_lock()?;
        let is_rendered = voices.blocks != link.blocks;
        if !is_rendered && self.share.is_some() {
            voices.overflow.clear();
        }
        match link.voice.and_then(|index| voices.owned(index, self.number)) {
            None => self.link = Some(Link { voice: None, ..link }),
            Some(voice) => {
                voice.take_back();
                if has_gap {
                    voice.drop_direct();
                }
                if !is_sounding {
                    voice.rest();
                }
            }
        }
        Some(is_rendered)
    }

    /// Gives the effect its share of a block.
    fn hand_over(&mut self, mixer: &Mixer, controls: &Controls, block: &Block) -> Option<Share> {
        let &Block { moment, samples, channels, is_new, is_unanswered } = block;
        let frames = samples.len() / channels;
        let mut voices = mixer.voices.try_lock().filter(|_| frames <= MAX_BLOCK_FRAMES)?;
        let link = self.link.filter(|link| link.mixer == mixer.number);
        let before = link.and(self.share).filter(|_| !is_new);
        let level = self.loudness * self.blend.to * controls.gain();
        self.inaudible_frames = if level > 0.0 { 0 } else { self.inaudible_frames + frames };

        let held = link.and_then(|link| link.voice);
        let under_way = held.filter(|_| before.is_some_and(|share| share.fed.to > 0.0));
        let wants_voice = match under_way.and_then(|index| voices.owned(index, self.number)) {
            // A sound that has become inaudible keeps its voice while the engine glides down.
            Some(voice) => {
                !voice.must_yield() && self.inaudible_frames < moment.frames(HOLD_SECONDS)
            }
            None => level > 0.0,
        };
        let rank = Rank { priority: controls.priority(), level };
        let claim = || voices.claim(moment, (self.number, held), rank, mixer.voice_limit());
        let claimed = wants_voice.then(claim).flatten();

        let before = before.filter(|_| !is_unanswered);
        let will_run = before.is_some() || (!is_unanswered && mixer.is_running(moment));
        let first_fed = before.map_or(f32::from(is_new && claimed.is_some()), |it| it.fed.to);
        let share = Share {
            fed: Ramp::new(Some(first_fed), f32::from(claimed.is_some()), frames),
            direct: Ramp::new(before.map(|it| it.direct.to), f32::from(will_run), frames),
            has_overflow: !mixer.has_own_groups(),
            is_delayed: mixer.delays(frames),
        };
        let input = samples.chunks_exact(channels).enumerate();
        let input = input.map(|(at, frame)| (at, self.blend.at(at) * mono(frame)));
        if let Some(voice) = claimed.or(under_way).and_then(|it| voices.owned(it, self.number)) {
            if claimed.is_none() {
                voice.rest();
            }
            controls.apply(&mixer.engine, voice.source);
            let fed = input.clone().map(|(at, sample)| share.fed.at(at) * sample);
            voice.queue(moment, fed, share.direct, controls.fader());
        }
        if share.has_overflow && first_fed.min(share.fed.to) < 1.0 {
            let rest = |at| share.direct.at(at) * (1.0 - share.fed.at(at));
            voices.overflow.add(input.map(|(at, sample)| self.fallback.pan(at, rest(at) * sample)));
        }
        if share.has_overflow && level > 0.0 && share.direct.at(0) < 1.0 {
            voices.overflow.note_stray(moment, frames);
        }
        let voice = claimed.or(held);
        self.link = Some(Link { mixer: mixer.number, blocks: voices.blocks, voice });
        Some(share)
    }
}
