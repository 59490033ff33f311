//! A QAP in single precision, for greedy construction and the relaxation, which need not be exact.
//!
//! Both use only operations that IEEE 754 fixes, in a fixed order, so every machine gets the same
//! result. The cost is a sum of one *term* if a table is symmetric, and else of two.

use crate::error::Result;
use crate::memory;
use crate::problem::Qap;
use crate::search::Meter;

/// A position with which another position, the owner of the list, has a flow.
pub(super) struct Partner {
    pub position: usize,
    /// For each term, the flow in the owner's row.
    pub flows: [f32; 2],
}

pub(super) struct FloatQap {
    pub qap: Qap,
    /// The partners of each position that is not empty.
    pub partners: Vec<Vec<Partner>>,
    /// The distances: row `term * n + q` is column q of that term's matrix Y.
    y: Vec<f32>,
    /// The mean size of a flow times that of a distance, which is the scale of all costs.
    pub unit: f32,
}

impl FloatQap {
    /// Converts `qap`. Returns `None` if interrupted.
    pub(super) fn new(qap: &Qap, meter: &Meter<'_>) -> Result<Option<Self>> {
        let (n, rows, terms) = (qap.n(), qap.rows(), qap.terms());
        let (mut partners, mut y) = (memory::reserved(rows)?, memory::reserved(terms * n * n)?);
        for row in 0..terms * n {
            if meter.poll_row(row, n) {
                return Ok(None);
            }
            y.extend((0..n).map(|p| qap.y(terms - 1 - row / n, row % n, p) as f32));
            if row < rows {
                partners.push(partners_among(rows, terms, |term, it| qap.x(term, row, it) as f32)?);
            }
        }
        let flows = partners.iter().flatten().flat_map(|partner| partner.flows);
        let unit = mean_size(flows) * mean_size(y.iter().copied());
        Ok(Some(Self { qap: qap.clone(), partners, y, unit }))
    }

    /// For each element, the elements to which the second table gives it a distance other than 0.
    pub(super) fn neighbors(&self) -> Result<Vec<Vec<Partner>>> {
        let (n, terms) = (self.qap.n(), self.qap.terms());
        let of = |p| partners_among(n, terms, |term, q| self.distances(terms - 1 - term, p)[q]);
        (0..n).map(of).collect()
    }

    /// For each element, what a unit of this term's flow costs between it and the element `q`.
    #[inline]
    pub(super) fn distances(&self, term: usize, q: usize) -> &[f32] {
        let n = self.qap.n();
        &self.y[(term * n + q) * n..][..n]
    }

    /// What `element` costs at `position`, wherever the others are.
    #[inline]
    pub(super) fn alone(&self, position: usize, element: usize) -> f32 {
        (self.qap.sign() * self.qap.alone(position, element)) as f32
    }
}

/// The positions below `count` to which the `flow` of some term is not 0.
fn partners_among(
    count: usize,
    terms: usize,
    flow: impl Fn(usize, usize) -> f32,
) -> Result<Vec<Partner>> {
    let mut partners = Vec::new();
    for position in 0..count {
        let flows = [0, 1].map(|term| if term < terms { flow(term, position) } else { 0.0 });
        if flows != [0.0; 2] {
            memory::push(&mut partners, Partner { position, flows })?;
        }
    }
    Ok(partners)
}

/// About the mean magnitude of the entries other than 0. It is 1 if there are none.
fn mean_size(entries: impl Iterator<Item = f32>) -> f32 {
    let sizes = entries.filter(|&entry| entry != 0.0).map(|entry| f64::from(entry.abs()));
    let (sum, count) = sizes.fold((1.0, 1.0), |(sum, count), size| (sum + size, count + 1.0));
    (sum / count) as f32
}

#[inline(always)]
pub(super) fn add_multiple(sums: &mut [f32], factor: f32, terms: &[f32]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}
