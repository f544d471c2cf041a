//! A room's response as a level file names it, and loading it.

use std::io;
use std::path::{Path, PathBuf};

use super::json::{Object, Value};
use crate::analysis::AnalysisOptions;
use crate::io::{MAX_FILE_CHANNELS, in_file};
use crate::response::names_generated_room;
use crate::{Error, ErrorKind, Format, LoadOptions, Method, Result, Room};

const MAX_PATH_BYTES: usize = 4096;

/// The library names its options in words that suit every host. Here they are fields.
const FIELDS_IN_MESSAGES: [(&str, &str); 6] = [
    ("do not flip Z", "leave out \"flip_z\""),
    ("flip Z", "set \"flip_z\" to true"),
    ("set the format to ", "set \"format\" to "),
    ("set the measurement", "set \"measurement\""),
    ("set the source distance", "set \"source_distance\""),
    ("Set the source distance", "Set \"source_distance\""),
];

/// The files of one recording, and how they are read.
#[derive(Clone, Debug)]
pub struct Response {
    /// Relative to the level file, with `/` between folders.
    pub files: Vec<String>,
    /// The room's own options.
    pub options: LoadOptions,
}

impl Response {
    /// The fields of a room that this reads.
    pub(super) const FIELDS: &[&str] =
        &["response", "format", "source_distance", "measurement", "method", "events", "flip_z"];

    pub(super) fn read(room: &Object) -> Result<Self> {
        let value = room.required("response", "the path of the room's impulse response")?;
        let paths =
            if value.is_list() { value.list(MAX_FILE_CHANNELS, "files")? } else { vec![value] };
        if paths.is_empty() {
            return Err(value.expected("one path or more"));
        }
        let method = |value: Value| {
            let name = |method| if method == Method::Paper { "paper" } else { "refined" };
            value.choice(&[Method::Refined, Method::Paper], name)
        };
        let format = |value: Value| value.choice(&Format::ALL, Format::name);
        let options = LoadOptions {
            format: room.optional("format", format)?.unwrap_or_default(),
            measurement: room.optional("measurement", Value::whole_number)?.unwrap_or(0),
            source_distance: room.optional("source_distance", Value::number)?,
            method: room.optional("method", method)?.unwrap_or_default(),
            max_events: room.optional("events", Value::whole_number)?,
            flip_z: room.optional("flip_z", Value::bool)?.unwrap_or(false),
        };
        let LoadOptions { method, source_distance, max_events, .. } = options;
        AnalysisOptions { method, source_distance, max_events }.validate()?;
        Ok(Self { files: paths.into_iter().map(path).collect::<Result<_>>()?, options })
    }

    /// Equal for responses that give the same room.
    pub(super) fn identity(&self) -> (&[String], String) {
        (&self.files, format!("{:?}", self.options))
    }

    /// Its files, for a level file at `level`.
    pub fn paths(&self, level: &Path) -> Vec<PathBuf> {
        let folder = level.parent().unwrap_or(Path::new(""));
        self.files.iter().map(|file| folder.join(file)).collect()
    }

    /// Whether it is a preset or a decay, which needs no file.
    fn is_generated(&self) -> bool {
        matches!(&self.files[..], [name] if names_generated_room(name))
    }

    /// Refuses a file that is not there, without reading any.
    pub(super) fn check_present(&self, level: &Path) -> Result<()> {
        if self.is_generated() {
            return Ok(());
        }
        let is_absent = |path: &PathBuf| matches!(path.try_exists(), Ok(false));
        self.paths(level).into_iter().find(is_absent).map_or(Ok(()), |path| {
            let message = format!(
                "the response {} does not exist: correct \"response\", which is relative to the \
                 level file's folder",
                path.display()
            );
            Err(Error::new(ErrorKind::Io, message))
        })
    }

    /// Analyses the bytes that `read` gives for each file.
    pub(super) fn load_with<B: AsRef<[u8]>>(
        &self,
        mut read: impl FnMut(&str) -> io::Result<B>,
    ) -> Result<Room> {
        if self.is_generated() {
            return Room::from_bytes(&[self.files[0].as_bytes()], &self.options);
        }
        let contents = self.files.iter().map(|file| {
            read(file).map_err(|error| match error.kind() {
                io::ErrorKind::OutOfMemory => crate::memory::OUT_OF_MEMORY,
                _ => Error::new(
                    ErrorKind::Io,
                    format!(
                        "the response {file} cannot be read: {error}: correct \"response\", or \
                         put the file where the level is kept"
                    ),
                ),
            })
        });
        let contents = contents.collect::<Result<Vec<B>>>()?;
        let files: Vec<&[u8]> = contents.iter().map(AsRef::as_ref).collect();
        Room::from_bytes(&files, &self.options)
            .map_err(|error| in_file(Path::new(&self.files.join(", ")), error))
    }
}

/// A message about a response in a level file's terms.
pub fn with_fields(message: &str) -> String {
    FIELDS_IN_MESSAGES
        .iter()
        .fold(message.into(), |text, (words, field)| text.replace(words, field))
}

fn path(value: Value) -> Result<String> {
    let is_usable = |path: &String| {
        (1..=MAX_PATH_BYTES).contains(&path.len()) && !path.contains(char::is_control)
    };
    let path = (value.as_string().filter(is_usable))
        .ok_or_else(|| value.expected("a file's path in quotation marks, such as \"hall.wav\""))?;
    Ok(path.replace('\\', "/").trim_start_matches("./").into())
}
