//! Control side: a room or an HRTF set becomes filters for one output.

mod bank;
mod default_hrtf;
mod diffuser;
mod direct;
mod energies;
mod format;
mod hrir_grid;
mod magls;
mod mixing;
mod output;
mod panner;
mod residual;
mod room;
mod scatter;
mod speakers;
mod timeline;
mod walls;

pub use bank::Bank;
pub use direct::DIRECT_REACH_SECONDS;
pub use energies::{EarlyLevel, RoomEnergies};
pub use format::{OutputKind, Quality, RenderFormat};
pub use output::PreparedOutput;
pub use panner::{Decoding, Panner};
pub use room::PreparedRoom;
