//! Whole starts of the QAP, against the scalar back end.

use std::ops::ControlFlow;
use std::time::Duration;

use super::*;
use crate::gpu::plan::Pace;
use crate::gpu::{Batch, DeviceStart, Fallback, Method, Service};
use crate::interrupt::Interrupt;
use crate::search::{Neighbors, Pick};
use crate::strategy::solve_observed;

const METHOD: Method = Method { neighbors: 4, descends_to_first: false, jumps_to_first: false };

fn qap(n: usize, entries: RangeInclusive<i64>) -> Qap {
    let Instance::Qap(qap) = instance(Kind::Qap, n, entries) else { unreachable!() };
    qap
}

/// A batch with no thread beside it.
fn batch(qap: &Qap, slots: u64) -> (std::sync::Arc<Service>, Batch) {
    let service = Service::for_run(&qap.clone().into(), Backend::Gpu, Request::default()).unwrap();
    let batch = Batch::open(&service, qap, slots, &Interrupt::default()).unwrap();
    (service, batch)
}

fn make(batch: &mut Batch, n: usize, starts: u64) -> Result<Vec<DeviceStart>, Fallback> {
    let first_trial = |number| (number, random::permutation(n, &mut random::stream(0, number)));
    let (mut waiting, mut ended) = ((0..starts).map(first_trial), Vec::new());
    while ended.len() < starts as usize {
        batch.admit(&mut waiting);
        ended.extend(batch.advance(METHOD)?);
    }
    Ok(ended)
}

#[track_caller]
fn assert_whole(qap: &Qap, options: &Options) -> Report {
    let report = solve(qap, options).unwrap();
    assert_eq!((report.backend, &report.fallback), (Backend::Gpu, &None), "{options:?}");
    assert_like_scalar(&report, qap, options);
    report
}

#[test]
#[ignore = "needs a GPU adapter"]
fn six_hundred_starts_take_few_submissions_and_each_is_the_cpus() {
    own_device(wgpu::Features::empty(), |_| {}, |device| device.capacity.pace = Pace::HARDWARE);
    let qap = qap(16, -100..=100);
    let (service, mut batch) = batch(&qap, 600);
    assert!(batch.free_slots() >= 256);
    for start in make(&mut batch, 16, 600).unwrap() {
        let options = Options { backend: Backend::Auto, first_start: start.number, ..ms_er(1) };
        let Report { permutation, objective, counters, .. } = solve(&qap, &options).unwrap();
        assert_eq!((start.order, start.objective), (permutation, objective));
        assert_eq!((start.evaluations, start.steps), (counters.evaluations, counters.steps));
    }
    assert!(service.submissions() <= 60, "{}", service.submissions());
    MACHINE.set(Machine::REAL);
    let report = assert_whole(&self::qap(50, 0..=100), &Options { threads: 2, ..ms_er(600) });
    assert!((1..=60).contains(&report.gpu_submissions));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn every_method_on_small_sizes_and_ties() {
    let variants = [
        ms_er(12),
        Options { algorithm: Algorithm::Ms, sideways: 2, ..ms_er(12) },
        Options { neighbors: Neighbors::All, jump: Pick::First, ..ms_er(6) },
        Options { neighbors: Neighbors::Count(9999), descent: Pick::First, ..ms_er(6) },
        Options { neighbors: Neighbors::Adaptive, threads: 2, ..ms_er(40) },
        Options { first_start: 77, seed: 5, threads: 3, ..ms_er(12) },
    ];
    for n in [4, 5, 9, 17] {
        for options in &variants {
            assert_whole(&qap(n, 0..=1), options);
            assert_whole(&qap(n, -50..=50), options);
        }
    }
    assert_whole(&qap(9, 0..=9), &Options { initial: Some((0..9).rev().collect()), ..ms_er(4) });
}

#[test]
#[ignore = "needs a GPU adapter with 64-bit integers"]
fn sizes_around_the_workgroup_size_at_both_widths() {
    for (n, largest) in [(63, 1), (64, 100), (65, 1 << 24), (130, 100)] {
        assert_whole(&qap(n, -largest..=largest), &ms_er(3));
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn every_limit_ends_the_run_where_the_cpu_ends_it() {
    let qap = qap(20, 0..=100);
    let unlimited = Options { starts: None, threads: 2, ..ms_er(1) };
    // The first wave of the device has all of these.
    let records = assert_whole(&qap, &ms_er(16)).improvements;
    assert!(records.len() > 2);
    for record in &records[1..3] {
        let (objective, spent) = (record.objective, record.evaluations);
        for options in [
            Options { target: Some(objective), ..unlimited.clone() },
            Options { target: Some(objective + 300), ..unlimited.clone() },
            Options { evaluations: Some(spent), ..unlimited.clone() },
            Options { evaluations: Some(spent - 5000), ..unlimited.clone() },
            Options { no_improvement: Some(spent % 7 + 1), ..unlimited.clone() },
        ] {
            assert_like_scalar(&solve(&qap, &options).unwrap(), &qap, &options);
        }
    }
    let report =
        assert_whole(&qap, &Options { evaluations: Some(records[2].evaluations * 4), ..unlimited });
    assert!(report.counters.starts > 2);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_run_that_is_stopped_keeps_what_the_threads_have_found() {
    let (qap, options) =
        (qap(30, 0..=100), Options { time_limit: Some(Duration::MAX), starts: None, ..ms_er(1) });
    let report = solve_observed(&qap, &options, |progress| match progress.counters.starts {
        0..30 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    });
    let report = report.unwrap();
    assert!(report.counters.starts >= 30 && report.backend == Backend::Gpu);
    assert_eq!(qap.evaluate(&report.permutation), Ok(report.objective));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_start_resumes_over_many_submissions() {
    own_device(wgpu::Features::empty(), |_| {}, |device| device.capacity.pace.turn_entries = 1);
    let options = Options { neighbors: Neighbors::All, ..ms_er(4) };
    let report = assert_whole(&qap(22, 0..=100), &options);
    assert!(report.gpu_submissions > 100, "{}", report.gpu_submissions);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_job_that_did_not_run_or_ran_on_other_tables_is_caught() {
    let (own, other) = (qap(12, 0..=100), qap(12, 0..=99));
    let [(_, mut stale), (_, mut wrong), (_, foreign)] =
        [&own, &own, &other].map(|it| batch(it, 4));
    stale.bindings = foreign.bindings.clone();
    assert_eq!(make(&mut stale, 12, 4).err(), Some(Fallback::WrongAnswer));
    wrong.qap = other;
    assert_eq!(make(&mut wrong, 12, 4).err(), Some(Fallback::WrongAnswer));
    assert_eq!(wrong.in_flight().count(), 4);
}
