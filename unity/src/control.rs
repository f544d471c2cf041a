//! The control half of one mixer effect: it makes the engine match the host and the scene.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Release;

use parking_lot::Mutex;
use roomwalk::{Engine, Hrtf, OutputKind, Renderer, Result, Settings, SourceId};
use rtrb::{Producer, RingBuffer};

use crate::geometry::space;
use crate::host::CallState;
use crate::level::{Level, Outcome, WantedDoor, WantedRoom};
use crate::listener;
use crate::mixer::Mixer;
use crate::voices::{MAX_VOICES, SPARE, Voice, Voices};

const MAX_ROOMS: usize = 64;

/// What the scene wants of one effect, by handle.
pub struct Wanted {
    pub rooms: BTreeMap<u32, WantedRoom>,
    pub doors: BTreeMap<u32, WantedDoor>,
    pub hrtf: Option<Arc<Hrtf>>,
}

/// What came of the latest [`Control::follow`].
#[derive(Default)]
pub struct Report {
    pub output_error: Option<String>,
    pub level: Outcome,
}

pub struct Control {
    pub mixer: Arc<Mixer>,
    pub report: Mutex<Report>,
    /// The way to the audio thread for new voices, and how many have gone it.
    supply: Mutex<(Producer<Voice>, usize)>,
    /// Held through slow work, so only the worker and those who mean to wait take it.
    applied: Mutex<Applied>,
}

#[derive(Default)]
struct Applied {
    /// The output that was last tried.
    output: Option<(u32, OutputKind, usize)>,
    hrtf: Option<Arc<Hrtf>>,
    output_error: Option<String>,
    level: Level,
}

impl Control {
    pub fn new(number: u32, moment: &CallState) -> Result<(Self, Renderer)> {
        let mut settings = Settings::default();
        (settings.space, settings.max_rooms) = (space(), MAX_ROOMS);
        (settings.max_sources, settings.max_groups) = (MAX_VOICES, MAX_VOICES);
        // The cheapest output to make. The worker replaces it with the one that is wanted.
        (settings.output.kind, settings.output.order) = (OutputKind::Ambix, 1);
        let (engine, renderer) = Engine::new(&settings)?;
        let (supply, arriving) = RingBuffer::new(MAX_VOICES);
        let control = Self {
            mixer: Arc::new(Mixer::new(number, moment, engine, Voices::new(arriving))),
            report: Mutex::default(),
            supply: (supply, 0).into(),
            applied: Mutex::default(),
        };
        Ok((control, renderer))
    }

    /// Makes enough voices for so many sources to start at once, as far as the limit and memory allow.
    pub fn supply_voices(&self, sources: usize) {
        let (Mixer { engine, block_frames, .. }, (supply, count)) =
            (&*self.mixer, &mut *self.supply.lock());
        while *count < sources.min(self.mixer.voice_limit() + SPARE)
            && Voice::new(engine, *count, *block_frames).is_ok_and(|it| supply.push(it).is_ok())
        {
            *count += 1;
        }
    }

    /// Makes the engine match what `wanted` gives. It can take as long as preparing the rooms does.
    pub fn follow(&self, wanted: impl FnOnce() -> Wanted) {
        let (mixer, mut applied) = (&*self.mixer, self.applied.lock());
        let Wanted { rooms, doors, hrtf } = wanted();
        self.follow_output(&mut applied, hrtf);
        let level = applied.level.follow(&mixer.engine, rooms, doors);

        listener::current(None).inspect(|pose| mixer.set_listener(pose));
        let home = applied.level.choose_home(&mixer.engine, mixer.listener());
        home.map(|room| mixer.engine.set_source_room(SourceId::MAIN, room));
        mixer.has_room.store(home.is_some(), Release);

        mixer.engine.collect();
        let report = Report { output_error: applied.output_error.clone(), level };
        // The former report may hold the last of a room, which is freed after the lock.
        let _former = std::mem::replace(&mut *self.report.lock(), report);
    }

    fn follow_output(&self, applied: &mut Applied, hrtf: Option<Arc<Hrtf>>) {
        let mut output = self.mixer.wanted_output();
        let tried = Some((output.sample_rate, output.kind, output.order));
        let address = |hrtf: &Option<Arc<Hrtf>>| hrtf.as_ref().map(Arc::as_ptr);
        if applied.output == tried && address(&applied.hrtf) == address(&hrtf) {
            return;
        }
        output.hrtf = hrtf.as_deref().cloned();
        (applied.output, applied.hrtf) = (tried, hrtf);
        let set = self.mixer.engine.set_output(&output).map(|()| self.mixer.confirm(&output));
        applied.output_error = set.err().map(|error| error.to_string());
    }
}
