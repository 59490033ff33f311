//! The vectors that the build target guarantees, through `wide`.

use bytemuck::{Pod, Zeroable, cast};
use wide::{i16x8, i16x16, i32x4, i32x8, i64x2, i64x4};

use super::{Backend, Vector};

macro_rules! portable_vector {
    ($($name:ident($wide:ty), $lane:ty, $half:ty, $bits:expr;)+) => {$(
        #[derive(Clone, Copy, Pod, Zeroable)]
        #[repr(transparent)]
        pub(super) struct $name($wide);

        impl Vector for $name {
            type Lane = $lane;
            type Mask = $wide;
            const BACKEND: Backend = Backend::Portable;

            #[inline(always)]
            fn enter<R>(body: impl FnOnce() -> R) -> R {
                body()
            }

            #[inline(always)]
            fn splat(lane: $lane) -> Self {
                Self(<$wide>::splat(lane))
            }

            #[inline(always)]
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }

            #[inline(always)]
            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }

            #[inline(always)]
            fn mul(self, other: Self) -> Self {
                Self(self.0 * other.0)
            }

            #[inline(always)]
            fn max(self, other: Self) -> Self {
                Self(self.0.max(other.0))
            }

            #[inline(always)]
            fn gt(self, other: Self) -> $wide {
                self.0.simd_gt(other.0)
            }

            #[inline(always)]
            fn and(a: $wide, b: $wide) -> $wide {
                a & b
            }

            #[inline(always)]
            fn select(mask: $wide, yes: Self, no: Self) -> Self {
                Self(mask.select(yes.0, no.0))
            }

            #[inline(always)]
            fn bits(mask: $wide) -> u64 {
                $bits(mask).into()
            }

            #[inline(always)]
            fn any(mask: $wide) -> bool {
                mask.any()
            }

            #[inline(always)]
            fn max_lane(self) -> $lane {
                self.0.reduce_max()
            }

            #[inline(always)]
            fn mul_pairs(self, other: Self) -> Self {
                cast(cast::<Self, i16x16>(self).dot(cast(other)))
            }

            #[inline(always)]
            fn transpose(rows: [Self; 4]) -> [Self; 4] {
                let mut rows: [[$half; 2]; 4] = cast(rows);
                for square in rows.chunks_exact_mut(Self::LANES / 2) {
                    for half in 0..2 {
                        let turned = <$half>::transpose(std::array::from_fn(|row| square[row][half]));
                        square.iter_mut().zip(turned).for_each(|(row, turned)| row[half] = turned);
                    }
                }
                cast(rows)
            }
        }
    )+};
}

/// NEON gathers bits by a sum across a register, which is slow. Narrowing first makes two sums one.
#[inline(always)]
fn narrow_bits(mask: i32x8) -> u32 {
    if cfg!(target_arch = "aarch64") {
        i16x8::from_i32x8_truncate(mask).to_bitmask()
    } else {
        mask.to_bitmask()
    }
}

portable_vector! {
    I32(i32x8), i32, i32x4, narrow_bits;
    I64(i64x4), i64, i64x2, i64x4::to_bitmask;
}
