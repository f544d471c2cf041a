//! Errors that are found again in every frame, but are to be told once.

use godot::classes::Engine;
use godot::prelude::*;
use roomwalk::{Error, ErrorKind};

/// What is wrong with one thing at present.
#[derive(Default)]
pub struct Problem(Option<String>);

impl Problem {
    /// Takes the latest state. An error that is new is logged under `owner`, and returned.
    /// Not so in the editor, where errors come and go with every edit, and the Scene dock shows them.
    pub fn update(
        &mut self,
        error: Option<&Error>,
        owner: impl FnOnce() -> String,
    ) -> Option<&str> {
        let message = error.map(Error::to_string);
        if message == self.0 {
            return None;
        }
        self.0 = message;
        self.message()
            .filter(|_| !is_editor())
            .inspect(|message| godot_error!("{}: {message}", owner()))
    }

    pub fn message(&self) -> Option<&str> {
        self.0.as_deref()
    }
}

pub fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

/// The choice that an enum property's number stands for.
pub fn choice<T: Copy>(property: &str, number: i32, choices: &[T]) -> roomwalk::Result<T> {
    let chosen = usize::try_from(number).ok().and_then(|index| choices.get(index));
    chosen.copied().ok_or_else(|| {
        invalid(format!("{property} is {number}; give a value from 0 to {}", choices.len() - 1))
    })
}

/// One of the engine's messages as a sentence of its own.
pub fn sentence(message: &str) -> String {
    let mut letters = message.trim_end_matches('.').chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

/// Configuration warnings with a line for each sentence, since their tooltip does not wrap.
pub fn as_lines(warnings: &[String]) -> PackedStringArray {
    warnings.iter().map(|warning| GString::from(&warning.replace(". ", ".\n"))).collect()
}

pub fn is_editor() -> bool {
    Engine::singleton().is_editor_hint()
}

/// A node as the log names it.
pub fn node_name(node: &Node) -> String {
    format!("{} \"{}\"", node.get_class(), node.get_name())
}

/// Has the editor show a node's configuration warnings anew, if they are not those that it shows.
pub fn refresh_warnings(node: &mut Node, shown: &mut Vec<String>, warnings: Vec<String>) {
    if *shown != warnings {
        *shown = warnings;
        node.call_deferred("update_configuration_warnings", &[]);
    }
}
