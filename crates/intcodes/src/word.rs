//! The fast paths' currency: a codeword that fits in one machine word.
//!
//! Widths are added with no check. A caller uses a result only if its length fits the window.

use bitio::BitOrder;

/// A length that fits no window, and so selects the general path.
pub(crate) const LONG: u32 = 1 << 16;

/// A codeword as one field.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub(crate) bits: u64,
    pub(crate) len: u32,
}

impl Word {
    pub(crate) const LONG: Self = Self { bits: 0, len: LONG };

    /// This word, and then the low `len` bits of `value`.
    #[inline(always)]
    pub(crate) fn then<O: BitOrder>(self, value: u64, len: u32) -> Self {
        self.join::<O>(Self { bits: value & !u64::MAX.wrapping_shl(len), len })
    }

    /// This word, and then `next`.
    #[inline(always)]
    pub(crate) fn join<O: BitOrder>(self, next: Self) -> Self {
        Self { bits: O::join(self.bits, self.len, next.bits, next.len), len: self.len + next.len }
    }
}

/// A value found at the front of a window.
#[derive(Clone, Copy, Debug)]
pub struct Found {
    pub(crate) value: u64,
    pub(crate) len: u32,
}

impl Found {
    pub(crate) const LONG: Self = Self { value: 0, len: LONG };

    /// The field of `width` bits that follows this codeword.
    #[inline(always)]
    pub(crate) fn then<O: BitOrder>(self, window: u64, width: u32) -> Self {
        Self { value: O::front(O::advance(window, self.len), width), len: self.len + width }
    }
}
