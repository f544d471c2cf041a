//! Text as editors and spreadsheets save it.

use crate::{Error, ErrorKind, Result, memory};

/// Decodes UTF-8 and UTF-16, with or without a byte-order mark, and ends every line with `\n`.
///
/// Bytes of other code pages become replacement characters.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units = bytes.as_chunks().0.iter().copied().map(unit);
        tidied(char::decode_utf16(units).map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)))
    };
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err(Error::fixed(ErrorKind::BadFile, "the text is UTF-32: save it as UTF-8"))
        }
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => utf16(u16::from_be_bytes),
        _ => tidied(bytes.utf8_chunks().flat_map(|chunk| {
            let damage = chunk.invalid().first().map(|_| char::REPLACEMENT_CHARACTER);
            chunk.valid().chars().chain(damage)
        })),
    }
}

fn tidied(characters: impl Iterator<Item = char> + Clone) -> Result<String> {
    let bytes = characters.clone().map(char::len_utf8).sum();
    memory::ensure(bytes)?;
    let (mut text, mut previous) = (String::with_capacity(bytes), '\0');
    for character in characters {
        match character {
            // Byte-order marks, zero-width spaces and the end-of-file mark of DOS.
            '\u{feff}' | '\u{200b}' | '\u{1a}' => continue,
            '\n' if previous == '\r' => {}
            '\r' => text.push('\n'),
            _ => text.push(character),
        }
        previous = character;
    }
    Ok(text)
}
