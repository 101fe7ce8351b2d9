//! The operations as loops over arrays, which define what the instructions must give.

use core::array::from_fn;

pub(super) type Bytes = [u8; 16];
pub(super) type Words = [i16; 8];

#[inline(always)]
pub(super) const fn from_bytes(lanes: [u8; 16]) -> Bytes {
    lanes
}

#[inline(always)]
pub(super) fn as_bytes(vector: &Bytes) -> &[u8; 16] {
    vector
}

#[inline(always)]
pub(super) const fn from_words<const N: usize>(lanes: [[i16; 8]; N]) -> [Words; N] {
    lanes
}

#[inline(always)]
pub(super) fn as_words<const N: usize>(vectors: &[Words; N]) -> &[[i16; 8]; N] {
    vectors
}

#[inline(always)]
pub(super) fn as_words_mut<const N: usize>(vectors: &mut [Words; N]) -> &mut [[i16; 8]; N] {
    vectors
}

macro_rules! operations {
    ($($name:ident: $vector:ty = |$a:ident, $b:ident| $lane:expr;)*) => {$(
        #[inline(always)]
        pub(super) fn $name(first: $vector, second: $vector) -> $vector {
            from_fn(|lane| {
                let $a = first[lane];
                let $b = second[lane];
                $lane
            })
        }
    )*};
}

operations! {
    and_bytes: Bytes = |a, b| a & b;
    or_bytes: Bytes = |a, b| a | b;
    equal_bytes: Bytes = |a, b| u8::from(a == b).wrapping_neg();
    saturating_sub_bytes: Bytes = |a, b| a.saturating_sub(b);
    add: Words = |a, b| a.wrapping_add(b);
    sub: Words = |a, b| a.wrapping_sub(b);
    and: Words = |a, b| a & b;
    saturating_add: Words = |a, b| a.saturating_add(b);
    mul_high: Words = |a, b| ((i32::from(a) * i32::from(b)) >> 16) as i16;
    mul_round: Words = |a, b| ((i32::from(a) * i32::from(b) + (1 << 14)) >> 15) as i16;
}

#[inline(always)]
pub(super) fn shift_right<const BITS: i32>(words: Words) -> Words {
    words.map(|word| word >> BITS)
}

#[inline(always)]
pub(super) fn greater(words: [Words; 2], other: Words) -> Bytes {
    from_fn(|lane| u8::from(words[lane / 8][lane % 8] > other[lane % 8]).wrapping_neg())
}

#[inline(always)]
pub(super) fn bitmask(comparison: Bytes) -> u32 {
    comparison.iter().rev().fold(0, |bits, &lane| bits << 1 | u32::from(lane >> 7))
}

#[inline(always)]
pub(super) fn dot(pairs: impl Iterator<Item = (Words, Words)>) -> i32 {
    let lanes = pairs.flat_map(|(first, second)| first.into_iter().zip(second));
    lanes.fold(0, |sum, (a, b)| sum.wrapping_add(i32::from(a) * i32::from(b)))
}
