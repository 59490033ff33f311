//! Which adapter serves, and how much of its memory a process takes.

use super::*;
use crate::gpu::Fallback;
use crate::gpu::plan::Plan;
use crate::gpu::workspace::Workspace;

#[test]
fn an_adapter_is_chosen_by_index_or_name() {
    let mut all = made_up(&["discrete", "discrete", "software"]);
    all[1].name = "Maker GX 3090".into();
    for (wanted, chosen) in [
        ("", &[0, 1][..]),
        ("1", &[1]),
        ("2", &[2]),
        ("3090", &[1]),
        (" maker gx", &[1]),
        ("card", &[0]),
        ("Card 2", &[2]),
    ] {
        assert_eq!(adapter::choose(&all, Some(wanted)).as_deref(), Ok(chosen), "{wanted}");
    }
    for wanted in ["3", "other"] {
        assert_eq!(
            adapter::choose(&all, Some(wanted)),
            Err(Fallback::NoSuchAdapter(wanted.into()))
        );
    }
    assert_eq!(adapter::choose(&[], Some("0")), Err(Fallback::NoAdapter));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_next_adapter_is_tried_unless_one_was_named() {
    let small = |limits: &mut wgpu::Limits| limits.max_storage_buffer_binding_size = 4096;
    let devices =
        [plain_device(), own_device(wgpu::Features::empty(), small, |_| {}), plain_device()];
    devices[0].handle.destroy();
    MACHINE
        .set(Machine { adapters: || made_up(&["discrete"; 3]), devices: devices.to_vec().leak() });
    for kind in [Kind::Lop, Kind::Qap] {
        let instance = instance(kind, 30, 0..=100);
        let on = |adapter: &str| {
            solve(&instance, &Options { adapter: Some(adapter.into()), ..ms_er(3) })
        };
        for report in [on("card").unwrap(), on("2").unwrap()] {
            assert_eq!((report.backend, report.adapter.as_deref()), (Backend::Gpu, Some("Card 2")));
            assert_like_scalar(&report, &instance, &ms_er(3));
        }
        assert_fell_back(&on("0").unwrap(), "was lost");
        assert_fell_back(&on("1").unwrap(), "needs a GPU buffer");
        assert_fell_back(&on("3").unwrap(), "index or name");
        assert_eq!(State::on(&instance, "card").unwrap().adapter().unwrap().name, "Card 2");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn all_threads_together_keep_to_the_memory_limit() {
    let (device, instance) = (plain_device(), instance(Kind::Lop, 40, 0..=100));
    let plan = Plan::new(&instance, &device.capacity).unwrap();
    let limit = plan.instance_bytes + 2 * Workspace::bytes(&plan);
    let request = Request { memory: Some(limit), ..Request::default() };

    let service = crate::gpu::Service::for_run(&instance, Backend::Gpu, request.clone()).unwrap();
    let mut states = [(); 3].map(|()| State::served_by(service.clone()).unwrap());
    states.iter_mut().for_each(|state| _ = state.rule_out(&[Move { i: 0, j: 1, gain: 0 }]));
    assert_eq!(states.each_ref().map(|state| state.backend() == Backend::Gpu), [true, true, false]);
    assert_eq!((device.room(limit), service.fallback()), (0, None));
    let other = State::requested(&instance, request).unwrap();
    assert!(matches!(other.fallback(), Some(Fallback::MemoryLimit { .. })));
    drop((states, service));
    assert_eq!(device.room(limit), limit);

    for instance in [instance, super::instance(Kind::Qap, 40, 0..=100)] {
        let options = Options { gpu_memory: Some(limit), threads: 4, ..ms_er(12) };
        let report = solve(&instance, &options).unwrap();
        assert_eq!((report.backend, device.room(limit)), (Backend::Gpu, limit));
        assert_like_scalar(&report, &instance, &options);
        let report = solve(&instance, &Options { gpu_memory: Some(9000), ..options }).unwrap();
        assert_fell_back(&report, "and the limit is");
    }
}
