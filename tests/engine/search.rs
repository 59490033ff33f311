//! The method itself, its options, and the promise that a seed fixes the result.

use extended_reach::{
    Algorithm, Backend, Counters, Custom, Kind, Move, Neighborhood, Neighbors, Operator, Options,
    Order, Pick, Problem, Report, Result, Sense, generate, solve,
};

use crate::{brute_force, cases};

/// Everything in a report that a seed must fix.
pub fn essence(report: &Report) -> (&[usize], i64, Counters, u64, &[u64], &str) {
    let Report { permutation, objective, counters, best_start, jump_ranks, stop_reason, .. } =
        report;
    (permutation, *objective, *counters, *best_start, jump_ranks, stop_reason.name())
}

/// One start of MS-ER by brute force: the permutation, the steps, the optima and each jump's rank.
fn climb(
    problem: &dyn Problem,
    operator: Operator,
    k: usize,
    options: &Options,
) -> (Vec<usize>, u64, u64, Vec<usize>) {
    let pick = |order: &[usize], rule, bar| {
        let ranked = brute_force::ranked(problem, operator, order);
        let mut above = ranked.into_iter().filter(|each| each.gain > bar);
        if rule == Pick::Best { above.next() } else { above.min_by_key(|each| (each.i, each.j)) }
    };
    let after = |order: &[usize], step: Move| brute_force::after(operator, order, step.i, step.j);
    let mut order = options.initial.clone().unwrap();
    let (mut steps, mut optima, mut ranks) = (0, 0, Vec::new());
    loop {
        while let Some(step) = pick(&order, options.descent, 0) {
            (order, steps) = (after(&order, step), steps + 1);
        }
        optima += 1;
        let ranked = brute_force::ranked(problem, operator, &order);
        let mut neighbors: Vec<_> = ranked.into_iter().take(k).enumerate().collect();
        if options.order == Order::WorstFirst {
            neighbors.reverse();
        }
        let jump = neighbors.into_iter().find_map(|(rank, first)| {
            let neighbor = after(&order, first);
            Some((rank, after(&neighbor, pick(&neighbor, options.jump, -first.gain)?)))
        });
        let Some((rank, landing)) = jump else { return (order, steps, optima, ranks) };
        ranks.push(rank);
        order = landing;
    }
}

fn check_every_option(
    problem: &dyn Problem,
    operator: Operator,
    label: &str,
    random: &mut cases::Random,
) -> u64 {
    let mut jumps = 0;
    for variant in 0..8 {
        let k = [3, usize::MAX, 7][variant % 3];
        let mut options = cases::options(|options| {
            (options.algorithm, options.starts) = (Algorithm::MsEr, Some(1));
            options.initial = Some(cases::shuffled(problem.size(), random));
            options.neighbors = if k == usize::MAX { Neighbors::All } else { Neighbors::Count(k) };
            (options.descent, options.jump) = (Pick::ALL[variant & 1], Pick::ALL[variant >> 1 & 1]);
            options.order = Order::ALL[variant >> 2];
        });
        let (order, steps, optima, mut ranks) = climb(problem, operator, k, &options);
        ranks.sort_unstable();
        for backend in Backend::available() {
            options.backend = backend;
            let Report { permutation, counters, jump_ranks, .. } =
                solve(problem, &options).unwrap();
            let repeated = |(rank, &count): (usize, &u64)| vec![rank; count as usize];
            let found_ranks: Vec<usize> =
                jump_ranks.iter().enumerate().flat_map(repeated).collect();
            assert_eq!(
                (&permutation, counters.steps, counters.local_optima, &found_ranks),
                (&order, steps, optima, &ranks),
                "{label}, {options:?}"
            );
            jumps += counters.jumps;
        }
    }
    jumps
}

#[test]
fn every_option_follows_the_method() {
    let random = &mut cases::random(10);
    let mut jumps = 0;
    for (label, instance) in cases::all(&[7, 10], random) {
        let operator = instance.neighborhood(Backend::Scalar).unwrap().operator();
        jumps += check_every_option(&instance, operator, &label, random);
    }
    assert!(jumps > 100, "the cases must exercise reach");
}

#[test]
fn a_custom_objective_follows_the_method_with_each_operator() {
    let random = &mut cases::random(11);
    let qap = generate::qap(8, 11).unwrap();
    for (&operator, &sense) in Operator::ALL.iter().zip(Sense::ALL.iter().cycle()) {
        let custom =
            Custom::new(8, sense, operator, |order: &[usize]| qap.evaluate(order).unwrap());
        check_every_option(&custom.unwrap(), operator, operator.name(), random);
    }
}

/// Sorting, written with only the required methods.
struct Sorting(Vec<usize>);

impl Problem for Sorting {
    fn size(&self) -> usize {
        self.0.len()
    }

    fn sense(&self) -> Sense {
        Sense::Minimize
    }

    fn evaluate(&self, order: &[usize]) -> Result<i64> {
        Ok(order.iter().enumerate().map(|(at, &element)| at.abs_diff(element).pow(2) as i64).sum())
    }

    fn neighborhood(&self, _: Backend) -> Result<Box<dyn Neighborhood + '_>> {
        Ok(Box::new(Self(self.0.clone())))
    }
}

impl Neighborhood for Sorting {
    fn operator(&self) -> Operator {
        Operator::Swap
    }

    fn permutation(&self) -> &[usize] {
        &self.0
    }

    fn objective(&self) -> i64 {
        self.evaluate(&self.0).unwrap()
    }

    fn set_permutation(&mut self, permutation: &[usize]) -> Result<()> {
        self.0.copy_from_slice(permutation);
        Ok(())
    }

    fn gain(&mut self, i: usize, j: usize) -> Result<i64> {
        Ok(2 * (j as i64 - i as i64) * (self.0[i] as i64 - self.0[j] as i64))
    }

    fn apply(&mut self, i: usize, j: usize) -> Result<i64> {
        let gain = self.gain(i, j);
        self.0.swap(i, j);
        gain
    }
}

#[test]
fn the_required_methods_are_enough_for_a_problem_of_ones_own() {
    let sorting = Sorting((0..9).collect());
    check_every_option(&sorting, Operator::Swap, "sorting", &mut cases::random(12));
    let report = solve(&sorting, &cases::options(|options| options.starts = Some(50))).unwrap();
    assert_eq!((report.permutation, report.objective), (sorting.0, 0));
}

#[test]
fn a_seed_fixes_the_result_on_every_back_end_and_thread_count() {
    let limits: [fn(&mut Options); 4] = [
        |options| options.starts = Some(90),
        |options| options.evaluations = Some(1_234_567),
        |options| options.no_improvement = Some(25),
        |options| {
            (options.evaluations, options.neighbors) = (Some(900_000), Neighbors::Adaptive);
            (options.order, options.sideways) = (Order::Random, 3);
        },
    ];
    let random = &mut cases::random(13);
    for (&kind, &algorithm) in
        Kind::ALL.iter().flat_map(|kind| Algorithm::ALL.iter().map(move |a| (kind, a)))
    {
        let instance = cases::instance(kind, 26, &(0..=30), random);
        for limit in limits {
            let mut options = cases::options(limit);
            (options.algorithm, options.backend, options.seed) = (algorithm, Backend::Scalar, 5);
            let expected = solve(&instance, &options).unwrap();
            assert_eq!(instance.evaluate(&expected.permutation), Ok(expected.objective));
            for (backend, threads) in Backend::available().into_iter().zip([2, 3, 1, 7]) {
                (options.backend, options.threads) = (backend, threads);
                let report = solve(&instance, &options).unwrap();
                assert_eq!(essence(&report), essence(&expected), "{kind}, {options:?}");
            }
        }
    }
}

#[test]
fn slices_of_the_starts_reduce_to_the_whole_run() {
    let lop = generate::lop(30, 14).unwrap();
    let slice = |first, count| {
        let set = |options: &mut Options| {
            (options.algorithm, options.first_start, options.starts) =
                (Algorithm::MsEr, first, Some(count));
        };
        solve(&lop, &cases::options(set)).unwrap()
    };
    let (whole, parts) = (slice(0, 40), [slice(0, 7), slice(7, 20), slice(27, 13)]);
    let best = parts.iter().min_by_key(|part| (-part.objective, part.best_start)).unwrap();
    let mut counters = Counters::default();
    parts.iter().for_each(|part| counters += part.counters);
    assert_eq!(
        (&best.permutation, best.best_start, counters),
        (&whole.permutation, whole.best_start, whole.counters)
    );
}

#[test]
fn sideways_moves_cross_plateaus_and_never_cycle() {
    // Flat but for one permutation, which is four adjacent swaps from the start.
    let needle = |order: &[usize]| i64::from(order == [1, 2, 3, 4, 0]);
    let problem = Custom::new(5, Sense::Maximize, Operator::AdjacentSwap, needle).unwrap();
    let run = |sideways, seed| {
        let set = |options: &mut Options| {
            (options.algorithm, options.starts, options.seed) = (Algorithm::MsEr, Some(1), seed);
            (options.initial, options.sideways) = (Some(vec![0, 1, 2, 3, 4]), sideways);
        };
        solve(&problem, &cases::options(set)).unwrap()
    };
    assert_eq!((run(0, 0).objective, run(1, 0).counters.sideways_moves), (0, 1));
    let unbounded: Vec<Report> = (0..10).map(|seed| run(u32::MAX, seed)).collect();
    assert!(unbounded.iter().all(|report| report.counters.sideways_moves < 120));
    assert!(unbounded.iter().any(|report| report.objective == 1));
}

#[test]
fn an_adaptive_k_grows_past_the_default_where_jumps_are_spread_out() {
    let qap = generate::qap(16, 15).unwrap();
    let deepest_jump = |neighbors| {
        let set = |options: &mut Options| {
            (options.algorithm, options.starts, options.neighbors) =
                (Algorithm::MsEr, Some(300), neighbors);
        };
        solve(&qap, &cases::options(set)).unwrap().jump_ranks.len()
    };
    assert_eq!(deepest_jump(Neighbors::Default), 4);
    assert!(deepest_jump(Neighbors::Adaptive) > 4);
}
