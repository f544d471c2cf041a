//! An engine that is given its filters ready made, so that each of its commands is short.

use std::collections::BTreeMap;

use roomwalk::packing::Unpacker;
use roomwalk::{PortableRoom, PreparedOutput, Result, memory};
use serde::Deserialize;
use serde_json::Value;

use crate::reply::missing;
use crate::scene::{Scene, SceneCommand};
use crate::settings::EngineOptions;

const RESERVE_PIECE_BYTES: usize = 256 << 10;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum PlayerCommand {
    /// Announces a packed room of this size, or with no id a packed output.
    Expect {
        filters: Option<u32>,
        bytes: usize,
    },
    /// The next piece of that is attached.
    Piece,
    /// Touches the next piece of the memory that playing these filters will take, since the first
    /// touch of a page is slow. Replies whether any is left.
    Reserve(u32),
    DropFilters(u32),
    /// Makes the engine with the output that has arrived, or crossfades it to that output.
    UseOutput(EngineOptions),
}

enum Arriving {
    Room(u32, Unpacker<PortableRoom>),
    Output(Unpacker<PreparedOutput>),
}

#[derive(Default)]
pub struct Player {
    arriving: Option<Arriving>,
    output: Option<PreparedOutput>,
    filters: BTreeMap<u32, PortableRoom>,
    /// By the filters' ids. Each is freed just before its room is added, which then takes it.
    reserves: BTreeMap<u32, Vec<u8>>,
    scene: Option<Scene>,
}

impl Player {
    pub fn run(&mut self, command: PlayerCommand, attached: &[u8]) -> Result<Value> {
        match command {
            PlayerCommand::Expect { filters, bytes } => {
                memory::ensure(bytes)?;
                self.arriving = Some(match filters {
                    Some(id) => Arriving::Room(id, Unpacker::default()),
                    None => Arriving::Output(Unpacker::default()),
                });
            }
            PlayerCommand::Piece => self.take_piece(attached)?,
            PlayerCommand::Reserve(id) => return self.reserve(id).map(Value::Bool),
            PlayerCommand::DropFilters(id) => {
                self.filters.remove(&id);
                self.reserves.remove(&id);
            }
            PlayerCommand::UseOutput(options) => {
                let output = self.output.take().ok_or_else(|| missing("output"))?;
                match &self.scene {
                    Some(scene) => scene.set_output(output)?,
                    None => self.scene = Some(Scene::new(&options.settings()?, output)?),
                }
            }
        }
        Ok(Value::Null)
    }

    fn take_piece(&mut self, piece: &[u8]) -> Result<()> {
        match self.arriving.as_mut().ok_or_else(|| missing("upload"))? {
            Arriving::Room(id, unpacker) => {
                let Some(room) = unpacker.feed(piece) else { return Ok(()) };
                self.filters.insert(*id, room);
            }
            Arriving::Output(unpacker) => {
                let Some(output) = unpacker.feed(piece) else { return Ok(()) };
                self.output = Some(output);
            }
        }
        self.arriving = None;
        Ok(())
    }

    fn reserve(&mut self, id: u32) -> Result<bool> {
        let bytes = self.filters.get(&id).ok_or_else(|| missing("filters"))?.playing_bytes();
        let reserve = self.reserves.entry(id).or_default();
        memory::reserve(reserve, bytes - reserve.len())?;
        reserve.resize(bytes.min(reserve.len() + RESERVE_PIECE_BYTES), 0);
        Ok(reserve.len() < bytes)
    }

    pub fn run_in_scene(&mut self, command: SceneCommand, out: &mut Vec<u8>) -> Result<Value> {
        if let SceneCommand::SetRoom { filters, .. } = &command {
            self.reserves.remove(filters);
        }
        self.scene.as_mut().ok_or_else(|| missing("engine"))?.run(command, &self.filters, out)
    }

    /// A block for each input, then the interleaved output. Empty until there is an engine.
    pub fn samples(&mut self) -> &mut [f32] {
        self.scene.as_mut().map_or(&mut [], |scene| scene.audio.samples())
    }

    pub fn render(&mut self) {
        self.scene.iter_mut().for_each(|scene| scene.audio.render());
    }
}
