//! All that runs on the audio thread.
//!
//! Godot offers no way to pull a stream's samples without allocating. So each sounding source
//! plays through Godot's own mixer into a bus of its own, where a [`tap`] takes the samples off.
//! Later in the same mix step the [`mixer`] of an effect renders them. The rooms come out on the
//! effect's bus. A direct sound does too, or else on a return bus that sends to the source's own.
//!
//! Godot mixes its buses from the last to the first, so the order is: the game's, returns, voices.

mod buffers;
mod downmix;
mod instance;
mod mixer;
mod tap;

pub use buffers::STEP_FRAMES;
pub use instance::{RoomwalkEffectInstance, RoomwalkHelperInstance};
pub use mixer::{Live, MAX_RETURNS, Mixer};
pub use tap::{MAX_VOICES, TAPS};
