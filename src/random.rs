//! The one source of randomness: a portable generator for each (seed, stream).

use rand::SeedableRng;
use rand::seq::SliceRandom;

pub(crate) type Random = rand::rngs::Xoshiro256PlusPlus;

/// The generator of start number `stream`. It depends on nothing that ran before.
pub(crate) fn stream(seed: u64, stream: u64) -> Random {
    // Scrambling the seed first keeps (seed, stream + 1) apart from (seed + 1, stream).
    let key = rand::Rng::next_u64(&mut Random::seed_from_u64(seed));
    Random::seed_from_u64(key ^ stream)
}

/// A uniformly random permutation of `0..n`.
pub(crate) fn permutation(n: usize, random: &mut Random) -> Vec<usize> {
    let mut order: Vec<usize> = (0..n).collect();
    order.shuffle(random);
    order
}
