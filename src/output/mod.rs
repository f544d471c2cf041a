//! Audio thread: the two ways to the output channels. A decoder takes the Ambisonic bus, and
//! panning gives each direct sound a sharper image than the bus could.

mod decoder;
mod panning;

pub use decoder::BusDecoder;
pub use panning::Panning;
