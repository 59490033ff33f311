//! 256-bit x86 vectors.

use std::arch::x86_64::*;

use super::vector::{last_index, x86_vector};

x86_vector! {
    I16(__m256i), i16, __m256i, Avx2, "avx2,bmi1";
    fn splat(lane: i16) -> Self = Self(_mm256_set1_epi16(lane));
    fn add(self, other: Self) -> Self = Self(_mm256_add_epi16(self.0, other.0));
    fn sub(self, other: Self) -> Self = Self(_mm256_sub_epi16(self.0, other.0));
    fn mul(self, other: Self) -> Self = Self(_mm256_mullo_epi16(self.0, other.0));
    fn max(self, other: Self) -> Self = Self(_mm256_max_epi16(self.0, other.0));
    fn gt(self, other: Self) -> __m256i = _mm256_cmpgt_epi16(self.0, other.0);
    fn and(a: __m256i, b: __m256i) -> __m256i = _mm256_and_si256(a, b);
    fn select(mask: __m256i, yes: Self, no: Self) -> Self = Self(_mm256_blendv_epi8(no.0, yes.0, mask));
    fn bits(mask: __m256i) -> u64 = {
        let (low, high) = (_mm256_castsi256_si128(mask), _mm256_extracti128_si256::<1>(mask));
        _mm_movemask_epi8(_mm_packs_epi16(low, high)) as u64
    };
    fn mul_pairs(self, other: Self) -> Self = Self(_mm256_madd_epi16(self.0, other.0));
    fn transpose(rows: [Self; 4]) -> [Self; 4] = zip(zip(rows));
    fn transpose_back(rows: [Self; 4]) -> [Self; 4] = zip(zip(zip(rows)));
}

/// Interleaves the first two rows with the last two. Within 128 bits, this rotates the five bits
/// of a lane's place by one.
#[inline]
#[target_feature(enable = "avx2")]
fn zip([I16(a), I16(b), I16(c), I16(d)]: [I16; 4]) -> [I16; 4] {
    let (ac_low, ac_high) = (_mm256_unpacklo_epi16(a, c), _mm256_unpackhi_epi16(a, c));
    let (bd_low, bd_high) = (_mm256_unpacklo_epi16(b, d), _mm256_unpackhi_epi16(b, d));
    [I16(ac_low), I16(ac_high), I16(bd_low), I16(bd_high)]
}

x86_vector! {
    I32(__m256i), i32, __m256i, Avx2, "avx2,bmi1";
    fn splat(lane: i32) -> Self = Self(_mm256_set1_epi32(lane));
    fn add(self, other: Self) -> Self = Self(_mm256_add_epi32(self.0, other.0));
    fn sub(self, other: Self) -> Self = Self(_mm256_sub_epi32(self.0, other.0));
    fn mul(self, other: Self) -> Self = Self(_mm256_mullo_epi32(self.0, other.0));
    fn max(self, other: Self) -> Self = Self(_mm256_max_epi32(self.0, other.0));
    fn gt(self, other: Self) -> __m256i = _mm256_cmpgt_epi32(self.0, other.0);
    fn and(a: __m256i, b: __m256i) -> __m256i = _mm256_and_si256(a, b);
    fn select(mask: __m256i, yes: Self, no: Self) -> Self = Self(_mm256_blendv_epi8(no.0, yes.0, mask));
    fn bits(mask: __m256i) -> u64 = _mm256_movemask_ps(_mm256_castsi256_ps(mask)) as u64;
    fn mul_pairs(self, other: Self) -> Self = Self(_mm256_madd_epi16(self.0, other.0));
    fn gather(table: &[i32], indices: Self) -> Self = {
        let indices = _mm256_min_epu32(indices.0, _mm256_set1_epi32(last_index(table)));
        Self(_mm256_i32gather_epi32::<4>(table.as_ptr(), indices))
    };
    fn transpose(rows: [Self; 4]) -> [Self; 4] = {
        let [Self(a), Self(b), Self(c), Self(d)] = rows;
        let (ab_low, ab_high) = (_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b));
        let (cd_low, cd_high) = (_mm256_unpacklo_epi32(c, d), _mm256_unpackhi_epi32(c, d));
        [
            Self(_mm256_unpacklo_epi64(ab_low, cd_low)),
            Self(_mm256_unpackhi_epi64(ab_low, cd_low)),
            Self(_mm256_unpacklo_epi64(ab_high, cd_high)),
            Self(_mm256_unpackhi_epi64(ab_high, cd_high)),
        ]
    };
}

x86_vector! {
    I64(__m256i), i64, __m256i, Avx2, "avx2,bmi1";
    fn splat(lane: i64) -> Self = Self(_mm256_set1_epi64x(lane));
    fn add(self, other: Self) -> Self = Self(_mm256_add_epi64(self.0, other.0));
    fn sub(self, other: Self) -> Self = Self(_mm256_sub_epi64(self.0, other.0));
    fn mul(self, other: Self) -> Self = {
        // AVX2 multiplies only halves: low × low, and the two mixed products shifted up.
        let (a, b) = (self.0, other.0);
        let high_low = _mm256_mul_epu32(_mm256_srli_epi64::<32>(a), b);
        let low_high = _mm256_mul_epu32(a, _mm256_srli_epi64::<32>(b));
        let mixed = _mm256_slli_epi64::<32>(_mm256_add_epi64(high_low, low_high));
        Self(_mm256_add_epi64(_mm256_mul_epu32(a, b), mixed))
    };
    fn max(self, other: Self) -> Self = Self::select(_mm256_cmpgt_epi64(self.0, other.0), self, other);
    fn gt(self, other: Self) -> __m256i = _mm256_cmpgt_epi64(self.0, other.0);
    fn and(a: __m256i, b: __m256i) -> __m256i = _mm256_and_si256(a, b);
    fn select(mask: __m256i, yes: Self, no: Self) -> Self = Self(_mm256_blendv_epi8(no.0, yes.0, mask));
    fn bits(mask: __m256i) -> u64 = _mm256_movemask_pd(_mm256_castsi256_pd(mask)) as u64;
    fn mul_pairs(self, other: Self) -> Self = Self(_mm256_madd_epi16(self.0, other.0));
    fn gather(table: &[i64], indices: Self) -> Self = {
        // The upper half of the limit is 0, so that of each index becomes 0 too.
        let indices = _mm256_min_epu32(indices.0, _mm256_set1_epi64x(last_index(table).into()));
        Self(_mm256_i64gather_epi64::<8>(table.as_ptr(), indices))
    };
    fn transpose(rows: [Self; 4]) -> [Self; 4] = {
        let [Self(a), Self(b), Self(c), Self(d)] = rows;
        [
            Self(_mm256_unpacklo_epi64(a, b)),
            Self(_mm256_unpackhi_epi64(a, b)),
            Self(_mm256_unpacklo_epi64(c, d)),
            Self(_mm256_unpackhi_epi64(c, d)),
        ]
    };
}
