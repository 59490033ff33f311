//! The quality of each strategy of the default algorithm, at a fixed count of evaluations.
//!
//! Each threshold lies between what the strategy reaches and what it reaches with its crossover or its
//! selection broken. docs/memetic.md lists those values. A test takes the mean of a few seeds, so that a
//! change which only draws other random numbers still passes.

use extended_reach::{Backend, Graph, Neighborhood, Problem, Qap, Result, Sense, generate};
use rand::RngExt;

use crate::cases;
use crate::memetic::run;

fn assert_reaches(problem: &dyn Problem, strategy: &str, evaluations: u64, threshold: i64) {
    let objectives = [1, 2, 3].map(|seed| {
        let report =
            run(problem, |options| (options.evaluations, options.seed) = (Some(evaluations), seed));
        assert_eq!(report.strategy, strategy);
        report.objective
    });
    let mean = objectives.iter().sum::<i64>() / objectives.len() as i64;
    assert!(problem.sense().gain(threshold, mean) >= 0, "{mean} misses {threshold}");
}

/// A built-in problem that passes for a user's own, but keeps its quick kernels.
struct Disguised<P>(P);

impl<P: Problem> Problem for Disguised<P> {
    fn size(&self) -> usize {
        self.0.size()
    }

    fn sense(&self) -> Sense {
        self.0.sense()
    }

    fn evaluate(&self, permutation: &[usize]) -> Result<i64> {
        self.0.evaluate(permutation)
    }

    fn neighborhood(&self, backend: Backend) -> Result<Box<dyn Neighborhood + '_>> {
        self.0.neighborhood(backend)
    }
}

/// Places in tight clusters, and facilities in groups of the same size with heavy flows within each.
fn clustered(groups: usize, size: usize) -> Qap {
    let (n, random) = (groups * size, &mut cases::random(86));
    let mut point = |side: i64| [(); 2].map(|()| random.random_range(0..side));
    let centers = Vec::from_iter((0..groups).map(|_| point(1000)));
    let places = Vec::from_iter((0..n).map(|at| (centers[at / size], point(100))));
    let distance = |at: usize| {
        let [(a, p), (b, q)] = [places[at / n], places[at % n]];
        (0..2).map(|axis| (a[axis] + p[axis] - b[axis] - q[axis]).abs()).sum()
    };
    let flow =
        |at: usize| random.random_range(0..if at / n / size == at % n / size { 100 } else { 10 });
    Qap::new(n, (0..n * n).map(flow).collect(), (0..n * n).map(distance).collect()).unwrap()
}

/// A graph with `n` vertices and 4n weighted arcs, each between vertices at most `span` apart.
fn graph(n: usize, span: usize) -> Graph {
    let random = &mut cases::random(81);
    let arc = |_| {
        let a = random.random_range(0..n);
        let (b, weight) = ((a + random.random_range(1..span)) % n, random.random_range(1..=100));
        if random.random() { (a, b, weight) } else { (b, a, weight) }
    };
    Graph::new(n, (0..4 * n).map(arc)).unwrap()
}

#[test]
fn a_dense_ranking() {
    assert_reaches(&generate::lop(150, 80).unwrap(), "ranking", 2_000_000_000, 6_027_000);
}

#[test]
fn a_random_graph_with_a_population() {
    assert_reaches(&graph(300, 300), "graph", 40_000_000, 55_195);
}

#[test]
fn a_graph_with_local_cycles_and_no_population() {
    assert_reaches(&graph(1500, 12), "graph", 20_000_000, 261_450);
}

#[test]
fn an_assignment() {
    assert_reaches(&clustered(8, 5), "assignment", 300_000_000, 4_390_000);
}

#[test]
fn a_custom_problem_with_inserts() {
    assert_reaches(&Disguised(generate::lop(80, 83).unwrap()), "custom", 300_000_000, 1_746_900);
}

#[test]
fn a_custom_problem_with_swaps() {
    assert_reaches(&Disguised(clustered(8, 5)), "custom", 300_000_000, 4_405_000);
}

#[test]
fn a_route_with_a_population_of_whole_tours() {
    assert_reaches(
        &cases::points(800, 100_000, &mut cases::random(84)),
        "route",
        6_000_000,
        2_082_500,
    );
}

#[test]
fn a_route_by_subproblems() {
    assert_reaches(
        &cases::points(6000, 100_000, &mut cases::random(85)),
        "route",
        6_000_000,
        5_585_000,
    );
}
