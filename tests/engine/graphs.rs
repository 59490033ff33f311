//! Rankings from arcs and ballots: their kernel, and the default's search.

use std::ops::RangeInclusive;

use extended_reach::{
    Algorithm, Backend, Ballots, Error, Graph, Instance, Lop, Neighbors, Order, Pick, Problem,
    StopReason, generate,
};
use rand::RngExt;

use crate::brute_force;
use crate::cases::{self, Random};
use crate::kernels::check_against_brute_force;
use crate::memetic::run;
use crate::search::essence;

type Arcs = Vec<(usize, usize, i64)>;

/// With loops, and parallel and opposite arcs. One arc in four lies among the first few vertices.
fn untidy(n: usize, m: usize, weights: RangeInclusive<i64>, random: &mut Random) -> Arcs {
    let arc = |index: usize| {
        let [from, to] =
            [(); 2].map(|()| random.random_range(0..if index % 4 == 3 { n.min(5) } else { n }));
        (from, to, random.random_range(weights.clone()))
    };
    (0..m).map(arc).collect()
}

fn matrix(n: usize, arcs: &Arcs) -> Lop {
    let mut weights = vec![0; n * n];
    arcs.iter().for_each(|&(from, to, weight)| weights[from * n + to] += weight);
    Lop::new(n, weights).unwrap()
}

fn graph(n: usize, arcs: &Arcs) -> Instance {
    Graph::new(n, arcs.iter().copied()).unwrap().into()
}

/// Cycles that each go against one hidden order just once, and arcs that agree with it. No order
/// avoids a cycle's weight, so their sum, which is returned too, is the least to go against.
fn planted(n: usize, cycles: usize, heaviest: i64, random: &mut Random) -> (Arcs, i64) {
    let (hidden, mut arcs, mut least) = (cases::shuffled(n, random), Vec::new(), 0);
    for index in 0..2 * cycles {
        let (weight, mut path) =
            (random.random_range(1..=heaviest), vec![random.random_range(0..n)]);
        for _ in 0..random.random_range(2..7) {
            path.push(path[path.len() - 1] + random.random_range(1..n / 6));
        }
        path.retain(|&place| place < n);
        arcs.extend(path.windows(2).map(|pair| (hidden[pair[0]], hidden[pair[1]], weight)));
        if index < cycles && path.len() > 1 {
            arcs.push((hidden[path[path.len() - 1]], hidden[path[0]], weight));
            least += weight;
        }
    }
    (arcs, least)
}

/// The blocks side by side, with arcs from each to later ones. Returns n too.
fn chained(blocks: &[(usize, Arcs)], random: &mut Random) -> (usize, Arcs) {
    let (mut n, mut arcs) = (0, Vec::new());
    for (size, block) in blocks {
        arcs.extend(block.iter().map(|&(from, to, weight)| (n + from, n + to, weight)));
        arcs.extend((n..n + size).filter(|_| n > 0).map(|to| (random.random_range(0..n), to, 7)));
        n += size;
    }
    let names = cases::shuffled(n, random);
    (n, arcs.into_iter().map(|(from, to, weight)| (names[from], names[to], weight)).collect())
}

fn tournament(n: usize, random: &mut Random) -> (usize, Arcs) {
    (n, (0..n * n).map(|at| (at / n, at % n, random.random_range(0..100))).collect())
}

#[test]
fn the_kernel_agrees_with_brute_force() {
    let random = &mut cases::random(70);
    for (n, m) in [(1, 2), (2, 0), (5, 9), (9, 2), (12, 4), (16, 9), (20, 14), (22, 18)] {
        for weights in [1..=1, -2..=2, 0..=1 << 40] {
            let arcs = untidy(n, m, weights, random);
            check_against_brute_force(&graph(n, &arcs), &format!("{arcs:?}"), random);
        }
    }
}

#[test]
fn multi_start_takes_the_path_that_it_takes_on_the_matrix() {
    let random = &mut cases::random(71);
    for (n, m, weights) in [(120, 400, 1..=1), (150, 600, -5..=100), (40, 900, 0..=9)] {
        let arcs = untidy(n, m, weights, random);
        let (graph, matrix) = (graph(n, &arcs), matrix(n, &arcs));
        let is_sparse = graph.state(Backend::Portable).unwrap().backend() == Backend::Scalar;
        assert_eq!(is_sparse, n > 100);
        for (pick, order, neighbors) in [
            (Pick::Best, Order::BestFirst, Neighbors::Default),
            (Pick::First, Order::Random, Neighbors::Count(500)),
            (Pick::Best, Order::BestFirst, Neighbors::All),
        ] {
            let [of_graph, of_matrix] = [&graph as &dyn Problem, &matrix].map(|problem| {
                run(problem, |it| {
                    (it.algorithm, it.starts, it.sideways) = (Algorithm::MsEr, Some(2), 2);
                    (it.descent, it.jump, it.order, it.neighbors) = (pick, pick, order, neighbors);
                })
            });
            assert_eq!(essence(&of_graph), essence(&of_matrix));
            assert!(of_graph.counters.jumps > 0);
        }
    }
}

#[test]
fn small_graphs_are_proved() {
    let random = &mut cases::random(72);
    for round in 0..150 {
        let n = 1 + round % 7;
        let arcs = untidy(n, round % 23, [1..=1, -3..=9, 0..=2][round % 3].clone(), random);
        let graph = graph(n, &arcs);
        let report = run(&graph, |options| options.starts = Some(1));
        let proved = (brute_force::optimum(&graph), StopReason::Optimal, 1);
        assert_eq!(
            (report.objective, report.stop_reason, report.counters.starts),
            proved,
            "{arcs:?}"
        );

        let cut = graph.backward_arcs(&report.permutation).unwrap();
        assert_eq!(Some(cut.iter().map(|arc| arc.2).sum()), graph.against(report.objective));
        let in_matrix = Instance::from(matrix(n, &arcs)).backward_arcs(&report.permutation);
        assert_eq!(in_matrix, Ok(cut.into_iter().filter(|arc| arc.2 != 0).collect()));
    }
}

#[test]
fn many_small_components_are_proved_on_all_threads() {
    let random = &mut cases::random(73);
    let blocks: Vec<_> = (0..30).map(|index| tournament(2 + index % 13, random)).collect();
    let optimum = |(n, arcs): &(usize, Arcs)| {
        let lop = Instance::from(matrix(*n, arcs));
        lop.against(run(&lop, |_| {}).objective).unwrap()
    };
    let (least, (n, arcs)) = (blocks.iter().map(optimum).sum(), chained(&blocks, random));
    for instance in [graph(n, &arcs), matrix(n, &arcs).into()] {
        let report = run(&instance, |options| (options.starts, options.threads) = (Some(999), 3));
        let ending = (report.stop_reason, report.strategy, report.threads);
        assert_eq!(ending, (StopReason::Optimal, "graph", 3));
        assert_eq!(instance.against(report.objective), Some(least));
    }
}

#[test]
fn planted_optima_are_found_as_arcs_and_as_a_matrix() {
    let random = &mut cases::random(74);
    for (n, cycles, heaviest) in [(300, 100, 1), (600, 150, 1000), (200, 120, 20)] {
        let (arcs, least) = planted(n, cycles, heaviest, random);
        for instance in [graph(n, &arcs), matrix(n, &arcs).into()] {
            let report = run(&instance, |options| options.starts = Some(300));
            assert_eq!(
                (instance.against(report.objective), report.strategy),
                (Some(least), "graph")
            );
            assert!(report.counters.steps > 0);
        }
    }
}

/// Sparse, dense and small parts at once.
fn mixed(random: &mut Random) -> Instance {
    let sparse = [400, 150, 150].map(|n| (n, untidy(n, 4 * n, 1..=50, random)));
    let dense = [40, 30, 12, 9].map(|n| tournament(n, random));
    let (n, arcs) = chained(&[&sparse[..], &dense[..]].concat(), random);
    graph(n, &arcs)
}

#[test]
fn the_result_is_the_same_on_any_threads_and_back_end() {
    let instance = mixed(&mut cases::random(75));
    for limits in [(Some(400), None), (None, Some(9_000_000)), (Some(3), None), (None, Some(1))] {
        let report = |threads, backend| {
            run(&instance, |it| {
                (it.threads, it.backend, (it.starts, it.evaluations)) = (threads, backend, limits)
            })
        };
        assert_eq!(essence(&report(1, Backend::Scalar)), essence(&report(3, Backend::Auto)));
    }
}

#[test]
fn a_warm_start_is_kept_and_improved_and_a_target_ends_the_run() {
    let instance = mixed(&mut cases::random(76));
    let good = run(&instance, |options| options.starts = Some(600));
    for starts in [1, 40] {
        let warm = run(&instance, |it| {
            (it.starts, it.seed, it.initial) = (Some(starts), 1, Some(good.permutation.clone()))
        });
        assert!(warm.objective >= good.objective);
    }
    let target = good.objective - instance.against(good.objective).unwrap() / 50;
    let report = run(&instance, |it| (it.starts, it.target) = (Some(600), Some(target)));
    assert!(report.stop_reason == StopReason::Target && report.objective >= target);

    let idle = run(&instance, |it| (it.starts, it.neighbors) = (Some(40), Neighbors::All));
    assert!(matches!(&idle.warnings[..], [only] if only.contains("`neighbors`")), "{idle:?}");
}

#[test]
fn it_beats_multi_start_on_odd_shapes() {
    let random = &mut cases::random(77);
    let heavy =
        untidy(200, 700, 0..=20, random).into_iter().map(|(a, b, power)| (a, b, 1 << power));
    let torus =
        (0..196).flat_map(|at| [(at, (at + 14) % 196, 1), (at, at / 14 * 14 + (at + 1) % 14, 1)]);
    let hub =
        (1..200).flat_map(|at| [(0, at, 3), (at, at * 7 % 200, 2), (at * 3 % 200, at % 2, 1)]);
    for arcs in [heavy.collect(), torus.collect(), hub.collect::<Arcs>()] {
        let instance = graph(200, &arcs);
        let own = run(&instance, |options| options.starts = Some(200));
        let rival = run(&instance, |it| (it.starts, it.algorithm) = (Some(50), Algorithm::MsEr));
        assert!(own.objective >= rival.objective, "{} against {}", own.objective, rival.objective);
    }
}

#[test]
fn a_long_cycle_needs_no_stack() {
    let n = 300_000;
    let ring =
        graph(n, &(0..n).map(|at| (at, (at + 1) % n, 2 + (at as i64 - 777).abs())).collect());
    let report = run(&ring, |options| options.starts = Some(1));
    assert_eq!(report.stop_reason, StopReason::Optimal);
    assert_eq!(ring.backward_arcs(&report.permutation), Ok(vec![(777, 778, 2)]));
}

#[test]
fn real_weights_are_scaled_and_bad_arcs_are_refused() {
    let graph = Graph::from_reals(3, [(0, 1, 0.25), (1, 1, 1e300), (2, 0, -1.5)]).unwrap();
    assert_eq!(graph.scale().to_text(graph.evaluate(&[2, 0, 1]).unwrap()), "-1.25");

    let refusal = |arcs: &[(usize, usize, i64)]| Graph::new(2, arcs.iter().copied()).unwrap_err();
    assert_eq!(
        refusal(&[(0, 1, 1), (0, 2, 1)]).to_string(),
        "arc 1 names 2, which is not below n = 2"
    );
    assert!(matches!(refusal(&[(0, 1, i64::MIN)]), Error::Overflow { .. }));
    assert!(matches!(Graph::new(0, []), Err(Error::Size { .. })));
    assert!(matches!(
        Graph::from_reals(2, [(0, 1, f64::NAN)]),
        Err(Error::NotFinite { row: 0, .. })
    ));
    assert!(matches!(graph.backward_arcs(&[0, 0, 1]), Err(Error::ValueRepeated { .. })));
    let tour = Instance::from(generate::tsp(3, 1).unwrap());
    assert_eq!((tour.against(0), tour.backward_arcs(&[0, 1, 2])), (None, Err(Error::NoArcs)));
}

#[test]
fn ballots_give_the_kemeny_distance() {
    let random = &mut cases::random(78);
    for (n, count, longest) in [(1, 2, 1), (6, 9, 6), (30, 5, 4), (30, 60, 9)] {
        let (mut ballots, order, mut distance) =
            (Ballots::new(n).unwrap(), cases::shuffled(n, random), 0);
        let position = |candidate: usize| order.iter().position(|&it| it == candidate);
        for _ in 0..count {
            let (voters, tied) = (random.random_range(0..5), random.random_range(1..=2));
            let mut ranking = cases::shuffled(n, random);
            ranking.truncate(random.random_range(0..=longest));
            match tied {
                1 => ballots.add(voters, &ranking).unwrap(),
                _ => ballots.add_with_ties(voters, &Vec::from_iter(ranking.chunks(tied))).unwrap(),
            }
            let pairs = (0..ranking.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
            let is_upset = |&(a, b): &(usize, usize)| {
                a / tied < b / tied && position(ranking[a]) > position(ranking[b])
            };
            distance += voters as i64 * pairs.filter(is_upset).count() as i64;

            // A refused ballot leaves no trace.
            assert!(matches!(ballots.add(1, &[0, n]), Err(Error::NoSuchElement { .. })));
            assert!(matches!(ballots.add(1, &[n - 1, 0, 0]), Err(Error::RankedTwice { .. })));
        }
        assert_eq!(n > 1, ballots.add(u64::MAX, &order).is_err());
        let tally = ballots.into_instance().unwrap();
        assert_eq!(matches!(tally, Instance::Graph(_)), count == 5);
        assert_eq!(tally.against(tally.evaluate(&order).unwrap()), Some(distance));
    }
}
