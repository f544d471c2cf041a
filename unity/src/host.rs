//! The structs of Unity's native audio plug-in interface, version 0x010402.

use std::ffi::{c_char, c_void};

pub const API_VERSION: u32 = 0x01_04_02;
/// From this version on, a state has the fields after `internal`. Older states are as large, but
/// only padded.
pub const SPATIAL_API_VERSION: u32 = 0x01_03_00;
/// From this version on, the spatializer data has the source's two distances.
pub const DISTANCES_API_VERSION: u32 = 0x01_04_01;

/// The longest block that Unity can be set to.
pub const MAX_BLOCK_FRAMES: usize = 8192;

pub const OK: i32 = 0;
pub const UNSUPPORTED: i32 = 1;

pub const IS_SPATIALIZER: u64 = 1 << 1;
pub const APPLIES_DISTANCE_ATTENUATION: u64 = 1 << 3;
pub const NEEDS_SPATIALIZER_DATA: u64 = 1 << 4;

pub const STATE_IS_PLAYING: u32 = 1;

#[repr(C)]
pub struct State {
    pub size: u32,
    pub sample_rate: u32,
    pub tick: u64,
    previous_tick: u64,
    side_chain: *mut f32,
    pub instance: *mut c_void,
    pub flags: u32,
    internal: *mut c_void,
    pub spatial: *mut SpatializerData,
    pub block_frames: u32,
    pub api_version: u32,
    ambisonic: *mut c_void,
}

#[repr(C)]
pub struct SpatializerData {
    pub spatial: Spatial,
    pub attenuate: Option<unsafe extern "system" fn(*mut State, f32, f32, *mut f32) -> i32>,
    pub distances: Distances,
}

/// The start of the spatializer data, which every host has. The matrices are column-major.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Spatial {
    pub world_to_listener: [f32; 16],
    pub source_to_world: [f32; 16],
    pub blend: f32,
    pub reverb_zone_mix: f32,
    pub spread_degrees: f32,
    stereo_pan: f32,
}

#[repr(C)]
pub struct ParameterDefinition {
    pub name: [u8; 16],
    pub unit: [u8; 16],
    pub description: *const c_char,
    pub min: f32,
    pub max: f32,
    pub default: f32,
    pub display_scale: f32,
    pub display_exponent: f32,
}

type Event = unsafe extern "system" fn(*mut State) -> i32;

#[repr(C)]
pub struct Definition {
    pub size: u32,
    pub parameter_size: u32,
    pub api_version: u32,
    pub plugin_version: u32,
    pub channels: u32,
    pub parameter_count: u32,
    pub flags: u64,
    pub name: [u8; 32],
    pub create: Event,
    pub release: Event,
    pub reset: Event,
    pub process: unsafe extern "system" fn(*mut State, *const f32, *mut f32, u32, i32, i32) -> i32,
    pub set_position: Option<unsafe extern "system" fn(*mut State, u32) -> i32>,
    pub parameters: *const ParameterDefinition,
    pub set_parameter: unsafe extern "system" fn(*mut State, i32, f32) -> i32,
    pub get_parameter: unsafe extern "system" fn(*mut State, i32, *mut f32, *mut c_char) -> i32,
    pub get_buffer: unsafe extern "system" fn(*mut State, *const c_char, *mut f32, i32) -> i32,
}

/// What a state says at the time of a call.
pub struct CallState {
    pub sample_rate: u32,
    /// The frames of the host's usual block.
    pub block_frames: usize,
    /// The mixer's clock, in frames.
    pub tick: u64,
    /// False while the editor is not in play mode.
    pub is_playing: bool,
    pub spatial: Option<Spatial>,
    pub distances: Distances,
}

impl CallState {
    /// Whether a plug-in has missed a block, if the last one that it was given ended at `next_tick`.
    pub fn is_past(&self, next_tick: u64) -> bool {
        self.tick.saturating_sub(next_tick) > self.block_frames as u64 / 2
    }

    pub fn frames(&self, seconds: f32) -> usize {
        (seconds * self.sample_rate as f32) as usize
    }
}

/// Text in a fixed field, with its closing zero.
pub const fn padded<const N: usize>(text: &str) -> [u8; N] {
    assert!(text.len() < N);
    let mut field = [0; N];
    field.split_at_mut(text.len()).0.copy_from_slice(text.as_bytes());
    field
}

/// An AudioSource's Min Distance and Max Distance.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Distances {
    pub min: f32,
    pub max: f32,
}
