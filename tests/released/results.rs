//! A seed of `ms` or `ms-er` names one result for good, on every back end.

use extended_reach::{Backend, Neighbors, Options, Problem, generate, solve};
use serde_json::json;

use crate::{load, recorded};

fn options(flags: &[&str]) -> Options {
    let mut options = Options::default();
    for pair in flags.chunks(2) {
        match (pair[0], pair[1]) {
            ("--algorithm", value) => options.algorithm = value.parse().unwrap(),
            ("--seed", value) => options.seed = value.parse().unwrap(),
            ("--threads", value) => options.threads = value.parse().unwrap(),
            ("--first-start", value) => options.first_start = value.parse().unwrap(),
            ("--starts", value) => options.starts = Some(value.parse().unwrap()),
            ("--evaluations", value) => options.evaluations = Some(value.parse().unwrap()),
            ("--no-improvement", value) => options.no_improvement = Some(value.parse().unwrap()),
            ("--descent", value) => options.descent = value.parse().unwrap(),
            ("--jump", value) => options.jump = value.parse().unwrap(),
            ("--order", value) => options.order = value.parse().unwrap(),
            ("--sideways", value) => options.sideways = value.parse().unwrap(),
            ("--neighbors", "all") => options.neighbors = Neighbors::All,
            ("--neighbors", "adaptive") => options.neighbors = Neighbors::Adaptive,
            ("--neighbors", k) => options.neighbors = Neighbors::Count(k.parse().unwrap()),
            unknown => panic!("{unknown:?}"),
        }
    }
    options
}

#[test]
fn ms_and_ms_er_give_the_released_results() {
    for (line, released) in recorded("runs.jsonl") {
        let words: Vec<_> = line.split(' ').collect();
        let (loaded, mut options) = (load(words[1]), options(&words[2..]));
        for backend in Backend::available().into_iter().filter(|&it| it != Backend::Gpu) {
            options.backend = backend;
            let mut report = solve(&loaded.instance, &options).unwrap();
            if words[1] == "stops.csv" {
                // The command, which made the record, begins a tour of named stops at the first.
                let depot = report.permutation.iter().position(|&stop| stop == 0).unwrap();
                report.permutation.rotate_left(depot);
            }
            let objective = loaded.instance.scale().to_text(report.objective);
            let found = json!({
                "algorithm": options.algorithm.name(),
                "seed": options.seed,
                "permutation": report.permutation,
                "objective": objective.parse::<serde_json::Number>().unwrap(),
                "best_start": report.best_start,
                "stop_reason": report.stop_reason.name(),
                "evaluations": report.counters.evaluations,
                "starts": report.counters.starts,
                "steps": report.counters.steps,
                "local_optima": report.counters.local_optima,
                "jumps": report.counters.jumps,
                "consecutive_optima": report.counters.consecutive_optima,
                "sideways_moves": report.counters.sideways_moves,
            });
            assert_eq!(found, released, "{line} on {backend}");
        }
    }
}

#[test]
fn the_default_algorithm_gives_a_permutation_and_its_objective() {
    for kind in ["lop", "tsp", "qap"] {
        for n in [1, 6, 25] {
            let instance = generate::instance(kind.parse().unwrap(), n, 1).unwrap();
            let report = solve(&instance, &options(&["--starts", "5"])).unwrap();
            assert_eq!(instance.evaluate(&report.permutation), Ok(report.objective));
        }
    }
}
