//! Builds the packages that users copy.
//!
//! A run builds for one target. The Unity, Godot and Python packages keep the libraries of earlier
//! runs, so that one package serves all platforms.

mod build;
mod c;
mod files;
mod hosts;
mod notices;
mod platform;
mod web;

use std::path::PathBuf;

use build::Build;

use crate::{Result, USAGE, root};

type Package = fn(&Build) -> Result;

const PACKAGES: [(&str, Package); 5] = [
    ("c", c::package),
    ("python", hosts::python),
    ("unity", hosts::unity),
    ("godot", hosts::godot),
    ("web", web::package),
];

/// Builds the web package into `dist`, and serves it until it is interrupted.
pub fn serve(arguments: &[&str]) -> Result {
    let (mut port, mut profile) = ("8080", "dist");
    for pair in arguments.chunks(2) {
        match pair {
            ["--port", value] if value.parse::<u16>().is_ok() => port = value,
            ["--profile", value] => profile = value,
            _ => {
                return Err(
                    format!("{} is not an option with its value\n{USAGE}", pair.join(" ")).into()
                );
            }
        }
    }
    let build = Build::new(None, profile, root().join("dist"))?;
    web::package(&build)?;
    web::serve(&build, port)
}

pub fn run(arguments: &[&str]) -> Result {
    let (mut target, mut profile, mut out) = (None, "dist", root().join("dist"));
    let (mut chosen, mut arguments) = (Vec::new(), arguments.iter().copied());
    while let Some(argument) = arguments.next() {
        let mut value = || arguments.next().ok_or(format!("{argument} needs a value\n{USAGE}"));
        match argument {
            "--target" => target = Some(value()?),
            "--profile" => profile = value()?,
            "--out" => out = PathBuf::from(value()?),
            _ if PACKAGES.iter().any(|(name, _)| *name == argument) => chosen.push(argument),
            _ => return Err(format!("{argument} is not a package or an option\n{USAGE}").into()),
        }
    }
    let build = Build::new(target, profile, std::path::absolute(out)?)?;
    for (name, package) in PACKAGES {
        // The web package needs tools of its own, so it has to be asked for.
        if chosen.is_empty() && name != "web" || chosen.contains(&name) {
            package(&build)?;
        }
    }
    Ok(())
}
