//! Completes a partial assignment greedily, by the largest regret.
//!
//! Where flows are few, a local optimum consists of patches that are each right in themselves, but
//! lie wrongly to each other. Swaps cannot shift a whole patch, but building it anew can.
//!
//! The *regret* of an open position is how much its cheapest element is ahead of its second
//! cheapest, given the positions that are filled. Of the open positions that have a flow with a
//! filled one, that with the largest regret is filled next. So the clear cases come first, and
//! settle the doubtful ones.

use rand::RngExt;

use super::cheapest::{Cheapest, LANES};
use super::float_qap::{FloatQap, add_multiple};
use crate::error::Result;
use crate::memory;
use crate::random::Random;
use crate::search::Meter;

/// The entry of a position that has no element yet.
pub(super) const OPEN: usize = usize::MAX;

/// Ties are broken by a random price for each element, of up to this share of a flow's usual cost.
const JITTER: f32 = 0.01;

/// The marks that take the place of a regret if a position has no filled partner, or is filled
/// itself. Real regrets are never negative, so they come first.
const ISOLATED: f32 = -1.0;
const FILLED: f32 = -2.0;

/// Gives each [`OPEN`] position in `order` one of the unused elements. If it is interrupted, the
/// remaining positions get them in any order.
pub(super) fn complete(
    floats: &FloatQap,
    order: &mut [usize],
    random: &mut Random,
    meter: &Meter<'_>,
) -> Result<()> {
    let (n, rows, terms) = (order.len(), floats.qap.rows(), floats.qap.terms());
    let mut is_used = vec![false; n];
    order.iter().filter(|&&element| element != OPEN).for_each(|&element| is_used[element] = true);
    let elements = Vec::from_iter((0..n).filter(|&element| !is_used[element]));
    let open = Vec::from_iter((0..rows).filter(|&position| order[position] == OPEN));
    let mut index_of = vec![0; rows];
    open.iter().enumerate().for_each(|(index, &position)| index_of[position] = index);

    let width = elements.len().next_multiple_of(LANES);
    let mut prices = vec![f32::INFINITY; width];
    prices[..elements.len()].fill_with(|| JITTER * floats.unit * random.random::<f32>());
    let mut costs: Vec<f32> = memory::zeroed(open.len() * width)?;
    let mut cheapest = vec![Cheapest { regret: ISOLATED, ..Cheapest::default() }; open.len()];
    for (index, &position) in
        open.iter().enumerate().take_while(|(done, _)| !meter.poll_row(*done, n))
    {
        let costs = &mut costs[index * width..][..width];
        costs.iter_mut().zip(&elements).for_each(|(cost, &it)| *cost = floats.alone(position, it));
        let mut is_isolated = true;
        for partner in floats.partners[position].iter().filter(|it| order[it.position] != OPEN) {
            for (term, flow) in partner.flows[..terms].iter().enumerate() {
                let distances = floats.distances(term, order[partner.position]);
                costs
                    .iter_mut()
                    .zip(&elements)
                    .for_each(|(cost, &it)| *cost += flow * distances[it]);
            }
            is_isolated = false;
        }
        if !is_isolated {
            cheapest[index] = Cheapest::least(costs, &prices);
        }
    }

    let mut distances = vec![0.0; terms * width];
    for _ in (0..open.len()).take_while(|&done| !meter.poll_row(done, n)) {
        let most = |best: usize, it: usize| {
            if cheapest[it].regret > cheapest[best].regret { it } else { best }
        };
        let mut next = (0..open.len()).fold(random.random_range(0..open.len()), most);
        if cheapest[next].regret == ISOLATED {
            cheapest[next] = Cheapest::least(&costs[next * width..][..width], &prices);
        }
        let choice = cheapest[next].choice;
        let price = std::mem::replace(&mut prices[choice], f32::INFINITY);
        (order[open[next]], cheapest[next].regret) = (elements[choice], FILLED);
        for (term, row) in distances.chunks_exact_mut(width).enumerate() {
            let all = floats.distances(term, elements[choice]);
            row.iter_mut().zip(&elements).for_each(|(distance, &it)| *distance = all[it]);
        }
        for partner in floats.partners[open[next]].iter().filter(|it| order[it.position] == OPEN) {
            next = index_of[partner.position];
            // The partner sees this flow from its other end, where it belongs to the other term.
            for (flow, row) in
                partner.flows[..terms].iter().rev().zip(distances.chunks_exact(width))
            {
                add_multiple(&mut costs[next * width..][..width], *flow, row);
            }
            cheapest[next] = Cheapest { second: f32::INFINITY, ..Cheapest::default() };
        }
        for (choices, costs) in cheapest.iter_mut().zip(costs.chunks_exact(width)) {
            if choices.regret >= 0.0 && costs[choice] + price <= choices.second {
                *choices = Cheapest::least(costs, &prices);
            }
        }
    }
    let mut left = elements.iter().zip(prices).filter(|(_, price)| price.is_finite());
    for element in order.iter_mut().filter(|element| **element == OPEN) {
        *element = left.next().map_or(OPEN, |(&it, _)| it);
    }
    Ok(())
}
