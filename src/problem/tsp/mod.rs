//! The symmetric Traveling Salesman Problem.

mod dense;
mod edges;
mod memo;
mod metric;
mod plane;
mod pool;
mod rows;
mod scalar;
mod short;
mod vector;

use std::sync::Arc;

pub(super) use dense::{Dense, visit_hits};
pub use metric::Metric;
pub(crate) use metric::Point;
pub(crate) use plane::Plane;
pub(super) use rows::Rows;

use memo::Memo;

use super::kernel::Rules;
use super::state::State;
use super::{Neighborhood, OBJECTIVE_LIMIT, Operator, Scale, Sense, Work, check_bound, scale};
use crate::error::{Error, Result};
use crate::interrupt::Interrupt;
use crate::memory;
use crate::simd::{self, Backend, Dispatch, Lane, Vector};

/// A symmetric Traveling Salesman Problem: minimize the length of the closed tour, by
/// [`TwoOpt`](Operator::TwoOpt) moves. Clones share the data.
///
/// For one-way distances, missing roads, open ends or fixed edges, see [`Route`](crate::Route).
#[derive(Clone)]
pub struct Tsp(Arc<Data>);

struct Data {
    n: usize,
    distances: Distances,
    scale: Scale,
    /// No distance is larger in magnitude.
    longest: u64,
}

enum Distances {
    Matrix(Vec<i64>),
    Points { points: Vec<Point>, metric: Metric, factor: f64, memo: Option<Memo> },
}

impl Distances {
    fn of_points(points: Vec<Point>, metric: Metric, factor: f64) -> Result<Self> {
        let memo = if metric.is_costly() { Memo::new(points.len())? } else { None };
        Ok(Self::Points { points, metric, factor, memo })
    }
}

impl Tsp {
    /// The largest n of an instance given by its matrix.
    pub const MAX_MATRIX_SIZE: usize = 20_000;

    /// The largest n of an instance given by points.
    pub const MAX_POINTS: usize = 1_000_000;

    /// An instance from its symmetric n × n matrix, row by row. The diagonal never counts.
    ///
    /// # Errors
    /// If `n` or the length is wrong, the matrix is asymmetric, or a tour could pass 2^61.
    pub fn new(n: usize, distances: Vec<i64>) -> Result<Self> {
        Self::scaled(n, distances, Scale::ONE)
    }

    /// An instance from real distances, which are scaled to integers: see [`Scale`].
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if an entry is not finite.
    pub fn from_reals(n: usize, distances: &[f64]) -> Result<Self> {
        Self::check_matrix_size(n)?;
        let room = (OBJECTIVE_LIMIT / (n + 4) as u128) as f64;
        let (distances, scale) = scale::off_diagonal_integers(n, distances, room)?;
        Self::scaled(n, distances, scale)
    }

    /// An instance from points in the plane (`D` = 2) or in space (`D` = 3), in O(n) memory.
    ///
    /// # Errors
    /// If there are no points or too many, `D` is neither, a coordinate is not finite, or a tour
    /// could pass 2^61.
    pub fn from_points<const D: usize>(points: &[[f64; D]], metric: Metric) -> Result<Self> {
        let n = points.len();
        Self::check_point_count(n)?;
        Error::check_length("each point", D, D.clamp(2, 3))?;
        scale::check_reals("the points", points.as_flattened(), n, D)?;
        let lift = |point: &[f64; D]| [0, 1, 2].map(|axis| point.get(axis).map_or(0.0, |&x| x));
        let points = memory::collected(points.iter().map(lift))?;
        let extent = [0, 1, 2].map(|axis| {
            let coordinates = points.iter().map(|point| point[axis]);
            coordinates.clone().fold(f64::MIN, f64::max) - coordinates.fold(f64::MAX, f64::min)
        });
        let scale = metric.scale(&extent);
        let factor = scale.factor();
        let longest = metric.longest(&extent, factor).unsigned_abs();
        let distances = Distances::of_points(points, metric, factor)?;
        Self::checked(Data { n, distances, scale, longest })
    }

    fn scaled(n: usize, matrix: Vec<i64>, scale: Scale) -> Result<Self> {
        Self::check_matrix_size(n)?;
        Error::check_length("the matrix", matrix.len(), n * n)?;
        let differs = |&(i, j): &(usize, usize)| matrix[i * n + j] != matrix[j * n + i];
        if let Some((row, column)) = Operator::Swap.moves(n).find(differs) {
            return Err(Error::Asymmetric { row, column });
        }
        Self::of_matrix(n, matrix, scale)
    }

    /// The distances of a route, which may be asymmetric. No kernel here may then be given them.
    pub(super) fn of_matrix(n: usize, mut matrix: Vec<i64>, scale: Scale) -> Result<Self> {
        matrix.iter_mut().step_by(n + 1).for_each(|diagonal| *diagonal = 0);
        let longest = matrix.iter().map(|distance| distance.unsigned_abs()).max().unwrap_or(0);
        Self::checked(Data { n, distances: Distances::Matrix(matrix), scale, longest })
    }

    /// A symmetric matrix for `between` alone, whose sums are the caller's to keep in range.
    pub(crate) fn unchecked(n: usize, matrix: Vec<i64>) -> Self {
        let distances = Distances::Matrix(matrix);
        Self(Arc::new(Data { n, distances, scale: Scale::ONE, longest: u64::MAX }))
    }

    fn checked(data: Data) -> Result<Self> {
        // A gain has four terms, however few the cities.
        check_bound(u128::from(data.longest) * data.n.max(4) as u128)?;
        Ok(Self(Arc::new(data)))
    }

    /// The distance between two cities, as scaled. `None` if either is not below n.
    pub fn distance(&self, a: usize, b: usize) -> Option<i64> {
        (a.max(b) < self.n()).then(|| self.between(a, b))
    }

    /// The points and their metric, if the instance was made of points. In the plane, z is 0.
    pub fn points(&self) -> Option<(&[[f64; 3]], Metric)> {
        match &self.0.distances {
            Distances::Matrix(_) => None,
            Distances::Points { points, metric, .. } => Some((points, *metric)),
        }
    }

    /// How objectives relate to the user's units.
    pub fn scale(&self) -> Scale {
        self.0.scale
    }

    pub(crate) fn check_matrix_size(n: usize) -> Result<()> {
        Error::check_size("a TSP matrix", n, Self::MAX_MATRIX_SIZE)
    }

    pub(crate) fn check_point_count(n: usize) -> Result<()> {
        Error::check_size("a TSP on points", n, Self::MAX_POINTS)
    }

    pub(crate) fn n(&self) -> usize {
        self.0.n
    }

    /// No distance is larger in magnitude than this.
    pub(crate) fn longest(&self) -> u64 {
        self.0.longest
    }

    /// The distances from `city`, if the instance is a matrix.
    pub(crate) fn row(&self, city: usize) -> Option<&[i64]> {
        match &self.0.distances {
            Distances::Matrix(matrix) => Some(&matrix[city * self.n()..][..self.n()]),
            Distances::Points { .. } => None,
        }
    }

    /// The instance of only these cities, with the same distances. `None` if interrupted.
    pub(crate) fn restricted_to(
        &self,
        cities: &[u32],
        interrupt: &Interrupt,
    ) -> Result<Option<Self>> {
        let (n, cities) = (cities.len(), cities.iter().map(|&city| city as usize));
        let distances =
            if let Distances::Points { ref points, metric, factor, .. } = self.0.distances {
                Distances::of_points(
                    memory::collected(cities.map(|city| points[city]))?,
                    metric,
                    factor,
                )?
            } else {
                let mut matrix = memory::reserved(n * n)?;
                for (done, a) in cities.clone().enumerate() {
                    if interrupt.poll_row(done, n) {
                        return Ok(None);
                    }
                    matrix.extend(cities.clone().map(|b| self.between(a, b)));
                }
                Distances::Matrix(matrix)
            };
        Ok(Some(Self(Arc::new(Data { n, distances, ..*self.0 }))))
    }

    /// The distance between two cities below n.
    #[inline(always)]
    pub(crate) fn between(&self, a: usize, b: usize) -> i64 {
        match &self.0.distances {
            Distances::Matrix(matrix) => matrix[a * self.n() + b],
            Distances::Points { .. } if a == b => 0,
            Distances::Points { points, metric, factor, memo: None } => {
                metric.distance(&points[a], &points[b], *factor)
            }
            Distances::Points { points, metric, factor, memo: Some(memo) } => {
                memo.recall(a, b, || metric.distance(&points[a], &points[b], *factor))
            }
        }
    }

    /// Writes the distances from `city` to each other.
    #[inline(never)]
    fn write_distances<T: Lane>(&self, city: usize, row: &mut [T]) {
        for (other, lane) in row[..self.n()].iter_mut().enumerate() {
            *lane = T::wrap(self.between(city, other));
        }
    }

    pub(super) fn is_flat(&self) -> bool {
        match &self.0.distances {
            Distances::Points { points, .. } => {
                self.longest() == 0 || points.iter().all(|point| *point == points[0])
            }
            Distances::Matrix(_) => Operator::Swap
                .moves(self.n())
                .all(|(a, b)| self.between(a, b) == self.between(0, 1)),
        }
    }

    pub(super) fn state(&self, backend: Backend) -> Result<Box<dyn Neighborhood>> {
        simd::dispatch(backend, self.gain_bound(), self)
    }

    pub(super) fn state_bytes(&self, backend: Backend) -> u64 {
        self.bytes_in_lanes(simd::lane_bytes(backend, self.gain_bound()))
    }

    pub(super) fn bytes_in_lanes(&self, lane_bytes: u64) -> u64 {
        self.n() as u64 * (rows::slots(self.n()) as u64 * lane_bytes + 600)
    }
}

/// The cities at the ends of the two edges that the reversal (i, j) cuts, in the order of the tour.
#[inline(always)]
fn corners(tour: &[usize], i: usize, j: usize) -> [usize; 4] {
    [tour[i - 1], tour[i], tour[j], *tour.get(j + 1).unwrap_or(&tour[0])]
}

/// What replacing the edges a–b and c–d by a–c and b–d does to each of the four cities: the city,
/// the neighbor that it loses, and the one that it gets.
#[inline(always)]
fn relinks([a, b, c, d]: [usize; 4]) -> [[usize; 3]; 4] {
    [[a, b, c], [c, d, a], [b, a, d], [d, c, b]]
}

/// Each city with the next, and the last with the first.
#[inline(always)]
pub(crate) fn edges_of<T: Copy>(tour: &[T]) -> impl Iterator<Item = (T, T)> {
    (0..tour.len()).map(|p| (tour[p], *tour.get(p + 1).unwrap_or(&tour[0])))
}

impl Dispatch for Tsp {
    type Output = Box<dyn Neighborhood>;

    fn scalar(&self) -> Result<Self::Output> {
        State::boxed(Box::new(scalar::Scalar::new(self)?), self)
    }

    fn vector<V: Vector>(&self) -> Result<Self::Output> {
        // Measured crossovers. SSE2 has no 64-bit compare, so there a plain scan beats a vector one.
        let is_sse2 = V::BACKEND == Backend::Portable && cfg!(target_arch = "x86_64");
        match (is_sse2, size_of::<V::Lane>() == 8, self.n()) {
            (true, true, ..56) => self.scalar(),
            (true, false, ..72) | (false, true, ..64) | (false, false, ..120) => {
                State::boxed(Box::new(short::Short::<V>::new(self)?), self)
            }
            _ => State::boxed(Box::new(vector::Vectors::<V>::new(self)?), self),
        }
    }
}

impl Rules for Tsp {
    const OPERATOR: Operator = Operator::TwoOpt;

    fn aim(&self) -> Sense {
        Sense::Minimize
    }

    fn default_neighbors(n: usize) -> usize {
        n
    }

    fn gain_bound(&self) -> u64 {
        4 * self.longest()
    }

    fn objective(&self, tour: &[usize]) -> i64 {
        edges_of(tour).map(|(a, b)| self.between(a, b)).sum()
    }

    #[inline(never)]
    fn move_gain(&self, tour: &[usize], i: usize, j: usize) -> i64 {
        let [a, b, c, d] = corners(tour, i, j);
        self.between(a, b) + self.between(c, d) - self.between(a, c) - self.between(b, d)
    }

    fn charge(&self, work: Work) -> u64 {
        let n = self.n() as u64;
        match work {
            Work::Start => n,
            Work::FirstScan | Work::Scan => n * n.saturating_sub(3) / 2,
            Work::SecondMoves(k, l) => {
                let m = (l - k) as u64;
                m * (n - 2 - m) + 2 * (n - 4)
            }
        }
    }
}
