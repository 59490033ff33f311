//! The moves that a tabu walk may not make for now.

use super::Move;
use crate::error::Result;
use crate::memory;

/// Distinct moves of one state, each with the step at which it is free again.
///
/// No other crate can name or make this, so a kernel can rely on that.
#[derive(Debug)]
pub struct Bars(Vec<(u32, u32, u64)>);

impl Bars {
    /// There are never more than n and this many.
    pub(crate) const SPARE: usize = 8;

    pub(crate) fn with_room(count: usize) -> Result<Self> {
        memory::reserved(count).map(Self)
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// Bars (i, j) `until` that step, and frees the moves whose time is up at this `step`.
    #[inline]
    pub(crate) fn add(&mut self, (i, j): (usize, usize), step: u64, until: u64) {
        let (new, mut kept) = ((i as u32, j as u32, until), 0);
        // Which bar ends is unpredictable, so there is no branch on that.
        for at in 0..self.0.len() {
            let bar = self.0[at];
            self.0[kept] = bar;
            kept += usize::from((bar.2 > step) & ((bar.0 != new.0) | (bar.1 != new.1)));
        }
        self.0.truncate(kept);
        self.0.push(new);
    }

    #[inline(always)]
    pub(super) fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0.iter().map(|&(i, j, _)| (i as usize, j as usize))
    }

    /// Whether a move is free, or gains more than `aspiration`.
    #[inline]
    pub(super) fn allow(&self, it: Move, aspiration: i64) -> bool {
        it.gain > aspiration || self.pairs().all(|pair| pair != (it.i, it.j))
    }
}
