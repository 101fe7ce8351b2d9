//! The b-w model of one bit, which is the shift-register counter of LZMA and the PAQ family.

/// Each new bit takes a share of 2^−`SHIFT` of the weight, so old ones fade.
#[derive(Clone, Copy)]
pub(super) struct Counter<const SHIFT: u32>(u16);

impl<const SHIFT: u32> Counter<SHIFT> {
    pub(super) const EVEN: Self = Self(1 << 15);

    /// The probability of a one, out of 2¹⁶.
    #[inline(always)]
    pub(super) fn one(self) -> u16 {
        self.0
    }

    /// The same, out of 2^`bits`.
    #[inline(always)]
    pub(super) fn level(self, bits: u32) -> usize {
        usize::from(self.0 >> (u16::BITS - bits))
    }

    #[inline(always)]
    pub(super) fn update(&mut self, bit: bool) {
        self.0 = self.0 - (self.0 >> SHIFT) + u16::from(bit) * (u16::MAX >> SHIFT);
    }
}

/// The same with a share of a half, where the probability's binary digits are the last eight bits.
#[derive(Clone, Copy)]
pub(super) struct BitHistory(u8);

impl BitHistory {
    pub(super) const MIXED: Self = Self(0x55);

    /// The probability of a one, out of 2^`bits`.
    #[inline(always)]
    pub(super) fn level(self, bits: u32) -> usize {
        usize::from(self.0 >> (u8::BITS - bits))
    }

    #[inline(always)]
    pub(super) fn update(&mut self, bit: bool) {
        self.0 = self.0 >> 1 | u8::from(bit) << 7;
    }
}
