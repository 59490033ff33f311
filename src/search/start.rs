//! What one start is given to work with.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Meter;
use crate::error::Result;
use crate::random::Random;

/// One start. Its outcome must depend only on its job and on these fields, never on `thread`.
pub(crate) struct Start<'a> {
    /// The place of this start in its round, from 0.
    pub index: usize,
    /// Whether it is the first start of the run.
    pub is_first: bool,
    /// How many neighbors reach is to visit, if the run has adapted that number.
    pub neighbors: Option<usize>,
    pub random: Random,
    pub meter: Meter<'a>,
    pub(super) thread: usize,
}

/// Scratch space for each thread. What a start returns must not depend on what was left in it.
///
/// No lock is ever contended. The locks only let a job that all threads share change its own space.
pub(crate) struct PerThread<T>(Vec<Mutex<T>>);

impl<T> PerThread<T> {
    pub(crate) fn new(threads: usize, mut make: impl FnMut() -> Result<T>) -> Result<Self> {
        (0..threads).map(|_| make().map(Mutex::new)).collect::<Result<_>>().map(Self)
    }

    /// The space of the thread that is making `start`.
    pub(crate) fn of(&self, start: &Start<'_>) -> MutexGuard<'_, T> {
        lock(&self.0[start.thread])
    }

    /// The space of the calling thread, for use between starts.
    pub(crate) fn first(&self) -> MutexGuard<'_, T> {
        lock(&self.0[0])
    }
}

/// Locks `mutex` even if the user's code has panicked under it. That panic ends the run by itself.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
