//! From the same start, every back end takes the very path of the C++ baseline.

use extended_reach::{Algorithm, Backend, Instance, Problem, Report, format, solve};
use serde_json::json;

use crate::baseline::Baseline;
use crate::{cases, data};

#[test]
#[ignore = "needs g++"]
fn every_back_end_matches_the_baseline() {
    assert_same_paths(cases::all(&cases::LANE_BOUNDARIES, &mut cases::random(30)));
}

#[test]
#[ignore = "needs g++, and the public data in REACH_DATA"]
fn it_does_so_on_the_public_libraries() {
    let folder = data::folder().expect("REACH_DATA is not set");
    let public = [
        "xlolib/be75eec_150",
        "xlolib/t65l11xx_250",
        "lolib-io/t70x11xx",
        "tsplib/pcb442.tsp",
        "tsplib/brg180.tsp",
        "tsplib/fl417.tsp",
        "tsplib/gr229.tsp",
        "qaplib/tai100a.dat",
        "qaplib/tai100b.dat",
        "qaplib/bur26a.dat",
        "qaplib/esc128.dat",
        "qaplib/tai15b.dat",
    ];
    let read =
        |file| format::read_instance(folder.join(file), &Default::default()).unwrap().instance;
    assert_same_paths(public.map(|file| (file.to_owned(), read(file))).into());
}

fn assert_same_paths(instances: Vec<(String, Instance)>) {
    let random = &mut cases::random(31);
    let mut baseline = Baseline::compile();
    for (label, instance) in instances {
        baseline.load(&instance);
        for algorithm in [Algorithm::Ms, Algorithm::MsEr] {
            let start = cases::shuffled(instance.size(), random);
            let mut expected = baseline.run(&["from", algorithm.name()], &start);
            expected.as_object_mut().unwrap().remove("seconds");
            for backend in Backend::available() {
                let options = cases::options(|options| {
                    (options.algorithm, options.backend) = (algorithm, backend);
                    (options.initial, options.starts) = (Some(start.clone()), Some(1));
                });
                let Report { objective, permutation, counters, .. } =
                    solve(&instance, &options).unwrap();
                let found = json!({
                    "objective": objective,
                    "permutation": permutation,
                    "evaluations": counters.evaluations,
                    "starts": counters.starts,
                    "steps": counters.steps,
                    "local_optima": counters.local_optima,
                    "jumps": counters.jumps,
                    "consecutive_optima": counters.consecutive_optima,
                });
                assert_eq!(found, expected, "{label}, {algorithm}, {backend}");
            }
        }
    }
}
