//! The findings for a terminal.

use super::findings::{Findings, Table};
use super::level_findings::LevelFindings;

/// As many events as leave the whole summary on one screen.
const LISTED_EVENTS: usize = 12;
const LISTED_PATHS: usize = 8;
const LINE_WIDTH: usize = 100;

pub fn text(title: &str, findings: &Findings) -> String {
    let mut parts = vec![
        title.replace(char::is_control, "?"),
        listed(&findings.facts()),
        aligned(&findings.band_table()),
    ];

    let (events, walls) = (findings.model.events.len(), findings.model.walls.len());
    let note = if events > LISTED_EVENTS {
        format!(" (the first {LISTED_EVENTS} are listed; --json has all)")
    } else {
        String::new()
    };
    parts
        .push(format!("Events: {events}{note}\n{}", aligned(&findings.event_table(LISTED_EVENTS))));
    parts.push(match walls {
        0 => "Walls: none found".into(),
        _ => format!("Walls: {walls}\n{}", aligned(&findings.wall_table())),
    });
    // Unwrapped, so that a flag in a warning can be copied and searched for.
    parts.extend(findings.warnings.iter().map(|warning| format!("Warning: {warning}")));
    parts.join("\n\n")
}

pub fn level_text(title: &str, findings: &LevelFindings) -> String {
    let mut parts = vec![
        title.replace(char::is_control, "?"),
        listed(&findings.facts()),
        aligned(&findings.room_table()),
    ];
    if findings.level.door_count() > 0 {
        parts.push(aligned(&findings.door_table()));
    }
    let table = aligned(&findings.path_table(LISTED_PATHS));
    parts.push(match findings.paths.len() {
        0 => "Paths: none".into(),
        count @ ..=LISTED_PATHS => format!("Paths: {count}\n{table}"),
        count => format!(
            "Paths: {count} (the loudest {LISTED_PATHS} are listed; --json has all)\n{table}"
        ),
    });
    parts.extend(findings.warnings.iter().map(|warning| format!("Warning: {warning}")));
    parts.join("\n\n")
}

/// Each fact after its name.
fn listed(facts: &[(&str, String)]) -> String {
    let indent = facts.iter().map(|(name, _)| name.len()).max().unwrap_or(0) + 2;
    let facts = facts.iter().map(|(name, fact)| wrapped(&format!("{name:indent$}"), fact));
    facts.collect::<Vec<_>>().join("\n")
}

/// Text after a label, broken into lines that hang under its start.
fn wrapped(label: &str, text: &str) -> String {
    let mut lines = Vec::new();
    let mut line = label.to_owned();
    for word in text.split_inclusive(' ') {
        if line.chars().count() + word.trim_end().chars().count() > LINE_WIDTH {
            lines.push(line.trim_end().to_owned());
            line = " ".repeat(label.len());
        }
        line += word;
    }
    lines.push(line);
    lines.join("\n")
}

/// The first column to the left, and numbers to the right.
fn aligned(table: &Table) -> String {
    let rows = || std::iter::once(&table.headings).chain(&table.rows);
    let width = |column: usize| rows().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..table.headings.len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let numbers = (1..row.len()).map(|column| format!("  {:>1$}", row[column], widths[column]));
        format!("{:1$}{2}", row[0], widths[0], numbers.collect::<String>())
    };
    rows().map(line).collect::<Vec<_>>().join("\n")
}
