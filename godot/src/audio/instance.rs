//! What Godot calls for one pair of channels of a bus with an `AudioEffectRoomwalk`.

use std::ffi::c_void;
use std::sync::Arc;

use godot::classes::native::AudioFrame;
use godot::classes::{AudioEffectInstance, IAudioEffectInstance};
use godot::meta::conv::RawPtr;
use godot::prelude::*;

use super::buffers::{channel_pairs, process_buffers};
use super::mixer::{Caller, Mixer};
use super::tap;

/// It holds no sound, since Godot replaces it whenever the bus's effects or the device change.
#[derive(GodotClass)]
#[class(no_init, tool, internal, base = AudioEffectInstance)]
pub struct RoomwalkEffectInstance {
    mixer: Arc<Mixer>,
    caller: Caller,
}

impl RoomwalkEffectInstance {
    pub fn create(mixer: &Arc<Mixer>) -> Gd<AudioEffectInstance> {
        Gd::from_object(Self { mixer: mixer.clone(), caller: mixer.admit() }).upcast()
    }
}

#[godot_api]
#[expect(unsafe_code, reason = "Godot passes its buffers as pointers")]
impl IAudioEffectInstance for RoomwalkEffectInstance {
    unsafe fn process_rawptr(
        &mut self,
        input: RawPtr<*const c_void>,
        output: RawPtr<*mut AudioFrame>,
        frames: i32,
    ) {
        let Self { mixer, caller } = self;
        // SAFETY: these are the arguments of `_process`.
        unsafe { process_buffers(input, output, frames, |from, to| mixer.serve(caller, from, to)) }
    }
}

/// The same for a bus that the add-on has added: a voice's, or a return's.
#[derive(GodotClass)]
#[class(no_init, tool, internal, base = AudioEffectInstance)]
pub struct RoomwalkHelperInstance {
    /// Voices have the numbers from 0, and returns those after them.
    number: usize,
    mixer: Arc<Mixer>,
    pair: usize,
    pairs: usize,
}

impl RoomwalkHelperInstance {
    /// `next_pair` counts through the pairs, for each of which Godot asks in turn.
    pub fn create(
        number: usize,
        mixer: &Arc<Mixer>,
        next_pair: &mut usize,
    ) -> Gd<AudioEffectInstance> {
        let (pair, pairs) = (*next_pair, channel_pairs());
        *next_pair = (pair + 1) % pairs;
        Gd::from_object(Self { number, mixer: mixer.clone(), pair, pairs }).upcast()
    }
}

#[godot_api]
#[expect(unsafe_code, reason = "Godot passes its buffers as pointers")]
impl IAudioEffectInstance for RoomwalkHelperInstance {
    unsafe fn process_rawptr(
        &mut self,
        input: RawPtr<*const c_void>,
        output: RawPtr<*mut AudioFrame>,
        frames: i32,
    ) {
        let process = |from: &[_], to: &mut [_]| match self.number.checked_sub(tap::MAX_VOICES) {
            None => tap::process(self.number, self.pair, self.pairs, from, to),
            Some(index) => self.mixer.serve_return(index, self.pair, to),
        };
        // SAFETY: these are the arguments of `_process`.
        unsafe { process_buffers(input, output, frames, process) }
    }
}
