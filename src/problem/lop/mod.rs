//! The Linear Ordering Problem.

mod blocks;
mod matrix;
mod scalar;
mod survey;
mod vector;

use std::sync::Arc;

use super::kernel::Rules;
use super::state::State;
use super::{Neighborhood, OBJECTIVE_LIMIT, Operator, Scale, Sense, Work, check_bound, scale};
use crate::error::{Error, Result};
use crate::interrupt::Interrupt;
use crate::memory;
use crate::simd::{self, Backend, Dispatch, Vector};

/// A Linear Ordering Problem: maximize the sum of `a[s[i]][s[j]]` over i < j, by
/// [`Insert`](Operator::Insert) moves. Clones share the data.
#[derive(Clone)]
pub struct Lop(Arc<Data>);

struct Data {
    n: usize,
    weights: Vec<i64>,
    scale: Scale,
    /// No move gains or loses more: the largest row sum of |a[e][f] − a[f][e]|.
    gain_bound: u64,
    /// The sum of the weights off the diagonal.
    total: i64,
}

impl Lop {
    /// The largest n.
    pub const MAX_SIZE: usize = 20_000;

    /// An instance from its n × n matrix, row by row. The diagonal never counts.
    ///
    /// # Errors
    /// If `n` or the length is wrong, or the weights add up to more than 2^61 in magnitude.
    pub fn new(n: usize, weights: Vec<i64>) -> Result<Self> {
        Self::scaled(n, weights, Scale::ONE)
    }

    /// An instance from real weights, which are scaled to integers: see [`Scale`].
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if an entry is not finite.
    pub fn from_reals(n: usize, weights: &[f64]) -> Result<Self> {
        Self::check_size(n)?;
        let room = (OBJECTIVE_LIMIT / (n * n) as u128) as f64;
        let (weights, scale) = scale::off_diagonal_integers(n, weights, room)?;
        Self::scaled(n, weights, scale)
    }

    pub(crate) fn scaled(n: usize, weights: Vec<i64>, scale: Scale) -> Result<Self> {
        Self::check_size(n)?;
        Error::check_length("the matrix", weights.len(), n * n)?;
        let counted = weights.iter().enumerate().filter(|(at, _)| at % (n + 1) != 0);
        check_bound(counted.clone().map(|(_, weight)| u128::from(weight.unsigned_abs())).sum())?;
        let total = counted.map(|(_, weight)| weight).sum();
        let swing =
            |e: usize| (0..n).map(|f| weights[e * n + f].abs_diff(weights[f * n + e])).sum();
        let gain_bound = (0..n).map(swing).max().unwrap_or(0);
        Ok(Self(Arc::new(Data { n, weights, scale, gain_bound, total })))
    }

    /// The matrix of checked `arcs`, with which no insert gains more than `gain_bound`.
    pub(crate) fn of_arcs(
        n: usize,
        arcs: impl Iterator<Item = (u32, u32, i64)>,
        gain_bound: u64,
    ) -> Result<Self> {
        let (mut weights, mut total) = (memory::zeroed::<i64>(n * n)?, 0);
        for (from, to, weight) in arcs.filter(|(from, to, _)| from != to) {
            weights[from as usize * n + to as usize] += weight;
            total += weight;
        }
        Ok(Self(Arc::new(Data { n, weights, scale: Scale::ONE, gain_bound, total })))
    }

    /// The instance of only these elements. `None` if interrupted.
    pub(crate) fn restricted_to(
        &self,
        elements: &[u32],
        interrupt: &Interrupt,
    ) -> Result<Option<Self>> {
        let (n, mut total) = (elements.len(), 0);
        let mut weights = memory::reserved(n * n)?;
        for (done, &e) in elements.iter().enumerate() {
            if interrupt.poll_row(done, n) {
                return Ok(None);
            }
            let row = &self.weights()[e as usize * self.n()..];
            weights.extend(elements.iter().map(|&f| if f == e { 0 } else { row[f as usize] }));
            total += weights[done * n..].iter().sum::<i64>();
        }
        Ok(Some(Self(Arc::new(Data { n, weights, total, ..*self.0 }))))
    }

    /// The matrix, row by row, as scaled.
    pub fn weights(&self) -> &[i64] {
        &self.0.weights
    }

    /// How objectives relate to the user's units.
    pub fn scale(&self) -> Scale {
        self.0.scale
    }

    /// Writes the gain of swapping positions i and j to `gains[i * n + j]`, for all pairs in
    /// O(n²). `state` is a state of a LOP.
    ///
    /// # Errors
    /// If `gains` does not have n² entries, or `state` is that of any other problem.
    pub fn swap_gains(state: &mut dyn Neighborhood, gains: &mut [i64]) -> Result<()> {
        state.lop_swap_gains(gains)
    }

    /// [`swap_gains`](Self::swap_gains) in half the memory.
    ///
    /// # Errors
    /// As for that, and if the instance's gains could be too large.
    pub fn swap_gains_i32(state: &mut dyn Neighborhood, gains: &mut [i32]) -> Result<()> {
        state.lop_swap_gains_i32(gains)
    }

    pub(crate) fn check_size(n: usize) -> Result<()> {
        Error::check_size("the LOP", n, Self::MAX_SIZE)
    }

    pub(crate) fn n(&self) -> usize {
        self.0.n
    }

    /// What is gained by having `e` before `f` rather than after it.
    #[inline]
    pub(crate) fn skew(&self, e: usize, f: usize) -> i64 {
        let Data { n, weights, .. } = &*self.0;
        weights[e * n + f] - weights[f * n + e]
    }

    pub(super) fn total(&self) -> i64 {
        self.0.total
    }

    pub(super) fn backward_arcs(&self, permutation: &[usize]) -> Result<Vec<(usize, usize, i64)>> {
        let (n, entries) = (self.n(), self.weights().iter().enumerate());
        let arcs = entries.filter(|it| *it.1 != 0).map(|(at, &weight)| (at / n, at % n, weight));
        super::permutation::backward(arcs, permutation, n)
    }

    pub(super) fn is_flat(&self) -> bool {
        self.gain_bound() == 0
    }

    pub(super) fn state(&self, backend: Backend) -> Result<Box<dyn Neighborhood>> {
        simd::dispatch(backend, self.gain_bound(), self)
    }

    pub(super) fn state_bytes(&self, backend: Backend) -> u64 {
        Self::table_bytes(self.n(), self.gain_bound(), backend)
    }

    pub(super) fn table_bytes(n: usize, gain_bound: u64, backend: Backend) -> u64 {
        (n * n) as u64 * 9 / 4 * simd::lane_bytes(backend, gain_bound)
    }
}

/// The gain of an insert, given the skew of its element with each other.
#[inline]
pub(super) fn insert_gain(order: &[usize], i: usize, j: usize, skew: impl Fn(usize) -> i64) -> i64 {
    let ahead_of = |passed: &[usize]| passed.iter().map(|&f| skew(f)).sum::<i64>();
    if j < i { ahead_of(&order[j..i]) } else { -ahead_of(&order[i + 1..=j]) }
}

impl Dispatch for Lop {
    type Output = Box<dyn Neighborhood>;

    fn scalar(&self) -> Result<Self::Output> {
        State::boxed(Box::new(scalar::Scalar::new(self)?), self)
    }

    fn vector<V: Vector>(&self) -> Result<Self::Output> {
        State::boxed(Box::new(vector::Vectors::<V>::new(self)?), self)
    }
}

impl Rules for Lop {
    const OPERATOR: Operator = Operator::Insert;

    fn aim(&self) -> Sense {
        Sense::Maximize
    }

    fn default_neighbors(n: usize) -> usize {
        n / 2
    }

    fn gain_bound(&self) -> u64 {
        self.0.gain_bound
    }

    fn objective(&self, order: &[usize]) -> i64 {
        let n = self.n();
        let ahead = |(i, &e): (usize, &usize)| -> i64 {
            let row = &self.weights()[e * n..][..n];
            order[i + 1..].iter().map(|&f| row[f]).sum()
        };
        order.iter().enumerate().map(ahead).sum()
    }

    fn move_gain(&self, order: &[usize], i: usize, j: usize) -> i64 {
        insert_gain(order, i, j, |f| self.skew(order[i], f))
    }

    fn charge(&self, work: Work) -> u64 {
        charge(self.n() as u64, work)
    }
}

pub(super) fn charge(n: u64, work: Work) -> u64 {
    match work {
        Work::Start => n * (n - 1) / 2,
        Work::FirstScan | Work::Scan => (n - 1) * (n - 1),
        Work::SecondMoves(k, l) => {
            let m = k.abs_diff(l) as u64;
            m * (2 * (n - m) - 1)
        }
    }
}
