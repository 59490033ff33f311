//! The contract of `solve`, `eval`, `generate` and `info`.

use extended_reach::format::{ReadOptions, read_instance};
use extended_reach::{
    Algorithm, Backend, Kind, Neighbors, Options, Order, Pick, Problem, generate, solve,
};
use serde_json::{Value, json};

use crate::sandbox::{REACH, Ran, Sandbox, assert_has, permutation, rows};

const SAMPLES: [&str; 3] = ["small.lop", "small.tsp", "small.dat"];

#[test]
fn json_has_the_promised_fields() {
    let sandbox = Sandbox::new();
    let runs = [
        ("lop", "exact", "portable", 1, 1, "optimal"),
        ("tsp", "route", "scalar", 2, 400, "starts"),
        ("qap", "assignment", "portable", 2, 400, "starts"),
    ];
    for (file, (problem, strategy, backend, threads, starts, reason)) in
        SAMPLES.into_iter().zip(runs)
    {
        let result = sandbox.solve(file, "--starts 400 --seed 9 --threads 2 --backend portable");
        let expected = json!({
            "problem": problem, "n": permutation(&result).len(), "algorithm": "memetic-er",
            "strategy": strategy, "backend": backend, "seed": 9, "threads": threads,
            "starts": starts, "stop_reason": reason,
            "scale": {"decimals": 0, "exact": true}, "labels": null, "fallback": null,
        });
        for (field, value) in expected.as_object().unwrap() {
            assert_eq!(result.get(field), Some(value), "{field}");
        }
        for counter in ["evaluations", "steps", "local_optima", "jumps", "consecutive_optima"] {
            assert!(result[counter].is_u64(), "{counter}");
        }
        assert!(result["seconds"].is_f64());
        assert_eq!(result["warnings"].as_array().unwrap().len(), usize::from(backend == "scalar"));
    }
}

#[test]
fn each_flag_sets_its_option_and_leaves_the_others() {
    type Setter = fn(&mut Options);
    let cases: [(&str, Setter); 14] = [
        ("", |_| {}),
        ("--seed 5", |it| it.seed = 5),
        ("--first-start 70", |it| it.first_start = 70),
        ("--descent first", |it| it.descent = Pick::First),
        ("--jump first", |it| it.jump = Pick::First),
        ("--order worst-first", |it| it.order = Order::WorstFirst),
        ("--order RANDOM", |it| it.order = Order::Random),
        ("--neighbors 3", |it| it.neighbors = Neighbors::Count(3)),
        ("--neighbors all", |it| it.neighbors = Neighbors::All),
        ("--neighbors adaptive", |it| it.neighbors = Neighbors::Adaptive),
        ("--sideways 6", |it| it.sideways = 6),
        ("--no-improvement 1", |it| it.no_improvement = Some(1)),
        ("--evaluations 1.5e4", |it| it.evaluations = Some(15_000)),
        ("--evaluations 40n2", |it| it.evaluations = Some(40 * 24 * 24)),
    ];
    let sandbox = Sandbox::new();
    let with_ties = rows(24, " ", |i, j| (i * 24 + j).pow(3) % 1009 % 4);
    sandbox.write("ties", format!("24\n{with_ties}\n{with_ties}"));
    let instance = read_instance(sandbox.path("ties"), &ReadOptions::default()).unwrap().instance;
    let mut seen = std::collections::HashSet::new();
    for (flags, set) in cases {
        let mut options = Options::default();
        (options.algorithm, options.starts) = (Algorithm::MsEr, Some(30));
        set(&mut options);
        let report = solve(&instance, &options).unwrap();
        let result = sandbox.json(&format!("solve ties --algorithm ms-er --starts 30 {flags}"));
        assert_eq!(permutation(&result), report.permutation, "{flags}");
        assert_eq!(result["evaluations"], report.counters.evaluations, "{flags}");
        assert!(seen.insert(report.counters.evaluations), "{flags} changes nothing here");
    }
}

#[test]
fn a_seed_fixes_the_result_on_every_back_end_and_thread_count() {
    let sandbox = Sandbox::new();
    for file in SAMPLES {
        let run = |flags: String| {
            let result = sandbox.json(&format!("solve {file} --evaluations 300n2 {flags}"));
            ["permutation", "evaluations", "jumps"].map(|field| result[field].clone())
        };
        let reference = run("--backend scalar --threads 1".into());
        for backend in Backend::available() {
            assert_eq!(run(format!("--backend {backend} --threads 3")), reference, "{backend}");
        }
    }
}

#[test]
fn the_defaults_are_all_cores_and_a_time_limit() {
    let sandbox = Sandbox::new();
    let (result, info) = (sandbox.solve("small.dat", ""), sandbox.json("info"));
    assert_eq!(result["stop_reason"], "time_limit");
    assert_eq!(sandbox.solve("small.dat", "-a ms")["threads"], info["cores"]);
    assert_eq!(result["backend"], info["default_backend"]);
}

#[test]
fn text_goes_to_stdout_and_no_progress_into_a_pipe() {
    let sandbox = Sandbox::new();
    let result = sandbox.json("solve small.tsp --starts 3");
    let ran = sandbox.run("solve small.tsp --starts 3");
    let (tour, summary) = ran.ok().split_once("\n\n").unwrap();
    let numbers = tour.lines().skip(1).flat_map(str::split_whitespace);
    let tour: Vec<_> = numbers.map(|city| city.parse::<usize>().unwrap() - 1).collect();
    assert_eq!(tour, permutation(&result));
    assert_has(summary, &[&format!("objective  {} ", result["objective"]), "3 starts"]);
    assert_eq!(ran.stderr, "");
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs util-linux's `script` for a terminal"]
fn a_terminal_gets_a_progress_bar_and_stdout_only_the_result() {
    let sandbox = Sandbox::new();
    for line in ["solve small.tsp -t 0.3", "compare small.tsp -t 0.05 -r 3"] {
        let in_terminal = format!("stty cols 80 rows 24; '{REACH}' {line} --json > result.json");
        let mut script = sandbox.command("script", "--quiet --return /dev/null --command");
        let ran = Ran::from(script.arg(in_terminal).env("TERM", "xterm").output().unwrap());
        assert_has(ran.ok(), &["%", "░"]);
        assert!(serde_json::from_str::<Value>(&sandbox.read("result.json")).unwrap().is_object());
    }
}

#[test]
fn targets_are_exact_and_in_the_users_units() {
    let sandbox = Sandbox::new();
    // The order 1, 2, 3, 4 is the only optimum, worth `first` - 5.
    let stop_at = |first: &str, target: &str| {
        let entry = |i, j| {
            if (i, j) == (0, 1) {
                first
            } else if i < j {
                "-1"
            } else {
                "-99"
            }
        };
        sandbox.write("lop", format!("4\n{}", rows(4, " ", entry)));
        let ran = sandbox.run(&format!("solve lop --starts 3 --target {target} --json"));
        (ran.json()["stop_reason"] == "target", ran.stdout)
    };
    let cases = [
        ("9007199254740997", "9007199254740992", "9007199254740993"),
        ("-2", "-7", "-6"),
        ("-0.25", "-5.25", "-5.249"),
    ];
    for (first, optimum, beyond) in cases {
        let (is_reached, text) = stop_at(first, optimum);
        assert!(is_reached && text.contains(&format!(r#""objective":{optimum},"#)), "{text}");
        assert!(!stop_at(first, beyond).0, "{beyond}");
    }
    assert!(stop_at("0", "-1e3").0);
}

#[test]
fn the_initial_solution_is_the_first_start() {
    let sandbox = Sandbox::new();
    for file in SAMPLES {
        let best = sandbox.solve(file, "--algorithm ms-er --starts 20 --output best.json");
        let again = sandbox.solve(file, "--algorithm ms --starts 1 --initial best.json --seed 3");
        assert_eq!((&again["permutation"], &again["steps"]), (&best["permutation"], &json!(0)));
    }
}

#[test]
fn generated_instances_are_the_librarys_and_can_be_piped() {
    let sandbox = Sandbox::new();
    for &kind in Kind::ALL {
        let text = sandbox.run(&format!("generate {kind} 12 --seed 4"));
        let result = sandbox.pipe(text.ok(), "solve - --starts 2 --json").json();
        let instance = generate::instance(kind, 12, 4).unwrap();
        let objective = instance.evaluate(&permutation(&result));
        assert_eq!(result["objective"], objective.unwrap());
        sandbox.run(&format!("generate {kind} 12 --seed 4 --output saved")).ok();
        assert_eq!(sandbox.read("saved"), text.stdout);
    }
    sandbox.run("generate lop 0").refused(1, &["n = 0"]);
    sandbox.run("generate qap 4000000000").refused(1, &["out of range"]);
}

#[test]
fn labels_come_back_everywhere() {
    let sandbox = Sandbox::new();
    sandbox.write("wins.csv", ",Åsa,Bo,Cy,Di\nÅsa,0,1,0,1\nBo,0,0,0,1\nCy,1,1,0,1\nDi,0,0,0,0\n");
    let result = sandbox.solve("wins.csv --problem lop", "--starts 3 --output order.txt");
    assert_eq!(result["labels"], json!(["Cy", "Åsa", "Bo", "Di"]));
    assert_eq!(sandbox.read("order.txt").trim_start_matches('\u{feff}'), "Cy\nÅsa\nBo\nDi\n");
    let ran = sandbox.run("solve wins.csv --problem lop --starts 3");
    assert_has(ran.ok(), &["  1  Cy\n  2  Åsa\n  3  Bo\n  4  Di\n"]);
    sandbox.run("solve wins.csv").refused(1, &["wins.csv", "--problem"]);
}

#[test]
fn a_tour_of_named_stops_begins_at_the_first() {
    let sandbox = Sandbox::new();
    for seed in 0..3 {
        let result = sandbox.solve("stops.csv", &format!("--starts 1 --seed {seed}"));
        assert_eq!(result["labels"][0], "Depot");
    }
}

#[test]
fn a_qap_may_come_as_two_files() {
    let sandbox = Sandbox::new();
    let workshop = sandbox.read("workshop.csv");
    let (flows, distances) = workshop.split_once("\n\n").unwrap();
    sandbox.write("flows.csv", flows);
    sandbox.write("distances.csv", distances);
    let two = sandbox.solve("flows.csv distances.csv", "--starts 9");
    let one = sandbox.solve("workshop.csv", "--starts 9");
    for field in ["objective", "labels", "position_labels"] {
        assert!(two[field] == one[field] && !one[field].is_null(), "{field}");
    }
    sandbox.run("solve flows.csv distances.csv --problem lop").refused(2, &["only a QAP"]);
}

#[test]
fn eval_says_when_it_inverts_and_warns_of_a_wrong_value() {
    let sandbox = Sandbox::new();
    sandbox.write("q.dat", "3\n0 1 0\n0 0 0\n0 0 0\n\n0 10 20\n30 0 40\n50 60 0\n");
    let eval = |solution, flags| sandbox.pipe(solution, &format!("eval q.dat - {flags}"));
    let facts = |result: Value| (result["objective"].clone(), result["inverted"].clone());
    assert_eq!(facts(eval("3 40\n2 3 1\n", "--json").json()), (json!(40), json!(false)));
    assert_eq!(facts(eval("3 50\n2 3 1\n", "--json").json()), (json!(50), json!(true)));
    assert_has(eval("3 50\n2 3 1\n", "").ok(), &["objective  50", "inverse"]);
    assert_has(&eval("3 77\n2 3 1\n", "").stderr, &["warning:", "77"]);
}

#[test]
fn an_adapter_for_a_back_end_that_takes_none_is_a_warning() {
    let line = "solve small.lop --algorithm ms --starts 1 --backend portable --adapter 0 --json";
    assert_has(&Sandbox::new().run(line).stderr, &["`adapter` has no effect"]);
}

#[test]
fn leaving_the_gpu_is_one_warning() {
    let sandbox = Sandbox::new();
    let line = "solve small.lop --algorithm ms-er --starts 8 --threads 4 --backend gpu --json";
    let ran = sandbox.run(line);
    let (result, warnings) = (ran.json(), ran.stderr.matches("warning: ").count());
    if cfg!(feature = "gpu") && result["backend"] == "gpu" {
        assert_eq!((warnings, &result["fallback"]), (0, &Value::Null));
    } else {
        assert!(warnings == 1 && result["backend"] != "gpu", "{ran:?}");
        assert_has(&ran.stderr, &[result["fallback"].as_str().unwrap()]);
    }
}

#[test]
fn info_lists_the_back_ends() {
    let sandbox = Sandbox::new();
    let names: Vec<_> = Backend::available().into_iter().map(Backend::name).collect();
    let info = sandbox.json("info");
    assert_eq!(
        (&info["backends"], &info["gpu_feature"]),
        (&json!(names), &json!(cfg!(feature = "gpu")))
    );
    assert_has(sandbox.run("info").ok(), &names);
}

#[test]
fn bad_usage_exits_with_2_and_bad_input_with_1() {
    let sandbox = Sandbox::new();
    let flags = [
        "--time-limit -1",
        "--time-limit nan",
        "--starts 0",
        "--evaluations 1.5",
        "--evaluations 0n2",
        "--no-improvement 0",
        "--target inf",
        "--threads 5000",
        "--neighbors some",
        "--algorithm tabu",
        "--plot out.png",
    ];
    for flag in flags {
        let name = flag.split(' ').next().unwrap();
        sandbox.run(&format!("solve small.tsp {flag}")).refused(2, &[name]);
    }
    sandbox.run("solve small.tsp --first-start 18446744073709551615").refused(2, &["2^63"]);
    sandbox.run("eval - -").refused(2, &["both"]);
    sandbox.run("").refused(2, &["Usage"]);
    sandbox.run("solve missing.tsp").refused(1, &["missing.tsp"]);
    sandbox.run("solve -").refused(1, &["standard input"]);
    sandbox.run("eval small.tsp missing.tour").refused(1, &["missing.tour"]);
}

#[test]
fn a_closed_pipe_is_no_failure_and_loses_no_file() {
    let sandbox = Sandbox::new();
    let lines = ["generate lop 200", "solve small.tsp --starts 1 -o kept.tour", "info --json"];
    for line in lines {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran = Ran::from(sandbox.command(REACH, line).stdout(writer).output().unwrap());
        assert_eq!((ran.code, &*ran.stderr), (Some(0), ""), "{line}");
    }
    sandbox.run("eval small.tsp kept.tour").ok();
}
