//! The functions by which Unity finds the two plug-ins.
#![allow(unsafe_code)]

use crate::callbacks::definition;
use crate::effect::Effect;
use crate::host::Definition;
use crate::spatializer::Spatializer;

// Unity's pointers to these are not const, so they stand in memory that it may write.
static mut EFFECT: Definition = definition::<Effect>();
static mut SPATIALIZER: Definition = definition::<Spatializer>();
const PLUGIN_COUNT: usize = 2;
static mut PLUGINS: [*mut Definition; PLUGIN_COUNT] = [&raw mut EFFECT, &raw mut SPATIALIZER];

/// What the package registers on iOS, where all plug-ins are linked into one program.
#[unsafe(no_mangle)]
unsafe extern "C" fn roomwalk_unity_effect_definitions(list: *mut *mut *mut Definition) -> i32 {
    if list.is_null() {
        return 0;
    }
    // SAFETY: Unity gives a place for one pointer.
    unsafe { list.write((&raw mut PLUGINS).cast()) };
    PLUGIN_COUNT as i32
}

/// What Unity looks for in a shared library. Other vendors' static libraries have this name too.
#[cfg(not(any(target_os = "ios", feature = "ios-exports")))]
#[unsafe(no_mangle)]
unsafe extern "C" fn UnityGetAudioEffectDefinitions(list: *mut *mut *mut Definition) -> i32 {
    // SAFETY: both take the same argument.
    unsafe { roomwalk_unity_effect_definitions(list) }
}
