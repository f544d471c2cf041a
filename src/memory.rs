//! Turns a shortage of memory into an error, where Rust would abort the process.
//!
//! Work that allocates calls [`ensure`] first, with an upper bound on what it will need. That also
//! covers what other crates allocate for it. The tests hold each bound against the measured peak.

use std::hint::black_box;

use crate::error::{Error, ErrorKind, Result};

/// Asked for on top of every bound, for the allocator's own overhead and for error messages.
const MARGIN_BYTES: usize = 1 << 20;

/// The error for a shortage. Making it allocates nothing.
pub const OUT_OF_MEMORY: Error = Error::fixed(
    ErrorKind::OutOfMemory,
    "there is not enough memory, so nothing was changed; remove rooms or sources, or load a shorter response",
);

/// Fails unless this many bytes can be allocated now. The memory is not touched, and not kept.
pub fn ensure(bytes: usize) -> Result<()> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(bytes.saturating_add(MARGIN_BYTES)).map_err(|_| OUT_OF_MEMORY)?;
    // Otherwise the compiler may leave out an allocation that nobody uses.
    black_box(&mut probe);
    Ok(())
}

/// Makes room for exactly this many more items, and leaves the margin free for what follows.
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    items.try_reserve_exact(more).map_err(|_| OUT_OF_MEMORY)?;
    ensure(0)
}

/// Collects items whose number grows with the data.
pub fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut collected = Vec::new();
    reserve(&mut collected, items.len())?;
    collected.extend(items);
    Ok(collected)
}

/// Copies a caller's data, such as the bytes of a file.
pub fn copy<T: Copy>(items: &[T]) -> Result<Vec<T>> {
    collect(items.iter().copied())
}
