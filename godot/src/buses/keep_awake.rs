//! Keeps an effect's bus awake while its voices send to returns. Godot runs no effect on a bus that
//! nothing plays into.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use godot::classes::audio_stream_wav::LoopMode;
use godot::classes::{AudioStreamPlayer, AudioStreamWav};
use godot::prelude::*;

const LOOP_FRAMES: usize = 4096;

static HAS_PLAYERS: AtomicBool = AtomicBool::new(false);

/// Whether there were any players in the latest frame.
pub fn has_kept_awake() -> bool {
    HAS_PLAYERS.load(Relaxed)
}

/// A player of silence for each such bus.
#[derive(Default)]
pub struct KeepAwake(Vec<Gd<AudioStreamPlayer>>);

impl KeepAwake {
    /// The players become children of `parent`.
    pub fn update(&mut self, parent: &mut Node, buses: &[StringName]) {
        HAS_PLAYERS.store(!buses.is_empty(), Relaxed);
        let is_unwanted = |player: &mut Gd<AudioStreamPlayer>| !buses.contains(&player.get_bus());
        self.0.extract_if(.., is_unwanted).for_each(|mut player| player.queue_free());
        for bus in buses {
            if self.0.iter().all(|player| player.get_bus() != *bus) {
                let mut player = AudioStreamPlayer::new_alloc();
                player.set_stream(&silence());
                player.set_bus(bus);
                parent.add_child(&player);
                player.play();
                self.0.push(player);
            }
        }
    }
}

fn silence() -> Gd<AudioStreamWav> {
    let mut silence = AudioStreamWav::new_gd();
    // Godot also reads the frame at the loop's end.
    silence.set_data(&PackedByteArray::from([0; LOOP_FRAMES + 1]));
    silence.set_loop_mode(LoopMode::FORWARD);
    silence.set_loop_end(LOOP_FRAMES as i32);
    silence
}
