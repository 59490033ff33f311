//! Seeded instances of every awkward kind.

use std::ops::RangeInclusive;

use extended_reach::{Instance, Kind, Lop, Metric, Options, Qap, Tsp};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

pub type Random = Xoshiro256PlusPlus;

pub fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// One less than, exactly, and one more than each multiple of a vector, a tile and a mask word.
pub const LANE_BOUNDARIES: [usize; 23] =
    [4, 5, 7, 8, 9, 15, 16, 17, 23, 24, 25, 31, 32, 33, 47, 48, 49, 63, 64, 65, 127, 128, 129];

/// Ties everywhere, negative entries, ordinary ones, ones past 16 bits, and ones that need 64-bit
/// lanes. All fit the `int` of the C++ baseline, and so do their differences.
pub fn ranges(kind: Kind) -> [RangeInclusive<i64>; 5] {
    let wide = if kind == Kind::Qap { 3_000_000 } else { 1_000_000_000 };
    [0..=1, -9..=9, 0..=1000, 0..=40_000, -wide..=wide]
}

pub fn matrix(
    n: usize,
    range: &RangeInclusive<i64>,
    is_symmetric: bool,
    random: &mut Random,
) -> Vec<i64> {
    let mut matrix: Vec<i64> = (0..n * n).map(|_| random.random_range(range.clone())).collect();
    if is_symmetric {
        (0..n * n)
            .filter(|at| at / n > at % n)
            .for_each(|at| matrix[at] = matrix[at % n * n + at / n]);
    }
    matrix
}

/// Diagonals are not zero. Each matrix of a QAP is symmetric or not by chance, and so is a TSP
/// geometric or not.
pub fn instance(
    kind: Kind,
    n: usize,
    range: &RangeInclusive<i64>,
    random: &mut Random,
) -> Instance {
    match kind {
        Kind::Lop => Lop::new(n, matrix(n, range, false, random)).unwrap().into(),
        Kind::Tsp if *range.start() == 0 && random.random() => {
            points(n, *range.end(), random).into()
        }
        Kind::Tsp => Tsp::new(n, matrix(n, range, true, random)).unwrap().into(),
        _ => {
            // With a small partner, a matrix past 16 bits still has 32-bit lanes.
            let partner = if *range.end() == 40_000 { &(0..=9) } else { range };
            let mut both = [range, partner].map(|range| matrix(n, range, random.random(), random));
            both.shuffle(random);
            let [a, b] = both;
            Qap::new(n, a, b).unwrap().into()
        }
    }
}

pub fn points(n: usize, side: i64, random: &mut Random) -> Tsp {
    let point = |_| [(); 2].map(|()| random.random_range(0..=side) as f64);
    Tsp::from_points(&(0..n).map(point).collect::<Vec<_>>(), Metric::Euclidean).unwrap()
}

/// An instance of each problem, range and size, with a label for failures.
pub fn all(sizes: &[usize], random: &mut Random) -> Vec<(String, Instance)> {
    let mut cases = Vec::new();
    for &kind in Kind::ALL {
        for range in ranges(kind) {
            let case =
                |&n| (format!("{kind}, n = {n}, {range:?}"), instance(kind, n, &range, random));
            cases.extend(sizes.iter().map(case));
        }
    }
    cases
}

pub fn shuffled(n: usize, random: &mut Random) -> Vec<usize> {
    let mut order: Vec<usize> = (0..n).collect();
    order.shuffle(random);
    order
}

pub fn options(set: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    set(&mut options);
    options
}
