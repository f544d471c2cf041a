//! Builds the packages that users copy.
//!
//! A run builds for one target. The Unity, Godot and Python packages keep the libraries of earlier
//! runs, so that one package serves all platforms.

mod archive;
mod build;
mod c;
mod cli;
mod files;
mod glibc;
mod hosts;
mod notices;
mod platform;
mod release;
mod universal;
mod web;
mod zig;

use std::path::PathBuf;

use build::Build;

use crate::{Result, USAGE, root};

struct Package {
    name: &'static str,
    build: fn(&Build) -> Result,
    archive: fn(&Build) -> Result,
    /// Phones have no use for it.
    is_for_desktops: bool,
}

/// Python follows C, whose library it shares.
const PACKAGES: [Package; 6] = [
    Package { name: "cli", build: cli::package, archive: release::cli, is_for_desktops: true },
    Package { name: "c", build: c::package, archive: release::c, is_for_desktops: false },
    Package {
        name: "python",
        build: hosts::python,
        archive: release::python,
        is_for_desktops: true,
    },
    Package { name: "unity", build: hosts::unity, archive: release::unity, is_for_desktops: false },
    Package { name: "godot", build: hosts::godot, archive: release::godot, is_for_desktops: false },
    Package { name: "web", build: web::package, archive: release::web, is_for_desktops: false },
];

/// What `dist` builds if no package is named. The web package needs tools of its own.
const USUAL_PACKAGES: [&str; 4] = ["c", "python", "unity", "godot"];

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

/// Builds packages.
pub fn run(arguments: &[&str]) -> Result {
    let (build, named) = parse(arguments)?;
    let names = if named.is_empty() { &USUAL_PACKAGES[..] } else { &named };
    PACKAGES.iter().filter(|it| names.contains(&it.name)).try_for_each(|it| (it.build)(&build))
}

/// Builds packages, and packs them into archives with checksums.
pub fn release(arguments: &[&str]) -> Result {
    let (build, named) = parse(arguments)?;
    if build.uses_system_linker {
        return Err("a release has to load on older systems; leave --system-linker out".into());
    }
    let is_of_use = |it: &Package| build.platform.system.is_desktop() || !it.is_for_desktops;
    let is_wanted =
        |it: &&Package| if named.is_empty() { is_of_use(it) } else { named.contains(&it.name) };
    if PACKAGES.iter().filter(is_wanted).any(|it| it.name == "web") {
        web::check_tools()?;
    }
    for package in PACKAGES.iter().filter(is_wanted) {
        (package.build)(&build)?;
        (package.archive)(&build)?;
        // After each, so that the list is true even if a later one fails.
        release::write_checksums(&build)?;
    }
    Ok(())
}

/// The build, and the packages that are named.
fn parse<'a>(arguments: &[&'a str]) -> Result<(Build, Vec<&'a str>)> {
    let (mut target, mut profile, mut out) = (None, "dist", root().join("dist"));
    let (mut named, mut uses_system_linker) = (Vec::new(), false);
    let mut arguments = arguments.iter().copied();
    while let Some(argument) = arguments.next() {
        let mut value = || arguments.next().ok_or(format!("{argument} needs a value\n{USAGE}"));
        match argument {
            "--target" => target = Some(value()?),
            "--profile" => profile = value()?,
            "--out" => out = PathBuf::from(value()?),
            "--system-linker" => uses_system_linker = true,
            _ if PACKAGES.iter().any(|package| package.name == argument) => named.push(argument),
            _ => return Err(format!("{argument} is not a package or an option\n{USAGE}").into()),
        }
    }
    let build = Build::new(target, profile, std::path::absolute(out)?)?;
    Ok((Build { uses_system_linker, ..build }, named))
}
