//! The findings as one HTML page that needs no script and no other file.

mod chart;
mod level_map;
mod maps;
mod markup;
mod signals;

use self::markup::{escaped, table};
use super::findings::{Findings, Table};
use super::level_findings::LevelFindings;

pub fn page(title: &str, findings: &Findings) -> String {
    let walls = match findings.model.walls.len() {
        0 => "<p>None was found.</p>".into(),
        _ => table(&findings.wall_table()),
    };
    format!(
        include_str!("page.html"),
        head = head(title, &findings.warnings, &findings.facts()),
        response = signals::early_response(findings),
        plan = maps::plan(findings),
        side = maps::side(findings),
        decay = signals::decay(findings),
        bands = table(&findings.band_table()),
        walls = walls,
        event_count = findings.model.events.len(),
        events = table(&findings.event_table(usize::MAX)),
        version = env!("CARGO_PKG_VERSION"),
    )
}

pub fn level_page(title: &str, findings: &LevelFindings) -> String {
    let or_none =
        |rows: Table| if rows.rows.is_empty() { "<p>None.</p>".into() } else { table(&rows) };
    format!(
        include_str!("level.html"),
        head = head(title, &findings.warnings, &findings.facts()),
        plan = level_map::plan(findings),
        rooms = table(&findings.room_table()),
        doors = or_none(findings.door_table()),
        path_count = findings.paths.len(),
        paths = or_none(findings.path_table(usize::MAX)),
        version = env!("CARGO_PKG_VERSION"),
    )
}

fn head(title: &str, warnings: &[String], facts: &[(&str, String)]) -> String {
    format!(
        include_str!("head.html"),
        title = escaped(title),
        style = include_str!("style.css"),
        warnings = markup::warnings(warnings),
        facts = markup::facts(facts),
    )
}
