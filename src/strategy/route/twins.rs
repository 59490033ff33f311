//! Merges cities that are at the same place, and restores them afterwards.
//!
//! Twins lose nothing by being visited in a row, unless their place is a *shortcut*: a way between
//! two others that is shorter than the direct one. A tour could then pass it again, at most once
//! for each place, and so that many of its cities are kept.

use std::collections::HashMap;
use std::hash::Hash;

use super::exact::MOST_CITIES;
use super::groups::Groups;
use crate::error::{Error, Result};
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::{Route, Tsp};
use crate::search::view::Lift;

/// In a matrix that is too large to prove, shortcuts are sought between this many nearest places.
const SHORTCUT_ENDS: usize = 8;

/// What rounding three distances can make a straight way gain.
const ROUNDING: i64 = 1;

pub(super) struct Twins {
    groups: Groups,
    /// The sum of the distances between twins, which some metrics round up.
    offset: i64,
    route: Route,
}

impl Twins {
    /// The twins, and the instance with one city for each group of them. Those are numbered along
    /// `curve`, so that cities near each other are near in memory too. `None` if that would be the
    /// same matrix again, or if interrupted.
    pub(super) fn merge(
        route: &Route,
        curve: &[u32],
        interrupt: &Interrupt,
    ) -> Result<Option<(Self, Route)>> {
        let tsp = route.tsp();
        let Some(mut leaders) = leaders(route, interrupt)? else { return Ok(None) };
        let places = Groups::new(&leaders, curve.iter().copied())?;
        let firsts = |groups: &Groups| memory::collected(groups.iter().map(|twins| twins[0]));
        let all = firsts(&places)?;
        for (done, twins) in places.iter().enumerate().filter(|(_, twins)| twins.len() > 1) {
            if interrupt.poll_row(done, all.len()) {
                return Ok(None);
            }
            if is_shortcut(tsp, twins, &all) {
                twins.iter().take(all.len()).for_each(|&city| leaders[city as usize] = city);
            }
        }
        let groups = Groups::new(&leaders, curve.iter().copied())?;
        if groups.count() == tsp.n() && tsp.points().is_none() {
            return Ok(None);
        }
        let steps = groups.iter().flat_map(|twins| twins.windows(2));
        let offset = steps.map(|step| tsp.between(step[0] as usize, step[1] as usize)).sum();
        let Some(merged) = tsp.restricted_to(&firsts(&groups)?, interrupt)? else {
            return Ok(None);
        };
        let merged = route.moved_to(merged, |city| groups.of(city))?;
        Ok(Some((Self { groups, offset, route: route.clone() }, merged)))
    }
}

impl Lift for Twins {
    fn offset(&self) -> i64 {
        self.offset
    }

    fn lift(&self, tour: &[usize]) -> Vec<usize> {
        let cities = tour.iter().flat_map(|&group| self.groups.members(group));
        self.route.rotated(cities.map(|&city| city as usize).collect())
    }

    fn project(&self, tour: &[usize]) -> Vec<usize> {
        let groups = tour.iter().map(|&city| (city, self.groups.of(city)));
        let is_first =
            |&(city, group): &(usize, usize)| self.groups.members(group)[0] as usize == city;
        groups.filter(is_first).map(|(_, group)| group).collect()
    }
}

/// For each city, the first that is at its place. One with a fixed edge stays alone. `None` if interrupted, or if a distance is
/// negative: going back and forth could then pay without bound.
fn leaders(route: &Route, interrupt: &Interrupt) -> Result<Option<Vec<u32>>> {
    let (tsp, is_free) =
        (route.tsp(), |city| route.chains().partners(city as u32).next().is_none());
    if let Some((points, _)) = tsp.points() {
        // Adding zero turns −0 into 0.
        return firsts_by(tsp.n(), interrupt, |city| {
            is_free(city).then(|| points[city].map(|x| (x + 0.0).to_bits()))
        });
    }
    let mut has_negative = false;
    let leaders = firsts_by(tsp.n(), interrupt, |city| {
        let row = tsp.row(city)?;
        has_negative |= row.iter().any(|&distance| distance < 0);
        (is_free(city) && row.iter().filter(|&&distance| distance == 0).count() > 1).then_some(row)
    })?;
    Ok(leaders.filter(|_| !has_negative))
}

/// For each city, the first with the same key. One without a key is alone.
fn firsts_by<K: Hash + Eq>(
    n: usize,
    interrupt: &Interrupt,
    mut key: impl FnMut(usize) -> Option<K>,
) -> Result<Option<Vec<u32>>> {
    let (mut firsts, mut seen) = (memory::collected(0..n as u32)?, HashMap::new());
    seen.try_reserve(n).map_err(|_| Error::OutOfMemory { bytes: memory::bytes_of::<K>(n) })?;
    for (city, first) in firsts.iter_mut().enumerate() {
        if interrupt.poll_row(city, n) {
            return Ok(None);
        }
        *first = key(city).map_or(*first, |key| *seen.entry(key).or_insert(*first));
    }
    Ok(Some(firsts))
}

/// The answer is certain wherever a proof could come to rest on it.
fn is_shortcut(tsp: &Tsp, twins: &[u32], places: &[u32]) -> bool {
    let between = |a: u32, b: u32| tsp.between(a as usize, b as usize);
    let (own, stay) = (twins[0], between(twins[0], twins[1]));
    let gains_more_than = |ends: &[u32], slack: i64| {
        let gain = |a, b| between(a, b) + stay - between(a, own) - between(own, b);
        let ends = ends.iter().filter(|&&end| end != own);
        ends.clone().any(|&a| ends.clone().any(|&b| gain(a, b) > slack))
    };
    if places.len() <= MOST_CITIES {
        return gains_more_than(places, 0);
    }
    // Between points only rounding makes shortcuts.
    tsp.points().is_none() && {
        let mut places = places.to_vec();
        places.select_nth_unstable_by_key(SHORTCUT_ENDS, |&place| (between(own, place), place));
        gains_more_than(&places[..=SHORTCUT_ENDS], ROUNDING)
    }
}
