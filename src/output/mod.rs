//! Audio thread: the two ways to the output channels, and the limiter after them. A decoder takes
//! the Ambisonic bus, and panning gives each direct sound a sharper image than the bus could.

mod decoder;
mod limiter;
mod master;
mod near_field;
mod panning;
mod spread;

pub use decoder::BusDecoder;
pub use limiter::Limiter;
pub use master::Master;
pub use panning::Panning;
pub use spread::Spread;
