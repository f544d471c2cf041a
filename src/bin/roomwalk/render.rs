//! `roomwalk render`.

use std::ffi::OsString;
use std::path::PathBuf;

use glam::Vec3;
use roomwalk::{OutputKind, Quality, Result};

use crate::dry::DryFile;
use crate::messages::{self, invalid};
use crate::progress::Progress;
use crate::room_args::RoomArgs;
use crate::scene_args::{HeadArgs, OutputArgs, SceneArgs};
use crate::stage::{Stage, wav_writer};
use crate::walk::Walk;
use crate::world::Input;
use crate::{output_path, values};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("listener").args(["at", "path"]).required(true))]
pub struct Args {
    #[command(flatten)]
    room: RoomArgs,
    /// The sound to play, at any rate. Its channels are mixed to mono
    dry: PathBuf,
    /// The file to write, as 32-bit float WAV
    #[arg(short, long, value_name = "OUT.wav")]
    out: PathBuf,
    /// The listener's place
    #[arg(long, value_name = "X,Y,Z", value_parser = values::place, allow_hyphen_values = true)]
    at: Option<Vec3>,
    /// The listener's walk: a header, then rows of time,x,y,z and optionally yaw,pitch,roll
    #[arg(long, value_name = "WALK.csv", conflicts_with = "head")]
    path: Option<PathBuf>,
    #[command(flatten)]
    head: HeadArgs,
    #[command(flatten)]
    scene: SceneArgs,
    /// Play another sound at a place of its own. It can be repeated
    #[arg(long, num_args = 2, value_names = ["DRY", "X,Y,Z"], allow_hyphen_values = true)]
    add_source: Vec<OsString>,
    #[command(flatten)]
    output: OutputArgs,
    /// The frames that the engine is given at a time
    #[arg(long, value_name = "N", default_value_t = 256, value_parser = clap::value_parser!(u32).range(1..=1 << 20))]
    block: u32,
    /// Keep the room at its file's level
    #[arg(long)]
    no_normalize: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let sources = args.sources()?;
    let input = Input::open(&args.room, &args.scene)?;
    let room_files = input.files();
    let inputs = room_files.iter().chain(sources.iter().map(|(path, _)| path));
    output_path::check(&args.out, inputs.chain(&args.path).chain(&args.output.hrtf))?;
    let walk = args.walk()?;
    let files = sources.iter().map(|(path, _)| DryFile::open(path)).collect::<Result<Vec<_>>>()?;
    let rate = files.iter().map(DryFile::sample_rate).max().unwrap_or_default();
    let mut output = args.output.settings(OutputKind::Binaural, Quality::Balanced, rate)?;
    output.block_frames = args.block as usize;
    let signals = files.into_iter().map(|file| file.at_rate(output.sample_rate));
    let sounds = signals.zip(sources.iter().map(|&(_, place)| place)).collect();

    let walk_start_frame = walk.start_seconds() * f64::from(output.sample_rate);
    let stage = Stage::new(input.load()?, output.clone(), &args.scene, walk, sounds)?;
    stage.set_normalization(!args.no_normalize);
    if stage.frames().is_some_and(|frames| walk_start_frame > frames as f64) {
        messages::warning(
            "The walk starts after the sound has ended, so the listener never moves. \
             Count its times in seconds from the sound's start.",
        );
    }
    let progress = Progress::new(stage.frames());
    let mut writer = wav_writer(&args.out, &output)?;
    let mut peak = 0f32;
    stage.play(0, |block| {
        progress.advance(block.len() / output.channels())?;
        peak = block.iter().fold(peak, |peak, sample| peak.max(sample.abs()));
        writer.write(block)
    })?;
    drop(progress);
    if peak > 1.0 {
        messages::warning(&format!(
            "The output peaks at {:+.1} dBFS. The float file holds that unharmed, \
             but lower it by as much before playing or converting it.",
            20.0 * peak.log10()
        ));
    }
    writer.finish()
}

impl Args {
    /// Each sound's file and place.
    fn sources(&self) -> Result<Vec<(PathBuf, Option<Vec3>)>> {
        let added = self.add_source.as_chunks().0.iter().map(|[path, place]| {
            let place = values::place(&place.to_string_lossy()).map_err(|remedy| {
                invalid(format!("--add-source has the place {place:?}: {remedy}"))
            })?;
            Ok((path.into(), Some(place)))
        });
        std::iter::once(Ok((self.dry.clone(), self.scene.source))).chain(added).collect()
    }

    fn walk(&self) -> Result<Walk> {
        let Some(path) = &self.path else {
            return Ok(Walk::still(self.head.pose(self.at.unwrap_or_default())));
        };
        let (walk, warnings) = Walk::read(path)?;
        warnings.iter().for_each(|warning| messages::warning(warning));
        Ok(walk)
    }
}
