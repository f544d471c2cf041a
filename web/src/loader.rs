//! The slow work, for a worker: analysing responses, checking levels and preparing filters.

use std::collections::BTreeMap;

use roomwalk::level_file::{LevelFile, Response, checked_text};
use roomwalk::packing::Pack;
use roomwalk::{Hrtf, PortableRoom, Result, Room};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::findings::findings;
use crate::geometry::{WebDoor, WebPlacement};
use crate::reply::{missing, value};
use crate::settings::{EngineOptions, ResponseOptions};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum LoaderCommand {
    /// The files' contents are attached, one after another.
    Analyse {
        response: u32,
        names: Vec<String>,
        sizes: Vec<usize>,
        options: ResponseOptions,
    },
    Forget(u32),
    /// Gives a key that is equal for placements that share their filters.
    FilterKey {
        response: u32,
        placement: WebPlacement,
        engine: EngineOptions,
    },
    PackRoom {
        response: u32,
        placement: WebPlacement,
        engine: EngineOptions,
    },
    /// A SOFA file may be attached. Gives the number of channels.
    PackOutput {
        engine: EngineOptions,
        sofa: bool,
    },
    /// Gives the attached level's text, and the response of each room.
    ReadLevel,
    /// Gives the attached level's rooms and doors in an engine's axes.
    CheckLevel {
        responses: Vec<u32>,
        engine: EngineOptions,
    },
}

#[derive(Default)]
pub struct Loader {
    responses: BTreeMap<u32, Room>,
}

impl Loader {
    pub fn run(
        &mut self,
        command: LoaderCommand,
        attached: &[u8],
        out: &mut Vec<u8>,
    ) -> Result<Value> {
        match command {
            LoaderCommand::Analyse { response, names, sizes, options } => {
                let mut rest = attached;
                let files: Vec<_> =
                    sizes.iter().filter_map(|&size| rest.split_off(..size)).collect();
                let names: Vec<_> = names.iter().map(String::as_str).collect();
                let room = Room::from_named_bytes(&names, &files, &options.load_options()?)?;
                Ok(findings(self.responses.entry(response).or_insert(room)))
            }
            LoaderCommand::Forget(response) => {
                self.responses.remove(&response);
                Ok(Value::Null)
            }
            LoaderCommand::FilterKey { response, placement, engine } => {
                let space = engine.space()?;
                self.response(response)?.filter_key(&placement.placement(space), space).map(value)
            }
            LoaderCommand::PackRoom { response, placement, engine } => {
                let (room, space) = (self.response(response)?, engine.space()?);
                PortableRoom::new(room, &placement.placement(space), space, &engine.output()?)?
                    .pack(out);
                Ok(Value::Null)
            }
            LoaderCommand::PackOutput { engine, sofa } => {
                let mut output = engine.output()?;
                output.hrtf = sofa.then(|| Hrtf::from_bytes(attached)).transpose()?;
                output.prepare()?.pack(out);
                Ok(value(output.channels()))
            }
            LoaderCommand::ReadLevel => {
                let file = LevelFile::parse(attached)?;
                let describe = |it: &Response| json!({"files": it.files, "options": ResponseOptions::new(&it.options)});
                let responses: Vec<_> = file.responses().map(describe).collect();
                Ok(json!({"text": checked_text(attached)?, "responses": responses}))
            }
            LoaderCommand::CheckLevel { responses, engine } => {
                self.check_level(attached, &responses, &engine)
            }
        }
    }

    fn response(&self, id: u32) -> Result<&Room> {
        self.responses.get(&id).ok_or_else(|| missing("response"))
    }

    /// `responses` has an id for each room.
    fn check_level(
        &self,
        bytes: &[u8],
        responses: &[u32],
        engine: &EngineOptions,
    ) -> Result<Value> {
        let (file, space) = (LevelFile::parse(bytes)?, engine.space()?);
        let level = file.load_with(|wanted| {
            let found = file.responses().zip(responses).find(|(it, _)| std::ptr::eq(*it, wanted));
            self.response(*found.ok_or_else(|| missing("response"))?.1).cloned()
        })?;
        let rooms = level.rooms().iter().map(|room| {
            let placement = WebPlacement::new(&space.host_placement(&room.placement)?, space);
            Ok(json!({"name": room.name, "placement": placement}))
        });
        let doors = level.doors().iter().map(|door| {
            let placement = WebDoor::new(&space.host_door(&door.door));
            json!({"name": door.name, "placement": placement, "openness": door.openness})
        });
        Ok(json!({
            "rooms": rooms.collect::<Result<Vec<_>>>()?,
            "doors": doors.collect::<Vec<_>>(),
            "warnings": level.warnings(),
        }))
    }
}
