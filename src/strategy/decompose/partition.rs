//! Two ways to cut a graph's vertices into sets that some best order keeps together.

use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::{Digraph, Side};

/// Sets of vertices, stored one after the other.
pub(crate) struct Partition {
    pub vertices: Vec<u32>,
    /// Where each set begins, and where the last ends.
    pub starts: Vec<u32>,
}

impl Partition {
    pub(crate) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn sets(&self) -> impl Iterator<Item = &[u32]> {
        self.starts.windows(2).map(|ends| &self.vertices[ends[0] as usize..ends[1] as usize])
    }

    /// For each vertex: the number of its set, and its own number within that.
    pub(crate) fn places(&self) -> Result<Vec<[u32; 2]>> {
        let mut places = memory::zeroed(self.vertices.len())?;
        for (number, set) in (0..).zip(self.sets()) {
            (0..).zip(set).for_each(|(own, &vertex)| places[vertex as usize] = [number, own]);
        }
        Ok(places)
    }
}

/// The strong components, in an order in which every arc between two points forward. This is R.
/// Tarjan's algorithm, without recursion. Returns `None` if interrupted.
///
/// The successors of a vertex are those of its `candidates` that pass `is_arc`. That is asked only
/// where the answer matters, which in a dense matrix is hardly anywhere.
pub(crate) fn strong_components<I: Iterator<Item = u32>>(
    n: usize,
    candidates: impl Fn(u32) -> I,
    is_arc: impl Fn(u32, u32) -> bool,
    interrupt: &Interrupt,
) -> Result<Option<Partition>> {
    const UNSEEN: u32 = 0;
    const DONE: u32 = u32::MAX;
    // For each open vertex, the lowest place in `open` that it is known to reach, counted from 1.
    let mut lowest = memory::zeroed::<u32>(n)?;
    let (mut open, mut path) = (memory::reserved::<u32>(n)?, memory::reserved::<(u32, u32, I)>(n)?);
    let (mut vertices, mut starts) = (memory::zeroed(n)?, memory::reserved(n + 1)?);
    let (mut roots, mut unplaced) = (0..n as u32, n);
    starts.push(n as u32);
    for turn in 1.. {
        let entered = match path.last_mut() {
            Some((vertex, _, rest)) => rest.find(|&next| {
                let reached = lowest[next as usize];
                let is_lower = reached < lowest[*vertex as usize] && is_arc(*vertex, next);
                if is_lower && reached != UNSEEN {
                    lowest[*vertex as usize] = reached;
                }
                is_lower && reached == UNSEEN
            }),
            None => roots.find(|&root| lowest[root as usize] == UNSEEN),
        };
        if let Some(vertex) = entered {
            open.push(vertex);
            lowest[vertex as usize] = open.len() as u32;
            path.push((vertex, open.len() as u32, candidates(vertex)));
        } else if let Some((vertex, own, _)) = path.pop() {
            let reached = lowest[vertex as usize];
            if reached == own {
                for member in open.drain(own as usize - 1..).rev() {
                    unplaced -= 1;
                    (vertices[unplaced], lowest[member as usize]) = (member, DONE);
                }
                starts.push(unplaced as u32);
            } else if let Some(&(parent, ..)) = path.last() {
                lowest[parent as usize] = lowest[parent as usize].min(reached);
            }
        } else {
            break;
        }
        if interrupt.poll_row(turn, n) {
            return Ok(None);
        }
    }
    starts.reverse();
    Ok(Some(Partition { vertices, starts }))
}

/// Blocks of vertices that some best order has side by side.
///
/// If the only arc into a vertex outweighs all that leave it, the vertex loses nothing by moving to
/// just behind that arc's tail. The same holds for the only arc out. A merge only makes the other
/// arcs of a block lighter, so one pass can make all merges.
pub(crate) fn blocks(graph: &Digraph) -> Result<Partition> {
    const END: u32 = u32::MAX;
    let n = graph.n();
    // Each block is a linked list. Its first vertex knows its last, and the others an earlier one.
    let (mut earlier, mut last) = (memory::collected(graph.vertices())?, memory::zeroed::<u32>(n)?);
    let mut next = memory::collected(std::iter::repeat_n(END, n))?;
    last.copy_from_slice(&earlier);
    for vertex in graph.vertices() {
        let binding = |side: Side| {
            let &[only] = graph.side(vertex, side) else { return None };
            let others = graph.side(vertex, side.other()).iter().map(|link| link.skew.abs());
            let ends =
                if side == Side::Out { [vertex, only.vertex] } else { [only.vertex, vertex] };
            (only.skew.abs() >= others.sum()).then_some(ends)
        };
        let Some(ends) = Side::BOTH.into_iter().find_map(binding) else { continue };
        let [front, back] = ends.map(|end| root_of(&mut earlier, end));
        if front != back {
            next[last[front as usize] as usize] = back;
            (last[front as usize], earlier[back as usize]) = (last[back as usize], front);
        }
    }
    let (mut vertices, mut starts) = (memory::reserved(n)?, memory::reserved(n + 1)?);
    for first in graph.vertices().filter(|&vertex| earlier[vertex as usize] == vertex) {
        starts.push(vertices.len() as u32);
        let after = |&vertex: &u32| Some(next[vertex as usize]).filter(|&next| next != END);
        vertices.extend(std::iter::successors(Some(first), after));
    }
    starts.push(n as u32);
    Ok(Partition { vertices, starts })
}

/// The root of the tree that has `vertex` in a union-find forest. It halves the path for next time.
pub(crate) fn root_of(parents: &mut [u32], mut vertex: u32) -> u32 {
    while parents[vertex as usize] != vertex {
        parents[vertex as usize] = parents[parents[vertex as usize] as usize];
        vertex = parents[vertex as usize];
    }
    vertex
}
