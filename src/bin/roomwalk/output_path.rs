//! Keeping outputs away from inputs.

use std::path::{Path, PathBuf};

use roomwalk::Result;

use crate::messages::invalid;

/// Refuses an output that is one of the inputs under any name.
pub fn check<'a>(output: &Path, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
    let is_output = |input: &&PathBuf| {
        output.is_file()
            && input.is_file()
            && same_file::is_same_file(output, input).unwrap_or(false)
    };
    match inputs.into_iter().find(is_output) {
        Some(input) => Err(invalid(format!(
            "the output would overwrite the input {}: choose another name",
            input.display()
        ))),
        None => Ok(()),
    }
}

/// Refuses two outputs that would be written to one file.
pub fn check_distinct(outputs: &[PathBuf]) -> Result<()> {
    let absolute = |path: &PathBuf| std::path::absolute(path).unwrap_or_else(|_| path.clone());
    for (index, output) in outputs.iter().enumerate() {
        let is_same = |earlier: &PathBuf| {
            absolute(earlier) == absolute(output) || check(output, [earlier]).is_err()
        };
        if outputs[..index].iter().any(is_same) {
            return Err(invalid(format!(
                "one output would overwrite another at {}: choose another name",
                output.display()
            )));
        }
    }
    Ok(())
}
