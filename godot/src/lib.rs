//! Roomwalk's add-on for Godot 4.
//!
//! The classes hold what the user has set, and [`driver`] carries that into the engines once a
//! frame. Only [`audio`] runs on the audio thread, and whatever takes long runs as a task.
//!
//! The comments on classes, properties, methods and signals are the editor's help.

mod audio;
mod buses;
mod driver;
mod editor;
mod effect;
mod hrtf;
mod listener;
mod nodes;
mod output;
mod problem;
mod registry;
mod response;
mod room_slot;
mod space;
mod stand_in;

#[cfg(feature = "forbid-allocation")]
#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

#[expect(unsafe_code, reason = "the library's entry point")]
mod entry {
    use godot::init::InitStage;
    use godot::prelude::*;

    struct Roomwalk;

    // SAFETY: Godot's objects are touched only on the threads that Godot calls them on, and
    // nothing of ours is left running when the library is unloaded.
    #[gdextension(entry_symbol = roomwalk_godot_init)]
    unsafe impl ExtensionLibrary for Roomwalk {
        fn on_stage_init(stage: InitStage) {
            if stage == InitStage::Scene {
                super::stand_in::register();
                super::driver::start();
            }
        }

        fn on_stage_deinit(stage: InitStage) {
            if stage == InitStage::Scene {
                super::driver::stop();
                super::buses::remove_our_effects();
                super::stand_in::unregister();
                roomwalk::host::wait_for_tasks();
            }
        }
    }
}
