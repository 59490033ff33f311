//! A seeded family of instances that are unlike the benchmark libraries.

use extended_reach::{Instance, Kind, Lop, Metric, Qap, Tsp};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::cases::Random;

/// Within the unit cube.
pub type Point = [f64; 3];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Space {
    Plane,
    Solid,
    Sphere,
    Matrix,
}

impl Space {
    pub const ALL: [Self; 4] = [Self::Plane, Self::Solid, Self::Sphere, Self::Matrix];

    /// The instance of `points`, in random order.
    pub fn tsp(self, points: &[Point], random: &mut Random) -> Tsp {
        let mut points = points.to_vec();
        points.shuffle(random);
        let flat = |[width, height]: [f64; 2]| -> Vec<[f64; 2]> {
            points.iter().map(|[x, y, _]| [x * width, y * height]).collect()
        };
        let tsp = match self {
            Self::Plane | Self::Matrix => Tsp::from_points(&flat([1e8; 2]), Metric::Euclidean),
            Self::Solid => Tsp::from_points(&points, Metric::Exact),
            Self::Sphere => Tsp::from_points(&flat([60.0, 120.0]), Metric::GreatCircle),
        };
        let (tsp, n) = (tsp.unwrap(), points.len());
        if self != Self::Matrix {
            return tsp;
        }
        Tsp::new(n, (0..n * n).map(|at| tsp.distance(at / n, at % n).unwrap()).collect()).unwrap()
    }
}

pub fn scattered(count: usize, random: &mut Random) -> Vec<Point> {
    (0..count).map(|_| random.random()).collect()
}

/// `copies` points within `spread` of each place.
pub fn heaped(places: &[Point], copies: usize, spread: f64, random: &mut Random) -> Vec<Point> {
    let all = places.iter().flat_map(|place| vec![*place; copies]);
    all.map(|place| place.map(|x| x + spread * random.random::<f64>())).collect()
}

/// Points from one end to the other of a line along x, which on the sphere is a meridian.
pub fn line(count: usize, y: f64, random: &mut Random) -> Vec<Point> {
    let inner = (2..count).map(|_| random.random());
    [0.0, 1.0].into_iter().chain(inner).map(|x| [x, y, 0.0]).collect()
}

/// A square grid of an even side, in the order of a shortest tour.
pub fn grid(side: usize, step: f64) -> Vec<Point> {
    let row =
        |y: usize| (1..side).map(move |x| [if y.is_multiple_of(2) { x } else { side - x }, y]);
    let cells = (0..side).flat_map(row).chain((0..side).rev().map(|y| [0, y]));
    cells.map(|[x, y]| [x as f64 * step, y as f64 * step, 0.0]).collect()
}

#[derive(Clone, Copy, Debug)]
pub enum Weights {
    /// Nearly equal between any two groups.
    Blocks,
    /// Zero outside the groups.
    Islands,
    NearConstant,
    HeavyTailed,
    /// Six elements at a time are alike.
    Repeated,
    /// The product of two elements' sizes, so that all are nearest to the same few.
    Product,
}

impl Weights {
    pub const ALL: [Self; 6] = [
        Self::Blocks,
        Self::Islands,
        Self::NearConstant,
        Self::HeavyTailed,
        Self::Repeated,
        Self::Product,
    ];

    fn matrix(self, n: usize, random: &mut Random) -> Vec<i64> {
        let noise: Vec<f64> = (0..n * n).map(|_| random.random_range(1e-3..1.0)).collect();
        let entry = |i: usize, j: usize| match self {
            Self::Blocks => 1000.0 * noise[i % 7 * n + j % 7] + 10.0 * noise[i * n + j],
            Self::Islands => f64::from(i % 5 == j % 5) * 1000.0 * noise[i * n + j],
            Self::NearConstant => 1e5 + 4.0 * noise[i * n + j],
            Self::HeavyTailed => 10.0 * noise[i * n + j].powi(-2),
            Self::Repeated => f64::from(i / 6 != j / 6) * 1000.0 * noise[i / 6 * n + j / 6],
            Self::Product => 1e4 * noise[i] * noise[j] + 100.0 * noise[i * n + j],
        };
        (0..n * n).map(|at| entry(at / n, at % n) as i64).collect()
    }

    /// A QAP has them as the flows between scattered places.
    pub fn instance(self, kind: Kind, n: usize, random: &mut Random) -> Instance {
        let weights = self.matrix(n, random);
        match kind {
            Kind::Lop => Lop::new(n, weights).unwrap().into(),
            Kind::Tsp => {
                let mirrored = (0..n * n).map(|at| weights[at.min(at % n * n + at / n)]);
                Tsp::new(n, mirrored.collect()).unwrap().into()
            }
            _ => {
                let places = Space::Plane.tsp(&scattered(n, random), random);
                let distance = |at| places.distance(at / n, at % n).unwrap() / 1_000_000;
                Qap::new(n, weights, (0..n * n).map(distance).collect()).unwrap().into()
            }
        }
    }
}
