//! What ROOM names: one room, or a level.

use std::path::{Path, PathBuf};

use roomwalk::level_file::{LevelFile, is_level_file};
use roomwalk::{Level, Result, Room, Settings};

use crate::messages::invalid;
use crate::room_args::RoomArgs;
use crate::scene_args::SceneArgs;

/// ROOM, before any of its audio is read.
pub enum Input<'a> {
    Room(&'a RoomArgs),
    Level(&'a Path, LevelFile),
}

pub enum World {
    Room(Room),
    Level(Level),
}

impl<'a> Input<'a> {
    /// Tells a level from a response by its content, and refuses the options that do not suit it.
    pub fn open(args: &'a RoomArgs, scene: &SceneArgs) -> Result<Self> {
        let Some(path) = args.files.iter().find(|path| is_level_file(path)) else {
            return Ok(Self::Room(args));
        };
        let refuse = |rest: &str| Err(invalid(format!("{} is a level, {rest}", path.display())));
        if args.files.len() > 1 {
            return refuse("which names its own responses: give it as the only ROOM");
        }
        if let Some(flag) = args.given_flag() {
            let field = flag.replace('-', "_");
            return refuse(&format!(
                "whose rooms have their own options: leave out --{flag}, and set \"{field}\" for \
                 a room in the file"
            ));
        }
        if scene.wall_box.is_some() {
            return refuse("which has its own walls: leave out --box, and give a room a \"plan\"");
        }
        if scene.no_walls {
            return refuse("whose walls never hold the listener: leave out --no-walls");
        }
        Ok(Self::Level(path, LevelFile::read(path)?))
    }

    /// Every file that it reads.
    pub fn files(&self) -> Vec<PathBuf> {
        match self {
            Self::Room(args) => args.files.clone(),
            Self::Level(path, file) => {
                let responses = file.responses().flat_map(|response| response.paths(path));
                responses.chain([path.to_path_buf()]).collect()
            }
        }
    }

    pub fn load(&self) -> Result<World> {
        match self {
            Self::Room(args) => Room::try_from_model(args.load()?).map(World::Room),
            Self::Level(path, file) => file.load(path).map(World::Level),
        }
    }
}

impl World {
    /// The room at whose loudspeaker a sound stands unless it is placed.
    pub fn main_room(&self) -> &Room {
        match self {
            Self::Room(room) => room,
            Self::Level(level) => &level.rooms()[0].room,
        }
    }
}

/// Settings with space for a level.
pub fn level_settings(level: &Level) -> Settings {
    let mut settings = Settings::default();
    settings.max_rooms = level.room_count();
    settings.max_doors = level.door_count();
    settings
}
