//! Analysed rooms and HRTF sets, which any number of engines share.

use std::path::Path;
use std::sync::{Arc, Weak};

use glam::{Quat, Vec3};
use parking_lot::Mutex;

use super::space::moved_wall;
use super::{Plane, Space};
use crate::analysis::{self, AnalysisOptions, DistanceBasis, Method, RoomModel};
use crate::io::{self, Format, HrtfSet};
use crate::prepare::{EarlyLevel, PreparedRoom, RenderFormat, RoomEnergies};
use crate::response::{self, Arir, Decay, ReadOptions};
use crate::{Result, memory};

/// How a room response is read and analysed.
///
/// ```
/// # use roomwalk::*;
/// # std::env::set_current_dir("tests/files/data").unwrap();
/// let options = LoadOptions::new().format(Format::Ambix).source_distance(4.1);
/// let room = Room::from_file("room.wav", &options)?;
/// assert!((room.source_distance() - 4.1).abs() < 0.01);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The file's convention.
    pub format: Format,
    /// Which measurement of a SOFA file, from 0.
    pub measurement: usize,
    /// From the microphone to the source, in metres. `None` finds it in the response.
    pub source_distance: Option<f32>,
    /// The analysis.
    pub method: Method,
    /// The most events, the direct sound included, up to 256. `None` is the method's default.
    pub max_events: Option<usize>,
    /// Swaps up and down, for an Ambisonic response whose Z channel is inverted.
    pub flip_z: bool,
}

/// The direct sound or a reflection, as the analysis found it.
///
/// ```
/// # use roomwalk::*;
/// # std::env::set_current_dir("tests/files/data").unwrap();
/// let room = Room::from_file("room.wav", &LoadOptions::new())?;
/// for RoomEvent { position, time_ms, level_db } in room.events(Space::default()) {
///     println!("{level_db:.1} dB at {time_ms:.1} ms, from {position:?}");
/// }
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RoomEvent {
    /// The source or image source.
    pub position: [f32; 3],
    /// When it reaches the microphone, from the file's start.
    pub time_ms: f32,
    /// Its level against the direct sound.
    pub level_db: f32,
}

/// An analysed room. It is immutable, and a clone shares all of its memory.
///
/// Loading takes tens of milliseconds or more, so do it on a loading thread.
///
/// ```
/// # use roomwalk::*;
/// # std::env::set_current_dir("tests/files/data").unwrap();
/// let measured = Room::from_file("room.wav", &LoadOptions::new())?;
/// for warning in measured.warnings() {
///     eprintln!("{warning}");
/// }
/// let generated = Room::from_decay(Preset::Bathroom)?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Room(Arc<Analysed>);

struct Analysed {
    model: RoomModel,
    energies: RoomEnergies,
    /// The forms that engines are playing.
    prepared: Mutex<Vec<Weak<PreparedRoom>>>,
}

impl Room {
    /// Reads and analyses a file. `preset:NAME` or `decay:SECONDS` in its place generates a room.
    pub fn from_file(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self> {
        Self::from_files(&[path], options)
    }

    /// Reads and analyses one recording whose channels are split over several files.
    pub fn from_files(paths: &[impl AsRef<Path>], options: &LoadOptions) -> Result<Self> {
        Self::analyse(options, |reading| response::read_files(paths, reading))
    }

    /// Analyses the contents of one file, or of the several files of one recording.
    pub fn from_bytes(files: &[&[u8]], options: &LoadOptions) -> Result<Self> {
        Self::analyse(options, |reading| response::read_bytes(files, reading))
    }

    /// As [`Self::from_files`], for files that are given by their names and their contents.
    #[doc(hidden)]
    pub fn from_named_bytes(
        names: &[&str],
        files: &[&[u8]],
        options: &LoadOptions,
    ) -> Result<Self> {
        Self::analyse(options, |reading| response::read_named_bytes(names, files, reading))
    }

    /// Analyses a response that is given channel by channel.
    pub fn from_samples(
        channels: Vec<Vec<f32>>,
        sample_rate: u32,
        options: &LoadOptions,
    ) -> Result<Self> {
        Self::analyse(options, |reading| response::from_samples(channels, sample_rate, reading))
    }

    /// Generates a room from a [`Decay`] or a [`Preset`](crate::Preset), with no file.
    pub fn from_decay(decay: impl Into<Decay>) -> Result<Self> {
        Self::analyse(&LoadOptions::default(), |_| response::from_decay(decay.into()))
    }

    fn analyse(
        options: &LoadOptions,
        read: impl FnOnce(&ReadOptions) -> Result<Arir>,
    ) -> Result<Self> {
        let LoadOptions { format, measurement, source_distance, method, max_events, flip_z } =
            *options;
        let analysis = AnalysisOptions { method, source_distance, max_events };
        analysis.validate()?;
        let response = read(&ReadOptions { format, measurement, flip_z })?;
        Self::try_from_model(analysis::analyze(response, &analysis)?)
    }

    /// As [`Self::from_model`], unless memory is short.
    #[doc(hidden)]
    pub fn try_from_model(model: RoomModel) -> Result<Self> {
        // Its energies are measured on copies: the first order, and W while it is filtered.
        const COPIES: usize = 6;
        let frames = model.response.channels[0].len() + model.response.sample_rate as usize / 50;
        memory::ensure(COPIES * frames * size_of::<f32>())?;
        Ok(Self::from_model(model))
    }

    #[doc(hidden)]
    pub fn from_model(model: RoomModel) -> Self {
        Self(Arc::new(Analysed {
            energies: RoomEnergies::new(&model),
            model,
            prepared: Mutex::default(),
        }))
    }

    /// A room that has one prepared form already, for as long as the caller holds that.
    pub(super) fn with_prepared(
        model: RoomModel,
        energies: RoomEnergies,
        form: &Arc<PreparedRoom>,
    ) -> Self {
        let prepared = Mutex::new(vec![Arc::downgrade(form)]);
        Self(Arc::new(Analysed { model, energies, prepared }))
    }

    #[doc(hidden)]
    pub fn model(&self) -> &RoomModel {
        &self.0.model
    }

    /// The convention that it was read in.
    pub fn format(&self) -> Format {
        self.model().response.format
    }

    /// The file's own rate.
    pub fn sample_rate(&self) -> u32 {
        self.model().response.sample_rate
    }

    /// The order that was measured. An ordinary or generated room is of first order.
    pub fn order(&self) -> usize {
        self.model().response.channels.len().isqrt() - 1
    }

    /// The length of the response, without its noise floor.
    pub fn seconds(&self) -> f32 {
        self.model().response.channels[0].len() as f32 / self.sample_rate() as f32
    }

    /// From the microphone to the loudspeaker, in metres.
    pub fn source_distance(&self) -> f32 {
        self.model().events[0].position.length()
    }

    /// Where that distance came from.
    pub fn distance_basis(&self) -> DistanceBasis {
        self.model().distance_basis
    }

    /// What had to be guessed or looks wrong, each with its remedy. Show these to the user.
    pub fn warnings(&self) -> &[String] {
        &self.model().response.warnings
    }

    /// The direct sound and then the reflections, with the microphone at the origin of `space`.
    pub fn events(&self, space: Space) -> Vec<RoomEvent> {
        self.events_at(space, Vec3::ZERO, Quat::IDENTITY)
    }

    /// The estimated walls, with the microphone at the origin of `space`.
    pub fn walls(&self, space: Space) -> Vec<Plane> {
        self.walls_at(space, Vec3::ZERO, Quat::IDENTITY)
    }

    pub(super) fn energies(&self) -> &RoomEnergies {
        &self.0.energies
    }

    pub(super) fn events_at(&self, space: Space, position: Vec3, rotation: Quat) -> Vec<RoomEvent> {
        let events = self.model().events.iter().map(|event| RoomEvent {
            position: space.host_place(position + rotation * event.position),
            time_ms: (1e3 * event.frame / f64::from(self.sample_rate())) as f32,
            level_db: event.level_db,
        });
        events.collect()
    }

    pub(super) fn walls_at(&self, space: Space, position: Vec3, rotation: Quat) -> Vec<Plane> {
        let walls = self.model().walls.iter();
        walls.map(|&wall| space.host_plane(moved_wall(wall, position, rotation))).collect()
    }

    /// The room in a format. It is made only if no engine holds it already.
    pub(super) fn prepared(
        &self,
        format: RenderFormat,
        early_level: Option<EarlyLevel>,
    ) -> Result<Arc<PreparedRoom>> {
        let find = |forms: &[Weak<PreparedRoom>]| {
            forms
                .iter()
                .filter_map(Weak::upgrade)
                .find(|form| (form.format, form.early_level) == (format, early_level))
        };
        if let Some(form) = find(&self.0.prepared.lock()) {
            return Ok(form);
        }
        let made = Arc::new(PreparedRoom::new(self.model(), format, early_level)?);
        let mut forms = self.0.prepared.lock();
        forms.retain(|form| form.strong_count() > 0);
        Ok(find(&forms).unwrap_or_else(|| {
            forms.push(Arc::downgrade(&made));
            made
        }))
    }
}

impl std::fmt::Debug for Room {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Room(order {}, {} s)", self.order(), self.seconds())
    }
}

/// A set of head-related transfer functions. It is used as it is, apart from its level.
///
/// ```
/// # use roomwalk::*;
/// # std::env::set_current_dir("tests/files/data").unwrap();
/// # let (engine, _renderer) = Engine::new(&Settings::new())?;
/// engine.set_output(&OutputSettings::new().hrtf(Hrtf::from_file("head.sofa")?))?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Hrtf(pub(super) Arc<HrtfSet>);

impl Hrtf {
    /// Reads a SOFA file.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self(Arc::new(io::read_hrtf_file(path)?)))
    }

    /// Reads the contents of a SOFA file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Ok(Self(Arc::new(io::read_hrtf_bytes(bytes)?)))
    }
}

impl std::fmt::Debug for Hrtf {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Hrtf({} directions)", self.0.directions.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulation::Shoebox;
    use crate::{Engine, OutputSettings, RoomId, Settings};

    #[test]
    fn engines_share_one_prepared_form_and_free_it_when_they_go() {
        let channels = Shoebox { seconds: 0.2, ..Shoebox::default() }.channels();
        let room = Room::from_samples(channels, 48_000, &LoadOptions::default()).unwrap();
        let engines = [48_000, 44_100, 48_000].map(|sample_rate| {
            let output = OutputSettings { sample_rate, ..OutputSettings::default() };
            let (engine, renderer) =
                Engine::new(&Settings { output, ..Settings::default() }).unwrap();
            engine.set_room(RoomId::MAIN, &room).unwrap();
            (engine, renderer)
        });
        let forms = || room.0.prepared.lock().iter().filter_map(Weak::upgrade).count();
        assert_eq!(forms(), 2);
        drop(engines);
        assert_eq!(forms(), 0);
    }
}
