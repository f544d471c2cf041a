//! What the game holds: the effect's builder, its handle, and the tracks of its sources.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};

use kira::effect::{Effect, EffectBuilder};
use kira::track::{TrackBuilder, TrackHandle};

use super::effect::{RoomEffect, Shared, SourceEffect};
use super::inputs::Input;
use crate::{Engine, Error, ErrorKind, Renderer, Result, Settings, SourceId, SourceSettings};

const NO_TRACK: Error = Error::fixed(
    ErrorKind::Limit,
    "the parent track holds all the tracks that it was made for; drop one, or build it with a higher sub_track_capacity",
);
const NO_INPUT: Error = Error::fixed(
    ErrorKind::Limit,
    "the effect holds all the source tracks that it was made for; drop one, or build it with a higher max_sources",
);

/// Builds the effect that renders the rooms and all of their sources.
///
/// ```
/// use kira::track::TrackBuilder;
/// use roomwalk::kira::RoomwalkBuilder;
/// use roomwalk::{OutputKind, OutputSettings, Settings};
///
/// let speakers = Settings::new().output(OutputSettings::new().kind(OutputKind::Stereo));
/// let mut track = TrackBuilder::new();
/// let roomwalk = track.add_effect(RoomwalkBuilder::new(&speakers)?);
/// assert_eq!(roomwalk.output().kind, OutputKind::Stereo);
/// # Ok::<(), roomwalk::Error>(())
/// ```
pub struct RoomwalkBuilder {
    shared: Arc<Shared>,
    renderer: Renderer,
}

impl RoomwalkBuilder {
    /// Makes an engine. Kira mixes in stereo, so the output has to be headphones or stereo speakers.
    pub fn new(settings: &Settings) -> Result<Self> {
        let (engine, renderer) = Engine::new(settings)?;
        if settings.output.channels() != 2 {
            let message = format!(
                "the output is {:?}, and kira mixes two channels; give Binaural or Stereo",
                settings.output.kind
            );
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        let inputs = (0..settings.max_sources).map(|_| Input::default()).collect();
        let shared = Shared { engine, inputs, block_frames: 0.into(), failure: None.into() };
        Ok(Self { shared: Arc::new(shared), renderer })
    }
}

impl EffectBuilder for RoomwalkBuilder {
    type Handle = RoomwalkHandle;

    fn build(self) -> (Box<dyn Effect>, RoomwalkHandle) {
        (Box::new(RoomEffect::new(self.shared.clone(), self.renderer)), RoomwalkHandle(self.shared))
    }
}

/// Controls the effect. It has all the methods of an [`Engine`], and a clone controls the same one.
///
/// ```
/// # use roomwalk::{kira::RoomwalkBuilder, *};
/// # let mut track = ::kira::track::TrackBuilder::new();
/// let roomwalk = track.add_effect(RoomwalkBuilder::new(&Settings::new())?);
/// let loader = roomwalk.clone();
/// let loading = std::thread::spawn(move || loader.set_room(RoomId::MAIN, &Room::from_decay(Preset::Booth)?));
/// roomwalk.set_listener(&Pose::new([0.5, 0.0, 0.0]))?;
/// loading.join().unwrap()?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct RoomwalkHandle(Arc<Shared>);

impl RoomwalkHandle {
    /// Adds a source, with a track on which to play its sounds.
    ///
    /// `parent` is the track that has the effect, or any track below it. If the effect is on the
    /// main track, any track will do. The sound goes straight from the source's track to the effect,
    /// so the volumes of any tracks between them do not apply.
    pub fn add_source_track(
        &self,
        parent: &mut TrackHandle,
        settings: &SourceSettings,
        track: TrackBuilder,
    ) -> Result<SourceTrack> {
        // Kira applies a track's volume after its effects, so the game's track goes inside ours.
        let index = Arc::new(OnceLock::new());
        let effect = Box::new(SourceEffect { shared: self.0.clone(), input: index.clone() });
        let outer = TrackBuilder::new().sub_track_capacity(1).sound_capacity(1);
        // This comes first, because it drops the tracks that have ended, and so frees their sources.
        let mut outer =
            parent.add_sub_track(outer.with_built_effect(effect)).map_err(|_| NO_TRACK)?;
        let free = self.0.inputs.iter().position(Input::take).ok_or(NO_INPUT)?;
        let input = &self.0.inputs[*index.get_or_init(|| free)];
        input.allocate(self.0.block_frames.load(Relaxed));
        let id = self.add_source(settings)?;
        input.connect(id);
        let track = outer.add_sub_track(track).map_err(|_| NO_TRACK)?;
        Ok(SourceTrack { id, track, _outer: outer })
    }

    /// Fails if the engine could not change to kira's sample rate, which has to be from 16 to
    /// 192 kHz. It then plays on with the filters of its former rate.
    pub fn status(&self) -> Result<()> {
        self.0.failure.lock().clone().map_or(Ok(()), Err)
    }
}

impl Deref for RoomwalkHandle {
    type Target = Engine;

    fn deref(&self) -> &Engine {
        &self.0.engine
    }
}

/// A kira track whose sounds come from one source. It has all the methods of a [`TrackHandle`].
///
/// Dropping it ends the track as kira ends any other. The source is then removed, and its reverb
/// rings out.
///
/// ```
/// # use kira::{AudioManager, AudioManagerSettings, backend::mock::*, track::TrackBuilder};
/// # use roomwalk::{Settings, SourceSettings, kira::RoomwalkBuilder};
/// # let backend_settings = MockBackendSettings { sample_rate: 48_000 };
/// # let mut manager = AudioManager::<MockBackend>::new(AudioManagerSettings { backend_settings, ..Default::default() }).unwrap();
/// # let mut builder = TrackBuilder::new();
/// # let roomwalk = builder.add_effect(RoomwalkBuilder::new(&Settings::new())?);
/// # let mut world = manager.add_sub_track(builder)?;
/// let vehicle = SourceSettings::new().doppler(true);
/// let mut car = roomwalk.add_source_track(&mut world, &vehicle, TrackBuilder::new().volume(-6.0))?;
/// roomwalk.move_source(car.id(), [20.0, 3.0, 0.0])?;
/// car.set_volume(-12.0, kira::Tween::default());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct SourceTrack {
    id: SourceId,
    track: TrackHandle,
    _outer: TrackHandle,
}

impl SourceTrack {
    /// The source, for the [`Engine`]'s calls.
    pub fn id(&self) -> SourceId {
        self.id
    }
}

impl Deref for SourceTrack {
    type Target = TrackHandle;

    fn deref(&self) -> &TrackHandle {
        &self.track
    }
}

impl DerefMut for SourceTrack {
    fn deref_mut(&mut self) -> &mut TrackHandle {
        &mut self.track
    }
}
