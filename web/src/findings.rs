//! What the analysis found in a response, as the package's `ResponseInfo`.

use roomwalk::acoustics::{c50_db, direct_to_reverberant_db, t30_seconds};
use roomwalk::{Room, Space};
use serde_json::{Value, json};

use crate::geometry::WebPlane;
use crate::reply::name_of;

pub fn findings(room: &Room) -> Value {
    let (model, space) = (room.model(), Space::default());
    let (omni, direct, rate) =
        (&model.response.channels[0], model.response.direct_frame, room.sample_rate());
    let events = room.events(space).into_iter().map(
        |event| json!({"position": event.position, "timeMs": event.time_ms, "levelDb": event.level_db}),
    );
    json!({
        "format": room.format().name(),
        "formatReason": model.response.format_reason,
        "sampleRate": rate,
        "order": room.order(),
        "seconds": room.seconds(),
        "sourceDistance": room.source_distance(),
        "distanceBasis": name_of(room.distance_basis()),
        "distanceReason": model.distance_reason,
        "t30Seconds": t30_seconds(omni, rate),
        "c50Db": c50_db(omni, direct, rate),
        "directToReverberantDb": direct_to_reverberant_db(omni, direct, rate),
        "events": events.collect::<Vec<_>>(),
        "walls": room.walls(space).iter().map(WebPlane::from).collect::<Vec<_>>(),
        "warnings": room.warnings(),
    })
}
