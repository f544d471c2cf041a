//! The text and the cells of a table, as editors and spreadsheets save it.

/// The text of a walk file, with plain minus signs.
///
/// Bytes of other code pages become replacement characters, which can only be in titles and notes.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    if let [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] = bytes {
        return Err("this is a spreadsheet's own file: save it as CSV".into());
    }
    let text = roomwalk::text::decode(bytes).map_err(|error| error.to_string())?;
    Ok(text.replace('\u{2212}', "-"))
}

/// The trimmed cells of the record that `text` starts with, and the text after it.
///
/// A space as the separator stands for any run of spaces. The `csv` crate would not read the same
/// files: it takes a quote after a space for text, and lets an open one swallow all further rows.
pub fn split_record(text: &str, separator: char) -> (Vec<String>, &str) {
    let (mut cells, mut cell) = (Vec::new(), String::new());
    let (mut quoted, mut was_quoted) = (false, false);
    let mut rest = "";
    for (at, character) in text.char_indices() {
        match character {
            '"' if was_quoted || cell.trim().is_empty() => (quoted, was_quoted) = (!quoted, true),
            '\n' if !quoted => {
                rest = &text[at + 1..];
                break;
            }
            _ if character == separator && !quoted => {
                cells.push(std::mem::take(&mut cell));
                was_quoted = false;
            }
            _ => cell.push(character),
        }
    }
    // A quote that never closes would swallow the rest of the file.
    if quoted && let Some((line, after)) = text.split_once('\n') {
        return (split_record(line, separator).0, after);
    }
    cells.push(cell);
    let cells = cells.iter().map(|cell| cell.trim().to_owned());
    (cells.filter(|cell| separator != ' ' || !cell.is_empty()).collect(), rest)
}
