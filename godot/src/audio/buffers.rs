//! The buffers that Godot gives a bus effect.

use std::ffi::c_void;

use godot::classes::AudioServer;
use godot::classes::native::AudioFrame;
use godot::meta::conv::RawPtr;
use godot::prelude::*;

/// Godot mixes in steps of this length, whatever the device asks for.
pub const STEP_FRAMES: usize = 512;

/// Godot's widest device is 7.1.
pub const MAX_PAIRS: usize = 4;
/// The pair whose right channel only repeats what the other channels carry.
pub const CENTRE_AND_LFE: usize = 1;

/// Left and right.
pub type Frame = [f32; 2];

/// Runs a bus effect on the buffers that Godot gave it.
///
/// # Safety
///
/// The arguments are those of a running call of `AudioEffectInstance::_process`.
#[expect(unsafe_code, reason = "Godot passes its buffers as pointers")]
pub unsafe fn process_buffers(
    input: RawPtr<*const c_void>,
    output: RawPtr<*mut AudioFrame>,
    frames: i32,
    process: impl FnOnce(&[Frame], &mut [Frame]),
) {
    let Ok(frames @ 1..) = usize::try_from(frames) else { return };
    // SAFETY: Godot passes two separate buffers of that many frames, each frame two floats, and
    // leaves them alone during the call.
    let (input, output) = unsafe {
        (
            std::slice::from_raw_parts(input.ptr().cast(), frames),
            std::slice::from_raw_parts_mut(output.ptr().cast(), frames),
        )
    };
    if frames <= STEP_FRAMES {
        #[cfg(feature = "forbid-allocation")]
        assert_no_alloc::assert_no_alloc(|| process(input, output));
        #[cfg(not(feature = "forbid-allocation"))]
        process(input, output);
    } else {
        output.copy_from_slice(input);
    }
}

/// How many pairs of channels a bus has: front, then centre and LFE, rear and side.
///
/// Godot makes an instance of an effect for each pair, and tells none which is its own. But it
/// always makes all of them, from the first pair to the last.
pub fn channel_pairs() -> usize {
    AudioServer::singleton().get_bus_channels(0).max(1) as usize
}
