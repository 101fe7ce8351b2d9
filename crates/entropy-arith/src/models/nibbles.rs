//! A byte model that learns from a few bytes, and updates in a few vector instructions.

use crate::{Model, Span};

/// A nibble's precision: the most whose total fits a 16-bit lane.
const BITS: u32 = 15;
const TOTAL: u16 = 1 << BITS;
/// The slowest rate of forgetting, as a shift.
const SLOWEST: u32 = 7;

/// Sixteen symbols, whose bounds all move a part of the way towards certainty of the last seen.
#[derive(Clone, Debug)]
struct Sixteen {
    ends: [u16; 16],
    seen: u16,
}

impl Sixteen {
    #[inline(always)]
    fn span(&self, symbol: usize) -> Span {
        Span::between(if symbol == 0 { 0 } else { self.ends[symbol - 1] }, self.ends[symbol])
    }

    #[inline(always)]
    fn find(&self, count: u32) -> usize {
        usize::from(self.ends.iter().map(|&end| u16::from(end <= count as u16)).sum::<u16>())
            .min(15)
    }

    #[inline(always)]
    fn update(&mut self, symbol: usize) {
        let shift = (self.seen + 3).ilog2().min(SLOWEST);
        self.seen = (self.seen + 1).min(1 << SLOWEST);
        // The targets keep neighbours one apart, so no span ever empties.
        for (at, end) in (0u16..).zip(&mut self.ends) {
            let target = at + 1 + if at >= symbol as u16 { TOTAL - 16 } else { 0 };
            *end = end.wrapping_add_signed(target.wrapping_sub(*end) as i16 >> shift);
        }
    }
}

/// Bytes as a high and a low half. It suits [`Contexts`](super::Contexts), where each model sees
/// little data. The total is 2³⁰.
#[derive(Clone, Debug)]
pub struct Nibbles {
    high: Sixteen,
    low: [Sixteen; 16],
}

impl Default for Nibbles {
    fn default() -> Self {
        let uniform =
            || Sixteen { ends: core::array::from_fn(|at| (at as u16 + 1) * (TOTAL / 16)), seen: 0 };
        Self { high: uniform(), low: core::array::from_fn(|_| uniform()) }
    }
}

impl Model for Nibbles {
    #[inline(always)]
    fn total(&self) -> u32 {
        1 << (2 * BITS)
    }

    #[inline(always)]
    fn span(&self, symbol: usize) -> Span {
        let Some(low) = self.low.get(symbol / 16) else { return Span::default() };
        let high = self.high.span(symbol / 16);
        let low = low.span(symbol % 16);
        Span { start: (high.start << BITS) + high.size * low.start, size: high.size * low.size }
    }

    #[inline(always)]
    fn find(&self, count: u32) -> (usize, Span) {
        let high = self.high.find(count >> BITS);
        let span = self.high.span(high);
        let symbol =
            16 * high + self.low[high].find(count.wrapping_sub(span.start << BITS) / span.size);
        (symbol, self.span(symbol))
    }

    #[inline(always)]
    fn update(&mut self, symbol: usize) {
        if let Some(low) = self.low.get_mut(symbol / 16) {
            low.update(symbol % 16);
            self.high.update(symbol / 16);
        }
    }
}
