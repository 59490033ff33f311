//! Solutions as the run sees them, and the way back from a simplified instance.

use std::any::Any;
use std::sync::Arc;

/// A solution in whatever form its solver keeps it. A run asks for the permutation of very few, so
/// that may be costly to make.
pub(crate) trait Solution: Any + Send + Sync {
    fn objective(&self) -> i64;
    fn permutation(&self) -> Vec<usize>;
}

/// A solution of any type. Hiding the type lets the code that runs the threads be compiled once.
pub(crate) type Shared = Arc<dyn Solution>;

/// Hides the type of `solution`.
pub(crate) fn shared<S: Solution>(solution: &Arc<S>) -> Shared {
    solution.clone()
}

/// Recovers the type of `solution`. The result is `None` if that is not `S`.
pub(super) fn downcast<S: Solution>(solution: Shared) -> Option<Arc<S>> {
    (solution as Arc<dyn Any + Send + Sync>).downcast().ok()
}

/// The plainest solution: a permutation and its objective.
#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub objective: i64,
    pub order: Vec<usize>,
}

impl Solution for Member {
    fn objective(&self) -> i64 {
        self.objective
    }

    fn permutation(&self) -> Vec<usize> {
        self.order.clone()
    }
}

/// Turns the solutions of a simplified instance, or of a subproblem, into those of the original.
#[derive(Clone)]
pub(crate) struct Lift {
    /// What lifting adds to every objective.
    pub offset: i64,
    map: Arc<dyn Fn(Vec<usize>) -> Vec<usize> + Send + Sync>,
}

impl Lift {
    pub(crate) fn new(
        offset: i64,
        map: impl Fn(Vec<usize>) -> Vec<usize> + Send + Sync + 'static,
    ) -> Self {
        Self { offset, map: Arc::new(map) }
    }

    /// The lift that applies this one first, and then `outer`.
    pub(super) fn then(&self, outer: &Self) -> Self {
        let (first, second) = (self.map.clone(), outer.map.clone());
        Self::new(self.offset + outer.offset, move |order| second(first(order)))
    }

    /// The lifted solution. Its permutation is worked out only if it is asked for.
    pub(crate) fn apply(&self, solution: Shared) -> Shared {
        Arc::new((self.clone(), solution))
    }
}

impl Solution for (Lift, Shared) {
    fn objective(&self) -> i64 {
        self.1.objective() + self.0.offset
    }

    fn permutation(&self) -> Vec<usize> {
        (self.0.map)(self.1.permutation())
    }
}
