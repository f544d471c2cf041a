//! One source's claim to a voice: whether it sounds, how loud it would be, and its fade.

use super::input::{PAUSE_SECONDS, SILENCE};
use super::targets::{Audibility, SourceTargets};
use crate::dsp::kernels::Kernels;
use crate::dsp::smoothing::smooth_step;
use crate::prepare::RenderFormat;
use crate::propagation::{CROSSFADE_SECONDS, World};

/// Of a sound that is under way, only this many frames at the end of each span are looked at. That
/// is what makes a virtual voice cheap.
const PROBE_FRAMES: usize = 16;
/// A source that has a voice counts this much louder, so that voices do not flutter.
const HYSTERESIS: f32 = 1.5;
/// A source whose direct sound is gone counts this loud for its room.
const ROOM_WEIGHT: f32 = 0.5;

/// The frames that a scene has rendered, and some lengths in frames.
#[derive(Clone, Copy)]
pub struct VoiceClock {
    pub now: i64,
    pub tick: i64,
    pause: i64,
    fade: f32,
}

impl VoiceClock {
    pub fn new(format: &RenderFormat) -> Self {
        let pause = format.frames(PAUSE_SECONDS) as i64;
        let fade = CROSSFADE_SECONDS * format.sample_rate as f32;
        // It starts late enough for every source to have been silent.
        Self { now: pause, tick: format.tick_frames() as i64, pause, fade }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Claim {
    /// The source's id, or zero.
    pub id: u32,
    pub has_voice: bool,
    /// Whether a new sound starts in the coming span, and waits for a voice.
    pub is_starting: bool,
    /// Whether it is among those that are looked at again.
    pub is_listed: bool,
    pub is_in_range: bool,
    pub audibility: Audibility,
    /// The frame up to which its input has sounded, and its recent peak.
    sounded: i64,
    pub loudness: f32,
    priority: i32,
    /// What its distance and its controls make of its input, and what walls leave of that, if known.
    gain: f32,
    pub gain_past_walls: Option<f32>,
    /// Its input fades in or out from this share of the fade, starting at this frame.
    is_fading_out: bool,
    fade_from: f32,
    fade_start: i64,
}

impl Claim {
    /// Looks at the input for the coming span. Returns whether there is any.
    #[inline]
    pub fn listen(&mut self, kernels: Kernels, samples: &[f32], clock: &VoiceClock) -> bool {
        let follows_silence = self.is_silent(clock);
        let end = kernels.peak(&samples[samples.len().saturating_sub(PROBE_FRAMES)..]);
        let peak = if follows_silence || end < SILENCE { kernels.peak(samples) } else { end };
        if peak < SILENCE {
            return false;
        }
        self.sounded = clock.now + if end < SILENCE { 1 } else { samples.len() as i64 };
        self.loudness = self.loudness.max(if peak.is_finite() { peak } else { 0.0 });
        self.is_starting |= follows_silence && !self.has_voice;
        true
    }

    fn is_silent(&self, clock: &VoiceClock) -> bool {
        !self.is_starting && clock.now >= self.sounded + clock.pause
    }

    /// Whether the source is to have its input.
    #[inline]
    pub fn plays(&self, clock: &VoiceClock) -> bool {
        // The ramp to silence takes a tick more.
        self.has_voice || (self.is_fading_out && self.fade_share(clock, 2 * clock.tick) > 0.0)
    }

    fn fade_share(&self, clock: &VoiceClock, frames_ago: i64) -> f32 {
        let faded = (clock.now - frames_ago - self.fade_start).max(0) as f32 / clock.fade;
        (self.fade_from + if self.is_fading_out { -faded } else { faded }).clamp(0.0, 1.0)
    }

    /// The gain on its input at the end of the tick.
    pub fn fade(&self, clock: &VoiceClock) -> f32 {
        smooth_step(self.fade_share(clock, 0))
    }

    /// Works out how audible it would be.
    pub fn assess(&mut self, targets: &SourceTargets, world: &World) {
        let SourceTargets { place, gain, levels, occlusion, whole_occlusion, priority, .. } =
            targets;
        let distance_gain = place.full_range().direct_gain(place.distance(world));
        let room = ROOM_WEIGHT * levels.reflections.max(levels.residual);
        self.gain = gain
            * distance_gain
            * whole_occlusion.gain()
            * room.max(levels.direct * occlusion.gain());
        (self.is_in_range, self.priority) = (distance_gain > 0.0, *priority);
    }

    /// For a new sound whose place is being written, and is known only at the next review.
    pub fn assume_audible(&mut self) {
        (self.is_in_range, self.gain) = (true, 1.0);
    }

    /// Whether it sounds and could be heard. With no limit a source keeps its voice at a gain of
    /// zero, so that it follows its gain at once.
    pub fn wants_voice(&self, clock: &VoiceClock, is_limited: bool) -> bool {
        !self.is_silent(clock) && self.is_in_range && (self.gain > 0.0 || !is_limited)
    }

    /// The greater gets the voice.
    pub fn rank(&self) -> (i32, f32) {
        let level = self.loudness * self.gain * self.gain_past_walls.unwrap_or(1.0);
        (self.priority, if self.has_voice { HYSTERESIS * level } else { level })
    }

    /// Gives it a voice or takes that away: at once for a new sound, and otherwise in a fade.
    pub fn settle(&mut self, has_voice: bool, clock: &VoiceClock) {
        let is_silent = self.is_silent(clock);
        if self.is_starting {
            (self.fade_from, self.fade_start) = (f32::from(has_voice), clock.now);
            self.is_fading_out = !has_voice;
        } else if has_voice != self.has_voice && !is_silent {
            (self.fade_from, self.fade_start) = (self.fade_share(clock, 0), clock.now + clock.tick);
            self.is_fading_out = !has_voice;
        }
        self.has_voice = has_voice;
        self.audibility = match () {
            () if is_silent => Audibility::Silent,
            () if !self.is_in_range => Audibility::OutOfRange,
            () if self.gain == 0.0 => Audibility::Silent,
            () if has_voice => Audibility::Audible,
            () => Audibility::Virtual,
        };
        self.is_listed = !is_silent;
    }

    /// Forgets its sound.
    pub fn clear(&mut self) {
        *self = Self {
            id: self.id,
            is_listed: self.is_listed,
            audibility: self.audibility,
            ..Self::default()
        };
    }
}
