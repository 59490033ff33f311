//! How good the default's answers are: on every shape, and at any moment. No clock takes part.

use std::time::Duration;

use extended_reach::{
    Algorithm, Instance, Kind, Metric, Problem, Route, StopReason, Tsp, generate,
};

use crate::cases::{self, Random};
use crate::memetic::run;
use crate::search::essence;
use crate::shapes::{self, Point, Space, Weights};

const TOLERANCE: f64 = 1.005;

/// In the space's own units.
fn length(space: Space, points: &[Point], starts: u64, random: &mut Random) -> f64 {
    let tsp = space.tsp(points, random);
    tsp.scale().to_real(run(&tsp, |options| options.starts = Some(starts)).objective)
}

fn assert_as_good(space: Space, hard: &[Point], easy: f64, random: &mut Random) {
    let hard = length(space, hard, 1500, random);
    assert!(hard <= easy * TOLERANCE, "{space:?}: {hard} against {easy}");
}

#[test]
fn repeated_and_nearly_repeated_points_cost_what_their_places_do() {
    let random = &mut cases::random(60);
    for space in Space::ALL {
        for (count, copies) in [(5, 200), (40, 25), (150, 4)] {
            let places = shapes::scattered(count, random);
            let easy = length(space, &places, 1500, random);
            for spread in [0.0, 1e-6] {
                assert_as_good(
                    space,
                    &shapes::heaped(&places, copies, spread, random),
                    easy,
                    random,
                );
            }
        }
    }
}

#[test]
fn a_path_through_nearly_repeated_points_costs_what_one_through_their_places_does() {
    let random = &mut cases::random(67);
    let places = shapes::scattered(60, random);
    for ends in [[None, None], [Some(3), None], [Some(3), Some(40)]] {
        let [easy, hard] = [1, 50].map(|copies| {
            let tsp =
                Tsp::from_points(&shapes::heaped(&places, copies, 1e-6, random), Metric::Exact);
            let [from, to] = ends.map(|end| end.map(|place| place * copies));
            let path = Route::from_tsp(&tsp.unwrap()).unwrap().path(from, to).unwrap();
            path.scale()
                .to_real(run(&path, |options| options.evaluations = Some(3_000_000)).objective)
        });
        assert!(hard <= easy * TOLERANCE, "{ends:?}: {hard} against {easy}");
    }
}

#[test]
fn subproblems_improve_a_large_tour_on_every_thread_with_one_result() {
    let tsp = cases::points(12_000, 100_000, &mut cases::random(68));
    let first = run(&tsp, |options| options.starts = Some(1));
    let [alone, shared] = [1, 3].map(|threads| {
        run(&tsp, |options| (options.evaluations, options.threads) = (Some(6_000_000), threads))
    });
    assert_eq!((essence(&shared), shared.threads), (essence(&alone), 3));
    assert!(alone.objective as f64 <= 0.993 * first.objective as f64, "{}", alone.objective);
}

#[test]
fn clusters_cost_no_more_than_a_tour_of_them_and_one_within_each() {
    let random = &mut cases::random(61);
    for space in Space::ALL {
        let places = shapes::scattered(25, random);
        let points = shapes::heaped(&places, 16, 0.002, random);
        let within: f64 = points.chunks(16).map(|cluster| length(space, cluster, 1, random)).sum();
        assert_as_good(space, &points, length(space, &places, 500, random) + within, random);
    }
}

/// The length of the tour that takes `points` as they come.
fn in_order(space: Space, points: &[Point], random: &mut Random) -> f64 {
    let step = |pair: &[Point]| length(space, pair, 1, random) / 2.0;
    [points, &points[..1]].concat().windows(2).map(step).sum()
}

#[test]
fn lines_cost_no_more_than_going_from_end_to_end() {
    let random = &mut cases::random(62);
    for (space, rows) in Space::ALL.into_iter().flat_map(|space| [(space, 1), (space, 4)]) {
        let (mut ends, mut points) = (Vec::new(), Vec::new());
        for row in 0..rows {
            let y = f64::from(row) * 0.2;
            ends.extend([row % 2, 1 - row % 2].map(|x| [f64::from(x), y, 0.0]));
            points.extend(shapes::line(200, y, random));
        }
        assert_as_good(space, &points, in_order(space, &ends, random), random);
    }
}

#[test]
fn a_shuffled_grid_is_toured_row_by_row() {
    let random = &mut cases::random(63);
    let grid = shapes::grid(24, 0.01);
    for space in Space::ALL {
        assert_as_good(space, &grid, in_order(space, &grid, random), random);
    }
    // Too large for a population: the very first tour has to be right.
    let large = length(Space::Plane, &shapes::grid(150, 0.01), 1, random);
    assert!(large <= 150.0 * 150.0 * 1e6 * TOLERANCE, "{large}");
}

/// Gaps are shares of what the best gains over chance, or near-constant weights could never fail.
#[test]
fn on_odd_matrices_it_matches_multi_start_and_a_longer_run() {
    let random = &mut cases::random(64);
    for (kind, n) in [(Kind::Lop, 60), (Kind::Tsp, 90), (Kind::Qap, 24)] {
        for weights in Weights::ALL {
            let instance = weights.instance(kind, n, random);
            let chance = (0..20).map(|_| instance.evaluate(&cases::shuffled(n, random)).unwrap());
            let chance = chance.sum::<i64>() / 20;
            let gain = |algorithm, starts, seed| {
                let report = run(&instance, |options| {
                    (options.algorithm, options.starts, options.seed) =
                        (algorithm, Some(starts), seed)
                });
                instance.sense().gain(chance, report.objective) as f64
            };
            let own = gain(Algorithm::MemeticEr, 1000, 1);
            let best = gain(Algorithm::MsEr, 300, 2).max(gain(Algorithm::MemeticEr, 4000, 3));
            assert!(own * TOLERANCE >= best, "{kind}, {weights:?}: {own} against {best}");
        }
    }
}

/// The best assignment of uniform distances below 1 costs about π²/6 (D. Aldous), and no tour less.
#[test]
fn thousands_of_random_one_way_distances_end_near_their_assignment() {
    let (n, longest) = (2500, 1_000_000);
    let distances = cases::matrix(n, &(0..=longest), false, &mut cases::random(69));
    let report = run(&Route::new(n, distances).unwrap(), |options| options.starts = Some(100));
    assert!(report.objective < 2 * longest, "{}", report.objective);
}

#[test]
fn stops_on_four_corners_are_proved() {
    let corners = [[0.0, 0.0], [0.0, 45.0], [45.0, 0.0], [45.0, 45.0]];
    let stops: Vec<_> = corners.into_iter().cycle().take(1200).collect();
    for &metric in Metric::ALL.iter().filter(|&&metric| metric != Metric::Geographic) {
        let once = run(&Tsp::from_points(&corners, metric).unwrap(), |_| {});
        let report = run(&Tsp::from_points(&stops, metric).unwrap(), |_| {});
        assert_eq!((report.objective, report.stop_reason), (once.objective, StopReason::Optimal));
    }
}

#[test]
fn the_answer_is_never_worse_than_one_with_no_time_or_than_the_warm_start() {
    let random = &mut cases::random(65);
    let places = shapes::scattered(200, random);
    for spread in [0.0, 1e-7] {
        let tsp = Space::Plane.tsp(&shapes::heaped(&places, 20, spread, random), random);
        let at_once = run(&tsp, |options| options.time_limit = Some(Duration::ZERO));
        let good = run(&tsp, |options| options.starts = Some(300));
        for evaluations in [1, 5000, 100_000] {
            let cold = run(&tsp, |options| options.evaluations = Some(evaluations));
            let warm = run(&tsp, |options| {
                (options.evaluations, options.initial) =
                    (Some(evaluations), Some(good.permutation.clone()))
            });
            assert!(cold.objective <= at_once.objective && warm.objective <= good.objective);
        }
    }
}

fn ordinary() -> [(Instance, u64); 3] {
    [
        (generate::lop(100, 66).unwrap().into(), 400_000_000),
        (cases::points(700, 100_000, &mut cases::random(66)).into(), 3_000_000),
        (generate::qap(40, 66).unwrap().into(), 400_000_000),
    ]
}

#[test]
fn a_run_that_is_stopped_is_as_good_as_one_with_an_eighth_of_its_effort() {
    for (instance, limit) in ordinary() {
        let given = |evaluations, seed| {
            run(&instance, |options| {
                (options.evaluations, options.seed) = (Some(evaluations), seed)
            })
        };
        let whole: Vec<_> = (0..4).map(|seed| given(limit, seed)).collect();
        for stop in [limit / 40, limit / 10, limit / 3] {
            let lead = whole.iter().zip(10..).map(|(report, seed)| {
                let stopped = report.improvements.iter().rfind(|best| best.evaluations <= stop);
                instance.sense().gain(given(stop / 8, seed).objective, stopped.unwrap().objective)
            });
            assert!(lead.sum::<i64>() >= 0, "{instance:?} at {stop}");
        }
    }
}

#[test]
fn a_distant_limit_changes_nothing() {
    for (instance, _) in ordinary() {
        let alone = run(&instance, |options| options.no_improvement = Some(100));
        let limited = run(&instance, |options| {
            (options.no_improvement, options.starts) = (Some(100), Some(1 << 40));
            (options.time_limit, options.evaluations) =
                (Some(Duration::from_secs(1 << 30)), Some(1 << 60));
        });
        assert_eq!(essence(&limited), essence(&alone));
    }
}
