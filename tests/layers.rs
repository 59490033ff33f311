//! The source's imports, against the layers of docs/architecture.md.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each may import only from those before it.
const LAYERS: [&str; 8] =
    ["simd", "problem", "gpu", "search", "strategy", "model", "format", "ffi"];

/// The path and the code of each file below `folder`, without its comments and tests.
fn sources(folder: &Path) -> Vec<(String, String)> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: &Path| {
        let text = fs::read_to_string(path).unwrap();
        let lines = text.lines().take_while(|line| *line != "mod tests {");
        let code = lines.filter_map(|line| line.split("//").next()).collect::<Vec<_>>().join("\n");
        vec![(path.display().to_string(), code)]
    };
    entries
        .filter(|path| path.file_stem().unwrap() != "tests")
        .flat_map(|path| if path.is_dir() { sources(&path) } else { read(&path) })
        .collect()
}

fn layer(name: &str) -> Vec<(String, String)> {
    sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(name))
}

#[test]
fn imports_name_their_owner_and_point_one_way() {
    for (index, name) in LAYERS.iter().enumerate() {
        for (path, code) in layer(name) {
            for rest in code.split("use crate::").skip(1) {
                let import = rest.split(';').next().unwrap();
                let owners = match import.strip_prefix('{') {
                    Some(list) => list.split(',').map(str::trim).collect(),
                    None => vec![import],
                };
                for owner in owners {
                    assert!(!owner.starts_with(char::is_uppercase), "{path} imports {owner}");
                    let is_later = LAYERS[index + 1..].iter().any(|it| owner.starts_with(it));
                    assert!(!is_later, "{path} imports {owner}");
                }
            }
        }
    }
}

#[test]
fn the_search_names_no_problem() {
    for (path, code) in layer("search") {
        for word in code.split(|c: char| !c.is_alphanumeric()) {
            let names = ["lop", "tsp", "qap", "instance", "custom"];
            assert!(!names.contains(&word.to_lowercase().as_str()), "{path} names {word}");
        }
    }
}

/// The path of a module or an item from `src`, such as `["problem", "lop"]`.
type ItemPath = Vec<String>;

/// The code of each module of the library and of the command.
fn modules() -> BTreeMap<ItemPath, String> {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let name = |path: &str| {
        let path = Path::new(path).strip_prefix(&src).unwrap().with_extension("");
        let steps = path.iter().map(|step| step.to_str().unwrap().to_owned());
        steps.filter(|step| !["mod", "lib", "main"].contains(&step.as_str())).collect()
    };
    sources(&src).into_iter().map(|(path, code)| (name(&path), code)).collect()
}

/// The paths in the tree that `text` begins with: `a::{b, c::d}` gives `a::b` and `a::c::d`.
fn paths_at(text: &str) -> Vec<ItemPath> {
    let (mut paths, mut path, mut groups) = (Vec::new(), Vec::new(), Vec::new());
    let mut rest = text;
    loop {
        let end = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        path.extend(Some(rest[..end].to_owned()).filter(|word| !word.is_empty() && word != "self"));
        rest = &rest[end..];
        if let Some(inside) = rest.strip_prefix("::{") {
            groups.push(path.len());
            rest = inside.trim_start();
        } else if let Some(after) = rest.strip_prefix("::") {
            rest = after;
        } else {
            paths.push(path.clone());
            while !groups.is_empty() && !rest.starts_with(',') {
                groups.truncate(groups.len() - usize::from(rest.starts_with('}')));
                rest = &rest[1..];
            }
            let Some(&shared) = groups.last() else { return paths };
            path.truncate(shared);
            rest = rest[1..].trim_start();
        }
    }
}

/// The paths that follow each `keyword` in `code`, or that begin with it if it is a path's first step.
fn paths_in(code: &str, keyword: &str) -> Vec<ItemPath> {
    let is_whole = |&at: &usize| !code[..at].ends_with(|c: char| c.is_alphanumeric() || c == ':');
    let skip = if keyword.ends_with("::") { 0 } else { keyword.len() };
    let places = code.match_indices(keyword).map(|(at, _)| at).filter(is_whole);
    places.flat_map(|at| paths_at(&code[at + skip..])).collect()
}

/// The module that defines what `path` names in the module `from`. Re-exports are followed.
fn owner(modules: &BTreeMap<ItemPath, String>, from: &[String], path: &[String]) -> ItemPath {
    let Some((step, rest)) = path.split_first() else { return from.to_vec() };
    let child = [from, &path[..1]].concat();
    let root = if from.first().is_some_and(|first| first == "bin") { &from[..2] } else { &[] };
    match step.as_str() {
        "crate" => owner(modules, root, rest),
        "super" => owner(modules, &from[..from.len() - 1], rest),
        _ if modules.contains_key(&child) => owner(modules, &child, rest),
        _ => {
            let is_source = |import: &ItemPath| import.len() > 1 && import.last() == Some(step);
            match paths_in(&modules[from], "use ").into_iter().find(is_source) {
                Some(import) => owner(modules, from, &[&import, rest].concat()),
                None => from.to_vec(),
            }
        }
    }
}

/// Each pair of sibling modules of which the first, or a module below it, imports from the second.
/// A module and those below it are one unit, so imports between a parent and its child do not count.
fn imports(modules: &BTreeMap<ItemPath, String>) -> BTreeSet<[String; 2]> {
    let mut imports = BTreeSet::new();
    for (from, code) in modules {
        for path in [paths_in(code, "crate::"), paths_in(code, "super::")].concat() {
            let to = owner(modules, from, &path);
            if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
                imports.insert([from, &to].map(|module| module[..=fork].join("::")));
            }
        }
    }
    imports
}

/// The imports that lie on a circle, or on a way from one circle to another.
fn circles(mut imports: BTreeSet<[String; 2]>) -> BTreeSet<[String; 2]> {
    loop {
        let all = imports.clone();
        imports.retain(|[from, to]| {
            all.iter().any(|other| other[1] == *from) && all.iter().any(|other| other[0] == *to)
        });
        if imports == all {
            return imports;
        }
    }
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let mut imports = imports(&modules());
    // The public `Error` holds public types, such as `Backend`, whose methods return an `Error`.
    imports.retain(|[from, _]| from != "error");
    assert_eq!(circles(imports), BTreeSet::new());
}

#[test]
fn a_circle_is_found_through_a_re_export_and_a_child() {
    let files = [
        ("", "pub use b::{inner::Thing, Other};"),
        ("a", "use crate::{c, Thing};"),
        ("b", ""),
        ("b::inner", "fn f() { super::super::a::g() }"),
        ("c", ""),
    ];
    let name = |path: &str| path.split_terminator("::").map(str::to_owned).collect();
    let modules = files.map(|(path, code)| (name(path), code.to_owned())).into();
    let circle = [["a", "b"], ["b", "a"]].map(|import| import.map(str::to_owned));
    assert_eq!(circles(imports(&modules)), circle.into());
}
