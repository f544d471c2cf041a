//! What a command gives back.

use std::fmt::Debug;

use roomwalk::{Error, ErrorKind, Result};
use serde::Serialize;
use serde_json::{Value, json};

/// A result as `package/protocol.ts` reads it.
pub fn reply(result: Result<Value>) -> Value {
    match result {
        Ok(value) => Value::Array(vec![value]),
        Err(error) => json!({"kind": name_of(error.kind()), "message": error.to_string()}),
    }
}

pub fn value(value: impl Serialize) -> Value {
    serde_json::to_value(value).unwrap_or_default()
}

pub fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

/// For an id that the package should not have sent.
pub fn missing(what: &str) -> Error {
    Error::new(
        ErrorKind::NotFound,
        format!("there is no such {what}; use one that was not removed"),
    )
}

/// A variant's name in the package, where `FumaSn3d` is `fuma-sn3d` and `Surround51` is `5.1`.
pub fn name_of(variant: impl Debug) -> String {
    let rust = format!("{variant:?}");
    let (letters, is_layout) =
        rust.strip_prefix("Surround").map_or((&*rust, false), |it| (it, true));
    let mut name = String::new();
    for letter in letters.chars() {
        if !name.is_empty() && (is_layout || letter.is_ascii_uppercase()) {
            name.push(if is_layout { '.' } else { '-' });
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}
