//! The conventions in which files store their channels.

/// The channel order and gains of a file.
///
/// ```
/// # use roomwalk::*;
/// # std::env::set_current_dir("tests/files/data").unwrap();
/// // With `Auto`, the default, the room tells what the file was taken for.
/// let room = Room::from_file("room.amb", &LoadOptions::new().format(Format::Auto))?;
/// assert_eq!(room.format(), Format::Fuma);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Taken from the header where it speaks, otherwise from the signal.
    #[default]
    Auto,
    /// ACN order (W, Y, Z, X), SN3D gains.
    Ambix,
    /// Furse-Malham order (W, X, Y, Z), with W 3 dB down.
    Fuma,
    /// ACN order, N3D gains.
    N3d,
    /// Furse-Malham order with SN3D gains.
    FumaSn3d,
    /// The four capsules of a tetrahedral microphone: front-left-up, front-right-down,
    /// back-left-down, back-right-up. Never guessed.
    AFormat,
    /// An ordinary response of one channel. Of a file with more, the first is taken.
    Mono,
    /// An ordinary response of two channels.
    Stereo,
    /// Two stereo responses, one for each input: LL, LR, RL, RR.
    TrueStereo,
    /// One channel for each loudspeaker of any layout, or for each microphone of a spaced array.
    Speakers,
}

impl Format {
    /// Every format, in the order of the C constants. Godot's resources store these indices.
    #[doc(hidden)]
    pub const ALL: [Self; 10] = [
        Self::Auto,
        Self::Ambix,
        Self::Fuma,
        Self::N3d,
        Self::FumaSn3d,
        Self::AFormat,
        Self::Mono,
        Self::Stereo,
        Self::TrueStereo,
        Self::Speakers,
    ];

    /// Whether it is mono, stereo, true stereo or a loudspeaker layout. Those hold no directions,
    /// and become a diffuse field.
    pub fn is_ordinary(self) -> bool {
        matches!(self, Self::Mono | Self::Stereo | Self::TrueStereo | Self::Speakers)
    }

    /// The word for it in options and reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Ambix => "ambix",
            Self::Fuma => "fuma",
            Self::N3d => "n3d",
            Self::FumaSn3d => "fuma-sn3d",
            Self::AFormat => "a-format",
            Self::Mono => "mono",
            Self::Stereo => "stereo",
            Self::TrueStereo => "true-stereo",
            Self::Speakers => "speakers",
        }
    }

    /// What it is called in sentences.
    #[doc(hidden)]
    pub fn label(self) -> &'static str {
        match self {
            Self::Auto => "any convention",
            Self::Ambix => "AmbiX (ACN order, SN3D)",
            Self::Fuma => "FuMa (W, X, Y, Z)",
            Self::N3d => "ACN order with N3D gains",
            Self::FumaSn3d => "W, X, Y, Z order with SN3D gains",
            Self::AFormat => "tetrahedral A-format",
            Self::Mono => "mono",
            Self::Stereo => "stereo",
            Self::TrueStereo => "true stereo",
            Self::Speakers => "loudspeaker channels",
        }
    }
}
