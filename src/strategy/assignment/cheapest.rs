//! Finds the two least entries of a row, with vectors.

use wide::f32x8;

/// The width of the vectors. Rows are padded to a multiple of it.
pub(super) const LANES: usize = 8;

#[derive(Clone, Copy, Default)]
pub(super) struct Cheapest {
    /// The index of the cheapest entry.
    pub choice: usize,
    /// The cost of the second cheapest entry.
    pub second: f32,
    /// How much more the second cheapest costs than the cheapest.
    pub regret: f32,
}

impl Cheapest {
    /// Compares the sums of `costs` and `prices`. An infinite price rules an entry out.
    #[inline]
    pub(super) fn least(costs: &[f32], prices: &[f32]) -> Self {
        let [mut firsts, mut seconds] = [f32x8::splat(f32::INFINITY); 2];
        let [mut chunk, mut chunks_of_firsts] = [f32x8::splat(0.0); 2];
        for (&costs, &prices) in
            costs.as_chunks::<LANES>().0.iter().zip(prices.as_chunks::<LANES>().0)
        {
            let sums = f32x8::from(costs) + f32x8::from(prices);
            chunks_of_firsts = chunks_of_firsts.fast_max(sums.simd_lt(firsts) & chunk);
            seconds = seconds.fast_min(firsts.fast_max(sums));
            (firsts, chunk) = (firsts.fast_min(sums), chunk + 1.0);
        }
        let mut others = firsts.to_array();
        let first = least(others);
        let lane =
            firsts.simd_eq(f32x8::splat(first)).to_bitmask().trailing_zeros() as usize % LANES;
        others[lane] = seconds.to_array()[lane];
        let (choice, second) =
            (chunks_of_firsts.to_array()[lane] as usize * LANES + lane, least(others));
        Self { choice, second, regret: second - first }
    }
}

/// The least of `all`. None is NaN, so this is quicker than `f32::min`, which tests for that.
#[inline(always)]
pub(super) fn least(all: [f32; LANES]) -> f32 {
    all.into_iter().fold(f32::INFINITY, |least, it| if it < least { it } else { least })
}
