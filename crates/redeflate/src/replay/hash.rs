//! The writers' hash functions. Collisions use up a search's depth, so they must be the very same.

use codec::hashing::MULTIPLIER_32;

/// The multiplier that libdeflate and Go both took from Snappy.
const SNAPPY: u32 = 0x1E35_A7BD;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hash {
    /// zlib's, of three bytes.
    Rolling {
        bits: u32,
    },
    /// That of miniz's fastest level, also of three bytes.
    Folded,
    Product(Product),
}

/// Some `bits` from `shift` up, of the first `len` bytes times a multiplier, plus an addend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Product {
    len: usize,
    is_big_endian: bool,
    multiplier: u32,
    addend: u32,
    shift: u32,
    bits: u32,
}

impl Product {
    const fn top(len: usize, multiplier: u32, bits: u32) -> Self {
        Self { len, is_big_endian: false, multiplier, addend: 0, shift: u32::BITS - bits, bits }
    }
}

impl Hash {
    /// zlib-ng's, which also stands in for any that is unknown.
    pub(crate) const FOUR_BYTES: Self = Self::Product(Product::top(4, MULTIPLIER_32, 16));
    /// libdeflate's for its shortest matches, which serves our own searches too.
    pub(crate) const THREE_BYTES: Self = Self::Product(Product::top(3, SNAPPY, 15));
    pub(crate) const CHROMIUM: Self =
        Self::Product(Product { addend: 66521, shift: 16, ..Product::top(4, 66521, 15) });
    pub(crate) const GO: Self =
        Self::Product(Product { is_big_endian: true, ..Product::top(4, SNAPPY, 17) });

    pub(crate) const fn rolling(bits: u8) -> Self {
        Self::Rolling { bits: bits as u32 }
    }

    pub(crate) const fn libdeflate(bits: u32) -> Self {
        Self::Product(Product::top(4, SNAPPY, bits))
    }

    pub(super) const fn bits(self) -> u32 {
        match self {
            Self::Rolling { bits } | Self::Product(Product { bits, .. }) => bits,
            Self::Folded => 12,
        }
    }

    /// How many bytes it depends on.
    #[inline(always)]
    pub(super) const fn len(self) -> usize {
        match self {
            Self::Rolling { .. } | Self::Folded => 3,
            Self::Product(product) => product.len,
        }
    }

    /// The bucket of the bytes that `word` starts with, low ones first.
    #[inline(always)]
    pub(super) fn of(self, word: u32) -> usize {
        let mixed = match self {
            Self::Rolling { bits } => {
                let shift = bits.div_ceil(3);
                let [first, second, third, _] = word.to_le_bytes().map(u32::from);
                (first << shift ^ second) << shift ^ third
            }
            Self::Folded => word ^ word << 8 >> 25,
            Self::Product(Product { len, is_big_endian, multiplier, addend, shift, .. }) => {
                let word = word & u32::MAX >> (8 * (4 - len));
                let word = if is_big_endian { word.swap_bytes() } else { word };
                word.wrapping_mul(multiplier).wrapping_add(addend) >> shift
            }
        };
        mixed as usize & !(usize::MAX << self.bits())
    }
}
