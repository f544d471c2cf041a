//! HDF5's integers of all sizes as one type, because each type that is read compiles the reader again.

use hdf5_reader::error::Result;
use hdf5_reader::{Datatype, H5Type};

/// An integer's value.
#[derive(Clone)]
pub struct Integer(pub f32);

impl H5Type for Integer {
    fn hdf5_type() -> Datatype {
        i64::hdf5_type()
    }

    fn from_bytes(bytes: &[u8], kind: &Datatype) -> Result<Self> {
        Ok(Self(match kind {
            Datatype::FixedPoint { size: 1, signed: true, .. } => {
                i8::from_bytes(bytes, kind)?.into()
            }
            Datatype::FixedPoint { size: 1, .. } => u8::from_bytes(bytes, kind)?.into(),
            Datatype::FixedPoint { size: 2, signed: true, .. } => {
                i16::from_bytes(bytes, kind)?.into()
            }
            Datatype::FixedPoint { size: 2, .. } => u16::from_bytes(bytes, kind)?.into(),
            Datatype::FixedPoint { size: 4, signed: true, .. } => {
                i32::from_bytes(bytes, kind)? as f32
            }
            Datatype::FixedPoint { size: 4, .. } => u32::from_bytes(bytes, kind)? as f32,
            Datatype::FixedPoint { signed: true, .. } => i64::from_bytes(bytes, kind)? as f32,
            _ => u64::from_bytes(bytes, kind)? as f32,
        }))
    }

    fn element_size(kind: &Datatype) -> usize {
        match kind {
            Datatype::FixedPoint { size, .. } => (*size).into(),
            _ => i64::element_size(kind),
        }
    }
}
