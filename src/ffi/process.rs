//! Rendering.

use std::ops::Range;
use std::slice::{from_raw_parts, from_raw_parts_mut};
use std::sync::atomic::Ordering::{Acquire, Release};

use super::arguments::items;
use super::engine::RoomwalkEngine;
use super::status::*;
use super::types::*;
use crate::SourceId;
use crate::dsp::row::Row;
use crate::engine::{Block, copy_channel, interleave};

/// Renders a block in which only the main source has input.
///
/// input is frames mono samples, or null for silence. output is frames * channels interleaved
/// samples that do not overlap the input. Channels beyond the engine's own are silenced. Any number
/// of frames works, and it may change from call to call. Input that is not finite counts as
/// silence. Whatever the status, an output that is not null has been written.
///
/// [audio thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_process_block(
    engine: *mut RoomwalkEngine,
    input: *const f32,
    output: *mut f32,
    channels: u32,
    frames: u32,
) -> RoomwalkStatus {
    let main = RoomwalkInput { source: ROOMWALK_MAIN_SOURCE, samples: input };
    // SAFETY: the contract is the same, and the one input lives through the call.
    unsafe { roomwalk_process_sources(engine, &main, 1, output, channels, frames) }
}

/// As roomwalk_process_block, for any sources. Those that are not among the inputs are silent.
///
/// [audio thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_process_sources(
    engine: *mut RoomwalkEngine,
    inputs: *const RoomwalkInput,
    input_count: u32,
    output: *mut f32,
    channels: u32,
    frames: u32,
) -> RoomwalkStatus {
    if output.is_null() && frames > 0 {
        return ROOMWALK_ERROR_NULL;
    }
    // SAFETY: the contract is the same, and the one pointer lives through the call.
    unsafe { roomwalk_process_groups(engine, inputs, input_count, &output, 1, channels, frames) }
}

/// As roomwalk_process_sources, with the direct sound of each group in a buffer of its own.
///
/// outputs is output_count buffers of frames * channels interleaved samples. The buffer at an index
/// gets the group of that number; see roomwalk_set_source_group. The first gets the rooms, group 0
/// and the groups from output_count on, so all of them add up to the usual output. What belongs in a
/// null buffer is dropped.
///
/// [audio thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_process_groups(
    engine: *mut RoomwalkEngine,
    inputs: *const RoomwalkInput,
    input_count: u32,
    outputs: *const *mut f32,
    output_count: u32,
    channels: u32,
    frames: u32,
) -> RoomwalkStatus {
    // SAFETY: the caller vouches for that many pointers.
    let Ok(buffers @ [_, ..]) = (unsafe { items(outputs, output_count as usize) }) else {
        return ROOMWALK_ERROR_NULL;
    };
    let (frames, channels) = (frames as usize, channels as usize);
    let write = |buffer: usize, span: Range<usize>, rows: &[Row]| {
        if !buffers[buffer].is_null() {
            let (start, count) = (span.start * channels, span.len() * channels);
            // SAFETY: it is not null, and the span lies within the frames, for which the caller vouches.
            let samples = unsafe { from_raw_parts_mut(buffers[buffer].add(start), count) };
            interleave(rows, samples, channels);
        }
    };
    let block = Block { frames, channels, buffers: buffers.len() };
    // SAFETY: the header's contract covers the engine and the inputs.
    unsafe { process(engine, inputs, input_count, block, write) }
}

/// As roomwalk_process_sources, into one buffer for each channel. A null buffer is passed over, and
/// a buffer may be one of the inputs.
///
/// [audio thread]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roomwalk_process_planar(
    engine: *mut RoomwalkEngine,
    inputs: *const RoomwalkInput,
    input_count: u32,
    outputs: *const *mut f32,
    channels: u32,
    frames: u32,
) -> RoomwalkStatus {
    // SAFETY: the caller vouches for one pointer a channel.
    let Ok(planes) = (unsafe { items(outputs, channels as usize) }) else {
        return ROOMWALK_ERROR_NULL;
    };
    let write = |_, span: Range<usize>, rows: &[Row]| {
        for (channel, plane) in planes.iter().enumerate().filter(|(_, plane)| !plane.is_null()) {
            // SAFETY: the span lies within the frames, for which the caller vouches. No other
            // slice of the caller's memory lives at this time, so buffers may be the same.
            copy_channel(rows.get(channel), unsafe {
                from_raw_parts_mut(plane.add(span.start), span.len())
            });
        }
    };
    let block = Block { frames: frames as usize, channels: planes.len(), buffers: 1 };
    // SAFETY: the header's contract covers the engine and the inputs.
    unsafe { process(engine, inputs, input_count, block, write) }
}

/// Calls `write` for every frame of every buffer, with no rows if it cannot render.
///
/// # Safety
/// `engine` is null or alive. `inputs` is valid for its count, and each one's samples for the block.
unsafe fn process(
    engine: *const RoomwalkEngine,
    inputs: *const RoomwalkInput,
    input_count: u32,
    block: Block,
    mut write: impl FnMut(usize, Range<usize>, &[Row]),
) -> RoomwalkStatus {
    let mut is_written = false;
    let status = real_time(|| {
        // SAFETY: the caller vouches for both.
        let (engine, inputs) =
            unsafe { (engine.as_ref().ok_or(NULL)?, items(inputs, input_count as usize)?) };
        if engine.is_processing.swap(true, Acquire) {
            return Err(Failure::Status(ROOMWALK_ERROR_BUSY));
        }
        let read = |span: Range<usize>, feed: &mut dyn FnMut(SourceId, &[f32])| {
            for input in inputs.iter().filter(|input| !input.samples.is_null()) {
                // SAFETY: the span lies within the frames, and the slice ends with this statement.
                feed(SourceId(input.source), unsafe {
                    from_raw_parts(input.samples.add(span.start), span.len())
                });
            }
        };
        // SAFETY: this thread has set the flag, so no other is using the renderer.
        let rendered = unsafe { &mut *engine.renderer.get() }.render(block, read, &mut write);
        engine.is_processing.store(false, Release);
        is_written = true;
        Ok(rendered?)
    });
    if !is_written && block.frames > 0 {
        (0..block.buffers).for_each(|buffer| write(buffer, 0..block.frames, &[]));
    }
    status
}
