//! The source's imports, against the layers of docs/architecture.md.

use std::fs;
use std::path::Path;

/// Each may import only from those before it.
const LAYERS: [&str; 7] = ["simd", "problem", "gpu", "search", "strategy", "format", "ffi"];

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
