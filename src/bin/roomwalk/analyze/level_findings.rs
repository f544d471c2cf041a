//! A level in the units and words that the summary, the JSON and the report share.

use std::collections::HashMap;

use glam::{Vec2, Vec3};
use roomwalk::level_file::LevelFile;
use roomwalk::{Engine, Level, OutputKind, PathKind, Pose, Result, RoomId, SoundPath, SourceId};

use super::findings::{Findings, Table, fixed, measured};
use crate::world::level_settings;

pub struct LevelFindings<'a> {
    pub level: &'a Level,
    /// Each different response, with its files.
    pub responses: Vec<(&'a [String], Findings<'a>)>,
    /// For each room, the index of its response.
    pub room_responses: Vec<usize>,
    pub listener: Vec3,
    pub source: Vec3,
    /// From the source to the listener, the loudest first.
    pub paths: Vec<SoundPath>,
    pub warnings: Vec<String>,
}

impl<'a> LevelFindings<'a> {
    /// The listener and the source default to the first room's microphone and loudspeaker.
    pub fn new(
        file: &'a LevelFile,
        level: &'a Level,
        listener: Option<Vec3>,
        source: Option<Vec3>,
    ) -> Result<Self> {
        let (mut responses, mut indices) = (Vec::new(), HashMap::new());
        let room_responses = level.rooms().iter().zip(file.responses()).map(|(room, response)| {
            *indices.entry(std::ptr::from_ref(room.room.model())).or_insert_with(|| {
                responses.push((&response.files[..], Findings::new(room.room.model())));
                responses.len() - 1
            })
        });
        let room_responses = room_responses.collect();

        // Nothing is played, so the cheapest output will do.
        let mut settings = level_settings(level);
        (settings.output.kind, settings.output.order) = (OutputKind::Ambix, 1);
        let (engine, _renderer) = Engine::new(&settings)?;
        engine.set_level(level)?;
        let listener = listener.unwrap_or(level.rooms()[0].placement.pose.position.into());
        engine.set_listener(&Pose::at(listener.into()))?;
        engine.set_source_position(SourceId::MAIN, source.map(Vec3::into))?;
        let source = source.unwrap_or(engine.room_events(RoomId::MAIN)?[0].position.into());
        let paths = engine.source_paths(SourceId::MAIN)?;
        let warnings = level.warnings();
        Ok(Self { level, responses, room_responses, listener, source, paths, warnings })
    }

    /// The main facts, each under its name.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let place = |place: Vec3| {
            let [x, y, z] = place.to_array().map(|metres| fixed(metres, 2));
            format!("at ({x}, {y}, {z}) m")
        };
        let counts = [
            counted(self.level.room_count(), "room"),
            counted(self.level.door_count(), "door"),
            counted(self.responses.len(), "response"),
        ];
        vec![
            ("Level", counts.join(", ")),
            ("Source", place(self.source)),
            ("Listener", place(self.listener)),
        ]
    }

    pub fn room_table(&self) -> Table {
        let rows = self.level.rooms().iter().zip(&self.room_responses).map(|(room, &response)| {
            let (files, findings) = &self.responses[response];
            let plan = room.placement.floor_plan.as_ref();
            let walls = match (plan, room.placement.planes.len()) {
                (None, 0) => "estimated".into(),
                (_, planes) => (planes + plan.map_or(0, |it| it.corners.len() + 2)).to_string(),
            };
            vec![
                room.name.clone(),
                files[0].clone() + if files.len() > 1 { ", ..." } else { "" },
                findings.model.response.format.name().into(),
                measured(findings.overall.t30_seconds, 2, ""),
                walls,
                measured(plan.map(|plan| area(&plan.corners)), 1, ""),
                measured(plan.map(|plan| (plan.ceiling - plan.floor).into()), 2, ""),
            ]
        });
        let headings =
            ["Room", "Response", "Format", "T30 (s)", "Walls", "Plan (m²)", "Height (m)"];
        Table { headings: headings.map(String::from).into(), rows: rows.collect() }
    }

    pub fn door_table(&self) -> Table {
        let side = |room: Option<usize>| room.map_or("open air", |at| &self.level.rooms()[at].name);
        let rows = self.level.doors().iter().enumerate().map(|(index, entry)| {
            let door = &entry.door;
            let [x, y, z] = door.pose.position;
            let mut cells = vec![entry.name.clone()];
            cells.extend(self.level.door_rooms(index).map(|room| side(room).to_owned()));
            cells.extend([x, y, z, door.width, door.height, entry.openness].map(|it| fixed(it, 2)));
            cells
        });
        let headings =
            ["Door", "Joins", "And", "x (m)", "y (m)", "z (m)", "Width (m)", "Height (m)", "Open"];
        Table { headings: headings.map(String::from).into(), rows: rows.collect() }
    }

    /// The loudest `most` paths.
    pub fn path_table(&self, most: usize) -> Table {
        let row = |path: &SoundPath| {
            let name = kind_name(path.kind).replace('_', " ");
            let turns = path.points.len().saturating_sub(2).to_string();
            vec![name, fixed(path.gain_db, 1), fixed(path.length, 2), turns]
        };
        Table {
            headings: ["Path", "Gain (dB)", "Length (m)", "Points between"]
                .map(String::from)
                .into(),
            rows: self.paths.iter().take(most).map(row).collect(),
        }
    }
}

/// The word for it in the JSON.
pub fn kind_name(kind: PathKind) -> &'static str {
    match kind {
        PathKind::Direct => "direct",
        PathKind::Reflection => "reflection",
        PathKind::MeasuredReflection => "measured_reflection",
        PathKind::Diffraction => "diffraction",
        PathKind::Transmission => "transmission",
        _ => "other",
    }
}

/// In degrees to the left of +x.
pub fn yaw(pose: &Pose) -> f32 {
    pose.forward[1].atan2(pose.forward[0]).to_degrees()
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn area(corners: &[[f32; 2]]) -> f64 {
    let corners = || corners.iter().map(|&corner| Vec2::from(corner).as_dvec2());
    let doubled: f64 = corners().zip(corners().cycle().skip(1)).map(|(a, b)| a.perp_dot(b)).sum();
    doubled.abs() / 2.0
}
