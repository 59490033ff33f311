//! The new flags and JSON fields, the files of `--cut` and `--output`, and `ms` and `ms-er` on the
//! new kinds of instance.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use extended_reach::Backend;
use serde_json::Value;

use super::file;

/// Runs among the released files. A path to write comes apart, as it may have spaces.
fn run(line: &str, output: Option<&Path>) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_reach"));
    command.args(line.split(' ')).args(output).current_dir(file("")).output().unwrap()
}

fn json(line: &str) -> Value {
    let ran = run(&format!("{line} --json"), None);
    assert!(ran.status.success(), "{line}: {}", String::from_utf8_lossy(&ran.stderr));
    serde_json::from_slice(&ran.stdout).unwrap()
}

fn recorded(name: &str) -> Vec<(String, Value)> {
    crate::recorded(&format!("../e303316/files/{name}"))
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
    for (line, released) in ["commands.jsonl", "solutions.jsonl"].into_iter().flat_map(recorded) {
        assert_holds(&json(&line), &released, &line);
    }
}

#[test]
fn ms_and_ms_er_give_the_released_results() {
    for (line, released) in recorded("runs.jsonl") {
        for backend in Backend::available().into_iter().filter(|&it| it != Backend::Gpu) {
            let line = format!("{line} --backend {backend}");
            assert_holds(&json(&line), &released, &line);
        }
    }
}

#[test]
fn fields_whose_values_are_free_keep_their_types() {
    let solved = json("solve one-way.csv -p tsp --starts 2 --sideways 2");
    assert!(solved["read_as"].is_string() && solved["strategy"].is_string());
    assert!(solved["warnings"][0].is_string());
    assert!(json("eval imports.csv solutions/imports.txt")["read_as"].is_string());
    assert!(json("info")["max_n"]["graph"].as_u64() >= Some(100_000_000));
}

#[test]
fn cuts_are_written_as_they_were() {
    let folder = tempfile::tempdir().unwrap();
    let cut = folder.path().join("cut.csv");
    for (name, instance, flags) in [
        ("imports", "imports.csv", "-p lop"),
        ("graph", "graph.dimacs", "-p lop"),
        ("teams", "teams.csv", "-p lop"),
        ("costs", "costs.csv", "--columns from=a,to=b,weight=cost"),
    ] {
        let released = format!("solutions/{name}-cut.csv");
        let solve = format!("solve {instance} -a ms --starts 1");
        for line in [solve, format!("eval {instance} solutions/{name}.txt")] {
            assert!(run(&format!("{line} {flags} --cut"), Some(&cut)).status.success(), "{line}");
            assert_eq!(fs::read(&cut).unwrap(), fs::read(file(&released)).unwrap(), "{line}");
            fs::remove_file(&cut).unwrap();
        }
        let whole = json(&format!("solve {released} -a ms --starts 1"));
        let weight = whole["objective"].as_f64().unwrap() + whole["against"].as_f64().unwrap();
        let order = json(&format!("eval {instance} solutions/{name}.txt {flags}"));
        assert_eq!(Some(weight), order["against"].as_f64(), "{released}");
    }
}

#[test]
fn compare_takes_the_new_flags_and_best_known_cuts() {
    let compared = json("compare imports.csv --best-known best.csv --runs 1");
    assert_eq!(compared["instances"][0]["is_best_known"], true);
    json("compare one-way.csv -p tsp --runs 1 --adapter 0 --gpu-memory 64");
}

#[test]
fn exit_codes_keep_their_meaning() {
    // No adapter has this name, so `gpu` takes its flags and then fails, in any build.
    let gpu = "gpu --adapter absent --check --max-size 9";
    for (line, code) in [
        (&*format!("{gpu} --time-limit 1 --threads 1"), 1),
        (&*format!("{gpu} -t 1 -j 1"), 1),
        ("eval one-way.csv solutions/path.txt --from s1", 1),
        ("eval flows.csv places.csv solutions/pinned.csv --pin m2=p8", 1),
        ("solve one-way.csv --format absent", 2),
    ] {
        assert_eq!(run(line, None).status.code(), Some(code), "{line}");
    }
}
