//! Weight functions, held as logarithms because the weights themselves outgrow any integer.

use core::num::NonZeroU32;

use crate::fixed_point::exp2;

/// The logarithm of a weight of two: logarithms have 24 bits after the point.
pub const LOG_ONE: i64 = 1 << 24;

/// The paper's g: how much each position counts.
pub trait WeightFunction {
    /// log₂ g(`position`) times [`LOG_ONE`], for positions from 1. Only differences matter, so the
    /// value may wrap around.
    fn log_weight(&self, position: u64) -> i64;

    /// The same for each position from `first` on, without end, where that is quicker.
    #[inline(always)]
    fn log_weights(&self, first: u64) -> impl Iterator<Item = i64>
    where
        Self: Sized,
    {
        (first..).map(|position| self.log_weight(position))
    }
}

/// The paper's three weight functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Growth {
    /// The logarithm's growth for each position, with 64 more bits after the point.
    rate: u128,
    mask: i64,
}

impl Growth {
    /// *b-adp*: g = 1, which is classic adaptive coding.
    pub const ADAPTIVE: Self = Self { rate: 0, mask: 0 };

    /// *b-2*: g doubles every `k` positions.
    pub const fn stepped(k: NonZeroU32) -> Self {
        Self { mask: -LOG_ONE, ..Self::smooth(k) }
    }

    /// *b-w*: g(i) = 2^((i − 1) / `k`).
    pub const fn smooth(k: NonZeroU32) -> Self {
        Self { rate: ((LOG_ONE as u128) << 64).div_ceil(k.get() as u128), mask: -1 }
    }
}

impl WeightFunction for Growth {
    #[inline(always)]
    fn log_weight(&self, position: u64) -> i64 {
        (u128::from(position.wrapping_sub(1)).wrapping_mul(self.rate) >> 64) as i64 & self.mask
    }

    #[inline(always)]
    fn log_weights(&self, first: u64) -> impl Iterator<Item = i64> {
        let Self { rate, mask } = *self;
        let mut next = u128::from(first.wrapping_sub(1)).wrapping_mul(rate);
        core::iter::repeat_with(move || {
            let log = (next >> 64) as i64 & mask;
            next = next.wrapping_add(rate);
            log
        })
    }
}

/// 2^(n / 256), with 31 bits after the point.
static MANTISSAS: [u32; 256] = {
    let mut table = [0; 256];
    let mut n = 0;
    while n < 256 {
        table[n] = (exp2((n as u64) << 54) >> 31) as u32;
        n += 1;
    }
    table
};

/// The weight with this logarithm, kept from 1 to below 2³².
#[inline(always)]
pub(crate) fn weight_of(log: i64) -> u32 {
    weight_in_range(log.clamp(0, 32 * LOG_ONE - 1) as u32)
}

#[inline(always)]
fn weight_in_range(log: u32) -> u32 {
    MANTISSAS[(log >> 16) as usize % 256] >> (31 - log / LOG_ONE as u32)
}

/// Turns growing weights into integers, by moving the unit whenever they get too large.
#[derive(Clone, Debug)]
pub(crate) struct Scale {
    unit: i64,
}

impl Scale {
    /// The paper's weight of 1, at the start.
    pub(crate) const ONE: u32 = 1 << 8;
    /// Neither a weight nor a total goes far beyond 2 to this power.
    const BITS: i64 = 26;
    const STEP: i64 = 5;

    pub(crate) fn new(g: &impl WeightFunction) -> Self {
        Self { unit: g.log_weight(1).wrapping_sub(8 * LOG_ONE) }
    }

    /// The integer for `log`. If there is need, it first calls `shrink` with the number of bits, at
    /// most 31, by which all earlier weights, which sum to `total`, must be shifted down.
    #[inline(always)]
    pub(crate) fn weigh(&mut self, log: i64, total: u64, shrink: impl FnOnce(u32)) -> u32 {
        let mut relative = log.wrapping_sub(self.unit);
        if (0..Self::BITS * LOG_ONE).contains(&relative) && total >> Self::BITS == 0 {
            // Taken apart, the usual case needs no clamping.
            return weight_in_range(relative as u32);
        }
        core::hint::cold_path();
        if relative >= Self::BITS * LOG_ONE || total >> Self::BITS > 0 {
            let bits = (relative / LOG_ONE - Self::BITS).max(0) + Self::STEP;
            // The unit stays at or below the current weight, so a long run of equal weights still counts.
            relative =
                (i128::from(relative) - i128::from(bits) * i128::from(LOG_ONE)).max(0) as i64;
            self.unit = log.wrapping_sub(relative);
            shrink(bits.min(31) as u32);
        }
        weight_of(relative)
    }
}
