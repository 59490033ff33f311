//! What the public API cannot test: that every solver exports and imports, and that every long phase
//! polls, and so heeds the clock, cancellation and the observer.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use rand::RngExt;

use crate::interrupt::{self, Cancel, ITEMS_PER_POLL, Interrupt};
use crate::problem::{Custom, Graph, Instance, Kind, Metric, Neighborhood, Operator, Problem};
use crate::problem::{Route, Sense, Tsp, generate};
use crate::random;
use crate::search::{
    Algorithm, Options, Progress, Report, Shared, Solver, Status, StopReason, driver,
};
use crate::simd::Backend;

/// Just large enough for passes over a table to poll.
const N: usize = 520;

/// The polls that `phase` makes, if the run is cancelled at poll number `last`.
fn polls(last: usize, phase: impl FnOnce(&Interrupt)) -> usize {
    let (cancel, mut count) = (Cancel::new(), 0);
    let interrupt = Interrupt::new(None, Some(cancel.clone()));
    let listener = &mut || {
        count += 1;
        if count == last {
            cancel.cancel();
        }
    };
    interrupt::on_poll(listener, || phase(&interrupt));
    count
}

/// `phase` polls at least `least` times on a state from `make`, and stops within a few polls
/// wherever it is cancelled.
fn assert_heeds(
    least: usize,
    make: impl Fn() -> Box<dyn Neighborhood>,
    phase: fn(&mut dyn Neighborhood),
) {
    let polls = |last| {
        let mut state = make();
        polls(last, |interrupt| {
            state.watch(interrupt);
            phase(&mut *state);
        })
    };
    let (all, operator) = (polls(usize::MAX), make().operator());
    assert!(all >= least, "{operator}: {all} polls");
    for last in [1, all / 3, all * 3 / 4] {
        assert!(polls(last) <= last + 3, "{operator}: cancelled at poll {last}");
    }
}

#[test]
fn building_tables_polls() {
    for &kind in Kind::ALL {
        let instance = generate::instance(kind, N, 1).unwrap();
        let make = || instance.state(Backend::Auto).unwrap();
        assert_heeds(N / 32, make, |state| _ = state.best_move_above(0));
    }
}

#[test]
fn ranking_all_neighbors_polls() {
    for &kind in Kind::ALL {
        let instance = generate::instance(kind, N, 2).unwrap();
        let make = || {
            let mut state = instance.state(Backend::Auto).unwrap();
            state.best_move();
            state
        };
        // They are collected, and then split at least twice.
        let least = 3 * make().operator().count(N) as usize / ITEMS_PER_POLL;
        assert_heeds(least, make, |state| state.best_moves(usize::MAX, &mut Vec::new()));
    }
}

/// A run whose observer is due at every poll, and ends it at call number `last`. Returns the calls too.
fn observed(instance: &Instance, last: usize) -> (Report, usize) {
    let options = Options { starts: Some(1), ..Options::default() };
    let (status, mut seen) = (Status::new(&options, instance.sense()), Vec::new());
    let observer = &mut |progress: &Progress| {
        seen.push(progress.objective);
        if seen.len() == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let report = status
        .observe(Duration::ZERO, observer, || super::run(instance, &status, &driver::run))
        .unwrap();
    assert!(seen.iter().all(|&earlier| instance.sense().gain(earlier, report.objective) >= 0));
    (report, seen.len())
}

#[test]
fn the_observer_can_end_a_run_at_any_poll_of_its_set_up() {
    let random = &mut random::stream(3, 0);
    let points: Vec<[f64; 2]> = (0..4000).map(|_| random.random()).collect();
    let instances = Kind::ALL.iter().map(|&kind| generate::instance(kind, N, 3).unwrap());
    for instance in instances.chain([Tsp::from_points(&points, Metric::Exact).unwrap().into()]) {
        for last in [1, instance.size() / 40] {
            let (report, calls) = observed(&instance, last);
            let ending = (report.stop_reason, report.counters.steps, calls);
            assert_eq!(ending, (StopReason::Cancelled, 0, last), "{instance:?}");
        }
    }
}

#[test]
fn the_observer_can_end_a_proof() {
    for (kind, n) in [(Kind::Lop, 20), (Kind::Tsp, 18), (Kind::Qap, 10)] {
        let (report, calls) = observed(&generate::instance(kind, n, 4).unwrap(), 30);
        assert_eq!(
            (report.strategy, report.stop_reason, calls),
            ("exact", StopReason::Cancelled, 30)
        );
    }
}

#[test]
fn the_observer_can_end_a_graph_in_any_phase() {
    let (n, random) = (3000, &mut random::stream(5, 0));
    let arc = |_| (random.random_range(0..n), random.random_range(0..n), 1);
    let graph = Instance::from(Graph::new(n, (0..4 * n).map(arc)).unwrap());
    let (report, all) = observed(&graph, usize::MAX);
    assert!(all > 4 * n / 32 && report.strategy == "graph", "{all} polls");
    for last in [1, all / 3, all / 2] {
        let (report, calls) = observed(&graph, last);
        assert_eq!((report.stop_reason, calls), (StopReason::Cancelled, last));
    }
}

/// Gives the solver of `problem` the `imports`, and runs it. Returns the report, and what
/// it exports before and after the run.
fn exchange(
    problem: &dyn Problem,
    options: &Options,
    imports: &[Shared],
) -> (Report, [Vec<Shared>; 2]) {
    let exports = std::cell::RefCell::new([Vec::new(), Vec::new()]);
    let drive = |status: &Arc<Status>, solver: Option<&mut dyn Solver>| {
        let solver = solver.unwrap();
        imports.iter().try_for_each(|member| solver.import(&member.permutation()))?;
        let before = solver.export();
        let report = driver::run(status, Some(&mut *solver));
        exports.replace([before, solver.export()]);
        report
    };
    let report = super::run(problem, &Status::new(options, problem.sense()), &drive).unwrap();
    (report, exports.into_inner())
}

#[test]
fn a_new_solver_goes_on_from_what_another_has_exported() {
    let random = &mut random::stream(6, 0);
    let places: Vec<[f64; 2]> = (0..300).map(|_| random.random()).collect();
    let twins = Tsp::from_points(&[&places[..], &places[..50]].concat(), Metric::Exact).unwrap();
    let one_way = Route::new(90, (0..90 * 90).map(|_| random.random_range(1..1000)).collect());
    // One dense part and one sparse part.
    let mut arc = |first: usize, n: usize| {
        let [from, to] = [(); 2].map(|()| first + random.random_range(0..n));
        (from, to, random.random_range(1..100))
    };
    let arcs = (0..2400).map(|index| if index < 2000 { arc(0, 50) } else { arc(50, 100) });
    let qap = generate::qap(30, 6).unwrap();
    let along = |order: &[usize]| order.windows(2).map(|it| qap.a()[30 * it[0] + it[1]]).sum();
    let custom = Custom::new(30, Sense::Minimize, Operator::Swap, along);
    let cases: [(&str, &dyn Problem, usize); 8] = [
        ("multi-start", &qap, 1),
        ("exact", &generate::lop(12, 6).unwrap(), 1),
        ("ranking", &generate::lop(80, 6).unwrap(), 4),
        ("graph", &Graph::new(150, arcs).unwrap(), 4),
        ("assignment", &qap.with_pins(&[(3, 7)]).unwrap(), 4),
        ("custom", &custom.unwrap(), 4),
        ("route", &twins, 1),
        ("route", &one_way.unwrap().path(Some(5), None).unwrap(), 1),
    ];
    for (strategy, problem, fewest) in cases {
        let algorithm =
            if strategy == "multi-start" { Algorithm::Ms } else { Algorithm::MemeticEr };
        let options =
            |starts, seed| Options { algorithm, starts: Some(starts), seed, ..Options::default() };
        let best = |members: &[Shared]| {
            assert!(
                members.iter().all(|it| problem.evaluate(&it.permutation()) == Ok(it.objective()))
            );
            members.iter().map(|it| it.objective()).min_by_key(|&it| problem.sense().gain(it, 0))
        };
        let (first, [_, members]) = exchange(problem, &options(100, 1), &[]);
        assert_eq!((first.strategy, best(&members)), (strategy, Some(first.objective)));
        assert!(members.len() >= fewest, "{strategy}: {}", members.len());

        // One start cannot catch up by itself, nor search from all the imports. Yet none is lost.
        let lead = |report: &Report| problem.sense().gain(first.objective, report.objective);
        assert!(
            strategy == "exact" || lead(&exchange(problem, &options(1, 2), &[]).0) < 0,
            "{strategy}"
        );
        for starts in [1, 50] {
            let (second, [before, after]) = exchange(problem, &options(starts, 2), &members);
            assert_eq!(best(&before), Some(first.objective), "{strategy}");
            assert!(lead(&second) >= 0 && best(&after) == Some(second.objective), "{strategy}");
        }
    }
}
