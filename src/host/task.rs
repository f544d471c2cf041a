//! Work that is too long for a game's main thread.

use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::thread::{self, JoinHandle};

use parking_lot::Mutex;

use crate::{Error, ErrorKind, Result};

static THREADS: Mutex<Vec<JoinHandle<()>>> = Mutex::new(Vec::new());

/// Work on a thread of its own. If the task is dropped, the work runs on and its result is dropped.
pub struct Task<T>(Receiver<Result<T>>);

impl<T: Send + 'static> Task<T> {
    pub fn spawn(work: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        let (sender, receiver) = channel();
        let thread =
            thread::Builder::new().name("roomwalk".into()).spawn(move || drop(sender.send(work())));
        let mut threads = THREADS.lock();
        threads.retain(|thread| !thread.is_finished());
        threads.extend(thread.ok());
        Self(receiver)
    }

    /// The result, once it is there. After that the task is spent.
    pub fn poll(&self) -> Option<Result<T>> {
        const LOST: &str = "a worker thread could not start, or failed; please report this";
        match self.0.try_recv() {
            Ok(result) => Some(result),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Err(Error::new(ErrorKind::Internal, LOST))),
        }
    }
}

/// A thread that outlived the library would run code that is no longer there.
pub fn wait_for_tasks() {
    for thread in std::mem::take(&mut *THREADS.lock()) {
        // A panic has been printed already.
        drop(thread.join());
    }
}
