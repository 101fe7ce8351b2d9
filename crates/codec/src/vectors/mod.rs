//! The few operations on 128-bit vectors that the other Pressworks crates need. They are not part of the public API.
//!
//! Every x86-64 processor has SSE2, and every ARM64 one NEON, so there is nothing to detect. Other targets, and builds
//! without vector registers, get loops with the same results.

/// Defines operations on two vectors by a processor's instructions.
#[allow(unused_macros, reason = "the portable loops have no use for it")]
macro_rules! operations {
    ($($name:ident: $vector:ty = |$a:ident, $b:ident| $result:expr;)*) => {$(
        #[inline(always)]
        pub(super) fn $name($a: $vector, $b: $vector) -> $vector {
            // SAFETY: the module that calls this is built only where its instructions are enabled, and they touch no memory.
            unsafe { $result }
        }
    )*};
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
#[path = "neon.rs"]
mod native;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[path = "sse2.rs"]
mod native;
#[cfg(not(any(
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"),
    all(target_arch = "x86_64", target_feature = "sse2")
)))]
#[path = "portable.rs"]
mod native;
#[cfg(test)]
#[allow(
    clippy::duplicate_mod,
    reason = "where it is the native one too, it is compared with itself"
)]
mod portable;

use core::ops::{Add, BitAnd, BitOr, Sub};

/// Sixteen bytes.
#[derive(Clone, Copy, Debug)]
pub struct U8x16(native::Bytes);

impl U8x16 {
    #[inline(always)]
    pub const fn new(lanes: [u8; 16]) -> Self {
        Self(native::from_bytes(lanes))
    }

    #[inline(always)]
    pub const fn splat(byte: u8) -> Self {
        Self::new([byte; _])
    }

    #[inline(always)]
    pub fn as_array(&self) -> &[u8; 16] {
        native::as_bytes(&self.0)
    }

    /// All ones in each lane that equals the other's, and zeros in the rest.
    #[inline(always)]
    pub fn equals(self, other: Self) -> Self {
        Self(native::equal_bytes(self.0, other.0))
    }

    /// A bit for each lane of a comparison's result. The first is the lowest.
    #[inline(always)]
    pub fn to_bitmask(self) -> u32 {
        native::bitmask(self.0)
    }

    #[inline(always)]
    pub fn saturating_sub(self, other: Self) -> Self {
        Self(native::saturating_sub_bytes(self.0, other.0))
    }
}

impl Default for U8x16 {
    fn default() -> Self {
        Self::splat(0)
    }
}

/// Eight signed numbers. Addition and subtraction wrap.
#[derive(Clone, Copy, Debug)]
pub struct I16x8(native::Words);

impl I16x8 {
    #[inline(always)]
    pub const fn new(lanes: [i16; 8]) -> Self {
        Self(native::from_words([lanes])[0])
    }

    #[inline(always)]
    pub const fn splat(value: i16) -> Self {
        Self::new([value; _])
    }

    #[inline(always)]
    pub fn to_array(self) -> [i16; 8] {
        native::as_words(&[self.0])[0]
    }

    #[inline(always)]
    pub fn saturating_add(self, other: Self) -> Self {
        Self(native::saturating_add(self.0, other.0))
    }

    /// Each lane over 2^`BITS`, rounded down. `BITS` is 1 to 15.
    #[inline(always)]
    pub fn shift_right<const BITS: i32>(self) -> Self {
        Self(native::shift_right::<BITS>(self.0))
    }

    /// Each product over 2¹⁵, rounded to the nearest. No two lanes may both be `i16::MIN`.
    #[inline(always)]
    pub fn mul_round(self, other: Self) -> Self {
        Self(native::mul_round(self.0, other.0))
    }

    /// The high halves of the products.
    #[inline(always)]
    pub fn mul_high(self, other: Self) -> Self {
        Self(native::mul_high(self.0, other.0))
    }

    /// The wrapping sum of the products of all the lanes of `pairs`.
    #[inline(always)]
    pub fn dot(pairs: impl Iterator<Item = (Self, Self)>) -> i32 {
        native::dot(pairs.map(|(first, second)| (first.0, second.0)))
    }
}

/// Sixteen signed numbers, which never straddle a cache line. Addition wraps.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub struct I16x16([native::Words; 2]);

impl I16x16 {
    #[inline(always)]
    pub const fn new(lanes: [i16; 16]) -> Self {
        let halves = lanes.as_chunks().0;
        Self(native::from_words([halves[0], halves[1]]))
    }

    #[inline(always)]
    pub const fn splat(value: i16) -> Self {
        Self(native::from_words([[value; _]; _]))
    }

    #[inline(always)]
    pub fn lane(&self, index: usize) -> i16 {
        native::as_words(&self.0).as_flattened()[index % 16]
    }

    #[inline(always)]
    pub fn set_lane(&mut self, index: usize, value: i16) {
        native::as_words_mut(&mut self.0).as_flattened_mut()[index % 16] = value;
    }

    #[inline(always)]
    pub fn saturating_add(self, other: Self) -> Self {
        self.zip(other, native::saturating_add)
    }

    /// Each lane over 2^`BITS`, rounded down. `BITS` is 1 to 15.
    #[inline(always)]
    pub fn shift_right<const BITS: i32>(self) -> Self {
        Self([native::shift_right::<BITS>(self.0[0]), native::shift_right::<BITS>(self.0[1])])
    }

    /// Each product over 2¹⁶, rounded down.
    #[inline(always)]
    pub fn mul_high(self, other: Self) -> Self {
        self.zip(other, native::mul_high)
    }

    /// A bit for each lane that is greater than `value`. The first is the lowest.
    #[inline(always)]
    pub fn lanes_above(self, value: i16) -> u32 {
        native::bitmask(native::greater(self.0, I16x8::splat(value).0))
    }

    #[inline(always)]
    fn zip(
        self,
        other: Self,
        combine: impl Fn(native::Words, native::Words) -> native::Words,
    ) -> Self {
        Self([combine(self.0[0], other.0[0]), combine(self.0[1], other.0[1])])
    }
}

/// Implements an operator by a function of the native vectors.
macro_rules! operator {
    (I16x16: $operator:ident, $method:ident, $function:ident) => {
        impl $operator for I16x16 {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, native::$function)
            }
        }
    };
    ($vector:ident: $operator:ident, $method:ident, $function:ident) => {
        impl $operator for $vector {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(native::$function(self.0, other.0))
            }
        }
    };
}

operator!(U8x16: BitAnd, bitand, and_bytes);
operator!(U8x16: BitOr, bitor, or_bytes);
operator!(I16x8: Add, add, add);
operator!(I16x8: Sub, sub, sub);
operator!(I16x8: BitAnd, bitand, and);
operator!(I16x16: Add, add, add);
operator!(I16x16: BitAnd, bitand, and);

#[cfg(test)]
mod tests {
    use super::{native, portable};

    /// Every operation of one module, on the same operands.
    macro_rules! results {
        ($module:ident, $first:expr, $second:expr) => {{
            use $module::*;

            let mut pair = from_words([$first, $second]);
            let [first, second] = pair;
            let words = [add, sub, and, saturating_add, mul_high, mul_round]
                .map(|combine| combine(first, second));
            let [low, high] = [0, 8].map(|shift| {
                from_bytes(core::array::from_fn(|lane| {
                    ([$first, $second][lane % 2][lane / 2] >> shift) as u8
                }))
            });
            let bytes = [and_bytes, or_bytes, equal_bytes, saturating_sub_bytes]
                .map(|combine| combine(low, high));
            let masks = [equal_bytes(low, high), greater(pair, second)].map(bitmask);
            let sum = dot([(first, second), (second, second)].into_iter());
            as_words_mut(&mut pair)[1][3] = 7;
            let others = [shift_right::<3>(first), pair[1]];
            (
                *as_words(&words),
                *as_words(&others),
                bytes.map(|bytes| *as_bytes(&bytes)),
                masks,
                sum,
            )
        }};
    }

    #[test]
    fn the_native_vectors_agree_with_the_loops() {
        const EDGES: [i16; 8] = [0, 1, -1, 0x101, 0x4000, -0x4000, i16::MAX, i16::MIN];

        let mut state = 1u64;
        let mut lane = |_| {
            state = state.wrapping_mul(crate::hashing::MULTIPLIER_64).wrapping_add(1);
            EDGES.get((state >> 60) as usize).copied().unwrap_or((state >> 32) as i16)
        };
        for _ in 0..10_000 {
            let first: [i16; 8] = core::array::from_fn(&mut lane);
            let second: [i16; 8] =
                core::array::from_fn(&mut lane).map(|value| value.max(-i16::MAX));
            assert_eq!(results!(native, first, second), results!(portable, first, second));
        }
    }
}
