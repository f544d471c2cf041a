//! The licences and credits that go into every package.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::path::Path;

use serde_json::Value;

use super::build::{cargo, metadata, output, packages};
use super::files;
use super::platform::PLATFORMS;
use crate::{Result, root};

pub const THIRD_PARTY: &str = "THIRD-PARTY.md";

/// The licences under which a closed game can link a crate statically.
const ALLOWED: [&str; 8] =
    ["MIT", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "ISC", "Zlib", "Unicode-3.0", "MPL-2.0"];

const INTRODUCTION: &str = "# Third-party code

This package contains the Rust standard library (MIT OR Apache-2.0, copyright the Rust Project
Developers) and, on one platform or more, these crates, all unchanged. The source of each is at the
address beside it. The texts that come with them follow the table.

| Crate | Licence | Source |
|---|---|---|
";

/// Writes Roomwalk's own notices, and those of the crates that `package` links.
pub fn write(package: &str, folder: &Path) -> Result {
    write_with_features(package, "", folder)
}

/// The same for a package that is built with some of its features.
pub fn write_with_features(package: &str, features: &str, folder: &Path) -> Result {
    for name in ["LICENSE-MIT", "LICENSE-APACHE", "NOTICE.md"] {
        files::copy(&root().join(name), &folder.join(name))?;
    }
    files::write(&folder.join(THIRD_PARTY), third_party(package, features)?)
}

fn third_party(package: &str, features: &str) -> Result<String> {
    let mut tree = cargo("tree");
    tree.args(["--package", package, "--no-default-features", "--edges=normal,no-proc-macro"]);
    tree.args(["--features", features]);
    let tree = output(
        tree.arg("--prefix=none").args(PLATFORMS.map(|it| format!("--target={}", it.triple))),
    )?;
    let linked: BTreeSet<_> = tree.lines().map(|line| line.trim_end_matches(" (*)")).collect();
    let all = metadata(PLATFORMS.map(|it| format!("--filter-platform={}", it.triple)))?;

    let (mut page, mut texts) = (INTRODUCTION.to_owned(), BTreeMap::<_, Vec<_>>::new());
    for found in packages(&all) {
        let field = |key| Value::as_str(&found[key]).unwrap_or_default();
        let name = format!("{} v{}", field("name"), field("version"));
        // The tree gives our own crates with their paths, so they do not match.
        if !linked.contains(name.as_str()) {
            continue;
        }
        let licence = field("license");
        if !is_allowed(licence) {
            return Err(
                format!("{name} is under \"{licence}\", which may not ship; replace it").into()
            );
        }
        writeln!(page, "| {name} | {licence} | {} |", field("repository"))?;
        let folder = Path::new(field("manifest_path")).with_file_name("");
        for file in files::names(&folder).iter().filter(|file| is_notice(file)) {
            let text = String::from_utf8_lossy(&files::read(&folder.join(file))?).replace('\r', "");
            texts.entry(text.trim_matches('\n').to_owned()).or_default().push(name.clone());
        }
    }
    for (text, names) in texts {
        write!(page, "\n## {}\n\n````text\n{text}\n````\n", names.join(", "))?;
    }
    Ok(page)
}

fn is_notice(file: &str) -> bool {
    ["LICEN", "COPYING", "COPYRIGHT", "NOTICE"].iter().any(|it| file.to_uppercase().starts_with(it))
}

/// Whether each part of an SPDX expression offers an allowed licence.
fn is_allowed(expression: &str) -> bool {
    expression
        .split(" AND ")
        .all(|part| part.split([' ', '/', '(', ')']).any(|it| ALLOWED.contains(&it)))
}
