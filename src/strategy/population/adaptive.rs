//! Adaptive operator selection: shares out an epoch's effort among several ways to make a child.
//!
//! A child earns a reward if it enters the population, and more the higher it ranks there. Each
//! operator gets effort by what its children have lately earned for their cost. Costs are evaluations,
//! never seconds, so the choice is the same on every back end.
//!
//! All children of a round use one operator. A single costly child among cheap ones would leave the
//! other threads waiting for the round to end.

/// The most operators of any strategy. Fixed arrays keep the copy for each round cheap.
const MOST_OPERATORS: usize = 5;

/// The least effort of an operator, as a share of the best one's: what pays changes as members improve.
const LEAST_EFFORT: f64 = 0.05;

/// For the same reason, old rewards fade by a factor of e this many times in an epoch.
const FADES: f64 = 4.0;

/// A reward that each operator gets for free, so that one with few children so far is tried again.
const PRIOR_REWARD: f64 = 0.3;

/// The operator that made a child, and the evaluations that this took.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    pub operator: usize,
    pub evaluations: u64,
}

/// Fading sums over the children of one operator.
#[derive(Clone, Copy, Default)]
struct Sums {
    children: f64,
    cost: f64,
    reward: f64,
}

impl Sums {
    /// The mean reward over the mean cost to the power 5/8. The full cost would favor cheap children,
    /// which earn much by small changes that lead nowhere.
    fn merit(&self) -> f64 {
        let root = (self.cost / self.children).sqrt();
        (self.reward + PRIOR_REWARD) / self.children / (root * root.sqrt().sqrt())
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct OperatorChoice {
    /// The operator of the next round.
    pub next: usize,
    count: usize,
    sums: [Sums; MOST_OPERATORS],
    /// The rounds that each operator is owed. The one that is owed most goes next.
    owed: [f64; MOST_OPERATORS],
    /// The share of the epoch that was spent when the sums last faded.
    spent: f64,
}

impl OperatorChoice {
    /// Each operator begins as if it had made one child of the `expected` cost.
    pub(super) fn new(expected: &[u64]) -> Self {
        let mut choice = Self { count: expected.len(), ..Self::default() };
        for (sums, &cost) in choice.sums.iter_mut().zip(expected) {
            *sums = Sums { children: 1.0, cost: cost as f64 + 1.0, reward: 0.0 };
        }
        choice
    }

    /// The effort that each operator gets, where the best gets 1.
    fn efforts(&self) -> [f64; MOST_OPERATORS] {
        let mut merits = [0.0; MOST_OPERATORS];
        merits.iter_mut().zip(&self.sums[..self.count]).for_each(|(to, it)| *to = it.merit());
        let best = merits.into_iter().fold(0.0, f64::max);
        merits.map(|merit| if merit > 0.0 { (merit / best).powi(2).max(LEAST_EFFORT) } else { 0.0 })
    }

    /// What the size of the population is multiplied by. Costly children search more on their own, so
    /// they need only half as many members as those of the first operator, which is the cheapest.
    pub(super) fn size_factor(&self) -> f64 {
        let efforts = (self.count > 1).then(|| self.efforts());
        efforts.map_or(1.0, |efforts| 0.5 + 0.5 * efforts[0] / efforts.iter().sum::<f64>())
    }

    /// Takes the `rewards` of a round that ended at this `spent` share of the epoch, and sets `next`.
    pub(super) fn learn(&mut self, spent: f64, rewards: impl Iterator<Item = (Origin, f64)>) {
        if self.count <= 1 {
            return;
        }
        let kept = (1.0 + FADES * (spent - std::mem::replace(&mut self.spent, spent))).recip();
        for Sums { children, cost, reward } in &mut self.sums {
            [children, cost, reward].into_iter().for_each(|sum| *sum *= kept);
        }
        for (origin, reward) in rewards {
            let sums = &mut self.sums[origin.operator];
            sums.children += 1.0;
            sums.cost += origin.evaluations as f64;
            sums.reward += reward;
        }
        // An operator's share of the rounds is its effort over the mean cost of its children.
        let operators = self.sums[..self.count].iter().zip(self.efforts());
        let weights = operators.map(|(it, effort)| effort * it.children / it.cost);
        let total: f64 = weights.clone().sum();
        self.owed.iter_mut().zip(weights).for_each(|(owed, weight)| *owed += weight / total);
        let most = |best: usize, it: usize| if self.owed[it] > self.owed[best] { it } else { best };
        self.next = (0..self.count).fold(0, most);
        self.owed[self.next] -= 1.0;
    }
}
