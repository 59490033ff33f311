//! The lane trait.

use bytemuck::Pod;

use super::Backend;

/// The integer in a lane: `i16`, `i32` or `i64`.
pub(crate) trait Lane: Pod + Ord + Into<i64> + Send + Sync {
    const MIN: Self;
    const MAX: Self;

    /// The low bits of `value`.
    fn wrap(value: i64) -> Self;

    /// The nearest lane to `value`, for a threshold.
    #[inline(always)]
    fn nearest(value: i64) -> Self {
        Self::wrap(value.clamp(Self::MIN.into(), Self::MAX.into()))
    }

    #[inline(always)]
    fn widen(self) -> i64 {
        self.into()
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self::wrap(self.widen().wrapping_add(other.widen()))
    }
}

macro_rules! lane {
    ($($type:ty),+) => {$(
        impl Lane for $type {
            const MIN: Self = <$type>::MIN;
            const MAX: Self = <$type>::MAX;

            #[inline(always)]
            fn wrap(value: i64) -> Self {
                value as Self
            }
        }
    )+};
}
lane!(i16, i32, i64);

/// A vector of signed integers. Arithmetic wraps, so only values that are compared have to fit.
///
/// Every method must end up inlined into [`vectorized!`]: outside it, each is a slow call.
pub(crate) trait Vector: Pod + Send + Sync {
    type Lane: Lane;
    /// One truth value for each lane.
    type Mask: Copy;

    const BACKEND: Backend;
    const LANES: usize = size_of::<Self>() / size_of::<Self::Lane>();

    /// Calls `body` from a function that is compiled with this type's instructions.
    fn enter<R>(body: impl FnOnce() -> R) -> R;

    fn splat(lane: Self::Lane) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn gt(self, other: Self) -> Self::Mask;
    fn and(a: Self::Mask, b: Self::Mask) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;

    /// Bit i is lane i's truth value.
    fn bits(mask: Self::Mask) -> u64;

    /// Reads both vectors as `i16`s, multiplies them, and adds the products within each 32 bits.
    fn mul_pairs(self, other: Self) -> Self;

    /// The entries of `table` at `indices`. An index that is out of range gives some entry.
    #[inline(always)]
    fn gather(table: &[Self::Lane], mut indices: Self) -> Self {
        let last = last_index(table) as usize;
        for lane in indices.lanes_mut() {
            *lane = table[last.min(lane.widen() as usize)];
        }
        indices
    }

    /// Transposes each block that is 128 bits wide: see [`quads`](super::quads).
    fn transpose(rows: [Self; 4]) -> [Self; 4];

    /// Undoes `transpose`, which is its own inverse where the blocks are square.
    #[inline(always)]
    fn transpose_back(rows: [Self; 4]) -> [Self; 4] {
        Self::transpose(rows)
    }

    /// Whether any lane is true. NEON has an instruction for this, but none for `bits`.
    #[inline(always)]
    fn any(mask: Self::Mask) -> bool {
        Self::bits(mask) != 0
    }

    /// The low bits of `value` in every lane.
    #[inline(always)]
    fn of(value: i64) -> Self {
        Self::splat(Self::Lane::wrap(value))
    }

    /// The lanes from `low` to `high`, both included.
    #[inline(always)]
    fn within(self, low: usize, high: usize) -> Self::Mask {
        Self::and(self.gt(Self::of(low as i64 - 1)), Self::of(high as i64 + 1).gt(self))
    }

    #[inline(always)]
    fn lanes(&self) -> &[Self::Lane] {
        bytemuck::cast_slice(std::slice::from_ref(self))
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [Self::Lane] {
        bytemuck::cast_slice_mut(std::slice::from_mut(self))
    }

    /// 0, 1, 2 and so on.
    #[inline(always)]
    fn indices() -> Self {
        let mut indices = Self::of(0);
        for (index, lane) in indices.lanes_mut().iter_mut().enumerate() {
            *lane = Self::Lane::wrap(index as i64);
        }
        indices
    }

    /// The largest lane. The compiler makes a tree of shuffles of this.
    #[inline(always)]
    fn max_lane(self) -> Self::Lane {
        self.lanes().iter().copied().fold(Self::Lane::MIN, Ord::max)
    }
}

/// Evaluates `$body` with the instructions of the vector type `$vector` switched on.
macro_rules! vectorized {
    ($vector:ty, $body:expr) => {
        <$vector as $crate::simd::Vector>::enter(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorized;

/// The largest lane of `row` and the index of its first occurrence, if it is above `bar`.
#[inline(always)]
pub(crate) fn argmax<V: Vector>(row: &[V], bar: V::Lane) -> Option<(usize, V::Lane)> {
    let mut tops = V::splat(bar);
    for &vector in row {
        tops = tops.max(vector);
    }
    let top = tops.max_lane();
    if top == bar {
        return None;
    }
    // No early exit: where the top lies is unpredictable, and a row is short.
    let below_top = V::of(top.widen() - 1);
    let (mut first, mut negated) = (V::splat(V::Lane::MIN), V::of(0).sub(V::indices()));
    for &vector in row {
        first = V::select(vector.gt(below_top), first.max(negated), first);
        negated = negated.sub(V::of(V::LANES as i64));
    }
    Some((first.max_lane().widen().unsigned_abs() as usize, top))
}

/// The indices of the set bits, from the lowest.
#[inline(always)]
pub(crate) fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        index
    })
}

/// The highest index that a gather may use, which also fits a signed lane.
#[inline(always)]
pub(super) fn last_index<T>(table: &[T]) -> i32 {
    assert!(!table.is_empty());
    (table.len() - 1).min(i32::MAX as usize) as i32
}

/// Implements [`Vector`] for `$name` on x86, from one intrinsic expression for each method.
#[cfg(target_arch = "x86_64")]
macro_rules! x86_vector {
    (
        $name:ident($register:ty), $lane:ty, $mask:ty, $backend:ident, $features:literal;
        $(fn $method:ident $arguments:tt -> $output:ty = $body:expr;)+
    ) => {
        #[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
        #[repr(transparent)]
        pub(super) struct $name($register);

        impl super::Vector for $name {
            type Lane = $lane;
            type Mask = $mask;
            const BACKEND: super::Backend = super::Backend::$backend;

            #[inline(always)]
            fn enter<R>(body: impl FnOnce() -> R) -> R {
                #[target_feature(enable = $features)]
                fn with_features<R>(body: impl FnOnce() -> R) -> R {
                    body()
                }
                // SAFETY: only `dispatch` names this type, after finding these features.
                unsafe { with_features(body) }
            }

            $(
                #[inline(always)]
                fn $method $arguments -> $output {
                    // SAFETY: the intrinsics need only this type's features, and only `dispatch`
                    // names the type, after finding them. None touches memory but the gathers,
                    // which first bring each index down to `last_index`.
                    unsafe { $body }
                }
            )+
        }
    };
}
#[cfg(target_arch = "x86_64")]
pub(super) use x86_vector;
