//! The functions that Unity calls, for both kinds of plug-in.
//!
//! Only `create` and `release` allocate or lock. Unity passes a state that is valid for its stated
//! size, and makes no call with it during or after `release`.
#![allow(unsafe_code)]

use std::ffi::c_char;
use std::mem::offset_of;
use std::{ptr, slice};

use roomwalk::ffi::{ROOMWALK_VERSION_MAJOR, ROOMWALK_VERSION_MINOR, ROOMWALK_VERSION_PATCH};

use crate::guard::guarded;
use crate::host::*;
use crate::plugin::Plugin;

/// Unity's default, for hosts that do not state theirs.
const USUAL_BLOCK_FRAMES: usize = 1024;
/// Unity's defaults, for hosts that do not state a source's own.
const USUAL_DISTANCES: Distances = Distances { min: 1.0, max: 500.0 };

pub const fn definition<P: Plugin>() -> Definition {
    Definition {
        size: size_of::<Definition>() as u32,
        parameter_size: size_of::<ParameterDefinition>() as u32,
        api_version: API_VERSION,
        plugin_version: ROOMWALK_VERSION_MAJOR << 16
            | ROOMWALK_VERSION_MINOR << 8
            | ROOMWALK_VERSION_PATCH,
        channels: 0,
        parameter_count: P::PARAMETERS.len() as u32,
        flags: P::FLAGS,
        name: padded(P::NAME),
        create: create::<P>,
        release: release::<P>,
        reset: reset::<P>,
        process: process::<P>,
        set_position: None,
        parameters: P::PARAMETERS.as_ptr(),
        set_parameter: set_parameter::<P>,
        get_parameter: get_parameter::<P>,
        get_buffer,
    }
}

/// # Safety
/// `state` is as the module says. An older one is smaller than `State`, so no reference is made.
unsafe fn is_spatial(state: *const State) -> bool {
    // SAFETY: the version is read only if the size says that it exists.
    unsafe {
        (*state).size as usize >= offset_of!(State, api_version) + size_of::<u32>()
            && (*state).api_version >= SPATIAL_API_VERSION
    }
}

/// # Safety
/// As for `is_spatial`.
unsafe fn moment(state: *const State) -> CallState {
    // SAFETY: the later fields of both structs are read only if the size and the version say that
    // they exist, and the spatializer data is null or valid for the call.
    unsafe {
        let (block_frames, data) = match is_spatial(state) {
            true => ((*state).block_frames as usize, (*state).spatial),
            false => (0, ptr::null_mut()),
        };
        let has_distances = !data.is_null() && (*state).api_version >= DISTANCES_API_VERSION;
        CallState {
            sample_rate: (*state).sample_rate,
            block_frames: match block_frames {
                0 => USUAL_BLOCK_FRAMES,
                _ => block_frames.min(MAX_BLOCK_FRAMES),
            },
            tick: (*state).tick,
            is_playing: (*state).flags & STATE_IS_PLAYING != 0,
            spatial: (!data.is_null()).then(|| (*data).spatial),
            distances: if has_distances { (*data).distances } else { USUAL_DISTANCES },
        }
    }
}

/// # Safety
/// `state` is null, or has been through `create::<P>` and is not released during `'a`.
unsafe fn instance<'a, P>(state: *const State) -> Option<&'a P> {
    // SAFETY: `create` left null or a boxed `P` there.
    unsafe { if state.is_null() { None } else { (*state).instance.cast::<P>().as_ref() } }
}

unsafe extern "system" fn create<P: Plugin>(state: *mut State) -> i32 {
    if state.is_null() {
        return UNSUPPORTED;
    }
    // SAFETY: the state is valid, and its instance field is the plug-in's to set. So is the callback
    // of a spatializer's data, which every host that has that data has too.
    unsafe {
        let plugin = guarded(None, || P::create(&moment(state)));
        (*state).instance = plugin.map_or(ptr::null_mut(), |it| Box::into_raw(Box::new(it)).cast());
        if P::FLAGS & IS_SPATIALIZER != 0 && is_spatial(state) && !(*state).spatial.is_null() {
            (*(*state).spatial).attenuate = Some(attenuate::<P>);
        }
    }
    OK
}

unsafe extern "system" fn attenuate<P: Plugin>(
    state: *mut State,
    distance: f32,
    curve: f32,
    audibility: *mut f32,
) -> i32 {
    // SAFETY: Unity passes a valid state that it has not released, and null or a place for a float.
    unsafe {
        let answer = instance::<P>(state).map_or(curve, |plugin| {
            guarded(curve, || plugin.attenuate(&moment(state), distance, curve))
        });
        if !audibility.is_null() {
            audibility.write(answer);
        }
    }
    OK
}

unsafe extern "system" fn release<P: Plugin>(state: *mut State) -> i32 {
    // SAFETY: the instance is the box that `create` made, and nothing else is using it.
    unsafe {
        if instance::<P>(state).is_some() {
            let plugin = Box::from_raw((*state).instance.cast::<P>());
            (*state).instance = ptr::null_mut();
            guarded((), || drop(plugin));
        }
    }
    OK
}

unsafe extern "system" fn reset<P: Plugin>(state: *mut State) -> i32 {
    // SAFETY: Unity passes a valid state that it has not released.
    if let Some(plugin) = unsafe { instance::<P>(state) } {
        plugin.reset();
    }
    OK
}

unsafe extern "system" fn process<P: Plugin>(
    state: *mut State,
    input: *const f32,
    output: *mut f32,
    frames: u32,
    input_channels: i32,
    channels: i32,
) -> i32 {
    if output.is_null() || frames == 0 || channels <= 0 {
        return OK;
    }
    let (frames, channels) = (frames as usize, channels as usize);
    let input_channels = if input.is_null() { 0 } else { input_channels.max(0) as usize };
    // SAFETY: each buffer holds `frames` frames of its channels. They may be one buffer, so they
    // are only reached through pointers until the input has been copied.
    unsafe {
        if input_channels == channels {
            output.copy_from(input, frames * channels);
        } else {
            for index in 0..frames * channels {
                let (frame, channel) = (index / channels, index % channels);
                let from = if input_channels == 1 && channel == 1 { 0 } else { channel };
                let sample =
                    (from < input_channels).then(|| *input.add(frame * input_channels + from));
                output.add(index).write(sample.unwrap_or(0.0));
            }
        }
        if let Some(plugin) = instance::<P>(state) {
            let samples = slice::from_raw_parts_mut(output, frames * channels);
            guarded((), || plugin.process(&moment(state), samples, channels));
        }
    }
    OK
}

unsafe extern "system" fn set_parameter<P: Plugin>(
    state: *mut State,
    index: i32,
    value: f32,
) -> i32 {
    let Some(definition) = P::PARAMETERS.get(index as usize).filter(|_| !value.is_nan()) else {
        return UNSUPPORTED;
    };
    // SAFETY: Unity passes a valid state that it has not released.
    if let Some(plugin) = unsafe { instance::<P>(state) } {
        plugin.parameters()[index as usize].set(value.clamp(definition.min, definition.max));
    }
    OK
}

unsafe extern "system" fn get_parameter<P: Plugin>(
    state: *mut State,
    index: i32,
    value: *mut f32,
    text: *mut c_char,
) -> i32 {
    let Some(definition) = P::PARAMETERS.get(index as usize) else { return UNSUPPORTED };
    // SAFETY: Unity passes a valid state that it has not released. The other two
    // are null or can be written.
    unsafe {
        let set = instance::<P>(state).map(|plugin| plugin.parameters()[index as usize].get());
        if !value.is_null() {
            value.write(set.unwrap_or(definition.default));
        }
        if !text.is_null() {
            text.write(0);
        }
    }
    OK
}

extern "system" fn get_buffer(_: *mut State, _: *const c_char, _: *mut f32, _: i32) -> i32 {
    UNSUPPORTED
}
