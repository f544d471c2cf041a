//! Zig as the linker. It links for an old glibc on any Linux, and for macOS without Apple's SDK.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::files;
use super::platform::{OLDEST_GLIBC, OLDEST_MACOS, Platform, System};
use crate::Result;

/// From PyPI, where their makers publish them. The first adapts rustc's arguments for the second.
const PACKAGES: [&str; 2] = ["cargo-zigbuild==0.24.1", "ziglang==0.17.1"];

/// Zig's name for a platform, if this machine should link for it with Zig.
pub fn target(platform: Platform) -> Option<String> {
    let processor = platform.triple.split('-').next()?;
    match platform.system {
        System::Linux if cfg!(unix) => Some(format!("{processor}-linux-gnu.2.{OLDEST_GLIBC}")),
        System::MacOs if cfg!(target_os = "linux") => {
            Some(format!("{processor}-macos.{OLDEST_MACOS}-none"))
        }
        _ => None,
    }
}

/// Gives a program that links for a target. Zig is installed into `folder` if it is not there.
pub fn linker(target: &str, folder: &Path) -> Result<PathBuf> {
    let (tools, stamp) = (folder.join("tools"), folder.join("installed"));
    if files::read(&stamp).ok() != Some(PACKAGES.join(" ").into_bytes()) {
        eprintln!("installing Zig, the linker for {target}, into {}", folder.display());
        files::remove(&tools)?;
        let mut pip = Command::new("python3");
        pip.args([
            "-m",
            "pip",
            "install",
            "--quiet",
            "--disable-pip-version-check",
            "--no-compile",
        ]);
        if !pip.arg("--target").arg(&tools).args(PACKAGES).status().is_ok_and(|it| it.success()) {
            return Err("Zig could not be installed from PyPI; install Python 3 and pip".into());
        }
        files::write(&stamp, PACKAGES.join(" "))?;
    }
    let script = folder.join(format!("{target}-cc"));
    let text = format!(
        r#"#!/bin/sh
tools=$(dirname "$0")/tools
export CARGO_ZIGBUILD_ZIG_PATH="$tools/ziglang/zig"
exec "$tools/bin/cargo-zigbuild" zig cc -- -target {target} "$@"
"#
    );
    files::write_program(&script, text)?;
    Ok(script)
}
