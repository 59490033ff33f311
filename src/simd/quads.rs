//! Turns columns of vectors into rows of a matrix and back, four lanes at a time.
//!
//! A whole transposition would cross the 128-bit parts of a register, which is slow, and differs
//! for every width. Within those parts it is the same few shuffles everywhere, and it leaves each
//! lane's four values side by side: a *quad*, which is one load or store.

use super::{Lane, Vector};

/// The most lanes that a vector has.
pub(crate) const MOST_LANES: usize = 32;

/// The vector and the lane in it at which transposing puts `lane` of vector `row`.
#[inline(always)]
fn place<V: Vector>(row: usize, lane: usize) -> (usize, usize) {
    let side = 16 / size_of::<V::Lane>();
    // The quads of a block's lanes follow each other, down the four vectors.
    let at = match side {
        2 => row / 2 * 4 + lane % 2 * 2 + row % 2,
        _ => lane % side * 4 + row,
    };
    (at / side, lane / side * side + at % side)
}

/// The last columns of some rows of a square matrix, one row for each lane.
pub(crate) struct LaneRows<'a, T> {
    matrix: &'a mut [T],
    /// Where each row ends: from `n` to the length of `matrix`.
    ends: [usize; MOST_LANES],
    n: usize,
}

impl<'a, T: Lane> LaneRows<'a, T> {
    /// A lane whose row is not below `n` gets that of lane 0, whose values overwrite its own.
    #[inline(always)]
    pub(crate) fn new<V: Vector>(matrix: &'a mut [T], n: usize, rows: V) -> Self {
        assert!(n > 0 && matrix.len() / n >= n);
        let row = |lane: &V::Lane| lane.widen() as usize;
        let mut ends = [(row(&rows.lanes()[0]).min(n - 1) + 1) * n; MOST_LANES];
        for (end, row) in ends.iter_mut().zip(rows.lanes().iter().map(row)) {
            *end = if row < n { (row + 1) * n } else { *end };
        }
        Self { matrix, ends, n }
    }

    /// Writes a column for each of `items`, of which there are at least four. If there are
    /// `addends`, each entry is added to the one at its place there.
    #[inline(always)]
    pub(crate) fn write<V: Vector, I>(
        self,
        items: &[I],
        addends: Option<&[V::Lane]>,
        mut column: impl FnMut(&I) -> V,
    ) {
        assert!((4..=self.n).contains(&items.len()));
        assert!(addends.is_none_or(|addends| addends.len() >= self.matrix.len()));
        let (matrix, ends) = (self.matrix.as_mut_ptr(), self.ends);
        let (mut window, mut left) = ([V::of(0); 4], items);
        while !left.is_empty() {
            if let [a, b, c, d, rest @ ..] = left {
                (window, left) = ([column(a), column(b), column(c), column(d)], rest);
            } else {
                // The last quads overlap those before.
                for item in std::mem::take(&mut left) {
                    window = [window[1], window[2], window[3], column(item)];
                }
            }
            let turned = V::transpose(window);
            for lane in (0..V::LANES).rev() {
                // At least four items are done, so this is 4 to `n` entries before the row's end.
                let (at, mut quad) = (ends[lane] - left.len() - 4, [T::wrap(0); 4]);
                for (row, entry) in quad.iter_mut().enumerate() {
                    let (vector, index) = place::<V>(row, lane);
                    // SAFETY: `at + 4` is within `matrix`, and the addends are no shorter.
                    let addend =
                        addends.map_or(0, |it| unsafe { it.get_unchecked(at + row) }.widen());
                    *entry = T::wrap(turned[vector].lanes()[index].widen().wrapping_add(addend));
                }
                // SAFETY: the four entries from `at` lie within a row. Checks would double the time.
                unsafe { matrix.add(at).cast::<[T; 4]>().write(quad) };
            }
        }
    }
}

/// The four vectors whose lanes have the values of `quad(lane)`.
#[inline(always)]
pub(crate) fn from_quads<V: Vector>(quad: impl Fn(usize) -> [V::Lane; 4]) -> [V; 4] {
    let mut turned = [V::of(0); 4];
    for lane in 0..V::LANES {
        for (row, value) in quad(lane).into_iter().enumerate() {
            let (vector, at) = place::<V>(row, lane);
            turned[vector].lanes_mut()[at] = value;
        }
    }
    V::transpose_back(turned)
}

/// Copies `from` to the beginning of `to`, in lanes of another width if need be.
#[inline(always)]
pub(crate) fn convert<T: Lane>(from: &[impl Lane], to: &mut [T]) {
    for (to, from) in to[..from.len()].iter_mut().zip(from) {
        *to = T::wrap(from.widen());
    }
}
