//! The Quadratic Assignment Problem.

mod bounds;
mod scalar;
mod terms;
mod triangle;
mod vector;

use std::sync::Arc;

use super::kernel::Rules;
use super::state::State;
use super::{Neighborhood, OBJECTIVE_LIMIT, Operator, Scale, Sense, Work, check_bound, scale};
use crate::error::{Error, Result};
use crate::simd::{self, Backend, Dispatch, Vector};

/// A Quadratic Assignment Problem: minimize the sum of `a[i][j] * b[s[i]][s[j]]` over all i and j,
/// by [`Swap`](Operator::Swap) moves. Clones share the data.
///
/// The matrices may be asymmetric, and their diagonals count.
#[derive(Clone)]
pub struct Qap(Arc<Data>);

struct Data {
    n: usize,
    a: Vec<i64>,
    b: Vec<i64>,
    scales: [Scale; 2],
    gain_bound: u64,
    shape: terms::Shape,
}

impl Qap {
    /// The largest n.
    pub const MAX_SIZE: usize = 10_000;

    /// An instance from its two n × n matrices, row by row. `a` comes first in a QAPLIB file.
    ///
    /// # Errors
    /// If `n` or a length is wrong, or an objective could pass 2^61 in magnitude.
    pub fn new(n: usize, a: Vec<i64>, b: Vec<i64>) -> Result<Self> {
        Self::scaled(n, a, b, [Scale::ONE; 2])
    }

    /// An instance from real weights, which are scaled to integers: see [`Scale`].
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if an entry is not finite.
    pub fn from_reals(n: usize, a: &[f64], b: &[f64]) -> Result<Self> {
        Self::check_size(n)?;
        scale::check_reals("the first matrix", a, n, n)?;
        scale::check_reals("the second matrix", b, n, n)?;
        // The two share the room for a product. Each gets what the other leaves of it.
        let room = (OBJECTIVE_LIMIT / (2 * n * n) as u128) as f64;
        let left_by =
            |other, scale: Scale| room / (scale::largest(other) * scale.factor()).max(1.0);
        let scale_a = Scale::of(a, left_by(b, Scale::of(b, room.sqrt())));
        let scale_b = Scale::of(b, left_by(a, scale_a));
        Self::scaled(n, scale_a.integers(a)?, scale_b.integers(b)?, [scale_a, scale_b])
    }

    fn scaled(n: usize, a: Vec<i64>, b: Vec<i64>, scales: [Scale; 2]) -> Result<Self> {
        Self::check_size(n)?;
        Error::check_length("the first matrix", a.len(), n * n)?;
        Error::check_length("the second matrix", b.len(), n * n)?;
        let objective_bound = bounds::objective(&a, &b);
        check_bound(objective_bound)?;
        let gain_bound = bounds::gain(n, &a, &b)?.min(2 * objective_bound as u64);
        let shape = terms::Shape::of(n, &a, &b);
        Ok(Self(Arc::new(Data { n, a, b, scales, gain_bound, shape })))
    }

    /// The first matrix, row by row, as scaled.
    pub fn a(&self) -> &[i64] {
        &self.0.a
    }

    /// The second matrix, row by row, as scaled.
    pub fn b(&self) -> &[i64] {
        &self.0.b
    }

    /// How objectives relate to the user's units.
    pub fn scale(&self) -> Scale {
        self.0.scales[0].times(self.0.scales[1])
    }

    /// The scale of each matrix.
    pub(crate) fn scales(&self) -> [Scale; 2] {
        self.0.scales
    }

    pub(crate) fn check_size(n: usize) -> Result<()> {
        Error::check_size("the QAP", n, Self::MAX_SIZE)
    }

    pub(crate) fn n(&self) -> usize {
        self.0.n
    }

    pub(super) fn is_flat(&self) -> bool {
        // The diagonals meet only each other, and so do the other entries.
        fn is_constant<'a>(mut entries: impl Iterator<Item = &'a i64>) -> bool {
            entries.next().is_none_or(|first| entries.all(|entry| entry == first))
        }
        let (both, n) = ([self.a(), self.b()], self.n());
        both.iter().any(|matrix| is_constant(matrix[1..].chunks(n + 1).flat_map(|row| &row[..n])))
            && both.iter().any(|matrix| is_constant(matrix.iter().step_by(n + 1)))
    }

    pub(super) fn state(&self, backend: Backend) -> Result<Box<dyn Neighborhood>> {
        simd::dispatch_from_16_bits(backend, self.gain_bound(), self)
    }

    pub(super) fn state_bytes(&self, backend: Backend) -> u64 {
        (self.n() * self.n() * (1 + 5 * self.0.shape.terms())) as u64 / 2
            * simd::lane_bytes(backend, self.gain_bound())
    }
}

impl Dispatch for Qap {
    type Output = Box<dyn Neighborhood>;

    fn scalar(&self) -> Result<Self::Output> {
        State::boxed(scalar::Scalar::new(self)?, self)
    }

    fn vector<V: Vector>(&self) -> Result<Self::Output> {
        match self.0.shape.terms() {
            1 => State::boxed(vector::Vectors::<V, 1>::new(self)?, self),
            _ => State::boxed(vector::Vectors::<V, 2>::new(self)?, self),
        }
    }
}

impl Rules for Qap {
    const OPERATOR: Operator = Operator::Swap;
    const SENSE: Sense = Sense::Minimize;

    fn default_neighbors(n: usize) -> usize {
        n / 4
    }

    fn gain_bound(&self) -> u64 {
        self.0.gain_bound
    }

    fn objective(&self, order: &[usize]) -> i64 {
        let n = self.n();
        let row_cost = |(a, &p): (&[i64], &usize)| -> i64 {
            let b = &self.b()[p * n..][..n];
            a.iter().zip(order).map(|(a, &q)| a * b[q]).sum()
        };
        self.a().chunks_exact(n).zip(order).map(row_cost).sum()
    }

    fn move_gain(&self, order: &[usize], i: usize, j: usize) -> i64 {
        scalar::swap_gain(self, order, i, j)
    }

    fn charge(n: u64, work: Work) -> u64 {
        let pairs = n * (n - 1) / 2;
        match work {
            Work::Start => n * n,
            Work::FirstScan => n * pairs,
            Work::Scan | Work::SecondMoves(..) => (2 * n).saturating_sub(3) * (n - 1) + pairs,
        }
    }
}
