//! Merges *twins*, cities that are at the same place, and restores them afterwards.
//!
//! Twins lose nothing by being visited in a row, unless their place is a *shortcut*: a way between
//! two others that is shorter than the direct one. A best tour may pass a shortcut again, at most
//! once for each other place, so that many of its twins stay unmerged.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;

use super::Groups;
use crate::error::{Error, Result};
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::{Route, Tsp};
use crate::search::Lift;
use crate::strategy::route::exact::MOST_CITIES;

/// To save time in a large matrix, shortcuts are sought only between this many nearest places.
const SHORTCUT_ENDS: usize = 8;

/// A way can be this much shorter than the direct one just because three distances were rounded.
const ROUNDING: i64 = 1;

pub(crate) struct Twins {
    pub groups: Groups,
    /// The sum of the distances between twins, which some metrics round up.
    offset: i64,
}

impl Twins {
    /// The twins, and the distances with one city for each group of them. Those cities are numbered
    /// along `curve`, so that cities near each other are near in memory too. Returns `None` if
    /// interrupted, or if the result would be the same matrix again.
    pub(crate) fn merge(
        route: &Route,
        curve: &[u32],
        interrupt: &Interrupt,
    ) -> Result<Option<(Self, Tsp)>> {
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
        let merged = tsp.restricted_to(&firsts(&groups)?, interrupt)?;
        Ok(merged.map(|merged| (Self { groups, offset }, merged)))
    }

    /// The way from the merged instance to `route`, which visits twins in a row, and the way back.
    pub(crate) fn lift_and_projection(
        self,
        route: Route,
    ) -> (Lift, impl Fn(&[usize]) -> Vec<usize>) {
        let groups = Arc::new(self.groups);
        let own = groups.clone();
        let lift = Lift::new(self.offset, move |tour| {
            let cities = tour.iter().flat_map(|&group| own.members(group));
            route.rotated(cities.map(|&city| city as usize).collect())
        });
        (lift, move |tour: &[usize]| {
            let is_first = |&&city: &&usize| groups.members(groups.of(city))[0] as usize == city;
            tour.iter().filter(is_first).map(|&city| groups.of(city)).collect()
        })
    }
}

/// For each city, the first one at its place. A city with a fixed edge stays alone. Returns `None`
/// if interrupted, or if a distance is negative: going back and forth could then pay without bound.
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

/// Whether the place of `twins` is a shortcut between two `places`. The test is exact whenever the
/// places are so few that a proof could depend on it.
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
