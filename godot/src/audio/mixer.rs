//! What all instances of one effect share: an engine that advances once in each mix step.

use std::cmp::Reverse;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use roomwalk::{Engine, Output, Renderer, SourceId};
use try_lock::TryLock;

use super::buffers::{CENTRE_AND_LFE, Frame, MAX_PAIRS, STEP_FRAMES, channel_pairs};
use super::tap::{BLOCKS, MAX_VOICES};

/// The buses of the game's that can get direct sounds back. Each return is one group of the engine.
pub const MAX_RETURNS: usize = 32;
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
    /// How often each pair has been served.
    served: [AtomicU64; MAX_PAIRS],
}

/// One instance of the effect.
pub struct Caller {
    id: u64,
    pairs: usize,
    /// How often its pair had been served when it was last bypassed.
    bypassed_in: Option<u64>,
}

/// Both halves of an engine, and the routes from the voices to its sources.
pub struct Live {
    pub engine: Engine,
    routes: Mutex<(Routes, triple_buffer::Input<Routes>)>,
    /// The highest group that has been given a return.
    groups: AtomicUsize,
    steps: AtomicU64,
    /// Only the audio thread comes here, so it is always free.
    audio: TryLock<Box<Audio>>,
}

struct Audio {
    renderer: Renderer,
    routes: triple_buffer::Output<Routes>,
    /// What the bus has carried since the last render, in mono.
    input: [f32; STEP_FRAMES],
    /// For the effect's bus, and then for each return.
    outputs: Vec<[[Frame; MAX_PAIRS]; STEP_FRAMES]>,
    /// The group and the pair that were last asked for.
    last_turn: (Reverse<usize>, usize),
    /// The dry factor at the start and at the end of this step.
    start_dry: f32,
    end_dry: f32,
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
            outputs: vec![[Default::default(); STEP_FRAMES]; 1 + MAX_RETURNS],
            last_turn: (Reverse(0), MAX_PAIRS),
            start_dry: self.dry(),
            end_dry: self.dry(),
        };
        self.live.get_or_init(|| {
            Arc::new(Live {
                engine,
                routes: Mutex::new((routes, publisher)),
                groups: AtomicUsize::default(),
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
    fn pair_of(&self, caller: &Caller) -> usize {
        let later = (self.admitted.load(Relaxed) - caller.id) / self.slots.load(Relaxed).max(1);
        caller.pairs - 1 - later as usize % caller.pairs
    }

    /// Fills one pair of the channels of the effect's bus.
    pub(super) fn serve(&self, caller: &mut Caller, input: &[Frame], output: &mut [Frame]) {
        let Some(live) = self.live() else {
            let dry = self.dry();
            return output.iter_mut().zip(input).for_each(|(to, from)| *to = from.map(|x| dry * x));
        };
        let pair = self.pair_of(caller);
        let Some(mut audio) = live.audio.try_lock().filter(|_| self.is_server(caller, pair)) else {
            return output.copy_from_slice(input);
        };
        // Where another pair or a return comes first, the step is rendered before the bus's own sound
        // is known. That then enters the room one step late.
        let is_late = caller.pairs > 1 || live.has_returns();
        if !is_late {
            audio.take_in(pair, input);
        }
        audio.take_turn(live, (0, pair), self.dry(), input.len());
        if is_late {
            audio.take_in(pair, input);
        }
        audio.mix_with_dry(pair, input, output);
    }

    /// Fills one pair of the channels of a return.
    pub(super) fn serve_return(&self, index: usize, pair: usize, output: &mut [Frame]) {
        output.fill([0.0; 2]);
        let Some(live) = self.live().filter(|live| index < live.groups.load(Relaxed)) else {
            return;
        };
        let Some(mut audio) = live.audio.try_lock().filter(|_| pair < MAX_PAIRS) else { return };
        audio.take_turn(live, (index + 1, pair), self.dry(), output.len());
        output.iter_mut().zip(&audio.outputs[index + 1]).for_each(|(to, from)| *to = from[pair]);
    }

    fn is_server(&self, caller: &mut Caller, pair: usize) -> bool {
        let Some(server) = self.servers.get(pair) else { return false };
        let served = self.served[pair].load(Relaxed);
        // If the pair was not served since its last call, the server is off or asleep.
        if server.load(Relaxed) == NOBODY || caller.bypassed_in == Some(served) {
            server.store(caller.id, Relaxed);
        }
        let is_server = server.load(Relaxed) == caller.id;
        caller.bypassed_in = (!is_server).then_some(served);
        self.served[pair].store(served + u64::from(is_server), Relaxed);
        is_server
    }
}

impl Live {
    /// Sends a voice to a source, or nowhere.
    pub fn route(&self, voice: usize, source: Option<SourceId>) {
        let (routes, publisher) = &mut *self.routes.lock();
        if std::mem::replace(&mut routes[voice], source) != source {
            publisher.write(*routes);
        }
    }

    /// Has it fill a return from now on. Gives the group whose direct sounds come out there.
    pub fn open_return(&self, index: usize) -> usize {
        self.groups.fetch_max(index + 1, Relaxed);
        index + 1
    }

    fn has_returns(&self) -> bool {
        self.groups.load(Relaxed) > 0
    }

    /// How many mix steps have been rendered.
    pub fn steps(&self) -> u64 {
        self.steps.load(Relaxed)
    }
}

impl Audio {
    /// Renders, if this turn begins a mix step. Godot goes through the buses that are awake from the
    /// last to the first, and through the pairs of each in rising order.
    fn take_turn(&mut self, live: &Live, (group, pair): (usize, usize), dry: f32, frames: usize) {
        let turn = (Reverse(group), pair);
        if turn <= std::mem::replace(&mut self.last_turn, turn) {
            self.render(live.groups.load(Relaxed), frames);
            (self.start_dry, self.end_dry) = (self.end_dry, dry);
            live.steps.fetch_add(1, Relaxed);
        }
    }

    fn mix_with_dry(&self, pair: usize, input: &[Frame], output: &mut [Frame]) {
        let (start, end) = (self.start_dry, self.end_dry);
        let slope = (end - start) / input.len() as f32;
        for (frame, (to, from)) in output.iter_mut().zip(input).enumerate() {
            let (dry, [left, right]) = (start + slope * frame as f32, self.outputs[0][frame][pair]);
            *to = if dry > 0.0 {
                [left + dry * from[0], right + dry * from[1]]
            } else {
                [left, right]
            };
        }
    }

    fn take_in(&mut self, pair: usize, input: &[Frame]) {
        let right_share = if pair == CENTRE_AND_LFE { 0.0 } else { 0.5 };
        for (sum, [left, right]) in self.input.iter_mut().zip(input) {
            *sum += 0.5 * left + right_share * right;
        }
    }

    fn render(&mut self, groups: usize, frames: usize) {
        let Some(mut blocks) = BLOCKS.try_lock() else { return };
        let routes = self.routes.read();
        let voices = routes.iter().zip(blocks.iter()).filter_map(|(source, block)| {
            source.filter(|_| block.frames == frames).map(|id| (id, &block.samples[..frames]))
        });
        let mut buffers = self.outputs.iter_mut();
        let mut outputs: [_; 1 + MAX_RETURNS] = std::array::from_fn(|_| {
            let buffer = buffers.next().map_or(&mut [][..], |buffer| &mut buffer[..frames]);
            Output::Interleaved(buffer.as_flattened_mut().as_flattened_mut(), 2 * MAX_PAIRS)
        });
        // The buffers fit by construction, and after a fault the renderer silences and resets itself.
        let _ = self.renderer.process_groups(
            voices.chain([(SourceId::MAIN, &self.input[..frames])]),
            &mut outputs[..=groups],
        );
        self.input.fill(0.0);
        for (_, block) in
            routes.iter().zip(blocks.iter_mut()).filter(|(source, _)| source.is_some())
        {
            block.frames = 0;
        }
    }
}
