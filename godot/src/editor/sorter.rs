//! Sends room responses to their importer, where the file's extension would send them to another.
//!
//! Godot picks an importer by extension alone, but a `.wav` may be a sound or a room, and a `.sofa`
//! ears or a room. So just before a new file is imported, its import settings are written for it.

use std::path::PathBuf;

use godot::classes::{ConfigFile, EditorFileSystemDirectory, ProjectSettings};
use godot::global::Error;
use godot::prelude::*;
use roomwalk::{io, response};

use super::importers::RESPONSE_IMPORTER;

/// A first-order response has four. Godot's own importer takes at most two.
const FEWEST_CHANNELS: usize = 4;

pub fn claim_if_response(path: &GString) {
    let settings_path = format!("{path}.import");
    let mut settings = ConfigFile::new_gd();
    if settings.load(&settings_path) == Error::OK {
        // A choice that has been made stands, unless it is Godot's own and has failed.
        let value =
            |key: &str| settings.get_value_ex("remap", key).default(&"".to_variant()).done();
        if value("importer") != "wav".to_variant() || value("valid") != false.to_variant() {
            return;
        }
    }
    if is_response(path) {
        settings.clear();
        settings.set_value("remap", "importer", &RESPONSE_IMPORTER.to_variant());
        settings.save(&settings_path);
    }
}

pub fn claim_failed_imports(folder: &Gd<EditorFileSystemDirectory>) {
    let failed =
        (0..folder.get_file_count()).filter(|&file| !folder.get_file_import_is_valid(file));
    failed.for_each(|file| claim_if_response(&folder.get_file_path(file)));
    let folders =
        (0..folder.get_subdir_count()).filter_map(|index| folder.clone().get_subdir(index));
    folders.for_each(|folder| claim_failed_imports(&folder));
}

fn is_response(path: &GString) -> bool {
    let file = PathBuf::from(ProjectSettings::singleton().globalize_path(path).to_string());
    match path.get_extension().to_lower().to_string().as_str() {
        "wav" => io::AudioReader::open(&file).is_ok_and(|wav| wav.channels() >= FEWEST_CHANNELS),
        "sofa" => response::read_files(&[file], &response::ReadOptions::default()).is_ok(),
        _ => false,
    }
}
