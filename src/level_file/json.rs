//! Reads well-formed JSON one value at a time, so that every error can name its field and its line,
//! and nothing beyond a limit is ever stored.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;

use serde::de::{self, Deserializer as _, MapAccess, SeqAccess, Visitor};
use serde_json::Deserializer;
use serde_json::value::RawValue;

use super::syntax::line_number;
use crate::{Error, ErrorKind, Result};

/// More than any object of a level file has.
const MAX_FIELDS: usize = 256;
/// An error quotes no more of the file than this.
const QUOTED_BYTES: usize = 60;
/// Any object may hold this field, which is passed over.
const COMMENT: &str = "comment";

/// A value that has not been interpreted yet.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    document: &'a str,
    /// A part of the document.
    text: &'a str,
    /// The field that it is, or is an item of.
    field: &'static str,
}

/// The fields of an object, in the file's order.
pub struct Object<'a> {
    whole: Value<'a>,
    fields: Vec<(String, Value<'a>)>,
}

impl<'a> Value<'a> {
    pub fn root(document: &'a str) -> Self {
        Self { document, text: document.trim(), field: "" }
    }

    /// An error that starts with this value's line.
    pub fn error(self, kind: ErrorKind, message: impl Display) -> Error {
        let at = self.text.as_ptr().addr() - self.document.as_ptr().addr();
        Error::new(kind, format!("line {}: {message}", line_number(self.document, at)))
    }

    /// The error for a value that is not what its field takes.
    pub fn expected(self, wanted: impl Display) -> Error {
        let is_quoted_number = self.as_string().is_some_and(|text| text.parse::<f32>().is_ok());
        let note = if is_quoted_number { ", which is text" } else { "" };
        let message = format!("\"{}\" has {}{note}: give {wanted}", self.field, excerpt(self.text));
        self.error(ErrorKind::BadFile, message)
    }

    pub fn is_list(self) -> bool {
        self.text.starts_with('[')
    }

    pub fn as_bool(self) -> Option<bool> {
        self.text.parse().ok()
    }

    pub fn as_string(self) -> Option<String> {
        self.text.starts_with('"').then(|| serde_json::from_str(self.text).ok()).flatten()
    }

    fn as_number(self) -> Option<f32> {
        self.text.parse().ok().filter(|number: &f32| number.is_finite())
    }

    pub fn bool(self) -> Result<bool> {
        self.as_bool().ok_or_else(|| self.expected("true or false, without quotation marks"))
    }

    pub fn number(self) -> Result<f32> {
        self.as_number().ok_or_else(|| self.expected("a number, such as 1.5"))
    }

    pub fn number_in(self, range: RangeInclusive<f32>) -> Result<f32> {
        self.as_number().filter(|number| range.contains(number)).ok_or_else(|| {
            self.expected(format!("a number from {} to {}", range.start(), range.end()))
        })
    }

    pub fn whole_number(self) -> Result<usize> {
        let number = self.as_number().filter(|number| *number >= 0.0 && number.fract() == 0.0);
        number.map(|number| number as usize).ok_or_else(|| self.expected("a whole number"))
    }

    /// Exactly `N` numbers. `form` shows them, as in `[x, y]`.
    pub fn numbers<const N: usize>(self, form: &str) -> Result<[f32; N]> {
        let items = self.first_items(N + 1).unwrap_or_default();
        let numbers: Option<Vec<f32>> = items.into_iter().map(Self::as_number).collect();
        (numbers.and_then(|numbers| numbers.try_into().ok()))
            .ok_or_else(|| self.expected(format!("{N} numbers, as {form}")))
    }

    /// One of `choices`, by its name in any case.
    pub fn choice<T: Copy>(self, choices: &[T], name: impl Fn(T) -> &'static str) -> Result<T> {
        let given = self.as_string().unwrap_or_default();
        let found = choices.iter().find(|&&choice| name(choice).eq_ignore_ascii_case(given.trim()));
        found.copied().ok_or_else(|| {
            let names: Vec<_> = choices.iter().map(|&it| format!("\"{}\"", name(it))).collect();
            self.expected(format!("one of {}", names.join(", ")))
        })
    }

    /// A list of at most `most` things, which `noun` names in the plural.
    pub fn list(self, most: usize, noun: &str) -> Result<Vec<Self>> {
        let items = (self.first_items(most + 1))
            .ok_or_else(|| self.expected(format!("a list of {noun}, between [ and ]")))?;
        if items.len() > most {
            let field = self.field;
            let message = format!("\"{field}\" has more than {most} {noun}: give {most} at most");
            return Err(self.error(ErrorKind::Limit, message));
        }
        Ok(items)
    }

    pub fn object(self) -> Result<Object<'a>> {
        let mut fields = Vec::new();
        let reader = &mut Deserializer::from_str(self.text);
        let is_read = self.text.starts_with('{')
            && reader.deserialize_map(Fields { parent: self, fields: &mut fields }).is_ok();
        if !is_read {
            return Err(self.expected(format!("up to {MAX_FIELDS} fields between {{ and }}")));
        }
        Ok(Object { whole: self, fields })
    }

    fn first_items(self, most: usize) -> Option<Vec<Self>> {
        self.is_list().then(|| {
            let mut items = Vec::new();
            // The text is well-formed, so this fails only where the visitor has stopped early.
            let visitor = Items { parent: self, most, items: &mut items };
            Deserializer::from_str(self.text).deserialize_seq(visitor).ok();
            items
        })
    }

    fn part(self, raw: &'a RawValue) -> Self {
        Self { text: raw.get(), ..self }
    }
}

impl<'a> Object<'a> {
    /// Refuses a field that is given twice or is not `known`. `noun` is such as "a door".
    pub fn allow(&self, noun: &str, known: &[&str]) -> Result<()> {
        for (index, (key, value)) in self.fields.iter().enumerate() {
            let quoted =
                || excerpt(&format!("{:?}", &key[..key.floor_char_boundary(QUOTED_BYTES)]));
            let message = if key == COMMENT {
                continue;
            } else if !known.contains(&key.as_str()) {
                let remedy = match nearest(key, known) {
                    Some(field) => format!("write \"{field}\" if you meant that, or remove it"),
                    None => format!("remove it, or use one of {}", known.join(", ")),
                };
                format!("{} is not a field of {noun}: {remedy}", quoted())
            } else if self.fields[..index].iter().any(|(earlier, _)| earlier == key) {
                format!("{} is given twice: remove one of them", quoted())
            } else {
                continue;
            };
            return Err(value.error(ErrorKind::BadFile, message));
        }
        Ok(())
    }

    /// A field, unless it is missing or null.
    pub fn get(&self, field: &'static str) -> Option<Value<'a>> {
        let (_, value) = self.fields.iter().find(|(key, _)| key == field)?;
        (value.text != "null").then_some(Value { field, ..*value })
    }

    pub fn optional<T>(
        &self,
        field: &'static str,
        read: impl FnOnce(Value<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(field).map(read).transpose()
    }

    /// `wanted` says what to add if it is missing.
    pub fn required(&self, field: &'static str, wanted: &str) -> Result<Value<'a>> {
        self.get(field).ok_or_else(|| {
            self.whole.error(ErrorKind::BadFile, format!("\"{field}\" is missing: add {wanted}"))
        })
    }

    /// The items of a list, of which there are none if the field is missing.
    pub fn list(&self, field: &'static str, most: usize, noun: &str) -> Result<Vec<Value<'a>>> {
        Ok(self.optional(field, |value| value.list(most, noun))?.unwrap_or_default())
    }

    /// Whether a field looks like a misspelling of this one.
    pub fn has_near(&self, field: &str) -> bool {
        self.fields.iter().any(|(key, _)| nearest(key, &[field]).is_some())
    }
}

/// The field that `key` is a slip for, or the start or the end of.
fn nearest<'k>(key: &str, known: &[&'k str]) -> Option<&'k str> {
    let key = key[..key.floor_char_boundary(QUOTED_BYTES)].to_lowercase();
    let distance = |field: &str| strsim::osa_distance(&key, field);
    let is_near = |field: &&str| {
        distance(field) <= (field.len() / 3).max(1)
            || key.len() >= 3 && (field.starts_with(&key) || field.ends_with(&key))
            || key.starts_with(field)
    };
    known.iter().copied().filter(is_near).min_by_key(|field| distance(field))
}

/// The start of some text, on one line.
fn excerpt(text: &str) -> String {
    let start = &text[..text.floor_char_boundary(QUOTED_BYTES)];
    let line = start.split_whitespace().collect::<Vec<_>>().join(" ");
    line.replace(char::is_control, "?") + if start.len() < text.len() { "..." } else { "" }
}

struct Items<'a, 'v> {
    parent: Value<'a>,
    most: usize,
    items: &'v mut Vec<Value<'a>>,
}

impl<'a> Visitor<'a> for Items<'a, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> Result<(), A::Error> {
        while self.items.len() < self.most
            && let Some(raw) = list.next_element()?
        {
            self.items.push(self.parent.part(raw));
        }
        Ok(())
    }
}

struct Fields<'a, 'v> {
    parent: Value<'a>,
    fields: &'v mut Vec<(String, Value<'a>)>,
}

impl<'a> Visitor<'a> for Fields<'a, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> Result<(), A::Error> {
        while let Some((key, raw)) = object.next_entry()? {
            if self.fields.len() == MAX_FIELDS {
                return Err(de::Error::custom("too many fields"));
            }
            self.fields.push((key, self.parent.part(raw)));
        }
        Ok(())
    }
}
