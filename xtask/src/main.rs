//! `cargo xtask`: the project's chores.

mod declarations;
mod dist;
mod imports;

use std::path::{Path, PathBuf};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "usage: cargo xtask header [--check]
         makes the C header and the C# declarations, or checks that they are current
       cargo xtask imports
         checks that no files or folders in src import each other in a circle
       cargo xtask dist [PACKAGE ...] [--target TRIPLE] [--profile NAME] [--out FOLDER] [--system-linker]
         builds packages for this machine into dist: c, python, unity and godot, and when named cli and web
       cargo xtask release [PACKAGE ...] [--target TRIPLE] [--profile NAME] [--out FOLDER]
         builds all six, and writes their archives and checksums into dist/release
       cargo xtask serve [--port NUMBER] [--profile NAME]
         builds dist/web, and serves its page on localhost";

fn root() -> PathBuf {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask).into()
}

fn main() -> std::process::ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let done = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["header"] => declarations::write(),
        ["header", "--check"] => declarations::check(),
        ["imports"] => imports::check(),
        ["dist", ref options @ ..] => dist::run(options),
        ["release", ref options @ ..] => dist::release(options),
        ["serve", ref options @ ..] => dist::serve(options),
        _ => Err(USAGE.into()),
    };
    done.inspect_err(|error| eprintln!("error: {error}")).map_or(1, |()| 0).into()
}
