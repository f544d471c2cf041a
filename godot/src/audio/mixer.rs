//! What all instances of one effect share: an engine that advances once in each mix step.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use roomwalk::{Engine, Output, Renderer, SourceId};
use try_lock::TryLock;

use super::tap::BLOCKS;
use super::{Frame, MAX_VOICES, STEP_FRAMES, channel_pairs};

/// Godot's widest device is 7.1.
const MAX_PAIRS: usize = 4;
const CENTRE_AND_LFE: usize = 1;
const NOBODY: u64 = 0;

/// For each voice, the source that it feeds in this engine.
type Routes = [Option<SourceId>; MAX_VOICES];

/// The engine that all instances of one effect share. It advances once in each mix step.
#[derive(Default)]
pub struct Mixer {
    /// Empty until the engine has been made.
    live: OnceLock<Arc<Live>>,
    /// The bits of the factor on what passes by the room.
    dry: AtomicU32,
    /// The id of the latest caller.
    admitted: AtomicU64,
    /// How often the effect is on its bus. More than once is a mistake that must do no harm.
    slots: AtomicU64,
    /// The caller that serves each pair. Any other is a second use of the effect, and is bypassed.
    servers: [AtomicU64; MAX_PAIRS],
}

/// One instance of the effect.
pub struct Caller {
    id: u64,
    pairs: usize,
    /// The mix step in which it was last bypassed.
    bypassed_in: Option<u64>,
}

/// One pair of a bus's channels.
#[derive(Clone, Copy)]
struct Pair {
    index: usize,
    is_surround: bool,
}

/// Both halves of an engine, and the routes from the voices to its sources.
pub struct Live {
    pub engine: Engine,
    routes: Mutex<(Routes, triple_buffer::Input<Routes>)>,
    steps: AtomicU64,
    /// Only the audio thread comes here, so it is always free.
    audio: TryLock<Box<Audio>>,
}

struct Audio {
    renderer: Renderer,
    routes: triple_buffer::Output<Routes>,
    /// What the bus has carried since the last render, in mono.
    input: [f32; STEP_FRAMES],
    output: [[Frame; MAX_PAIRS]; STEP_FRAMES],
    last_pair: usize,
    /// The dry factor at the start and at the end of this step.
    dry: [f32; 2],
}

impl Mixer {
    pub fn live(&self) -> Option<&Arc<Live>> {
        self.live.get()
    }

    pub fn start(&self, engine: Engine, renderer: Renderer) {
        let routes = [None; MAX_VOICES];
        let (publisher, reader) = triple_buffer::triple_buffer(&routes);
        let audio = Audio {
            renderer,
            routes: reader,
            input: [0.0; STEP_FRAMES],
            output: [Default::default(); STEP_FRAMES],
            last_pair: MAX_PAIRS,
            dry: [self.dry(); 2],
        };
        self.live.get_or_init(|| {
            Arc::new(Live {
                engine,
                routes: Mutex::new((routes, publisher)),
                steps: AtomicU64::default(),
                audio: TryLock::new(Box::new(audio)),
            })
        });
    }

    pub fn set_dry(&self, factor: f32) {
        self.dry.store(factor.to_bits(), Relaxed);
    }

    fn dry(&self) -> f32 {
        f32::from_bits(self.dry.load(Relaxed))
    }

    pub fn set_slots(&self, slots: usize) {
        if self.slots.swap(slots as u64, Relaxed) != slots as u64 {
            self.dismiss_servers();
        }
    }

    /// Takes in a new instance, which may be replacing another.
    pub(super) fn admit(&self) -> Caller {
        self.dismiss_servers();
        let id = self.admitted.fetch_add(1, Relaxed) + 1;
        Caller { id, pairs: channel_pairs(), bypassed_in: None }
    }

    fn dismiss_servers(&self) {
        self.servers.iter().for_each(|server| server.store(NOBODY, Relaxed));
    }

    /// Counts back from the latest caller, which serves the last pair.
    fn pair_of(&self, caller: &Caller) -> Pair {
        let later = (self.admitted.load(Relaxed) - caller.id) / self.slots.load(Relaxed).max(1);
        Pair {
            index: caller.pairs - 1 - later as usize % caller.pairs,
            is_surround: caller.pairs > 1,
        }
    }

    /// Fills one pair of channels.
    pub(super) fn serve(&self, caller: &mut Caller, input: &[Frame], output: &mut [Frame]) {
        let Some(live) = self.live() else {
            let dry = self.dry();
            return output.iter_mut().zip(input).for_each(|(to, from)| *to = from.map(|x| dry * x));
        };
        let pair = self.pair_of(caller);
        match live.audio.try_lock().filter(|_| self.is_server(caller, pair, live.steps())) {
            Some(mut audio) => {
                let has_rendered = audio.serve(pair, self.dry(), input, output);
                live.steps.fetch_add(has_rendered.into(), Relaxed);
            }
            None => output.copy_from_slice(input),
        }
    }

    fn is_server(&self, caller: &mut Caller, pair: Pair, step: u64) -> bool {
        let Some(server) = self.servers.get(pair.index) else { return false };
        // If nothing was rendered since its last call, the server is off or asleep.
        if server.load(Relaxed) == NOBODY || caller.bypassed_in == Some(step) {
            server.store(caller.id, Relaxed);
        }
        let is_server = server.load(Relaxed) == caller.id;
        caller.bypassed_in = (!is_server).then_some(step);
        is_server
    }
}

impl Live {
    /// Sends a voice to a source, or nowhere.
    pub fn route(&self, voice: usize, source: Option<SourceId>) {
        let (routes, publisher) = &mut *self.routes.lock();
        routes[voice] = source;
        publisher.write(*routes);
    }

    /// How many mix steps have been rendered.
    pub fn steps(&self) -> u64 {
        self.steps.load(Relaxed)
    }
}

impl Audio {
    /// Returns whether this call began a mix step.
    fn serve(&mut self, pair: Pair, dry: f32, input: &[Frame], output: &mut [Frame]) -> bool {
        // Godot goes through the pairs that are awake in rising order.
        let begins_step = pair.index <= std::mem::replace(&mut self.last_pair, pair.index);
        // The first pair has to be rendered before the others' input is known. So that the pairs
        // stay in time with each other, a surround bus enters the room one step late.
        if !pair.is_surround {
            self.take_in(pair, input);
        }
        if begins_step {
            self.render(input.len());
            self.dry = [self.dry[1], dry];
        }
        if pair.is_surround {
            self.take_in(pair, input);
        }
        let [start, end] = self.dry;
        let slope = (end - start) / input.len() as f32;
        for (frame, (to, from)) in output.iter_mut().zip(input).enumerate() {
            let (dry, [left, right]) =
                (start + slope * frame as f32, self.output[frame][pair.index]);
            *to = if dry > 0.0 {
                [left + dry * from[0], right + dry * from[1]]
            } else {
                [left, right]
            };
        }
        begins_step
    }

    fn take_in(&mut self, pair: Pair, input: &[Frame]) {
        // The LFE only repeats what the other channels carry.
        let right_share = if pair.index == CENTRE_AND_LFE { 0.0 } else { 0.5 };
        for (sum, [left, right]) in self.input.iter_mut().zip(input) {
            *sum += 0.5 * left + right_share * right;
        }
    }

    fn render(&mut self, frames: usize) {
        let Some(mut blocks) = BLOCKS.try_lock() else { return };
        let routes = self.routes.read();
        let voices = routes.iter().zip(blocks.iter()).filter_map(|(source, block)| {
            source.filter(|_| block.frames == frames).map(|id| (id, &block.samples[..frames]))
        });
        let output = self.output[..frames].as_flattened_mut().as_flattened_mut();
        // The buffers fit by construction, and after a fault the renderer silences and resets itself.
        let _ = self.renderer.process_sources(
            voices.chain([(SourceId::MAIN, &self.input[..frames])]),
            Output::Interleaved(output, 2 * MAX_PAIRS),
        );
        self.input.fill(0.0);
        for (_, block) in
            routes.iter().zip(blocks.iter_mut()).filter(|(source, _)| source.is_some())
        {
            block.frames = 0;
        }
    }
}
