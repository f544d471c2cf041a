//! The archives of a release, each made from its package, and their checksums.

use std::fmt::Write;
use std::path::PathBuf;
use std::process::Command;

use sha2::{Digest, Sha256};

use super::build::{Build, output};
use super::{archive, files, hosts};
use crate::Result;

const CHECKSUMS: &str = "SHA256SUMS";

fn folder(build: &Build) -> PathBuf {
    build.out.join("release")
}

pub fn c(build: &Build) -> Result {
    platform_archive(build, "c")
}

pub fn cli(build: &Build) -> Result {
    platform_archive(build, "cli")
}

fn platform_archive(build: &Build, package: &str) -> Result {
    let from = build.platform_folder(package)?;
    let name = format!("roomwalk-{package}-{}-{}", build.version, build.platform.triple);
    if build.platform.system.is_windows() {
        archive::write_zip(&from, &name, &folder(build).join(format!("{name}.zip")))
    } else {
        archive::write_tarball(&from, &name, &folder(build).join(format!("{name}.tar.gz")))
    }
}

/// It is unpacked into a project as it is.
pub fn godot(build: &Build) -> Result {
    const ADD_ON: &str = "addons/roomwalk";
    let to = folder(build).join(format!("roomwalk-godot-{}.zip", build.version));
    archive::write_zip(&build.out.join("godot").join(ADD_ON), ADD_ON, &to)
}

pub fn unity(build: &Build) -> Result {
    let tarball = hosts::unity_tarball(build);
    match tarball.file_name().filter(|_| tarball.exists()) {
        Some(name) => files::copy(&tarball, &folder(build).join(name)),
        // Unity has no player for the only platform that has been built.
        None => Ok(()),
    }
}

pub fn web(build: &Build) -> Result {
    let name = format!("roomwalk-{}.tgz", build.version);
    files::copy(&build.out.join(&name), &folder(build).join(name))
}

/// A wheel with this platform's library alone.
pub fn python(build: &Build) -> Result {
    let tag = build.platform.wheel_tag().ok_or("Python has no wheels for this platform")?;
    let staging = build.target_folder.join("wheel");
    files::remove(&staging)?;
    files::mirror(&build.out.join("python"), &staging, "")?;
    let native = staging.join("roomwalk/native");
    for name in files::names(&native) {
        if native.join(&name).is_dir() && name != build.platform.name {
            files::remove(&native.join(name))?;
        }
    }
    let mut pip = Command::new(if cfg!(windows) { "python" } else { "python3" });
    pip.args(["-m", "pip", "wheel", "--quiet", "--disable-pip-version-check", "--no-deps"]);
    pip.arg("--use-pep517").arg(format!("--config-settings=--build-option=--plat-name={tag}"));
    output(pip.arg("--wheel-dir").arg(folder(build)).arg(staging))?;
    files::state_size(&folder(build).join(format!("roomwalk-{}-py3-none-{tag}.whl", build.version)))
}

/// Lists all of this version's archives, those of earlier runs too, as `sha256sum --check` reads them.
pub fn write_checksums(build: &Build) -> Result {
    let (folder, mut sums) = (folder(build), String::new());
    for name in files::names(&folder).into_iter().filter(|name| name.contains(&build.version)) {
        writeln!(sums, "{:x}  {name}", Sha256::digest(files::read(&folder.join(&name))?))?;
    }
    files::write(&folder.join(CHECKSUMS), sums)
}
