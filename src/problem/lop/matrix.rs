//! The gains of all inserts and of all swaps, as matrices by position.
//!
//! A vector of elements walks the slots as it does everywhere else. Every four slots are turned
//! into quads, and each goes to the row of its element's position.

use crate::simd::{Lane, LaneRows, Table, Vector};

/// A permutation of at least four elements, as the vector kernel knows it.
pub(super) struct Walk<'a, V> {
    pub skew: &'a Table<V>,
    pub order: &'a [usize],
    /// For each element: its position, and the worth of its slot.
    pub positions: &'a [V],
    pub here: &'a [V],
}

impl<V: Vector> Walk<'_, V> {
    /// Entry (i, j) is the gain of moving from position i to j or, if `IS_PAST`, to just past the
    /// element that is at j now.
    #[inline(always)]
    pub(super) fn write<T: Lane, const IS_PAST: bool>(&self, out: &mut [T]) {
        let (n, width) = (self.order.len(), self.here.len());
        for (column, (&position, &here)) in self.positions.iter().zip(self.here).enumerate() {
            let skew = &self.skew.vectors()[column..];
            let (mut before, mut j) = (V::of(0).sub(here), V::of(0));
            LaneRows::new(out, n, position).write(
                self.order,
                None,
                #[inline(always)]
                |&passed| {
                    let past = before.add(skew[passed * width]);
                    let gains =
                        if IS_PAST { past } else { V::select(position.gt(j), before, past) };
                    (before, j) = (past, j.add(V::of(1)));
                    gains
                },
            );
        }
    }

    /// Swapping i < j is moving i past j, and then j past i's old place. So the matrix of swaps is
    /// that of such moves plus its transpose. `scratch` has room for n² lanes and a vector.
    #[inline(always)]
    pub(super) fn write_swaps<T: Lane>(&self, scratch: &mut [V::Lane], out: &mut [T]) {
        let n = self.order.len();
        self.write::<V::Lane, true>(scratch);
        for first in (0..n).step_by(V::LANES) {
            let mut at = first;
            LaneRows::new(out, n, V::indices().add(V::of(first as i64))).write(
                self.order,
                Some(&*scratch),
                #[inline(always)]
                |_| {
                    let lanes = &scratch[at..at + V::LANES];
                    at += n;
                    bytemuck::pod_read_unaligned::<V>(bytemuck::cast_slice(lanes))
                },
            );
        }
    }
}
