//! The population: that its answers are true and good, on awkward instances too.

use extended_reach::{
    Algorithm, Backend, Custom, Instance, Kind, Metric, Neighbors, Problem, Report, StopReason,
    Tsp, generate, solve,
};
use rand::RngExt;

use crate::search::essence;
use crate::{brute_force, cases};

pub fn run(instance: &dyn Problem, set: impl FnOnce(&mut extended_reach::Options)) -> Report {
    let report = solve(instance, &cases::options(set)).unwrap();
    assert_eq!(instance.evaluate(&report.permutation), Ok(report.objective));
    report
}

/// As custom problems, since the instances themselves would be proved.
#[test]
fn it_finds_the_optimum_of_small_instances() {
    for (label, instance) in cases::all(&[4, 5, 6, 7], &mut cases::random(40)) {
        let objective = |order: &[usize]| instance.evaluate(order).unwrap();
        let operator = instance.neighborhood(Backend::Scalar).unwrap().operator();
        let custom = Custom::new(instance.size(), instance.sense(), operator, objective).unwrap();
        let report = run(&custom, |options| options.starts = Some(400));
        assert_eq!(report.objective, brute_force::optimum(&instance), "{label}");
    }
}

/// Budgets from one start to many epochs, with ties and negative distances.
#[test]
fn every_tour_has_the_length_that_is_claimed() {
    let random = &mut cases::random(41);
    for range in cases::ranges(Kind::Tsp) {
        for n in [4, 19, 20, 45, 130] {
            let tsp = cases::instance(Kind::Tsp, n, &range, random);
            for starts in [1, 3, 20, 200, 1500] {
                run(&tsp, |options| {
                    (options.starts, options.seed) = (Some(starts), random.random())
                });
            }
        }
    }
}

/// Budgets too small for a proof leave even the smallest tours to the search.
#[test]
fn tiny_tours_can_be_searched() {
    for n in 4..=18 {
        let tsp = cases::points(n, 50, &mut cases::random(47));
        let evaluations = (((n as u64 - 1).pow(2)) << (n - 1)) / 4;
        run(&tsp, |options| options.evaluations = Some(evaluations.min(50_000)));
    }
}

#[test]
fn points_may_coincide_line_up_or_cluster() {
    let random = &mut cases::random(42);
    let shapes: [fn(usize, f64) -> [f64; 3]; 5] = [
        |city, _| [(city % 3) as f64 * 50.0, 0.0, 0.0],
        |city, _| [city as f64, city as f64, 0.0],
        |city, _| [(city / 20) as f64, (city % 20) as f64, 0.0],
        |city, jitter| [(city % 4) as f64 * 1e6 + jitter, (city * 7 % 90) as f64, 0.0],
        |city, jitter| [jitter, (city % 17) as f64, (city % 29) as f64],
    ];
    for (shape, &metric) in
        shapes.iter().flat_map(|shape| Metric::ALL.iter().map(move |metric| (shape, metric)))
    {
        let points: Vec<_> =
            (0..200).map(|city| shape(city, random.random_range(0.0..90.0))).collect();
        run(&Tsp::from_points(&points, metric).unwrap(), |options| options.starts = Some(150));
    }
}

/// On a grid with an even side, the optimum is one unit for each city.
#[test]
fn a_large_tour_is_near_the_optimum_and_the_same_on_any_threads() {
    let grid: Vec<_> =
        (0..1600).map(|city| [f64::from(city / 40 * 100), f64::from(city % 40 * 100)]).collect();
    let tsp = Tsp::from_points(&grid, Metric::Euclidean).unwrap();
    for evaluations in [200_000, 3_000_000] {
        let [one, three] = [1, 3].map(|threads| {
            run(&tsp, |options| {
                (options.evaluations, options.threads) = (Some(evaluations), threads)
            })
        });
        assert!(one.objective < 160_000 * 102 / 100, "{}", one.objective);
        assert_eq!((essence(&one), one.backend), (essence(&three), Backend::Scalar));
    }
}

#[test]
fn it_beats_multi_start_on_the_same_budget() {
    for &kind in Kind::ALL {
        let instance = generate::instance(kind, 80, 43).unwrap();
        let objective = |algorithm| {
            run(&instance, |options| (options.algorithm, options.starts) = (algorithm, Some(1500)))
                .objective
        };
        assert!(
            instance.sense().gain(objective(Algorithm::MsEr), objective(Algorithm::MemeticEr)) > 0,
            "{kind}"
        );
    }
}

#[test]
fn reach_can_be_switched_off() {
    for &kind in Kind::ALL {
        let instance = generate::instance(kind, 50, 44).unwrap();
        let jumps = |neighbors| {
            run(&instance, |options| (options.neighbors, options.starts) = (neighbors, Some(100)))
                .counters
                .jumps
        };
        assert!(jumps(Neighbors::Default) > 0 && jumps(Neighbors::Count(0)) == 0, "{kind}");
    }
}

#[test]
fn a_run_with_no_budget_to_plan_for_goes_on_past_its_first_epoch() {
    for &kind in Kind::ALL {
        let report = run(&generate::instance(kind, 21, 45).unwrap(), |options| {
            options.no_improvement = Some(4000)
        });
        assert_eq!(report.stop_reason, StopReason::NoImprovement);
    }
}

/// A change here changes what users' seeds give.
#[test]
fn seeds_give_the_results_that_they_always_gave() {
    let result = |instance: &Instance, algorithm| {
        let report = run(instance, |options| {
            (options.algorithm, options.starts, options.seed) = (algorithm, Some(60), 7)
        });
        (report.objective, report.counters.evaluations)
    };
    let results = Kind::ALL.iter().flat_map(|&kind| {
        let instance = generate::instance(kind, 40, 46).unwrap();
        Algorithm::ALL.iter().map(move |&algorithm| result(&instance, algorithm))
    });
    assert_eq!(
        results.collect::<Vec<_>>(),
        [
            (433477, 3497949),
            (433836, 4342843),
            (433700, 1575425),
            (1751, 1509040),
            (1473, 3419929),
            (1473, 48114),
            (3525033, 7180974),
            (3487603, 12609579),
            (3476581, 17812070)
        ]
    );
}
