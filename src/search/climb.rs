//! Descent and reach: the local search of one start.
//!
//! *Descent* makes improving moves until none is left. *Reach* then visits the k best neighbors of
//! that local optimum, and looks in each for a second move that gains more than the first one lost.
//! Making such a pair of moves is a *jump*, after which descent goes on.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::ControlFlow;

use rand::seq::SliceRandom;

use super::meter::{Limits, PollTimer};
use super::tabu::Tabu;
use super::{Counters, Member, Meter, Options, Order, Pick};
use crate::error::Result;
use crate::interrupt::{Interrupt, on_poll};
use crate::memory;
use crate::problem::{Move, Neighborhood, Work};
use crate::random::{self, Random};
use crate::simd::Backend;

/// The neighbors in the first call to [`Neighborhood::rule_out`]. Most jumps go through the first
/// few, so batches begin small and grow fourfold. A GPU gets the largest at once.
const FIRST_BATCH: usize = 8;
const LARGEST_BATCH: usize = 4096;

/// Reach first ranks only this many neighbors for each element, and this many times more whenever
/// it runs out. Ranking all n² of them at every local optimum would cost more than visiting them.
const LISTING_FACTOR: usize = 16;

/// Descent, reach and a tabu walk on a state of your own, with no limits and no allocation per call.
///
/// ```
/// use extended_reach::{Backend, Climber, Options, Problem, generate};
///
/// let tsp = generate::tsp(60, 7)?;
/// let mut state = tsp.neighborhood(Backend::Auto)?;
/// let mut climber = Climber::new(&*state, &Options::default())?;
/// climber.descend(&mut *state)?;
/// let local_optimum = state.objective();
/// let counters = climber.reach(&mut *state)?;
/// assert!(counters.jumps > 0 && state.objective() < local_optimum);
/// # Ok::<(), extended_reach::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Climber {
    descent: Pick,
    jump: Pick,
    order: Order,
    sideways: usize,
    /// How many neighbors reach visits.
    pub(crate) k: usize,
    /// Whether even the first batch of neighbors is the largest, as a GPU wants it.
    pub(crate) is_bulk: bool,
    pub(crate) random: Random,
    neighbors: Vec<Move>,
    /// The neighbors by rank, kept apart only when they are visited in another order.
    ranked: Vec<Move>,
    /// Hashes of the permutations visited on the current plateau.
    plateau: Vec<u64>,
    tabu: Tabu,
    /// What ends the calls within [`observed`](Self::observed) early.
    interrupt: Option<Interrupt>,
}

impl Climber {
    /// A climber for states like `state`. Of the options it reads `descent`, `jump`, `neighbors`,
    /// `order`, `sideways` and, for the random order and the walk, `seed`.
    ///
    /// # Errors
    /// If the list of neighbors cannot be allocated.
    pub fn new(state: &dyn Neighborhood, options: &Options) -> Result<Self> {
        let moves = state.operator().count(state.permutation().len());
        let k = options.neighbors.count(state.default_neighbors(), moves);
        Ok(Self {
            descent: options.descent,
            jump: options.jump,
            order: options.order,
            sideways: options.sideways as usize,
            k,
            is_bulk: state.backend() == Backend::Gpu,
            random: random::stream(options.seed, options.first_start),
            neighbors: memory::reserved(k.saturating_mul(2))?,
            ranked: memory::reserved(if options.order == Order::BestFirst { 0 } else { k })?,
            plateau: memory::reserved(options.sideways.min(1 << 16) as usize)?,
            tabu: Tabu::new(state.permutation().len())?,
            interrupt: None,
        })
    }

    /// Descends to a local optimum.
    ///
    /// # Errors
    /// Only if the state refuses a move that it offered.
    pub fn descend(&mut self, state: &mut dyn Neighborhood) -> Result<Counters> {
        self.count(|climber, meter| climber.climb(state, false, meter))
    }

    /// Descends, and jumps from each local optimum, until reach finds no jump.
    ///
    /// # Errors
    /// Only if the state refuses a move that it offered.
    pub fn reach(&mut self, state: &mut dyn Neighborhood) -> Result<Counters> {
        self.count(|climber, meter| climber.climb(state, true, meter))
    }

    /// Makes a tabu walk of this many `steps`, and ends at the best permutation that it has seen.
    ///
    /// Each step applies the top-ranked move, worsening or not. The move that would undo it is then
    /// tabu for 0.075n to 0.225n steps, unless it sets a record. The walk goes on beyond `steps` for
    /// as long as it sets records, so it ends at a local optimum. It is made for the QAP, where 3n to
    /// 12n steps do well. It runs on any state, but inserts get around the tabu list easily.
    ///
    /// # Errors
    /// Only if the state refuses a move that it offered.
    pub fn walk(&mut self, state: &mut dyn Neighborhood, steps: u64) -> Result<Counters> {
        self.count(|climber, meter| match climber.tabu_search(state, steps, meter)? {
            Some(record) => state.set_permutation(&record.order),
            None => Ok(()),
        })
    }

    /// Runs `calls` on this climber, and meanwhile calls `observer` between steps, as often as every
    /// 100 µs. Once that returns `Break`, each call ends early, at the best that it has reached.
    pub fn observed<T>(
        &mut self,
        mut observer: impl FnMut() -> ControlFlow<()>,
        calls: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let interrupt = self.interrupt.insert(Interrupt::default()).clone();
        let mut listener = || {
            if !interrupt.has_fired() && observer().is_break() {
                interrupt.fire();
            }
        };
        let outcome = on_poll(&mut listener, || calls(self));
        self.interrupt = None;
        outcome
    }

    /// Like [`walk`](Self::walk), but leaves the state where the walk ends. Returns the best
    /// permutation on the way, unless the state is at that one.
    pub(super) fn tabu_search(
        &mut self,
        state: &mut dyn Neighborhood,
        steps: u64,
        meter: &mut Meter<'_>,
    ) -> Result<Option<&Member>> {
        let has_left = self.tabu.walk(state, steps, &mut self.random, meter)?;
        Ok(has_left.then_some(&self.tabu.best))
    }

    /// Runs `search` outside of any run, and returns its work.
    fn count(
        &mut self,
        search: impl FnOnce(&mut Self, &mut Meter<'_>) -> Result<()>,
    ) -> Result<Counters> {
        let mut watch = self.interrupt.clone().map(|interrupt| (interrupt, PollTimer::new()));
        let limits = watch.as_mut().map(|(interrupt, timer)| Limits {
            target: None,
            interrupt,
            timer,
            post: &|_, _| (),
        });
        let mut meter = Meter::new(u64::MAX, limits);
        search(self, &mut meter).map(|()| meter.counters)
    }

    /// Descends from where the state is and, with `reach`, jumps for as long as it can.
    pub(crate) fn climb(
        &mut self,
        state: &mut dyn Neighborhood,
        reach: bool,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let (mut charge, later_charge) = (state.charge(Work::FirstScan), state.charge(Work::Scan));
        let mut has_just_jumped = false;
        self.plateau.clear();
        while meter.may_go_on(state.objective()) {
            meter.charge(std::mem::replace(&mut charge, later_charge));
            let found = pick(state, self.descent, 0);
            let landed = std::mem::take(&mut has_just_jumped);
            if let Some(step) = found {
                state.apply(step.i, step.j)?;
                meter.counters.steps += 1;
                self.plateau.clear();
                continue;
            }
            if meter.is_interrupted() {
                break;
            }
            meter.counters.local_optima += 1;
            meter.counters.consecutive_optima += u64::from(landed);
            if !reach || self.k == 0 {
                break;
            }
            if self.try_jump(state, meter)? {
                has_just_jumped = true;
                self.plateau.clear();
            } else if !self.try_sideways(state, meter)? {
                break;
            }
        }
        Ok(())
    }

    /// Makes a jump from a local optimum if reach finds one, and returns whether it did.
    fn try_jump(&mut self, state: &mut dyn Neighborhood, meter: &mut Meter<'_>) -> Result<bool> {
        let mut listed = state.permutation().len();
        self.list_more_neighbors(state, &mut listed);
        let charge =
            |state: &dyn Neighborhood, of: &Move| state.charge(Work::SecondMoves(of.i, of.j));
        let (mut visited, mut batch_size) =
            (0, if self.is_bulk { LARGEST_BATCH } else { FIRST_BATCH });
        while visited < self.neighbors.len() && meter.may_go_on(state.objective()) {
            // The budget is tested before each neighbor, so the batch ends where it runs out.
            let mut left = meter.evaluations_left();
            let is_paid = |neighbor: &&Move| {
                let before = left;
                left = left.saturating_sub(charge(state, neighbor));
                before > 0
            };
            let size =
                self.neighbors[visited..].iter().take(batch_size).take_while(is_paid).count();
            let batch = &self.neighbors[visited..][..size];
            let losers = state.rule_out(batch);
            for neighbor in batch.iter().take(losers.saturating_add(1)) {
                meter.charge(charge(state, neighbor));
                visited += 1;
            }
            if let Some(&first) = batch.get(losers).filter(|_| !meter.is_interrupted())
                && jump_through(state, first, self.jump)?
            {
                let rank = self.ranked.binary_search_by(|other| other.rank(&first));
                meter.count_jump(rank.unwrap_or(visited - 1));
                return Ok(true);
            }
            batch_size = LARGEST_BATCH.min(batch_size * 4);
            if visited == listed && listed < self.k {
                self.list_more_neighbors(state, &mut listed);
            }
        }
        Ok(false)
    }

    /// Lists more than the `listed` best neighbors, in the order in which they are to be visited.
    fn list_more_neighbors(&mut self, state: &mut dyn Neighborhood, listed: &mut usize) {
        let factor = if self.order == Order::BestFirst { LISTING_FACTOR } else { usize::MAX };
        *listed = self.k.min(listed.saturating_mul(factor));
        state.best_moves(*listed, &mut self.neighbors);
        if self.order != Order::BestFirst {
            self.ranked.clone_from(&self.neighbors);
        }
        match self.order {
            Order::BestFirst => {}
            Order::WorstFirst => self.neighbors.reverse(),
            Order::Random => self.neighbors.shuffle(&mut self.random),
        }
    }

    /// Steps to a neighbor of equal objective that this plateau has not seen, if one is allowed.
    fn try_sideways(
        &mut self,
        state: &mut dyn Neighborhood,
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        if self.plateau.len() >= self.sideways || !meter.may_go_on(state.objective()) {
            return Ok(false);
        }
        self.plateau.push(fingerprint(state.permutation()));
        self.neighbors.retain(|neighbor| neighbor.gain == 0);
        // Taken by rank, the moves would only ever stir the first few positions.
        self.neighbors.shuffle(&mut self.random);
        for &level in &self.neighbors {
            state.apply(level.i, level.j)?;
            if !self.plateau.contains(&fingerprint(state.permutation())) {
                meter.counters.sideways_moves += 1;
                return Ok(true);
            }
            undo(state, level)?;
        }
        Ok(false)
    }
}

fn pick(state: &mut dyn Neighborhood, rule: Pick, bar: i64) -> Option<Move> {
    match rule {
        Pick::Best => state.best_move_above(bar),
        Pick::First => state.first_move_above(bar),
    }
}

/// Applies `first` and a second move that more than makes up for it, or leaves the state as it was.
fn jump_through(state: &mut dyn Neighborhood, first: Move, rule: Pick) -> Result<bool> {
    state.apply(first.i, first.j)?;
    let second = pick(state, rule, first.gain.saturating_neg());
    match second {
        Some(second) => state.apply(second.i, second.j)?,
        None => undo(state, first)?,
    };
    Ok(second.is_some())
}

fn undo(state: &mut dyn Neighborhood, done: Move) -> Result<i64> {
    let (i, j) = state.operator().inverse(done.i, done.j);
    state.apply(i, j)
}

/// A hash of a permutation. Only equality is tested, so no result depends on which hash it is.
fn fingerprint(permutation: &[usize]) -> u64 {
    let mut hasher = DefaultHasher::new();
    permutation.hash(&mut hasher);
    hasher.finish()
}
