//! The interval in 16-bit integers, shared by the encoder and the decoder.

use static_assertions::const_assert;

use crate::{Span, models::FrequencyOrdered};

pub(super) const CODE_BITS: u32 = 16;
const COUNT_BITS: u32 = FrequencyOrdered::MAX_TOTAL.ilog2() + 1;

// The paper's limits: no symbol's interval can vanish, and no product overflows.
const_assert!(COUNT_BITS <= CODE_BITS - 2);
const_assert!(COUNT_BITS + CODE_BITS <= u32::BITS);

pub(super) const QUARTER: u32 = 1 << (CODE_BITS - 2);

#[derive(Clone, Copy, Debug)]
pub(super) struct Registers {
    pub(super) low: u32,
    pub(super) range: u32,
}

impl Registers {
    pub(super) const WHOLE: Self = Self { low: 0, range: 1 << CODE_BITS };

    #[inline(always)]
    pub(super) fn high(self) -> u32 {
        self.low + self.range - 1
    }

    /// Narrows to `span`, and returns how far `low` rose.
    #[inline(always)]
    pub(super) fn narrow(&mut self, span: Span, total: u32) -> u32 {
        let rise = self.range * span.start / total;
        self.range = self.range * (span.start + span.size) / total - rise;
        self.low += rise;
        rise
    }

    /// Does all the paper's doublings at once. The ends' common leading bits are settled. Then, for
    /// as long as `low` goes on with ones and `high` with zeros, the interval is in the middle half
    /// and a bit is deferred. Returns both numbers.
    #[inline(always)]
    pub(super) fn expand(&mut self) -> (u32, u32) {
        let low = self.low << CODE_BITS;
        let high = self.high() << CODE_BITS | 0xFFFF;
        let settled = (low ^ high).leading_zeros();
        let deferred = ((low & !high) << (settled + 1)).leading_ones();
        self.low = (self.low << (settled + deferred)) % (2 * QUARTER);
        self.range <<= settled + deferred;
        (settled, deferred)
    }
}
