//! The choice of `auto`, with made-up adapters and timings.

use std::time::Duration;

use super::*;
use crate::gpu::trial::{PATIENCE, Trial};
use crate::gpu::{Fallback, Service};

fn hardware() -> Vec<Adapter> {
    made_up(&["discrete"])
}

fn untouchable() -> Vec<Adapter> {
    panic!("the drivers were loaded")
}

fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

/// The end of a race in which each batch takes these microseconds, after a very slow first one.
fn race(cpu: u64, gpu: u64) -> Trial {
    let mut trial = Trial::WarmingUp.after_batch(Duration::ZERO, seconds(3));
    while matches!(trial, Trial::Racing { .. }) {
        trial = trial.after_batch(Duration::from_micros(cpu), Duration::from_micros(gpu));
    }
    trial
}

#[test]
fn small_and_short_runs_have_no_gpu_state() {
    let has_service = |n, backend, time_limit| {
        let request = Request { time_limit, ..Request::default() };
        Service::for_run(&instance(Kind::Lop, n, 0..=1), backend, request)
            .is_some_and(|it| it.suits_states())
    };
    assert!(has_service(256, Backend::Auto, None));
    assert!(has_service(256, Backend::Auto, Some(seconds(7))));
    assert!(has_service(5, Backend::Gpu, Some(Duration::ZERO)));
    assert!(!has_service(255, Backend::Auto, None));
    assert!(!has_service(256, Backend::Auto, Some(seconds(6))));
    assert!(!has_service(256, Backend::Auto, Options::default().clock_limit()));
    assert!(!has_service(256, Backend::Portable, None));
}

#[test]
fn drivers_are_loaded_only_when_there_is_much_to_gain() {
    let after = |spent, elapsed, limit: Option<u64>, adapters: fn() -> Vec<Adapter>| {
        Trial::after_waiting(seconds(spent), seconds(elapsed), limit.map(seconds), adapters)
    };
    assert_eq!(after(1, 1, None, untouchable), Trial::Waiting(seconds(1)));
    assert_eq!(after(20, 100, None, untouchable), Trial::Waiting(seconds(20)));
    assert_eq!(after(2, 6, Some(10), untouchable), Trial::Lost);
    assert_eq!(after(2, 5, Some(10), hardware), Trial::WarmingUp);
    assert_eq!(after(2, 8, None, hardware), Trial::WarmingUp);
}

#[test]
fn a_software_adapter_is_never_raced() {
    assert_eq!(
        Trial::after_waiting(PATIENCE, PATIENCE, None, || made_up(&["software"])),
        Trial::Lost
    );
    assert_eq!(Trial::after_waiting(PATIENCE, PATIENCE, None, Vec::new), Trial::Lost);
}

#[test]
fn hardware_must_be_clearly_faster() {
    assert_eq!(race(1000, 100), Trial::Won);
    assert_eq!(race(160, 100), Trial::Won);
    assert_eq!(race(140, 100), Trial::Lost);
    assert_eq!(race(10, 100), Trial::Lost);
    assert_eq!(race(1, 5_000_000), Trial::Lost);
}

#[test]
fn whole_starts_must_outrun_all_threads_and_end_in_time() {
    assert_eq!(Trial::after_starts(1e9, 2e9, 1e12, None), Trial::Won);
    assert_eq!(Trial::after_starts(1e9, 0.9e9, 1e6, None), Trial::Lost);
    assert_eq!(Trial::after_starts(1e9, 2e9, 5e9, Some(seconds(6))), Trial::Won);
    assert_eq!(Trial::after_starts(1e9, 2e9, 7e9, Some(seconds(6))), Trial::Lost);
}

/// A state of an `auto` run that has waited long enough, and takes `device` for hardware. It has
/// warmed up on the neighbors that are returned.
fn warmed_up(device: Option<&'static Device>) -> (std::sync::Arc<Service>, Twins, Vec<Move>) {
    MACHINE.set(Machine { adapters: hardware, devices: Vec::from_iter(device).leak() });
    let instance = instance(Kind::Lop, 30, 0..=100);
    let service = Service::new(&instance, Trial::Waiting(seconds(1000)), Request::default());
    let scalar = instance.state(Backend::Scalar).unwrap();
    let mut twins = Twins { gpu: State::served_by(service.clone()).unwrap(), scalar };
    twins.descend();
    let neighbors = twins.neighbors(10);
    twins.gpu.rule_out(&neighbors);
    assert!(twins.gpu.trial == Trial::WarmingUp && twins.gpu.evaluator.is_none());
    twins.gpu.rule_out(&neighbors);
    (service, twins, neighbors)
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_gpu_serves_only_after_winning_its_race() {
    let (service, mut twins, neighbors) = warmed_up(None);
    assert!(matches!(twins.gpu.trial, Trial::Racing { .. }));
    twins.gpu.trial = Trial::Racing { cpu: seconds(1000), gpu: Duration::ZERO };
    twins.gpu.rule_out(&neighbors);
    assert!(service.served_on().is_none());
    twins.agree_on_gpu(&neighbors);
    assert!(service.served_on().is_some());

    twins.gpu.evaluator.as_ref().unwrap().workspace.upload.matrices.destroy();
    twins.agree(&neighbors);
    assert!(matches!(service.fallback(), Some(Fallback::Failed(_))));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_gpu_that_loses_its_race_goes_unmentioned() {
    let (service, mut twins, neighbors) = warmed_up(None);
    assert!(matches!(twins.gpu.trial, Trial::Racing { .. }));
    twins.gpu.trial = Trial::Racing { cpu: Duration::ZERO, gpu: seconds(1000) };
    twins.gpu.rule_out(&neighbors);
    twins.agree(&neighbors);
    assert!(twins.gpu.trial == Trial::Lost && twins.gpu.evaluator.is_none());
    assert_eq!((service.served_on().is_some(), service.fallback()), (false, None));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_gpu_that_fails_in_its_race_goes_unmentioned() {
    let device = plain_device();
    device.handle.destroy();
    let (service, mut twins, neighbors) = warmed_up(Some(device));
    twins.agree(&neighbors);
    assert_eq!(
        (twins.gpu.trial, service.served_on().is_some(), service.fallback()),
        (Trial::Lost, false, None)
    );
}

#[test]
#[ignore = "needs a GPU adapter"]
fn whole_starts_that_lose_their_race_go_back_to_the_threads() {
    let device =
        own_device(wgpu::Features::empty(), |_| {}, |it| it.capacity.pace.turn_entries = 1);
    let instance = instance(Kind::Qap, 20, 0..=100);
    let options = Options {
        backend: Backend::Auto,
        starts: None,
        time_limit: Some(seconds(100)),
        ..ms_er(1)
    };
    // The race is over when its slots are freed.
    let (mut least_room, mut starts_by_then) = (u64::MAX, None);
    let report = crate::strategy::solve_observed(&instance, &options, |progress| {
        let (room, starts) = (device.room(u64::MAX), progress.counters.starts);
        least_room = least_room.min(room);
        match room > least_room && starts > *starts_by_then.get_or_insert(starts) + 1000 {
            true => std::ops::ControlFlow::Break(()),
            false => std::ops::ControlFlow::Continue(()),
        }
    });
    let report = report.unwrap();
    assert!(report.gpu_submissions > 0 && report.stop_reason == crate::StopReason::Cancelled);
    assert_eq!((Ok(report.backend), report.fallback), (Backend::Auto.on_cpu(), None));
}
