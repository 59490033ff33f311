//! What the instance that is being searched means for the one that was asked about.

use std::sync::Arc;

use super::ledger::Solution;

/// The way back from a simplified instance.
pub(crate) trait Lift: Send + Sync {
    /// What lifting adds to every objective.
    fn offset(&self) -> i64;

    /// The permutation of the original that one of the simplified instance stands for.
    fn lift(&self, permutation: &[usize]) -> Vec<usize>;

    /// The other way: a permutation of the simplified instance that is much like the given one.
    fn project(&self, permutation: &[usize]) -> Vec<usize>;
}

/// The instances between the one asked about and the one searched, outermost first.
#[derive(Clone, Default)]
pub(super) struct View {
    pub lifts: Vec<Arc<dyn Lift>>,
    /// Whether starts only prepare later ones, so that what they find is no answer.
    pub is_aside: bool,
}

impl View {
    /// What an objective here lacks of the original's, if it stands for one.
    pub(super) fn offset(&self) -> Option<i64> {
        (!self.is_aside).then(|| self.lifts.iter().map(|lift| lift.offset()).sum())
    }

    pub(super) fn answer(&self, solution: Arc<dyn Solution>) -> Arc<dyn Solution> {
        let lifts = self.lifts.iter().rev().cloned();
        lifts.fold(solution, |solution, lift| Arc::new(Lifted { solution, lift }))
    }
}

struct Lifted {
    solution: Arc<dyn Solution>,
    lift: Arc<dyn Lift>,
}

impl Solution for Lifted {
    fn objective(&self) -> i64 {
        self.solution.objective() + self.lift.offset()
    }

    fn permutation(&self) -> Vec<usize> {
        self.lift.lift(&self.solution.permutation())
    }
}
