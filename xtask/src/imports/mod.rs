//! Checks that the imports of the core and the plug-ins point one way, between files and between folders.
//!
//! A file imports the file that defines each item that it names or re-exports, by whatever path.
//! Declaring or naming a module imports nothing, and neither does code under `#[cfg(test)]`. A method
//! counts as part of its type, wherever its `impl` stands.

mod circles;
mod modules;
mod names;
mod resolve;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::Path;

use self::modules::Sources;
use crate::{Result, root};

const PACKAGES: [&str; 4] = [".", "godot", "unity", "web"];

pub fn check() -> Result {
    let mut circles = Vec::new();
    for package in PACKAGES {
        let mut sources = Sources::new();
        read_folder(&root().join(package), "src", &mut sources)?;
        circles.extend(
            find_circles(&sources)?.iter().map(|circle| format!("In {package}/: {circle}")),
        );
    }
    if circles.is_empty() {
        return Ok(());
    }
    let remedy = "move what both sides need into a file that imports neither";
    Err(format!("imports run in a circle; {remedy}\n\n{}", circles.join("\n\n")).into())
}

fn read_folder(package: &Path, folder: &str, sources: &mut Sources) -> Result {
    for entry in fs::read_dir(package.join(folder))? {
        let entry = entry?;
        let path = format!("{folder}/{}", entry.file_name().display());
        if entry.path().is_dir() {
            read_folder(package, &path, sources)?;
        } else if path.ends_with(".rs") {
            sources.insert(path, fs::read_to_string(entry.path())?);
        }
    }
    Ok(())
}

/// Describes the circles of the library and of each program. To a program, the library is outside.
fn find_circles(sources: &Sources) -> Result<Vec<String>> {
    let mut found = Vec::new();
    for file in sources.keys().filter(|file| is_crate_root(file)) {
        found.extend(circles::find(&resolve::imports(&modules::read(sources, file)?)));
    }
    Ok(found)
}

fn is_crate_root(file: &str) -> bool {
    matches!(
        file.split('/').collect::<Vec<_>>()[..],
        ["src", "lib.rs" | "main.rs"] | ["src", "bin", _] | ["src", "bin", _, "main.rs"]
    )
}
