//! Completes a partial assignment the way a crystal grows.
//!
//! Swaps cannot shift a patch that is right in itself but lies in the wrong place, and with few flows
//! such patches are what local optima consist of. Growing from one patch gives all others its frame.
//!
//! Of the open positions that have a partner in place, the one with the most regret goes next: that
//! whose cheapest element is ahead of its second by most. So the plain cases settle the doubtful ones.

use rand::RngExt;

use super::offer::{LANES, Offer};
use super::sketch::{Sketch, add_multiple};
use crate::error::Result;
use crate::memory;
use crate::random::Random;
use crate::search::meter::Meter;

/// Stands for the element of an open position.
pub(super) const OPEN: usize = usize::MAX;

/// Ties are broken by a random price for each element, of up to this share of a flow's usual cost.
const JITTER: f32 = 0.01;

/// The regret of a position that has no partner in place, and of one that is filled.
const APART: f32 = -1.0;
const FILLED: f32 = -2.0;

/// Gives each [`OPEN`] position in `order` one of the unused elements. If interrupted, it gives the
/// rest any.
pub(super) fn grow(
    sketch: &Sketch,
    order: &mut [usize],
    random: &mut Random,
    meter: &Meter<'_>,
) -> Result<()> {
    let (n, rows, terms) = (order.len(), sketch.qap.rows(), sketch.qap.terms());
    let mut is_used = vec![false; n];
    order.iter().filter(|&&element| element != OPEN).for_each(|&element| is_used[element] = true);
    let elements = Vec::from_iter((0..n).filter(|&element| !is_used[element]));
    let open = Vec::from_iter((0..rows).filter(|&position| order[position] == OPEN));
    let mut index_of = vec![0; rows];
    open.iter().enumerate().for_each(|(index, &position)| index_of[position] = index);

    let width = elements.len().next_multiple_of(LANES);
    let mut prices = vec![f32::INFINITY; width];
    prices[..elements.len()].fill_with(|| JITTER * sketch.unit * random.random::<f32>());
    let mut costs: Vec<f32> = memory::zeroed(open.len() * width)?;
    let mut offers = vec![Offer { regret: APART, ..Offer::default() }; open.len()];
    for (index, &position) in
        open.iter().enumerate().take_while(|(done, _)| !meter.poll_row(*done, n))
    {
        let costs = &mut costs[index * width..][..width];
        costs.iter_mut().zip(&elements).for_each(|(cost, &it)| *cost = sketch.alone(position, it));
        let mut is_apart = true;
        for partner in sketch.partners[position].iter().filter(|it| order[it.position] != OPEN) {
            for (term, flow) in partner.flows[..terms].iter().enumerate() {
                let distances = sketch.distances(term, order[partner.position]);
                costs
                    .iter_mut()
                    .zip(&elements)
                    .for_each(|(cost, &it)| *cost += flow * distances[it]);
            }
            is_apart = false;
        }
        if !is_apart {
            offers[index] = Offer::least(costs, &prices);
        }
    }

    let mut distances = vec![0.0; terms * width];
    for _ in (0..open.len()).take_while(|&done| !meter.poll_row(done, n)) {
        let most = |best: usize, it: usize| {
            if offers[it].regret > offers[best].regret { it } else { best }
        };
        let mut next = (0..open.len()).fold(random.random_range(0..open.len()), most);
        if offers[next].regret == APART {
            offers[next] = Offer::least(&costs[next * width..][..width], &prices);
        }
        let choice = offers[next].choice;
        let price = std::mem::replace(&mut prices[choice], f32::INFINITY);
        (order[open[next]], offers[next].regret) = (elements[choice], FILLED);
        for (term, row) in distances.chunks_exact_mut(width).enumerate() {
            let all = sketch.distances(term, elements[choice]);
            row.iter_mut().zip(&elements).for_each(|(distance, &it)| *distance = all[it]);
        }
        for partner in sketch.partners[open[next]].iter().filter(|it| order[it.position] == OPEN) {
            next = index_of[partner.position];
            // A flow in this row is the other term's in the partner's.
            for (flow, row) in
                partner.flows[..terms].iter().rev().zip(distances.chunks_exact(width))
            {
                add_multiple(&mut costs[next * width..][..width], *flow, row);
            }
            offers[next] = Offer { fallback: f32::INFINITY, ..Offer::default() };
        }
        for (offer, costs) in offers.iter_mut().zip(costs.chunks_exact(width)) {
            if offer.regret >= 0.0 && costs[choice] + price <= offer.fallback {
                *offer = Offer::least(costs, &prices);
            }
        }
    }
    let mut left = elements.iter().zip(prices).filter(|(_, price)| price.is_finite());
    for element in order.iter_mut().filter(|element| **element == OPEN) {
        *element = left.next().map_or(OPEN, |(&it, _)| it);
    }
    Ok(())
}
