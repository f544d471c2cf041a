//! Packs a folder into one file. The same contents give the same bytes.

use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;

use super::files;
use crate::Result;

/// Each file with its name in the archive. Only files are listed, in order, as npm does it.
fn entries(folder: &Path, name: &str) -> Vec<(PathBuf, String)> {
    let within = |entry: String| {
        let (path, name) = (folder.join(&entry), format!("{name}/{entry}"));
        if path.is_dir() { entries(&path, &name) } else { vec![(path, name)] }
    };
    files::names(folder).into_iter().flat_map(within).collect()
}

/// In the archive the folder is called `name`. Links and the right to run a file are kept.
pub fn write_tarball(folder: &Path, name: &str, to: &Path) -> Result {
    let mut archive = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::default()));
    archive.mode(tar::HeaderMode::Deterministic);
    archive.follow_symlinks(false);
    for (path, name) in entries(folder, name) {
        archive.append_path_with_name(path, name)?;
    }
    files::write(to, archive.into_inner()?.finish()?)?;
    files::state_size(to)
}

/// In the archive the folder is called `name`.
pub fn write_zip(folder: &Path, name: &str, to: &Path) -> Result {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (path, name) in entries(folder, name) {
        archive.start_file(name, SimpleFileOptions::default())?;
        archive.write_all(&files::read(&path)?)?;
    }
    files::write(to, archive.finish()?.into_inner())?;
    files::state_size(to)
}
