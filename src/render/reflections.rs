//! The reflections of all sources in one room.
//!
//! Each arrival is a moving tap on its source's delay line. The static filters come after the
//! taps, which for a slowly moving tap is the same as before them, and lets all rooms share one
//! line a source and all sources share one convolution with the pulse.

use std::array::from_fn;
use std::ops::Range;

use super::facing::Facing;
use super::source::Source;
use super::targets::SceneSettings;
use crate::ambisonics::{MAX_CHANNELS, channel_count, harmonics_of_lanes};
use crate::dsp::fir::History;
use crate::dsp::kernels::Kernels;
use crate::dsp::row::{MAX_SPAN, Row, STRIDE, Span};
use crate::dsp::smoothing::{Fade, Ramp, SmoothingRate, Transition};
use crate::prepare::PreparedRoom;
use crate::propagation::{BANK, Lanes, PlacedRoom, ReflectionPaths};

/// One bank, playing for one source.
struct Voice {
    /// The source's index in the scene, and that of its send into this room.
    source: usize,
    send: usize,
    bank: usize,
    state: State,
    fade: Fade,
    /// The frames of the source's line that belong to it.
    heard: Range<i64>,
    delays: Ramp<Lanes>,
    /// For each channel.
    gains: Ramp<Vec<Lanes>>,
    facing: Facing,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    New,
    Following,
    /// It fades out where it last was. Its delays run on, so that its pitch does not step.
    FadingOut,
    /// Its source has gone on to a new sound elsewhere. It plays the rest of the old one.
    RingingOut,
}

/// The voices of one room, and the filter that their pulses share.
pub struct Reflections {
    kernels: Kernels,
    rate: SmoothingRate,
    /// The first `active` are in use.
    voices: Vec<Voice>,
    active: usize,
    taps: [Row; BANK],
    delayed: Vec<f32>,
    pulse_bus: Vec<Row>,
    pulse_histories: Vec<History>,
    /// The frames for which the pulse still rings.
    ringing: usize,
}

impl Reflections {
    pub fn new(room: &PreparedRoom, settings: &SceneSettings) -> Self {
        let channels = channel_count(room.format.order);
        let voice = |_| Voice {
            source: 0,
            send: 0,
            bank: 0,
            state: State::New,
            fade: Fade::OUT,
            heard: 0..0,
            delays: Default::default(),
            gains: Ramp { from: vec![[0.0; BANK]; channels], to: vec![[0.0; BANK]; channels] },
            facing: Facing::new(room.format.sample_rate),
        };
        Self {
            kernels: Kernels::best(),
            rate: settings.timing(&room.format).control,
            voices: (0..Self::voice_count(room, settings)).map(voice).collect(),
            active: 0,
            taps: Default::default(),
            delayed: vec![0.0; room.longest_filter + MAX_SPAN + STRIDE],
            pulse_bus: Row::many(channels),
            pulse_histories: vec![History::new(room.pulse.reach()); channels],
            ringing: 0,
        }
    }

    /// Twice the budget, because a teleport fades all banks out and in at once.
    pub fn voice_count(room: &PreparedRoom, settings: &SceneSettings) -> usize {
        2 * settings.budget_banks(&room.format).min((settings.source_slots + 1) * room.banks.len())
    }

    pub fn is_idle(&self) -> bool {
        self.active == 0 && self.ringing == 0
    }

    /// The arrivals that play.
    pub fn count(&self, room: &PreparedRoom) -> usize {
        self.voices[..self.active].iter().map(|voice| room.banks[voice.bank].count).sum()
    }

    fn voices_of(&mut self, source: usize) -> impl Iterator<Item = &mut Voice> {
        let voices = self.voices[..self.active].iter_mut();
        voices.filter(move |voice| voice.source == source && voice.state != State::RingingOut)
    }

    /// Fades a source's reflections out where they are.
    pub fn fade_out(&mut self, source: usize) {
        self.voices_of(source).for_each(|voice| voice.state = State::FadingOut);
    }

    /// Lets a source's reflections play what its line holds before `end`, and nothing after.
    pub fn ring_out(&mut self, source: usize, end: i64, last_sound: i64) {
        for voice in self.voices_of(source) {
            voice.heard.end = if voice.heard.start < last_sound { end } else { i64::MIN / 2 };
            voice.state = State::RingingOut;
            voice.delays.from = voice.delays.to;
            voice.facing.hold();
            let Ramp { from, to } = &mut voice.gains;
            from.copy_from_slice(to);
        }
    }

    /// Ends the reflections of a source that has fallen silent.
    pub fn release(&mut self, source: usize) {
        self.retain(|voice| voice.source != source);
    }

    pub fn clear(&mut self) {
        self.pulse_histories.iter_mut().for_each(History::clear);
        (self.active, self.ringing) = (0, 0);
    }

    fn retain(&mut self, keep: impl Fn(&Voice) -> bool) {
        for index in (0..self.active).rev() {
            if !keep(&self.voices[index]) {
                self.active -= 1;
                self.voices.swap(index, self.active);
            }
        }
    }

    /// Starts the banks that a send has been granted: at once if its sound has only just begun.
    pub fn start(&mut self, index: usize, source: &mut Source, send_index: usize) {
        let (heard, at_once) = (source.sound_start()..i64::MAX, source.has_restarted());
        let Some(send) = &mut source.sends[send_index] else { return };
        for bank in send.playing..send.granted {
            // A new sound counts for more than the last reflections of an old one.
            let old = || self.voices.iter().position(|voice| voice.state == State::RingingOut);
            let Some(free) =
                Some(self.active).filter(|&free| free < self.voices.len()).or_else(old)
            else {
                return;
            };
            let voice = &mut self.voices[free];
            (voice.source, voice.send, voice.bank) = (index, send_index, bank);
            (voice.state, voice.heard) = (State::New, heard.clone());
            voice.fade = if at_once { Fade::IN } else { Fade::OUT };
            self.active = self.active.max(free + 1);
            send.playing += 1;
        }
    }

    /// Aims the new voices, and with a `fade_step` moves the others on to the next tick.
    pub fn aim(
        &mut self,
        room: &PreparedRoom,
        place: &PlacedRoom,
        sources: &mut [Option<Box<Source>>],
        fade_step: Option<f32>,
    ) {
        if fade_step.is_some() {
            self.retain(|voice| {
                sources[voice.source].as_ref().is_some_and(|source| voice.lasts(room, source))
            });
        }
        let (voices, rate) = (&mut self.voices[..self.active], self.rate);
        self.kernels.vectorised(
            #[inline(always)]
            || {
                for voice in voices {
                    let step = match (voice.state, fade_step) {
                        (State::New, _) => 0.0,
                        (State::Following | State::FadingOut, Some(step)) => step,
                        _ => continue,
                    };
                    let source = sources[voice.source].as_deref_mut();
                    match voice.paths(place, source, rate) {
                        Some(paths) => voice.follow(room, &paths, step),
                        None => voice.fade_out(room, step),
                    }
                }
            },
        );
    }

    /// Adds a span to the channels of the room's bus.
    pub fn render(
        &mut self,
        room: &PreparedRoom,
        sources: &[Option<Box<Source>>],
        bus: &mut [Row],
        span: Span,
    ) {
        let (kernels, frames) = (self.kernels, span.frames);
        let voices = &mut self.voices[..self.active];
        if voices.iter().any(|voice| room.banks[voice.bank].filters.is_empty()) {
            self.ringing = room.pulse.reach() + 2 * MAX_SPAN;
        }
        if self.ringing > 0 {
            self.pulse_bus.iter_mut().for_each(|row| row.clear(frames));
        }
        for voice in voices {
            let (bank, Some(source)) = (&room.banks[voice.bank], &sources[voice.source]) else {
                continue;
            };
            if [&voice.gains.from, &voice.gains.to].iter().all(|gains| gains[0] == [0.0; BANK]) {
                continue;
            }
            for (lane, tap) in self.taps[..bank.count].iter_mut().enumerate() {
                let delay =
                    Ramp { from: voice.delays.from[lane], to: voice.delays.to[lane] }.over(span);
                if let Some(filter) = bank.filters.get(lane) {
                    let reach = filter.reach();
                    source.line.read(
                        kernels,
                        delay,
                        reach,
                        &voice.heard,
                        &mut self.delayed,
                        reach + frames,
                    );
                    tap.clear(frames);
                    kernels.add_filtered(&self.delayed, &filter.reversed, &mut tap[..], frames);
                } else {
                    source.line.read(kernels, delay, 0, &voice.heard, &mut tap[..], frames);
                }
            }
            voice.facing.apply(&mut self.taps, span);
            let target = if bank.filters.is_empty() { &mut self.pulse_bus[..] } else { &mut *bus };
            let Ramp { from, to } = &voice.gains;
            kernels.encode(&self.taps, from, to, target, span);
        }
        if self.ringing > 0 {
            for ((row, history), out) in
                self.pulse_bus.iter().zip(&mut self.pulse_histories).zip(bus)
            {
                history.push(&row[..frames]);
                room.pulse.add(kernels, history, &mut out[..]);
            }
            self.ringing = self.ringing.saturating_sub(frames);
        }
    }
}

impl Voice {
    /// Whether it has anything left to play.
    fn lasts(&self, room: &PreparedRoom, source: &Source) -> bool {
        match self.state {
            State::New | State::Following => true,
            State::FadingOut => self.fade.level() > 0.0,
            State::RingingOut => {
                let longest = self.delays.to.into_iter().fold(0.0, f32::max) as usize;
                source.line.end() < self.heard.end + (longest + room.longest_filter) as i64
            }
        }
    }

    /// Its paths for the next tick, unless it is to fade out.
    #[inline(always)]
    fn paths(
        &mut self,
        place: &PlacedRoom,
        source: Option<&mut Source>,
        rate: SmoothingRate,
    ) -> Option<ReflectionPaths> {
        let source = source.filter(|_| self.state != State::FadingOut)?;
        let send = source.sends[self.send].as_mut()?;
        let mut paths = None;
        if self.bank < send.granted {
            paths = source.paths.reflections(place, self.send, self.bank, &send.view);
        }
        send.playing -= usize::from(paths.is_none());
        let gains = &mut paths.as_mut()?.gain;
        let facing = source.paths.reflection_facing(place, self.send, self.bank, &send.view);
        let facing = facing.map(|gains| gains.map(|gain| gain + send.balance.lift * (1.0 - gain)));
        self.facing.aim(facing, rate, self.state == State::New, gains);
        paths
    }

    #[inline(always)]
    fn fade_out(&mut self, room: &PreparedRoom, step: f32) {
        if std::mem::replace(&mut self.state, State::FadingOut) == State::New {
            // It has never played, and holds the gains of another.
            self.fade = Fade::OUT;
            self.gains.to.fill([0.0; BANK]);
        }
        self.facing.hold();
        let before = self.fade.level();
        self.fade.advance(-step);
        let share = self.fade.level() / before.max(1e-9);
        let Ramp { from, to } = &mut self.gains;
        from.copy_from_slice(to);
        to.as_flattened_mut().iter_mut().for_each(|gain| *gain *= share);
        let Ramp { from: before, to: now } = self.delays;
        self.delays =
            Ramp { from: now, to: from_fn(|i| room.on_the_line(2.0 * now[i] - before[i])) };
    }

    #[inline(always)]
    fn follow(&mut self, room: &PreparedRoom, paths: &ReflectionPaths, fade_step: f32) {
        self.fade.advance(fade_step);
        let transition = Transition::snap_if(self.state == State::New);
        self.state = State::Following;
        let mut gains = [[0.0; BANK]; MAX_CHANNELS];
        let gains = &mut gains[..self.gains.from.len()];
        let ([x, y, z], level) = (paths.direction, self.fade.level());
        harmonics_of_lanes(x, y, z, paths.gain.map(|gain| gain * level), gains);
        let (bank, frames_per_metre) = (&room.banks[self.bank], room.format.frames_per_metre());
        let delays: Lanes =
            from_fn(|i| room.on_the_line(bank.base_delay[i] + paths.detour[i] * frames_per_metre));
        let Ramp { from, to } = &mut self.gains;
        transition.advance(from.as_flattened_mut(), to.as_flattened_mut(), gains.as_flattened());
        transition.advance(&mut self.delays.from, &mut self.delays.to, &delays);
    }
}
