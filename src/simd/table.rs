//! Aligned storage for vectors, which can also be read lane by lane.

use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;

use super::Vector;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;

const CACHE_LINE: usize = 64;

/// A row's memory. A kernel has a dozen rows, and each that fails to allocate drops all before it,
/// so dropping one must be a single call.
struct Words(ManuallyDrop<Vec<u64>>);

impl Drop for Words {
    #[inline(never)]
    fn drop(&mut self) {
        drop(std::mem::take(&mut *self.0));
    }
}

/// Zeroed items that start on a cache line.
///
/// The allocator would clear an over-aligned `Vec` page by page, which no time limit can
/// interrupt. Plain words come from the system untouched, so this skips a few of them instead.
pub(crate) struct Row<T> {
    words: Words,
    skipped: usize,
    len: usize,
    items: PhantomData<T>,
}

impl<T: Pod> Row<T> {
    #[inline(never)]
    pub(crate) fn zeroed(len: usize) -> Result<Self> {
        const { assert!(align_of::<T>() <= CACHE_LINE) };
        let bytes = len.saturating_mul(size_of::<T>()).saturating_add(CACHE_LINE);
        let words: Vec<u64> = memory::zeroed(bytes.div_ceil(size_of::<u64>()))?;
        let skipped = words.as_ptr().addr().wrapping_neg() % CACHE_LINE;
        Ok(Self { words: Words(ManuallyDrop::new(words)), skipped, len, items: PhantomData })
    }
}

impl<V: Vector> Row<V> {
    /// Enough vectors for `lanes` lanes.
    pub(crate) fn of_lanes(lanes: usize) -> Result<Self> {
        Self::zeroed(lanes.div_ceil(V::LANES))
    }

    #[inline(always)]
    pub(crate) fn lanes(&self) -> &[V::Lane] {
        bytemuck::cast_slice(self)
    }

    #[inline(always)]
    pub(crate) fn lanes_mut(&mut self) -> &mut [V::Lane] {
        bytemuck::cast_slice_mut(self)
    }
}

impl<T: Pod> Deref for Row<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `words` never moves or shrinks. It has `len` items' bytes after `skipped`, which
        // is less than a cache line and ends on one; and any bytes are a valid `Pod`.
        unsafe {
            std::slice::from_raw_parts(
                self.words.0.as_ptr().byte_add(self.skipped).cast(),
                self.len,
            )
        }
    }
}

impl<T: Pod> DerefMut for Row<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        let words = self.words.0.as_mut_ptr();
        // SAFETY: as for `deref`, and `&mut self` makes the access exclusive.
        unsafe { std::slice::from_raw_parts_mut(words.byte_add(self.skipped).cast(), self.len) }
    }
}

/// Rows of equal length, each padded with zeros to a whole number of vectors.
pub(crate) struct Table<V> {
    vectors: Row<V>,
    rows: usize,
    columns: usize,
    width: usize,
}

impl<V: Vector> Table<V> {
    #[inline(never)]
    pub(crate) fn zeroed(rows: usize, columns: usize) -> Result<Self> {
        let width = columns.div_ceil(V::LANES);
        Ok(Self { vectors: Row::zeroed(rows.saturating_mul(width))?, rows, columns, width })
    }

    /// Has `write` fill in each row, given its number. Returns false if interrupted.
    #[inline(never)]
    pub(crate) fn fill(
        &mut self,
        interrupt: &Interrupt,
        write: &mut dyn FnMut(usize, &mut [V::Lane]),
    ) -> bool {
        let columns = self.columns;
        for row in 0..self.rows {
            write(row, &mut self.lanes_mut(row)[..columns]);
            if interrupt.poll_row(row, columns) {
                return false;
            }
        }
        true
    }

    /// All the rows, one after the other.
    #[inline(always)]
    pub(crate) fn vectors(&self) -> &[V] {
        &self.vectors
    }

    /// The vectors in a row.
    #[inline(always)]
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> &[V] {
        &self.vectors[row * self.width..][..self.width]
    }

    #[inline(always)]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [V] {
        &mut self.vectors[row * self.width..][..self.width]
    }

    #[inline(always)]
    pub(crate) fn lanes(&self, row: usize) -> &[V::Lane] {
        bytemuck::cast_slice(self.row(row))
    }

    #[inline(always)]
    pub(crate) fn lanes_mut(&mut self, row: usize) -> &mut [V::Lane] {
        bytemuck::cast_slice_mut(self.row_mut(row))
    }

    /// The `N` vectors of a row from vector `first` on: as many as stay in registers.
    #[inline(always)]
    pub(crate) fn tile<const N: usize>(&self, row: usize, first: usize) -> &[V] {
        let start = row * self.width + first;
        &self.vectors[start..start + N]
    }
}

/// Covers the vectors `0..$width` with tiles: evaluates `$body` with `$first` the first vector of
/// a tile and the constant `$size` its length. That is one of `$sizes`, or else 4 at most.
macro_rules! for_tiles {
    ($width:expr, |$first:ident, $size:ident| $body:expr) => {
        for_tiles!($width, [4 3 2 1], |$first, $size| $body)
    };
    ($width:expr, [$($sizes:literal)+], |$first:ident, $size:ident| $body:expr) => {{
        let (width, mut $first) = ($width, 0);
        for_tiles!(@each width, $first, $size, $body, $($sizes)+);
    }};
    (@each $width:ident, $first:ident, $size:ident, $body:expr, $($sizes:literal)+) => {$(
        while $width - $first >= $sizes {
            const $size: usize = $sizes;
            $body;
            $first += $sizes;
        }
    )+};
}
pub(crate) use for_tiles;
