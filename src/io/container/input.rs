//! A file or its bytes, behind one type.

use std::fs::File;
use std::io::{BufReader, Read, Seek};
use std::path::Path;

use crate::io::failure::unreadable;
use crate::{Error, ErrorKind, Result};

/// A file, or its bytes.
pub type Input<'a> = Box<dyn ReadSeek + 'a>;

pub trait ReadSeek: Read + Seek {}
impl<T: Read + Seek> ReadSeek for T {}

pub fn open_file(path: &Path) -> Result<Input<'static>> {
    if path.is_dir() {
        return Err(Error::new(ErrorKind::Io, "this is a folder: name a file inside it"));
    }
    Ok(Box::new(BufReader::new(File::open(path).map_err(unreadable)?)))
}
