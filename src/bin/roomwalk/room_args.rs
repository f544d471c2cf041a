//! The options that every ROOM takes, and loading it.

use std::path::PathBuf;

use clap::ValueEnum;
use roomwalk::analysis::{self, AnalysisOptions, RoomModel};
use roomwalk::response::{self, ReadOptions};
use roomwalk::{Format, Method, Result};

#[derive(clap::Args)]
pub struct RoomArgs {
    /// The room response (WAV, AMB, CAF, AIFF, FLAC or SOFA), the files that it is split over, a
    /// level file, or a generated room such as preset:hall or decay:1.8
    #[arg(value_name = "ROOM", required = true)]
    pub files: Vec<PathBuf>,
    /// What the file's channels are
    #[arg(long, value_enum, ignore_case = true, default_value = "auto", help_heading = "Room")]
    format: FormatArg,
    /// Which measurement of a SOFA file, counted from 0
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Room")]
    measurement: usize,
    /// How far the loudspeaker stood from the microphone, in metres [default: found in the file]
    #[arg(long, value_name = "M", allow_negative_numbers = true, help_heading = "Room")]
    source_distance: Option<f32>,
    /// How the response is taken apart
    #[arg(long, value_enum, ignore_case = true, default_value = "refined", help_heading = "Room")]
    method: MethodArg,
    /// The most events to find, the direct sound included [default: the method's own]
    #[arg(long, value_name = "P", help_heading = "Room")]
    events: Option<usize>,
    /// Swap up and down, for an Ambisonic response whose Z channel is inverted
    #[arg(long, help_heading = "Room")]
    flip_z: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatArg {
    /// From the header, or else from the signal
    Auto,
    /// ACN order (W, Y, Z, X), SN3D gains
    Ambix,
    /// Furse-Malham: W, X, Y, Z, with W 3 dB down
    Fuma,
    /// ACN order, N3D gains
    N3d,
    /// W, X, Y, Z order, SN3D gains
    FumaSn3d,
    /// Tetrahedral capsules: front-left-up, front-right-down, back-left-down, back-right-up
    AFormat,
    /// An ordinary response of one channel, or the first channel of any file
    Mono,
    /// An ordinary response of two channels
    Stereo,
    /// LL, LR, RL, RR, in one file or two
    TrueStereo,
    /// One channel for each loudspeaker, in any layout
    Speakers,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodArg {
    /// Fit a room to the reflections that can be trusted
    Refined,
    /// Müller and Zotter's analysis
    Paper,
}

impl RoomArgs {
    /// The name of an option that is not at its default.
    pub fn given_flag(&self) -> Option<&'static str> {
        let flags = [
            ("format", !matches!(self.format, FormatArg::Auto)),
            ("measurement", self.measurement != 0),
            ("source-distance", self.source_distance.is_some()),
            ("method", !matches!(self.method, MethodArg::Refined)),
            ("events", self.events.is_some()),
            ("flip-z", self.flip_z),
        ];
        flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
    }

    pub fn load(&self) -> Result<RoomModel> {
        let format = match self.format {
            FormatArg::Auto => Format::Auto,
            FormatArg::Ambix => Format::Ambix,
            FormatArg::Fuma => Format::Fuma,
            FormatArg::N3d => Format::N3d,
            FormatArg::FumaSn3d => Format::FumaSn3d,
            FormatArg::AFormat => Format::AFormat,
            FormatArg::Mono => Format::Mono,
            FormatArg::Stereo => Format::Stereo,
            FormatArg::TrueStereo => Format::TrueStereo,
            FormatArg::Speakers => Format::Speakers,
        };
        let method = match self.method {
            MethodArg::Refined => Method::Refined,
            MethodArg::Paper => Method::Paper,
        };
        let options = AnalysisOptions {
            method,
            source_distance: self.source_distance,
            max_events: self.events,
        };
        options.validate()?;
        let response = response::read_files(
            &self.files,
            &ReadOptions { format, measurement: self.measurement, flip_z: self.flip_z },
        )?;
        analysis::analyze(response, &options)
    }
}
