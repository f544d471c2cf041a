//! The `roomwalk` command.

mod analyze;
mod decoder;
mod demo;
mod dry;
mod ir;
mod messages;
mod output_path;
mod progress;
mod render;
mod room_args;
mod scene_args;
mod stage;
mod values;
mod walk;
mod world;

use std::process::ExitCode;

use clap::Parser;

/// Walk through a measured room: render one Ambisonic room impulse response for any listener.
///
/// Places are X,Y,Z in metres from the microphone, or from a level's origin: x to the front, y to the left, z up.
#[derive(Parser)]
#[command(name = "roomwalk", version, max_term_width = 100)]
enum Command {
    /// Write a walk through a simulated hall, for headphones. It needs no file
    Demo(demo::Args),
    /// Show what is found in a response (convention, source, acoustics, walls), or in a level
    Analyze(analyze::Args),
    /// Write the room's impulse response at another place, at the file's own rate and level
    Ir(ir::Args),
    /// Play a dry sound in the room, for a listener who stands or walks
    Render(render::Args),
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Demo(args) => demo::run(&args),
        Command::Analyze(args) => analyze::run(&args),
        Command::Ir(args) => ir::run(&args),
        Command::Render(args) => render::run(&args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            messages::error(&error);
            ExitCode::FAILURE
        }
    }
}
