//! Selection that keeps a population apart: the best-non-penalized rule of C. Segura and others.

use std::sync::Arc;

use super::genome::{Genes, Genome};

/// Up to `size` of `candidates`, which are sorted best first. Each is the best that lies at least
/// `apart` from those already chosen or, if none does, the one that lies farthest.
pub(super) fn choose<G: Genes>(
    candidates: Vec<Arc<Genome>>,
    size: usize,
    apart: u64,
) -> Vec<Arc<Genome>> {
    let mut chosen: Vec<Arc<Genome>> = Vec::new();
    let mut crowded: Vec<Arc<Genome>> = Vec::new();
    for candidate in candidates {
        if chosen.len() == size {
            return chosen;
        }
        let is_apart = chosen.iter().all(|other| G::distance(&candidate, other) >= apart);
        if is_apart { &mut chosen } else { &mut crowded }.push(candidate);
    }
    let mut gaps = vec![u64::MAX; crowded.len()];
    let mut measured = 0;
    while chosen.len() < size {
        for (gap, candidate) in gaps.iter_mut().zip(&crowded) {
            *gap = chosen[measured..]
                .iter()
                .map(|other| G::distance(candidate, other))
                .fold(*gap, u64::min);
        }
        measured = chosen.len();
        let Some(farthest) = (0..gaps.len()).max_by_key(|&index| gaps[index]) else { break };
        gaps.swap_remove(farthest);
        chosen.push(crowded.swap_remove(farthest));
    }
    chosen
}
