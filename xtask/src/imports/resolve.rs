//! Follows paths through re-exports and globs to the files that define their items.

use std::collections::BTreeMap;
use std::iter::successors;

use super::modules::{Module, ROOT};
use super::names::Kind;

/// For each importing and imported file, one path by which it does so.
pub type Imports = BTreeMap<(String, String), String>;

/// What a name stands for. A function and a module can share a name, so there may be several.
#[derive(Clone, Copy)]
enum Target {
    Module(usize),
    /// Anything but a module, given by the module that defines it.
    ItemIn(usize),
}

pub fn imports(modules: &[Module]) -> Imports {
    let mut resolver = Resolver { modules, open_lookups: Vec::new() };
    let mut imports = Imports::new();
    for (index, module) in modules.iter().enumerate() {
        let bound = module.names.bindings.iter().filter_map(|binding| match &binding.kind {
            Kind::Item { .. } => None,
            Kind::Import { path, .. } => Some((path, false)),
            Kind::Glob { path } => Some((path, true)),
        });
        for (path, is_glob) in bound.chain(module.names.mentions.iter().map(|path| (path, false))) {
            for target in resolver.path(index, path) {
                let imported = match target {
                    Target::ItemIn(definer) => &modules[definer],
                    // What a glob brings from further away counts where it is mentioned.
                    Target::Module(source) if is_glob && defines_items(&modules[source]) => {
                        &modules[source]
                    }
                    Target::Module(_) => continue,
                };
                if imported.file != module.file {
                    let files = (module.file.clone(), imported.file.clone());
                    let ending = if is_glob { "::*" } else { "" };
                    imports.entry(files).or_insert_with(|| path.join("::") + ending);
                }
            }
        }
    }
    imports
}

fn defines_items(module: &Module) -> bool {
    module.names.bindings.iter().any(|binding| matches!(binding.kind, Kind::Item { .. }))
}

struct Resolver<'a> {
    modules: &'a [Module],
    /// The modules and names that are being looked up, because globs can lead back to them.
    open_lookups: Vec<(usize, &'a str)>,
}

impl<'a> Resolver<'a> {
    /// Empty for a path into another crate, or a local name.
    fn path(&mut self, from: usize, path: &'a [String]) -> Vec<Target> {
        let mut targets = vec![Target::Module(from)];
        for segment in path {
            // What follows a type is one of its variants or associated items.
            let Some(module) = first_module(&targets) else { break };
            targets = match segment.as_str() {
                "crate" => vec![Target::Module(ROOT)],
                "self" => vec![Target::Module(module)],
                "super" => Vec::from_iter(self.modules[module].parent.map(Target::Module)),
                name => self.name(from, module, name),
            };
        }
        targets
    }

    /// What `name` stands for in `module`, as far as the module `from` can see it.
    fn name(&mut self, from: usize, module: usize, name: &'a str) -> Vec<Target> {
        let modules = self.modules;
        let child = modules[module].children.get(name);
        let mut targets = Vec::from_iter(child.map(|&child| Target::Module(child)));
        if self.open_lookups.contains(&(module, name)) {
            return targets;
        }
        self.open_lookups.push((module, name));
        let is_inside = successors(Some(from), |&at| modules[at].parent).any(|at| at == module);
        let visible = modules[module].names.bindings.iter().filter(|it| is_inside || it.is_public);
        let mut hides_globs = false;
        for binding in visible.clone() {
            match &binding.kind {
                Kind::Item { name: bound } if bound == name => targets.push(Target::ItemIn(module)),
                Kind::Import { name: bound, path } if bound == name => {
                    targets.extend(self.path(module, path));
                }
                _ => continue,
            }
            hides_globs = true;
        }
        for binding in visible.filter(|_| !hides_globs) {
            if let Kind::Glob { path } = &binding.kind
                && let Some(source) = self.glob_source(module, path)
            {
                targets.extend(self.name(module, source, name));
            }
        }
        self.open_lookups.pop();
        targets
    }

    /// The module that a glob imports from. A child is taken at once, without asking every other glob.
    fn glob_source(&mut self, module: usize, path: &'a [String]) -> Option<usize> {
        let child = self.modules[module].children.get(path.first()?);
        match (child, path.len()) {
            (Some(&child), 1) => Some(child),
            _ => first_module(&self.path(module, path)),
        }
    }
}

fn first_module(targets: &[Target]) -> Option<usize> {
    targets.iter().find_map(|target| match *target {
        Target::Module(module) => Some(module),
        Target::ItemIn(_) => None,
    })
}
