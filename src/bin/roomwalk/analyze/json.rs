//! The findings for programs. Keys are added over time, and never change or go.

use glam::Vec3;
use roomwalk::analysis::{DistanceBasis, Wall};
use roomwalk::{LevelRoom, SoundPath};
use serde_json::{Value, json};

use super::findings::{Findings, angles, rounded};
use super::level_findings::{LevelFindings, kind_name, yaw};

const SCHEMA_VERSION: u32 = 1;
/// Finer than anything that is measured, and free of single precision's stray digits.
const DECIMALS: usize = 5;

pub fn text(findings: &Findings) -> String {
    format!("{:#}", response(findings))
}

/// The keys of the first room's response, the whole level's warnings, and `level`.
pub fn level_text(findings: &LevelFindings) -> String {
    let level = findings.level;
    let responses = findings.responses.iter().map(|(files, found)| {
        let mut keys = response(found);
        keys["files"] = json!(files);
        keys
    });
    let rooms = level.rooms().iter().zip(&findings.room_responses);
    let doors = level.doors().iter().enumerate().map(|(index, entry)| {
        json!({
            "name": entry.name,
            "position": entry.door.pose.position.map(number),
            "yaw_deg": rounded(yaw(&entry.door.pose), 3),
            "width": number(entry.door.width),
            "height": number(entry.door.height),
            "open": number(entry.openness),
            "rooms": level.door_rooms(index),
        })
    });
    let mut all = response(&findings.responses[0].1);
    all["warnings"] = json!(findings.warnings);
    all["level"] = json!({
        "rooms": Value::from_iter(rooms.map(|(entry, &response)| room(entry, response))),
        "doors": Value::from_iter(doors),
        "listener": vector(findings.listener),
        "source": vector(findings.source),
        "paths": Value::from_iter(findings.paths.iter().map(path)),
        "responses": Value::from_iter(responses),
    });
    format!("{all:#}")
}

fn room(room: &LevelRoom, response: usize) -> Value {
    let (pose, plan) = (&room.placement.pose, room.placement.floor_plan.as_ref());
    let planes = (room.placement.planes.iter()).map(
        |plane| json!({"normal": plane.normal.map(number), "distance": number(plane.distance)}),
    );
    json!({
        "name": room.name,
        "response": response,
        "microphone": {"position": pose.position.map(number), "yaw_deg": rounded(yaw(pose), 3)},
        "plan": plan.map(|plan| Vec::from_iter(plan.corners.iter().map(|it| it.map(number)))),
        "floor": plan.map(|plan| number(plan.floor)),
        "ceiling": plan.map(|plan| number(plan.ceiling)),
        "planes": Value::from_iter(planes),
    })
}

fn path(path: &SoundPath) -> Value {
    json!({
        "kind": kind_name(path.kind),
        "points": Vec::from_iter(path.points.iter().map(|point| point.map(number))),
        "length": number(path.length),
        "gain_db": number(path.gain_db),
    })
}

fn response(findings: &Findings) -> Value {
    let (model, source) = (findings.model, findings.source());
    let (azimuth, elevation) = angles(source.position);
    let basis = match model.distance_basis {
        DistanceBasis::Given => "given",
        DistanceBasis::Stated => "stated",
        DistanceBasis::TimeOfFlight => "time_of_flight",
        _ => "estimated",
    };
    let bands = findings.bands.iter().map(|(centre_hz, band)| {
        json!({
            "centre_hz": centre_hz,
            "t30_s": band.t30_seconds.map(number),
            "c50_db": band.c50_db.map(number),
        })
    });
    let events = model.events.iter().map(|event| {
        json!({
            "time_ms": number(findings.milliseconds(event.frame)),
            "position": vector(event.position),
            "level_db": number(event.level_db),
        })
    });
    let wall =
        |wall: &Wall| json!({"normal": vector(wall.normal), "distance": number(wall.distance)});
    json!({
        "schema": SCHEMA_VERSION,
        "format": model.response.format.name(),
        "format_reason": model.response.format_reason,
        "method": findings.method(),
        "sample_rate": model.response.sample_rate,
        "order": findings.order(),
        "length_s": number(findings.seconds()),
        "source": {
            "position": vector(source.position),
            "time_ms": number(findings.milliseconds(source.frame)),
            "azimuth_deg": number(azimuth),
            "elevation_deg": number(elevation),
            "distance": number(source.position.length()),
            "distance_basis": basis,
            "distance_reason": model.distance_reason,
        },
        "t30_s": findings.overall.t30_seconds.map(number),
        "c50_db": findings.overall.c50_db.map(number),
        "direct_to_reverberant_db": findings.direct_to_reverberant_db.map(number),
        "bands": Value::from_iter(bands),
        "events": Value::from_iter(events),
        "walls": Value::from_iter(model.walls.iter().map(wall)),
        "warnings": findings.warnings,
    })
}

fn number(value: impl Into<f64>) -> f64 {
    rounded(value, DECIMALS)
}

fn vector(vector: Vec3) -> [f64; 3] {
    vector.to_array().map(number)
}
