//! Calls into `hdf5-reader`, kept within budgets and with their failures as Roomwalk's errors.

use std::io;
use std::path::Path;
use std::sync::Arc;

use hdf5_reader::error::Error as Hdf5Error;
use hdf5_reader::{FileStorage, Hdf5File, OpenOptions, Storage, StorageBuffer};

use crate::io::failure::guarded;
use crate::io::limits;
use crate::memory::{self, OUT_OF_MEMORY};
use crate::{Error, ErrorKind, Result};

/// The greatest factor by which deflate can shrink data.
const BEST_COMPRESSION: u64 = 1032;
/// The most that one read may decode: the largest room response, in double precision.
const MOST_READ_BYTES: u64 = limits::MAX_RESPONSE_SAMPLES * 8;
/// Far more than the attributes of any variable need.
const MOST_HEADER_BYTES: u64 = 4 << 20;
/// A header is held as it was read, as it was parsed, and by the variable that it describes.
const HEADER_COPIES: u64 = 3;

/// What a file's length allows. No read may claim more memory than the file could unpack to.
#[derive(Clone, Copy)]
pub struct Budget {
    pub file_bytes: u64,
}

impl Budget {
    /// The most that one read, or one chunk, may decode to.
    pub fn read_bytes(self) -> u64 {
        self.file_bytes.saturating_mul(BEST_COMPRESSION).min(MOST_READ_BYTES)
    }

    /// Runs a call that parses headers, and needs at most `data_bytes` besides.
    pub fn call<T>(
        self,
        data_bytes: u64,
        call: impl FnOnce() -> Result<T, Hdf5Error>,
    ) -> Result<T> {
        let bytes =
            data_bytes.saturating_add(HEADER_COPIES * self.file_bytes.min(MOST_HEADER_BYTES));
        memory::ensure(usize::try_from(bytes).unwrap_or(usize::MAX))?;
        guarded(|| call().map_err(explain))
    }

    fn options(self) -> OpenOptions {
        OpenOptions::default()
            .with_chunk_cache_bytes(0)
            .with_max_chunk_bytes(self.read_bytes() as usize)
            .with_max_read_bytes(self.read_bytes() as usize)
            .with_max_object_header_bytes(MOST_HEADER_BYTES as usize)
    }
}

pub fn open(path: &Path) -> Result<(Hdf5File, Budget)> {
    let budget = Budget { file_bytes: path.metadata().map_or(0, |metadata| metadata.len()) };
    let file = budget.call(0, || {
        let storage = Arc::new(CheckedFile(FileStorage::open(path)?));
        Hdf5File::from_storage_with_options(storage, budget.options())
    })?;
    Ok((file, budget))
}

pub fn from_bytes(bytes: &[u8]) -> Result<(Hdf5File, Budget)> {
    let (budget, bytes) = (Budget { file_bytes: bytes.len() as u64 }, memory::copy(bytes)?);
    Ok((budget.call(0, || Hdf5File::from_vec_with_options(bytes, budget.options()))?, budget))
}

/// For what a file may lack or have in another form: only a shortage of memory stays an error.
pub fn or_empty<T: Default>(read: Result<T>) -> Result<T> {
    match read {
        Err(error) if error.kind() != ErrorKind::OutOfMemory => Ok(T::default()),
        read => read,
    }
}

/// A file on disk. Each read gets a buffer of a size that the file states, so that is checked first.
struct CheckedFile(FileStorage);

impl Storage for CheckedFile {
    fn len(&self) -> u64 {
        self.0.len()
    }

    fn read_range(&self, offset: u64, length: usize) -> Result<StorageBuffer, Hdf5Error> {
        // A range beyond the file's end is damage, for which nothing is allocated.
        if offset.saturating_add(length as u64) <= self.len() {
            memory::ensure(length).map_err(|_| io::Error::from(io::ErrorKind::OutOfMemory))?;
        }
        self.0.read_range(offset, length)
    }
}

fn explain(error: Hdf5Error) -> Error {
    if matches!(&error, Hdf5Error::Io(error) if error.kind() == io::ErrorKind::OutOfMemory) {
        return OUT_OF_MEMORY;
    }
    let message =
        format!("the SOFA file is damaged or truncated ({error}): download or export it again");
    Error::new(ErrorKind::BadFile, message)
}
