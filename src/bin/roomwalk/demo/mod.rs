//! `roomwalk demo`.

mod hall;
mod level;
mod marimba;
mod tour;

use std::collections::VecDeque;
use std::path::PathBuf;

use glam::{Vec3, vec3};
use roomwalk::{OutputKind, Quality, Result};

use self::tour::{SAMPLE_RATE, Tour};
use crate::scene_args::{OutputArgs, SceneArgs};
use crate::stage::{Sound, Stage, wav_writer};
use crate::walk::{Pose, Walk};
use crate::{messages, output_path};

/// 2 dB below full scale, which leaves room for peaks between samples.
const PEAK: f32 = 0.79;

#[derive(clap::Args)]
pub struct Args {
    /// The file to write, as 32-bit float WAV
    #[arg(short, long, value_name = "OUT.wav", default_value = "roomwalk-demo.wav")]
    out: PathBuf,
    /// Also write the hall's response, to try the other commands on
    #[arg(long, value_name = "ROOM.wav")]
    save_room: Option<PathBuf>,
    /// Also write the dry marimba tune, to play in other rooms
    #[arg(long, value_name = "DRY.wav")]
    save_sound: Option<PathBuf>,
    /// Walk through two rooms and a door instead
    #[arg(long)]
    level: bool,
    /// Walk as --level does, and also write its level file, with the two responses beside it
    #[arg(long, value_name = "LEVEL.json")]
    save_level: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let level_files = args.save_level.iter().flat_map(|path| level::paths(path));
    let saved = level_files.chain(args.save_room.clone()).chain(args.save_sound.clone());
    let outputs: Vec<PathBuf> = saved.chain([args.out.clone()]).collect();
    outputs.iter().try_for_each(|path| output_path::check(path, &args.output.hrtf))?;
    output_path::check_distinct(&outputs)?;
    let output = args.output.settings(OutputKind::Binaural, Quality::Balanced, SAMPLE_RATE)?;
    args.save_room.as_deref().map(hall::save).transpose()?;
    args.save_level.as_deref().map(level::save).transpose()?;
    args.save_sound.as_deref().map(marimba::save).transpose()?;
    // Some names turn out to be one file only once it exists.
    output_path::check(&args.out, &outputs[..outputs.len() - 1])?;
    let is_level = args.level || args.save_level.is_some();
    let Tour { world, stops, story } = if is_level { level::tour() } else { hall::tour() }?;

    let stop = |[seconds, x, y, yaw]: [f32; 4]| {
        (seconds.into(), Pose { position: vec3(x, y, 0.0), angles: yaw * Vec3::X })
    };
    let walk = Walk::through(stops.iter().copied().map(stop).collect());
    let tune: Sound = (Box::new(VecDeque::from(marimba::tune(output.sample_rate))), None);
    let mut samples = Vec::new();
    Stage::new(world, output.clone(), &SceneArgs::default(), walk, vec![tune])?.play(
        0,
        |block| {
            samples.extend_from_slice(block);
            Ok(())
        },
    )?;
    let gain = PEAK / samples.iter().fold(f32::MIN_POSITIVE, |peak, sample| peak.max(sample.abs()));
    samples.iter_mut().for_each(|sample| *sample *= gain);

    let mut writer = wav_writer(&args.out, &output)?;
    writer.write(&samples)?;
    writer.finish()?;
    let advice = if output.kind == OutputKind::Binaural { " Listen on headphones." } else { "" };
    messages::print(&format!("Wrote {}.{advice}\n{story}", args.out.display()))
}
