//! A listener's way through the room.

mod pose;
mod table;
mod text;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use glam::Vec3;
use roomwalk::{Error, ErrorKind, Result};

pub use self::pose::{MOST_METRES, Pose};

/// Hours of head tracking. Anything larger is another kind of file.
const MOST_BYTES: u64 = 256 << 20;

/// Poses at times in seconds that never fall. There is at least one.
#[derive(Debug, PartialEq)]
pub struct Walk {
    keys: Vec<(f64, Pose)>,
}

impl Walk {
    pub fn still(pose: Pose) -> Self {
        Self::through(vec![(0.0, pose)])
    }

    pub fn through(keys: Vec<(f64, Pose)>) -> Self {
        Self { keys }
    }

    pub fn is_still(&self) -> bool {
        self.keys.len() == 1
    }

    /// The corners of the way.
    pub fn places(&self) -> impl Iterator<Item = Vec3> {
        self.keys.iter().map(|(_, pose)| pose.position)
    }

    /// The walk in a file, and warnings about it.
    pub fn read(path: &Path) -> Result<(Self, Vec<String>)> {
        let failure =
            |kind, cause: String| Error::new(kind, format!("{}: {cause}", path.display()));
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| {
                failure(ErrorKind::Io, format!("cannot be read: {error}: check the path"))
            })?;
        if bytes.len() as u64 > MOST_BYTES {
            let cause = format!("a walk may have {} MiB at most: thin it out", MOST_BYTES >> 20);
            return Err(failure(ErrorKind::Limit, cause));
        }
        Self::parse(&bytes).map_err(|cause| failure(ErrorKind::BadFile, cause))
    }

    pub fn parse(bytes: &[u8]) -> Result<(Self, Vec<String>), String> {
        let table = table::parse(&text::decode(bytes)?)?;
        Ok((Self::through(table.keys), table.warnings))
    }

    /// When the first pose is due.
    pub fn start_seconds(&self) -> f64 {
        self.keys[0].0
    }

    /// The first pose holds before its time and the last one after it.
    pub fn pose_at(&self, seconds: f64) -> Pose {
        let next = self.keys.partition_point(|&(time, _)| time <= seconds);
        let (from_time, from) = self.keys[next.saturating_sub(1)];
        let Some(&(to_time, to)) = self.keys.get(next).filter(|_| next > 0) else { return from };
        let share = ((seconds - from_time) / (to_time - from_time)) as f32;
        // Trackers wrap their angles, so a turn takes the shorter way unless it is a whole one.
        let turn = (to.angles - from.angles).map(|turn| {
            if turn.abs() > 180.0 && turn.abs() < 360.0 {
                turn - 360f32.copysign(turn)
            } else {
                turn
            }
        });
        Pose {
            position: from.position.lerp(to.position, share),
            angles: from.angles + turn * share,
        }
    }

    /// Whether two rows share a time after `from` and up to `to`, which makes a jump.
    pub fn jumps_between(&self, from: f64, to: f64) -> bool {
        let [first, end] =
            [from, to].map(|seconds| self.keys.partition_point(|key| key.0 <= seconds));
        self.keys[first..end]
            .windows(2)
            .any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
    }
}

#[cfg(test)]
mod tests;
