//! Small instances are proved.

use std::time::Duration;

use extended_reach::{Algorithm, Instance, Kind, Lop, Metric, Problem, StopReason, Tsp, generate};
use rand::RngExt;

use crate::memetic::run;
use crate::{brute_force, cases};

/// A poor first climb leaves the work to the proof.
fn proved(instance: &dyn Problem) -> i64 {
    let report = run(instance, |options| {
        (options.starts, options.neighbors) = (Some(1), extended_reach::Neighbors::Count(0))
    });
    assert_eq!((report.stop_reason, report.strategy), (StopReason::Optimal, "exact"));
    report.objective
}

#[test]
fn proofs_agree_with_brute_force() {
    for (label, instance) in cases::all(&[4, 5, 6, 7, 8, 8], &mut cases::random(70)) {
        assert_eq!(proved(&instance), brute_force::optimum(&instance), "{label}");
    }
}

#[test]
fn at_the_largest_size_a_proof_agrees_with_a_long_search() {
    for (kind, n) in [(Kind::Lop, 20), (Kind::Tsp, 18), (Kind::Qap, 10)] {
        let instance = generate::instance(kind, n, 71).unwrap();
        let searched = run(&instance, |options| {
            (options.algorithm, options.starts) = (Algorithm::MsEr, Some(2000))
        });
        assert_eq!(proved(&instance), searched.objective, "{kind}");
        let larger =
            run(&generate::instance(kind, n + 1, 71).unwrap(), |options| options.starts = Some(9));
        assert_eq!(larger.stop_reason, StopReason::Starts, "{kind}");
    }
}

#[test]
fn the_largest_weights_do_not_overflow() {
    let (n, random) = (7, &mut cases::random(72));
    let mut extremes = |size: i64| cases::matrix(n, &(-size..=size), true, random);
    let tsp = Tsp::new(n, extremes((1 << 61) / 7)).unwrap();
    let mut weights = extremes((1 << 61) / 42);
    weights[1] = 0;
    weights.iter_mut().step_by(n + 1).for_each(|diagonal| *diagonal = i64::MAX);
    for instance in [Instance::from(tsp), Lop::new(n, weights).unwrap().into()] {
        assert_eq!(proved(&instance), brute_force::optimum(&instance));
    }
}

#[test]
fn a_budget_that_cannot_pay_for_the_proof_goes_into_a_search() {
    let lop = generate::lop(20, 73).unwrap();
    let few = run(&lop, |options| options.evaluations = Some(400_000));
    assert_eq!((few.strategy, few.stop_reason), ("ranking", StopReason::Evaluations));
    assert_eq!(run(&lop, |options| options.time_limit = Some(Duration::ZERO)).strategy, "ranking");
}

/// Where a place is a shortcut, the shortest tour passes it more than once.
#[test]
fn twins_are_merged_without_loss_even_where_they_are_shortcuts() {
    let random = &mut cases::random(74);
    let mut gained_by_twins = 0;
    for round in 0..60 {
        // Four cities of each are as good as any more, and few enough to prove.
        let distances = cases::matrix(4, &(1..=30), true, random);
        let points: Vec<[f64; 2]> =
            (0..4).map(|_| [(); 2].map(|()| random.random_range(0.0..3.0))).collect();
        let with_copies = |copies: usize| {
            let n = 4 * copies;
            let entry = |at: usize| {
                if at / n % 4 == at % 4 { 0 } else { distances[at / n % 4 * 4 + at % 4] }
            };
            match round % 3 {
                0 => Tsp::new(n, (0..n * n).map(entry).collect()),
                1 => Tsp::from_points(&points.repeat(copies), Metric::Euclidean),
                _ => Tsp::from_points(&points.repeat(copies), Metric::Geographic),
            }
            .unwrap()
        };
        // Between twins, this metric charges 1.
        let more = if round % 3 == 2 { 4 * (50 - 4) } else { 0 };
        assert_eq!(proved(&with_copies(50)), proved(&with_copies(4)) + more, "round {round}");
        gained_by_twins += usize::from(proved(&with_copies(4)) < proved(&with_copies(1)));
    }
    assert!(gained_by_twins > 0, "the cases must have shortcuts");
}
