//! Loading levels with little memory. An allocation beyond the limit aborts, and so fails this.

use std::alloc::System;

use cap::Cap;
use roomwalk::{ErrorKind, Level};

#[global_allocator]
static MEMORY: Cap<System> = Cap::new(System, usize::MAX);

const RESPONSE: &[u8] = include_bytes!("files/data/room.wav");
const MB: usize = 1_000_000;

fn main() {
    let corner = |room: usize, at: usize| {
        let (sin, cos) = (at as f32 * std::f32::consts::TAU / 64.0).sin_cos();
        format!("[{:.2},{:.2}]", 30.0 * room as f32 + 10.0 * cos, 10.0 * sin)
    };
    let room = |index| {
        let plan: Vec<_> = (0..64).map(|at| corner(index, at)).collect();
        let microphone = format!(r#"{{"position":[{},0,0]}}"#, 30 * index);
        format!(r#"{{"response":"a","microphone":{microphone},"plan":[{}]}}"#, plan.join(","))
    };
    let level = |rooms: &str| format!(r#"{{"roomwalk_level":1,"rooms":[{rooms}]}}"#);
    let rooms: Vec<_> = (0..256).map(room).collect();
    assert_eq!(sweep(level(&rooms.join(",")).as_bytes()), Ok(256));

    let bare = vec![r#"{"response":"a"}"#; Level::MAX_ROOMS].join(",");
    let utf16: Vec<u8> = level(&bare).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(sweep(&utf16), Ok(Level::MAX_ROOMS));

    let long_name = format!(r#"{{"name":"{}"}}"#, r"a\t".repeat(MB));
    let deep = "[".repeat(2 * MB) + &"]".repeat(2 * MB);
    for text in [level(&long_name), level(&deep)] {
        assert_eq!(sweep(text.as_bytes()), Err(ErrorKind::BadFile));
    }
}

/// Raises the limit from nothing until memory is enough, and gives the rooms or the other error.
fn sweep(bytes: &[u8]) -> Result<usize, ErrorKind> {
    let (held, mut spare) = (MEMORY.allocated(), 0);
    loop {
        MEMORY.set_limit(MEMORY.allocated() + spare).unwrap();
        let loaded = Level::from_bytes(bytes, |_| Ok(RESPONSE));
        let outcome = loaded.map(|level| level.room_count()).map_err(|error| error.kind());
        MEMORY.set_limit(usize::MAX).unwrap();
        if outcome != Err(ErrorKind::OutOfMemory) {
            assert!(spare > 0, "it never ran short");
            return outcome;
        }
        assert!(MEMORY.allocated() < held + MB / 10, "a failure keeps memory");
        spare += (spare / 20).max(MB / 4);
        assert!(spare < 200 * MB, "it never has enough");
    }
}
