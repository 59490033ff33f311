//! The partition crossover, which takes the better of two orders in each piece of a graph.
//!
//! Without the arcs that both orders go against, the graph falls into strong components, which are
//! small if the orders are alike. Each takes the order that suits it better. So a gain in one corner
//! of a large graph is kept, whatever was lost elsewhere.

use super::order::KeyedOrder;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::problem::{Digraph, Side};
use crate::strategy::decompose::partition;

/// An order that is no worse than either parent, and like the first where they tie.
pub(super) fn cross(
    graph: &Digraph,
    parents: [&KeyedOrder; 2],
    interrupt: &Interrupt,
) -> Result<KeyedOrder> {
    let keys = parents.map(|parent| &parent.keys[..]);
    let against = |from: u32, to: u32| keys.map(|keys| keys[from as usize] > keys[to as usize]);
    let successors = |vertex| graph.side(vertex, Side::Out).iter().map(|link| link.vertex);
    let is_open = |from, to| against(from, to) != [true; 2];
    let components = partition::strong_components(graph.n(), successors, is_open, interrupt)?;
    let Some(components) = components else {
        return Ok(parents[usize::from(parents[1].cost < parents[0].cost)].clone());
    };

    let (places, mut order) = (components.places()?, Vec::with_capacity(graph.n()));
    for set in components.sets() {
        let arcs = set.iter().flat_map(|&vertex| graph.arcs_from(vertex));
        let inner =
            arcs.filter(|&(from, to, _)| places[from as usize][0] == places[to as usize][0]);
        let [first, second] = inner.fold([0, 0], |costs, (from, to, weight)| {
            [0, 1].map(|it| costs[it] + i64::from(against(from, to)[it]) * weight)
        });
        let (better, begin) = (keys[usize::from(second < first)], order.len());
        order.extend(set.iter().map(|&vertex| vertex as usize));
        order[begin..].sort_unstable_by_key(|&vertex| better[vertex]);
    }
    KeyedOrder::measured(&order, graph)
}
