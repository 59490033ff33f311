//! Seeded property tests: what is written reads back, and no bytes cause a panic.

use extended_reach::format::write_instance;
use extended_reach::{Lop, Metric, Qap, Tsp};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::solutions::{FORMATS, solution, written};
use crate::*;

fn symmetric<T: Copy>(n: usize, entries: &[T]) -> Vec<T> {
    (0..n * n).map(|at| entries[(at / n).min(at % n) * n + (at / n).max(at % n)]).collect()
}

fn instances() -> impl Strategy<Value = Instance> {
    let integers = (1..7usize, vec(any::<i64>(), 72), 0..9).prop_map(|(n, bits, form)| {
        let part = |from, shift| Vec::from_iter(bits[from..][..n * n].iter().map(|x| x >> shift));
        let reals = |from| Vec::from_iter(part(from, 44).iter().map(|&x| x as f64 / 100.0));
        match form {
            0 | 1 => Lop::new(n, part(0, 8 + 54 * form)).unwrap().into(),
            2 | 3 => Tsp::new(n, symmetric(n, &part(0, 8 + 54 * (form - 2)))).unwrap().into(),
            4 | 5 => Qap::new(n, part(0, 62 - 25 * (form - 4)), part(36, 61)).unwrap().into(),
            6 => Lop::from_reals(n, &reals(0)).unwrap().into(),
            7 => Tsp::from_reals(n, &symmetric(n, &reals(0))).unwrap().into(),
            _ => Qap::from_reals(n, &reals(0), &reals(36)).unwrap().into(),
        }
    });
    let points =
        (vec([-80.0..80.0, -80.0..80.0, -80.0..80.0], 1..7), select(Metric::ALL), any::<bool>());
    let points = points.prop_map(|(mut points, metric, is_flat): (Vec<[f64; 3]>, _, _)| {
        points.iter_mut().filter(|_| is_flat).for_each(|point| point[2] = 0.0);
        Tsp::from_points(&points, metric).unwrap().into()
    });
    prop_oneof![3 => integers, 1 => points]
}

/// Labels that look like numbers, keywords, formulas and the marks of each format.
fn hard_labels() -> impl Strategy<Value = Vec<String>> {
    let parts = [
        "0",
        "1",
        "2",
        "-1",
        "a",
        "é",
        "=",
        "'",
        "\"",
        ",",
        ";",
        "\t",
        "\n",
        " ",
        "#",
        "{",
        "EOF",
        "TOUR_SECTION",
        "label",
        "element",
        "```",
    ];
    vec(vec(select(parts.to_vec()), 0..3).prop_map(|parts| parts.concat()), 12)
}

/// A sample with a few stretches cut out or written over.
fn damaged(file: &str, edits: &[(Index, usize, &str)]) -> Vec<u8> {
    let mut bytes = file.as_bytes().to_vec();
    for (at, length, text) in edits {
        let at = at.index(bytes.len() + 1);
        bytes.splice(at..(at + length).min(bytes.len()), text.bytes());
    }
    bytes
}

fn edits() -> impl Strategy<Value = Vec<(Index, usize, &'static str)>> {
    let texts = vec![
        "",
        "\n",
        ",",
        ";",
        "\t",
        " ",
        "\"",
        "-",
        ".",
        "0",
        "é",
        "1e308",
        "nan",
        "99999999999",
    ];
    vec((any::<Index>(), prop_oneof![0..3usize, 0..900usize], select(texts)), 1..5)
}

/// A refusal names its file and a line that there is, and a result can be used.
fn check_outcome(bytes: &[u8], problem: Option<Kind>) {
    match try_read(bytes, problem) {
        Ok(loaded) => {
            let n = loaded.instance.size();
            assert!(loaded.labels.iter().chain(&loaded.position_labels).all(|all| all.len() == n));
            assert!(problem.is_none_or(|kind| kind == loaded.instance.kind()));
            let evaluated = loaded.instance.evaluate(&Vec::from_iter(0..n));
            assert!(matches!(evaluated, Ok(_) | Err(extended_reach::Error::MissingRoad { .. })));
        }
        Err(error) => {
            let lines = 1 + bytes.iter().filter(|byte| b"\r\n".contains(byte)).count();
            assert!(
                error.to_string().starts_with("input") && error.line() <= Some(lines),
                "{error}"
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn an_instance_reads_back(instance in instances()) {
        let mut file = Vec::new();
        write_instance(&mut file, &instance).unwrap();
        let again = read(file, ANY);
        prop_assert_eq!(again.instance.kind(), instance.kind());
        prop_assert_eq!(weights(&again), weights(&instance.into()));
    }

    #[test]
    fn a_solution_reads_back(
        instance in instances(),
        labels in proptest::option::of(hard_labels()),
        order in Just(Vec::from_iter(0..6usize)).prop_shuffle(),
    ) {
        let n = instance.size();
        let mut loaded = Loaded::from(instance);
        if let Some(labels) = labels {
            loaded.labels = Some(labels[..n].to_vec());
            loaded.position_labels = (loaded.instance.kind() == Kind::Qap).then(|| labels[6..][..n].to_vec());
        }
        let permutation = Vec::from_iter(order.into_iter().filter(|&element| element < n));
        for format in FORMATS {
            let file = written(format, &loaded, &permutation);
            let found = solution(&file, &loaded).map(|found| found.permutation);
            prop_assert_eq!(found.map_err(|error| error.to_string()), Ok(permutation.clone()), "{}", file);
        }
    }

    #[test]
    fn arbitrary_bytes_are_read_or_refused(
        bytes in prop_oneof![vec(any::<u8>(), 0..200), vec(select(b"0123,,;\t \n\n\"-.xy".to_vec()), 0..40)],
    ) {
        [ANY, LOP, TSP, QAP].into_iter().for_each(|problem| check_outcome(&bytes, problem));
    }

    #[test]
    fn damaged_samples_are_read_or_refused(sample in select(SAMPLES.to_vec()), edits in edits()) {
        check_outcome(&damaged(sample.0, &edits), sample.1);
    }

    #[test]
    fn damaged_solutions_are_read_or_refused(
        sample in select(SAMPLES.to_vec()),
        format in select(FORMATS.to_vec()),
        edits in edits(),
    ) {
        let loaded = read(sample.0, sample.1);
        let file = written(format, &loaded, &Vec::from_iter(0..loaded.instance.size()));
        match solution(damaged(&file, &edits), &loaded) {
            Ok(found) => prop_assert_eq!(loaded.instance.evaluate(&found.permutation), Ok(found.objective)),
            Err(error) => prop_assert!(error.to_string().starts_with("input")),
        }
    }
}
