//! An instance in single precision, for the constructions, which need not be exact.
//!
//! They use only operations that IEEE 754 fixes, in a fixed order, and so give the same everywhere.

use crate::error::Result;
use crate::memory;
use crate::problem::Qap;
use crate::search::meter::Meter;

/// A position that another exchanges something with.
pub(super) struct Partner {
    pub position: usize,
    /// For each term, the flow in the owner's row.
    pub flows: [f32; 2],
}

pub(super) struct Sketch {
    pub qap: Qap,
    /// Those of each position that is not empty.
    pub partners: Vec<Vec<Partner>>,
    /// Row `term * n + q` is the column q of that term's Y.
    y: Vec<f32>,
    /// The mean size of a flow times that of a distance.
    pub unit: f32,
}

impl Sketch {
    /// `None` if interrupted.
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

    /// The partners of each element, in the second table.
    pub(super) fn neighbors(&self) -> Result<Vec<Vec<Partner>>> {
        let (n, terms) = (self.qap.n(), self.qap.terms());
        let of = |p| partners_among(n, terms, |term, q| self.distances(terms - 1 - term, p)[q]);
        (0..n).map(of).collect()
    }

    /// What a unit of a term's flow to the element q costs each element.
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

/// Those of `0..count` to which the `flow` of some term is not 0.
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

/// That of the entries that are not 0, or else 1.
fn mean_size(entries: impl Iterator<Item = f32>) -> f32 {
    let sizes = entries.filter(|&entry| entry != 0.0).map(|entry| f64::from(entry.abs()));
    let (sum, count) = sizes.fold((1.0, 1.0), |(sum, count), size| (sum + size, count + 1.0));
    (sum / count) as f32
}

#[inline(always)]
pub(super) fn add_multiple(sums: &mut [f32], factor: f32, terms: &[f32]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}
