//! Runs cargo for one target and profile.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use super::files;
use super::notices::THIRD_PARTY;
use super::platform::{PLATFORMS, Platform, WASM};
use crate::{Result, root};

pub struct Build {
    pub platform: Platform,
    pub is_cross: bool,
    /// Roomwalk's own.
    pub version: String,
    /// The folder for the packages.
    out: PathBuf,
    pub profile: String,
    pub target_folder: PathBuf,
}

/// Runs a command to its end, and gives what it printed.
pub fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let ran = command.stderr(Stdio::inherit()).output();
    let ran = ran.map_err(|error| format!("{program} could not be run ({error}); install it"))?;
    if !ran.status.success() {
        return Err(format!("{command:?} failed").into());
    }
    Ok(String::from_utf8(ran.stdout)?)
}

pub fn cargo(subcommand: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(root()).arg(subcommand);
    command
}

/// The `bin` folder of a toolchain that has the standard library's source, if one has been named.
pub fn build_std_tools() -> Option<PathBuf> {
    std::env::var_os("ROOMWALK_BUILD_STD").map(PathBuf::from)
}

/// Where the usual toolchain has the standard library, with some more arguments for rustc.
pub fn target_libraries(arguments: &[&str]) -> Result<PathBuf> {
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    Ok(output(rustc.args(["--print", "target-libdir"]).args(arguments))?.trim().into())
}

/// What `cargo metadata` says, with some more arguments.
pub fn metadata(arguments: impl IntoIterator<Item = String>) -> Result<Value> {
    Ok(serde_json::from_str(&output(cargo("metadata").arg("--format-version=1").args(arguments))?)?)
}

pub fn packages(metadata: &Value) -> impl Iterator<Item = &Value> {
    metadata["packages"].as_array().into_iter().flatten()
}

impl Build {
    pub fn new(target: Option<&str>, profile: &str, out: PathBuf) -> Result<Self> {
        let about = output(&mut cargo("-vV"))?;
        let host = about.lines().find_map(|line| line.strip_prefix("host: ")).unwrap_or_default();
        let triple = target.unwrap_or(host);
        let platform = PLATFORMS.into_iter().find(|it| it.triple == triple).ok_or_else(|| {
            let known = PLATFORMS.map(|it| it.triple).join(", ");
            format!("there are no packages for {triple}; give --target one of {known}")
        })?;
        let workspace = metadata(["--no-deps".into()])?;
        let core = packages(&workspace).find(|package| package["name"] == "roomwalk");
        Ok(Self {
            platform,
            is_cross: triple != host,
            out,
            version: core.and_then(|it| it["version"].as_str()).ok_or("no roomwalk crate")?.into(),
            profile: profile.into(),
            target_folder: workspace["target_directory"].as_str().ok_or("no target folder")?.into(),
        })
    }

    /// The folder for a package. Its contents get replaced, so they have to be an earlier package's.
    pub fn package_folder(&self, name: &str) -> Result<PathBuf> {
        let folder = self.out.join(name);
        if files::names(&folder).is_empty() || folder.join(THIRD_PARTY).exists() {
            return Ok(folder);
        }
        let folder = folder.display();
        Err(format!("{folder} is not a finished package; remove it, or give another --out").into())
    }

    /// Builds a crate's library as the given crate types, and gives the folder that they are in.
    ///
    /// Naming the types lets link-time optimisation work, which it does not beside an rlib.
    pub fn library(&self, package: &str, types: &str, link: &[String]) -> Result<PathBuf> {
        let general = self.platform.system.link_arguments().iter().copied();
        let link = general.chain(link.iter().map(String::as_str));
        let flags: Vec<_> = link.map(|it| format!("-Clink-arg={it}")).collect();
        self.compile(
            package,
            types,
            self.is_cross.then_some(self.platform.triple),
            &self.profile,
            &flags,
        )
    }

    /// The same for any target, or with `None` for this machine, in any profile and with more flags.
    pub fn compile(
        &self,
        package: &str,
        types: &str,
        target: Option<&str>,
        profile: &str,
        flags: &[String],
    ) -> Result<PathBuf> {
        let (mut command, mut folder) = (cargo("rustc"), self.target_folder.clone());
        if let Some(tools) = build_std_tools().filter(|_| target.is_some()) {
            folder.push("build-std");
            command = Command::new(tools.join("cargo"));
            command
                .current_dir(root())
                .env("RUSTC", tools.join("rustc"))
                .env("RUSTC_BOOTSTRAP", "1");
            // WebAssembly cannot unwind.
            let crates = if target == Some(WASM) { "=std,panic_abort" } else { "" };
            command.args(["rustc", &format!("-Zbuild-std{crates}"), "--target-dir"]).arg(&folder);
            // Such a toolchain may have no linker for it, and borrows the usual one's.
            let linker = target_libraries(&[])?.with_file_name("bin").join("rust-lld");
            if linker.exists() {
                command.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker);
            }
        }
        command.args(["--lib", "--no-default-features", "--package", package]);
        command.args(["--crate-type", types, "--profile", profile]);
        if let Some(target) = target {
            command.args(["--target", target]);
            folder.push(target);
        }
        output(command.args(["--", "-Cstrip=symbols"]).args(flags))?;
        Ok(folder.join(if profile == "dev" { "debug" } else { profile }))
    }

    /// Runs one of a crate's examples on this machine, to write a file.
    pub fn write_with_example(&self, package: &str, example: &str, path: &Path) -> Result {
        // Another target's profile would compile every dependency again, with LTO.
        let profile = if self.is_cross { "dev" } else { &self.profile };
        let mut command = cargo("run");
        command.args(["--package", package, "--example", example, "--profile", profile]);
        output(command.arg("--").arg(path)).map(drop)
    }

    /// One of the target's binutils.
    pub fn tool(&self, name: &str) -> Command {
        let prefix = self.platform.triple.replace("-unknown", "");
        Command::new(if self.is_cross { format!("{prefix}-{name}") } else { name.into() })
    }
}
