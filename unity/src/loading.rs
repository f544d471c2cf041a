//! Reads rooms and HRTF sets on threads of their own.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Weak};

use parking_lot::Mutex;
use roomwalk::dsp::kernels::masking_exceptions;
use roomwalk::host::Task;
use roomwalk::{Hrtf, LoadOptions, Result, Room};

/// The rooms that are in use, by a hash of their file and options, so that each is held once.
static ROOMS: Mutex<Vec<(u64, Weak<Room>)>> = Mutex::new(Vec::new());

/// Something that is loaded in the background. Until a load succeeds, the former thing stays.
pub struct Loaded<T> {
    current: Option<Arc<T>>,
    pending: Option<Task<Arc<T>>>,
    error: Option<String>,
}

impl<T: Send + Sync + 'static> Loaded<T> {
    pub const EMPTY: Self = Self { current: None, pending: None, error: None };

    /// Starts a load, and gives up one that is under way.
    pub fn start(&mut self, load: impl FnOnce() -> Result<Arc<T>> + Send + 'static) {
        self.settle();
        (self.pending, self.error) = (Some(Task::spawn(|| masking_exceptions(load))), None);
    }

    pub fn fail(&mut self, message: String) {
        self.settle();
        (self.pending, self.error) = (None, Some(message));
    }

    fn settle(&mut self) -> &Self {
        if let Some(outcome) = self.pending.as_ref().and_then(Task::poll) {
            self.pending = None;
            match outcome {
                Ok(thing) => self.current = Some(thing),
                Err(error) => self.error = Some(error.to_string()),
            }
        }
        self
    }

    pub fn current(&mut self) -> Option<Arc<T>> {
        self.settle().current.clone()
    }

    pub fn is_loading(&mut self) -> bool {
        self.settle().pending.is_some()
    }

    /// Why the latest load failed.
    pub fn error(&mut self) -> Option<String> {
        self.settle().error.clone()
    }
}

pub fn room(bytes: &[u8], options: &LoadOptions) -> Result<Arc<Room>> {
    let mut hasher = DefaultHasher::new();
    (bytes, format!("{options:?}")).hash(&mut hasher);
    let key = hasher.finish();
    // Held throughout, so that a scene of many rooms takes one core from the game, not all.
    let mut rooms = ROOMS.lock();
    rooms.retain(|(_, room)| room.strong_count() > 0);
    if let Some(room) = rooms.iter().filter(|it| it.0 == key).find_map(|it| it.1.upgrade()) {
        return Ok(room);
    }
    let room = Arc::new(Room::from_bytes(&[bytes], options)?);
    rooms.push((key, Arc::downgrade(&room)));
    Ok(room)
}

pub fn hrtf(bytes: &[u8]) -> Result<Arc<Hrtf>> {
    Hrtf::from_bytes(bytes).map(Arc::new)
}
