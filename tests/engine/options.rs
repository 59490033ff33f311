//! Each option holds at every size, or the report says that it has no effect.

use extended_reach::{
    Algorithm, Backend, Climber, Custom, Kind, Neighbors, Operator, Options, Order, Pick, Problem,
    Sense, generate,
};

use crate::cases;
use crate::memetic::run;

#[test]
fn evaluations_buy_as_many_starts_on_either_side_of_any_size() {
    let starts = |n| {
        let tsp = cases::points(n, 100_000, &mut cases::random(80));
        run(&tsp, |options| options.evaluations = Some(1_000_000)).counters.starts
    };
    for n in [256, 1024, 2500] {
        let (smaller, larger) = (starts(n), starts(n + 1));
        assert!(smaller < 2 * larger && larger < 2 * smaller, "{n}: {smaller} and {larger}");
    }
}

#[test]
fn with_all_neighbors_no_pair_of_moves_improves_a_route() {
    for (n, side, starts) in [(150, 9, 40), (150, 100_000, 40), (1030, 100_000, 1)] {
        let tsp = cases::points(n, side, &mut cases::random(81));
        let all = cases::options(|options| {
            (options.neighbors, options.starts) = (Neighbors::All, Some(starts))
        });
        let report = run(&tsp, |options| *options = all.clone());
        let state = &mut *tsp.neighborhood(Backend::Auto).unwrap();
        state.set_permutation(&report.permutation).unwrap();
        Climber::new(state, &all).unwrap().reach(state).unwrap();
        assert_eq!((state.objective(), report.warnings), (report.objective, vec![]), "n = {n}");
    }
}

#[test]
fn an_option_changes_the_run_or_is_warned_of() {
    type Setting = (&'static str, fn(&mut Options));
    let settings: [Setting; 6] = [
        ("descent", |options| options.descent = Pick::First),
        ("jump", |options| options.jump = Pick::First),
        ("order", |options| options.order = Order::WorstFirst),
        ("sideways", |options| options.sideways = 5),
        ("neighbors", |options| options.neighbors = Neighbors::Count(1)),
        ("neighbors", |options| options.neighbors = Neighbors::Count(300)),
    ];
    for &kind in Kind::ALL {
        // Sideways moves need ties, and a choice of jumps needs variety.
        let instances = [-2..=2, -999..=999]
            .map(|range| cases::instance(kind, 40, &range, &mut cases::random(82)));
        for &algorithm in Algorithm::ALL {
            let with = |set: fn(&mut Options)| {
                let reports = instances.each_ref().map(|instance| {
                    run(instance, |options| {
                        (options.algorithm, options.starts) = (algorithm, Some(80));
                        set(options);
                    })
                });
                (reports.each_ref().map(|report| report.counters), reports[0].warnings.concat())
            };
            let (plain, warnings) = with(|_| {});
            assert_eq!(warnings, "");
            for (name, set) in settings {
                let (counters, warnings) = with(set);
                let is_warned = warnings.contains(&format!("`{name}` has no effect"));
                assert_eq!(counters == plain, is_warned, "{kind}, {algorithm}, {name}");
            }
        }
    }
}

#[test]
fn threads_that_had_no_work_are_warned_of() {
    let tsp = cases::points(3000, 100_000, &mut cases::random(85));
    let report = run(&tsp, |options| (options.threads, options.starts) = (3, Some(2)));
    assert_eq!((report.threads, report.warnings.len()), (1, 1));
    assert!(report.warnings[0].contains("`threads` has no effect"));
}

#[test]
fn a_back_end_that_a_route_cannot_use_is_warned_of() {
    let tsp = generate::tsp(30, 83).unwrap();
    let report =
        run(&tsp, |options| (options.backend, options.starts) = (Backend::Portable, Some(5)));
    assert_eq!(report.backend, Backend::Scalar);
    assert_eq!(
        report.warnings,
        ["the option `backend` has no effect: this search has no vector code"]
    );
}

#[test]
fn the_report_names_the_strategy() {
    let name = |problem: &dyn Problem, algorithm| {
        run(problem, |options| (options.algorithm, options.starts) = (algorithm, Some(2))).strategy
    };
    for (&kind, strategy) in Kind::ALL.iter().zip(["ranking", "route", "assignment"]) {
        let instance = generate::instance(kind, 30, 84).unwrap();
        assert_eq!(name(&instance, Algorithm::MemeticEr), strategy);
        assert_eq!(name(&instance, Algorithm::Ms), "multi-start");
    }
    let custom = Custom::new(6, Sense::Minimize, Operator::Swap, |order: &[usize]| order[0] as i64);
    assert_eq!(name(&custom.unwrap(), Algorithm::MemeticEr), "custom");
}
