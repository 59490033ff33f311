//! Selection that keeps a population apart: the best-non-penalized rule of C. Segura and others.

use std::sync::Arc;

use super::genome::Genome;

pub(super) struct Candidate {
    pub genome: Arc<Genome>,
    /// Whether it was apart at the last selection. Two such need not be compared again, since the
    /// distance to keep only shrinks.
    pub was_apart: bool,
}

/// Up to `size` of `candidates`, which are sorted best first. Each is the best that lies at least
/// `apart` from those already chosen or, if none does, the one that lies farthest. Also returns how
/// many are of the first kind.
pub(super) fn choose(
    candidates: Vec<Candidate>,
    size: usize,
    apart: u64,
    distance: impl Fn(&Genome, &Genome) -> u64,
) -> (Vec<Arc<Genome>>, usize) {
    let (mut chosen, mut newcomers, mut crowded) = (Vec::new(), Vec::new(), Vec::new());
    for Candidate { genome, was_apart } in candidates {
        if chosen.len() == size {
            break;
        }
        // The member that a child is too near to is most often of about its own quality.
        let mut rivals = if was_apart { &newcomers } else { &chosen }.iter().rev();
        if rivals.all(|other: &Arc<Genome>| distance(&genome, other) >= apart) {
            newcomers.extend((!was_apart).then(|| genome.clone()));
            chosen.push(genome);
        } else {
            crowded.push(genome);
        }
    }
    let apart_count = chosen.len();
    let mut gaps = vec![u64::MAX; crowded.len()];
    let mut measured = 0;
    while chosen.len() < size {
        for (gap, candidate) in gaps.iter_mut().zip(&crowded) {
            *gap = chosen[measured..]
                .iter()
                .map(|other| distance(candidate, other))
                .fold(*gap, u64::min);
        }
        measured = chosen.len();
        let Some(farthest) = (0..gaps.len()).max_by_key(|&index| gaps[index]) else { break };
        gaps.swap_remove(farthest);
        chosen.push(crowded.swap_remove(farthest));
    }
    (chosen, apart_count)
}
