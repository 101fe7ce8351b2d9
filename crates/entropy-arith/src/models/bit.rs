//! The adaptive binary model.

use crate::{Model, Span};

/// The number of bits after which old ones start to fade.
const MEMORY: usize = 1022;

/// 2¹⁶ / (n + 2): the weight of the newest bit, after n others.
static RATES: [u16; MEMORY.next_power_of_two()] = {
    let mut rates = [0; _];
    let mut seen = 0;
    while seen <= MEMORY {
        rates[seen] = ((1 << 16) / (seen + 2)) as u16;
        seen += 1;
    }
    rates
};

/// The probability of a bit. It starts as the estimate of Krichevsky and Trofimov, with counts
/// from ½, and after about a thousand bits forgets at that rate.
#[derive(Clone, Copy, Debug)]
pub struct BitModel {
    one: u32,
    seen: u16,
}

impl Default for BitModel {
    fn default() -> Self {
        Self { one: 1 << 31, seen: 0 }
    }
}

impl BitModel {
    /// The counts of a one, out of 2¹⁶. It is never none and never all.
    #[inline(always)]
    fn ones(self) -> u32 {
        (self.one >> 16).max(1)
    }

    #[inline(always)]
    pub(crate) fn one(self) -> u16 {
        self.ones() as u16
    }

    #[inline(always)]
    pub(crate) fn learn(&mut self, bit: bool) {
        // A one moves the complement towards zero, as a zero moves the probability itself.
        let flip = u32::from(bit).wrapping_neg();
        let distance = self.one ^ flip;
        let rate = RATES[usize::from(self.seen) % RATES.len()];
        self.one = (distance - ((u64::from(distance) * u64::from(rate)) >> 16) as u32) ^ flip;
        self.seen = (self.seen + 1).min(MEMORY as u16);
    }
}

impl Model for BitModel {
    fn total(&self) -> u32 {
        1 << 16
    }

    fn span(&self, symbol: usize) -> Span {
        match symbol {
            0 => Span::between(self.ones(), self.total()),
            1 => Span::between(0u32, self.ones()),
            _ => Span::default(),
        }
    }

    fn find(&self, count: u32) -> (usize, Span) {
        let symbol = usize::from(count < self.ones());
        (symbol, self.span(symbol))
    }

    fn update(&mut self, symbol: usize) {
        self.learn(symbol == 1);
    }
}
