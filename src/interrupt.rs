//! Signals that end a search from outside its own arithmetic.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use scoped_tls_hkt::scoped_thread_local;

// A run's observer is neither `Send` nor `'static`, so it cannot travel inside an `Interrupt`.
scoped_thread_local!(static mut ON_POLL: for<'a> &'a mut (dyn FnMut() + 'a));

// The address of the state that this thread is searching, and the interrupt of that search.
scoped_thread_local!(static SEARCHED: for<'a> (usize, &'a Interrupt));

/// A pass over a table with at most this many rows and columns is too short to poll in.
const LONGEST_UNPOLLED: usize = 500;

/// The rows between two polls in a pass over a table.
const ROWS_PER_POLL: usize = 32;

/// The items between two polls in a pass that does little for each.
pub(crate) const ITEMS_PER_POLL: usize = 1 << 14;

/// Runs `body`, with a call to `listener` in each poll that this thread makes meanwhile.
pub(crate) fn on_poll<R>(listener: &mut dyn FnMut(), body: impl FnOnce() -> R) -> R {
    ON_POLL.set(listener, body)
}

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

    /// Whether to give up now. This may read the clock and call the run's observer, so call it
    /// once in many microseconds.
    pub fn poll(&self) -> bool {
        if ON_POLL.is_set() {
            ON_POLL.with(|listener| listener());
        }
        if self.is_cancelled() || self.deadline.is_some_and(|end| Instant::now() >= end) {
            self.fire();
        }
        self.has_fired()
    }

    /// Polls at every few rows of a pass over an n × n table, and never where the pass is short.
    #[inline]
    pub(crate) fn poll_row(&self, row: usize, n: usize) -> bool {
        n > LONGEST_UNPOLLED && row.is_multiple_of(ROWS_PER_POLL) && self.poll()
    }

    /// Polls now and then in a pass that has `done` cheap items behind it.
    #[inline]
    pub(crate) fn poll_item(&self, done: usize) -> bool {
        (done + 1).is_multiple_of(ITEMS_PER_POLL) && self.poll()
    }

    /// Runs `search`, and lets the state at `address` find this interrupt meanwhile. A state that
    /// keeps the default `watch` has no other way to it.
    pub(crate) fn searching<R>(&self, address: usize, search: impl FnOnce() -> R) -> R {
        SEARCHED.set((address, self), search)
    }

    /// The interrupt of the search that this thread is making on `state`, if any. Other states that
    /// the user's code consults meanwhile get none, so that their answers stay whole.
    pub(crate) fn of<S: ?Sized>(state: &S) -> Option<Self> {
        let own = std::ptr::from_ref(state).addr();
        let find =
            |(address, interrupt): (usize, &Self)| (address == own).then(|| interrupt.clone());
        SEARCHED.is_set().then(|| SEARCHED.with(find))?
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
