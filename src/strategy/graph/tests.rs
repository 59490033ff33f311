//! Each reduction, the lifting of its answer and both moves, against brute force.

use rand::RngExt;

use super::cut::Cutter;
use super::insert::Inserter;
use super::order::{KeyedOrder, Walk};
use super::*;
use crate::interrupt::Interrupt;
use crate::problem::{Digraph, Graph, Lop, Problem, Side};
use crate::random::{self, Random};
use crate::strategy::decompose::{decompose, partition};

/// With loops, parallel and opposite arcs, weights of 0 and below, and isolated vertices.
fn untidy(random: &mut Random) -> Graph {
    let n = random.random_range(1..=7);
    let weights = [1..=1, 0..=2, -3..=9, 1..=1000][random.random_range(0..4)].clone();
    let count = random.random_range(0..=5 * n / 2);
    let arc = |_| {
        let [from, to] = [(); 2].map(|()| random.random_range(0..n));
        (from, to, random.random_range(weights.clone()))
    };
    Graph::new(n, (0..count).map(arc)).unwrap()
}

fn cases(seed: u64) -> impl Iterator<Item = Graph> {
    let mut random = random::stream(seed, 0);
    (0..600).map(move |_| untidy(&mut random))
}

fn permutations(n: usize) -> Vec<Vec<usize>> {
    let inserted =
        |shorter: &Vec<usize>, at: usize| [&shorter[..at], &[n - 1], &shorter[at..]].concat();
    match n {
        0 => vec![Vec::new()],
        _ => permutations(n - 1)
            .iter()
            .flat_map(|it| (0..n).map(move |at| inserted(it, at)))
            .collect(),
    }
}

fn best(graph: &Graph, orders: impl IntoIterator<Item = Vec<usize>>) -> i64 {
    orders.into_iter().map(|order| graph.evaluate(&order).unwrap()).max().unwrap()
}

#[test]
fn netting_the_arcs_changes_every_objective_alike() {
    for graph in cases(1) {
        let net = graph.net();
        let sum = |order: &Vec<usize>| {
            graph.evaluate(order).unwrap() + KeyedOrder::measured(order, net).unwrap().cost
        };
        let sums: Vec<_> = permutations(graph.n()).iter().step_by(7).map(sum).collect();
        assert!(sums.iter().all(|&sum| sum == sums[0]));
        let mut pairs: Vec<_> = net.arcs().map(|(a, b, _)| (a.min(b), a.max(b))).collect();
        pairs.sort_unstable();
        assert!(pairs.is_sorted_by(|a, b| a < b) && net.arcs().all(|(a, b, w)| a != b && w > 0));
    }
}

#[test]
fn strong_components_reach_each_other_and_follow_the_arcs() {
    for graph in cases(2) {
        let (net, n) = (graph.net(), graph.n());
        let mut reaches: Vec<_> = (0..n).map(|vertex| 1u32 << vertex).collect();
        for (from, to, _) in (0..n).flat_map(|_| net.arcs()) {
            reaches[from as usize] |= reaches[to as usize];
        }
        let is_arc = |from, to| net.side(from, Side::Out).iter().any(|link| link.vertex == to);
        let found = partition::strong_components(n, |_| 0..n as u32, is_arc, &Interrupt::default());
        let places = found.unwrap().unwrap().places().unwrap();
        for (a, b) in (0..n).flat_map(|a| (0..n).map(move |b| (a, b))) {
            let (there, back) = (reaches[a] >> b & 1 == 1, reaches[b] >> a & 1 == 1);
            assert_eq!(places[a][0] == places[b][0], there && back);
            assert!(!there || places[a][0] <= places[b][0]);
        }
    }
}

#[test]
fn some_best_order_keeps_all_blocks_together() {
    let mut merged = 0;
    for graph in cases(3) {
        let blocks = partition::blocks(graph.net()).unwrap();
        let sets: Vec<_> = blocks.sets().collect();
        let lift = |order: Vec<usize>| {
            order.iter().flat_map(|&block| sets[block]).map(|&it| it as usize).collect()
        };
        let together = best(&graph, permutations(sets.len()).into_iter().map(lift));
        assert_eq!(
            together,
            best(&graph, permutations(graph.n())),
            "{:?}",
            Vec::from_iter(graph.arcs())
        );
        merged += graph.n() - blocks.count();
    }
    assert!(merged > 500, "{merged}");
}

#[test]
fn the_best_orders_of_the_parts_lift_to_an_optimum() {
    let mut parts = 0;
    for graph in cases(4) {
        let arcs = graph.arcs().map(|(from, to, weight)| (from as u32, to as u32, weight));
        let matrix = Lop::of_arcs(graph.n(), arcs, u64::MAX).unwrap();
        let optimum = best(&graph, permutations(graph.n()));
        for weights in [Weights::Sparse(graph.net().clone()), Weights::Dense(matrix)] {
            let decomposition =
                Arc::new(decompose(weights, &Interrupt::default()).unwrap().unwrap());
            let mut incumbent =
                Arc::new(GraphSolution::new(decomposition.clone(), &graph, None).unwrap());
            for (index, part) in decomposition.parts.iter().enumerate() {
                for blocks in permutations(part.weights.n()) {
                    incumbent.improve(index, &part.weights.measure(&blocks).unwrap().into());
                }
                assert_eq!(graph.evaluate(&incumbent.permutation()), Ok(incumbent.objective()));
            }
            assert_eq!(incumbent.objective(), optimum, "{:?}", Vec::from_iter(graph.arcs()));
            parts += decomposition.parts.len();
        }
    }
    assert!(parts > 100, "{parts}");
}

/// Keys that are all but equal, so that moves soon block out of room.
fn crowded(graph: &Digraph, random: &mut Random) -> KeyedOrder {
    let mut order = KeyedOrder::measured(&random::permutation(graph.n(), random), graph).unwrap();
    let step = u64::MAX / (graph.n() as u64 + 1);
    order.keys.iter_mut().for_each(|key| *key /= step / 2);
    order
}

#[test]
fn a_walk_knows_its_cost_and_keeps_its_best() {
    let random = &mut random::stream(5, 0);
    let (mut inserter, mut cutter) =
        (Inserter::default(), Cutter::new(7, &Interrupt::default()).unwrap());
    for graph in cases(5) {
        let (net, temperature) = (&**graph.net(), [0.0, 0.5, 300.0][random.random_range(0..3)]);
        let mut walk = Walk::new(net, crowded(net, random), i64::MAX);
        let cost =
            |walk: &Walk<'_>| KeyedOrder { keys: walk.keys().into(), cost: 0 }.backward(net).sum();
        let mut costs: Vec<i64> = vec![cost(&walk)];
        for arc @ (from, to, _) in (0..5).flat_map(|_| net.arcs()) {
            if walk.keys()[from as usize] > walk.keys()[to as usize] {
                cutter.cut(&mut walk, arc, temperature, 1 << 20, random);
            } else if random.random_ratio(1, 3) {
                inserter.insert(&mut walk, to, temperature, random);
            }
            costs.push(cost(&walk));
            assert_eq!(Some(&walk.least_cost()), costs.iter().min());
        }
        assert!(temperature > 0.0 || costs.is_sorted_by(|a, b| a >= b));
        let (last, best) = walk.end();
        assert_eq!(
            (Some(&last.cost), best.map(|it| it.cost)),
            (costs.last(), costs.iter().copied().min())
        );
    }
}

#[test]
fn a_cut_turns_an_arc_exactly_when_a_minimum_cut_is_no_heavier() {
    let (random, mut outcomes) = (&mut random::stream(6, 0), [0, 0]);
    let mut cutter = Cutter::new(9, &Interrupt::default()).unwrap();
    for _ in 0..1500 {
        let arcs =
            (0..9).flat_map(|a| (a + 1..9).map(move |b| (a, b))).filter(|&arc| arc != (0, 8));
        let weighed = |(a, b)| (a, b, random.random_range(-4..6i64).max(0));
        let (arcs, weight) = (Vec::from_iter(arcs.map(weighed)), random.random_range(1..12));
        let leaving = |set: usize| {
            arcs.iter()
                .filter(|(a, b, _)| set >> a & 1 > set >> b & 1)
                .map(|arc| arc.2)
                .sum::<i64>()
        };
        let least = (1..256).step_by(2).map(leaving).min().unwrap();
        let graph = Graph::new(9, arcs.iter().copied().chain([(8, 0, weight)])).unwrap();
        let order = KeyedOrder::measured(&Vec::from_iter(0..9), graph.net()).unwrap();
        let mut walk = Walk::new(graph.net(), order, i64::MAX);
        cutter.cut(&mut walk, (8, 0, weight), 0.0, 1 << 20, random);
        assert_eq!((walk.moves == 1, walk.least_cost()), (least <= weight, least.min(weight)));
        outcomes[walk.moves as usize] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}

#[test]
fn a_crossover_is_no_worse_than_its_parents_and_often_better() {
    let (random, mut gains) = (&mut random::stream(7, 0), 0);
    for graph in cases(7) {
        let net = graph.net();
        let [a, b] = [(); 2].map(|()| crowded(net, random));
        let child = crossover::cross(net, [&a, &b], &Interrupt::default()).unwrap();
        assert_eq!(child.cost, child.backward(net).sum::<i64>());
        assert!(child.cost <= a.cost.min(b.cost));
        gains += usize::from(child.cost < a.cost.min(b.cost));
    }
    assert!(gains > 50, "{gains}");
}

#[test]
fn a_crossover_takes_each_cycle_from_the_parent_that_cuts_it_better() {
    let ring =
        |first: usize| [(0, 1, 1), (1, 2, 5), (2, 0, 9)].map(|(a, b, w)| (first + a, first + b, w));
    let graph = Graph::new(6, ring(0).into_iter().chain(ring(3)).chain([(2, 3, 4)])).unwrap();
    let [a, b] = [[1, 2, 0, 3, 4, 5], [2, 0, 1, 4, 5, 3]]
        .map(|it| KeyedOrder::measured(&it, graph.net()).unwrap());
    let child = crossover::cross(graph.net(), [&a, &b], &Interrupt::default()).unwrap();
    assert_eq!([a.cost, b.cost, child.cost], [10, 6, 2]);
}
