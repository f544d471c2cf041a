//! Puts files into packages, with errors that name them.

use std::fs;
use std::path::Path;

use crate::Result;

fn named<T>(path: &Path, result: std::io::Result<T>) -> Result<T> {
    result.map_err(|error| format!("{}: {error}", path.display()).into())
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    named(path, fs::read(path))
}

/// Makes the folders too. A program that has the former file open keeps it whole.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result {
    named(path, path.parent().map_or(Ok(()), fs::create_dir_all))?;
    remove(path)?;
    named(path, fs::write(path, contents))
}

pub fn copy(from: &Path, to: &Path) -> Result {
    write(to, read(from)?)
}

/// Writes a file that may be run.
pub fn write_program(path: &Path, contents: impl AsRef<[u8]>) -> Result {
    write(path, contents)?;
    #[cfg(unix)]
    named(path, fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o755)))?;
    Ok(())
}

pub fn state_size(path: &Path) -> Result {
    println!("{:6.2} MB  {}", named(path, fs::metadata(path))?.len() as f64 / 1e6, path.display());
    Ok(())
}

/// Removes a file, a link or a folder, if it is there.
pub fn remove(path: &Path) -> Result {
    match fs::symlink_metadata(path) {
        Ok(found) if found.is_dir() => named(path, fs::remove_dir_all(path)),
        Ok(_) => named(path, fs::remove_file(path)),
        Err(_) => Ok(()),
    }
}

/// The names in a folder, sorted. There are none if it does not exist.
pub fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> =
        entries.map(|it| it.file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    names
}

/// What tools leave in a source folder.
fn is_litter(name: &str) -> bool {
    name.starts_with('.') || name.ends_with(".egg-info") || ["__pycache__", "build"].contains(&name)
}

/// Makes `to` a copy of `from`, but for the entry `kept`, which stays as it is in `to`.
pub fn mirror(from: &Path, to: &Path, kept: &str) -> Result {
    named(from, fs::metadata(from))?;
    for name in names(to).into_iter().filter(|name| name != kept) {
        if !(to.join(&name).is_dir() && from.join(&name).is_dir()) {
            remove(&to.join(name))?;
        }
    }
    for name in names(from).into_iter().filter(|name| name != kept && !is_litter(name)) {
        let (from, to) = (from.join(&name), to.join(&name));
        if from.is_dir() { mirror(&from, &to, kept)? } else { copy(&from, &to)? }
    }
    Ok(())
}
