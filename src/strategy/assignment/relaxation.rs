//! A founder from the continuous relaxation: the graduated assignment of S. Gold and A. Rangarajan.
//!
//! Each position holds a share of every element. From equal shares, each step makes them
//! exp(−β · what that element costs there, given the shares of all other positions), and scales them
//! until rows and columns add up to 1. As β rises, the shares harden into a permutation.
//!
//! Every row feels all others at once. That finds the overall shape of a large layout, and a hidden
//! match between two graphs, where no swap has a clue. The steps of Frank and Wolfe, as in SciPy's FAQ
//! method, commit to whole permutations too early for that.

use rand::RngExt;

use super::growth::OPEN;
use super::offer;
use super::sketch::{Partner, Sketch, add_multiple};
use crate::error::Result;
use crate::memory;
use crate::problem::Qap;
use crate::random::Random;
use crate::search::meter::Meter;
use crate::simd::{self, Backend, Dispatch, Vector, vectorized};

const STEPS: usize = 30;

/// The first and the last β, for costs whose standard deviation is 1.
const BETAS: [f32; 2] = [0.5, 6.0];

/// The share of the way to its new shares that a step goes. A whole one could swing back and forth.
const DAMPING: f32 = 0.8;

/// The rounds of Sinkhorn's scaling in each step.
const SCALINGS: usize = 5;

/// The most that a column's factor carries into the next step, so that no product overflows.
const MOST_SKEW: f32 = 1e6;

/// How far the first shares differ, which breaks symmetries.
const NOISE: f32 = 0.01;

/// The sums that a product keeps in registers. Rows are padded to a multiple of this.
const TILE: usize = 64;

/// What one founder is charged: about the evaluations that take as long.
pub(super) fn cost(qap: &Qap) -> u64 {
    /// The passes over the shares take as long as this many products for each.
    const PASSES: usize = 90;
    let [n, rows, first, second] =
        [qap.n(), qap.rows(), qap.flows()[0], qap.flows()[1]].map(|it| it as u64);
    STEPS as u64 * (qap.terms() as u64 * (first * n + second * rows) + PASSES as u64 * rows * n) * 2
        / 3
}

/// The elements that the positions have most of in the end. A position that has to share its own
/// stays [`OPEN`], and so do all if interrupted.
pub(super) fn relax(
    sketch: &Sketch,
    backend: Backend,
    random: &mut Random,
    meter: &Meter<'_>,
) -> Result<Vec<usize>> {
    let (n, rows) = (sketch.qap.n(), sketch.qap.rows());
    let mut relaxation = Relaxation {
        sketch,
        multiply: simd::dispatch(backend, 0, &Multiply)?,
        neighbors: sketch.neighbors()?,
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
    sketch: &'a Sketch,
    multiply: Product,
    /// The partners of each element, in the second table.
    neighbors: Vec<Vec<Partner>>,
    shares: Matrix,
    /// Its last row stands for all empty positions.
    costs: Matrix,
    scratch: [Matrix; 3],
    /// Those of the last scaling, with which the next begins.
    column_factors: Vec<f32>,
}

impl Relaxation<'_> {
    /// Sets the costs to the gradient: the sum of each term's X · shares · Yᵀ, and the linear cost.
    fn price(&mut self, meter: &Meter<'_>) -> Option<()> {
        let Self {
            sketch, multiply, neighbors, shares, costs, scratch: [half, turned, whole], ..
        } = self;
        whole.entries.fill(0.0);
        for term in 0..sketch.qap.terms() {
            half.entries.fill(0.0);
            multiply(&sketch.partners, term, shares, half, meter)?;
            half.transpose_into(turned);
            multiply(neighbors, term, turned, whole, meter)?;
        }
        costs.entries.fill(0.0);
        whole.transpose_into(costs);
        if sketch.qap.has_linear_part() {
            for (i, row) in costs.rows_mut().take(sketch.qap.rows()).enumerate() {
                row.iter_mut()
                    .zip(0..)
                    .for_each(|(cost, element)| *cost += sketch.alone(i, element));
            }
        }
        Some(())
    }

    /// Moves the shares toward those that the costs ask for.
    fn soften(&mut self, beta: f32) {
        let Self { sketch, shares, costs, column_factors, .. } = self;
        let (n, rows) = (sketch.qap.n(), sketch.qap.rows());
        let weights = || std::iter::repeat_n(1.0, rows).chain([(n - rows) as f32]);
        // What a whole row or column costs more than another makes no difference.
        let (mut means, mut squares) = (vec![0.0; n], 0.0);
        costs.rows_mut().for_each(|row| add_multiple(&mut means, (n as f32).recip(), row));
        for (row, weight) in costs.rows_mut().zip(weights()) {
            add_multiple(row, -1.0, &means);
            let mean =
                fold(row, row, 0.0, |sum, cost, _| sum + cost).iter().sum::<f32>() / n as f32;
            row.iter_mut().for_each(|cost| *cost = (*cost - mean) / sketch.unit);
            squares += weight * dot(row, row);
        }
        let steepness = beta * n as f32 / squares.sqrt().max(f32::EPSILON);
        for row in costs.rows_mut() {
            let lesser = |least: f32, cost: f32, _| if cost < least { cost } else { least };
            let least = offer::least(fold(row, row, 0.0, lesser));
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

/// About exp(−x), but never so small that arithmetic on it is slow.
#[inline(always)]
fn decay(x: f32) -> f32 {
    let root = 1.0 - x / 64.0;
    (0..6).fold(if root > 0.75 { root } else { 0.75 }, |power, _| power * power)
}

/// A fold for each of eight lanes, which the compiler can keep in vectors.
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

/// Adds one term of a sparse matrix times a dense one to a third. `None` if interrupted.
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

/// Compiles the product for a back end's instructions. Each sum is the same with any.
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
