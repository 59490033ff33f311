//! Signals that end a search from outside its own arithmetic.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

/// A switch that ends a run from another thread or a signal handler. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that is off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends every run that holds this switch, now or later. Each returns its best so far.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// Tells a long kernel that its run is over; see [`Neighborhood::watch`](crate::Neighborhood::watch).
///
/// Once fired it stays fired. The default never fires.
#[derive(Clone, Debug, Default)]
pub struct Interrupt {
    deadline: Option<Instant>,
    cancel: Option<Cancel>,
    fired: Cancel,
}

impl Interrupt {
    pub(crate) fn new(deadline: Option<Instant>, cancel: Option<Cancel>) -> Self {
        Self { deadline, cancel, fired: Cancel::new() }
    }

    /// Whether to give up now. This may read the clock, so call it once in many microseconds.
    pub fn poll(&self) -> bool {
        if self.is_cancelled() || self.deadline.is_some_and(|end| Instant::now() >= end) {
            self.fire();
        }
        self.has_fired()
    }

    /// Polls at every few rows of a pass over an n × n table, and never where the pass is short.
    #[inline]
    pub(crate) fn poll_row(&self, row: usize, n: usize) -> bool {
        n > 500 && row.is_multiple_of(32) && self.poll()
    }

    pub(crate) fn fire(&self) {
        self.fired.cancel();
    }

    /// Whether a poll has already said yes.
    pub(crate) fn has_fired(&self) -> bool {
        self.fired.is_cancelled()
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(Cancel::is_cancelled)
    }
}
