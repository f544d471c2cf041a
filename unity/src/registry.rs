//! The list in which spatializers find the effects.
//!
//! Nobody ever waits at these locks: readers try them, and a writer tries until it gets in. So the
//! audio thread has nobody to wake, and it only borrows a mixer, and never frees one.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;

use parking_lot::{MappedRwLockReadGuard, RwLock, RwLockReadGuard};

use crate::host::CallState;
use crate::mixer::Mixer;

/// Effects beyond this number play their own group, but no spatialized sources.
const MAX_MIXERS: usize = 256;

static MIXERS: [RwLock<Option<Arc<Mixer>>>; MAX_MIXERS] = [const { RwLock::new(None) }; _];
/// The entries that have ever been used.
static USED: AtomicUsize = AtomicUsize::new(0);

pub type Borrowed = MappedRwLockReadGuard<'static, Mixer>;

/// Puts `new` in the first entry that holds `former`. Only one thread at a time may call it.
pub fn replace(former: Option<&Arc<Mixer>>, new: Option<&Arc<Mixer>>) {
    let holds = |index: &usize| {
        let entry = MIXERS[*index].try_read();
        entry.is_some_and(|entry| entry.as_ref().map(Arc::as_ptr) == former.map(Arc::as_ptr))
    };
    let Some(index) = (0..MAX_MIXERS).find(holds) else { return };
    USED.fetch_max(index + 1, Relaxed);
    loop {
        match MIXERS[index].try_write() {
            Some(mut entry) => return *entry = new.cloned(),
            None => thread::yield_now(),
        }
    }
}

fn all() -> impl Iterator<Item = Borrowed> {
    let entries = MIXERS[..USED.load(Relaxed)].iter();
    entries.filter_map(|entry| RwLockReadGuard::try_map(entry.try_read()?, Option::as_deref).ok())
}

/// *Real-time.*
pub fn numbered(number: u32) -> Option<Borrowed> {
    all().find(|mixer| mixer.number == number)
}

/// The effect for a source of a slot. One that is running comes first, then the one that has the
/// source already, and then the oldest. *Real-time.*
pub fn for_slot(slot: usize, moment: &CallState, former: Option<u32>) -> Option<Borrowed> {
    let order = |it: &Borrowed| (!it.is_running(moment), Some(it.number) != former, it.number);
    all().filter(|mixer| mixer.plays(slot)).min_by_key(order)
}
