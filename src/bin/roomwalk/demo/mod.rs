//! `roomwalk demo`.

mod marimba;

use std::collections::VecDeque;
use std::path::PathBuf;

use glam::{Vec3, vec3};
use roomwalk::analysis::{self, AnalysisOptions};
use roomwalk::response::{self, ReadOptions};
use roomwalk::simulation::Shoebox;
use roomwalk::{Format, OutputKind, Quality, Result, io};

use crate::scene_args::{OutputArgs, SceneArgs};
use crate::stage::{Sound, Stage, wav_writer};
use crate::walk::{Pose, Walk};
use crate::{messages, output_path};

const SAMPLE_RATE: u32 = 48_000;
/// 2 dB below full scale, which leaves room for peaks between samples.
const PEAK: f32 = 0.79;
/// Seconds, x, y and yaw. The player stands at 4, 1.
const STOPS: [[f32; 4]; 9] = [
    [0.0, -3.0, -1.5, 20.0],
    [1.5, -3.0, -1.5, 20.0],
    [6.0, 2.0, -0.2, 15.0],
    [8.0, 4.0, -0.5, 0.0],
    [10.0, 5.8, 0.3, 10.0],
    [12.0, 5.8, 2.0, 150.0],
    [13.0, 5.2, 2.6, -160.0],
    [14.5, 4.0, 2.6, -180.0],
    [19.0, -2.0, 3.5, -180.0],
];
const STORY: &str = " 0 s  at the far end of a simulated hall, facing a marimba
 8 s  it passes close by on your left
11 s  you walk round behind it
15 s  and away, with it at your back";

#[derive(clap::Args)]
pub struct Args {
    /// The file to write, as 32-bit float WAV
    #[arg(short, long, value_name = "OUT.wav", default_value = "roomwalk-demo.wav")]
    out: PathBuf,
    /// Also write the hall's response, to try the other commands on
    #[arg(long, value_name = "ROOM.wav")]
    save_room: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: &Args) -> Result<()> {
    output_path::check(&args.out, &args.output.hrtf)?;
    let output = args.output.settings(OutputKind::Binaural, Quality::Balanced, SAMPLE_RATE)?;
    let hall = Shoebox { sample_rate: SAMPLE_RATE, seconds: 1.6, ..Shoebox::default() };
    let channels = hall.channels();
    if let Some(path) = &args.save_room {
        output_path::check(path, &args.output.hrtf)?;
        io::write_wav(path, &channels, SAMPLE_RATE)?;
        output_path::check(&args.out, [path])?;
    }
    let options = ReadOptions { format: Format::Ambix, ..ReadOptions::default() };
    let response = response::from_samples(channels, SAMPLE_RATE, &options)?;
    let model = analysis::analyze(response, &AnalysisOptions::default())?;

    let stop = |[seconds, x, y, yaw]: [f32; 4]| {
        (seconds.into(), Pose { position: vec3(x, y, 0.0), angles: yaw * Vec3::X })
    };
    let walk = Walk::through(STOPS.map(stop).into());
    let tune: Sound = (Box::new(VecDeque::from(marimba::tune(output.sample_rate))), None);
    let mut samples = Vec::new();
    Stage::new(model, output.clone(), &SceneArgs::default(), walk, vec![tune])?.play(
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
    messages::print(&format!("Wrote {}.{advice}\n{STORY}", args.out.display()))
}
