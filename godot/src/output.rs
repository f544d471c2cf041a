//! Makes an effect's engine, and keeps its output in step with the properties and the device.

use std::sync::Arc;

use godot::classes::AudioServer;
use godot::classes::audio_server::SpeakerMode;
use godot::prelude::*;
use roomwalk::host::Task;
use roomwalk::{Error, Hrtf, OutputKind, OutputSettings, Quality, Result, Settings};

use crate::audio::{MAX_RETURNS, MAX_VOICES, Mixer, STEP_FRAMES};
use crate::hrtf::RoomwalkHrtf;
use crate::space::godot_space;

/// For one effect. A room that is being replaced counts twice for a moment.
const MAX_ROOMS: usize = 256;
const MAX_DOORS: usize = 512;

/// What the properties ask for.
#[derive(Clone, Copy, PartialEq)]
pub struct OutputRequest {
    pub kind: OutputKind,
    pub order: usize,
    pub quality: Quality,
}

/// Makes an effect's engine, and changes its output when the properties or the device change.
/// A change that fails leaves the former output playing.
#[derive(Default)]
pub struct OutputKeeper {
    /// The request, the sample rate and the HRTF's revision that were last sent to the engine.
    attempt: Option<(OutputRequest, u32, Option<u64>)>,
    task: Option<Task<()>>,
    error: Option<Error>,
}

impl OutputKeeper {
    /// Call it every frame.
    pub fn update(
        &mut self,
        mixer: &Arc<Mixer>,
        request: OutputRequest,
        hrtf: Option<&Gd<RoomwalkHrtf>>,
    ) {
        if let Some(outcome) = self.task.as_ref().and_then(Task::poll) {
            (self.task, self.error) = (None, outcome.err());
        }
        let attempt = Some(attempt(request, hrtf));
        if self.task.is_some() || self.attempt == attempt {
            return;
        }
        self.attempt = attempt;
        let mut output = OutputSettings::default();
        (output.kind, output.order, output.quality) =
            (request.kind, request.order, request.quality);
        (output.sample_rate, output.block_frames) = (sample_rate(), STEP_FRAMES);
        let (mixer, sofa) = (mixer.clone(), hrtf.map(|hrtf| hrtf.bind().bytes()));
        self.task = Some(Task::spawn(move || apply(&mixer, output, sofa)));
    }

    /// Whether the engine has been given this request, for better or worse.
    pub fn has_settled(&self, request: OutputRequest, hrtf: Option<&Gd<RoomwalkHrtf>>) -> bool {
        self.task.is_none() && self.attempt == Some(attempt(request, hrtf))
    }

    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }
}

/// The loudspeakers of the device. Godot orders its channels as the engine does.
pub fn device_speakers() -> OutputKind {
    match AudioServer::singleton().get_speaker_mode() {
        SpeakerMode::SURROUND_51 => OutputKind::Surround51,
        SpeakerMode::SURROUND_71 => OutputKind::Surround71,
        _ => OutputKind::Stereo,
    }
}

fn sample_rate() -> u32 {
    AudioServer::singleton().get_mix_rate().round() as u32
}

fn attempt(
    request: OutputRequest,
    hrtf: Option<&Gd<RoomwalkHrtf>>,
) -> (OutputRequest, u32, Option<u64>) {
    (request, sample_rate(), hrtf.map(|hrtf| hrtf.bind().revision()))
}

/// An HRTF that cannot be read holds up none of the other settings.
fn apply(mixer: &Mixer, mut output: OutputSettings, sofa: Option<Result<Vec<u8>>>) -> Result<()> {
    let hrtf = sofa.map(|bytes| Hrtf::from_bytes(&bytes?)).transpose();
    output.hrtf = hrtf.clone().unwrap_or_else(|_| mixer.live()?.engine.output().hrtf);
    if let Some(live) = mixer.live() {
        live.engine.set_output(&output)?;
    } else {
        let mut settings = Settings::default();
        (settings.output, settings.space) = (output, godot_space());
        (settings.max_sources, settings.max_rooms) = (MAX_VOICES, MAX_ROOMS);
        (settings.max_doors, settings.max_groups) = (MAX_DOORS, MAX_RETURNS);
        let (engine, renderer) = roomwalk::Engine::new(&settings)?;
        mixer.start(engine, renderer);
    }
    hrtf.map(drop).map_err(|error| Error::new(error.kind(), format!("the HRTF: {error}")))
}
