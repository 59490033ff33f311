//! `reach compare`, checked against its own CSV rows and against `solve`.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_has};

type Row = HashMap<String, String>;

fn rows(sandbox: &Sandbox, name: &str) -> Vec<Row> {
    csv::Reader::from_path(sandbox.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() < 1e-9, "{found} is not {expected}");
}

/// A summary without the one figure that depends on the clock.
fn timeless(mut summary: Value) -> Value {
    match &mut summary {
        Value::Object(fields) => {
            fields.remove("evaluations_per_second");
            fields.values_mut().for_each(|value| *value = timeless(value.take()));
        }
        Value::Array(items) => items.iter_mut().for_each(|value| *value = timeless(value.take())),
        _ => {}
    }
    summary
}

#[test]
fn each_row_is_the_run_that_solve_makes() {
    let sandbox = Sandbox::new();
    let variants = "-a ms,ms-er,ms-er:order=random:neighbors=5 --neighbors 9";
    let line = format!("compare -g tsp:20 --instances 2 --runs 2 --seed 7 {variants} --csv r.csv");
    sandbox.run(&line).ok();
    let rows = rows(&sandbox, "r.csv");
    assert_eq!(rows.len(), 12);
    for row in rows {
        let flags = match &*row["algorithm"] {
            "ms" => "-a ms",
            "ms-er" => "-a ms-er --neighbors 9",
            _ => "-a ms-er --neighbors 5 --order random",
        };
        let (instance, seed) = (row["instance"].strip_prefix("tsp-20-").unwrap(), &row["seed"]);
        assert!(seed == "7" || seed == "8");
        sandbox.run(&format!("generate tsp 20 --seed {instance} --output in")).ok();
        let result = sandbox.json(&format!("solve in {flags} --seed {seed} --evaluations 400000"));
        for column in ["objective", "evaluations", "starts", "jumps", "consecutive_optima"] {
            assert_eq!(row[column], result[column].to_string(), "{column} of {row:?}");
        }
    }
}

#[test]
fn the_summary_follows_from_the_rows() {
    let sandbox = Sandbox::new();
    for (problem, sign) in [("lop", 1.0), ("qap", -1.0)] {
        let line =
            format!("compare -g {problem}:24 --instances 6 -r 3 --evaluations 90n2 --csv r.csv");
        let (summary, rows) = (sandbox.json(&line), rows(&sandbox, "r.csv"));
        let (mut wins, mut losses, mut gap, mut jumps) = (0, 0, 0.0, 0.0);
        for name in (1..=6).map(|seed| format!("{problem}-24-{seed}")) {
            let runs = || rows.iter().filter(|row| row["instance"] == name);
            let sum = |algorithm, column| -> f64 {
                runs()
                    .filter(|row| row["algorithm"] == algorithm)
                    .map(|it| number(it, column))
                    .sum()
            };
            let best = runs().map(|row| sign * number(row, "objective")).fold(f64::MIN, f64::max);
            let lead = sign * (sum("ms-er", "objective") - sum("ms", "objective"));
            (wins, losses) = (wins + u32::from(lead > 0.0), losses + u32::from(lead < 0.0));
            gap += 100.0 * (best - sign * sum("ms-er", "objective") / 3.0) / best.abs() / 6.0;
            jumps += sum("ms-er", "jumps") / sum("ms-er", "starts") / 6.0;
        }
        let score = &summary["sets"][0]["scores"][1];
        assert_eq!(json!([score["wins"], score["losses"]]), json!([wins, losses]));
        assert!(wins > 0 && gap > 0.0 && jumps > 0.0);
        assert_near(&score["mean_gap"], gap);
        assert_near(&score["jumps_per_start"], jumps);
    }
}

#[test]
fn the_share_within_the_default_k_follows_from_the_ranks() {
    let sandbox = Sandbox::new();
    let summary = sandbox.json("compare -g qap:16 -r 2 -a ms-er:neighbors=all --csv r.csv");
    let (mut all, mut within) = (0.0, 0.0);
    for row in rows(&sandbox, "r.csv") {
        all += number(&row, "jumps");
        let ranks = row["jump_ranks"].split(' ').filter_map(|entry| entry.split_once('='));
        let caught = ranks.filter(|(rank, _)| (1..=16 / 4).contains(&rank.parse().unwrap()));
        within += caught.map(|(_, jumps)| jumps.parse::<f64>().unwrap()).sum::<f64>();
    }
    assert!(0.0 < within && within < all);
    assert_near(&summary["total"][0]["within_default_k"], within / all);
}

#[test]
fn folders_are_sets_with_gaps_to_a_table() {
    let sandbox = Sandbox::new();
    sandbox.write("set/=a.dat", "2\n0 1\n0 0\n0 110\n200 0\n");
    sandbox.write("set/zero.dat", "2\n0 0\n0 0\n0 1\n1 0\n");
    sandbox.write("set/other", "3\n0 1 1\n0 0 1\n0 0 0\n");
    sandbox.write("set/large.tsp", sandbox.read("small.tsp"));
    sandbox.write("set/=a.sln", "2 110\n1 2\n");
    sandbox.write("set/broken.dat", "2\n0 1\n");
    sandbox.write("set/best.tsv", "Instance\tn\tbest\r\n=a\t9\t1\r\n=a\t2\t100\r\nzero\t2\t0\r\n");
    let line = "compare set -r 1 --max-size 10 --best-known set/best.tsv --csv r.csv";
    let ran = sandbox.run(&format!("{line} --json"));
    assert_has(&ran.stderr, &["left out", "broken.dat", "no best known value for other"]);
    assert_eq!(ran.stderr.lines().count(), 2, "{}", ran.stderr);

    let summary = ran.json();
    let facts = |it: &Value| json!([it["set"], it["name"], it["best"], it["mean_gaps"][1]]);
    let instances: Vec<_> = summary["instances"].as_array().unwrap().iter().map(facts).collect();
    let expected =
        json!([["set", "=a", 100, 10.0], ["set", "other", 3, 0.0], ["set", "zero", 0, 0.0]]);
    assert_eq!(json!(instances), expected);
    assert_has(&sandbox.read("r.csv"), &["set,'=a,qap,2,"]);
    let text = sandbox.run(&format!("{line} --per-instance"));
    assert_has(text.ok(), &["set: 3 instances", "10.000%", "0/3/0", "3.333%"]);
}

#[test]
fn resuming_makes_only_the_missing_runs_and_changes_no_figure() {
    let sandbox = Sandbox::new();
    let line =
        "compare small.lop stops.csv -g qap:9 --instances 2 --evaluations 50n2 --neighbors 7";
    let whole = sandbox.json(&format!("{line} --runs 3 --threads 1"));
    sandbox.json(&format!("{line} --runs 2 --csv r.csv --resume"));
    let first_part = sandbox.read("r.csv");
    let resumed = sandbox.json(&format!("{line} --runs 3 --csv r.csv --resume --threads 3"));
    assert_eq!(timeless(resumed), timeless(whole));
    assert!(sandbox.read("r.csv").starts_with(&first_part));
    assert_eq!(rows(&sandbox, "r.csv").len(), 4 * 3 * 2);

    sandbox.json(&format!("{line} --runs 1 --csv r.csv --resume --jump first"));
    assert_eq!(rows(&sandbox, "r.csv").len(), 4 * 4 * 2, "other settings are other runs");

    let teams = sandbox.read("teams.csv");
    sandbox.run(&format!("{line} --csv teams.csv --resume")).refused(1, &["cannot resume"]);
    assert_eq!(sandbox.read("teams.csv"), teams);
}

#[test]
fn pictures_have_a_panel_for_each_set() {
    let sandbox = Sandbox::new();
    let sets = "-g lop:2,20 -g tsp:20 -g qap:12 --instances 3";
    sandbox.run(&format!("compare {sets} -r 2 --plot gaps.svg --rank-plot ranks.svg")).ok();
    let names = ["lop-2\n", "lop-20", "tsp-20", "qap-12", "ms-er", "</svg>"];
    assert_has(&sandbox.read("gaps.svg"), &names);
    assert_has(&sandbox.read("ranks.svg"), &names);
    assert_has(&sandbox.read("ranks.svg"), &["default k = 10", "default k = 20", "default k = 3"]);
}

#[test]
fn faults_are_found_before_any_run() {
    let sandbox = Sandbox::new();
    sandbox.write("r.csv", "old");
    sandbox.write("best.csv", "instance,best\nsmall,many\n");
    let refused = |flags: &str, code, word| {
        sandbox.run(&format!("compare {flags} --csv r.csv")).refused(code, &[word]);
    };
    refused("", 2, "PATH");
    refused("-g lop", 2, "lop:100");
    refused("small.lop -a ms-er:colour=red", 2, "colour");
    refused("small.lop -a ms-er:order=up", 2, "worst-first");
    refused("small.lop --runs 1e12", 2, "runs");
    refused("-g lop:0", 1, "n = 0");
    refused("small.lop missing", 1, "missing");
    refused("small.lop --min-size 5000", 1, "no instance");
    refused("small.lop --best-known best.csv", 1, "line 2: found `many`");
    refused("small.lop --best-known stops.csv", 1, "`instance` and `best`");
    refused("small.lop --rank-plot missing/ranks.svg", 1, "cannot write");
    assert_eq!(sandbox.read("r.csv"), "old");
}

#[test]
fn an_option_without_effect_is_warned_of_once() {
    let run = Sandbox::new().run("compare -g lop:25 -a ms,ms-er --jump first -r 3 --starts 2");
    assert_eq!(run.stderr, "warning: ms: the option `jump` has no effect: `ms` has no reach\n");
}
