//! A file or its bytes, behind one type.

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::Path;

use crate::io::failure::unreadable;
use crate::{Error, ErrorKind, Result, memory};

/// A file, or its bytes.
pub type Input<'a> = Box<dyn ReadSeek + 'a>;

pub trait ReadSeek: Read + Seek {}
impl<T: Read + Seek> ReadSeek for T {}

/// Like [`open_file`], it first makes sure of the little memory that reading a header takes.
pub fn open_bytes(bytes: &[u8]) -> Result<Input<'_>> {
    memory::ensure(0)?;
    Ok(Box::new(Cursor::new(bytes)))
}

pub fn open_file(path: &Path) -> Result<Input<'static>> {
    memory::ensure(0)?;
    if path.is_dir() {
        return Err(Error::new(ErrorKind::Io, "this is a folder: name a file inside it"));
    }
    Ok(Box::new(BufReader::new(File::open(path).map_err(unreadable)?)))
}
