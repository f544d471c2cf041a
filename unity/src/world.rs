//! All that the scripts and the plug-ins share, and the worker that keeps the engines up to date.
//!
//! The lock is only held for quick work, and never taken by the audio thread.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use parking_lot::{Mutex, MutexGuard};
use roomwalk::Hrtf;
use roomwalk::host::wait_for_tasks;

use crate::control::{Control, Wanted};
use crate::guard::guarded;
use crate::level::WantedDoor;
use crate::loading::Loaded;
use crate::mixer::{Mixer, SEND_MODE};
use crate::registry;
use crate::scene_room::SceneRoom;
use crate::source::Source;

/// The audio thread wakes nobody, so the worker looks this often for what it has asked for.
const POLL: Duration = Duration::from_millis(20);
/// The voices that an effect has beyond its sources, since a new source names its slot only later.
const VOICES_AHEAD: usize = 8;

static WORLD: Mutex<World> = Mutex::new(World {
    rooms: BTreeMap::new(),
    doors: BTreeMap::new(),
    hrtf: Loaded::EMPTY,
    mixers: Vec::new(),
    sources: BTreeMap::new(),
    last_number: 0,
    worker: None,
});

pub struct World {
    pub rooms: BTreeMap<u32, SceneRoom>,
    /// `None` until it has been placed.
    pub doors: BTreeMap<u32, Option<WantedDoor>>,
    pub hrtf: Loaded<Hrtf>,
    pub mixers: Vec<Arc<Control>>,
    sources: BTreeMap<u32, Arc<Source>>,
    last_number: u32,
    /// It runs while there is an effect, so that the library can be unloaded afterwards.
    worker: Option<JoinHandle<()>>,
}

pub fn lock() -> MutexGuard<'static, World> {
    WORLD.lock()
}

pub fn add_mixer(control: Control) {
    let mut world = lock();
    registry::replace(None, Some(&control.mixer));
    world.mixers.push(Arc::new(control));
    if world.worker.is_none() {
        world.worker = thread::Builder::new().name("Roomwalk worker".into()).spawn(work).ok();
    }
    world.wake();
}

pub fn remove_mixer(mixer: &Arc<Mixer>) {
    let mut world = lock();
    registry::replace(Some(mixer), None);
    world.mixers.retain(|control| !Arc::ptr_eq(&control.mixer, mixer));
    let is_last = world.mixers.is_empty();
    if let Some(worker) = world.worker.take_if(|_| is_last) {
        drop(world);
        worker.thread().unpark();
        worker.join().ok();
        wait_for_tasks();
    }
}

/// Gives its number. A voice is made for it at once, so that the start of its sound is not missed.
pub fn add_source(source: &Arc<Source>) -> u32 {
    let mut world = lock();
    let number = world.new_number();
    world.sources.insert(number, source.clone());
    world.supply_voices();
    number
}

pub fn remove_source(number: u32) {
    lock().sources.remove(&number);
}

fn work() {
    let is_mine = |worker: &JoinHandle<()>| worker.thread().id() == thread::current().id();
    while lock().worker.as_ref().is_some_and(is_mine) {
        guarded((), update_engines);
        thread::park_timeout(POLL);
    }
}

/// Returns when every engine matches what has been asked of it so far.
pub fn update_engines() {
    let mixers = {
        let world = lock();
        world.supply_voices();
        world.mixers.clone()
    };
    for control in mixers {
        control.follow(|| lock().wanted(&control));
    }
}

impl World {
    /// A handle, or the number of a plug-in. It is never zero.
    pub fn new_number(&mut self) -> u32 {
        self.last_number = self.last_number.checked_add(1).unwrap_or(1);
        self.last_number
    }

    pub fn wake(&self) {
        self.worker.as_ref().inspect(|worker| worker.thread().unpark());
    }

    /// Why no effect takes a door. While rooms load, it may only be waiting for its own.
    pub fn door_error(&mut self, door: u32) -> Option<String> {
        let Self { rooms, mixers, .. } = self;
        let errors = mixers.iter().map(|it| it.report.lock().level.doors.get(&door).cloned());
        let errors: Vec<_> = errors.collect::<Option<_>>()?;
        let is_waiting = rooms.iter_mut().any(|(&handle, room)| room.is_loading(handle, mixers));
        errors.into_iter().next().filter(|_| !is_waiting)
    }

    fn wanted(&mut self, control: &Control) -> Wanted {
        let rooms = self.rooms.iter_mut().filter(|(_, room)| room.is_for(control));
        Wanted {
            rooms: rooms.filter_map(|(&handle, room)| Some((handle, room.wanted()?))).collect(),
            doors: self.doors.iter().filter_map(|(&handle, &it)| Some((handle, it?))).collect(),
            hrtf: self.hrtf.current(),
        }
    }

    /// A project that uses another spatializer, or none, pays for no voices.
    fn supply_voices(&self) {
        let mixers = self.mixers.iter().filter(|it| !it.mixer.parameters[SEND_MODE].is_on());
        for control in mixers.filter(|_| !self.sources.is_empty()) {
            let sources = self.sources.values().filter(|it| control.mixer.plays(it.slot()));
            control.supply_voices(sources.count() + VOICES_AHEAD);
        }
    }
}
