//! The operations in NEON. Their safe twins are in `portable`.
#![allow(unsafe_code)]

#[path = "casts.rs"]
mod casts;

use core::arch::aarch64::*;

pub(super) use casts::{as_bytes, as_words, as_words_mut, from_bytes, from_words};

pub(super) type Bytes = uint8x16_t;
pub(super) type Words = int16x8_t;

operations! {
    and_bytes: Bytes = |a, b| vandq_u8(a, b);
    or_bytes: Bytes = |a, b| vorrq_u8(a, b);
    equal_bytes: Bytes = |a, b| vceqq_u8(a, b);
    saturating_sub_bytes: Bytes = |a, b| vqsubq_u8(a, b);
    add: Words = |a, b| vaddq_s16(a, b);
    sub: Words = |a, b| vsubq_s16(a, b);
    and: Words = |a, b| vandq_s16(a, b);
    saturating_add: Words = |a, b| vqaddq_s16(a, b);
    mul_high: Words = |a, b| vuzp2q_s16(
        vreinterpretq_s16_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b))),
        vreinterpretq_s16_s32(vmull_high_s16(a, b)),
    );
    mul_round: Words = |a, b| vqrdmulhq_s16(a, b);
}

#[inline(always)]
pub(super) fn shift_right<const BITS: i32>(words: Words) -> Words {
    // SAFETY: as in `operations`.
    unsafe { vshrq_n_s16::<BITS>(words) }
}

#[inline(always)]
pub(super) fn greater([low, high]: [Words; 2], other: Words) -> Bytes {
    // SAFETY: as in `operations`.
    unsafe { vmovn_high_u16(vmovn_u16(vcgtq_s16(low, other)), vcgtq_s16(high, other)) }
}

#[inline(always)]
pub(super) fn bitmask(comparison: Bytes) -> u32 {
    const BITS: Bytes = from_bytes([1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);

    // SAFETY: as in `operations`.
    unsafe {
        let bits = vandq_u8(comparison, BITS);
        // Each lane of the low half is paired with one of the high half, as a 16-bit number.
        vaddvq_u16(vreinterpretq_u16_u8(vzip1q_u8(bits, vextq_u8::<8>(bits, bits)))).into()
    }
}

#[inline(always)]
pub(super) fn dot(pairs: impl Iterator<Item = (Words, Words)>) -> i32 {
    // SAFETY: as in `operations`.
    unsafe {
        vaddvq_s32(pairs.fold(vdupq_n_s32(0), |sums, (a, b)| {
            vmlal_high_s16(vmlal_s16(sums, vget_low_s16(a), vget_low_s16(b)), a, b)
        }))
    }
}
