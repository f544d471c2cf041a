//! The mixer effect, as the audio thread runs it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Relaxed};

use parking_lot::Mutex;
use roomwalk::{Output, Renderer, SourceId};

use crate::control::Control;
use crate::host::{CallState, NEEDS_SPATIALIZER_DATA, ParameterDefinition};
use crate::layout::{Frame, MAX_CHANNELS, add_fitted, add_scaled, engine_channels, mono};
use crate::mixer::{self, DIRECT, Mixer, NORMALIZE, REFLECTIONS, RESIDUAL, SEND_MODE};
use crate::parameters::AtomicF32;
use crate::plugin::Plugin;
use crate::voices::{MAX_VOICES, Voice};
use crate::{listener, world};

/// Blocks are worked through in pieces of this length, so that any length fits the buffers.
const PIECE_FRAMES: usize = 256;
/// The time from passing the group's signal through to playing it in a room, and back.
const ENGAGE_SECONDS: f32 = 0.05;
/// After Unity has left the effect out for this long, its tail is not taken up again.
const STALE_SECONDS: f32 = 0.25;

pub struct Effect {
    mixer: Arc<Mixer>,
    /// Only ever tried, never waited for.
    audio: Mutex<Audio>,
    is_fresh: AtomicBool,
}

struct Audio {
    renderer: Renderer,
    /// The share of the group's signal that passes through.
    dry: f32,
    /// Room for a piece of the engine's output, and for one of each voice's direct sound.
    rendered: Vec<f32>,
    /// The room of the block before, which waits to be heard along with its direct sounds.
    late_room: Vec<Frame>,
}

/// What holds for all pieces of a block.
#[derive(Clone, Copy)]
struct Block {
    channels: usize,
    dry_step: f32,
    is_delayed: bool,
}

impl Plugin for Effect {
    const NAME: &str = "Roomwalk";
    const FLAGS: u64 = NEEDS_SPATIALIZER_DATA;
    const PARAMETERS: &[ParameterDefinition] = &mixer::PARAMETERS;

    fn create(moment: &CallState) -> Option<Self> {
        let number = world::lock().new_number();
        let (control, renderer) = Control::new(number, moment).ok()?;
        let audio = Audio {
            renderer,
            dry: 1.0,
            rendered: vec![0.0; (1 + MAX_VOICES) * PIECE_FRAMES * MAX_CHANNELS],
            late_room: vec![Frame::default(); moment.block_frames],
        };
        let mixer = control.mixer.clone();
        world::add_mixer(control);
        Some(Self { mixer, audio: audio.into(), is_fresh: true.into() })
    }

    fn parameters(&self) -> &[AtomicF32] {
        &self.mixer.parameters
    }

    fn reset(&self) {
        self.mixer.engine.reset();
        self.is_fresh.store(true, Relaxed);
    }

    fn process(&self, moment: &CallState, samples: &mut [f32], channels: usize) {
        let (mixer, frames) = (&*self.mixer, samples.len() / channels);
        let next_tick = mixer.announce(moment, frames, channels);
        if !(mixer.is_ready() && moment.is_playing) {
            mixer.voices.try_lock().iter_mut().for_each(|voices| voices.overflow.clear());
            // No tail is left over for the next play session.
            return self.reset();
        }
        if moment.is_past(next_tick.saturating_add(moment.frames(STALE_SECONDS) as u64)) {
            self.reset();
        }
        let (Some(mut audio), Some(mut voices)) = (self.audio.try_lock(), mixer.voices.try_lock())
        else {
            return;
        };
        self.aim(moment);
        // Direct sounds that the group carries are in their places already.
        let is_finished = mixer.has_own_groups() || voices.overflow.has_strays(moment);
        let dry = f32::from(is_finished || !mixer.has_room.load(Acquire));
        if moment.is_past(next_tick) {
            voices.overflow.clear();
        }
        if self.is_fresh.swap(false, Relaxed) || moment.is_past(next_tick) {
            audio.dry = dry;
            audio.late_room.fill(Frame::default());
            voices.drop_stale(moment);
        }
        let dry_step = (2.0 * dry - 1.0) / (ENGAGE_SECONDS * moment.sample_rate as f32);
        let block = Block { channels, dry_step, is_delayed: mixer.delays(frames) };
        let held = voices.start_block(frames);
        for (number, piece) in samples.chunks_mut(PIECE_FRAMES * channels).enumerate() {
            audio.render(held, piece, number * PIECE_FRAMES, block);
        }
        voices.overflow.play(mixer.parameters[DIRECT].gain(), samples, channels);
        voices.finish_block(moment, frames, block.is_delayed, mixer.voice_limit());
    }
}

impl Effect {
    fn aim(&self, moment: &CallState) {
        let Mixer { engine, parameters, .. } = &*self.mixer;
        listener::current(moment.spatial.as_ref()).inspect(|pose| self.mixer.set_listener(pose));
        let direct = if parameters[SEND_MODE].is_on() { 0.0 } else { parameters[DIRECT].gain() };
        engine.set_gains(direct, parameters[REFLECTIONS].gain(), parameters[RESIDUAL].gain()).ok();
        engine.set_normalization(parameters[NORMALIZE].is_on());
    }
}

impl Drop for Effect {
    fn drop(&mut self) {
        world::remove_mixer(&self.mixer);
    }
}

impl Audio {
    /// Renders the piece that begins at frame `start`. If the engine fails, it passes through.
    fn render(&mut self, voices: &mut [Voice], piece: &mut [f32], start: usize, block: Block) {
        let Block { channels, dry_step, is_delayed } = block;
        let (frames, first_dry) = (piece.len() / channels, self.dry);
        let dry = |frame: usize| (first_dry + dry_step * frame as f32).clamp(0.0, 1.0);
        self.dry = dry(frames);
        let mut own = [0.0; PIECE_FRAMES];
        for (at, frame) in piece.chunks_exact(channels).enumerate() {
            own[at] = (1.0 - dry(at)) * mono(frame);
        }

        let width = engine_channels(channels);
        let inputs = voices.iter().filter_map(|it| Some((it.source, it.input(start, frames)?)));
        let inputs = [(SourceId::MAIN, &own[..frames])].into_iter().chain(inputs);
        let mut buffers = self.rendered.chunks_mut(frames * width);
        let mut outputs: [_; 1 + MAX_VOICES] =
            std::array::from_fn(|_| Output::Interleaved(buffers.next().unwrap_or(&mut []), width));
        let is_rendered =
            self.renderer.process_groups(inputs, &mut outputs[..=voices.len()]).is_ok();
        if !is_rendered {
            self.rendered[..(1 + voices.len()) * frames * width].fill(0.0);
        }

        let mut buffers = self.rendered.chunks(frames * width).map(|it| it.chunks_exact(width));
        let mix = &mut [Frame::default(); PIECE_FRAMES][..frames];
        let mut late_room = self.late_room.iter_mut().skip(start);
        for (sums, room) in mix.iter_mut().zip(buffers.next().into_iter().flatten()) {
            let mut late = late_room.next();
            *sums = late.as_deref_mut().map(std::mem::take).unwrap_or_default();
            add_scaled(room, 1.0, late.filter(|_| is_delayed).unwrap_or(sums));
        }
        for (voice, direct) in voices.iter_mut().zip(buffers) {
            voice.route(direct, start, is_delayed, mix);
        }
        for (at, frame) in piece.chunks_exact_mut(channels).enumerate().filter(|_| is_rendered) {
            let dry = dry(at);
            frame.iter_mut().for_each(|it| *it = if dry == 0.0 { 0.0 } else { dry * *it });
            add_fitted(mix[at], frame);
        }
    }
}
