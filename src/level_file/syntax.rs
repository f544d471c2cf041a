//! From a level file's bytes to text that is well-formed JSON.

use serde::de::IgnoredAny;

use crate::{Error, ErrorKind, Result, memory, text};

/// The text, with any backslash that was typed singly in a response's path made a slash.
pub fn checked_text(bytes: &[u8]) -> Result<String> {
    let mut text = text::decode(bytes)?;
    if text.trim().is_empty() {
        return Err(bad_file("the file is empty: save the level again".into()));
    }
    if !text.trim_start().starts_with('{') && !text.contains("roomwalk_level") {
        return Err(not_a_level());
    }
    if let Some(at) = text.find(char::REPLACEMENT_CHARACTER) {
        let line = line_number(&text, at);
        return Err(bad_file(format!("line {line}: the text is not Unicode: save it as UTF-8")));
    }
    mend_paths(&mut text);
    // The parser keeps a byte for each open bracket, in a list that doubles.
    memory::ensure(3 * text.len())?;
    match serde_json::from_str::<IgnoredAny>(&text) {
        Ok(_) => Ok(text),
        Err(error) => Err(explained(&text, &error)),
    }
}

pub fn not_a_level() -> Error {
    bad_file(r#"this is not a level file: give JSON that starts with {"roomwalk_level": 1,"#.into())
}

/// The line, from 1, that holds a byte.
pub fn line_number(text: &str, at: usize) -> usize {
    text.bytes().take(at).filter(|&byte| byte == b'\n').count() + 1
}

fn bad_file(message: String) -> Error {
    Error::new(ErrorKind::BadFile, message)
}

/// JSON would refuse `rooms\hall.wav`, and read a line feed into `rooms\nave.wav`.
fn mend_paths(text: &mut String) {
    let (mut at, mut string_start, mut is_path) = (0, None, false);
    while at < text.len() {
        match (&text.as_bytes()[at..], string_start) {
            ([b'"', ..], None) => string_start = Some(at + 1),
            ([b'"', after @ ..], Some(start)) => {
                if after.trim_ascii_start().starts_with(b":") {
                    is_path = &text[start..at] == "response";
                }
                string_start = None;
            }
            ([b'\\', after @ ..], Some(_)) => {
                let is_escape = match after {
                    [b'\\' | b'/' | b'"', ..] => true,
                    [b'u', a, b, c, d, ..] => [a, b, c, d].iter().all(|it| it.is_ascii_hexdigit()),
                    _ => false,
                };
                if is_path && !is_escape {
                    text.replace_range(at..=at, "/");
                } else {
                    at += 1;
                }
            }
            _ => {}
        }
        at += 1;
    }
}

fn explained(text: &str, error: &serde_json::Error) -> Error {
    let line_start: usize =
        text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let at = text.floor_char_boundary(line_start + error.column().saturating_sub(1));
    let (before, after) = text.split_at(at);
    let column = text.get(line_start..at).unwrap_or_default().chars().count() + 1;
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or_default();
    let (cause, remedy) = match after.chars().next() {
        _ if error.is_eof() => ("it ends early", "close every bracket and quotation mark"),
        Some(']' | '}') if before.trim_end().ends_with(',') => {
            ("a comma comes before the closing bracket", "remove it")
        }
        Some('/' | '#') => ("it has a comment", r#"put notes in a field called "comment""#),
        Some('\'' | '‘' | '’' | '“' | '”' | '„') => {
            (cause, "put names and text between straight double quotation marks")
        }
        Some(character) if !character.is_ascii() => {
            (cause, "type this character again as a plain space, sign or digit")
        }
        _ => (cause, "check the commas, brackets, quotation marks and numbers there"),
    };
    let line = error.line();
    bad_file(format!("line {line}, column {column}: this is not valid JSON ({cause}): {remedy}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_single_backslashes_in_paths_become_slashes() {
        let mut text = r#"{"response" : ["a\nave\up", "b\\c\u00e9\"\é"], "name": "a\n"}"#.into();
        mend_paths(&mut text);
        assert_eq!(text, r#"{"response" : ["a/nave/up", "b\\c\u00e9\"/é"], "name": "a\n"}"#);
    }
}
