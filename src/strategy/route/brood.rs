//! A whole population within one start, for a region too small for threads to share.

use std::sync::Arc;

use rand::seq::SliceRandom;

use super::breeder::{Breeder, ESet};
use super::frequencies::Frequencies;
use super::greedy;
use super::map::Map;
use super::ring::Tour;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::search::runner::Start;

/// It goes on while more than one couple in this many has a child.
const LIVELY: usize = 10;

/// The best that this many `members` come to, of which `first` is one.
pub(super) fn best(
    map: &Map,
    (first, members): (&Tour, usize),
    breeder: &mut Breeder<'_>,
    interrupt: &Interrupt,
    start: &mut Start<'_>,
) -> Result<Arc<Tour>> {
    let mut population = vec![Arc::new(breeder.improve(map, first.clone(), None, start))];
    let mut best = population[0].clone();
    while population.len() < members
        && start.meter.may_go_on(best.length)
        && let Some(order) = greedy::tour(map, false, &mut start.random, interrupt)?
    {
        let founder = Arc::new(breeder.improve(map, map.measured(order), None, start));
        best = std::cmp::min_by_key(best, founder.clone(), |tour| tour.length);
        population.push(founder);
    }
    let (mut frequencies, count) = (Frequencies::of(&population), population.len());
    loop {
        population.shuffle(&mut start.random);
        let mut births = 0;
        for first in 0..count {
            if !start.meter.may_go_on(best.length) {
                return Ok(best);
            }
            let parents = [first, (first + 1) % count].map(|at| &*population[at]);
            if let Some(child) = breeder.cross(map, parents, ESet::Single, &frequencies, start) {
                frequencies.replace(&population[first], &child);
                (population[first], births) = (Arc::new(child), births + 1);
                best = std::cmp::min_by_key(best, population[first].clone(), |tour| tour.length);
            }
        }
        if LIVELY * births <= count {
            return Ok(best);
        }
    }
}
