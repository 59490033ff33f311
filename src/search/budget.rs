//! How much of its budget an epoch has used, be that time, evaluations or starts.

use super::ledger::Ledger;

/// A run that only a target or a lack of progress can end gets allowances of starts to plan with:
/// this many, then twice as many, and so on.
const FIRST_ALLOWANCE: u64 = 1000;

/// An epoch so far.
pub(crate) struct Spent {
    /// The used share of its budget, from 0 to 1.
    pub share: f64,
    pub starts: u64,
    /// The members that its budget pays for, if each costs what one did in the epoch before.
    pub affordable_members: Option<f64>,
}

impl Spent {
    /// The starts that the whole epoch will make at this pace.
    pub(crate) fn expected_starts(&self) -> f64 {
        self.starts as f64 / self.share.max(f64::MIN_POSITIVE)
    }
}

pub(crate) struct Budget {
    allowance: Option<u64>,
    /// The run's starts and used fraction when the epoch began.
    starts: u64,
    fraction: f64,
    affordable_members: Option<f64>,
}

impl Budget {
    pub(crate) fn new(ledger: &Ledger<'_>) -> Self {
        let fraction = ledger.fraction();
        let allowance = fraction.is_none().then_some(FIRST_ALLOWANCE);
        Self { allowance, starts: 0, fraction: fraction.unwrap_or(0.0), affordable_members: None }
    }

    pub(crate) fn spent(&self, ledger: &Ledger<'_>) -> Spent {
        let starts = ledger.counters.starts - self.starts;
        let share = match self.allowance {
            Some(allowance) => starts as f64 / allowance as f64,
            None => (ledger.fraction().unwrap_or(1.0) - self.fraction) / (1.0 - self.fraction),
        };
        // `min` also turns the NaN of a budget that was already gone into 1.
        Spent { share: share.min(1.0), starts, affordable_members: self.affordable_members }
    }

    /// Whether an allowance is used up, so that a new epoch should get the next.
    pub(crate) fn is_renewed(&self, spent: &Spent) -> bool {
        self.allowance.is_some() && spent.share >= 1.0
    }

    /// Ends an epoch that began with `members`, and begins the next.
    pub(crate) fn end_epoch(&mut self, ledger: &Ledger<'_>, members: usize) {
        let share = self.spent(ledger).share.max(f64::MIN_POSITIVE);
        let next_budget = if self.allowance.is_some() { 2.0 } else { 1.0 - share };
        *self = Self {
            allowance: self.allowance.map(|allowance| allowance.saturating_mul(2)),
            starts: ledger.counters.starts,
            fraction: ledger.fraction().unwrap_or(0.0),
            affordable_members: Some(members as f64 * next_budget / share),
        };
    }
}
