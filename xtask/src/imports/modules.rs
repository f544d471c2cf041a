//! The tree of a crate's modules, found by following its `mod` declarations.

use std::collections::BTreeMap;

use syn::Item;

use super::names::{Names, is_test_only};
use crate::Result;

/// The text of each file, by its path with forward slashes.
pub type Sources = BTreeMap<String, String>;

/// The place of the crate's root in the list of modules.
pub const ROOT: usize = 0;

pub struct Module {
    pub file: String,
    pub parent: Option<usize>,
    pub children: BTreeMap<String, usize>,
    pub names: Names,
}

/// All modules of a crate but those for tests. They refer to each other by their places in the list.
pub fn read(sources: &Sources, root_file: &str) -> Result<Vec<Module>> {
    let mut reader = Reader { sources, modules: Vec::new() };
    let folder = root_file.rsplit_once('/').map_or("", |(folder, _)| folder);
    reader.add_file(root_file, folder, None)?;
    Ok(reader.modules)
}

struct Reader<'a> {
    sources: &'a Sources,
    modules: Vec<Module>,
}

impl Reader<'_> {
    fn add_file(&mut self, file: &str, folder: &str, parent: Option<usize>) -> Result<usize> {
        let parsed =
            syn::parse_file(&self.sources[file]).map_err(|error| format!("{file}: {error}"))?;
        self.add(&parsed.items, file, folder, parent)
    }

    /// `folder` holds the files of the module's children.
    fn add(
        &mut self,
        items: &[Item],
        file: &str,
        folder: &str,
        parent: Option<usize>,
    ) -> Result<usize> {
        let index = self.modules.len();
        let names = Names::of(items);
        self.modules.push(Module { file: file.into(), parent, children: BTreeMap::new(), names });
        for item in items.iter().filter(|item| !is_test_only(item)) {
            let Item::Mod(declared) = item else { continue };
            let folder = format!("{folder}/{}", declared.ident);
            let child = if let Some((_, items)) = &declared.content {
                self.add(items, file, &folder, Some(index))?
            } else {
                let candidates = [format!("{folder}.rs"), format!("{folder}/mod.rs")];
                let found = candidates.iter().find(|path| self.sources.contains_key(*path));
                let missing = || format!("{file}: the module {} has no file", declared.ident);
                self.add_file(found.ok_or_else(missing)?, &folder, Some(index))?
            };
            self.modules[index].children.insert(declared.ident.to_string(), child);
        }
        Ok(index)
    }
}
