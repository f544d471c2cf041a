//! The npm package, with the page beside it.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::build::{Build, build_std_tools, cargo, library_arguments, output, target_libraries};
use super::notices::THIRD_PARTY;
use super::platform::WASM;
use super::{files, notices};
use crate::{Result, root};

const MAX_GZIPPED_BYTES: usize = 1_000_000;

const NO_TARGET: &str = "Rust's WebAssembly target is not installed. Install it with

    rustup target add wasm32-unknown-unknown

Or on Debian, let its own toolchain compile the standard library:

    apt-get install rustc-web cargo-web rust-web-src
    export ROOMWALK_BUILD_STD=/usr/bin";

const NO_NODE: &str = "the web package is bundled with Node.js 20 or later and npm; install them from https://nodejs.org";

/// Says what to install, if anything is missing.
pub fn check_tools() -> Result {
    if build_std_tools().is_none()
        && files::names(&target_libraries(&["--target", WASM])?).is_empty()
    {
        return Err(NO_TARGET.into());
    }
    install_node_packages()
}

pub fn package(build: &Build) -> Result {
    let package = build.package_folder("web")?;
    check_tools()?;
    let flags = ["-Clink-arg=--compress-relocations".into()];
    let profile = if build.profile == "dist" { "web" } else { &build.profile };
    let module = build
        .compile(&library_arguments("roomwalk-web", "cdylib"), Some(WASM), profile, &flags)?
        .join("roomwalk_web.wasm");

    // It is put together elsewhere, so that a failure leaves the last package whole.
    let staging = build.target_folder.join("web-package");
    files::remove(&staging)?;
    files::copy(&module, &staging.join("roomwalk.wasm"))?;
    notices::write("roomwalk-web", &staging)?;
    let mut bundle = Command::new("node");
    output(
        bundle
            .arg(root().join("web/tools/bundle.js"))
            .arg(&staging)
            .arg(&build.version)
            .arg(THIRD_PARTY),
    )?;
    write_demo_level(build, &staging.join("page/demo"))?;
    files::mirror(&staging, &package, "")?;

    check_size(build, &package.join("roomwalk.wasm"))?;
    let tarball =
        output(npm().args(["pack", "--silent", "--pack-destination", ".."]).current_dir(&package))?;
    files::state_size(&package.with_file_name(tarball.trim()))
}

pub fn serve(build: &Build, port: &str) -> Result {
    let mut server = Command::new("node");
    server.arg(root().join("web/tools/serve.js")).arg(build.package_folder("web")?).arg(port);
    if server.status()?.success() { Ok(()) } else { Err("the server has stopped".into()) }
}

fn npm() -> Command {
    Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" })
}

/// Installs the bundler and the checkers, unless they are those of the lock file already.
fn install_node_packages() -> Result {
    let version = Command::new("node").arg("--version").output().map_err(|_| NO_NODE)?.stdout;
    let major = String::from_utf8(version)?.split(['v', '.']).nth(1).and_then(|it| it.parse().ok());
    if major < Some(20u32) {
        return Err(NO_NODE.into());
    }
    let web = root().join("web");
    let (lock, stamp) = (web.join("package-lock.json"), web.join("node_modules/.installed"));
    if files::read(&stamp).ok() != Some(files::read(&lock)?) {
        output(npm().args(["ci", "--ignore-scripts", "--no-audit", "--no-fund"]).current_dir(web))?;
        files::copy(&lock, &stamp)?;
    }
    Ok(())
}

/// The page starts with the level of `roomwalk demo`, whose rooms are simulated.
fn write_demo_level(build: &Build, folder: &Path) -> Result {
    std::fs::create_dir_all(folder)?;
    let mut demo = command_line();
    demo.args(["demo", "--save-level"]).arg(folder.join("house.json"));
    output(demo.arg("-o").arg(build.target_folder.join("web-demo.wav"))).map(drop)
}

/// The `roomwalk` command. The variable `ROOMWALK` may name one that is built already.
fn command_line() -> Command {
    std::env::var_os("ROOMWALK").map(Command::new).unwrap_or_else(|| {
        let mut run = cargo("run");
        run.args(["--package", "roomwalk", "--"]);
        run
    })
}

fn check_size(build: &Build, module: &Path) -> Result {
    let mut gzip = GzEncoder::new(Vec::new(), Compression::best());
    gzip.write_all(&files::read(module)?)?;
    let bytes = gzip.finish()?.len();
    files::state_size(module)?;
    println!("{:6.2} MB  the same, gzipped", bytes as f64 / 1e6);
    if bytes > MAX_GZIPPED_BYTES && build.profile == "dist" {
        return Err(format!(
            "the module is over {MAX_GZIPPED_BYTES} bytes gzipped; find what has grown"
        )
        .into());
    }
    Ok(())
}
