//! The operations in SSE2. Their safe twins are in `portable`.
#![allow(unsafe_code)]

#[path = "casts.rs"]
mod casts;

use core::arch::x86_64::*;

pub(super) use casts::{as_bytes, as_words, as_words_mut, from_bytes, from_words};

pub(super) type Bytes = __m128i;
pub(super) type Words = __m128i;

operations! {
    and_bytes: Bytes = |a, b| _mm_and_si128(a, b);
    or_bytes: Bytes = |a, b| _mm_or_si128(a, b);
    equal_bytes: Bytes = |a, b| _mm_cmpeq_epi8(a, b);
    saturating_sub_bytes: Bytes = |a, b| _mm_subs_epu8(a, b);
    add: Words = |a, b| _mm_add_epi16(a, b);
    sub: Words = |a, b| _mm_sub_epi16(a, b);
    and: Words = |a, b| _mm_and_si128(a, b);
    saturating_add: Words = |a, b| _mm_adds_epi16(a, b);
    mul_high: Words = |a, b| _mm_mulhi_epi16(a, b);
    mul_round: Words = |a, b| _mm_add_epi16(
        _mm_slli_epi16::<1>(_mm_mulhi_epi16(a, b)),
        _mm_avg_epu16(_mm_srli_epi16::<14>(_mm_mullo_epi16(a, b)), _mm_setzero_si128()),
    );
}

#[inline(always)]
pub(super) fn shift_right<const BITS: i32>(words: Words) -> Words {
    // SAFETY: as in `operations`.
    unsafe { _mm_srai_epi16::<BITS>(words) }
}

#[inline(always)]
pub(super) fn greater([low, high]: [Words; 2], other: Words) -> Bytes {
    // SAFETY: as in `operations`.
    unsafe { _mm_packs_epi16(_mm_cmpgt_epi16(low, other), _mm_cmpgt_epi16(high, other)) }
}

#[inline(always)]
pub(super) fn bitmask(comparison: Bytes) -> u32 {
    // SAFETY: as in `operations`.
    unsafe { _mm_movemask_epi8(comparison) as u32 }
}

#[inline(always)]
pub(super) fn dot(pairs: impl Iterator<Item = (Words, Words)>) -> i32 {
    // SAFETY: as in `operations`.
    unsafe {
        let four = pairs
            .fold(_mm_setzero_si128(), |sums, (a, b)| _mm_add_epi32(sums, _mm_madd_epi16(a, b)));
        let two = _mm_add_epi32(four, _mm_unpackhi_epi64(four, four));
        _mm_cvtsi128_si32(_mm_add_epi32(two, _mm_shuffle_epi32::<1>(two)))
    }
}
