//! The public benchmark libraries, read from the folder that `REACH_DATA` names.

#[path = "support/data.rs"]
mod data;

use std::path::{Path, PathBuf};

use extended_reach::format::{Loaded, ReadError, ReadOptions, read_instance, read_solution};
use extended_reach::{Kind, Options, Problem, solve};

fn data() -> PathBuf {
    data::folder().expect("REACH_DATA is not set")
}

fn read(file: impl AsRef<Path>) -> Result<Loaded, ReadError> {
    read_instance(data().join(file), &ReadOptions::default())
}

/// The files of these folders, as `folder/name`.
fn files(folders: &[&str]) -> Vec<String> {
    let mut all = Vec::new();
    for folder in folders {
        for entry in data().join(folder).read_dir().unwrap() {
            all.push(format!("{folder}/{}", entry.unwrap().file_name().display()));
        }
    }
    all.sort();
    all
}

/// The problem, n and best known value of a file.
fn published(file: &str) -> (String, usize, i64) {
    let table = std::fs::read_to_string(data().join("best-known.tsv")).unwrap();
    let mut rows = table.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let row = rows.find(|row| row[3] == file).unwrap_or_else(|| panic!("{file} is not listed"));
    (row[0].to_owned(), row[4].parse().unwrap(), row[5].parse().unwrap())
}

#[test]
#[ignore = "needs the public data in REACH_DATA"]
fn every_instance_reads() {
    let mut all = files(&["tsplib", "atsp", "qaplib", "lolib-io", "xlolib", "xlolib2"]);
    all.retain(|file| !file.ends_with(".sln") && !file.ends_with(".tour"));
    assert!(all.len() > 380);
    for file in all {
        let Loaded { instance, warnings, .. } = read(&file).unwrap();
        let (problem, n, _) = published(&file);
        let problem = problem.replace("atsp", "tsp");
        assert_eq!((instance.kind().name(), instance.size()), (&*problem, n), "{file}");
        assert!(warnings.is_empty(), "{file}: {warnings:?}");
    }
}

#[test]
#[ignore = "needs the public data in REACH_DATA"]
fn every_atsp_and_the_tour_with_a_fixed_edge_are_solved() {
    for file in files(&["atsp"]).into_iter().chain(["tsplib/linhp318.tsp".into()]) {
        let (route, mut options) =
            (read(&file).unwrap().instance.to_route().unwrap(), Options::default());
        // The published value leaves the fixed edge out.
        let fixed = route.fixed_edges().iter().filter_map(|&(from, to)| route.distance(from, to));
        let optimum = published(&file).2 + fixed.sum::<i64>();
        (options.target, options.evaluations) = (Some(optimum), Some(100_000_000));
        assert_eq!(solve(&route, &options).unwrap().objective, optimum, "{file}");
    }
}

#[test]
#[ignore = "needs the public data in REACH_DATA"]
fn every_solution_has_its_published_value() {
    let (mut count, mut inverted, mut doubted) = (0, Vec::new(), Vec::new());
    for file in files(&["tsplib", "qaplib"]) {
        let instance = file.replace(".opt.tour", ".tsp").replace(".sln", ".dat");
        if instance == file {
            continue;
        }
        let solution = read_solution(data().join(&file), &read(&instance).unwrap()).unwrap();
        let name = file[7..].split('.').next().unwrap().to_owned();
        // The best known value of tai100a is newer than its `.sln`.
        let value = if name == "tai100a" { 21_052_466 } else { published(&instance).2 };
        assert_eq!(solution.objective, value, "{file}");
        inverted.extend(solution.inverted.then(|| name.clone()));
        doubted.extend((!solution.warnings.is_empty()).then_some(name));
        count += 1;
    }
    assert_eq!(count, 33 + 131);
    let inverses = ["esc128", "kra30a", "kra30b", "ste36c", "tai60a", "tai80a", "tho150", "tho30"];
    assert_eq!(inverted, inverses);
    assert_eq!(doubted, ["kra32"]);
}

#[test]
#[ignore = "needs the public data in REACH_DATA"]
fn the_canonical_tours_have_the_lengths_that_tsplib_gives() {
    for (name, length) in [("pcb442", 221_440), ("gr666", 423_710), ("att532", 309_636)] {
        let tsp = read(format!("tsplib/{name}.tsp")).unwrap().instance;
        assert_eq!(tsp.evaluate(&Vec::from_iter(0..tsp.size())), Ok(length), "{name}");
    }
}

#[test]
#[ignore = "needs the public data in REACH_DATA"]
fn every_graph_and_election_reads_and_small_circuits_are_solved() {
    let (mut as_lop, mut options) = (ReadOptions::default(), Options::default());
    (as_lop.problem, options.starts) = (Some(Kind::Lop), Some(600));
    for file in files(&["fas"]) {
        let Loaded { instance, warnings, .. } = read_instance(data().join(&file), &as_lop).unwrap();
        let (_, n, least) = published(&file);
        assert!(instance.size() == n && warnings.iter().all(|it| it.contains("itself")), "{file}");
        if ["ecc.d", "s953.d", "s5378.d"].iter().any(|name| file.ends_with(name)) {
            assert_eq!(
                instance.against(solve(&instance, &options).unwrap().objective),
                Some(least)
            );
        }
    }
    for file in files(&["preflib"]) {
        let Loaded { labels, warnings, .. } = read(&file).unwrap();
        assert!(labels.is_some() && warnings.is_empty(), "{file}: {warnings:?}");
    }
}
