//! `roomwalk ir`.

use std::collections::VecDeque;
use std::path::PathBuf;

use glam::Vec3;
use roomwalk::{OutputKind, Quality, Result};

use crate::progress::Progress;
use crate::room_args::RoomArgs;
use crate::scene_args::{HeadArgs, OutputArgs, SceneArgs};
use crate::stage::{Sound, Stage, wav_writer};
use crate::walk::Walk;
use crate::world::Input;
use crate::{output_path, values};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    room: RoomArgs,
    /// The file to write, as 32-bit float WAV
    #[arg(short, long, value_name = "OUT.wav")]
    out: PathBuf,
    /// The listener's place
    #[arg(long, value_name = "X,Y,Z", value_parser = values::place, allow_hyphen_values = true)]
    at: Vec3,
    #[command(flatten)]
    head: HeadArgs,
    #[command(flatten)]
    scene: SceneArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// Bring the room to the engine's standard loudness, as render does
    #[arg(long)]
    normalize: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let input = Input::open(&args.room, &args.scene)?;
    output_path::check(&args.out, input.files().iter().chain(&args.output.hrtf))?;
    let world = input.load()?;
    let model = world.main_room().model();
    let file_rate = model.response.sample_rate;
    let output = args.output.settings(OutputKind::Ambix, Quality::Exact, file_rate)?;
    let direct_frame = model.events[0].frame * f64::from(output.sample_rate) / f64::from(file_rate);

    let impulse: Sound = (Box::new(VecDeque::from([1.0])), args.scene.source);
    let walk = Walk::still(args.head.pose(args.at));
    let stage = Stage::new(world, output.clone(), &args.scene, walk, vec![impulse])?;
    stage.set_normalization(args.normalize);
    let progress = Progress::new(stage.frames());
    let mut writer = wav_writer(&args.out, &output)?;
    stage.play(direct_frame.round() as usize, |block| {
        progress.advance(block.len() / output.channels())?;
        writer.write(block)
    })?;
    writer.finish()
}
