//! The inner loop of a [sweep](super::triangle::Triangle::sweep).

use crate::simd::{Lane, Vector};

/// A u or a v: that of a strip's own positions, and that of each j.
pub(super) type Factor<'a, V> = (V, &'a [<V as Vector>::Lane]);

/// What a sweep adds to one strip.
pub(super) struct Pass<'a, V: Vector, const TERMS: usize, const CROSSES: usize> {
    pub terms: [[Factor<'a, V>; 2]; TERMS],
    /// A lane, and what it gets for each j.
    pub crosses: [(V::Mask, &'a [V::Lane]); CROSSES],
}

impl<V: Vector, const TERMS: usize, const CROSSES: usize> Pass<'_, V, TERMS, CROSSES> {
    /// Returns the best gains.
    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "j also indexes each row of factors")]
    pub(super) fn over<const STORE: bool>(&self, strip: &mut [V]) -> V {
        let (mut best, mut lanes) = (V::splat(V::Lane::MIN), V::indices());
        for j in 0..strip.len().min(V::LANES) {
            let gains = self.update::<STORE>(&mut strip[j], j);
            best = V::select(V::of(0).gt(lanes), best.max(gains), best);
            lanes = lanes.sub(V::of(1));
        }
        for j in V::LANES..strip.len() {
            best = best.max(self.update::<STORE>(&mut strip[j], j));
        }
        best
    }

    /// Likewise for only some j, which lie past the strip's own positions.
    #[inline(always)]
    pub(super) fn over_some<const STORE: bool>(
        &self,
        strip: &mut [V],
        some: impl Iterator<Item = usize>,
    ) -> V {
        let mut best = V::splat(V::Lane::MIN);
        for j in some {
            best = best.max(self.update::<STORE>(&mut strip[j], j));
        }
        best
    }

    #[inline(always)]
    fn update<const STORE: bool>(&self, stored: &mut V, j: usize) -> V {
        let mut gains = *stored;
        for [(u, us), (v, vs)] in self.terms {
            gains = gains.add(u.sub(V::splat(us[j])).mul(v.sub(V::splat(vs[j]))));
        }
        for (lane, changes) in self.crosses {
            gains = gains.add(V::select(lane, V::splat(changes[j]), V::of(0)));
        }
        if STORE {
            *stored = gains;
        }
        gains
    }
}
