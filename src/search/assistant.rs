//! A device that makes starts beside a run's threads.

#![cfg_attr(not(feature = "gpu"), allow(dead_code, reason = "the GPU is the only one"))]

use std::ops::Range;

use super::Counters;
use super::ledger::Work;

/// When an assistant joins the run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Offer {
    Now,
    /// It wants to be asked again after a while.
    Later,
    Never,
}

/// Makes starts from random permutations with no budget and no target. The pipeline has a thread make
/// one again if either would have cut it short.
pub(crate) trait Assistant<S>: Send {
    /// Between rounds: the run has `done` this work, and reach will visit so many `neighbors`.
    fn offer(&mut self, done: &Counters, neighbors: usize) -> Offer;

    /// On the caller's thread, before any thread has taken a start of the round.
    fn board(&mut self, starts: &dyn Starts<S>);

    /// On a thread of its own. It ends by handing back what it has not finished.
    fn work(&mut self, starts: &dyn Starts<S>);
}

/// The starts of a round, by their numbers.
pub(crate) trait Starts<S>: Sync {
    /// Up to so many that no one has taken, and that the limits may leave room for if each start
    /// is charged at least `least_charge`.
    fn take(&self, most: usize, least_charge: u64) -> Range<u64>;

    fn hand_in(&self, finished: Vec<(u64, S, Work)>);

    /// Leaves these to the threads.
    fn hand_back(&self, numbers: Vec<u64>);
}
