//! A byte model that counts every byte, but rebuilds its table only now and then.

use crate::{Model, Span};

/// The total is a power of two, so that encoding needs no division.
const BITS: u32 = 16;
/// The search starts from a table indexed by a count's top bits.
const HINT_BITS: u32 = 11;
/// Each period is a third longer than the last, so the first rebuild comes after 16 bytes.
const PERIOD_BEFORE_FIRST: u32 = 12;
const LONGEST_PERIOD: u32 = 1024;
/// A count fades by a share of 1 / `FADE_DIVISOR` for each `FADE_PERIOD` bytes, which is a memory of 8 KiB.
const FADE_PERIOD: u32 = 16;
const FADE_DIVISOR: u32 = 512;
/// What one byte adds to its count. Its size leaves room for a fraction as counts fade.
const WEIGHT: u32 = 64;

/// The fastest adaptive model of bytes: between rebuilds, coding is a look-up. Rebuilds come
/// every 16 bytes at first and every 1024 later, and each fades the counts a little. The total is
/// 2¹⁶.
#[derive(Clone, Debug)]
pub struct Periodic {
    counts: [u32; 256],
    bounds: [u32; 257],
    hints: [u8; (1 << HINT_BITS) + 16],
    period: u32,
    until_rebuild: u32,
}

impl Default for Periodic {
    fn default() -> Self {
        let mut model = Self {
            counts: [WEIGHT / 8; _],
            bounds: [0; _],
            hints: [0; _],
            period: PERIOD_BEFORE_FIRST,
            until_rebuild: 0,
        };
        model.rebuild();
        model
    }
}

impl Periodic {
    #[inline(never)]
    fn rebuild(&mut self) {
        // Each byte gets one count to keep it codable, and its share of the rest.
        let scale = (((1u64 << BITS) - 256) << 32).div_ceil(self.counts.iter().sum::<u32>().into());
        let mut sum = 0;
        let mut hinted = 0;
        for (symbol, count) in self.counts.iter_mut().enumerate() {
            sum += u64::from(*count);
            *count -= (*count * (self.period / FADE_PERIOD)).div_ceil(FADE_DIVISOR);
            let end = ((sum * scale) >> 32) as u32 + symbol as u32 + 1;
            self.bounds[symbol + 1] = end;
            // Whole stores that run over are quicker than exact ones; later symbols mend the excess.
            let hint_end = end.div_ceil(1 << (BITS - HINT_BITS)) as usize;
            loop {
                self.hints[hinted..hinted + 16].fill(symbol as u8);
                hinted += 16;
                if hinted >= hint_end {
                    break;
                }
            }
            hinted = hint_end;
        }
        self.period = (self.period + self.period / 3).min(LONGEST_PERIOD);
        self.until_rebuild = self.period;
    }
}

impl Model for Periodic {
    #[inline(always)]
    fn total(&self) -> u32 {
        1 << BITS
    }

    #[inline(always)]
    fn span(&self, symbol: usize) -> Span {
        if symbol < 256 {
            Span::between(self.bounds[symbol], self.bounds[symbol + 1])
        } else {
            Span::default()
        }
    }

    #[inline(always)]
    fn find(&self, count: u32) -> (usize, Span) {
        let count = count % self.total();
        let mut symbol = usize::from(self.hints[count as usize >> (BITS - HINT_BITS)]);
        while self.bounds[symbol + 1] <= count {
            symbol += 1;
        }
        (symbol, self.span(symbol))
    }

    #[inline(always)]
    fn update(&mut self, symbol: usize) {
        let Some(count) = self.counts.get_mut(symbol) else { return };
        *count += WEIGHT;
        self.until_rebuild -= 1;
        if self.until_rebuild == 0 {
            self.rebuild();
        }
    }
}
