//! Loading a [`Level`], and what it tells its host.

use std::collections::HashSet;
use std::io;
use std::path::Path;

use super::file::LevelFile;
use super::response::with_fields;
use crate::{Level, Result};

impl Level {
    /// Reads a level file, and reads and analyses its responses, whose paths are relative to it.
    ///
    /// ```
    /// use roomwalk::{Engine, Level, Settings};
    ///
    /// let level = Level::from_file("examples/two_rooms.json")?;
    /// level.warnings().iter().for_each(|warning| eprintln!("{warning}"));
    /// let (engine, renderer) = Engine::new(&Settings::new().max_rooms(level.room_count()))?;
    /// let ids = engine.set_level(&level)?;
    /// if let Some(index) = level.find_door("office door") {
    ///     engine.set_door_openness(ids.doors[index], 0.0)?;
    /// }
    /// # Ok::<(), roomwalk::Error>(())
    /// ```
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        LevelFile::read(path.as_ref())?.load(path.as_ref())
    }

    /// Reads the contents of a level file, for games that keep their files in packs.
    ///
    /// `read` gives the contents of a response. It gets the path as the level has it, with `/`
    /// between folders. The files of a split recording have to be listed in their channels' order.
    ///
    /// ```
    /// let pack = std::path::Path::new("examples");
    /// let bytes = std::fs::read(pack.join("two_rooms.json"))?;
    /// let level = roomwalk::Level::from_bytes(&bytes, |path| std::fs::read(pack.join(path)))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_bytes<B: AsRef<[u8]>>(
        bytes: &[u8],
        mut read: impl FnMut(&str) -> io::Result<B>,
    ) -> Result<Self> {
        LevelFile::parse(bytes)?.load_with(|response| response.load_with(&mut read))
    }

    /// How many rooms it has. An engine with as many [`max_rooms`](crate::Settings::max_rooms)
    /// can play it.
    pub fn room_count(&self) -> usize {
        self.rooms().len()
    }

    /// How many doors it has, for [`max_doors`](crate::Settings::max_doors).
    pub fn door_count(&self) -> usize {
        self.doors().len()
    }

    /// The index of a room in the file and in [`LevelIds`](crate::LevelIds). Rooms without a name
    /// are called `room 1`, `room 2` and so on, by their place in the file.
    pub fn find_room(&self, name: &str) -> Option<usize> {
        self.rooms().iter().position(|room| room.name == name)
    }

    /// The same for a door. Doors without a name are called `door 1`, `door 2` and so on.
    pub fn find_door(&self, name: &str) -> Option<usize> {
        self.doors().iter().position(|door| door.name == name)
    }

    /// What had to be guessed about the responses or looks wrong. Show these to the user.
    ///
    /// Each starts with the name of the first room that has the response.
    pub fn warnings(&self) -> Vec<String> {
        let mut seen = HashSet::new();
        let rooms =
            self.rooms().iter().filter(|it| seen.insert(std::ptr::from_ref(it.room.model())));
        let warnings = rooms.flat_map(|room| {
            let named = |text: &String| format!("{}: {}", room.name, with_fields(text));
            room.room.warnings().iter().map(named)
        });
        warnings.collect()
    }
}
