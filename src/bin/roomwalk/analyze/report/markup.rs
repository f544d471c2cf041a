//! Text and tables as HTML.

use crate::analyze::findings::Table;

pub fn warnings(warnings: &[String]) -> String {
    let paragraph =
        |text: &String| format!("<p class=\"warning\"><b>Warning.</b> {}</p>\n", escaped(text));
    warnings.iter().map(paragraph).collect()
}

pub fn facts(facts: &[(&str, String)]) -> String {
    facts
        .iter()
        .map(|(name, fact)| format!("<dt>{name}</dt><dd>{}</dd>\n", escaped(fact)))
        .collect()
}

pub fn table(table: &Table) -> String {
    let row = |tag: &str, cells: &[String]| {
        let cells: String =
            cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell))).collect();
        format!("<tr>{cells}</tr>\n")
    };
    let body: String = table.rows.iter().map(|cells| row("td", cells)).collect();
    format!("<div class=\"scroll\"><table>\n{}{body}</table></div>", row("th", &table.headings))
}

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
