//! The [terms](super::shape) of a QAP in lanes, and their product with a vector.

use super::Qap;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::simd::{Lane, Row, Table, Vector, for_tiles, vectorized};

/// The vectors that are multiplied at once when all columns of G are wanted. Each load from the
/// matrix then serves this many products.
pub(super) const BLOCK: usize = 4;

pub(super) struct Terms<V> {
    qap: Qap,
    /// The rows of each term's X and Y, one term after the other.
    pub x: Table<V>,
    pub y: Table<V>,
    pub has_linear_part: bool,
    /// The diagonal of A, as a cost.
    diagonal: Row<V>,
    /// That of B.
    own: Vec<i64>,
    /// The linear costs of each element.
    linear: Option<Table<V>>,
    /// The columns of the Xs as 16-bit numbers, two to a lane, if all factors are that small.
    paired: Option<Table<V>>,
    /// Likewise for each vector of a block.
    paired_factors: Table<V>,
    /// The entries of each X that are not 0, if they are few.
    flows: Option<Vec<Vec<Flow>>>,
}

#[derive(Clone, Copy)]
struct Flow {
    row: u32,
    column: u32,
    weight: i64,
}

/// By columns, so that no sum has to wait for the one before.
fn flows_of(qap: &Qap, term: usize) -> Result<Vec<Flow>> {
    let (n, mut flows) = (qap.n(), Vec::new());
    for (at, _) in qap.a()[..qap.rows() * n].iter().enumerate().filter(|&(_, &flow)| flow != 0) {
        let (i, j) = (at / n, at % n);
        // A flow with none against it may still give X an entry there.
        for (row, column) in
            [(j, i), (i, j)].into_iter().take(1 + usize::from(qap.a()[j * n + i] == 0))
        {
            let weight = qap.x(term, row, column);
            if weight != 0 {
                memory::push(&mut flows, Flow { row: row as u32, column: column as u32, weight })?;
            }
        }
    }
    Ok(flows)
}

#[inline(never)]
fn add_flows<T: Lane>(flows: &[Flow], vector: &[T], sums: &mut [T]) {
    for &Flow { row, column, weight } in flows {
        let sum = &mut sums[row as usize];
        *sum = sum.plus(T::wrap(weight.wrapping_mul(vector[column as usize].widen())));
    }
}

/// Writes a row of the X or the Y of all terms, one after the other.
#[inline(never)]
fn write_factors<T: Lane>(qap: &Qap, is_x: bool, row: usize, lanes: &mut [T]) {
    let (term, i) = (row / qap.n(), row % qap.n());
    for (j, lane) in lanes.iter_mut().enumerate() {
        *lane = T::wrap(if is_x { qap.x(term, i, j) } else { qap.y(term, i, j) });
    }
}

/// Writes what `element` costs at each position.
#[inline(never)]
fn write_costs<T: Lane>(qap: &Qap, element: usize, lanes: &mut [T]) {
    let costs = qap.linear().unwrap_or(&[])[element..].iter().step_by(qap.n());
    lanes.iter_mut().zip(costs).for_each(|(lane, cost)| *lane = T::wrap(qap.sign() * cost));
}

/// Writes two rows of 16-bit numbers into the halves of 32-bit lanes. No second row is one of zeros.
#[inline(never)]
fn write_pairs<T: Lane>(first: &[T], second: Option<&[T]>, lanes: &mut [T]) {
    for (j, (lane, first)) in lanes.iter_mut().zip(first).enumerate() {
        let shorts = [first.widen() as i16, second.map_or(0, |row| row[j].widen() as i16)];
        *lane = T::wrap(bytemuck::cast::<_, i32>(shorts).into());
    }
}

fn diagonal_of(matrix: &[i64], n: usize) -> Result<Vec<i64>> {
    memory::collected(matrix.iter().step_by(n + 1).copied())
}

fn flows_of_all_terms(qap: &Qap) -> Result<Vec<Vec<Flow>>> {
    (0..qap.terms()).map(|term| flows_of(qap, term)).collect()
}

impl<V: Vector> Terms<V> {
    #[inline(never)]
    pub(super) fn new(qap: &Qap, is_sparse: bool) -> Result<Self> {
        let (n, terms, pairs) = (qap.n(), qap.terms(), qap.rows().div_ceil(2));
        let is_paired = !is_sparse && qap.0.shape.is_short && size_of::<V::Lane>() == 4;
        let mut diagonal = Row::<V>::of_lanes(n)?;
        for (lane, entry) in diagonal.lanes_mut().iter_mut().zip(diagonal_of(qap.a(), n)?) {
            *lane = V::Lane::wrap(entry.wrapping_mul(qap.sign()));
        }
        Ok(Self {
            qap: qap.clone(),
            x: Table::zeroed(terms * n, n)?,
            y: Table::zeroed(terms * n, n)?,
            has_linear_part: qap.has_linear_part(),
            diagonal,
            own: diagonal_of(qap.b(), n)?,
            linear: if qap.linear().is_some() { Some(Table::zeroed(n, n)?) } else { None },
            paired: if is_paired { Some(Table::zeroed(terms * pairs, n)?) } else { None },
            paired_factors: Table::zeroed(BLOCK, n)?,
            flows: if is_sparse { Some(flows_of_all_terms(qap)?) } else { None },
        })
    }

    /// Returns false if interrupted.
    pub(super) fn fill(&mut self, interrupt: &Interrupt) -> bool {
        let Self { qap, x, y, linear, paired, .. } = self;
        let (n, pairs) = (qap.n(), qap.rows().div_ceil(2));
        if !(x.fill(interrupt, &mut |row, lanes| write_factors(qap, true, row, lanes))
            && y.fill(interrupt, &mut |row, lanes| write_factors(qap, false, row, lanes)))
        {
            return false;
        }
        let pair = &mut |row: usize, lanes: &mut [V::Lane]| {
            let (base, i) = ((qap.terms() - 1 - row / pairs) * n, 2 * (row % pairs));
            write_pairs(x.lanes(base + i), (i + 1 < n).then(|| x.lanes(base + i + 1)), lanes);
        };
        let cost = &mut |element, lanes: &mut [V::Lane]| write_costs(qap, element, lanes);
        paired.as_mut().is_none_or(|paired| paired.fill(interrupt, pair))
            && linear.as_mut().is_none_or(|linear| linear.fill(interrupt, cost))
    }

    /// Sets `column` to what `element` costs at each position, wherever the others are. That of a
    /// `rival` is taken off.
    #[inline(always)]
    pub(super) fn alone(&self, element: usize, rival: Option<usize>, column: &mut [V]) {
        if !self.has_linear_part {
            return column.iter_mut().for_each(|cost| *cost = V::of(0));
        }
        let own = |element: usize| self.own[element];
        let factor = V::of(own(element).wrapping_sub(rival.map_or(0, own)));
        for (cost, diagonal) in column.iter_mut().zip(&*self.diagonal) {
            *cost = diagonal.mul(factor);
        }
        let Some(linear) = &self.linear else { return };
        column.iter_mut().zip(linear.row(element)).for_each(|(cost, &own)| *cost = cost.add(own));
        if let Some(rival) = rival {
            column.iter_mut().zip(linear.row(rival)).for_each(|(cost, &its)| *cost = cost.sub(its));
        }
    }

    /// Adds a term's X times each of `vectors` to a row of `products`.
    #[inline(always)]
    pub(super) fn multiply<const COUNT: usize>(
        &mut self,
        term: usize,
        vectors: [&[V::Lane]; COUNT],
        products: &mut Table<V>,
    ) {
        let (n, rows, width) = (self.qap.n(), self.qap.rows(), self.x.width());
        if let Some(flows) = &self.flows {
            for (index, vector) in vectors.into_iter().enumerate() {
                add_flows(&flows[term], vector, products.lanes_mut(index));
            }
            return;
        }
        // The constant spares compiling the rest for other lanes.
        let (true, Some(paired)) = (const { size_of::<V::Lane>() == 4 }, &self.paired) else {
            let columns = &self.x.vectors()[(self.qap.terms() - 1 - term) * n * width..];
            let factors = vectors.map(|vector| &vector[..rows]);
            return accumulate::<V, false, COUNT>(columns, rows, factors, products);
        };
        for (index, vector) in vectors.into_iter().enumerate() {
            let shorts: &mut [i16] = bytemuck::cast_slice_mut(self.paired_factors.row_mut(index));
            // Whole vectors leave the compiler no remainder to go through lane by lane.
            for (shorts, lanes) in
                shorts.chunks_exact_mut(V::LANES).zip(vector.chunks_exact(V::LANES))
            {
                shorts.iter_mut().zip(lanes).for_each(|(short, it)| *short = it.widen() as i16);
            }
        }
        let pairs = rows.div_ceil(2);
        let factors = std::array::from_fn(|index| &self.paired_factors.lanes(index)[..pairs]);
        let columns = &paired.vectors()[term * pairs * width..];
        accumulate::<V, true, COUNT>(columns, rows, factors, products);
    }
}

/// Adds each of `rows` times its factor to a row of `sums`, for each list of `factors`. The rows have
/// only zeros beyond this many `lanes`.
#[inline(never)]
fn accumulate<V: Vector, const PAIRED: bool, const COUNT: usize>(
    rows: &[V],
    lanes: usize,
    factors: [&[V::Lane]; COUNT],
    sums: &mut Table<V>,
) {
    // Either way, up to eight sums stay in registers.
    vectorized!(V, {
        if const { COUNT == 1 } {
            for_tiles!(lanes.div_ceil(V::LANES), [8 7 6 5 4 3 2 1], |first, TILE| {
                accumulate_tile::<V, PAIRED, COUNT, TILE>(rows, factors, sums, first);
            });
        } else {
            for_tiles!(lanes.div_ceil(V::LANES), [2 1], |first, TILE| {
                accumulate_tile::<V, PAIRED, COUNT, TILE>(rows, factors, sums, first);
            });
        }
    });
}

#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "iterators would be compiled for each of many tiles")]
fn accumulate_tile<V: Vector, const PAIRED: bool, const COUNT: usize, const TILE: usize>(
    rows: &[V],
    mut factors: [&[V::Lane]; COUNT],
    sums: &mut Table<V>,
    first: usize,
) {
    let (mut tiles, height, width) = ([[V::of(0); TILE]; COUNT], factors[0].len(), sums.width());
    for index in 0..COUNT {
        tiles[index].copy_from_slice(sums.tile::<TILE>(index, first));
        factors[index] = &factors[index][..height];
    }
    for at in 0..height {
        let row = &rows[at * width + first..][..TILE];
        for index in 0..COUNT {
            let factor = V::splat(factors[index][at]);
            for column in 0..TILE {
                let product =
                    if PAIRED { row[column].mul_pairs(factor) } else { row[column].mul(factor) };
                tiles[index][column] = tiles[index][column].add(product);
            }
        }
    }
    for index in 0..COUNT {
        sums.row_mut(index)[first..first + TILE].copy_from_slice(&tiles[index]);
    }
}
