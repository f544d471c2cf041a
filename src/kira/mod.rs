//! Roomwalk as an effect for the [kira](https://docs.rs/kira) audio library. It needs the feature `kira`.
//!
//! Put a [`RoomwalkBuilder`] on one track. Then give each thing that makes sound a [`SourceTrack`],
//! where you would have given it one of kira's spatial tracks.
//!
//! ```
//! use kira::{AudioManager, AudioManagerSettings, track::TrackBuilder};
//! use roomwalk::kira::RoomwalkBuilder;
//! use roomwalk::{Axes, Pose, Preset, Room, RoomId, Settings, SourceSettings};
//! # use kira::backend::mock::{MockBackend as DefaultBackend, MockBackendSettings};
//! # let backend_settings = MockBackendSettings { sample_rate: 48_000 };
//! # let manager_settings = AudioManagerSettings { backend_settings, ..Default::default() };
//! # let sound = kira::sound::static_sound::StaticSoundData {
//! #     sample_rate: 48_000, frames: [kira::Frame::ZERO].into(), settings: Default::default(), slice: None };
//!
//! let mut manager = AudioManager::<DefaultBackend>::new(manager_settings).expect("an audio device");
//! let mut builder = TrackBuilder::new();
//! let roomwalk = builder.add_effect(RoomwalkBuilder::new(&Settings::new().axes(Axes::Godot))?);
//! let mut world = manager.add_sub_track(builder)?;
//! roomwalk.set_room(RoomId::MAIN, &Room::from_decay(Preset::Church)?)?;
//!
//! let mut bell = roomwalk.add_source_track(&mut world, &SourceSettings::new(), TrackBuilder::new())?;
//! roomwalk.move_source(bell.id(), [4.0, 2.0, -6.0])?;
//! bell.play(sound)?;
//!
//! // In every frame of the game:
//! roomwalk.set_listener(&Pose::new([0.0, 0.0, -1.0]))?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - [`Axes::Godot`](crate::Axes::Godot) are kira's own axes.
//! - A source track's volume, effects and pause act on the sound before it enters the room. Its sends
//!   get the dry sound. Stereo sounds are mixed to mono.
//! - Whatever else reaches the effect's track plays as [`SourceId::MAIN`](crate::SourceId::MAIN).
//! - The engine follows kira's sample rate.

mod effect;
mod handle;
mod inputs;

pub use handle::{RoomwalkBuilder, RoomwalkHandle, SourceTrack};
