//! Inputs on which other solvers hang, crash or go wrong in silence.

use serde_json::json;

use crate::sandbox::{Sandbox, assert_has, cities, permutation, rows};

const ALGORITHMS: [&str; 3] = ["ms", "ms-er", "memetic-er"];

/// No instance here has this objective or a better one, so only a proof of optimality ends the run.
fn unreachable(problem: &str) -> &'static str {
    if problem == "lop" { "--target 1e15" } else { "--target -1" }
}

fn explicit_tsp(n: usize, matrix: &str) -> String {
    let format = "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX";
    format!("TYPE: TSP\nDIMENSION: {n}\n{format}\nEDGE_WEIGHT_SECTION\n{matrix}")
}

fn instance_file(problem: &str, n: usize, matrix: &str) -> String {
    match problem {
        "lop" => format!("{n}\n{matrix}"),
        "tsp" => explicit_tsp(n, matrix),
        _ => format!("{n}\n{matrix}\n{matrix}"),
    }
}

fn assert_solved_at_once(problem: &str, n: usize, matrix: &str, optimum: usize) {
    let sandbox = Sandbox::new();
    sandbox.write("in", instance_file(problem, n, matrix));
    for algorithm in ALGORITHMS {
        let flags = format!("-a {algorithm} --starts 1000 {} --plot p.svg", unreachable(problem));
        let result = sandbox.solve("in", &flags);
        let found = ["objective", "stop_reason", "starts"].map(|field| &result[field]);
        assert_eq!(json!(found), json!([optimum, "optimal", 1]), "{problem}, n = {n}, {algorithm}");
    }
}

#[test]
fn one_two_and_three_elements_are_solved_at_once() {
    for (problem, optima) in [("lop", [0, 3, 14]), ("tsp", [0, 2, 6]), ("qap", [0, 6, 64])] {
        for (n, optimum) in (1..).zip(optima) {
            let entry = |i, j| match problem {
                _ if i == j => 0,
                "tsp" => i + j,
                _ => 3 * i + j - usize::from(i == 2 && j == 1) * 2,
            };
            assert_solved_at_once(problem, n, &rows(n, " ", entry), optimum);
        }
    }
}

#[test]
fn all_zero_and_all_equal_matrices_are_solved_at_once() {
    for (problem, sevens) in [("lop", 7 * 190), ("tsp", 7 * 20), ("qap", 49 * 400)] {
        assert_solved_at_once(problem, 20, &rows(20, " ", |_, _| 0), 0);
        assert_solved_at_once(problem, 20, &rows(20, " ", |_, _| 7), sevens);
    }
}

#[test]
fn the_largest_i32_as_no_edge_gives_an_exact_result() {
    let sandbox = Sandbox::new();
    // A path with no way back: every tour has to use one missing edge.
    let entry = |i: usize, j| if i.abs_diff(j) <= 1 { i.abs_diff(j) as i32 } else { i32::MAX };
    sandbox.write("path.tsp", explicit_tsp(20, &rows(20, " ", entry)));
    for backend in extended_reach::Backend::available() {
        let result = sandbox.solve("path.tsp", &format!("--starts 30 --backend {backend}"));
        assert_eq!(result["objective"], i64::from(i32::MAX) + 19, "{backend}");
    }
}

#[test]
fn huge_weights_with_fractions_come_back_in_the_users_units() {
    let sandbox = Sandbox::new();
    let is_ring = |i: usize, j: usize| matches!(i.abs_diff(j), 1 | 11);
    let entry = |i, j| if is_ring(i, j) { "10000000000.0125" } else { "10000000000.0126" };
    sandbox.write("far.csv", rows(12, ",", entry));
    let ran = sandbox.run("solve far.csv --problem tsp --starts 30 --json");
    assert_has(ran.ok(), &[r#""objective":120000000000.15,"#]);
    assert_eq!(ran.json()["scale"], json!({"decimals": 4, "exact": true}));
    let ran = sandbox.run("solve far.csv --problem tsp --starts 30");
    assert_has(ran.ok(), &["objective  120000000000.15 ", "1e-4, exact"]);
}

#[test]
fn entries_that_are_not_finite_are_named() {
    let sandbox = Sandbox::new();
    for entry in ["NaN", "inf", "-Infinity", "1e999"] {
        sandbox.write("lop", format!("3\n0 1 2\n3 0 {entry}\n5 6 0\n"));
        sandbox.run("solve lop").refused(1, &["lop", "3", entry]);
        sandbox.write("m.csv", format!("0,1,2\n3,0,4\n{entry},6,0\n"));
        sandbox.run("solve m.csv --problem lop").refused(1, &["m.csv", "3", entry]);
        sandbox.write("p.tsp", cities(3).replace("2 4 8", &format!("2 4 {entry}")));
        sandbox.run("solve p.tsp").refused(1, &["p.tsp", "6", entry]);
    }
}

#[test]
fn sums_beyond_i64_name_the_bound() {
    let sandbox = Sandbox::new();
    for problem in ["lop", "tsp", "qap"] {
        let matrix = rows(5, " ", |i, j| 4_000_000_000_000_000_000 + i + j);
        sandbox.write("big", instance_file(problem, 5, &matrix));
        sandbox.run("solve big").refused(1, &["big", "2^61"]);
    }
}

#[test]
fn wrong_counts_and_city_ids_name_the_place() {
    let sandbox = Sandbox::new();
    let cases = [
        ("3\n0 1 2\n3 0 4\n5 6\n".to_owned(), "--problem lop", ["line 4", "8"]),
        ("3\n0 1 2\n3 0 4\n5 6 0\n7 8\n".to_owned(), "--problem lop", ["line 5", "9"]),
        ("0,1,2\n3,0\n5,6,0\n".to_owned(), "--problem lop", ["line 2", "3"]),
        (cities(5).replace("\n4 ", "\n2 "), "", ["line 8", "2"]),
        (cities(5).replace("3 9 27\n", ""), "", ["line", "5"]),
    ];
    for (content, flags, words) in cases {
        sandbox.write("bad", content);
        sandbox.run(&format!("solve bad {flags}")).refused(1, &[words[0], words[1], "bad"]);
    }
}

/// Under the cap, an allocation for the claimed size would fail, with another message or an abort.
#[cfg(target_os = "linux")]
#[test]
fn a_header_that_claims_a_huge_n_allocates_nothing() {
    let sandbox = Sandbox::new();
    for n in [9_999, 2_000_000_000] {
        let points = cities(3).replace("DIMENSION: 3", &format!("DIMENSION: {n}"));
        let matrices = ["lop", "tsp", "qap"].map(|problem| instance_file(problem, n, "0 1\n1 0\n"));
        for content in matrices.into_iter().chain([points]) {
            sandbox.write("claim", content);
            let ran = sandbox.run_after("ulimit -v 300000", "solve claim");
            ran.refused(1, &["claim", &n.to_string()]);
            assert!(!ran.stderr.contains("memory"), "{}", ran.stderr);
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_beyond_the_memory_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.run("generate lop 1000 --output wide").ok();
    let ran = sandbox.run_after("ulimit -v 300000", "solve wide --threads 100 --algorithm ms-er");
    ran.refused(1, &[]);
    assert!(ran.stderr.contains("out of memory") || ran.stderr.contains("threads"), "{ran:?}");
}

#[test]
fn a_start_that_is_no_permutation_names_the_value() {
    let sandbox = Sandbox::new();
    sandbox.write("five.tsp", cities(5));
    let cases = [
        ("1 2 4 4 5", "4"),
        ("1 2 3 4 17", "17"),
        (r#"{"permutation": [0, 1, 2, 3, 3]}"#, "3"),
        (r#"{"permutation": [0, 1, 2, 3, -8]}"#, "-8"),
        ("1 2 3", "5 entries"),
    ];
    for (start, value) in cases {
        sandbox.write("start", start);
        sandbox.run("solve five.tsp --initial start").refused(1, &["start", value]);
        sandbox.run("eval five.tsp start").refused(1, &["start", value]);
    }
}

/// A limit that is up before set-up ends must leave no room for the thousands of steps of a descent.
#[test]
fn a_short_time_limit_on_a_huge_instance_gives_a_valid_permutation() {
    let sandbox = Sandbox::new();
    sandbox.write("tsp", cities(50_000));
    sandbox.run("generate lop 1000 --output lop").ok();
    sandbox.run("generate qap 700 --output qap").ok();
    for (file, n) in [("tsp", 50_000), ("lop", 1000), ("qap", 700)] {
        let result = sandbox.solve(file, "--time-limit 0.0001 --threads 1");
        let found = ["stop_reason", "steps", "starts"].map(|field| &result[field]);
        assert_eq!(json!(found), json!(["time_limit", 0, 1]), "{file}");
        assert_eq!(permutation(&result).len(), n);
    }
}

#[test]
fn labels_stay_text() {
    let sandbox = Sandbox::new();
    let labels = ["=A1", "<b>", "@x&y", "say, hi", "\u{202e}back\u{ffff}"];
    let point = |(at, label)| format!("\"{label}\",{at},{}\n", at * at);
    let points: String = (0..).zip(labels).map(point).collect();
    sandbox.write("points.csv", format!("name,x,y\n{points}"));
    let header = labels.map(|label| format!("\"{label}\"")).join(",");
    let row = |(at, label)| format!("\"{label}\",{at},1,2,3,4\n");
    let matrix: String = (0..).zip(labels).map(row).collect();
    sandbox.write("matrix.csv", format!(",{header}\n{matrix}"));

    for instance in ["points.csv", "matrix.csv --problem lop"] {
        let ran = sandbox.run(&format!("solve {instance} --starts 2 -o out.csv --plot out.svg"));
        assert_has(ran.ok(), &["=A1", "<b>", "say, hi", "back"]);
        let (csv, svg) = (sandbox.read("out.csv"), sandbox.read("out.svg"));
        assert_has(&csv, &[",'=A1", ",'@x&y", ",<b>"]);
        assert_has(&svg, &["=A1", "&lt;b&gt;", "@x&amp;y"]);
        assert!(!svg.contains("<b>") && !(svg + &ran.stdout).contains(['\u{202e}', '\u{ffff}']));

        let result = sandbox.json(&format!("eval {instance} out.csv"));
        let in_order: Vec<_> = permutation(&result).into_iter().map(|at| labels[at]).collect();
        assert_eq!(result["labels"], json!(in_order));
    }
}

#[test]
fn control_characters_never_reach_the_terminal_or_a_picture() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", "name,x,y\n\u{1b}[2Jwipe,0,0\n\"two\nlines\",0,1\nbell\u{7},1,1\n");
    let ran = sandbox.run("solve in.csv --plot out.svg");
    assert_has(ran.ok(), &["wipe", "lines", "bell"]);
    let missing = sandbox.run("solve \u{1b}[2Jmissing");
    missing.refused(1, &["[2Jmissing"]);
    let shown = ran.stdout + &ran.stderr + &missing.stderr + &sandbox.read("out.svg");
    assert!(!shown.contains(|c: char| c.is_control() && c != '\n'), "{shown:?}");
}
