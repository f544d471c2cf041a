//! The options of the commands that render.

use std::path::PathBuf;

use clap::ValueEnum;
use glam::{Vec3, vec3};
use roomwalk::{Hrtf, OutputKind, OutputSettings, Quality, Result};

use crate::messages::invalid;
use crate::values;
use crate::walk::Pose;

#[derive(clap::Args)]
#[group(id = "head", multiple = true)]
pub struct HeadArgs {
    /// Turn the head to the left
    #[arg(long, value_name = "DEG", value_parser = values::degrees, allow_hyphen_values = true)]
    yaw: Option<f32>,
    /// Tilt the head upward
    #[arg(long, value_name = "DEG", value_parser = values::degrees, allow_hyphen_values = true)]
    pitch: Option<f32>,
    /// Lean the head, right ear down
    #[arg(long, value_name = "DEG", value_parser = values::degrees, allow_hyphen_values = true)]
    roll: Option<f32>,
}

impl HeadArgs {
    pub fn pose(&self, position: Vec3) -> Pose {
        let [yaw, pitch, roll] = [self.yaw, self.pitch, self.roll].map(Option::unwrap_or_default);
        Pose { position, angles: vec3(yaw, pitch, roll) }
    }
}

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Scene")]
pub struct SceneArgs {
    /// Move the source [default: where the loudspeaker stood]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::place, allow_hyphen_values = true)]
    pub source: Option<Vec3>,
    /// Turn the source to the left, from facing +x
    #[arg(long, value_name = "DEG", value_parser = values::degrees, allow_hyphen_values = true)]
    pub source_yaw: Option<f32>,
    /// The source's pattern, from 0 (even) to 1 (cardioid)
    #[arg(long, value_name = "A", allow_negative_numbers = true)]
    pub directivity: Option<f32>,
    /// Let the source grow no louder within NEAR metres, and fall silent at FAR
    #[arg(long, value_name = "NEAR,FAR", value_parser = values::range, allow_hyphen_values = true)]
    pub range: Option<[f32; 2]>,
    /// Muffle the direct sound, from 0 (in plain view) to 1
    #[arg(long, value_name = "AMOUNT", allow_negative_numbers = true)]
    pub occlusion: Option<f32>,
    /// Remove the measuring loudspeaker's colour from the direct sound
    #[arg(long)]
    pub neutral: bool,
    /// The level of the direct sound, or off
    #[arg(long, value_name = "DB", value_parser = values::gain, allow_hyphen_values = true)]
    direct_db: Option<f32>,
    /// The level of the early reflections, or off
    #[arg(long, value_name = "DB", value_parser = values::gain, allow_hyphen_values = true)]
    reflections_db: Option<f32>,
    /// The level of the remaining reverberation, or off
    #[arg(long, value_name = "DB", value_parser = values::gain, allow_hyphen_values = true)]
    residual_db: Option<f32>,
    /// Let the listener pass through the walls
    #[arg(long)]
    pub no_walls: bool,
    /// Two opposite corners of a box that replaces the estimated walls
    #[arg(long = "box", value_name = "X,Y,Z,X,Y,Z", value_parser = values::corners, allow_hyphen_values = true)]
    pub wall_box: Option<[Vec3; 2]>,
}

impl SceneArgs {
    /// The factors on the direct sound, the reflections and the residual.
    pub fn gains(&self) -> [f32; 3] {
        [self.direct_db, self.reflections_db, self.residual_db].map(|gain| gain.unwrap_or(1.0))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// The channels [default: ambix for ir, otherwise binaural]
    #[arg(long = "output", value_name = "KIND", value_enum, ignore_case = true)]
    kind: Option<KindArg>,
    /// The Ambisonic order that is rendered, from 1 to 7
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..=7))]
    order: u8,
    /// Your own HRTF set, for binaural output
    #[arg(long, value_name = "FILE.sofa")]
    pub hrtf: Option<PathBuf>,
    /// The sample rate, from 16000 to 192000 [default: the room's for ir, otherwise the sound's]
    #[arg(long, value_name = "HZ", value_parser = clap::value_parser!(u32).range(RATES.0 as i64..=RATES.1 as i64))]
    rate: Option<u32>,
    /// How closely the reverberation is rendered [default: exact for ir, otherwise balanced]
    #[arg(long, value_enum, ignore_case = true)]
    quality: Option<QualityArg>,
}

/// The least and the greatest rate that the engine runs at.
const RATES: (u32, u32) = (16_000, 192_000);

#[derive(Clone, Copy, ValueEnum)]
enum KindArg {
    Ambix,
    Binaural,
    Stereo,
    Quad,
    #[value(name = "5.1")]
    Surround51,
    #[value(name = "7.1")]
    Surround71,
    #[value(name = "7.1.4")]
    Surround714,
}

#[derive(Clone, Copy, ValueEnum)]
enum QualityArg {
    Balanced,
    Exact,
    Economy,
}

impl OutputArgs {
    /// The settings, with a command's own defaults for what was left out.
    pub fn settings(
        &self,
        kind: OutputKind,
        quality: Quality,
        source_rate: u32,
    ) -> Result<OutputSettings> {
        let mut settings = OutputSettings::default();
        settings.kind = self.kind.map_or(kind, |kind| match kind {
            KindArg::Ambix => OutputKind::Ambix,
            KindArg::Binaural => OutputKind::Binaural,
            KindArg::Stereo => OutputKind::Stereo,
            KindArg::Quad => OutputKind::Quad,
            KindArg::Surround51 => OutputKind::Surround51,
            KindArg::Surround71 => OutputKind::Surround71,
            KindArg::Surround714 => OutputKind::Surround714,
        });
        settings.quality = self.quality.map_or(quality, |quality| match quality {
            QualityArg::Balanced => Quality::Balanced,
            QualityArg::Exact => Quality::Exact,
            QualityArg::Economy => Quality::Economy,
        });
        settings.order = self.order.into();
        settings.sample_rate = self.rate.unwrap_or(source_rate.clamp(RATES.0, RATES.1));
        if self.hrtf.is_some() && settings.kind != OutputKind::Binaural {
            return Err(invalid(
                "--hrtf is for headphones: add --output binaural, or leave it out",
            ));
        }
        settings.hrtf = self.hrtf.as_ref().map(Hrtf::from_file).transpose()?;
        Ok(settings)
    }
}
