//! What a room or a door is called, in look-ups and in errors.

use std::fmt::{self, Display};

use super::json::{Object, Value};
use crate::{Error, ErrorKind, Result};

const MAX_NAME_BYTES: usize = 256;

/// It is shown as `room 2`, or as `room 2 ("hall")`.
#[derive(Clone, Debug)]
pub struct Label {
    noun: &'static str,
    /// From 1.
    number: usize,
    name: Option<String>,
}

impl Label {
    /// Reads the room or door at an index, and puts its label in front of any error.
    pub fn read<'a, T>(
        noun: &'static str,
        index: usize,
        value: Value<'a>,
        read: impl FnOnce(&Object<'a>) -> Result<T>,
    ) -> Result<(Self, T)> {
        let mut label = Self { noun, number: index + 1, name: None };
        let object = value.object().map_err(|error| label.blame(error))?;
        let name = object.optional("name", name).map_err(|error| label.blame(error))?;
        // Exporters write an empty name for a thing that has none.
        label.name = name.filter(|name| !name.is_empty());
        let entry = read(&object).map_err(|error| label.blame(error))?;
        Ok((label, entry))
    }

    /// The name in the file, or else the noun and the number.
    pub fn name(&self) -> String {
        self.name.clone().unwrap_or_else(|| self.to_string())
    }

    /// The same error, saying what it is about. A shortage of memory is nobody's fault.
    pub fn blame(&self, error: Error) -> Error {
        match error.kind() {
            ErrorKind::OutOfMemory => error,
            kind => Error::new(kind, format!("{self}: {error}")),
        }
    }
}

impl Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} {}", self.noun, self.number)?;
        self.name.iter().try_for_each(|name| write!(formatter, " (\"{name}\")"))
    }
}

/// Refuses two of one name, which a look-up could not tell apart.
pub fn check_unique<'a>(labels: impl Iterator<Item = &'a Label>) -> Result<()> {
    let mut named = std::collections::HashMap::new();
    for label in labels {
        if let Some(Label { noun, number, .. }) = named.insert(label.name(), label) {
            let message = format!("{label}: {noun} {number} has the same name: rename one of them");
            return Err(Error::new(ErrorKind::BadFile, message));
        }
    }
    Ok(())
}

fn name(value: Value) -> Result<String> {
    let is_usable =
        |name: &String| name.len() <= MAX_NAME_BYTES && !name.contains(char::is_control);
    value.as_string().filter(is_usable).ok_or_else(|| {
        value.expected(format!("one line of up to {MAX_NAME_BYTES} bytes, in quotation marks"))
    })
}
