//! The package of the command line.

use super::build::Build;
use super::{files, notices};
use crate::{Result, root};

pub fn package(build: &Build) -> Result {
    let folder = build.platform_folder("cli")?;
    let program = if build.platform.system.is_windows() { "roomwalk.exe" } else { "roomwalk" };
    let built = build.program("roomwalk")?.join(program);
    files::remove(&folder)?;
    notices::write_with_features("roomwalk", "cli", &folder)?;
    files::copy(&root().join("examples/two_rooms.json"), &folder.join("two_rooms.json"))?;
    build.ship(&built, &folder.join(program))
}
