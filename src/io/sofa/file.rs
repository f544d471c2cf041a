//! The variables and attributes that all SOFA files have.

use std::path::Path;

use hdf5_reader::Hdf5File;
use hdf5_reader::error::Error as Hdf5Error;

use super::library::{self, Budget};
use super::variable::{Variable, text_of};
use crate::Result;
use crate::io::failure::{bad_content, damaged};
use crate::io::limits;

pub struct SofaFile {
    file: Hdf5File,
    budget: Budget,
}

impl SofaFile {
    /// Reads only what is asked for, because sets of room responses run to gigabytes.
    pub fn open(path: &Path) -> Result<Self> {
        library::open(path).map(|(file, budget)| Self { file, budget })
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        library::from_bytes(bytes).map(|(file, budget)| Self { file, budget })
    }

    /// A global attribute. Empty if it is missing.
    pub fn text(&self, name: &str) -> Result<String> {
        text_of(self.budget, || self.file.root_group()?.attribute(name))
    }

    pub fn variable(&self, name: &str) -> Result<Option<Variable>> {
        self.budget.call(0, || match self.file.root_group()?.dataset(name) {
            Ok(dataset) => Ok(Some(Variable { dataset, budget: self.budget })),
            Err(Hdf5Error::DatasetNotFound(_)) => Ok(None),
            Err(error) => Err(error),
        })
    }

    /// The impulse responses.
    pub fn responses(&self) -> Result<Variable> {
        self.variable("Data.IR")?.ok_or_else(|| {
            bad_content(
                "the file holds no impulse responses (it has no Data.IR): \
                 give a SOFA file whose data type is FIR",
            )
        })
    }

    pub fn sample_rate(&self, measurement: usize) -> Result<u32> {
        let rates = self.variable("Data.SamplingRate")?.map(|rates| rates.values()).transpose()?;
        let rate = rates.and_then(|rates| rates.get(measurement).or(rates.first()).copied());
        let rate = rate.ok_or_else(|| damaged("it states no sample rate"))?.round() as u32;
        limits::check_rate(rate)?;
        Ok(rate)
    }

    /// The delays that the file states apart from its responses, in frames.
    pub fn delays(&self) -> Result<Delays> {
        let Some(variable) = self.variable("Data.Delay")? else { return Ok(Delays::default()) };
        let values = variable.values()?;
        if values.iter().any(|delay| !delay.is_finite()) {
            return Err(damaged("one of its delays is NaN or infinite"));
        }
        Ok(Delays { shape: variable.shape().to_vec(), values })
    }
}

/// Delays by measurement, receiver and emitter. An axis of length one holds for all.
#[derive(Default)]
pub struct Delays {
    shape: Vec<u64>,
    values: Vec<f32>,
}

impl Delays {
    pub fn at(&self, indices: [usize; 3]) -> f32 {
        let flat = self.shape.iter().zip(indices).fold(0, |flat, (&length, index)| {
            flat * length as usize + if index < length as usize { index } else { 0 }
        });
        self.values.get(flat).copied().unwrap_or(0.0)
    }
}
