//! A level file that has been read and checked, and the level that its responses make of it.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::door::{self, Outline};
use super::json::{Object, Value};
use super::label::{Label, check_unique};
use super::response::{Response, with_fields};
use super::{room, syntax};
use crate::io::in_file;
use crate::{
    Door, Error, ErrorKind, Level, LevelDoor, LevelRoom, Placement, Result, Room, memory, text,
};

const VERSION_FIELD: &str = "roomwalk_level";
const VERSION: usize = 1;
/// Holds the most rooms with the most corners, laid out with a line for each number.
const MAX_BYTES: usize = 32 << 20;
/// What reading takes at most for each byte of text, and for the lists of rooms and doors.
const MEMORY_PER_BYTE: usize = 8;
const MEMORY_FOR_LISTS: usize = 2 << 20;
/// Enough of a file's start to tell a level from audio.
const SIGNATURE_BYTES: u64 = 4096;

/// All that a level file says. None of its audio has been read.
pub struct LevelFile {
    rooms: Vec<(Label, (Response, Placement))>,
    doors: Vec<(Label, (Door, f32))>,
    /// A bound on the memory that a copy takes.
    memory_bytes: usize,
}

/// Whether a file is meant as a level, by its content. It may still have mistakes.
pub fn is_level_file(path: &Path) -> bool {
    let mut start = Vec::new();
    // Looking into a pipe would take its first bytes away.
    let is_read = path.is_file()
        && File::open(path).and_then(|it| it.take(SIGNATURE_BYTES).read_to_end(&mut start)).is_ok();
    // The header of every audio file has zeros, so a tag that names a level does not make it one.
    let looks_like_level = |text: String| {
        text.trim_start().starts_with('{') || text.contains(VERSION_FIELD) && !text.contains('\0')
    };
    // The only text that is not decoded is UTF-32, for which the level reader has the remedy.
    is_read
        && text::decode(&start).map_or_else(|it| it.kind() == ErrorKind::BadFile, looks_like_level)
}

impl LevelFile {
    /// Reads the file at a path.
    pub fn read(path: &Path) -> Result<Self> {
        contents(path).and_then(|bytes| Self::parse(&bytes)).map_err(|error| in_file(path, error))
    }

    /// Reads the contents of a file.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        memory::ensure(0)?;
        check_size(bytes.len() as u64)?;
        let text = syntax::checked_text(bytes)?;
        let memory_bytes = MEMORY_PER_BYTE * text.len() + MEMORY_FOR_LISTS;
        memory::ensure(memory_bytes)?;
        let level = Value::root(&text).object().map_err(|_| syntax::not_a_level())?;
        check_version(&level)?;

        let room_list = level.required("rooms", "a list of rooms, each with a \"response\"")?;
        let rooms = room_list.list(Level::MAX_ROOMS, "rooms")?;
        let doors = level.list("doors", Level::MAX_DOORS, "doors")?;
        if rooms.is_empty() {
            return Err(room_list.expected("one room or more"));
        }
        let rooms: Vec<_> = (rooms.into_iter().enumerate())
            .map(|(index, value)| Label::read("room", index, value, room::read))
            .collect::<Result<_>>()?;
        let plans = rooms.iter().filter_map(|(_, (_, placement))| placement.floor_plan.as_ref());
        let plans: Vec<_> = plans.map(Outline::new).collect();
        let doors: Vec<_> = (doors.into_iter().enumerate())
            .map(|(index, value)| Label::read("door", index, value, |it| door::read(it, &plans)))
            .collect::<Result<_>>()?;
        check_unique(rooms.iter().map(|(label, _)| label))?;
        check_unique(doors.iter().map(|(label, _)| label))?;
        Ok(Self { rooms, doors, memory_bytes })
    }

    /// Each room's response.
    pub fn responses(&self) -> impl Iterator<Item = &Response> {
        self.rooms.iter().map(|(_, (response, _))| response)
    }

    /// Reads and analyses the responses, for a level file that is at `path`.
    pub fn load(&self, path: &Path) -> Result<Level> {
        let load = || {
            memory::ensure(0)?;
            for (label, (response, _)) in &self.rooms {
                response.check_present(path).map_err(|error| label.blame(error))?;
            }
            self.load_with(|response| Room::from_files(&response.paths(path), &response.options))
        };
        load().map_err(|error| in_file(path, error))
    }

    /// Makes the level. `analyse` is asked once for each different response.
    pub fn load_with(&self, mut analyse: impl FnMut(&Response) -> Result<Room>) -> Result<Level> {
        let (mut analysed, mut rooms) = (HashMap::new(), Vec::new());
        for (label, (response, _)) in &self.rooms {
            memory::ensure(0)?;
            let room = match analysed.get(&response.identity()) {
                Some(room) => Room::clone(room),
                None => analyse(response).map_err(|error| match error.kind() {
                    ErrorKind::OutOfMemory => error,
                    kind => label.blame(Error::new(kind, with_fields(&error.to_string()))),
                })?,
            };
            analysed.insert(response.identity(), room.clone());
            rooms.push(room);
        }
        // A level keeps plain names, to be looked up. Its errors start with them, so a level that
        // is refused is made again under the full labels.
        self.assemble(&rooms, Label::name)
            .map_err(|error| self.assemble(&rooms, Label::to_string).err().unwrap_or(error))
    }

    fn assemble(&self, analysed: &[Room], name: fn(&Label) -> String) -> Result<Level> {
        memory::ensure(self.memory_bytes)?;
        let rooms = self.rooms.iter().zip(analysed).map(|((label, (_, placement)), room)| {
            LevelRoom { name: name(label), room: room.clone(), placement: placement.clone() }
        });
        let doors = self.doors.iter().map(|(label, (door, openness))| LevelDoor {
            name: name(label),
            door: *door,
            openness: *openness,
        });
        Level::new(rooms.collect(), doors.collect())
    }
}

fn contents(path: &Path) -> Result<Vec<u8>> {
    memory::ensure(0)?;
    let unreadable = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::OutOfMemory => memory::OUT_OF_MEMORY,
        _ => Error::new(
            ErrorKind::Io,
            format!("cannot be read: {error}: check the path and its permissions"),
        ),
    };
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    check_size(size)?;
    let mut bytes = Vec::new();
    memory::reserve(&mut bytes, size as usize)?;
    file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

fn check_size(bytes: u64) -> Result<()> {
    if bytes <= MAX_BYTES as u64 {
        return Ok(());
    }
    let message = format!(
        "a level file may have {} MiB at most: check that this is one, or split the level",
        MAX_BYTES >> 20
    );
    Err(Error::new(ErrorKind::Limit, message))
}

/// The version comes first, because a newer file has fields that this library does not know.
fn check_version(level: &Object) -> Result<()> {
    let allow_fields = || level.allow("a level", &[VERSION_FIELD, "rooms", "doors"]);
    let Some(value) = level.get(VERSION_FIELD) else {
        if level.has_near(VERSION_FIELD) {
            allow_fields()?;
        }
        return Err(syntax::not_a_level());
    };
    match value.number() {
        Ok(version) if version == VERSION as f32 => allow_fields(),
        Ok(version) if version > VERSION as f32 => Err(value.error(
            ErrorKind::BadFile,
            format!(
                "the level is of version {version}, and this Roomwalk reads version {VERSION}: \
                 use a newer Roomwalk, or export the level as version {VERSION}"
            ),
        )),
        _ => Err(value.expected(format!("the number {VERSION}"))),
    }
}
