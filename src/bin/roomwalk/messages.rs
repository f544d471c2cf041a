//! What the command tells its user.

use std::io::{self, Write};

use roomwalk::{Error, ErrorKind, Result};

/// The library names its options in words that suit every host. Here they are flags.
const FLAGS: [(&str, &str); 6] = [
    ("do not flip Z", "leave out --flip-z"),
    ("flip Z", "use --flip-z"),
    ("set the format to ", "use --format "),
    ("set the measurement", "set --measurement"),
    ("set the source distance", "set --source-distance"),
    ("Set the source distance", "Set --source-distance"),
];

/// A library message in the command line's terms.
pub fn with_flags(message: &str) -> String {
    FLAGS.iter().fold(message.into(), |text, (phrase, flag)| text.replace(phrase, flag))
}

pub fn error(error: &Error) {
    note(&format!("error: {}", with_flags(&error.to_string())));
}

pub fn warning(text: &str) {
    note(&format!("warning: {}", with_flags(text)));
}

/// A line on standard error, which is no reason to fail if it is closed.
pub fn note(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// A result on standard output. A reader that has seen enough, such as `head`, is no error.
pub fn print(text: &str) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Io, format!("standard output cannot be written: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}
