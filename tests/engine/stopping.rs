//! Every way for a run to end.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use extended_reach::{
    Algorithm, Backend, Cancel, Custom, Error, Instance, Kind, Lop, Neighborhood, Operator,
    Options, Pick, Problem, Qap, Report, Result, Sense, StopReason, Tsp, generate, solve,
    solve_observed,
};

use crate::{brute_force, cases};

/// Each algorithm on one thread and on three.
fn setups() -> impl Iterator<Item = Options> {
    Algorithm::ALL.iter().flat_map(|&algorithm| {
        [1, 3].map(|threads| {
            cases::options(|options| (options.algorithm, options.threads) = (algorithm, threads))
        })
    })
}

/// Runs each set-up on each problem, checks the answer, and hands it to `check`.
fn each_run(n: usize, set: impl Fn(&Instance, &mut Options), check: impl Fn(&Instance, &Report)) {
    for &kind in Kind::ALL {
        let instance = generate::instance(kind, n, 20).unwrap();
        for mut options in setups() {
            set(&instance, &mut options);
            let report = solve(&instance, &options).unwrap();
            assert_eq!(instance.evaluate(&report.permutation), Ok(report.objective), "{options:?}");
            check(&instance, &report);
        }
    }
}

#[test]
fn on_starts() {
    each_run(
        21,
        |_, options| options.starts = Some(45),
        |_, report| {
            assert_eq!((report.stop_reason, report.counters.starts), (StopReason::Starts, 45));
        },
    );
}

#[test]
fn on_evaluations_within_one_charge() {
    for budget in [1, 5000, 300_000] {
        each_run(
            20,
            |_, options| options.evaluations = Some(budget),
            |_, report| {
                assert_eq!(report.stop_reason, StopReason::Evaluations);
                assert!((budget..budget + 21 * 210).contains(&report.counters.evaluations));
            },
        );
    }
}

#[test]
fn on_the_target() {
    each_run(
        7,
        |instance, options| options.target = Some(brute_force::optimum(instance)),
        |instance, report| {
            assert_eq!(
                (report.stop_reason, report.objective),
                (StopReason::Target, brute_force::optimum(instance))
            );
        },
    );
}

#[test]
fn on_no_improvement() {
    each_run(
        21,
        |_, options| options.no_improvement = Some(9),
        |_, report| {
            assert_eq!(
                (report.stop_reason, report.counters.starts),
                (StopReason::NoImprovement, report.best_start + 10)
            );
        },
    );
}

/// The size is one at which kernels give up in the middle of building their tables.
#[test]
fn on_time_even_during_set_up() {
    for &backend in &[Backend::Scalar, Backend::Auto] {
        let set = |_: &Instance, options: &mut Options| {
            (options.time_limit, options.backend) = (Some(Duration::ZERO), backend);
        };
        each_run(510, set, |_, report| {
            assert_eq!((report.stop_reason, report.counters.steps), (StopReason::TimeLimit, 0));
        });
    }
    let set =
        |_: &Instance, options: &mut Options| options.time_limit = Some(Duration::from_millis(15));
    each_run(510, set, |_, report| assert_eq!(report.stop_reason, StopReason::TimeLimit));
}

#[test]
fn on_cancellation_in_the_middle_of_a_scan() {
    for mut options in setups() {
        let (cancel, calls) = (Cancel::new(), AtomicU64::new(0));
        let objective = |order: &[usize]| {
            if calls.fetch_add(1, Ordering::Relaxed) == 100 {
                cancel.cancel();
            }
            order[0] as i64
        };
        let custom = Custom::new(300, Sense::Minimize, Operator::Swap, objective).unwrap();
        (options.cancel, options.starts) = (Some(cancel.clone()), Some(u64::MAX));
        let report = solve(&custom, &options).unwrap();
        assert_eq!((report.stop_reason, report.counters.local_optima), (StopReason::Cancelled, 0));
        assert!(calls.load(Ordering::Relaxed) < 200);
    }
}

/// A problem with nothing but the required methods, which cancels its run at the hundredth gain.
struct Bare<'a> {
    order: Vec<usize>,
    gains: &'a AtomicU64,
    cancel: &'a Cancel,
}

impl Problem for Bare<'_> {
    fn size(&self) -> usize {
        self.order.len()
    }

    fn sense(&self) -> Sense {
        Sense::Minimize
    }

    fn evaluate(&self, _: &[usize]) -> Result<i64> {
        Ok(0)
    }

    fn neighborhood(&self, _: Backend) -> Result<Box<dyn Neighborhood + '_>> {
        Ok(Box::new(Self { order: self.order.clone(), ..*self }))
    }
}

impl Neighborhood for Bare<'_> {
    fn operator(&self) -> Operator {
        Operator::Swap
    }

    fn permutation(&self) -> &[usize] {
        &self.order
    }

    fn objective(&self) -> i64 {
        0
    }

    fn set_permutation(&mut self, permutation: &[usize]) -> Result<()> {
        self.order.copy_from_slice(permutation);
        Ok(())
    }

    fn gain(&mut self, _: usize, _: usize) -> Result<i64> {
        if self.order.len() > 4 && self.gains.fetch_add(1, Ordering::Relaxed) == 100 {
            self.cancel.cancel();
            // A state that the user's code consults meanwhile must not be cut short.
            let (mut inner, mut moves) = (Self { order: vec![0, 1, 2, 3], ..*self }, Vec::new());
            inner.best_moves(9, &mut moves);
            assert_eq!(moves.len(), 6);
        }
        Ok(0)
    }

    fn apply(&mut self, i: usize, j: usize) -> Result<i64> {
        self.order.swap(i, j);
        Ok(0)
    }
}

#[test]
fn on_cancellation_in_the_middle_of_the_default_scans() {
    for (mut options, &descent) in
        setups().zip(Pick::ALL.iter().cycle().skip(1)).chain(setups().zip(Pick::ALL.iter().cycle()))
    {
        let (cancel, gains) = (Cancel::new(), AtomicU64::new(0));
        (options.cancel, options.starts, options.descent) =
            (Some(cancel.clone()), Some(u64::MAX), descent);
        let bare = Bare { order: (0..300).collect(), gains: &gains, cancel: &cancel };
        let report = solve(&bare, &options).unwrap();
        assert_eq!((report.stop_reason, report.counters.local_optima), (StopReason::Cancelled, 0));
        assert!(gains.load(Ordering::Relaxed) < 200);
    }
}

#[test]
fn when_the_observer_says_so() {
    let qap = generate::qap(20, 21).unwrap();
    for mut options in setups() {
        options.starts = Some(u64::MAX);
        let mut seen = Vec::new();
        let observer = |progress: &extended_reach::Progress| {
            seen.push(progress.objective);
            if seen.len() == 3 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let report = solve_observed(&qap, &options, observer).unwrap();
        assert_eq!((report.stop_reason, seen.len()), (StopReason::Cancelled, 3));
        assert!(seen.iter().all(|&objective| objective >= report.objective));
    }
}

#[test]
fn at_once_when_there_is_nothing_to_search() {
    let tiny =
        cases::all(&[1, 2, 3], &mut cases::random(22)).into_iter().map(|(_, instance)| instance);
    let flat = [0, 7].into_iter().flat_map(|entry| {
        let matrix = || vec![entry; 36];
        let qap = Qap::new(6, matrix(), matrix()).unwrap();
        [Lop::new(6, matrix()).unwrap().into(), Tsp::new(6, matrix()).unwrap().into(), qap.into()]
    });
    for instance in tiny.chain(flat) {
        let report = solve(&instance, &Options::default()).unwrap();
        assert_eq!(
            (report.stop_reason, report.objective),
            (StopReason::Optimal, brute_force::optimum(&instance))
        );
    }
}

#[test]
fn a_warm_start_is_never_lost() {
    let good = |instance: &Instance| {
        solve(instance, &cases::options(|options| options.starts = Some(200))).unwrap()
    };
    let set = |instance: &Instance, options: &mut Options| {
        (options.initial, options.starts, options.seed) =
            (Some(good(instance).permutation), Some(1), 9);
    };
    each_run(30, set, |instance, report| {
        assert!(instance.sense().gain(good(instance).objective, report.objective) >= 0);
    });
}

#[test]
fn senseless_options_are_refused() {
    let lop = generate::lop(4, 0).unwrap();
    let refusal = |set: fn(&mut Options)| solve(&lop, &cases::options(set)).unwrap_err();
    assert!(matches!(refusal(|options| options.starts = Some(0)), Error::InvalidOption(_)));
    assert!(matches!(refusal(|options| options.threads = usize::MAX), Error::InvalidOption(_)));
    let repeated = refusal(|options| options.initial = Some(vec![0, 1, 1, 2]));
    assert_eq!(repeated, Error::ValueRepeated { value: 1, position: 2 });
}

#[test]
#[should_panic = "the user's own"]
fn a_panic_in_an_objective_ends_the_other_threads() {
    let calls = AtomicU64::new(0);
    let objective = |order: &[usize]| {
        assert!(calls.fetch_add(1, Ordering::Relaxed) != 5000, "the user's own");
        order[0] as i64
    };
    let custom = Custom::new(9, Sense::Minimize, Operator::Swap, objective).unwrap();
    let _ = solve(
        &custom,
        &cases::options(|options| (options.threads, options.starts) = (3, Some(u64::MAX))),
    );
}
