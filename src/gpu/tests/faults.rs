//! Each way in which the GPU can fail leaves the CPU's result, and names the cause.

use std::ops::ControlFlow;

use super::*;
use crate::gpu::Fallback;
use crate::gpu::workspace::{Change, Pair};
use crate::strategy::solve_observed;

/// Asserts that a state whose GPU served is right after `harm` too, and returns why it left.
fn survive(kind: Kind, harm: impl FnOnce(&mut State)) -> Fallback {
    let instance = instance(kind, 20, 0..=1000);
    let mut twins = Twins::new(&instance);
    let neighbors = twins.neighbors(30);
    twins.agree_on_gpu(&neighbors);
    harm(&mut twins.gpu);
    twins.agree(&neighbors);
    assert_eq!(twins.gpu.backend(), instance.state(Backend::Auto).unwrap().backend());
    twins.descend();
    let neighbors = twins.neighbors(30);
    twins.agree(&neighbors);
    twins.gpu.fallback().unwrap().clone()
}

fn assert_run_falls_back(instance: &Instance, cause: &str) {
    let report = solve(instance, &ms_er(2)).unwrap();
    assert_fell_back(&report, cause);
    assert_like_scalar(&report, instance, &ms_er(2));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn an_instance_beyond_the_limits() {
    let restrict = |limits: &mut wgpu::Limits| limits.max_storage_buffer_binding_size = 4096;
    own_device(wgpu::Features::empty(), restrict, |_| {});
    for &kind in Kind::ALL {
        let instance = instance(kind, 23, 0..=100);
        let state = State::new(&instance).unwrap();
        assert!(matches!(state.fallback(), Some(Fallback::TooLarge { limit: 4096, .. })));
        assert_run_falls_back(&instance, "needs a GPU buffer");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn an_instance_beyond_the_integer_width() {
    plain_device();
    for (kind, largest) in [(Kind::Lop, 1 << 30), (Kind::Tsp, 1 << 30), (Kind::Qap, 1 << 16)] {
        assert_run_falls_back(&instance(kind, 20, 0..=largest), "64-bit integers");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn an_adapter_that_refuses_the_shaders() {
    let restrict = |limits: &mut wgpu::Limits| limits.max_compute_invocations_per_workgroup = 32;
    own_device(wgpu::Features::empty(), restrict, |_| {});
    assert_run_falls_back(&instance(Kind::Lop, 20, 0..=100), "the GPU failed: Validation Error");
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_device_lost_in_mid_run() {
    for (&kind, threads) in Kind::ALL.iter().zip([1, 3, 2]) {
        let device = plain_device();
        let (instance, options) = (instance(kind, 30, 0..=100), Options { threads, ..ms_er(60) });
        let mut lost_at = None;
        let report = solve_observed(&instance, &options, |progress| {
            if progress.counters.starts > 0 && lost_at.is_none() {
                device.handle.destroy();
                lost_at = Some(progress.counters.starts);
            }
            ControlFlow::Continue(())
        });
        let report = report.unwrap();
        assert!(lost_at.is_some_and(|starts| starts < 60));
        assert_fell_back(&report, "the GPU device was lost");
        assert_like_scalar(&report, &instance, &options);
        assert_run_falls_back(&instance, "the GPU device was lost");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_device_lost_between_bulk_calls() {
    let device = plain_device();
    let reason = survive(Kind::Qap, |_| device.handle.destroy());
    assert!(matches!(reason, Fallback::DeviceLost(_)), "{reason}");
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_panic_in_wgpu() {
    let device = plain_device();
    // The callback runs inside the next call that polls.
    let harm = |state: &mut State| {
        let outbox = device.buffer(4, wgpu::BufferUsages::MAP_READ);
        outbox.map_async(wgpu::MapMode::Read, .., |_| panic!("Error in Device::poll"));
        std::mem::forget(outbox);
        assert_eq!(state.fallback(), None);
    };
    assert_eq!(survive(Kind::Qap, harm), Fallback::failed("Error in Device::poll"));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn an_uncaptured_error() {
    let device = plain_device();
    let harm = |_: &mut State| drop(device.buffer(4, wgpu::BufferUsages::empty()));
    assert!(matches!(survive(Kind::Qap, harm), Fallback::Failed(_)));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn an_error_in_one_search_leaves_the_device_to_the_others() {
    let harm =
        |state: &mut State| state.evaluator.as_ref().unwrap().workspace.upload.matrices.destroy();
    assert!(matches!(survive(Kind::Lop, harm), Fallback::Failed(_)));
    assert_eq!(solve(&instance(Kind::Lop, 9, 0..=9), &ms_er(1)).unwrap().backend, Backend::Gpu);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_job_that_leaves_old_answers() {
    for &kind in Kind::ALL {
        // The shaders now work on another state's buffers, as if they had not run at all.
        let other = State::new(&instance(kind, 20, 0..=1000)).unwrap();
        let bindings = other.evaluator.as_ref().unwrap().workspace.bindings.clone();
        let harm =
            |state: &mut State| state.evaluator.as_mut().unwrap().workspace.bindings = bindings;
        assert_eq!(survive(kind, harm), Fallback::WrongAnswer);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn tables_that_are_wrong() {
    for &kind in Kind::ALL {
        let harm = |state: &mut State| {
            let reversed =
                (0..).zip(state.permutation().iter().zip(state.permutation().iter().rev()));
            let changes: Vec<_> = reversed
                .map(|(position, (&e, &f))| Change { position, before: e as u16, after: f as u16 })
                .collect();
            let workspace = &mut state.evaluator.as_mut().unwrap().workspace;
            workspace.run(&changes, &[Pair { i: 1, j: 2 }], &mut Vec::new()).unwrap();
        };
        assert_eq!(survive(kind, harm), Fallback::WrongAnswer);
    }
}
