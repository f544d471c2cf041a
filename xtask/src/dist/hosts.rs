//! The packages for Python, Unity and Godot: their sources, with a library for each platform.

use std::path::PathBuf;

use super::build::Build;
use super::platform::System;
use super::{archive, c, files, notices, universal};
use crate::declarations::{CSHARP, HEADER};
use crate::{Result, root};

pub fn python(build: &Build) -> Result {
    let library = build.platform.system.shared("roomwalk");
    let (package, built) = (build.package_folder("python")?, c::libraries(build)?.join(&library));
    files::mirror(&root().join("bindings/python"), &package, "native")?;
    let native = package.join("roomwalk/native");
    files::copy(&root().join(HEADER), &native.join("roomwalk.h"))?;
    build.ship(&built, &native.join(build.platform.name).join(library))?;
    // Only the inner ones are installed.
    notices::write("roomwalk", &native)?;
    notices::write("roomwalk", &package)
}

pub fn unity(build: &Build) -> Result {
    const STEM: &str = "audioplugin_roomwalk";
    let (source, package) = (root().join("unity/package"), build.package_folder("unity")?);
    let (name, system) = (build.platform.name, build.platform.system);
    // What Unity is told about a platform's library stands ready in that platform's folder.
    let (settings, plugins) = (source.join("Plugins"), package.join("Plugins"));
    if !settings.join(name).is_dir() {
        println!("Unity has no player for {name}, so its package is left as it is");
        return Ok(());
    }
    let (crate_type, library) = match system {
        System::Ios => ("staticlib", system.archive(STEM)),
        _ => ("cdylib", system.shared(STEM)),
    };
    let built = build.library("roomwalk-unity", crate_type, &[])?.join(&library);
    files::mirror(&source, &package, "Plugins")?;
    files::copy(&root().join(CSHARP), &package.join("Runtime/Native.g.cs"))?;
    files::mirror(&settings.join(name), &plugins.join(name), "")?;
    files::copy(&settings.join(format!("{name}.meta")), &plugins.join(format!("{name}.meta")))?;
    // On macOS Unity looks for audio plug-ins under their bare name.
    let shipped = if system == System::MacOs { format!("{STEM}.dylib") } else { library };
    build.ship(&built, &plugins.join(name).join(shipped))?;
    let hall = package.join("Samples~/Hall/Resources/RoomwalkHall.arir");
    notices::write("roomwalk-unity", &package)?;
    build.write_with_example("roomwalk-unity", "sample_room", &hall)?;
    // The Package Manager wants all of it in a folder named `package`.
    archive::write_tarball(&package, "package", &unity_tarball(build))
}

pub fn unity_tarball(build: &Build) -> PathBuf {
    build.out.join(format!("org.roomwalk.unity-{}.tgz", build.version))
}

pub fn godot(build: &Build) -> Result {
    let add_on = build.package_folder("godot/addons/roomwalk")?;
    let library = build.platform.system.shared("roomwalk_godot");
    let built = build.library("roomwalk-godot", "cdylib", &[])?.join(&library);
    files::mirror(&root().join("godot/addons/roomwalk"), &add_on, "bin")?;
    let shipped = add_on.join(build.platform.godot_library());
    if build.platform.system == System::MacOs {
        let earlier = files::read(&shipped).unwrap_or_default();
        files::write_program(&shipped, universal::with(&files::read(&built)?, &earlier)?)?;
        files::state_size(&shipped)?;
    } else {
        build.ship(&built, &shipped)?;
    }
    notices::write("roomwalk-godot", &add_on)
}
