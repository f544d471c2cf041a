//! Named rooms, and the names that stand for a generated room in place of a file.

use std::path::Path;
use std::str::FromStr;

use super::decay::Decay;
use crate::{Error, ErrorKind, Result};

/// A kind of room, with decay times and a volume that are typical of it.
///
/// ```
/// use roomwalk::{Preset, Room};
///
/// let room = Room::from_decay(Preset::SmallRoom)?;
/// assert_eq!("small-room".parse::<Preset>()?, Preset::SmallRoom);
/// # Ok::<(), roomwalk::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// A vocal booth or a car: nearly dry.
    Booth,
    /// A furnished bedroom or office.
    SmallRoom,
    /// A classroom or a lobby.
    LargeRoom,
    /// A small tiled room: loud and bright.
    Bathroom,
    /// A long passage with hard walls.
    Corridor,
    /// A concrete shaft.
    Stairwell,
    /// A concert hall.
    Hall,
    /// A stone parish church.
    Church,
    /// A very large stone building.
    Cathedral,
    /// Rough rock: long in the bass, and dark.
    Cave,
    /// A hangar or a warehouse of sheet metal.
    Hangar,
}

impl Preset {
    /// Every preset.
    pub const ALL: &[Self] = &[
        Self::Booth,
        Self::SmallRoom,
        Self::LargeRoom,
        Self::Bathroom,
        Self::Corridor,
        Self::Stairwell,
        Self::Hall,
        Self::Church,
        Self::Cathedral,
        Self::Cave,
        Self::Hangar,
    ];

    /// The word for it in options.
    pub fn name(self) -> &'static str {
        match self {
            Self::Booth => "booth",
            Self::SmallRoom => "small-room",
            Self::LargeRoom => "large-room",
            Self::Bathroom => "bathroom",
            Self::Corridor => "corridor",
            Self::Stairwell => "stairwell",
            Self::Hall => "hall",
            Self::Church => "church",
            Self::Cathedral => "cathedral",
            Self::Cave => "cave",
            Self::Hangar => "hangar",
        }
    }
}

impl From<Preset> for Decay {
    fn from(preset: Preset) -> Self {
        match preset {
            Preset::Booth => Self::new(0.2).bass(0.25).treble(0.15).volume(15.0),
            Preset::SmallRoom => Self::new(0.4).bass(0.5).treble(0.3).volume(45.0),
            Preset::LargeRoom => Self::new(0.8).bass(0.9).treble(0.5).volume(350.0),
            Preset::Bathroom => Self::new(1.1).bass(0.9).treble(0.8).volume(20.0),
            Preset::Corridor => Self::new(1.3).bass(1.4).treble(0.7).volume(180.0),
            Preset::Stairwell => Self::new(2.8).bass(3.6).treble(1.1).volume(400.0),
            Preset::Hall => Self::new(1.9).bass(2.2).treble(1.0).volume(12_000.0),
            Preset::Church => Self::new(3.0).bass(3.2).treble(1.2).volume(6_000.0),
            Preset::Cathedral => Self::new(6.5).bass(7.5).treble(1.6).volume(60_000.0),
            Preset::Cave => Self::new(3.4).bass(5.0).treble(0.9).volume(3_500.0),
            Preset::Hangar => Self::new(4.5).bass(3.5).treble(1.5).volume(80_000.0),
        }
    }
}

impl FromStr for Preset {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let plain = name.trim().to_lowercase().replace([' ', '_'], "-");
        Self::ALL.iter().copied().find(|preset| preset.name() == plain).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|preset| preset.name()).collect();
            let message = format!("there is no preset {name:?}: give one of {}", names.join(", "));
            Error::new(ErrorKind::InvalidArgument, message)
        })
    }
}

/// The room that `preset:NAME` or `decay:SECONDS[,BASS,TREBLE[,VOLUME]]` stands for.
///
/// None for any other path, and for a file that has such a name. A folder before it is ignored,
/// because paths in a level file are joined to the level's folder.
pub fn named_by(path: &Path) -> Option<Result<Decay>> {
    named_in(path.file_name()?.as_encoded_bytes()).filter(|_| !path.exists())
}

/// The same for such a name in place of a file's bytes, which is how hosts store a room.
pub fn named_in(bytes: &[u8]) -> Option<Result<Decay>> {
    const LONGEST_NAME: usize = 100;
    if bytes.len() > LONGEST_NAME {
        return None;
    }
    let text = str::from_utf8(bytes).ok()?;
    match text.split_once(':')? {
        ("preset", name) => Some(name.parse::<Preset>().map(Decay::from)),
        ("decay", numbers) => Some(decay_of(numbers)),
        _ => None,
    }
}

/// Whether a name is meant as a preset or a decay, even a wrong one.
pub fn names_generated_room(name: &str) -> bool {
    named_in(name.as_bytes()).is_some()
}

fn decay_of(text: &str) -> Result<Decay> {
    let numbers: Option<Vec<f32>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
    match numbers.as_deref() {
        Some(&[middle]) => Ok(Decay::new(middle)),
        Some(&[middle, bass, treble]) => Ok(Decay::new(middle).bass(bass).treble(treble)),
        Some(&[middle, bass, treble, volume]) => {
            Ok(Decay::new(middle).bass(bass).treble(treble).volume(volume))
        }
        _ => {
            let message = format!(
                "{text:?} is not a decay: give decay:SECONDS, decay:SECONDS,BASS,TREBLE or \
                 decay:SECONDS,BASS,TREBLE,VOLUME, such as decay:1.8,2.2,1.0"
            );
            Err(Error::new(ErrorKind::InvalidArgument, message))
        }
    }
}
