//! Imports in `src` run one way: up the list of layers in `docs/architecture.md`, and never in a
//! circle of files.
//!
//! `scanner` finds the paths that a file names. This file follows each to the file that it means.

mod scanner;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

use crate::support::{project_file, project_path};
use scanner::Reference;

/// What is in `src` but is no layer: the two roots, and the property tests, which may use anything.
const NOT_LAYERS: [&str; 3] = ["lib", "main", "properties"];

/// The path of a module, such as `["formats", "alb"]`. That of `lib.rs` is empty.
type Module = Vec<String>;

struct SourceFile {
    /// Its path under `src`, such as `formats/alb.rs`.
    name: String,
    references: Vec<Reference>,
}

impl SourceFile {
    /// A folder's `mod.rs` may use the folder's files, and they may use it.
    fn is_head_of_folder(&self) -> bool {
        self.name.ends_with("mod.rs") || self.name == "lib.rs"
    }
}

#[derive(Default)]
struct Sources {
    files: BTreeMap<Module, SourceFile>,
}

impl Sources {
    fn of_project() -> Self {
        let mut sources = Self::default();
        sources.add_folder(&project_path("src"));
        sources
    }

    fn add_folder(&mut self, folder: &Path) {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                self.add_folder(&path);
            } else if path.extension().is_some_and(|it| it == "rs") {
                let name = path.strip_prefix(project_path("src")).unwrap();
                let source = std::fs::read_to_string(&path).unwrap();
                self.add_file(name.to_str().unwrap(), &source);
            }
        }
    }

    fn add_file(&mut self, name: &str, source: &str) {
        let stem = name.strip_suffix(".rs").unwrap();
        let mut module: Module = stem.split('/').map(str::to_owned).collect();
        if stem == "lib" || stem.ends_with("/mod") {
            module.pop();
        }
        let file = SourceFile {
            name: name.to_owned(),
            references: scanner::references(source, &module),
        };
        self.files.insert(module, file);
    }

    /// The file in which the item at `path` is written. Where a `mod.rs` only passes the item on
    /// with a `use`, that is followed.
    fn home_of(&self, path: &[String]) -> &SourceFile {
        let mut length = path.len();
        while !self.files.contains_key(&path[..length]) {
            length -= 1;
        }
        let file = &self.files[&path[..length]];
        if file.is_head_of_folder()
            && let Some(item) = path.get(length)
            && let Some(import) = file.references.iter().find(|reference| {
                reference.imported_as.as_ref() == Some(item) && !reference.is_in_tests
            })
            && !path.starts_with(&import.path)
        {
            return self.home_of(&[&import.path, &path[length + 1..]].concat());
        }
        file
    }

    /// The top folders and files of `src`, as layers are named.
    fn layers(&self) -> BTreeSet<&str> {
        let all = self.files.values().map(|file| layer_of(&file.name));
        all.filter(|name| !NOT_LAYERS.contains(name)).collect()
    }

    /// A sentence for each import of a layer that comes later in `layers`.
    fn imports_down_the_list(&self, layers: &[&str]) -> BTreeSet<String> {
        let rank = |layer: &str| layers.iter().position(|&it| it == layer);
        let mut faults = BTreeSet::new();
        for file in self.files.values() {
            let Some(own_rank) = rank(layer_of(&file.name)) else {
                continue;
            };
            for reference in &file.references {
                // A later layer may pass on an earlier one's item, and `lib.rs` those of any layer.
                let named = reference.path.first().map_or("lib", String::as_str);
                let home = layer_of(&self.home_of(&reference.path).name);
                for layer in [named, home] {
                    if rank(layer).is_some_and(|rank| rank > own_rank) {
                        faults.insert(format!("{} imports {layer}", file.name));
                    }
                }
            }
        }
        faults
    }

    /// For each file, the other files that it uses outside its tests. Heads of folders are left out.
    fn import_graph(&self) -> BTreeMap<&str, BTreeSet<&str>> {
        let mut graph = BTreeMap::new();
        for file in self.files.values().filter(|it| !it.is_head_of_folder()) {
            let mut imported = BTreeSet::new();
            for reference in file.references.iter().filter(|it| !it.is_in_tests) {
                let home = self.home_of(&reference.path);
                if !home.is_head_of_folder() && home.name != file.name {
                    imported.insert(home.name.as_str());
                }
            }
            graph.insert(file.name.as_str(), imported);
        }
        graph
    }

    /// Circles of imports, as `a.rs -> b.rs -> a.rs`. Every file that is on a circle is in one of them.
    fn circles(&self) -> Vec<String> {
        let graph = self.import_graph();
        let mut circles = Vec::new();
        let mut reported = BTreeSet::new();
        for &file in graph.keys() {
            if !reported.contains(file)
                && let Some(circle) = shortest_circle(&graph, file)
            {
                circles.push(circle.join(" -> "));
                reported.extend(circle);
            }
        }
        circles
    }
}

fn layer_of(file_name: &str) -> &str {
    file_name.split(['/', '.']).next().unwrap()
}

/// Searches breadth first for a way from `start` back to it.
fn shortest_circle<'a>(
    graph: &BTreeMap<&'a str, BTreeSet<&'a str>>,
    start: &'a str,
) -> Option<Vec<&'a str>> {
    let mut ways = VecDeque::from([vec![start]]);
    let mut reached = BTreeSet::new();
    while let Some(way) = ways.pop_front() {
        for &next in &graph[way.last().unwrap()] {
            let longer = [&way[..], &[next]].concat();
            if next == start {
                return Some(longer);
            }
            if reached.insert(next) {
                ways.push_back(longer);
            }
        }
    }
    None
}

/// The names in backticks in the first column of the page's first table.
fn listed_layers(page: &str) -> Vec<&str> {
    let table = page
        .lines()
        .skip_while(|line| !line.starts_with('|'))
        .take_while(|line| line.starts_with('|'));
    let mut layers = Vec::new();
    for row in table {
        let first_cell = row.split('|').nth(1).unwrap();
        layers.extend(first_cell.split('`').skip(1).step_by(2));
    }
    layers
}

#[test]
fn imports_point_only_up_the_list_in_the_architecture() {
    let page = project_file("docs/architecture.md");
    let layers = listed_layers(&page);
    let sources = Sources::of_project();
    let faults = sources.imports_down_the_list(&layers);
    assert!(faults.is_empty(), "{faults:#?}");
    assert_eq!(
        BTreeSet::from_iter(layers),
        sources.layers(),
        "the page must list just the modules in src"
    );
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let sources = Sources::of_project();
    assert!(sources.import_graph().values().flatten().count() > 100);
    let circles = sources.circles();
    assert!(circles.is_empty(), "{circles:#?}");
}

fn sample(files: &[(&str, &str)]) -> Sources {
    let mut sources = Sources::default();
    for (name, source) in files {
        sources.add_file(name, source);
    }
    sources
}

#[test]
fn a_circle_is_found_however_its_imports_are_written() {
    let sources = sample(&[
        ("lib.rs", "mod top;"),
        ("top/mod.rs", "pub use d::Hidden as Shown;"),
        ("top/a.rs", "fn a() { super::b::b() }"),
        ("top/b.rs", "use crate::{top::{c::C}};"),
        ("top/c.rs", "use super::Shown;"),
        ("top/d.rs", "struct Hidden(crate::top::a::A);"),
        ("top/e.rs", "use super::f::F;"),
        ("top/f.rs", "mod tests { use super::super::e::E; }"),
    ]);
    assert_eq!(
        sources.circles(),
        ["top/a.rs -> top/b.rs -> top/c.rs -> top/d.rs -> top/a.rs"]
    );
}

#[test]
fn an_import_down_the_list_is_found_however_it_is_written() {
    let sources = sample(&[
        ("lib.rs", "pub use late::Public;"),
        ("early/mod.rs", "fn f() { super::late::g() }"),
        ("early/nested.rs", "use crate::{early::f, late::{g}};"),
        ("early/by_root.rs", "use crate::Public;"),
        ("late.rs", "use crate::early::f;"),
    ]);
    assert_eq!(
        Vec::from_iter(sources.imports_down_the_list(&["early", "late"])),
        [
            "early/by_root.rs imports late",
            "early/mod.rs imports late",
            "early/nested.rs imports late",
        ]
    );
}
