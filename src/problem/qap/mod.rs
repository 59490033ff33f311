//! The Quadratic Assignment Problem.
//!
//! The kernels know a linear cost, either sense, and empty positions at the end of the first table.
//! Any other instance is first [`Reduced`] to such a one.

mod bounds;
mod layout;
mod mapped;
mod pass;
mod reduced;
mod scalar;
mod shape;
mod terms;
mod triangle;
mod vector;

use std::sync::Arc;

use super::kernel::Rules;
use super::state::State;
use super::{Neighborhood, OBJECTIVE_LIMIT, Operator, Scale, Sense, Work, check_bound, scale};
use crate::error::{Error, Result};
use crate::memory;
use crate::simd::{self, Backend, Dispatch, Vector};
pub(crate) use reduced::Reduced;
use shape::Shape;

/// A Quadratic Assignment Problem: minimize the sum of `a[i][j] * b[s[i]][s[j]]` over all i and j,
/// by [`Swap`](Operator::Swap) moves. Clones share the data.
///
/// The matrices may be asymmetric, and their diagonals count. They may
/// [differ in size](Self::with_sizes), and an instance may have [pins](Self::with_pins), a
/// [linear cost](Self::with_linear) and [either sense](Self::with_sense).
///
/// ```
/// use extended_reach::{Options, Qap, solve};
///
/// // Two machines, and three places in a row. The second machine must stand in the last.
/// let (flows, distances) = (vec![0, 5, 0, 0], vec![0, 1, 2, 1, 0, 1, 2, 1, 0]);
/// let qap = Qap::with_sizes([2, 3], flows, distances)?.with_pins(&[(1, 2)])?;
/// let report = solve(&qap, &Options::default())?;
/// assert_eq!((report.objective, &report.permutation[..2]), (5, &[1, 2][..]));
/// # Ok::<(), extended_reach::Error>(())
/// ```
#[derive(Clone)]
pub struct Qap(Arc<Data>);

/// What defines an instance.
#[derive(Clone)]
struct Given {
    /// Those of the two tables. The larger is n.
    sizes: [usize; 2],
    /// Each is padded to n × n with zeros.
    tables: [Arc<Vec<i64>>; 2],
    scales: [Scale; 2],
    /// Likewise, by position and element.
    linear: Option<Arc<Vec<i64>>>,
    sense: Sense,
    /// Sorted, with no position or element twice.
    pins: Vec<(usize, usize)>,
}

impl Given {
    fn n(&self) -> usize {
        self.sizes[0].max(self.sizes[1])
    }
}

struct Data {
    n: usize,
    given: Given,
    gain_bound: u64,
    shape: Shape,
    /// What the kernels run on, if not this.
    reduced: Option<Arc<Reduced>>,
}

impl Qap {
    /// The largest n.
    pub const MAX_SIZE: usize = 10_000;

    /// An instance from its two n × n matrices, row by row. `a` comes first in a QAPLIB file.
    ///
    /// # Errors
    /// If `n` or a length is wrong, or an objective could pass 2^61 in magnitude.
    pub fn new(n: usize, a: Vec<i64>, b: Vec<i64>) -> Result<Self> {
        Self::with_sizes([n, n], a, b)
    }

    /// An instance from real weights, which are scaled to integers: see [`Scale`].
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if an entry is not finite.
    pub fn from_reals(n: usize, a: &[f64], b: &[f64]) -> Result<Self> {
        Self::from_reals_with_sizes([n, n], a, b)
    }

    /// An instance from two square matrices of any sizes.
    ///
    /// n is the larger size, and the smaller matrix gets *empty* rows and columns of zeros at its
    /// end. So with a smaller `a`, a permutation begins with what each of its rows gets. The swap
    /// of two empty rows gains 0, and is never listed or evaluated.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_sizes(sizes: [usize; 2], a: Vec<i64>, b: Vec<i64>) -> Result<Self> {
        Self::scaled(sizes, a, b, [Scale::ONE; 2])
    }

    /// [`with_sizes`](Self::with_sizes), from real weights.
    ///
    /// # Errors
    /// As for [`from_reals`](Self::from_reals).
    pub fn from_reals_with_sizes(sizes: [usize; 2], a: &[f64], b: &[f64]) -> Result<Self> {
        sizes.into_iter().try_for_each(Self::check_size)?;
        scale::check_reals("the first matrix", a, sizes[0], sizes[0])?;
        scale::check_reals("the second matrix", b, sizes[1], sizes[1])?;
        // The two share the room for a product. Each gets what the other leaves of it.
        let room = (OBJECTIVE_LIMIT / (2 * a.len().min(b.len())) as u128) as f64;
        let left_by =
            |other, scale: Scale| room / (scale::largest(other) * scale.factor()).max(1.0);
        let scale_a = Scale::of(a, left_by(b, Scale::of(b, room.sqrt())));
        let scale_b = Scale::of(b, left_by(a, scale_a));
        Self::scaled(sizes, scale_a.integers(a)?, scale_b.integers(b)?, [scale_a, scale_b])
    }

    fn scaled(sizes: [usize; 2], a: Vec<i64>, b: Vec<i64>, scales: [Scale; 2]) -> Result<Self> {
        sizes.into_iter().try_for_each(Self::check_size)?;
        Error::check_length("the first matrix", a.len(), sizes[0].pow(2))?;
        Error::check_length("the second matrix", b.len(), sizes[1].pow(2))?;
        let n = sizes[0].max(sizes[1]);
        let tables = [padded(a, sizes[0], n)?, padded(b, sizes[1], n)?];
        let (linear, sense, pins) = (None, Sense::Minimize, Vec::new());
        Self::checked(Given { sizes, tables, scales, linear, sense, pins })
    }

    /// An instance from its two tables and its linear costs, which are scaled and padded already.
    pub(crate) fn restored(
        sizes: [usize; 2],
        [a, b, linear]: [Vec<i64>; 3],
        scales: [Scale; 2],
    ) -> Result<Self> {
        let unpadded = |table: &[i64], rows, columns| {
            let rows = table.chunks(sizes[0].max(sizes[1]).max(1)).take(rows);
            Vec::from_iter(rows.flat_map(|row| row.iter().take(columns)).copied())
        };
        let [rows, columns] = sizes;
        let mut qap =
            Self::with_sizes(sizes, unpadded(&a, rows, rows), unpadded(&b, columns, columns))?;
        if !linear.is_empty() {
            qap = qap.with_linear(unpadded(&linear, rows, columns))?;
        }
        Self::checked(Given { scales, ..qap.0.given.clone() })
    }

    fn checked(given: Given) -> Result<Self> {
        let (n, [a, b]) = (given.n(), &given.tables);
        let linear = given.linear.as_deref().map_or(&[][..], Vec::as_slice);
        let objective_bound = bounds::objective(a, b).saturating_add(bounds::linear(n, linear));
        check_bound(objective_bound)?;
        let gain_bound = bounds::gain(n, a, b, linear)?.min(2 * objective_bound as u64);
        let mut data = Data { n, gain_bound, shape: Shape::of(n, a, b), given, reduced: None };
        data.reduced = Reduced::for_kernels(&data)?.map(Arc::new);
        Ok(Self(Arc::new(data)))
    }

    /// The first matrix, row by row, as scaled and with n² entries.
    pub fn a(&self) -> &[i64] {
        &self.0.given.tables[0]
    }

    /// The second matrix, likewise.
    pub fn b(&self) -> &[i64] {
        &self.0.given.tables[1]
    }

    /// The sizes of the two matrices as they were given.
    pub fn sizes(&self) -> [usize; 2] {
        self.0.given.sizes
    }

    /// How objectives relate to the user's units.
    pub fn scale(&self) -> Scale {
        self.scales()[0].times(self.scales()[1])
    }

    /// The scale of each matrix.
    pub(crate) fn scales(&self) -> [Scale; 2] {
        self.0.given.scales
    }

    pub(crate) fn check_size(n: usize) -> Result<()> {
        Error::check_size("the QAP", n, Self::MAX_SIZE)
    }

    pub(crate) fn n(&self) -> usize {
        self.0.n
    }

    /// The positions that are not empty. They come first.
    pub(crate) fn rows(&self) -> usize {
        self.sizes()[0]
    }

    /// The objective times this is a cost.
    pub(crate) fn sign(&self) -> i64 {
        if self.aim() == Sense::Minimize { 1 } else { -1 }
    }

    /// What `element` adds to the objective at `position`, wherever the others are.
    #[inline]
    pub(crate) fn alone(&self, position: usize, element: usize) -> i64 {
        let n = self.n();
        self.a()[position * (n + 1)] * self.b()[element * (n + 1)]
            + self.linear().map_or(0, |linear| linear[position * n + element])
    }

    /// Whether [`alone`](Self::alone) can be other than 0.
    pub(crate) fn has_linear_part(&self) -> bool {
        self.linear().is_some() || self.a().iter().step_by(self.n() + 1).any(|&entry| entry != 0)
    }

    pub(super) fn is_flat(&self) -> bool {
        // The diagonals meet only each other, and so do the other entries.
        fn is_constant<'a>(mut entries: impl Iterator<Item = &'a i64>) -> bool {
            entries.next().is_none_or(|first| entries.all(|entry| entry == first))
        }
        let (both, n) = ([self.a(), self.b()], self.n());
        both.iter().any(|matrix| is_constant(matrix[1..].chunks(n + 1).flat_map(|row| &row[..n])))
            && both.iter().any(|matrix| is_constant(matrix.iter().step_by(n + 1)))
            && self
                .linear()
                .is_none_or(|linear| linear.chunks(n).all(|row| is_constant(row.iter())))
    }

    pub(super) fn state(&self, backend: Backend) -> Result<Box<dyn Neighborhood>> {
        self.state_with(backend, None)
    }

    /// A state whose vector kernel is the sparse one or not, whichever would be faster. This is for
    /// tests and benchmarks.
    #[doc(hidden)]
    pub fn state_with(
        &self,
        backend: Backend,
        is_sparse: Option<bool>,
    ) -> Result<Box<dyn Neighborhood>> {
        if let Some(reduced) = &self.0.reduced {
            let inner = reduced.qap.state_with(backend, is_sparse)?;
            return State::boxed(Box::new(mapped::Mapped::new(reduced.clone(), inner)?), self);
        }
        let is_sparse = is_sparse.unwrap_or(self.0.shape.is_sparse(0, self.sizes()));
        simd::dispatch_from_16_bits(backend, self.gain_bound(), &Choice { qap: self, is_sparse })
    }

    pub(super) fn state_bytes(&self, backend: Backend) -> u64 {
        let halves = 1 + 5 * self.0.shape.terms() + 2 * usize::from(self.linear().is_some());
        (self.n() * self.n() * halves) as u64 / 2 * simd::lane_bytes(backend, self.gain_bound())
    }
}

/// A matrix with this many `columns`, in the corner of n × n zeros.
fn padded(matrix: Vec<i64>, columns: usize, n: usize) -> Result<Arc<Vec<i64>>> {
    if matrix.len() == n * n {
        return Ok(matrix.into());
    }
    let mut all = memory::zeroed(n * n)?;
    for (wide, row) in all.chunks_exact_mut(n).zip(matrix.chunks_exact(columns)) {
        wide[..columns].copy_from_slice(row);
    }
    Ok(all.into())
}

struct Choice<'a> {
    qap: &'a Qap,
    is_sparse: bool,
}

impl Dispatch for Choice<'_> {
    type Output = Box<dyn Neighborhood>;

    fn scalar(&self) -> Result<Self::Output> {
        State::boxed(Box::new(scalar::Scalar::new(self.qap)?), self.qap)
    }

    fn vector<V: Vector>(&self) -> Result<Self::Output> {
        State::boxed(Box::new(vector::Vectors::<V>::new(self.qap, self.is_sparse)?), self.qap)
    }
}

impl Rules for Qap {
    const OPERATOR: Operator = Operator::Swap;

    fn aim(&self) -> Sense {
        self.0.given.sense
    }

    fn default_neighbors(n: usize) -> usize {
        n / 4
    }

    fn gain_bound(&self) -> u64 {
        self.0.gain_bound
    }

    fn objective(&self, order: &[usize]) -> i64 {
        let (n, order) = (self.n(), &order[..self.rows()]);
        let row_cost = |(i, &p): (usize, &usize)| -> i64 {
            let (a, b) = (&self.a()[i * n..][..n], &self.b()[p * n..][..n]);
            let linear = self.linear().map_or(0, |linear| linear[i * n + p]);
            linear + a.iter().zip(order).map(|(a, &q)| a * b[q]).sum::<i64>()
        };
        order.iter().enumerate().map(row_cost).sum()
    }

    fn move_gain(&self, order: &[usize], i: usize, j: usize) -> i64 {
        scalar::swap_gain(self, order, i, j)
    }

    fn charge(&self, work: Work) -> u64 {
        let [n, m] = [self.n(), self.sizes()[0].min(self.sizes()[1])].map(|size| size as u64);
        let pairs = m * (2 * n - m - 1) / 2;
        match work {
            Work::Start => m * m,
            Work::FirstScan => m * pairs,
            Work::Scan | Work::SecondMoves(..) => {
                (2 * n).saturating_sub(3) * m.saturating_sub(1) + pairs
            }
        }
    }

    fn check_order(&self, order: &[usize]) -> Result<()> {
        match self.pins().iter().find(|&&(i, p)| order.get(i).is_some_and(|&found| found != p)) {
            Some(&(position, element)) => Err(Error::BrokenPin { position, element }),
            None => Ok(()),
        }
    }

    #[inline]
    fn check_move(&self, _: &[usize], i: usize, j: usize) -> Result<()> {
        match &self.0.reduced {
            Some(reduced) => reduced.check_free(i).and_then(|()| reduced.check_free(j)),
            None => Ok(()),
        }
    }

    fn first_order(&self) -> Option<&[usize]> {
        Some(&self.0.reduced.as_ref()?.first_order)
    }
}
