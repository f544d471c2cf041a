//! Methods that set the fields of the settings, so that each can be built in one expression.

use super::decibels::Decibels;
use super::door::Door;
use super::ids::RoomId;
use super::placement::Placement;
use super::room::{Hrtf, LoadOptions};
use super::settings::{OutputSettings, Settings, SourceSettings};
use super::space::{Axes, Plane, Pose, Space};
use super::walls::{FloorPlan, WallBox, WallMaterial};
use crate::analysis::Method;
use crate::io::Format;
use crate::prepare::{OutputKind, Quality};
use crate::propagation::Boundary;

/// A method for each field, with the field's name. An optional field is set to `Some`.
macro_rules! setters {
    ($($field:ident: $type:ty),* $(,)?) => {$(
        #[doc = concat!("Sets [`", stringify!($field), "`](#structfield.", stringify!($field), ").")]
        #[must_use]
        pub fn $field(mut self, $field: $type) -> Self {
            self.$field = $field.into();
            self
        }
    )*};
}

impl Settings {
    /// The defaults: headphones at 48 kHz, with Ambisonic axes and metres.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the [`space`](#structfield.space) to these axes, with their usual unit.
    #[must_use]
    pub fn axes(self, axes: Axes) -> Self {
        self.space(Space::new(axes))
    }

    setters! {
        output: OutputSettings,
        space: Space,
        max_sources: usize,
        max_rooms: usize,
        max_doors: usize,
        max_groups: usize,
        max_reflections: usize,
        smoothing_seconds: f32,
    }
}

impl OutputSettings {
    /// The defaults: headphones at 48 kHz.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        sample_rate: u32,
        kind: OutputKind,
        order: usize,
        quality: Quality,
        block_frames: usize,
        hrtf: Hrtf,
    }
}

impl SourceSettings {
    /// The defaults: no Doppler, and in the main room.
    pub fn new() -> Self {
        Self::default()
    }

    setters! { doppler: bool, room: RoomId }
}

impl LoadOptions {
    /// The defaults, which find everything out from the file.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        format: Format,
        measurement: usize,
        source_distance: f32,
        method: Method,
        max_events: usize,
        flip_z: bool,
    }
}

impl Placement {
    /// A zone with the microphone at the origin, and with the walls that the analysis found.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        pose: Pose,
        boundary: Boundary,
        blend_distance: f32,
        wall_box: WallBox,
        floor_plan: FloorPlan,
        keep_estimated_walls: bool,
        reflects: bool,
    }

    /// Sets [`gain_db`](#structfield.gain_db).
    #[must_use]
    pub fn gain(self, gain: Decibels) -> Self {
        Self { gain_db: gain.0, ..self }
    }

    /// Sets [`transmission_db`](#structfield.transmission_db).
    #[must_use]
    pub fn transmission(self, gain: Decibels) -> Self {
        Self { transmission_db: Some(gain.0), ..self }
    }

    /// Adds one of the [`planes`](#structfield.planes).
    #[must_use]
    pub fn with_plane(mut self, plane: Plane) -> Self {
        self.planes.push(plane);
        self
    }

    /// Adds one of the [`materials`](#structfield.materials).
    #[must_use]
    pub fn with_material(mut self, material: WallMaterial) -> Self {
        self.materials.push(material);
        self
    }
}

impl FloorPlan {
    setters! { pose: Pose }
}

impl WallMaterial {
    setters! { absorption: f32 }

    /// Sets [`is_open`](#structfield.is_open).
    #[must_use]
    pub fn open(self, is_open: bool) -> Self {
        Self { is_open, ..self }
    }

    /// Sets [`transmission_db`](#structfield.transmission_db).
    #[must_use]
    pub fn transmission(self, gain: Decibels) -> Self {
        Self { transmission_db: Some(gain.0), ..self }
    }
}

impl Door {
    /// Sets [`transmission_db`](#structfield.transmission_db).
    #[must_use]
    pub fn transmission(self, gain: Decibels) -> Self {
        Self { transmission_db: Some(gain.0), ..self }
    }
}
