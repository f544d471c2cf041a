//! Finds the circles among the files and subfolders of each folder.
//!
//! That finds every circle of files too: it shows in the deepest folder that holds all of them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::resolve::Imports;

/// For each file or folder, the neighbours that it imports, each with one import as an example.
type Graph<'a> = BTreeMap<&'a str, BTreeMap<&'a str, String>>;

/// Describes the shortest circle through each file or folder that lies on one.
pub fn find(imports: &Imports) -> Vec<String> {
    let mut graph = Graph::new();
    for ((from, to), path) in imports {
        let example = || format!("  {from} imports {path} from {to}");
        let neighbours = graph.entry(branch(from, to)).or_default();
        neighbours.entry(branch(to, from)).or_insert_with(example);
    }
    let mut seen = BTreeSet::new();
    let circles = graph.keys().filter_map(|start| shortest_circle(&graph, start));
    let distinct = circles.filter(|circle| seen.insert(BTreeSet::from_iter(circle.clone())));
    let describe = |circle: Vec<&str>| {
        let examples = circle.windows(2).map(|step| graph[step[0]][step[1]].as_str());
        format!("{}\n{}", circle.join(" -> "), examples.collect::<Vec<_>>().join("\n"))
    };
    distinct.map(describe).collect()
}

/// The widest folder that holds `file` and not `other`, or else the file itself.
fn branch<'a>(file: &'a str, other: &str) -> &'a str {
    let mut folders = file.match_indices('/').map(|(slash, _)| &file[..=slash]);
    folders.find(|folder| !other.starts_with(folder)).unwrap_or(file)
}

/// It starts and ends with `start`.
fn shortest_circle<'a>(graph: &Graph<'a>, start: &'a str) -> Option<Vec<&'a str>> {
    let (mut routes, mut reached) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(route) = routes.pop_front() {
        for &next in graph.get(route.last()?).into_iter().flat_map(BTreeMap::keys) {
            let longer = [&route[..], &[next]].concat();
            if next == start {
                return Some(longer);
            }
            if reached.insert(next) {
                routes.push_back(longer);
            }
        }
    }
    None
}
