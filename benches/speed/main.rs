//! The cost of the shipped C library, as ratios to zita-convolver's, measured side by side.
//!
//! `cargo bench` prints the table. `cargo bench -- WORD...` prints only the rows that hold a WORD.
//! The variable `ROOM` names a file to play in place of the halls, and `LIBRARY` another build.

mod convolvers;
mod game;
mod halls;
mod levels;
mod library;
mod timing;
mod zita;

use cpu_time::ThreadTime;
use game::Game;
use levels::Scenery;
use library::{Room, allocated_bytes};
use roomwalk::ffi::*;
use timing::{Run, Work, median};
use zita::Zita;

/// The work that defines the unit Z.
const UNIT: Run = Run { block: 256, seconds: 4.0, is_paced: false };
/// In each hall, the work and the peer take this many turns.
const PEER_TURNS: usize = 3;
/// Two games that are compared take this many turns of this length in each hall.
const TURNS: usize = 15;
const TURN_SECONDS: f64 = 0.6;
/// The worst block is looked for in this many runs of this length.
const REPEATS: usize = 4;
const WORST_SECONDS: f64 = 11.0;
const WARMING_SECONDS: f64 = 2.0;
const MIB: f64 = 1024.0 * 1024.0;

const LEVEL: Scenery = Scenery::Grid(10, 5, 80);

struct Bench {
    zita: Zita,
    words: Vec<String>,
    halls: Vec<Room>,
}

impl Bench {
    /// Prints the median over the halls, and the least and the greatest.
    fn row(&self, name: &str, unit: &str, measure: impl FnMut(&Room) -> f64) {
        if self.words.is_empty() || self.words.iter().any(|word| name.contains(word)) {
            let mut values: Vec<f64> = self.halls.iter().map(measure).collect();
            values.sort_by(f64::total_cmp);
            let [least, middle, most] =
                [0, values.len() / 2, values.len() - 1].map(|at| values[at]);
            let digits = if most < 0.2 { 3 } else { 2 };
            println!("| {name} | {middle:.digits$} {unit} | {least:.digits$} to {most:.digits$} |");
        }
    }

    /// The cost against the peer's at block 256, in the same manner of running.
    fn against_peer(&self, work: &mut dyn Work, run: Run) -> f64 {
        Run { seconds: WARMING_SECONDS, is_paced: false, ..run }.load(work);
        let turns = if run.is_paced { 1 } else { PEER_TURNS };
        median(
            (0..turns).map(|_| run.load(work) / self.zita.run(Run { block: UNIT.block, ..run }).0),
        )
    }

    fn cost(&self, name: &str, game: Game) {
        let run = Run { block: game.block, ..UNIT };
        self.row(name, "Z", |hall| self.against_peer(&mut game.start(hall), run));
    }

    fn paced_cost(&self, name: &str, game: Game) {
        let run = Run { is_paced: true, ..UNIT };
        self.row(name, "Z", |hall| self.against_peer(&mut game.start(hall), run));
    }

    /// The cost of one game against another's. They take short turns, so that whatever else the
    /// machine does falls on both.
    fn pair(&self, name: &str, game: Game, base: Game) {
        self.row(name, "times", |hall| {
            let mut games = [game, base].map(|game| (game.block, game.start(hall)));
            let mut turn = |seconds| {
                let [own, base] = games
                    .each_mut()
                    .map(|(block, game)| Run { block: *block, seconds, ..UNIT }.load(game));
                own / base
            };
            turn(WARMING_SECONDS);
            median((0..TURNS).map(|_| turn(TURN_SECONDS)))
        });
    }

    /// The longest block against the mean. The same game is played several times and each block
    /// counts with its shortest time, which leaves out what the system did meanwhile. An engine's
    /// very first block, for which nothing is in the caches, is not counted.
    fn worst_block(&self, name: &str, game: Game) {
        self.row(name, "times", |hall| {
            let run = Run { seconds: WORST_SECONDS, ..UNIT };
            let runs = (0..REPEATS).map(|_| run.blocks_of(&mut game.start(hall)));
            let least = runs.reduce(|a, b| a.into_iter().zip(b).map(|(a, b)| a.min(b)).collect());
            let least = least.unwrap_or_default().split_off(1);
            least.iter().fold(0f64, |a, &b| a.max(b)) * least.len() as f64
                / least.iter().sum::<f64>()
        });
    }

    fn costs(&self) {
        let (one, crowd) = (Game::ONE, Game::crowd(64));
        self.cost("One source", one);
        for count in [16, 64, 256] {
            self.cost(&format!("{count} sources"), Game::crowd(count));
        }
        self.cost(
            "64 sources in a level of 50 rooms and 80 doors",
            Game { scenery: LEVEL, ..crowd },
        );
        self.paced_cost("One source, paced", one);
        self.paced_cost("64 sources, paced", crowd);
        self.cost("One source, exact", Game { quality: ROOMWALK_QUALITY_EXACT, ..one });
        self.cost("64 sources, exact", Game { quality: ROOMWALK_QUALITY_EXACT, ..crowd });
        self.cost("One source, AmbiX", Game { kind: ROOMWALK_OUTPUT_AMBIX, ..one });
        self.cost("64 sources, 7.1.4", Game { kind: ROOMWALK_OUTPUT_7_1_4, ..crowd });
        self.cost("One source, fifth order", Game { order: 5, ..one });
        self.row("Our convolver alone, on the peer's work", "Z", |_| {
            self.against_peer(&mut convolvers::own(UNIT.block), UNIT)
        });
        self.row("fft-convolver, on that work", "Z", |_| {
            self.against_peer(&mut convolvers::fft_convolver(UNIT.block), UNIT)
        });
    }

    fn comparisons(&self) {
        let (one, crowd) = (Game::ONE, Game::crowd(64));
        let level = Game { scenery: LEVEL, ..crowd };
        for (name, game) in [("one source", one), ("64 sources", crowd), ("the level", level)] {
            let economy = Game { quality: ROOMWALK_QUALITY_ECONOMY, ..game };
            self.pair(&format!("Economy against the default, {name}"), economy, game);
        }
        for block in [64, 441, 480, 1024] {
            self.pair(
                &format!("Blocks of {block} against 256, one source"),
                Game { block, ..one },
                one,
            );
        }
        self.pair("Blocks of 480 against 256, 64 sources", Game { block: 480, ..crowd }, crowd);
        let large = Game { scenery: Scenery::Grid(25, 20, 800), ..crowd };
        self.pair("A level ten times that size, against it", large, level);
        let cross = Game { scenery: Scenery::Cross, ..crowd };
        self.pair("12 walls that reflect against a measured room, 64 sources", cross, crowd);
        let (few, more) = (Game::crowd(16), Game::crowd(32));
        self.pair("240 silent sources beside 16, against 16", Game { silent: 240, ..few }, few);
        self.pair("2000 sources with 32 voices, against 32", Game { unheard: 1968, ..more }, more);
        let controlled = Game { has_controls: true, ..more };
        self.pair("Every costly control against none, 32 sources", controlled, more);
        self.worst_block("Worst block against the mean, one source", one);
        self.worst_block("Worst block against the mean, the level", level);
    }

    fn memory(&self) {
        let growth = |change: &mut dyn FnMut()| {
            let before = allocated_bytes();
            change();
            (allocated_bytes() - before) / MIB
        };
        self.row("Memory of the peer", "MiB", |_| self.zita.run(UNIT).1 / MIB);
        self.row("Memory of an empty engine", "MiB", |_| {
            let mut engine = None;
            growth(&mut || engine = Some(Game::ONE.engine()))
        });
        for count in [64, 256, 2000] {
            self.row(&format!("Memory of an idle source, among {count}"), "MiB", |_| {
                let engine = Game::crowd(count).engine();
                growth(&mut || (0..count).for_each(|_| _ = engine.add_source())) / count as f64
            });
        }
        let file = halls::simulated(2.0);
        self.row("Memory of a 2 s room", "MiB", |_| {
            let engine = Game::ONE.engine();
            growth(&mut || engine.set_room(ROOMWALK_MAIN_ROOM, &Room::load(&file)))
        });
        self.row("Memory of each further room with that response", "MiB", |_| {
            let (game, room) = (Game { scenery: LEVEL, ..Game::ONE }, Room::load(&file));
            let engines = [game.engine(), game.engine()];
            LEVEL.build(&engines[0], &room);
            growth(&mut || _ = LEVEL.build(&engines[1], &room)) / LEVEL.rooms() as f64
        });
        self.row("Loading that room", "s of Z", |_| {
            let (engine, start) = (Game::ONE.engine(), ThreadTime::now());
            engine.set_room(ROOMWALK_MAIN_ROOM, &Room::load(&file));
            start.elapsed().as_secs_f64() / self.zita.run(UNIT).0
        });
        self.row("Z itself", "% of a core", |_| 100.0 * self.zita.run(UNIT).0);
    }
}

fn main() {
    let words = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    let halls = halls::files().iter().map(|file| Room::load(file)).collect();
    let bench = Bench { zita: Zita::build(), words, halls };
    println!("| Work | Median of the halls | Their range |\n|---|---|---|");
    bench.costs();
    bench.comparisons();
    bench.memory();
}
