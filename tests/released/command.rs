//! The flags, JSON fields and exit codes of the command.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

use crate::{file, recorded};

/// With `--runs 2`, this wrote `runs.csv`.
const COMPARE: &str = "compare random.lop random.tsp --generate qap:12 --instances 1 \
    --algorithm ms,ms-er,ms-er:neighbors=all:order=random --evaluations 200n2";

/// Runs among the released files. Paths to write come apart, as they may have spaces.
fn run(line: &str, outputs: &[(&str, &Path)]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_reach"));
    command.args(line.split(' ')).current_dir(file(""));
    for (flag, path) in outputs {
        command.arg(flag).arg(path);
    }
    command.output().unwrap()
}

fn json(line: &str, outputs: &[(&str, &Path)]) -> Value {
    let ran = run(&format!("{line} --json"), outputs);
    assert!(ran.status.success(), "{line}: {}", String::from_utf8_lossy(&ran.stderr));
    serde_json::from_slice(&ran.stdout).unwrap()
}

/// Objects may have gained fields, and nothing else may differ.
fn assert_holds(found: &Value, released: &Value, place: &str) {
    match (found, released) {
        (Value::Object(found), Value::Object(released)) => {
            for (key, released) in released {
                let found = found.get(key).unwrap_or_else(|| panic!("{place} lacks {key}"));
                assert_holds(found, released, &format!("{place} .{key}"));
            }
        }
        (Value::Array(found), Value::Array(released)) if found.len() == released.len() => {
            found.iter().zip(released).for_each(|pair| assert_holds(pair.0, pair.1, place));
        }
        _ => assert_eq!(found, released, "{place}"),
    }
}

#[test]
fn recorded_commands_print_what_they_did() {
    for name in ["commands.jsonl", "runs.jsonl", "solutions.jsonl"] {
        for (line, released) in recorded(name) {
            assert_holds(&json(&line, &[]), &released, &line);
        }
    }
}

#[test]
fn fields_that_depend_on_the_machine_keep_their_types() {
    let solved = json("solve random.dat --algorithm memetic-er --starts 2", &[]);
    assert!(solved["seconds"].is_f64() && solved["threads"].is_u64());
    assert!(solved["backend"].is_string());

    let compared = json("compare random.dat --runs 1", &[]);
    for score in [&compared["total"][0], &compared["sets"][0]["scores"][0]] {
        assert!(score["evaluations_per_second"].is_number());
    }

    let info = json("info", &[]);
    assert!(info["version"].is_string() && info["default_backend"].is_string());
    assert!(info["cores"].is_u64() && info["gpu_feature"].is_boolean());
    assert_eq!(info["backends"][0], "scalar");
    for adapter in info["adapters"].as_array().unwrap() {
        assert!(["name", "kind", "api"].iter().all(|&key| adapter[key].is_string()));
        assert!(adapter["is_software"].is_boolean());
    }
    let sizes = [("lop", 20_000), ("tsp_matrix", 20_000), ("tsp_points", 1_000_000)];
    for (key, least) in sizes.into_iter().chain([("qap", 10_000)]) {
        assert!(info["max_n"][key].as_u64() >= Some(least), "{key}");
    }
}

#[test]
fn flags_that_name_outputs_write_them() {
    let folder = tempfile::tempdir().unwrap();
    let (out, picture) = (folder.path().join("out.json"), folder.path().join("out.svg"));
    let take = |path| {
        let text = fs::read_to_string(path).unwrap();
        fs::remove_file(path).unwrap();
        text
    };
    for (output, seed) in [("-o", "-s"), ("--output", "--seed")] {
        let solved = json("solve stops.csv --starts 1", &[(output, &out), ("--plot", &picture)]);
        let saved: Value = serde_json::from_str(&take(&out)).unwrap();
        assert_eq!(saved["permutation"], solved["permutation"]);
        assert!(take(&picture).contains("</svg>"));

        assert!(run(&format!("generate qap 14 {seed} 7"), &[(output, &out)]).status.success());
        assert_eq!(take(&out), fs::read_to_string(file("random.dat")).unwrap());
    }
    for flag in ["--plot", "--rank-plot"] {
        json("compare random.lop --runs 2", &[(flag, &picture)]);
        assert!(take(&picture).contains("</svg>"));
    }
}

#[test]
fn exit_codes_keep_their_meaning() {
    let good = ["--help", "--version", "solve random.lop --starts 1 --backend gpu"];
    let bad = [("solve absent", 1), ("solve random.lop --starts many", 2)];
    for (line, code) in good.map(|line| (line, 0)).into_iter().chain(bad) {
        assert_eq!(run(line, &[]).status.code(), Some(code), "{line}");
    }
}

fn rows(path: &Path) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

#[test]
fn a_released_comparison_is_resumed_and_can_be_made_again() {
    let folder = tempfile::tempdir().unwrap();
    let (csv, released) = (folder.path().join("runs.csv"), rows(&file("runs.csv")));
    let compare = |flags| json(&format!("{COMPARE} {flags}"), &[("--csv", &csv)]);

    let fresh = compare("--runs 2 --threads 1");
    assert_eq!(rows(&csv).len(), released.len());
    for (row, released) in rows(&csv).iter().zip(&released) {
        for (column, value) in released {
            let may_differ = ["seconds", "backend"].contains(&column.as_str());
            assert!(row[column] == *value || may_differ, "{column}: {row:?}");
        }
    }

    fs::copy(file("runs.csv"), &csv).unwrap();
    assert_eq!(compare("--runs 2 --resume")["instances"], fresh["instances"]);
    assert_eq!(rows(&csv).len(), released.len(), "no run is made twice");
    compare("--runs 3 --resume");
    let all = rows(&csv);
    assert_eq!(all.len(), released.len() / 2 * 3);
    for (row, released) in all.iter().zip(&released) {
        assert!(released.iter().all(|(column, value)| row[column] == *value), "{row:?}");
    }
}
