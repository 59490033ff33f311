//! An instance as the kernels and the search want it: with no pins, and with the smaller or the
//! sparser table first.
//!
//! What a free row exchanges with the pinned ones depends only on where it goes itself, so that
//! becomes a linear cost. Exchanging the two tables turns a permutation into its inverse.

use std::sync::Arc;

use super::shape::Shape;
use super::{Data, Given, Qap};
use crate::error::{Error, Result};
use crate::memory;

/// The index of a pinned row among the free ones.
const PINNED: usize = usize::MAX;

pub(crate) struct Reduced {
    pub qap: Qap,
    /// What the pinned rows add to every objective among themselves.
    pub offset: i64,
    pub(super) is_transposed: bool,
    /// For each of the original's tables, the row that each free one is there.
    pub(super) rows: [Vec<usize>; 2],
    /// The inverse of that.
    pub(super) indices: [Vec<usize>; 2],
    /// The original's first permutation that keeps the pins.
    pub(super) first_order: Vec<usize>,
}

impl Qap {
    /// The instance that `ms` and `ms-er` search, if it is not this one.
    pub(crate) fn without_constraints(&self) -> Option<Arc<Reduced>> {
        let is_plain = self.pins().is_empty() && self.rows() <= self.sizes()[1];
        self.0.reduced.clone().filter(|_| !is_plain)
    }

    /// Likewise for a search that need not follow the method. Its first table is the sparser, and
    /// the rows that are all zeros there count as empty.
    pub(crate) fn simplified(&self) -> Result<Option<Arc<Reduced>>> {
        let (data, n) = (&*self.0, self.n());
        let lead = leader(data, data.shape.flows[1] < data.shape.flows[0]);
        let table = &data.given.tables[lead];
        let is_used = |row: usize| {
            let cost = |other| if lead == 0 { row * n + other } else { other * n + row };
            table[row * n..][..n].iter().chain(table[row..].iter().step_by(n)).any(|&it| it != 0)
                || self.linear().is_some_and(|linear| (0..n).any(|other| linear[cost(other)] != 0))
        };
        let is_used = memory::collected((0..n).map(is_used))?;
        if lead == 0 && self.pins().is_empty() && is_used[..self.rows()].iter().all(|&it| it) {
            return Ok(None);
        }
        Ok(Some(Reduced::new(data, lead, &|row| is_used[row])?.into()))
    }
}

/// The table that goes first: the smaller, or else the second if that `is_better`.
fn leader(data: &Data, is_better: bool) -> usize {
    let [first, second] = data.given.sizes;
    usize::from(second < first || second == first && is_better)
}

impl Reduced {
    /// `None` if the kernels can take the instance as it is.
    pub(super) fn for_kernels(data: &Data) -> Result<Option<Self>> {
        let (shape, sizes) = (data.shape, data.given.sizes);
        let lead = leader(data, shape.is_sparse(1, sizes) && shape.flows[1] < shape.flows[0]);
        let is_needed = lead == 1 || !data.given.pins.is_empty();
        is_needed.then(|| Self::new(data, lead, &|row| row < sizes[lead])).transpose()
    }

    /// Table number `lead` goes first, and its rows that are not used go to its end.
    fn new(data: &Data, lead: usize, is_used: &dyn Fn(usize) -> bool) -> Result<Self> {
        let Data { n, ref given, .. } = *data;
        // An instance needs an element, and the last one has no choice.
        let pins = &given.pins[..given.pins.len().min(n - 1)];
        let (mut indices, mut first_order) = ([vec![0; n], vec![0; n]], vec![0; n]);
        for &(position, element) in pins {
            (indices[0][position], indices[1][element]) = (PINNED, PINNED);
            first_order[position] = element;
        }
        let free = |side: usize| Vec::from_iter((0..n).filter(|&row| indices[side][row] != PINNED));
        let mut rows = [free(0), free(1)];
        rows[0].iter().zip(&rows[1]).for_each(|(&at, &element)| first_order[at] = element);
        let (used, empty): (Vec<_>, Vec<_>) = rows[lead].iter().partition(|&&row| is_used(row));
        let sizes = [used.len(), n - pins.len()];
        rows[lead] = [used, empty].concat();
        for (rows, indices) in rows.iter().zip(&mut indices) {
            rows.iter().enumerate().for_each(|(index, &row)| indices[row] = index);
        }

        let is_whole = |side: usize| rows[side].iter().copied().eq(0..n);
        let part = |side: usize| match &given.tables[side] {
            table if is_whole(side) => Ok(table.clone()),
            table => submatrix(table, n, [&rows[side], &rows[side]]).map(Arc::new),
        };
        let tables = [part(lead)?, part(1 - lead)?];
        let shape = match lead {
            _ if !pins.is_empty() => Shape::of(sizes[1], &tables[0], &tables[1]),
            0 => data.shape,
            _ => data.shape.transposed(),
        };
        let (mut linear, offset) = fold(given, pins, &rows)?;
        if let Some(linear) = linear.as_mut().filter(|_| lead == 1) {
            for i in 0..sizes[1] {
                (0..i).for_each(|j| linear.swap(i * sizes[1] + j, j * sizes[1] + i));
            }
        }
        let (linear, pins) = (linear.map(Arc::new), Vec::new());
        let given = Given { sizes, tables, linear, pins, ..*given };
        let qap = Qap(Arc::new(Data { n: sizes[1], given, shape, reduced: None, ..*data }));
        Ok(Self { qap, offset, is_transposed: lead == 1, rows, indices, first_order })
    }

    #[inline]
    pub(super) fn check_free(&self, position: usize) -> Result<()> {
        match self.indices[0][position] {
            PINNED => Err(Error::BrokenPin { position, element: self.first_order[position] }),
            _ => Ok(()),
        }
    }

    /// The position and the element here that an assignment of the original is.
    #[inline]
    pub(super) fn assignment(&self, position: usize, element: usize) -> (usize, usize) {
        let (position, element) = (self.indices[0][position], self.indices[1][element]);
        if self.is_transposed { (element, position) } else { (position, element) }
    }

    /// Sets `reduced` to the free part of a permutation that keeps the pins.
    pub(crate) fn project_into(&self, original: &[usize], reduced: &mut [usize]) {
        for &position in &self.rows[0] {
            let (position, element) = self.assignment(position, original[position]);
            reduced[position] = element;
        }
    }

    /// The permutation of the original that one of `qap` stands for.
    pub(crate) fn original(&self, reduced: &[usize]) -> Vec<usize> {
        let mut original = self.first_order.clone();
        for (i, &p) in reduced.iter().enumerate() {
            let (i, p) = if self.is_transposed { (p, i) } else { (i, p) };
            original[self.rows[0][i]] = self.rows[1][p];
        }
        original
    }
}

fn submatrix(matrix: &[i64], n: usize, [rows, columns]: [&[usize]; 2]) -> Result<Vec<i64>> {
    let mut part = memory::reserved(rows.len() * columns.len())?;
    for row in rows {
        part.extend(columns.iter().map(|column| matrix[row * n + column]));
    }
    Ok(part)
}

/// The linear costs of the free `rows` with what they exchange with the `pins`, and the objective of
/// the pins alone. Each is a part of the sum for some permutation, and so cannot overflow.
fn fold(
    given: &Given,
    pins: &[(usize, usize)],
    [positions, elements]: &[Vec<usize>; 2],
) -> Result<(Option<Vec<i64>>, i64)> {
    let (n, [a, b], mut offset) = (given.n(), &given.tables, 0);
    let mut linear = match &given.linear {
        Some(linear) => submatrix(linear, n, [positions, elements])?,
        None if pins.is_empty() => return Ok((None, 0)),
        None => memory::zeroed(positions.len().pow(2))?,
    };
    for &(k, e) in pins {
        offset += given.linear.as_ref().map_or(0, |linear| linear[k * n + e])
            + pins.iter().map(|&(l, f)| a[k * n + l] * b[e * n + f]).sum::<i64>();
        // The flows from the pinned row, and then those to it.
        for [own, other] in [[n, 1], [1, n]] {
            let distances = Vec::from_iter(elements.iter().map(|p| b[e * own + p * other]));
            for (costs, i) in linear.chunks_exact_mut(elements.len()).zip(positions) {
                let flow = a[k * own + i * other];
                if flow != 0 {
                    costs.iter_mut().zip(&distances).for_each(|(cost, far)| *cost += flow * far);
                }
            }
        }
    }
    Ok((Some(linear), offset))
}
