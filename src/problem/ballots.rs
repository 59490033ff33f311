//! Voters' rankings, tallied into the LOP whose best order is their Kemeny ranking.

use super::graph::Edge;
use super::{Graph, Instance, Lop, Scale, check_bound};
use crate::error::{Error, Result};
use crate::memory;

/// The tally is a list of pairs until the matrix has only this many entries for each.
const ENTRIES_PER_PAIR: usize = 8;

/// A tally of rankings of the candidates `0..n`. A voter counts for a pair only when they rank
/// both, and not as a tie.
///
/// ```
/// use extended_reach::{Ballots, solve};
///
/// let mut ballots = Ballots::new(3)?;
/// ballots.add(4, &[0, 1, 2])?;
/// ballots.add(3, &[1, 2])?;
/// ballots.add_with_ties(2, &[&[2][..], &[0, 1]])?;
/// let tally = ballots.into_instance()?;
/// let report = solve(&tally, &Default::default())?;
/// assert_eq!(report.permutation, [0, 1, 2]);
/// assert_eq!(tally.against(report.objective), Some(4)); // the Kemeny distance
/// # Ok::<(), extended_reach::Error>(())
/// ```
pub struct Ballots {
    tally: Tally,
    /// For each candidate, the last attempt to add a ballot that named it.
    named_in: Vec<usize>,
    attempts: usize,
    added: usize,
    /// The sum of all weights.
    total: u128,
}

enum Tally {
    Pairs(Vec<Edge>),
    Matrix(Vec<i64>),
}

impl Ballots {
    /// No ballots yet, for `n` candidates.
    ///
    /// # Errors
    /// If `n` is 0 or above [`Graph::MAX_SIZE`].
    pub fn new(n: usize) -> Result<Self> {
        Error::check_size("an election", n, Graph::MAX_SIZE)?;
        let (tally, named_in) = (Tally::Pairs(Vec::new()), memory::zeroed(n)?);
        Ok(Self { tally, named_in, attempts: 0, added: 0, total: 0 })
    }

    /// Adds the `ranking` of this many `voters`, best first. It may leave candidates out.
    ///
    /// # Errors
    /// If a candidate is out of range or repeated, or the tally would be too large. Nothing is
    /// added then.
    pub fn add(&mut self, voters: u64, ranking: &[usize]) -> Result<()> {
        self.add_groups(voters, ranking.chunks(1))
    }

    /// [`add`](Self::add) for a ranking of groups, each of which is tied.
    ///
    /// # Errors
    /// As for [`add`](Self::add).
    pub fn add_with_ties(&mut self, voters: u64, ranking: &[impl AsRef<[usize]>]) -> Result<()> {
        self.add_groups(voters, ranking.iter().map(AsRef::as_ref))
    }

    pub(crate) fn add_groups<'a>(
        &mut self,
        voters: u64,
        mut groups: impl Iterator<Item = &'a [usize]> + Clone,
    ) -> Result<()> {
        let (n, pairs) = (self.named_in.len(), self.check(groups.clone())?);
        let total = self.total + u128::from(voters) * u128::from(pairs);
        check_bound(total)?;
        self.make_room(pairs)?;
        (self.total, self.added) = (total, self.added + 1);
        while let Some(better) = groups.next() {
            for &worse in groups.clone().flatten() {
                for &better in better {
                    match &mut self.tally {
                        Tally::Pairs(arcs) => {
                            arcs.push((better as u32, worse as u32, voters as i64))
                        }
                        Tally::Matrix(matrix) => matrix[better * n + worse] += voters as i64,
                    }
                }
            }
        }
        Ok(())
    }

    /// Returns the pairs that the ballot orders.
    fn check<'a>(&mut self, groups: impl Iterator<Item = &'a [usize]>) -> Result<u64> {
        let (n, index, mut ranked, mut pairs) = (self.named_in.len(), self.added, 0, 0);
        self.attempts += 1;
        for group in groups {
            for &value in group {
                let unknown = Error::NoSuchElement { what: "ballot", index, value, n };
                let named_in = self.named_in.get_mut(value).ok_or(unknown)?;
                if std::mem::replace(named_in, self.attempts) == self.attempts {
                    return Err(Error::RankedTwice { ballot: index, candidate: value });
                }
            }
            pairs += ranked * group.len() as u64;
            ranked += group.len() as u64;
        }
        Ok(pairs)
    }

    fn make_room(&mut self, pairs: u64) -> Result<()> {
        let (n, Tally::Pairs(arcs)) = (self.named_in.len(), &mut self.tally) else { return Ok(()) };
        let count = arcs.len() as u64 + pairs;
        if n <= Lop::MAX_SIZE && count >= (n * n / ENTRIES_PER_PAIR) as u64 {
            let mut matrix = memory::zeroed(n * n)?;
            for &(better, worse, voters) in &*arcs {
                matrix[better as usize * n + worse as usize] += voters;
            }
            self.tally = Tally::Matrix(matrix);
            Ok(())
        } else if count > Graph::MAX_ARCS as u64 {
            Err(Error::TooManyArcs { limit: Graph::MAX_ARCS })
        } else {
            memory::reserve(arcs, pairs as usize)
        }
    }

    /// The tally as a matrix or, if few pairs were ever compared, as a graph. Its objective is the
    /// agreement with the voters, and [`Instance::against`] gives the Kemeny distance.
    ///
    /// # Errors
    /// If memory cannot be had.
    pub fn into_instance(self) -> Result<Instance> {
        let n = self.named_in.len();
        Ok(match self.tally {
            Tally::Pairs(arcs) => Graph::scaled(n, arcs, Scale::ONE)?.into(),
            Tally::Matrix(matrix) => Lop::new(n, matrix)?.into(),
        })
    }
}

impl std::fmt::Debug for Ballots {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let n = self.named_in.len();
        f.debug_struct("Ballots").field("n", &n).field("added", &self.added).finish_non_exhaustive()
    }
}
