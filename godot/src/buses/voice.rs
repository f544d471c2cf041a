//! Voices: the buses that carry the sources' samples to an engine, and who holds them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use godot::classes::AudioServer;
use godot::prelude::*;
use parking_lot::Mutex;
use roomwalk::{Engine, Result, SourceId, SourceSettings};

use super::helpers::Helper;
use super::keep_awake::has_kept_awake;
use super::routes::Route;
use super::stages::Stages;
use crate::audio::{Live, MAX_VOICES, TAPS};
use crate::effect::AudioEffectRoomwalk;

/// Godot fades a stopped stream out over one more mix step, and one may be under way.
const FADE_STEPS: u64 = 3;
/// A bus that has not been mixed for this long is asleep, or gone.
const FADE_TIMEOUT: Duration = Duration::from_secs(1);
/// A source that has a voice counts this much louder, so that voices do not flutter.
const HYSTERESIS: f32 = 1.5;

static POOL: Mutex<Pool> =
    Mutex::new(Pool { is_taken: [false; MAX_VOICES], fading: Vec::new(), weakest: None });

struct Pool {
    is_taken: [bool; MAX_VOICES],
    fading: Vec<Fading>,
    /// The last claim to get a voice, while there are too few.
    weakest: Option<Claim>,
}

struct Fading {
    index: usize,
    feed: Option<Feed>,
    until_step: u64,
    since: Instant,
}

/// A source's claim to a voice. The greater wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Claim {
    priority: i32,
    /// The bits of a gain, which sort as it does.
    gain: u32,
    source: InstanceId,
}

impl Claim {
    pub fn new(source: InstanceId, priority: i32, gain: f32, has_voice: bool) -> Self {
        let gain = if has_voice { HYSTERESIS * gain } else { gain };
        Self { priority, gain: if gain > 0.0 { gain.to_bits() } else { 0 }, source }
    }

    /// By the claims of the last frame.
    pub fn wins(self) -> bool {
        POOL.lock().weakest.is_none_or(|weakest| self >= weakest)
    }
}

/// The source of an engine that a voice feeds. When dropped, it rings out.
struct Feed {
    live: Arc<Live>,
    voice: usize,
    source: SourceId,
    has_doppler: bool,
}

impl Drop for Feed {
    fn drop(&mut self) {
        self.live.route(self.voice, None);
        // It is there, since nothing else removes it.
        let _ = self.live.engine.remove_source(self.source);
    }
}

/// A bus with a tap on it. When dropped, it plays out and is given back.
pub struct Voice {
    index: usize,
    bus: StringName,
    feed: Option<Feed>,
    is_solo: bool,
}

impl Voice {
    /// The voice that a source holds, or another if its bus would have to be moved. `None` if all are
    /// taken. A new one `fades_in` for a sound that is under way.
    pub fn keep_or_take(held: Option<Self>, route: &Route, fades_in: bool) -> Option<Self> {
        if let Some(held) = held.filter(|held| is_in_order(&held.bus, route)) {
            return Some(held);
        }
        let index = free_voice(route)?;
        POOL.lock().is_taken[index] = true;
        TAPS[index].restart(fades_in);
        Some(Self { index, bus: Helper::Voice(index).name(), feed: None, is_solo: false })
    }

    /// Leads it along a route. Call it every frame. The game's scripts may run in this call.
    pub fn connect(&mut self, route: &Route, has_doppler: bool) -> Result<()> {
        let (helper, mut server) = (Helper::Voice(self.index), AudioServer::singleton());
        let bus = helper.connect(&self.bus, &route.send, &route.renderer);
        if helper.effect(bus).is_none() {
            server.add_bus_effect(bus, &AudioEffectRoomwalk::helper(helper.number(), None));
        }
        self.is_solo = route.is_solo && route.live.is_none();
        server.set_bus_solo(bus, self.is_solo);

        self.feed.take_if(|feed| {
            feed.has_doppler != has_doppler
                || route.live.as_ref().is_none_or(|live| !Arc::ptr_eq(live, &feed.live))
        });
        if let Some(live) = route.live.clone().filter(|_| self.feed.is_none()) {
            let mut settings = SourceSettings::default();
            settings.doppler = has_doppler;
            let source = live.engine.add_source(&settings)?;
            self.feed = Some(Feed { live, voice: self.index, source, has_doppler });
        }
        Ok(())
    }

    pub fn bus(&self) -> &StringName {
        &self.bus
    }

    /// The source that it feeds, if an effect renders it.
    pub fn source(&self) -> Option<(&Engine, SourceId)> {
        self.feed.as_ref().map(|feed| (&feed.live.engine, feed.source))
    }

    /// Lets it sound, once its source has been placed. If no effect renders it, it has these gains
    /// to the left and the right.
    pub fn open(&self, fallback: [f32; 2]) {
        TAPS[self.index].set_fallback(if self.feed.is_some() { [0.0; 2] } else { fallback });
        self.feed.as_ref().inspect(|feed| feed.live.route(self.index, Some(feed.source)));
    }

    /// Marks it as an `AudioStreamPlayer3D`'s, with a gain of which this much is to be undone.
    pub fn set_attenuation(&self, gain: f32) {
        TAPS[self.index].set_attenuation(gain);
    }
}

impl Drop for Voice {
    fn drop(&mut self) {
        if self.is_solo {
            let mut server = AudioServer::singleton();
            let bus = server.get_bus_index(&self.bus);
            (bus > 0).then(|| server.set_bus_solo(bus, false));
        }
        let (index, feed) = (self.index, self.feed.take());
        let until_step = TAPS[index].steps() + FADE_STEPS;
        POOL.lock().fading.push(Fading { index, feed, until_step, since: Instant::now() });
    }
}

/// Gives back the voices that have played out. Their tails ring on in the engine.
pub fn collect() {
    let Pool { is_taken, fading, .. } = &mut *POOL.lock();
    let is_over = |fading: &mut Fading| {
        TAPS[fading.index].steps() > fading.until_step || fading.since.elapsed() > FADE_TIMEOUT
    };
    for Fading { index, feed, .. } in fading.extract_if(.., is_over) {
        drop(feed);
        is_taken[index] = false;
    }
}

/// Decides by all claims of a frame which will win in the next.
pub fn deal(mut claims: Vec<Claim>) {
    let losers = claims.len().saturating_sub(MAX_VOICES);
    POOL.lock().weakest = (losers > 0).then(|| *claims.select_nth_unstable(losers).1);
}

/// Waits until Godot has mixed the last of every voice, and of the players that kept buses awake.
/// Only then does it let go of their streams, which it would otherwise report as leaks at the end.
pub fn let_fade() {
    let (stages, since) = (Stages::find(), Instant::now());
    let lives = stages.0.iter().filter(|stage| stage.is_on).filter_map(|stage| stage.live());
    let ends: Vec<_> =
        lives.filter(|_| has_kept_awake()).map(|live| (live.steps() + FADE_STEPS, live)).collect();
    let is_mixing =
        || since.elapsed() < FADE_TIMEOUT && ends.iter().any(|(end, live)| live.steps() < *end);
    while is_mixing() || !POOL.lock().fading.is_empty() {
        std::thread::sleep(Duration::from_millis(2));
        collect();
    }
}

/// A voice whose bus need not be moved, if there is one.
fn free_voice(route: &Route) -> Option<usize> {
    let is_taken = POOL.lock().is_taken;
    let mut free = (0..MAX_VOICES).filter(|&index| !is_taken[index]);
    free.clone()
        .find(|&index| is_in_order(&Helper::Voice(index).name(), route))
        .or_else(|| free.next())
}

/// Whether a voice's bus is mixed before those of a route, or is yet to be added.
fn is_in_order(voice: &StringName, route: &Route) -> bool {
    let index = |bus| AudioServer::singleton().get_bus_index(bus);
    !(0..index(&route.renderer).max(index(&route.bus))).contains(&index(voice))
}
