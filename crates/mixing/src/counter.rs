//! The simplest predictor: a probability that moves toward each bit that it sees.

use core::hint::select_unpredictable;

/// A probability that moves 2^−`RATE` of the way to each bit. A low `RATE`, from 1, follows change, and a high one, up
/// to 15, settles on steady data.
///
/// ```
/// let mut counter = mixing::Counter::<2>::default();
/// counter.update(true);
/// assert_eq!(counter.probability(), 0x9FFF);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counter<const RATE: u32>(u16);

impl<const RATE: u32> Default for Counter<RATE> {
    /// One half.
    fn default() -> Self {
        Self(1 << 15)
    }
}

impl<const RATE: u32> Counter<RATE> {
    /// A counter at `probability`, out of 2¹⁶.
    pub const fn starting_at(probability: u16) -> Self {
        Self(probability)
    }

    /// That the next bit is a one, out of 2¹⁶.
    #[inline(always)]
    pub const fn probability(self) -> u16 {
        self.0
    }

    /// Learns `bit`.
    #[inline(always)]
    pub fn update(&mut self, bit: bool) {
        const { assert!(matches!(RATE, 1..=15)) };
        let target = select_unpredictable(bit, i32::from(u16::MAX), (1 << RATE) - 1);
        self.0 = self.0.wrapping_add(((target - i32::from(self.0)) >> RATE) as u16);
    }
}
