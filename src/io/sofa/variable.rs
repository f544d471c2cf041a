//! One array of a SOFA file. Its shape is only a claim, until the data behind it has been seen.

use hdf5_reader::error::Error as Hdf5Error;
use hdf5_reader::{Attribute, Dataset, Datatype, SliceInfo, SliceInfoElem, StringSize};

use super::integer::Integer;
use super::library::{Budget, or_empty};
use crate::Result;
use crate::io::failure::{damaged, truncated};

/// The most numbers in a variable other than the responses.
const MOST_METADATA_VALUES: u64 = 1 << 22;
/// Far more than the names of all channels take.
const MOST_TEXT_BYTES: u64 = 1 << 16;
/// What a byte of text can take when it is a string of its own, and is then joined to the others.
const BYTES_PER_LETTER: u64 = 64;
/// HDF5 fills in what was never written. Up to this much is read without asking whether it was.
const TRUSTED_BYTES: u64 = 1 << 20;
/// A larger read may be this many times what the file stores, which allows for an unwritten tail.
const MOST_FILL_RATIO: u64 = 64;
/// A chunk's entry in the index: what it takes in memory with its copies, and at least in the file.
const ENTRY_BYTES: u64 = 256;
const STORED_ENTRY_BYTES: u64 = 8;

pub struct Variable {
    pub dataset: Dataset,
    pub budget: Budget,
}

impl Variable {
    pub fn shape(&self) -> &[u64] {
        self.dataset.shape()
    }

    /// An attribute in lower case. Empty if it is missing.
    pub fn text(&self, name: &str) -> Result<String> {
        Ok(text_of(self.budget, || self.dataset.attribute(name))?.to_lowercase())
    }

    /// All the letters of a short text variable, in lower case. Empty for any other variable.
    pub fn letters(&self) -> Result<String> {
        let strings = or_empty(self.short_strings())?;
        Ok(strings.concat().to_lowercase().matches(char::is_alphabetic).collect())
    }

    fn short_strings(&self) -> Result<Vec<String>> {
        let data = &self.dataset;
        let mut bytes = product(self.shape()).saturating_mul(self.value_bytes()?.max(1));
        let is_fixed = matches!(data.dtype(), Datatype::String { size: StringSize::Fixed(_), .. });
        if !is_fixed && bytes <= MOST_TEXT_BYTES {
            // Strings of any length are stored as references, which start with that length.
            let references = self.budget.call(self.unpacking_bytes()?, || data.read_raw_bytes())?;
            let lengths =
                references.chunks(data.vlen_reference_size()).flat_map(<[u8]>::first_chunk);
            bytes += lengths.map(|&length| u64::from(u32::from_le_bytes(length))).sum::<u64>();
        }
        if bytes > MOST_TEXT_BYTES {
            return Ok(Vec::new());
        }
        self.budget.call(BYTES_PER_LETTER * bytes + self.unpacking_bytes()?, || data.read_strings())
    }

    /// All the numbers of a small variable, last axis fastest.
    pub fn values(&self) -> Result<Vec<f32>> {
        let count =
            self.shape().iter().fold(1u64, |count, &axis| count.saturating_mul(axis.max(1)));
        if count > MOST_METADATA_VALUES {
            return Err(damaged(format_args!("{} has {count} values", self.dataset.name())));
        }
        self.slice(&[])
    }

    /// The numbers at the given `(axis, index)` pairs, last axis fastest.
    pub fn slice(&self, fixed: &[(usize, u64)]) -> Result<Vec<f32>> {
        let (mut slice, mut shape) = (SliceInfo::all(self.dataset.ndim()), self.shape().to_vec());
        for &(axis, index) in fixed {
            (slice.selections[axis], shape[axis]) = (SliceInfoElem::Index(index), 1);
        }
        let (count, value_bytes) = (product(&shape), self.value_bytes()?);
        self.check_stored(count.saturating_mul(value_bytes))?;
        // The values are held twice at a time: as bytes and as numbers, and then also as `f32`.
        let both_forms = 2 * if value_bytes == 4 { 4 } else { value_bytes.max(8) };
        let bytes = count.saturating_mul(both_forms).saturating_add(self.unpacking_bytes()?);
        let data = &self.dataset;
        self.budget.call(bytes, || {
            Ok(match data.dtype() {
                Datatype::FloatingPoint { size: 4, .. } => {
                    data.read_slice::<f32>(&slice)?.into_iter().collect()
                }
                Datatype::FixedPoint { .. } => {
                    data.read_slice::<Integer>(&slice)?.iter().map(|x| x.0).collect()
                }
                _ => data.read_slice::<f64>(&slice)?.iter().map(|&x| x as f32).collect(),
            })
        })
    }

    /// Refuses a read of `bytes` that would be almost all fill, or more than the file can unpack to.
    fn check_stored(&self, bytes: u64) -> Result<()> {
        let is_stored = if bytes <= TRUSTED_BYTES {
            true
        } else if self.dataset.chunks().is_none() {
            bytes <= self.budget.file_bytes
        } else {
            bytes <= self.budget.read_bytes() && self.chunks_hold(bytes / MOST_FILL_RATIO)?
        };
        if is_stored {
            return Ok(());
        }
        let (name, shape) = (self.dataset.name(), self.shape());
        Err(truncated(format_args!("{name} has the shape {shape:?}, but its data is not there")))
    }

    /// Unpacks one chunk at a time, until they add up to `bytes`.
    fn chunks_hold(&self, bytes: u64) -> Result<bool> {
        self.budget.call(self.unpacking_bytes()?, || {
            let mut stored = 0;
            for chunk in self.dataset.iter_chunks()? {
                stored += chunk?.bytes().len() as u64;
                if stored >= bytes {
                    return Ok(true);
                }
            }
            Ok(false)
        })
    }

    /// The most memory for the index of chunks, and for one chunk: packed, inflated and unshuffled.
    fn unpacking_bytes(&self) -> Result<u64> {
        let Some(chunk) = self.dataset.chunks() else { return Ok(0) };
        let chunk: Vec<u64> = chunk.into_iter().map(|length| length.max(1).into()).collect();
        let grid = self.shape().iter().zip(&chunk).map(|(length, step)| length.div_ceil(*step));
        let entries =
            product(&grid.collect::<Vec<_>>()).min(self.budget.file_bytes / STORED_ENTRY_BYTES);
        let chunk_bytes = product(&chunk).saturating_mul(self.value_bytes()?);
        if chunk_bytes > self.budget.read_bytes() {
            // The library refuses such a chunk before it allocates for it.
            return Ok(entries * ENTRY_BYTES);
        }
        Ok(entries * ENTRY_BYTES + chunk_bytes.min(self.budget.file_bytes) + 2 * chunk_bytes)
    }

    fn value_bytes(&self) -> Result<u64> {
        self.budget.call(0, || self.dataset.raw_element_size()).map(|bytes| bytes as u64)
    }
}

/// An attribute's text. Empty if it is missing, or is not text.
pub fn text_of(
    budget: Budget,
    attribute: impl FnOnce() -> Result<Attribute, Hdf5Error>,
) -> Result<String> {
    let read = || Ok(attribute()?.read_string()?.trim().replace(char::is_control, ""));
    or_empty(budget.call(0, read))
}

fn product(lengths: &[u64]) -> u64 {
    lengths.iter().fold(1, |count, &length| count.saturating_mul(length))
}
