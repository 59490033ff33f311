//! Selection that keeps a population apart: the best-non-penalized rule of C. Segura and others.

use std::sync::Arc;

use super::Individual;

/// Chooses up to `size` of `candidates`, which are sorted best first. Each survivor is the best that
/// keeps `min_distance` from those already chosen or, once none does, the one that lies farthest.
/// Returns the survivors, and how many of them keep that distance.
///
/// A candidate's flag says whether it kept the distance at the last selection. Two such candidates
/// need not be compared again, since the minimum distance only shrinks.
pub(super) fn choose(
    candidates: Vec<(Arc<Individual>, bool)>,
    size: usize,
    min_distance: u64,
    distance: fn(&Individual, &Individual) -> u64,
) -> (Vec<Arc<Individual>>, usize) {
    let [mut chosen, mut newly_chosen, mut too_near] = [size; 3].map(Vec::with_capacity);
    for (candidate, was_apart) in candidates {
        if chosen.len() == size {
            break;
        }
        // The last chosen are compared first, since a child is most often near a member of its quality.
        let mut others = if was_apart { &newly_chosen } else { &chosen }.iter().rev();
        if others.all(|other: &Arc<Individual>| distance(&candidate, other) >= min_distance) {
            newly_chosen.extend((!was_apart).then(|| candidate.clone()));
            chosen.push(candidate);
        } else {
            too_near.push(candidate);
        }
    }
    // For each candidate that is left, the distance to the nearest of the first `measured` survivors.
    let (apart_count, mut nearest, mut measured) =
        (chosen.len(), vec![u64::MAX; too_near.len()], 0);
    while chosen.len() < size {
        for (least, candidate) in nearest.iter_mut().zip(&too_near) {
            let distances = chosen[measured..].iter().map(|other| distance(candidate, other));
            *least = distances.fold(*least, u64::min);
        }
        measured = chosen.len();
        let Some(farthest) = (0..nearest.len()).max_by_key(|&index| nearest[index]) else { break };
        nearest.swap_remove(farthest);
        chosen.push(too_near.swap_remove(farthest));
    }
    (chosen, apart_count)
}
