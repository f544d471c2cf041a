//! Runs cargo for one target and profile.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use super::notices::THIRD_PARTY;
use super::platform::{OLDEST_MACOS, PLATFORMS, Platform, System, WASM};
use super::{files, glibc, zig};
use crate::{Result, root};

pub struct Build {
    pub platform: Platform,
    pub is_cross: bool,
    /// Roomwalk's own.
    pub version: String,
    /// The folder for the packages.
    pub out: PathBuf,
    /// Links with the system's own tools, where Zig would otherwise be used.
    pub uses_system_linker: bool,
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

/// What makes cargo build a crate's library as the given crate types.
pub fn library_arguments<'a>(package: &'a str, types: &'a str) -> [&'a str; 6] {
    ["--lib", "--no-default-features", "--package", package, "--crate-type", types]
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
            uses_system_linker: false,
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

    /// The folder for a package that holds one platform's files.
    pub fn platform_folder(&self, name: &str) -> Result<PathBuf> {
        let suffix = if self.is_cross { format!("-{}", self.platform.name) } else { String::new() };
        self.package_folder(&format!("{name}{suffix}"))
    }

    /// Copies a library or a program into a package, if it will load where it should.
    pub fn ship(&self, from: &Path, to: &Path) -> Result {
        if self.platform.system == System::Linux && self.zig_target().is_some() {
            glibc::check(from)?;
        }
        files::write_program(to, files::read(from)?)?;
        files::state_size(to)
    }

    fn zig_target(&self) -> Option<String> {
        zig::target(self.platform).filter(|_| !self.uses_system_linker)
    }

    fn zig_linker(&self) -> Result<Option<PathBuf>> {
        let linker = self.zig_target().map(|it| zig::linker(&it, &self.target_folder.join("zig")));
        Ok(linker.transpose().map_err(|error| format!("{error}, or give --system-linker"))?)
    }

    /// Builds a crate's library as the given crate types, and gives the folder that they are in.
    ///
    /// Naming the types lets link-time optimisation work, which it does not beside an rlib.
    pub fn library(&self, package: &str, types: &str, link: &[String]) -> Result<PathBuf> {
        self.compile_native(&library_arguments(package, types), link)
    }

    /// Builds the program that has its crate's name, and gives the folder that it is in.
    pub fn program(&self, package: &str) -> Result<PathBuf> {
        self.compile_native(&["--package", package, "--bin", package], &[])
    }

    fn compile_native(&self, what: &[&str], link: &[String]) -> Result<PathBuf> {
        let general = self.platform.system.link_arguments().iter().copied();
        let link = general.chain(link.iter().map(String::as_str));
        let mut flags: Vec<_> = link.map(|it| format!("-Clink-arg={it}")).collect();
        // For this machine only the last step needs it, so other builds' work is still of use.
        if !self.is_cross {
            flags.extend(self.zig_linker()?.map(|linker| format!("-Clinker={}", linker.display())));
        }
        self.compile(what, self.is_cross.then_some(self.platform.triple), &self.profile, &flags)
    }

    /// Builds for any target, or with `None` for this machine, in any profile and with more flags.
    pub fn compile(
        &self,
        what: &[&str],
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
            // Such a toolchain may lack rust-lld and rust-objcopy, and borrows the usual one's.
            let borrowed = target_libraries(&[])?.with_file_name("bin");
            if borrowed.join("rust-lld").exists() {
                command
                    .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", borrowed.join("rust-lld"));
            }
            let path = std::env::var_os("PATH").unwrap_or_default();
            command
                .env("PATH", std::env::join_paths(std::env::split_paths(&path).chain([borrowed]))?);
        }
        command.args(what).args(["--profile", profile]);
        if self.platform.system == System::MacOs {
            command.env("MACOSX_DEPLOYMENT_TARGET", OLDEST_MACOS);
        }
        if target == Some(self.platform.triple)
            && let Some(linker) = self.zig_linker()?
        {
            let triple = self.platform.triple.to_uppercase().replace('-', "_");
            command.env(format!("CARGO_TARGET_{triple}_LINKER"), linker);
        }
        if let Some(target) = target {
            command.args(["--target", target]);
            folder.push(target);
        }
        output(command.args(["--", "-Cstrip=symbols"]).args(flags))?;
        Ok(folder.join(if profile == "dev" { "debug" } else { profile }))
    }

    /// Runs one of a crate's examples on this machine, to write a file.
    pub fn write_with_example(&self, package: &str, example: &str, path: &Path) -> Result {
        let mut command = cargo("run");
        command.args(["--package", package, "--example", example]);
        output(command.arg("--").arg(path)).map(drop)
    }

    /// One of the target's binutils.
    pub fn tool(&self, name: &str) -> Command {
        let prefix = self.platform.triple.replace("-unknown", "");
        Command::new(if self.is_cross { format!("{prefix}-{name}") } else { name.into() })
    }
}
