//! Rooms and outputs that are prepared in one instance and [packed](crate::packing) for an engine
//! in another, which then has no slow work left to do.

use std::sync::Arc;

use super::placement::Placement;
use super::room::Room;
use super::settings::OutputSettings;
use super::site::Site;
use super::space::Space;
use crate::analysis::{Beam, DistanceBasis, Event, Method, Pulse, RoomModel, Wall};
use crate::dsp::fir::Fir;
use crate::io::Format;
use crate::packing::{Input, Pack, packed};
use crate::prepare::{
    Bank, EarlyLevel, OutputKind, Panner, PreparedOutput, PreparedRoom, Quality, RenderFormat,
};
use crate::propagation::{ImageBank, RoomProfile};
use crate::render::RoomPlayer;
use crate::response::Arir;
use crate::{Result, memory};

/// A room with its filters for one output and one placement.
///
/// Once unpacked it has no samples, so it cannot be prepared again. It has to be added with that
/// placement, or one with the same [`Room::filter_key`], and whether its walls reflect has to stay.
pub struct PortableRoom {
    room: Room,
    prepared: Arc<PreparedRoom>,
}

impl PortableRoom {
    /// Prepares the filters.
    pub fn new(
        room: &Room,
        placement: &Placement,
        space: Space,
        output: &OutputSettings,
    ) -> Result<Self> {
        let prepared = room.prepared(output.format()?, room.early_level(placement, space)?)?;
        Ok(Self { room: room.clone(), prepared })
    }

    /// The room to give an engine.
    pub fn room(&self) -> &Room {
        &self.room
    }

    /// About as much memory as an engine takes when the room is added.
    pub fn playing_bytes(&self) -> usize {
        RoomPlayer::residual_bytes(&self.prepared)
    }
}

impl Pack for PortableRoom {
    fn pack(&self, out: &mut Vec<u8>) {
        self.room.model().pack(out);
        self.room.energies().pack(out);
        self.prepared.pack(out);
    }

    async fn unpack(input: &Input) -> Self {
        let (model, energies) = (input.read().await, input.read().await);
        let prepared = input.read().await;
        Self { room: Room::with_prepared(model, energies, &prepared), prepared }
    }
}

impl Room {
    /// Checks a placement. Those of a room that have the same key share their filters.
    #[doc(hidden)]
    pub fn filter_key(&self, placement: &Placement, space: Space) -> Result<Vec<u8>> {
        let mut key = Vec::new();
        self.early_level(placement, space)?.pack(&mut key);
        Ok(key)
    }

    fn early_level(&self, placement: &Placement, space: Space) -> Result<Option<EarlyLevel>> {
        Ok(Site::new(placement, space)?.layout(self, None)?.1)
    }
}

impl OutputSettings {
    /// Does the slow part of making an engine, or of changing its output.
    #[doc(hidden)]
    pub fn prepare(&self) -> Result<PreparedOutput> {
        let (format, hrtf) = (self.format()?, self.hrtf.as_ref().map(|hrtf| &*hrtf.0));
        memory::ensure(Panner::peak_bytes(&format, hrtf))?;
        Ok(PreparedOutput::new(format, hrtf))
    }
}

// Types with private fields have their lines in their own files.
packed! { enum Quality { Balanced, Exact, Economy } }
packed! { enum OutputKind { Binaural, Ambix, Stereo, Quad, Surround51, Surround71, Surround714 } }
packed! { enum Method { Refined, Paper } }
packed! { enum DistanceBasis { Given, Stated, TimeOfFlight, Estimated } }
packed! {
    enum Format {
        Auto, Ambix, Fuma, N3d, FumaSn3d, AFormat, Mono, Stereo, TrueStereo, Speakers
    }
}
packed!(RenderFormat { sample_rate, kind, order, quality, block_frames });
packed!(Arir {
    sample_rate, direct_frame, stated_source, format;
    channels: Vec::new(), format_reason: String::new(), warnings: Vec::new()
});
packed!(RoomModel {
    response, method, events, pulse, walls, residual_db_per_metre, distance_basis;
    distance_reason: String::new()
});
packed!(Event { frame, position, level_db, mirror, pulse_gain, beams });
packed!(Beam { direction, start_frame, samples });
packed!(Pulse { lead_frames, samples });
packed!(Wall { normal, distance });
packed!(Fir { reversed, delay });
packed!(Bank { count, filters, base_delay, energy, unit_energies });
packed!(ImageBank { events, position, bearing, distance, gain, detour, reflection_factor });
packed!(RoomProfile {
    loudspeaker,
    images,
    normal_gain,
    residual_db_per_metre,
    scatter,
    focuses_direct_sound,
    reverberation_seconds
});
