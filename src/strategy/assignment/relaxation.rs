//! A continuous relaxation of the QAP: the graduated assignment of S. Gold and A. Rangarajan.
//!
//! Each position holds a share of every element. From equal shares, each step makes them
//! exp(−β · what that element costs there, given the shares of all other positions), and scales them
//! until rows and columns add up to 1. As β rises, the shares harden into a permutation.
//!
//! Every row feels all others at once. That finds the overall shape of a large layout, and a hidden
//! match between two graphs, where no swap has a clue. The steps of Frank and Wolfe, as in SciPy's FAQ
//! method, commit to whole permutations too early for that.

use rand::RngExt;

use super::cheapest;
use super::float_qap::{FloatQap, Partner, add_multiple};
use super::greedy::OPEN;
use crate::error::Result;
use crate::memory;
use crate::problem::Qap;
use crate::random::Random;
use crate::search::Meter;
use crate::simd::{self, Backend, Dispatch, Vector, vectorized};

/// The steps in which β rises. More would make one solution too costly for a short run.
const STEPS: usize = 30;

/// The first and the last β, for costs whose standard deviation is 1. Shares go from even to whole.
const BETAS: [f32; 2] = [0.5, 6.0];

/// How far a step goes toward its new shares. Going all the way could swing back and forth.
const DAMPING: f32 = 0.8;

/// The rounds of Sinkhorn's scaling in a step. Few suffice, since it begins with the last factors.
const SCALINGS: usize = 5;

/// The largest factor of a column that is carried into the next step, so that no product overflows.
const MOST_SKEW: f32 = 1e6;

/// How much the first shares differ at random. Equal ones would stay equal on a symmetric instance.
const NOISE: f32 = 0.01;

/// The sums that a matrix product keeps in registers. Rows are padded to a multiple of this many.
const TILE: usize = 64;

/// The evaluations that one solution is charged: about as many as take the same time.
pub(super) fn cost(qap: &Qap) -> u64 {
    /// All the passes over the shares in a step take as long as this many products for each share.
    const PASSES: usize = 90;
    let [n, rows, first, second] =
        [qap.n(), qap.rows(), qap.flows()[0], qap.flows()[1]].map(|it| it as u64);
    STEPS as u64 * (qap.terms() as u64 * (first * n + second * rows) + PASSES as u64 * rows * n) * 2
        / 3
}

/// Gives each position the element that it has the largest share of in the end. A position stays
/// [`OPEN`] if another has more of that element, and all do if the run is interrupted.
pub(super) fn relax(
    floats: &FloatQap,
    backend: Backend,
    random: &mut Random,
    meter: &Meter<'_>,
) -> Result<Vec<usize>> {
    let (n, rows) = (floats.qap.n(), floats.qap.rows());
    let mut relaxation = Relaxation {
        floats,
        multiply: simd::dispatch(backend, 0, &Multiply)?,
        neighbors: floats.neighbors()?,
        shares: Matrix::zeroed(rows, n)?,
        costs: Matrix::zeroed(rows + 1, n)?,
        scratch: [Matrix::zeroed(rows, n)?, Matrix::zeroed(n, rows)?, Matrix::zeroed(n, rows)?],
        column_factors: vec![1.0; n],
    };
    for row in relaxation.shares.rows_mut() {
        row.fill_with(|| (1.0 + NOISE * random.random::<f32>()) / n as f32);
    }
    let mut order = vec![OPEN; n];
    for step in 0..STEPS {
        if relaxation.price(meter).is_none() {
            return Ok(order);
        }
        let [first, last] = BETAS;
        relaxation.soften(first + (last - first) * step as f32 / STEPS as f32);
    }
    let mut claims = vec![(0.0, OPEN); n];
    for (position, row) in relaxation.shares.rows_mut().enumerate() {
        let most = (0..n).fold(0, |best, it| if row[it] > row[best] { it } else { best });
        if row[most] > claims[most].0 {
            claims[most] = (row[most], position);
        }
    }
    for (element, (_, position)) in claims.into_iter().enumerate().filter(|(_, it)| it.1 != OPEN) {
        order[position] = element;
    }
    Ok(order)
}

struct Relaxation<'a> {
    floats: &'a FloatQap,
    multiply: Product,
    /// The partners of each element, in the second table.
    neighbors: Vec<Vec<Partner>>,
    shares: Matrix,
    /// What each element costs at each position. The last row stands for all empty positions.
    costs: Matrix,
    scratch: [Matrix; 3],
    /// The factors of the columns in the last scaling, with which the next one begins.
    column_factors: Vec<f32>,
}

impl Relaxation<'_> {
    /// Sets the costs to the gradient: the sum of each term's X · shares · Yᵀ, and the linear cost.
    fn price(&mut self, meter: &Meter<'_>) -> Option<()> {
        let Self {
            floats, multiply, neighbors, shares, costs, scratch: [half, turned, whole], ..
        } = self;
        whole.entries.fill(0.0);
        for term in 0..floats.qap.terms() {
            half.entries.fill(0.0);
            multiply(&floats.partners, term, shares, half, meter)?;
            half.transpose_into(turned);
            multiply(neighbors, term, turned, whole, meter)?;
        }
        costs.entries.fill(0.0);
        whole.transpose_into(costs);
        if floats.qap.has_linear_part() {
            for (i, row) in costs.rows_mut().take(floats.qap.rows()).enumerate() {
                row.iter_mut()
                    .zip(0..)
                    .for_each(|(cost, element)| *cost += floats.alone(i, element));
            }
        }
        Some(())
    }

    /// Moves the shares toward exp(−β · cost), scaled so that rows and columns add up to 1.
    fn soften(&mut self, beta: f32) {
        let Self { floats, shares, costs, column_factors, .. } = self;
        let (n, rows) = (floats.qap.n(), floats.qap.rows());
        let weights = || std::iter::repeat_n(1.0, rows).chain([(n - rows) as f32]);
        // A constant added to a row or column changes no choice, so their means are taken out.
        let (mut means, mut squares) = (vec![0.0; n], 0.0);
        costs.rows_mut().for_each(|row| add_multiple(&mut means, (n as f32).recip(), row));
        for (row, weight) in costs.rows_mut().zip(weights()) {
            add_multiple(row, -1.0, &means);
            let mean =
                fold(row, row, 0.0, |sum, cost, _| sum + cost).iter().sum::<f32>() / n as f32;
            row.iter_mut().for_each(|cost| *cost = (*cost - mean) / floats.unit);
            squares += weight * dot(row, row);
        }
        let steepness = beta * n as f32 / squares.sqrt().max(f32::EPSILON);
        for row in costs.rows_mut() {
            let lesser = |least: f32, cost: f32, _| if cost < least { cost } else { least };
            let least = cheapest::least(fold(row, row, 0.0, lesser));
            row.iter_mut().for_each(|cost| *cost = decay((*cost - least) * steepness));
        }

        column_factors.iter_mut().for_each(|it| *it = it.clamp(MOST_SKEW.recip(), MOST_SKEW));
        for _ in 0..SCALINGS {
            let sums = &mut means;
            sums.fill(0.0);
            for (row, weight) in costs.rows_mut().zip(weights()) {
                add_multiple(sums, weight / dot(row, column_factors), row);
            }
            column_factors.iter_mut().zip(&*sums).for_each(|(factor, sum)| *factor = sum.recip());
        }
        for (shares, row) in shares.rows_mut().zip(costs.rows_mut()) {
            let factor = DAMPING / dot(row, column_factors);
            for (share, (new, column)) in shares.iter_mut().zip(row.iter().zip(&*column_factors)) {
                *share = *share * (1.0 - DAMPING) + new * column * factor;
            }
        }
    }
}

/// About exp(−x), as (1 − x/64)^64. It stays above the subnormal numbers, which are slow.
#[inline(always)]
fn decay(x: f32) -> f32 {
    let root = 1.0 - x / 64.0;
    (0..6).fold(if root > 0.75 { root } else { 0.75 }, |power, _| power * power)
}

/// Folds `a` and `b` in eight separate lanes, which the compiler can keep in one vector.
#[inline(always)]
fn fold(a: &[f32], b: &[f32], first: f32, step: impl Fn(f32, f32, f32) -> f32) -> [f32; 8] {
    let ((a, a_rest), (b, b_rest), mut lanes) =
        (a.as_chunks::<8>(), b.as_chunks::<8>(), [first; 8]);
    for (a, b) in a.iter().zip(b) {
        lanes = std::array::from_fn(|lane| step(lanes[lane], a[lane], b[lane]));
    }
    lanes[0] = a_rest.iter().zip(b_rest).fold(lanes[0], |all, (&a, &b)| step(all, a, b));
    lanes
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    fold(a, b, 0.0, |sum, a, b| sum + a * b).iter().sum()
}

struct Matrix {
    entries: Vec<f32>,
    columns: usize,
    width: usize,
}

impl Matrix {
    fn zeroed(rows: usize, columns: usize) -> Result<Self> {
        let width = columns.next_multiple_of(TILE);
        Ok(Self { entries: memory::zeroed(rows * width)?, columns, width })
    }

    fn rows_mut(&mut self) -> impl Iterator<Item = &mut [f32]> {
        self.entries.chunks_exact_mut(self.width).map(|row| &mut row[..self.columns])
    }

    fn transpose_into(&self, other: &mut Self) {
        /// The entries of a cache line.
        const BLOCK: usize = 16;
        for (first, rows) in (0..).step_by(BLOCK).zip(self.entries.chunks(BLOCK * self.width)) {
            for (column, turned) in other.rows_mut().take(self.columns).enumerate() {
                let pairs = turned[first..].iter_mut().zip(rows.chunks_exact(self.width));
                pairs.for_each(|(entry, row)| *entry = row[column]);
            }
        }
    }
}

/// Adds one term of a sparse matrix times a dense matrix to a third. `None` if interrupted.
type Product = fn(&[Vec<Partner>], usize, &Matrix, &mut Matrix, &Meter<'_>) -> Option<()>;

#[inline(always)]
fn multiply(
    sparse: &[Vec<Partner>],
    term: usize,
    dense: &Matrix,
    sums: &mut Matrix,
    meter: &Meter<'_>,
) -> Option<()> {
    let (tiles, width) = (dense.entries.as_chunks::<TILE>().0, dense.width / TILE);
    for column in 0..width {
        for (row, partners) in sparse.iter().enumerate() {
            (!meter.poll_row(row, sparse.len() + dense.columns)).then_some(())?;
            let stored = &mut sums.entries.as_chunks_mut::<TILE>().0[row * width + column];
            let mut tile = *stored;
            for partner in partners {
                add_multiple(
                    &mut tile,
                    partner.flows[term],
                    &tiles[partner.position * width + column],
                );
            }
            *stored = tile;
        }
    }
    Some(())
}

/// Compiles the product with a back end's instructions. The sums are the same with every back end.
struct Multiply;

impl Dispatch for Multiply {
    type Output = Product;

    fn scalar(&self) -> Result<Product> {
        Ok(multiply)
    }

    fn vector<V: Vector>(&self) -> Result<Product> {
        Ok(|sparse, term, dense, sums, meter| {
            vectorized!(V, multiply(sparse, term, dense, sums, meter))
        })
    }
}
