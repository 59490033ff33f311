//! Finds tight clusters, whose order can be searched as a small instance of its own.
//!
//! A move changes a few edges nearby, and a cluster can have thousands of cities. So no search of those
//! alone would ever change the order of the clusters, which may be nearly all of the length.
//!
//! Candidate edges are joined shortest first, one power of two at a time. Where cities are spread
//! evenly, the components go from many to one within a factor of four. Clusters show as a plateau:
//! a range of lengths over which most components stay apart.

use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::Chains;
use crate::strategy::decompose::partition::root_of;
use crate::strategy::route::instance::TourInstance;
use crate::strategy::route::reduce::Groups;

/// A plateau is this many doublings of the length, over which half of the components stay apart.
const PLATEAU: usize = 2;

/// The fewest clusters that are worth a search. Three have only one cyclic order.
const FEWEST: usize = 4;

/// The most clusters, as a share of the cities. More would make an instance that is hardly smaller.
const MOST: f64 = 0.75;

/// The least share of the length that lies between clusters, or their order would hardly matter.
const LEAST_OUTER_SHARE: f64 = 0.05;

pub(crate) struct Clusters {
    groups: Groups,
    /// A city near the middle of each cluster.
    centers: Vec<u32>,
    /// The share of a tour's length that lies between clusters.
    pub outer_share: f64,
}

/// The number of components once all candidate edges up to some power of two are joined.
struct Stage {
    components: usize,
    /// The total length of the spanning trees of those components.
    weight: f64,
}

impl Clusters {
    /// The finest clusters, if there are any and time allows.
    pub(crate) fn find(instance: &TourInstance, interrupt: &Interrupt) -> Result<Option<Self>> {
        // A new order of the clusters can keep the ends of a path, but no other fixed edge.
        if instance.fixed.edges().any(|[_, last]| Some(last) != instance.distances.terminal()) {
            return Ok(None);
        }
        let Some((joins, stages)) = spanning_forest(instance, interrupt)? else { return Ok(None) };
        let (n, last) = (instance.n(), stages.len() - 1);
        let survival = |stage: usize| {
            stages[last.min(stage + PLATEAU)].components as f64 / stages[stage].components as f64
        };
        let is_plateau = |&stage: &usize| {
            stages[stage].components as f64 <= MOST * n as f64 && survival(stage) >= 0.5
        };
        let Some(mut stage) = (0..last).find(is_plateau) else { return Ok(None) };
        while stage < last && survival(stage + 1) > survival(stage) {
            stage += 1;
        }
        let Stage { components, weight } = stages[stage];
        let outer_share = 1.0 - weight / stages[last].weight.max(1.0);
        if components < FEWEST || outer_share < LEAST_OUTER_SHARE {
            return Ok(None);
        }
        let mut sets = memory::collected(0..n as u32)?;
        joins[..n - components].iter().for_each(|&[a, b]| _ = join(&mut sets, a, b));
        let roots = memory::collected((0..n as u32).map(|city| root_of(&mut sets, city)))?;
        let groups = Groups::new(&roots, 0..n as u32)?;
        let centers = memory::collected(groups.iter().map(|members| center(instance, members)))?;
        Ok(Some(Self { groups, centers, outer_share }))
    }

    /// The instance with a city for each cluster, and one for a terminal. `None` if interrupted.
    pub(crate) fn coarse_instance(
        &self,
        cities: &TourInstance,
        interrupt: &Interrupt,
    ) -> Result<Option<TourInstance>> {
        let Some(distances) = cities.distances.restricted_to(&self.centers, interrupt)? else {
            return Ok(None);
        };
        let (mut chains, of) =
            (Chains::new(distances.n(), false)?, |city| self.groups.of(city as usize));
        cities.fixed.edges().try_for_each(|[end, terminal]| chains.fix(of(end), of(terminal)))?;
        TourInstance::new(distances, chains, 0, interrupt)
    }

    /// The tour that takes the clusters in the order of `coarse`, and the cities of each in the cyclic
    /// order that they have in `tour`. It opens each cycle where that costs least.
    pub(crate) fn lift(&self, instance: &TourInstance, coarse: &[u32], tour: &[u32]) -> Vec<u32> {
        let cycles = self.groups.in_order_of(tour.iter().copied());
        let mut lifted = Vec::with_capacity(tour.len());
        for (index, &cluster) in coarse.iter().enumerate() {
            let cycle = &cycles[self.groups.span(cluster as usize)];
            let center = |index: usize| self.centers[coarse[index % coarse.len()] as usize];
            let from = lifted.last().copied().unwrap_or_else(|| center(coarse.len() - 1));
            let to = if index + 1 == coarse.len() { lifted[0] } else { center(index + 1) };
            let cost = |&(cut, is_forward): &(usize, bool)| {
                let (after, before) = (cycle[cut], cycle[(cut + cycle.len() - 1) % cycle.len()]);
                let (entry, exit) = if is_forward { (after, before) } else { (before, after) };
                instance.between(from, entry) + instance.between(exit, to)
                    - instance.between(entry, exit)
            };
            let ways = (0..cycle.len()).flat_map(|cut| [(cut, true), (cut, false)]);
            let ((cut, is_forward), begin) =
                (ways.min_by_key(cost).unwrap_or_default(), lifted.len());
            lifted.extend(cycle[cut..].iter().chain(&cycle[..cut]));
            if !is_forward {
                lifted[begin..].reverse();
            }
        }
        instance
            .distances
            .terminal()
            .into_iter()
            .for_each(|it| self.mend_ends(instance, it, &mut lifted));
        lifted
    }

    /// Moves each fixed end next to the terminal, on the side where its cluster is.
    fn mend_ends(&self, instance: &TourInstance, terminal: u32, tour: &mut Vec<u32>) {
        let at = tour.iter().position(|&city| city == terminal);
        tour.rotate_left(at.unwrap_or(0));
        let mut front = Some(self.groups.of(tour[1] as usize));
        for (end, is_last) in instance.fixed.partners(terminal).zip([false, true]) {
            tour.retain(|&city| city != end);
            let is_back_taken = is_last && front.is_some();
            match front.take_if(|front| is_back_taken || *front == self.groups.of(end as usize)) {
                Some(_) => tour.insert(1, end),
                None => tour.push(end),
            }
        }
    }
}

/// Kruskal's algorithm on the candidate edges, which are sorted only by powers of two. Returns the
/// edges that it joins, in order, and the stage after each power. `None` if interrupted.
#[allow(clippy::type_complexity)]
fn spanning_forest(
    instance: &TourInstance,
    interrupt: &Interrupt,
) -> Result<Option<(Vec<[u32; 2]>, Vec<Stage>)>> {
    let (n, terminal) = (instance.n(), instance.distances.terminal());
    let cities = 0..terminal.unwrap_or(n as u32);
    let shortest =
        cities.clone().map(|city| instance.candidates.of(city)[0].distance).min().unwrap_or(0);
    let mut sets = memory::collected(0..n as u32)?;
    let (mut joins, mut stages) = (memory::reserved(n)?, Vec::new());
    // For each city that has any, the index of its first edge that is yet to be looked at.
    let mut open = memory::collected(cities.clone().map(|city| (city, 0)))?;
    let (mut bound, mut weight) = (shortest.max(0), 0.0);
    while !open.is_empty() && joins.len() + 1 < cities.len() {
        for (done, (city, next)) in open.iter_mut().enumerate() {
            if interrupt.poll_item(done) {
                return Ok(None);
            }
            while let Some(near) =
                instance.candidates.of(*city).get(*next).filter(|near| near.distance <= bound)
            {
                *next += 1;
                if Some(near.city) != terminal && join(&mut sets, *city, near.city) {
                    joins.push([*city, near.city]);
                    weight += near.distance.max(0) as f64;
                }
            }
        }
        open.retain(|&(city, next)| next < instance.candidates.of(city).len());
        stages.push(Stage { components: n - joins.len(), weight });
        bound = 2 * bound + 1;
    }
    Ok(Some((joins, stages)))
}

/// The member whose distance from the farther of two opposite ends is least.
fn center(instance: &TourInstance, members: &[u32]) -> u32 {
    let best_by = |key: &dyn Fn(u32) -> i64| {
        members.iter().copied().min_by_key(|&city| key(city)).unwrap_or(0)
    };
    let end = best_by(&|city| -instance.between(members[0], city));
    let other_end = best_by(&|city| -instance.between(end, city));
    best_by(&|city| instance.between(end, city).max(instance.between(other_end, city)))
}

/// Unites the sets of two cities in a union-find forest, and returns whether they were different.
fn join(parents: &mut [u32], a: u32, b: u32) -> bool {
    let (a, b) = (root_of(parents, a), root_of(parents, b));
    parents[a.max(b) as usize] = a.min(b);
    a != b
}
