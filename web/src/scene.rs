//! An engine's rooms, doors and sources under the package's ids.

use std::collections::BTreeMap;

use roomwalk::{
    DoorId, Engine, PortableRoom, PreparedOutput, Result, RoomId, Settings, SoundPath, SourceId,
    SourceSettings, Space,
};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::audio::Audio;
use crate::geometry::{WebDoor, WebPlacement, WebPose};
use crate::reply::{missing, name_of, value};
use crate::values::{MixValue, SourceValue};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum SceneCommand {
    /// Adds a room or crossfades it to other filters.
    SetRoom {
        id: u32,
        filters: u32,
        prepared: WebPlacement,
    },
    PlaceRoom(u32, WebPlacement),
    RemoveRoom(u32),
    /// Adds a door or moves it.
    SetDoor {
        id: u32,
        placement: WebDoor,
        openness: f32,
    },
    RemoveDoor(u32),
    Openness(u32, f32),
    AddSource {
        id: u32,
        input: usize,
        doppler: bool,
    },
    RemoveSource(u32),
    Source(u32, SourceValue),
    Listener {
        pose: WebPose,
        teleport: bool,
    },
    Mix(MixValue),
    Statistics,
    Paths(u32),
    /// Attaches a WAV file.
    Response {
        source: u32,
        seconds: Option<f32>,
    },
}

pub struct Scene {
    engine: Engine,
    space: Space,
    rooms: BTreeMap<u32, RoomId>,
    doors: BTreeMap<u32, DoorId>,
    pub audio: Audio,
}

impl Scene {
    pub fn new(settings: &Settings, output: PreparedOutput) -> Result<Self> {
        let (engine, renderer) = Engine::with_prepared_output(settings, Some(output))?;
        let audio = Audio::new(renderer, settings);
        Ok(Self {
            engine,
            space: settings.space,
            rooms: BTreeMap::new(),
            doors: BTreeMap::new(),
            audio,
        })
    }

    /// Only the HRTF may differ, because the rooms cannot be prepared again here.
    pub fn set_output(&self, output: PreparedOutput) -> Result<()> {
        self.engine.set_prepared_output(&self.engine.output(), Some(output))
    }

    /// Removing what is not there does nothing, so that a change that failed half way can be undone.
    pub fn run(
        &mut self,
        command: SceneCommand,
        filters: &BTreeMap<u32, PortableRoom>,
        out: &mut Vec<u8>,
    ) -> Result<Value> {
        let (engine, space) = (&self.engine, self.space);
        match command {
            SceneCommand::SetRoom { id, filters: key, prepared } => {
                let room = filters.get(&key).ok_or_else(|| missing("filters"))?.room();
                self.rooms.remove(&id).map_or(Ok(()), |room| engine.remove_room(room))?;
                self.rooms.insert(id, engine.add_room(room, &prepared.placement(space))?);
            }
            SceneCommand::PlaceRoom(id, placement) => {
                let room = self.rooms.get(&id).ok_or_else(|| missing("room"))?;
                engine.place_room(*room, &placement.placement(space))?;
            }
            SceneCommand::RemoveRoom(id) => {
                self.rooms.remove(&id).map_or(Ok(()), |room| engine.remove_room(room))?;
            }
            SceneCommand::SetDoor { id, placement, openness } => match self.doors.get(&id) {
                Some(&door) => engine.place_door(door, &placement.door(space))?,
                None => {
                    self.doors.insert(id, engine.add_door(&placement.door(space), openness)?);
                }
            },
            SceneCommand::RemoveDoor(id) => {
                self.doors.remove(&id).map_or(Ok(()), |door| engine.remove_door(door))?;
            }
            // A door's last value may cross its removal on the way.
            SceneCommand::Openness(id, openness) => {
                self.doors
                    .get(&id)
                    .map_or(Ok(()), |&door| engine.set_door_openness(door, openness))?;
            }
            SceneCommand::AddSource { id, input, doppler } => {
                let mut settings = SourceSettings::default();
                settings.doppler = doppler;
                let source = engine.add_source(&settings)?;
                self.audio.sources.push((id, source, input));
                engine.set_source_position(source, Some([0.0; 3]))?;
            }
            SceneCommand::RemoveSource(id) => {
                let mut removed = self.audio.sources.extract_if(.., |source| source.0 == id);
                removed.try_for_each(|(_, source, _)| engine.remove_source(source))?;
            }
            SceneCommand::Source(id, value) => value.apply(engine, self.source(id)?)?,
            SceneCommand::Listener { pose, teleport: false } => {
                engine.set_listener(&pose.pose(space))?
            }
            SceneCommand::Listener { pose, .. } => engine.teleport_listener(&pose.pose(space))?,
            SceneCommand::Mix(value) => value.apply(engine)?,
            SceneCommand::Statistics => return Ok(self.statistics()),
            SceneCommand::Paths(id) => {
                return Ok(engine.source_paths(self.source(id)?)?.iter().map(path).collect());
            }
            SceneCommand::Response { source, seconds } => {
                let source = self.source(source)?;
                return self.audio.write_response(engine, source, seconds, out).map(value);
            }
        }
        Ok(Value::Null)
    }

    fn source(&self, id: u32) -> Result<SourceId> {
        let found = self.audio.sources.iter().find(|source| source.0 == id);
        Ok(found.ok_or_else(|| missing("source"))?.1)
    }

    fn statistics(&self) -> Value {
        let statistics = self.engine.statistics();
        json!({
            "voices": statistics.voices,
            "virtualVoices": statistics.virtual_voices,
            "reflections": statistics.reflections,
            "rooms": statistics.rooms,
            "peak": statistics.peak,
            "latencyFrames": self.engine.latency_frames(),
        })
    }
}

fn path(path: &SoundPath) -> Value {
    json!({"kind": name_of(path.kind), "points": path.points, "length": path.length, "gainDb": path.gain_db})
}
