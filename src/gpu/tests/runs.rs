//! Whole runs: the same path as on the CPU, and an honest report of what served.

use std::time::Instant;

use super::*;
use crate::gpu::trial::Trial;
use crate::gpu::{Fallback, Service};
use crate::interrupt::{Cancel, Interrupt};
use crate::problem::{Custom, Graph, Operator, Sense};
use crate::search::{Neighbors, Order, Pick};

fn assert_runs_on_gpu(instance: &Instance, options: &Options) {
    let report = solve(instance, options).unwrap();
    assert_eq!((report.backend, &report.fallback), (Backend::Gpu, &None));
    assert_like_scalar(&report, instance, options);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn every_option_gives_the_scalar_result_and_counters() {
    let variants = [
        ms_er(3),
        Options { neighbors: Neighbors::All, ..ms_er(2) },
        Options { order: Order::WorstFirst, jump: Pick::First, ..ms_er(2) },
        Options { order: Order::Random, descent: Pick::First, sideways: 3, ..ms_er(2) },
        Options { evaluations: Some(150_000), ..ms_er(100) },
    ];
    for &kind in Kind::ALL {
        for options in &variants {
            assert_runs_on_gpu(&instance(kind, 33, 0..=1), options);
            assert_runs_on_gpu(&instance(kind, 26, -500..=500), options);
        }
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_local_optimum_takes_one_round_trip() {
    for &kind in Kind::ALL {
        let report = solve(&instance(kind, 70, 0..=1000), &ms_er(1)).unwrap();
        assert!(report.counters.jumps > 0 && report.backend == Backend::Gpu);
        assert_eq!(report.gpu_submissions, report.counters.local_optima, "{kind}");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_default_algorithm_gives_the_scalar_result_and_counters() {
    let options = Options { algorithm: Algorithm::default(), ..ms_er(30) };
    for &kind in Kind::ALL {
        let instance = instance(kind, 24, 0..=100);
        let report = solve(&instance, &options).unwrap();
        assert_like_scalar(&report, &instance, &options);
        // A route has a local search of its own, in scalar code.
        if kind == Kind::Tsp {
            assert_eq!(report.backend, Backend::Scalar);
            assert!(report.fallback.unwrap().contains("no second-degree"));
        } else {
            assert_eq!((report.backend, report.fallback), (Backend::Gpu, None));
        }
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn several_runs_at_once_on_several_threads_each() {
    let options = &Options { threads: 3, ..ms_er(9) };
    std::thread::scope(|scope| {
        for &kind in Kind::ALL {
            scope.spawn(move || assert_runs_on_gpu(&instance(kind, 40, 0..=100), options));
        }
    });
}

#[test]
#[ignore = "needs a GPU adapter"]
fn an_interrupt_ends_gpu_work_between_submissions() {
    own_device(wgpu::Features::empty(), |_| {}, |device| device.capacity.pace.entries = 1);
    let mut twins = Twins::new(&instance(Kind::Qap, 20, 0..=100));
    let neighbors = twins.neighbors(10);
    let cancel = Cancel::new();
    let interrupt = Interrupt::new(None, Some(cancel.clone()));
    let mut answers = 0;
    let take = |_| {
        answers += 1;
        cancel.cancel();
        true
    };
    let evaluator = twins.gpu.evaluator.as_mut().unwrap();
    assert!(evaluator.evaluate(&mut *twins.scalar, &neighbors, &interrupt, take).is_err());
    assert_eq!(answers, 1);

    // An interrupted state claims nothing, and serves again under the next signal.
    twins.descend();
    let neighbors = twins.neighbors(10);
    twins.gpu.watch(&interrupt);
    assert_eq!(twins.gpu.rule_out(&neighbors[15..]), 0);
    twins.gpu.watch(&Interrupt::default());
    assert!(twins.agree_on_gpu(&neighbors[15..])[0].is_none());
}

#[test]
fn a_run_that_is_over_opens_no_device() {
    let service = Service::new(&instance(Kind::Lop, 9, 0..=9), Trial::Won, Request::default());
    let mut state = State::served_by(service.clone()).unwrap();
    state.watch(&Interrupt::new(Some(Instant::now()), None));
    assert_eq!(state.rule_out(&[Move { i: 0, j: 1, gain: 0 }]), 0);
    assert!(state.evaluator.is_none() && service.served_on().is_none() && !service.has_failed());
}

#[test]
fn a_run_without_reach_does_not_name_the_gpu() {
    let instance = instance(Kind::Lop, 12, 0..=9);
    for options in [
        Options { algorithm: Algorithm::Ms, ..ms_er(2) },
        Options { neighbors: Neighbors::Count(0), ..ms_er(2) },
        Options { evaluations: Some(1), ..ms_er(2) },
    ] {
        assert_fell_back(&solve(&instance, &options).unwrap(), "no second-degree");
    }
}

#[test]
fn a_custom_problem_runs_on_the_cpu_and_says_so() {
    let descents = |order: &[usize]| order.windows(2).filter(|two| two[0] > two[1]).count() as i64;
    let custom = Custom::new(6, Sense::Minimize, Operator::Swap, descents).unwrap();
    let report = solve(&custom, &ms_er(2)).unwrap();
    assert_eq!(report.backend, Backend::Scalar);
    assert_eq!(report.fallback.unwrap(), "only the LOP, the TSP and the QAP run on a GPU");
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_graph_runs_on_the_cpu_and_says_so() {
    let graph = Instance::from(Graph::new(40, (0..40).map(|at| (at, (at + 7) % 40, 1))).unwrap());
    let report = solve(&graph, &ms_er(2)).unwrap();
    assert_like_scalar(&report, &graph, &ms_er(2));
    assert_eq!(report.fallback, Some(Fallback::Sparse.to_string()));
    assert_eq!(State::new(&graph).unwrap().fallback(), Some(&Fallback::Sparse));
}
