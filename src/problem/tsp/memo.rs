//! Distances that take trigonometry, each computed once for all threads and searches.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use crate::error::Result;
use crate::memory;

/// Beyond this many cities, fetching a distance from afar is no quicker than computing it again.
const MOST_CITIES: usize = 2500;

/// The lower triangle of the matrix, with 0 where a distance is not known yet. The system hands
/// out a page of it only when that is first written.
pub(super) struct Memo(Vec<AtomicI64>);

impl Memo {
    /// `None` if there are too many cities.
    pub(super) fn new(n: usize) -> Result<Option<Self>> {
        (n <= MOST_CITIES).then(|| memory::zeroed(row_start(n)).map(Self)).transpose()
    }

    /// The distance between two different cities.
    #[inline(never)]
    pub(super) fn recall(&self, a: usize, b: usize, compute: impl FnOnce() -> i64) -> i64 {
        let cell = &self.0[row_start(a.max(b)) + a.min(b)];
        // Threads that race here store the same value.
        if cell.load(Relaxed) == 0 {
            cell.store(compute(), Relaxed);
        }
        cell.load(Relaxed)
    }
}

fn row_start(city: usize) -> usize {
    city * city.saturating_sub(1) / 2
}
