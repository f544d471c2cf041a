//! Roomwalk's cost as ratios to zita-convolver's, measured side by side.
//!
//! `cargo bench` prints all tables. `cargo bench -- WORD` prints only the rows that hold WORD.
//! The variable `ROOM` names a file to play in place of the simulated hall.

mod levels;
mod timing;
mod work;
mod zita;

use std::alloc::System;
use std::path::Path;

use cap::Cap;
use cpu_time::ThreadTime;
use levels::Scenery;
use roomwalk::dsp::convolver::Precision;
use roomwalk::*;
use timing::{Run, median};
use work::{Game, RATE, RESPONSE_SECONDS, Work};
use zita::Zita;

#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, usize::MAX);

/// The work that defines the unit Z.
const UNIT: Run = Run { block: 256, seconds: 20.0, is_paced: false };
/// Each figure is the median of this many rounds, in which peer and work take turns.
const ROUNDS: usize = 3;
/// Two games that are compared take this many turns of this length.
const TURNS: usize = 75;
const TURN_SECONDS: f64 = 0.6;
const MIB: f64 = 1024.0 * 1024.0;

struct Bench {
    zita: Zita,
    word: String,
    room: Room,
}

impl Bench {
    fn wants(&self, name: &str) -> bool {
        name.contains(&self.word)
    }

    /// Prints the cost against the peer's at block 256, in the same manner of running.
    fn row(&self, name: &str, run: Run, make: impl FnOnce(usize) -> Work) {
        let name =
            format!("{name}, block {}{}", run.block, if run.is_paced { ", paced" } else { "" });
        if !self.wants(&name) {
            return;
        }
        let mut work = make(run.block);
        Run { seconds: RESPONSE_SECONDS as f64, is_paced: false, ..run }.time(&mut work);
        let unit = if run.is_paced { Run { block: UNIT.block, ..run } } else { UNIT };
        let rounds = if run.is_paced { 1 } else { ROUNDS };
        let results: Vec<_> =
            (0..rounds).map(|_| (self.zita.run(unit).0, run.time(&mut work))).collect();
        let ratio = median(results.iter().map(|(zita, (load, _))| load / zita));
        let load = median(results.iter().map(|(_, (load, _))| *load));
        let peak = median(results.iter().map(|(_, (_, peak))| *peak));
        println!("| {name} | {ratio:.2} | {:.2}% | {peak:.1} |", 100.0 * load);
    }

    fn game(&self, name: &str, run: Run, game: Game) {
        self.row(name, run, |block| game.work(&self.room, block));
    }

    fn speed(&self) {
        println!("| Work | Z | Of a core | 99.9th percentile block / mean |\n|---|---|---|---|");
        let ambix = Game { kind: OutputKind::Ambix, ..Game::ONE };
        let crowd = |sounding: usize| Game { sounding, ..Game::ONE };
        for is_paced in [false, true] {
            for block in [256, 64, 1024] {
                let run = Run { block, seconds: if is_paced { 6.0 } else { 30.0 }, is_paced };
                self.row("convolver alone", run, |block| {
                    work::own_convolver(block, Precision::Exact)
                });
                self.game("1 source, binaural", run, Game::ONE);
                self.game("1 source, AmbiX", run, ambix);
                if block == UNIT.block {
                    self.row("fft-convolver", run, work::fft_convolver);
                    self.game("64 sources, binaural", run, crowd(64));
                }
            }
        }
        self.row("convolver alone, balanced", UNIT, |block| {
            work::own_convolver(block, Precision::Compact)
        });
        self.game("1 source, binaural, exact", UNIT, Game { quality: Quality::Exact, ..Game::ONE });
        self.game("1 source, AmbiX, exact", UNIT, Game { quality: Quality::Exact, ..ambix });
        self.game("1 source, binaural", Run { block: 441, ..UNIT }, Game::ONE);
        for order in [1, 5] {
            self.game(
                &format!("1 source, binaural, order {order}"),
                UNIT,
                Game { order, ..Game::ONE },
            );
            self.game(&format!("1 source, AmbiX, order {order}"), UNIT, Game { order, ..ambix });
        }
        self.game("1 source, 7.1.4", UNIT, Game { kind: OutputKind::Surround714, ..Game::ONE });
        self.row("1 source, binaural, 20 s room", UNIT, |block| {
            Game::ONE.work(&work::room(20), block)
        });
        self.game("16 sources, binaural", UNIT, crowd(16));
        self.game("640 sources, binaural", Run { seconds: 5.0, ..UNIT }, crowd(640));
    }

    /// Prints the cost of one game against another's. They take short turns, so that whatever else
    /// the machine does falls on both.
    fn pair(&self, name: &str, game: Game, base: Game) {
        if !self.wants(name) {
            return;
        }
        let mut works = [game, base].map(|game| game.work(&self.room, UNIT.block));
        let mut run = |seconds| works.each_mut().map(|work| Run { seconds, ..UNIT }.time(work));
        run(RESPONSE_SECONDS as f64);
        let turns: Vec<_> = (0..TURNS).map(|_| run(TURN_SECONDS)).collect();
        let ratio = median(turns.iter().map(|[(own, _), (base, _)]| own / base));
        let [(load, peak), _] = run(UNIT.seconds);
        println!("| {name} | {ratio:.2} | {:.2}% | {peak:.1} |", 100.0 * load);
    }

    fn pairs(&self) {
        println!(
            "\n| Work | Times | Of a core | 99.9th percentile block / mean |\n|---|---|---|---|"
        );
        let crowd = |sounding: usize| Game { sounding, ..Game::ONE };
        for (place, scenery) in [
            ("a reflecting room of 12 walls", Scenery::Cross),
            ("a level of 50 rooms and 80 doors", Scenery::Grid(10, 5, 80)),
        ] {
            let name = format!("64 sources in {place}, against a measured room");
            self.pair(&name, Game { scenery, ..crowd(64) }, crowd(64));
        }
        self.pair(
            "16 sources and 240 silent, against 16",
            Game { silent: 240, ..crowd(16) },
            crowd(16),
        );
        self.pair(
            "2000 sources of which 32 are audible, against 32",
            Game { unheard: 1968, ..crowd(32) },
            crowd(32),
        );
        self.pair(
            "32 sources with every control that costs time, against 32",
            Game { has_controls: true, ..crowd(32) },
            crowd(32),
        );
    }

    /// Reads and analyses a file, and makes it ready to play.
    fn loading(&self) {
        let results: Vec<_> = (0..ROUNDS).map(|_| self.zita.run(UNIT)).collect();
        let (unit, zita_mib) = (median(results.iter().map(|result| result.0)), results[0].1 / MIB);
        println!(
            "\nZ is {:.2}% of a core, and zita-convolver holds {zita_mib:.1} MiB.\n",
            100.0 * unit
        );
        println!(
            "| First-order file | Loading | In seconds of Z | Memory | Against zita-convolver |\n|---|---|---|---|---|"
        );
        let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("hall.wav");
        let mut engine_bytes = 0;
        for seconds in [RESPONSE_SECONDS, 20] {
            io::write_wav(&file, &work::hall(seconds).channels(), RATE as u32)
                .expect("the file is written");
            let rounds = [(); ROUNDS].map(|()| {
                let at_first = ALLOCATOR.allocated();
                let (engine, _renderer) =
                    Engine::new(&Settings::default()).expect("the settings are valid");
                let (empty, start) = (ALLOCATOR.allocated(), ThreadTime::now());
                let room = Room::from_file(&file, &LoadOptions::default()).expect("the file loads");
                engine.set_room(RoomId::MAIN, &room).expect("the main room exists");
                engine_bytes = empty - at_first;
                (start.elapsed().as_secs_f64(), (ALLOCATOR.allocated() - empty) as f64 / MIB)
            });
            let (time, mib) = (median(rounds.map(|round| round.0)), rounds[0].1);
            println!(
                "| {seconds} s | {:.0} ms | {:.1} | {mib:.1} MiB | {:.2} |",
                1e3 * time,
                time / unit,
                mib / zita_mib
            );
        }
        println!("\nAn empty binaural engine holds {:.1} MiB.", engine_bytes as f64 / MIB);
    }
}

fn main() {
    let word =
        std::env::args().skip(1).find(|argument| !argument.starts_with("--")).unwrap_or_default();
    let load =
        |file| Room::from_file(file, &LoadOptions::default()).expect("ROOM is a room response");
    let room = std::env::var_os("ROOM").map_or_else(|| work::room(RESPONSE_SECONDS), load);
    let bench = Bench { zita: Zita::build(), word, room };
    bench.speed();
    bench.pairs();
    if bench.wants("loading") {
        bench.loading();
    }
}
