//! R. Karp's patching: the subtours of a best assignment, joined into one ring.
//!
//! Where one-way distances have no geometry, the subtours are few and this is close to the optimum.
//! A greedy tour is then at its worst, since its last edges are as long as any.

use crate::interrupt::Interrupt;
use crate::problem::Route;

/// The most subtours to patch. More are a sign of geometry, where patching is slow and poor.
const MOST_SUBTOURS: usize = 100;

/// Joins the subtours that `edges` form with the fixed edges, largest first, each by the cheapest
/// exchange of two edges. Returns `None` if interrupted, or if the subtours are too many.
pub(crate) fn ring(
    route: &Route,
    edges: &[[usize; 2]],
    interrupt: &Interrupt,
) -> Option<Vec<usize>> {
    let n = route.ring_size();
    let (mut next, mut is_loose) = (vec![0; n], vec![false; n]);
    route.chains().edges().for_each(|[from, to]| next[from as usize] = to as usize);
    edges.iter().for_each(|&[from, to]| (next[from], is_loose[from]) = (to, true));

    // Of each subtour, the stops whose edge may be cut.
    let mut subtours = Vec::new();
    for &[first, _] in edges {
        if is_loose[first] {
            let is_taken = |&stop: &usize| std::mem::take(&mut is_loose[stop]);
            subtours.push(Vec::from_iter(subtour(&next, first).filter(is_taken)));
        }
    }
    subtours.sort_by_key(Vec::len);
    let (mut joined, mut rows) = (subtours.pop().filter(|_| subtours.len() < MOST_SUBTOURS)?, 0);
    for mut stops in subtours.into_iter().rev() {
        let mut best = (i64::MAX, 0, 0);
        for &a in &stops {
            for &b in &joined {
                let cut = route.leg(a, next[a]) + route.leg(b, next[b]);
                best = best.min((route.leg(a, next[b]) + route.leg(b, next[a]) - cut, a, b));
            }
            rows += 1;
            if interrupt.poll_row(rows, n) {
                return None;
            }
        }
        next.swap(best.1, best.2);
        joined.append(&mut stops);
    }
    Some(subtour(&next, 0).collect())
}

fn subtour(next: &[usize], first: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(first), move |&stop| Some(next[stop]).filter(|&stop| stop != first))
}
