//! The package for C and C++: an installation prefix that can be moved anywhere.

use std::path::{Path, PathBuf};

use super::build::{Build, output};
use super::platform::System;
use super::{files, notices};
use crate::declarations::{CSHARP, HEADER};
use crate::{Result, root};

/// The number in the soname. It would only change if old programs stopped working.
const ABI_VERSION: u32 = 1;

const TEMPLATES: [(&str, &str); 3] = [
    ("lib/pkgconfig/roomwalk.pc", include_str!("../../templates/roomwalk.pc")),
    (
        "lib/cmake/roomwalk/roomwalk-config.cmake",
        include_str!("../../templates/roomwalk-config.cmake"),
    ),
    (
        "lib/cmake/roomwalk/roomwalk-config-version.cmake",
        include_str!("../../templates/roomwalk-config-version.cmake"),
    ),
];

/// The name by which programs ask for the shared library.
fn soname(system: System) -> String {
    match system {
        System::Linux => format!("libroomwalk.so.{ABI_VERSION}"),
        System::MacOs => format!("libroomwalk.{ABI_VERSION}.dylib"),
        _ => system.shared("roomwalk"),
    }
}

/// Builds the shared and the static library, and gives the folder that they are in.
pub fn libraries(build: &Build) -> Result<PathBuf> {
    let soname = soname(build.platform.system);
    let link = match build.platform.system {
        System::Linux | System::Android => vec![format!("-Wl,-soname,{soname}")],
        System::MacOs | System::Ios => vec![format!("-Wl,-install_name,@rpath/{soname}")],
        System::WindowsGnu | System::WindowsMsvc => Vec::new(),
    };
    build.library("roomwalk", "cdylib,staticlib", &link)
}

pub fn package(build: &Build) -> Result {
    let prefix = build.platform_folder("c")?;
    let (system, built) = (build.platform.system, libraries(build)?);
    files::remove(&prefix)?;
    files::copy(&root().join(HEADER), &prefix.join("include/roomwalk.h"))?;
    files::copy(&root().join("bindings/cpp/roomwalk.hpp"), &prefix.join("include/roomwalk.hpp"))?;
    files::copy(&root().join(CSHARP), &prefix.join("share/roomwalk/Native.g.cs"))?;
    notices::write("roomwalk", &prefix)?;

    let (plain, soname) = (system.shared("roomwalk"), soname(system));
    let import = match system {
        System::WindowsGnu => "libroomwalk.dll.a",
        System::WindowsMsvc => "roomwalk.dll.lib",
        _ => "",
    };
    let shared = format!("{}/{soname}", if import.is_empty() { "lib" } else { "bin" });
    build.ship(&built.join(&plain), &prefix.join(&shared))?;
    if !import.is_empty() {
        files::copy(&built.join(import), &prefix.join("lib").join(import))?;
    }
    #[cfg(unix)]
    if soname != plain {
        std::os::unix::fs::symlink(&soname, prefix.join("lib").join(plain))?;
    }

    let archive = system.archive("roomwalk");
    let (from, to) = (built.join(&archive), prefix.join("lib").join(&archive));
    if system == System::Linux {
        seal(build, &from, &to)?
    } else {
        files::copy(&from, &to)?
    }
    files::state_size(&to)?;

    let flags: Vec<_> = system.libraries().iter().map(|name| format!("-l{name}")).collect();
    let values = [
        ("@VERSION@", build.version.as_str()),
        ("@SHARED@", &shared),
        ("@SONAME@", &soname),
        ("@IMPORT@", import),
        ("@ARCHIVE@", &archive),
        ("@LIBRARIES@", &system.libraries().join(";")),
        ("@LIBRARY_FLAGS@", &flags.join(" ")),
    ];
    TEMPLATES.into_iter().try_for_each(|(path, template)| {
        let text = values.iter().fold(template.to_owned(), |text, (key, it)| text.replace(key, it));
        files::write(&prefix.join(path), text)
    })
}

/// Makes one object of a static library, with only our own symbols global. A game can then link it
/// beside another Rust library, which has its own copy of Rust's runtime.
fn seal(build: &Build, from: &Path, to: &Path) -> Result {
    let object = to.with_file_name("roomwalk.o");
    let header = String::from_utf8(files::read(&root().join(HEADER))?)?;
    let calls = header.split('(').filter_map(|before| before.rsplit([' ', '*']).next());
    let wanted =
        calls.filter(|it| it.starts_with("roomwalk_")).map(|it| format!("--undefined={it}"));
    let mut link = build.tool("ld");
    link.args(["--relocatable", "--gc-sections", "--force-group-allocation"]).args(wanted);
    output(link.arg(from).arg("-o").arg(&object))?;
    let mut hide = build.tool("objcopy");
    hide.args(["--wildcard", "--keep-global-symbol=roomwalk_*", "--remove-section=.llvm*"]);
    output(hide.arg(&object))?;
    output(build.tool("strip").arg("--strip-unneeded").arg(&object))?;
    output(build.tool("ar").arg("rcsD").arg(to).arg(&object))?;
    files::remove(&object)
}
