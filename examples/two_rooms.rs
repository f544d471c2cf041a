//! Builds a hall, an office and the door between them, and measures what the door lets through.
//!
//! ```sh
//! cargo run --release --example two_rooms
//! ```
//!
//! `two_rooms.json` is the same level as a file.

use roomwalk::{
    Decibels, Door, Engine, Output, Placement, Pose, Preset, Renderer, Result, Room, Settings,
    SourceId, SourceSettings, WallBox,
};

const BLOCK: usize = 256;

fn main() -> Result<()> {
    let (engine, mut renderer) = Engine::new(&Settings::new())?;

    // Each room has a response, a place for that response's microphone, and walls.
    let hall = Placement::new()
        .pose(Pose::new([5.0, 0.0, 1.6]))
        .wall_box(WallBox::new([8.0, 0.0, 4.0], [16.0, 12.0, 8.0]))
        .reflects(true);
    let office = Placement::new()
        .pose(Pose::new([-3.0, 0.0, 1.6]))
        .wall_box(WallBox::new([-2.6, 0.0, 1.4], [4.8, 4.0, 2.8]))
        .reflects(true);
    engine.add_room(&Room::from_decay(Preset::Hall)?, &hall)?;
    engine.add_room(&Room::from_decay(Preset::SmallRoom)?, &office)?;

    // The door finds the rooms on its two sides.
    let door = engine.add_door(&Door::new(Pose::new([-0.1, 0.0, 1.05]), 1.0, 2.1), 1.0)?;

    // A machine runs in the hall, out of sight of a listener in the office.
    let machine = engine.add_source(&SourceSettings::new())?;
    engine.move_source(machine, [4.0, 4.0, 1.0])?;
    engine.set_listener(&Pose::new([-3.0, 0.0, 1.6]))?;

    for (state, openness) in [("open", 1.0), ("ajar", 0.2), ("shut", 0.0)] {
        engine.set_door_openness(door, openness)?;
        listen(&mut renderer, machine)?; // The rooms take a while to fill or empty.
        let Decibels(level) = listen(&mut renderer, machine)?;
        println!("{state}: {level:.0} dBFS");
    }
    Ok(())
}

/// Plays a second of noise from a source, and gives the level at the ears.
fn listen(renderer: &mut Renderer, source: SourceId) -> Result<Decibels> {
    const BLOCKS: usize = 48_000 / BLOCK;
    let (mut random, mut energy) = (fastrand::Rng::with_seed(1), 0.0);
    for _ in 0..BLOCKS {
        let noise: [f32; BLOCK] = std::array::from_fn(|_| random.f32() - 0.5);
        let mut ears = [0.0; 2 * BLOCK];
        renderer.process_sources([(source, &noise[..])], Output::Interleaved(&mut ears, 2))?;
        energy += ears.iter().map(|sample| sample * sample).sum::<f32>();
    }
    Ok(Decibels::from_gain((energy / (2 * BLOCK * BLOCKS) as f32).sqrt()))
}
