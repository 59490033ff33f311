//! 512-bit x86 vectors.

use std::arch::x86_64::*;

use super::vector::{last_index, x86_vector};

x86_vector! {
    I16(__m512i), i16, __mmask32, Avx512, "avx512f,avx512dq,avx512bw,avx512vl,bmi1";
    fn splat(lane: i16) -> Self = Self(_mm512_set1_epi16(lane));
    fn add(self, other: Self) -> Self = Self(_mm512_add_epi16(self.0, other.0));
    fn sub(self, other: Self) -> Self = Self(_mm512_sub_epi16(self.0, other.0));
    fn mul(self, other: Self) -> Self = Self(_mm512_mullo_epi16(self.0, other.0));
    fn max(self, other: Self) -> Self = Self(_mm512_max_epi16(self.0, other.0));
    fn gt(self, other: Self) -> __mmask32 = _mm512_cmpgt_epi16_mask(self.0, other.0);
    fn and(a: __mmask32, b: __mmask32) -> __mmask32 = _kand_mask32(a, b);
    fn select(mask: __mmask32, yes: Self, no: Self) -> Self = Self(_mm512_mask_blend_epi16(mask, no.0, yes.0));
    fn bits(mask: __mmask32) -> u64 = _cvtmask32_u32(mask).into();
    fn mul_pairs(self, other: Self) -> Self = Self(_mm512_madd_epi16(self.0, other.0));
    fn transpose(rows: [Self; 4]) -> [Self; 4] = zip(zip(rows));
    fn transpose_back(rows: [Self; 4]) -> [Self; 4] = zip(zip(zip(rows)));
}

/// Interleaves the first two rows with the last two. Within 128 bits, this rotates the five bits
/// of a lane's place by one.
#[inline]
#[target_feature(enable = "avx512bw")]
fn zip([I16(a), I16(b), I16(c), I16(d)]: [I16; 4]) -> [I16; 4] {
    let (ac_low, ac_high) = (_mm512_unpacklo_epi16(a, c), _mm512_unpackhi_epi16(a, c));
    let (bd_low, bd_high) = (_mm512_unpacklo_epi16(b, d), _mm512_unpackhi_epi16(b, d));
    [I16(ac_low), I16(ac_high), I16(bd_low), I16(bd_high)]
}

x86_vector! {
    I32(__m512i), i32, __mmask16, Avx512, "avx512f,avx512dq,avx512bw,avx512vl,bmi1";
    fn splat(lane: i32) -> Self = Self(_mm512_set1_epi32(lane));
    fn add(self, other: Self) -> Self = Self(_mm512_add_epi32(self.0, other.0));
    fn sub(self, other: Self) -> Self = Self(_mm512_sub_epi32(self.0, other.0));
    fn mul(self, other: Self) -> Self = Self(_mm512_mullo_epi32(self.0, other.0));
    fn max(self, other: Self) -> Self = Self(_mm512_max_epi32(self.0, other.0));
    fn gt(self, other: Self) -> __mmask16 = _mm512_cmpgt_epi32_mask(self.0, other.0);
    fn and(a: __mmask16, b: __mmask16) -> __mmask16 = _kand_mask16(a, b);
    fn select(mask: __mmask16, yes: Self, no: Self) -> Self = Self(_mm512_mask_blend_epi32(mask, no.0, yes.0));
    fn bits(mask: __mmask16) -> u64 = _cvtmask16_u32(mask).into();
    fn mul_pairs(self, other: Self) -> Self = Self(_mm512_madd_epi16(self.0, other.0));
    fn gather(table: &[i32], indices: Self) -> Self = {
        let indices = _mm512_min_epu32(indices.0, _mm512_set1_epi32(last_index(table)));
        Self(_mm512_i32gather_epi32::<4>(indices, table.as_ptr()))
    };
    fn transpose(rows: [Self; 4]) -> [Self; 4] = {
        let [Self(a), Self(b), Self(c), Self(d)] = rows;
        let (ab_low, ab_high) = (_mm512_unpacklo_epi32(a, b), _mm512_unpackhi_epi32(a, b));
        let (cd_low, cd_high) = (_mm512_unpacklo_epi32(c, d), _mm512_unpackhi_epi32(c, d));
        [
            Self(_mm512_unpacklo_epi64(ab_low, cd_low)),
            Self(_mm512_unpackhi_epi64(ab_low, cd_low)),
            Self(_mm512_unpacklo_epi64(ab_high, cd_high)),
            Self(_mm512_unpackhi_epi64(ab_high, cd_high)),
        ]
    };
}

x86_vector! {
    I64(__m512i), i64, __mmask8, Avx512, "avx512f,avx512dq,avx512bw,avx512vl,bmi1";
    fn splat(lane: i64) -> Self = Self(_mm512_set1_epi64(lane));
    fn add(self, other: Self) -> Self = Self(_mm512_add_epi64(self.0, other.0));
    fn sub(self, other: Self) -> Self = Self(_mm512_sub_epi64(self.0, other.0));
    fn mul(self, other: Self) -> Self = Self(_mm512_mullo_epi64(self.0, other.0));
    fn max(self, other: Self) -> Self = Self(_mm512_max_epi64(self.0, other.0));
    fn gt(self, other: Self) -> __mmask8 = _mm512_cmpgt_epi64_mask(self.0, other.0);
    fn and(a: __mmask8, b: __mmask8) -> __mmask8 = _kand_mask8(a, b);
    fn select(mask: __mmask8, yes: Self, no: Self) -> Self = Self(_mm512_mask_blend_epi64(mask, no.0, yes.0));
    fn bits(mask: __mmask8) -> u64 = _cvtmask8_u32(mask).into();
    fn mul_pairs(self, other: Self) -> Self = Self(_mm512_madd_epi16(self.0, other.0));
    fn gather(table: &[i64], indices: Self) -> Self = {
        // The upper half of the limit is 0, so that of each index becomes 0 too.
        let indices = _mm512_min_epu32(indices.0, _mm512_set1_epi64(last_index(table).into()));
        Self(_mm512_i64gather_epi64::<8>(indices, table.as_ptr()))
    };
    fn transpose(rows: [Self; 4]) -> [Self; 4] = {
        let [Self(a), Self(b), Self(c), Self(d)] = rows;
        [
            Self(_mm512_unpacklo_epi64(a, b)),
            Self(_mm512_unpackhi_epi64(a, b)),
            Self(_mm512_unpacklo_epi64(c, d)),
            Self(_mm512_unpackhi_epi64(c, d)),
        ]
    };
}
