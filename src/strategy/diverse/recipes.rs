//! Which of a breeder's ways to make a child gets how much of an epoch's effort.
//!
//! A child earns a reward if it enters the population, and more the higher it ranks there. Each recipe
//! gets effort by what its children have lately earned for their cost. Costs are evaluations, never
//! seconds, so the choice is the same on every back end.
//!
//! All children of a round follow one recipe. A long walk among short children would leave the other
//! threads waiting for the round to end.

const MOST_RECIPES: usize = 5;

/// The least effort of a recipe, as a share of the best one's. What pays changes as members improve.
const LEAST_EFFORT: f64 = 0.05;

/// What is known fades by a factor of e this many times in an epoch.
const FADES: f64 = 4.0;

/// What each recipe is credited with beyond its rewards, so that one with few children gets more.
const BENEFIT_OF_DOUBT: f64 = 0.3;

/// How a child was made.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    pub recipe: usize,
    pub evaluations: u64,
}

/// Sums over the children of one recipe.
#[derive(Clone, Copy, Default)]
struct Record {
    children: f64,
    cost: f64,
    reward: f64,
}

impl Record {
    /// Cost counts only by its power 5/8: cheap children earn much by changes that lead nowhere.
    fn merit(&self) -> f64 {
        let root = (self.cost / self.children).sqrt();
        (self.reward + BENEFIT_OF_DOUBT) / self.children / (root * root.sqrt().sqrt())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Recipes {
    records: [Record; MOST_RECIPES],
    count: usize,
    /// That of the next round.
    pub next: usize,
    /// The rounds that each is owed.
    owed: [f64; MOST_RECIPES],
    /// The share of the epoch that was spent when they last faded.
    spent: f64,
}

impl Recipes {
    /// Each begins with one child of the `expected` cost.
    pub(super) fn new(expected: &[u64]) -> Self {
        let mut records = [Record::default(); MOST_RECIPES];
        for (record, &cost) in records.iter_mut().zip(expected) {
            *record = Record { children: 1.0, cost: cost as f64 + 1.0, reward: 0.0 };
        }
        Self { records, count: expected.len(), next: 0, owed: [0.0; MOST_RECIPES], spent: 0.0 }
    }

    pub(super) fn has_choice(&self) -> bool {
        self.count > 1
    }

    /// The effort that each gets, where the best gets 1.
    fn efforts(&self) -> [f64; MOST_RECIPES] {
        let mut merits = [0.0; MOST_RECIPES];
        merits.iter_mut().zip(&self.records[..self.count]).for_each(|(to, it)| *to = it.merit());
        let best = merits.into_iter().fold(0.0, f64::max);
        merits.map(|merit| if merit > 0.0 { (merit / best).powi(2).max(LEAST_EFFORT) } else { 0.0 })
    }

    /// What the number of members is multiplied by. Dear children search more on their own, and so
    /// need only half as many as those of the first and cheapest recipe.
    pub(super) fn breadth(&self) -> f64 {
        let efforts = self.efforts();
        if self.has_choice() { 0.5 + 0.5 * efforts[0] / efforts.iter().sum::<f64>() } else { 1.0 }
    }

    /// Chooses the recipe of the next round.
    pub(super) fn advance(&mut self) {
        let records = self.records[..self.count].iter().zip(self.efforts());
        let weights = records.map(|(it, effort)| effort * it.children / it.cost);
        let total: f64 = weights.clone().sum();
        self.owed.iter_mut().zip(weights).for_each(|(owed, weight)| *owed += weight / total);
        let most = |best: usize, it: usize| if self.owed[it] > self.owed[best] { it } else { best };
        self.next = (0..self.count).fold(0, most);
        self.owed[self.next] -= 1.0;
    }

    /// The epoch has now `spent` this share.
    pub(super) fn fade(&mut self, spent: f64) {
        let kept = (1.0 + FADES * (spent - std::mem::replace(&mut self.spent, spent))).recip();
        for Record { children, cost, reward } in &mut self.records {
            [children, cost, reward].into_iter().for_each(|sum| *sum *= kept);
        }
    }

    pub(super) fn learn(&mut self, origin: Origin, reward: f64) {
        let record = &mut self.records[origin.recipe];
        record.children += 1.0;
        record.cost += origin.evaluations as f64;
        record.reward += reward;
    }
}
