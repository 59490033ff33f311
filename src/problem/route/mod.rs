//! Routes as people have them: one-way distances, missing roads, open ends and fixed edges.
//!
//! A path is a ring with one more stop, the *terminal*, which is at distance 0 from all others. A
//! fixed end is a fixed edge to that.

mod chains;
mod rules;
mod scalar;
mod vector;

use std::sync::Arc;

pub(crate) use chains::Chains;

use super::kernel::Rules;
use super::state::State;
use super::{Metric, Neighborhood, OBJECTIVE_LIMIT, Operator, Scale, Tsp, scale};
use crate::error::{Error, Result};
use crate::memory;
use crate::simd::{self, Backend, Dispatch, Vector};

/// A TSP that may have one-way distances, missing roads, open ends or fixed edges. Clones share the
/// data.
///
/// A permutation runs in the direction of travel, and that of a path from its first stop to its last.
/// A run's round trip begins at stop 0.
/// The moves are the [`Reversal`](Operator::Reversal)s that keep the ends and the fixed edges.
///
/// ```
/// use extended_reach::{Options, Route, solve};
///
/// const NONE: i64 = Route::MISSING;
/// let minutes = Route::new(3, vec![0, 4, NONE, 9, 0, 2, 1, 7, 0])?;
/// let report = solve(&minutes.path(Some(1), None)?, &Options::default())?;
/// assert_eq!((report.objective, report.permutation), (3, vec![1, 2, 0]));
/// # Ok::<(), extended_reach::Error>(())
/// ```
#[derive(Clone)]
pub struct Route(Arc<Data>);

#[derive(Clone)]
struct Data {
    roads: Roads,
    /// The first and the last stop of a path, where they are fixed.
    ends: Option<[Option<usize>; 2]>,
    edges: Vec<(usize, usize)>,
    /// Those and the ends, among the stops and the terminal.
    chains: Chains,
    /// A permutation that keeps them.
    first_order: Vec<usize>,
}

#[derive(Clone)]
struct Roads {
    /// Its matrix may be asymmetric, and has the penalty for each missing road.
    tsp: Tsp,
    /// The most that a distance differs from that of the way back.
    skew: u64,
    penalty: Option<i64>,
    /// Whether an answer may use a missing road, at that penalty.
    is_lenient: bool,
}

impl Route {
    /// The entry for a road that does not exist.
    pub const MISSING: i64 = i64::MAX;

    /// A round trip from its n × n matrix: entry `a * n + b` is the distance from a to b, or
    /// [`MISSING`](Self::MISSING). The diagonal never counts.
    ///
    /// # Errors
    /// If `n` or the length is wrong, or a route could pass 2^61. A missing road counts as its
    /// [`penalty`](Self::penalty) there.
    pub fn new(n: usize, distances: Vec<i64>) -> Result<Self> {
        Self::scaled(n, distances, Scale::ONE)
    }

    /// A round trip from real distances, which are scaled to integers: see [`Scale`]. Positive
    /// infinity is a missing road.
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if another entry is not finite.
    pub fn from_reals(n: usize, distances: &[f64]) -> Result<Self> {
        Tsp::check_matrix_size(n)?;
        let is_missing = |at: usize| distances[at] == f64::INFINITY;
        let known = (0..distances.len()).map(|at| if is_missing(at) { 0.0 } else { distances[at] });
        let has_gaps = (0..distances.len()).any(|at| is_missing(at) && at % (n + 1) != 0);
        // A penalty is up to 2n times the longest road.
        let terms = (n as u128 + 4) * if has_gaps { 2 * n as u128 + 1 } else { 1 };
        let room = (OBJECTIVE_LIMIT / terms) as f64;
        let (mut matrix, scale) =
            scale::off_diagonal_integers(n, &memory::collected(known)?, room)?;
        for (at, entry) in matrix.iter_mut().enumerate() {
            // A cast that saturated is no missing road.
            *entry = if is_missing(at) { Self::MISSING } else { (Self::MISSING - 1).min(*entry) };
        }
        Self::scaled(n, matrix, scale)
    }

    pub(crate) fn scaled(n: usize, mut matrix: Vec<i64>, scale: Scale) -> Result<Self> {
        Tsp::check_matrix_size(n)?;
        Error::check_length("the matrix", matrix.len(), n * n)?;
        matrix.iter_mut().step_by(n + 1).for_each(|diagonal| *diagonal = 0);
        let penalty = matrix.contains(&Self::MISSING).then(|| {
            let known = matrix.iter().copied().filter(|&distance| distance != Self::MISSING);
            let range = known.clone().fold(0, i64::max).saturating_sub(known.fold(0, i64::min));
            range.saturating_mul(n as i64).saturating_add(1)
        });
        if let Some(penalty) = penalty {
            matrix.iter_mut().for_each(|distance| *distance = penalty.min(*distance));
        }
        let skew = |(a, b): (usize, usize)| matrix[a * n + b].abs_diff(matrix[b * n + a]);
        let skew = Operator::Swap.moves(n).map(skew).max().unwrap_or(0);
        let roads =
            Roads { tsp: Tsp::of_matrix(n, matrix, scale)?, skew, penalty, is_lenient: false };
        Self::constrained(roads, None, Vec::new())
    }

    /// A round trip with the distances of `tsp`, to be given ends or fixed edges. It shares the data,
    /// so points keep their O(n) memory.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn from_tsp(tsp: &Tsp) -> Result<Self> {
        let roads = Roads { tsp: tsp.clone(), skew: 0, penalty: None, is_lenient: false };
        Self::constrained(roads, None, Vec::new())
    }

    /// The same route as a path, which does not return. It begins at `from` and ends at `to`, or
    /// where that is `None`, wherever is best.
    ///
    /// # Errors
    /// If a stop is not below n, both are the same one, or they conflict with the fixed edges.
    pub fn path(&self, from: Option<usize>, to: Option<usize>) -> Result<Self> {
        for (index, stop) in [from, to].into_iter().enumerate() {
            stop.into_iter().try_for_each(|stop| self.check_stop("end", index, stop))?;
        }
        if let Some(stop) = from.filter(|_| from == to && self.n() > 1) {
            return Err(Error::ConflictingEnd { stop });
        }
        Self::constrained(self.0.roads.clone(), Some([from, to]), self.0.edges.clone())
    }

    /// The same route with these fixed edges in place of any that it has. The two stops of each
    /// follow each other, and unless the route [is symmetric](Self::is_symmetric), in that order.
    /// Their lengths count.
    ///
    /// # Errors
    /// If a stop is not below n, or no route has all of these edges and its ends.
    pub fn with_fixed_edges(&self, edges: &[(usize, usize)]) -> Result<Self> {
        for (index, &(from, to)) in edges.iter().enumerate() {
            self.check_stop("fixed edge", index, from.max(to))?;
        }
        let edges = memory::collected(edges.iter().copied())?;
        Self::constrained(self.0.roads.clone(), self.0.ends, edges)
    }

    fn check_stop(&self, what: &'static str, index: usize, value: usize) -> Result<()> {
        let n = self.n();
        if value < n { Ok(()) } else { Err(Error::NoSuchElement { what, index, value, n }) }
    }

    fn constrained(
        roads: Roads,
        ends: Option<[Option<usize>; 2]>,
        edges: Vec<(usize, usize)>,
    ) -> Result<Self> {
        let n = roads.tsp.n();
        let mut chains = Chains::new(n + usize::from(ends.is_some()), roads.skew > 0)?;
        edges.iter().try_for_each(|&(from, to)| chains.fix(from, to))?;
        let [from, to] = ends.unwrap_or_default();
        for (stop, (from, to)) in
            from.map(|it| (it, (n, it))).into_iter().chain(to.map(|it| (it, (it, n))))
        {
            chains.fix(from, to).map_err(|_| Error::ConflictingEnd { stop })?;
        }
        let first_order = memory::collected(0..n)?;
        let mut data = Data { roads, ends, edges, chains, first_order: Vec::new() };
        data.first_order = data.conformed(&first_order);
        // Only a cycle of fixed edges can be broken still.
        let route = Self(Arc::new(data));
        match route.check_order(&route.0.first_order) {
            Ok(()) => Ok(route),
            Err(Error::BrokenEdge { from, to }) => Err(Error::ConflictingEdge { from, to }),
            Err(Error::BrokenEnd { stop, .. }) => Err(Error::ConflictingEnd { stop }),
            Err(other) => Err(other),
        }
    }

    /// The distance from one stop to another, as scaled. `None` if there is no road, or if either is
    /// not below n.
    pub fn distance(&self, from: usize, to: usize) -> Option<i64> {
        self.tsp().distance(from, to).filter(|&distance| Some(distance) != self.penalty())
    }

    /// The points and their metric, if the route was made of points. In the plane, z is 0.
    pub fn points(&self) -> Option<(&[[f64; 3]], Metric)> {
        self.tsp().points()
    }

    /// How objectives relate to the user's units.
    pub fn scale(&self) -> Scale {
        self.tsp().scale()
    }

    /// Whether each road is as long as the way back.
    pub fn is_symmetric(&self) -> bool {
        self.0.roads.skew == 0
    }

    /// For a path, its first and its last stop where those are fixed. `None` for a round trip.
    pub fn ends(&self) -> Option<[Option<usize>; 2]> {
        self.0.ends
    }

    /// The fixed edges, as they were given.
    pub fn fixed_edges(&self) -> &[(usize, usize)] {
        &self.0.edges
    }

    /// What a missing road counts while a search is under way, if there is any: enough to make a
    /// route with fewer of them the shorter. It shows in states and in the progress of a run, but
    /// [`evaluate`](crate::Problem::evaluate) and [`solve`](crate::solve) give
    /// [`Error::MissingRoad`] instead.
    pub fn penalty(&self) -> Option<i64> {
        self.0.roads.penalty
    }

    pub(crate) fn n(&self) -> usize {
        self.tsp().n()
    }

    /// The distances, which may be asymmetric and have penalties.
    pub(crate) fn tsp(&self) -> &Tsp {
        &self.0.roads.tsp
    }

    pub(crate) fn chains(&self) -> &Chains {
        &self.0.chains
    }

    /// The same, where a missing road is only a long one.
    pub(crate) fn lenient(&self) -> Self {
        let roads = Roads { is_lenient: true, ..self.0.roads.clone() };
        Self(Arc::new(Data { roads, ..Data::clone(&self.0) }))
    }

    /// The same constraints on `tsp`, in which each stop has the number that `renamed` gives it.
    pub(crate) fn moved_to(&self, tsp: Tsp, renamed: impl Fn(usize) -> usize) -> Result<Self> {
        let ends = self.0.ends.map(|ends| ends.map(|end| end.map(&renamed)));
        let edges = self.0.edges.iter().map(|&(from, to)| (renamed(from), renamed(to)));
        Self::constrained(Roads { tsp, ..self.0.roads }, ends, memory::collected(edges)?)
    }

    /// The stops of the ring: one more than n for a path.
    pub(crate) fn ring_size(&self) -> usize {
        self.n() + usize::from(self.0.ends.is_some())
    }

    /// The distance between two stops of the ring.
    #[inline(always)]
    pub(crate) fn leg(&self, from: usize, to: usize) -> i64 {
        if from.max(to) < self.n() { self.tsp().between(from, to) } else { 0 }
    }

    /// The permutation that a `ring` stands for.
    pub(crate) fn opened(&self, ring: Vec<usize>) -> Vec<usize> {
        self.rotated(self.0.cut_open(ring))
    }

    /// The same route, from stop 0 if it is a round trip.
    pub(crate) fn rotated(&self, mut order: Vec<usize>) -> Vec<usize> {
        let first = order.iter().position(|&stop| stop == 0).filter(|_| self.0.ends.is_none());
        order.rotate_left(first.unwrap_or(0));
        order
    }

    /// The permutation that is most like `order` and keeps the ends and the fixed edges.
    pub(crate) fn conformed(&self, order: &[usize]) -> Vec<usize> {
        self.0.conformed(order)
    }

    pub(super) fn is_flat(&self) -> bool {
        self.is_symmetric() && self.0.chains.edges().next().is_none() && self.tsp().is_flat()
    }

    pub(super) fn state(&self, backend: Backend) -> Result<Box<dyn Neighborhood>> {
        simd::dispatch(backend, self.gain_bound(), self)
    }

    pub(super) fn state_bytes(&self, backend: Backend) -> u64 {
        self.tsp().bytes_in_lanes(simd::lane_bytes(backend, self.gain_bound()))
    }
}

impl Data {
    /// Takes the terminal out of a ring, if it has one, and turns the path the right way.
    fn cut_open(&self, mut ring: Vec<usize>) -> Vec<usize> {
        let Some([from, to]) = self.ends else { return ring };
        let terminal = ring.iter().position(|&stop| stop == ring.len() - 1);
        ring.rotate_left(terminal.map_or(0, |at| at + 1));
        ring.pop();
        if self.roads.skew == 0 && (from == ring.last().copied() || to == ring.first().copied()) {
            ring.reverse();
        }
        ring
    }

    fn conformed(&self, order: &[usize]) -> Vec<usize> {
        let terminal = self.ends.map(|_| order.len());
        let ring = self.chains.conform(order.iter().copied().chain(terminal).map(|it| it as u32));
        self.cut_open(ring.into_iter().map(|stop| stop as usize).collect())
    }
}

impl Dispatch for Route {
    type Output = Box<dyn Neighborhood>;

    fn scalar(&self) -> Result<Self::Output> {
        State::boxed(Box::new(scalar::Scalar::new(self)?), self)
    }

    fn vector<V: Vector>(&self) -> Result<Self::Output> {
        State::boxed(Box::new(vector::Vectors::<V>::new(self)?), self)
    }
}
