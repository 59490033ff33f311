//! Every shader against the scalar back end, move for move.

use super::*;
use crate::error::Error;
use crate::gpu::plan::{Plan, Width};
use crate::problem::{Metric, Sense, generate};

/// Compares at a random permutation, at a local optimum, and one move further. Returns how many
/// neighbors of the optimum won and lost.
fn compare(instance: &Instance, k: usize) -> (usize, usize) {
    let mut twins = Twins::new(instance);
    let neighbors = twins.neighbors(k);
    twins.agree_on_gpu(&neighbors);
    twins.descend();
    let neighbors = twins.neighbors(k);
    let winners = twins.agree_on_gpu(&neighbors).iter().flatten().count();
    if let Some(&step) = neighbors.first() {
        twins.apply(step);
        let neighbors = twins.neighbors(k);
        twins.agree_on_gpu(&neighbors);
    }
    (winners, neighbors.len() - winners)
}

fn width(instance: &Instance) -> Width {
    Plan::new(instance, &Device::shared(0).unwrap().capacity).unwrap().width
}

#[test]
#[ignore = "needs a GPU adapter"]
fn all_neighbors_of_small_instances_with_ties_and_negative_entries() {
    for &kind in Kind::ALL {
        let mut winners = 0;
        for n in (1..=9).chain([15, 16, 17]) {
            for entries in [0..=0, 0..=1, -50..=50] {
                winners += compare(&instance(kind, n, entries), n * n).0;
            }
        }
        assert!(winners > 0, "{kind}");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn sizes_around_the_workgroup_size() {
    for &kind in Kind::ALL {
        let (mut winners, mut losers) = (0, 0);
        for n in [31, 63, 64, 65, 127, 129] {
            for entries in [0..=1, -1000..=1000] {
                let (won, lost) = compare(&instance(kind, n, entries), 40);
                (winners, losers) = (winners + won, losers + lost);
            }
        }
        assert!(winners > 0 && losers > 0, "{kind}");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn layouts_with_empty_rows_pins_and_linear_costs() {
    let random = &mut random::stream(13, 0);
    for (case, sizes) in
        [[3, 9], [9, 3], [8, 8], [20, 70], [70, 20]].repeat(2).into_iter().enumerate()
    {
        let mut entries = |count| Vec::from_iter((0..count).map(|_| random.random_range(-9..=9)));
        let qap = Qap::with_sizes(sizes, entries(sizes[0].pow(2)), entries(sizes[1].pow(2)));
        let qap = qap.unwrap().with_linear(entries(sizes[0] * sizes[1])).unwrap();
        let qap = qap.with_sense(Sense::ALL[case % 2]).unwrap();
        let instance = Instance::from(qap.with_pins(&[(1, 2)][..case / 5]).unwrap());
        let (gpu, scalar) = (State::new(&instance), instance.state(Backend::Scalar));
        let (mut twins, mut neighbors) =
            (Twins { gpu: gpu.unwrap(), scalar: scalar.unwrap() }, vec![]);
        for _ in 0..2 {
            twins.scalar.best_moves(60, &mut neighbors);
            twins.agree_on_gpu(&neighbors);
            twins.descend();
        }
        let report = solve(&instance, &ms_er(3)).unwrap();
        assert_eq!(report.backend, Backend::Gpu);
        assert_like_scalar(&report, &instance, &ms_er(3));
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn ties_between_tiles() {
    for kind in [Kind::Lop, Kind::Tsp] {
        compare(&instance(kind, 513, 0..=1), 20);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_thousand_elements() {
    for kind in [Kind::Lop, Kind::Tsp] {
        assert!(compare(&generate::instance(kind, 1000, 1).unwrap(), 15).1 > 0);
    }
}

/// A descent would take long here, but the QAP's shaders do the same work at any permutation.
#[test]
#[ignore = "needs a GPU adapter"]
fn a_thousand_facilities() {
    let qap = instance(Kind::Qap, 1000, -100..=100);
    let mut twins =
        Twins { gpu: State::new(&qap).unwrap(), scalar: qap.state(Backend::Scalar).unwrap() };
    let mut neighbors = twins.neighbors(4);
    let mut worst = neighbors[0];
    twins.scalar.scan(i64::MIN, &mut |found| {
        worst = std::cmp::max_by(worst, found, Move::rank);
        i64::MIN
    });
    neighbors.push(worst);
    assert!(twins.agree_on_gpu(&neighbors).iter().any(Option::is_some));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn gains_at_the_edge_of_32_bits() {
    for &kind in Kind::ALL {
        // Entries of one size and either sign, as large as the narrow shaders take them.
        let scaled = |factor: i64| -> Instance {
            let times = |matrix: &[i64]| matrix.iter().map(|x| (2 * x - 1) * factor).collect();
            match instance(kind, 6, 0..=1) {
                Instance::Graph(_) | Instance::Route(_) => unreachable!("no shader has these"),
                Instance::Lop(lop) => Lop::new(6, times(lop.weights())).unwrap().into(),
                Instance::Qap(qap) => Qap::new(6, times(qap.a()), qap.b().into()).unwrap().into(),
                Instance::Tsp(tsp) => {
                    let matrix: Vec<_> = (0..36).map(|at| tsp.between(at / 6, at % 6)).collect();
                    Tsp::new(6, times(&matrix)).unwrap().into()
                }
            }
        };
        let is_narrow =
            |factor| match Plan::new(&scaled(factor), &Device::shared(0).unwrap().capacity) {
                Ok(plan) => plan.width == Width::I32,
                Err(_) => false,
            };
        let larger =
            |factor: i64, bit: u32| Some(factor | (1_i64 << bit)).filter(|&it| is_narrow(it));
        let factor = (0..32).rev().fold(0, |factor, bit| larger(factor, bit).unwrap_or(factor));
        assert!(factor > 1 << 24, "{kind}");
        compare(&scaled(factor), 36);
    }
}

#[test]
#[ignore = "needs a GPU adapter with 64-bit integers"]
fn entries_that_need_64_bits() {
    for (kind, largest) in [(Kind::Lop, 1 << 48), (Kind::Tsp, 1 << 54), (Kind::Qap, 1 << 24)] {
        for n in [9, 65] {
            let instance = instance(kind, n, -largest..=largest);
            assert_eq!(width(&instance), Width::I64);
            compare(&instance, 40);
        }
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn tours_of_points() {
    let grid: Vec<_> = (0..70).map(|at| [f64::from(at % 9), f64::from(at / 9)]).collect();
    compare(&Tsp::from_points(&grid, Metric::Manhattan).unwrap().into(), 100);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn work_split_over_many_submissions() {
    let device =
        own_device(wgpu::Features::empty(), |_| {}, |it| it.capacity.pace.entries = 15_000);
    for &kind in Kind::ALL {
        let instance = instance(kind, 45, 0..=100);
        let plan = Plan::new(&instance, &device.capacity).unwrap();
        assert!(plan.most_neighbors <= 10 && (kind != Kind::Qap || plan.most_changes == 7));
        compare(&instance, 60);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_bad_call_is_an_error_and_writes_nothing() {
    let mut twins = Twins::new(&instance(Kind::Tsp, 12, 0..=9));
    let mut neighbors = twins.neighbors(3);
    let mut seconds = vec![Some(neighbors[0]); neighbors.len()];
    let short = twins.gpu.best_second_moves(&neighbors[1..], &mut seconds);
    assert!(matches!(short, Err(Error::Length { .. })));
    // Cut to 16 bits, this would be a move.
    neighbors[2].j += 1 << 16;
    let beyond = twins.gpu.best_second_moves(&neighbors, &mut seconds);
    assert!(matches!(beyond, Err(Error::NoSuchMove { .. })));
    assert!(seconds.iter().all(|&second| second == Some(neighbors[0])));
    assert_eq!(twins.gpu.rule_out(&neighbors[2..]), 0);
    twins.agree_on_gpu(&neighbors[..2]);
}
