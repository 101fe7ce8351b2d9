//! Additive context mixing of up to seven decisions at a time.
//!
//! A context holds a logit for each decision that a symbol may take, all in one vector. So one addition for each context predicts
//! the whole symbol, and one more learns it. The eighth lane counts the context's visits, by which it learns ever more slowly.

use alloc::vec::Vec;

use codec::memory::{filled, try_collect};
use codec::vectors::I16x8;
use mixing::BitCoder;
use mixing::logistic::squash;

use crate::Result;
use crate::record::MISFIT;

const DECISIONS: usize = 7;
const VISITS_LANE: usize = DECISIONS;

/// How many values each of the three numbers of a context may have. A greater one counts as the last.
pub(super) type Sizes = [usize; 3];
pub(super) type Context = [usize; 3];

/// For each lane, a vector that is all ones there.
static LANES: [I16x8; 8] = {
    let mut masks = [I16x8::splat(0); _];
    let mut lane = 0;
    while lane < masks.len() {
        let mut mask = [0; _];
        mask[lane] = -1;
        masks[lane] = I16x8::new(mask);
        lane += 1;
    }
    masks
};

/// The rate goes by the number of visits over this.
const VISITS_STEP: usize = 8;
const RATE_STEPS: usize = (i16::MAX as usize + 1) / VISITS_STEP;

/// How far a complete surprise moves a logit. It starts `extra` above its `floor`, and is half as far above after `half_life` visits.
#[derive(Clone, Debug)]
pub(super) struct Rates(alloc::boxed::Box<[i16; RATE_STEPS]>);

impl Rates {
    pub(super) fn new(extra: u32, floor: u32, half_life: u32) -> Result<Self> {
        let mut rates: alloc::boxed::Box<[i16; RATE_STEPS]> = codec::memory::boxed(0)?;
        for (visits, rate) in (0..).step_by(VISITS_STEP).zip(&mut *rates) {
            *rate = (floor + extra * half_life / (half_life + visits)) as i16;
        }
        Ok(Self(rates))
    }
}

/// The vectors of all the contexts of one kind of symbol.
#[derive(Clone, Debug)]
pub(super) struct Table(Vec<I16x8>);

/// A symbol's contexts, looked up.
pub(super) struct Prediction<'a, const N: usize> {
    vectors: &'a mut [I16x8],
    slots: [usize; N],
    used: usize,
    logits: [i16; 8],
    errors: I16x8,
}

impl Table {
    pub(super) fn new(sizes: &[Sizes]) -> Result<Self> {
        filled(I16x8::splat(0), sizes.iter().map(|size| size.iter().product::<usize>()).sum())
            .map(Self)
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        try_collect(self.0.iter().copied().map(Ok)).map(Self)
    }

    /// By the first `used` of `contexts`. Once this is inlined, all the sizes are constants, and unused contexts cost nothing.
    #[inline(always)]
    pub(super) fn predict<const N: usize>(
        &mut self,
        sizes: &[Sizes; N],
        used: usize,
        contexts: [Context; N],
    ) -> Prediction<'_, N> {
        // With its length known, no index needs a check.
        let mut len = 0;
        for [first, second, third] in &sizes[..used] {
            len += first * second * third;
        }
        let vectors = &mut self.0[..len];
        let mut slots = [0; N];
        let mut start = 0;
        let mut sum = I16x8::splat(0);
        for input in 0..used {
            let [first, second, third] = sizes[input];
            let context = contexts[input];
            slots[input] = start
                + (context[0].min(first - 1) * second + context[1].min(second - 1)) * third
                + context[2].min(third - 1);
            start += first * second * third;
            sum = sum.saturating_add(vectors[slots[input]]);
        }
        Prediction { vectors, slots, used, logits: sum.to_array(), errors: I16x8::splat(0) }
    }
}

impl<const N: usize> Prediction<'_, N> {
    #[inline(always)]
    pub(super) fn decide(
        &mut self,
        coder: &mut impl BitCoder,
        lane: usize,
        bit: bool,
    ) -> Result<bool> {
        let one = squash(self.logits[lane % 8]);
        let bit = coder.code(one, bit)?;
        let error = (i32::from(u16::from(bit).wrapping_neg()) - i32::from(one)) >> 1;
        self.errors = self.errors + (LANES[lane % 8] & I16x8::splat(error as i16));
        Ok(bit)
    }

    #[inline(always)]
    pub(super) fn learn(self, rates: &Rates) {
        let visit = LANES[VISITS_LANE] & I16x8::splat(1);
        let mut step = visit;
        for input in 0..self.used {
            let vector = &mut self.vectors[self.slots[input]];
            // With only some of the contexts, time is short, and all go at the rate of the first.
            if input == 0 || self.used == N {
                let rate =
                    rates.0[vector.to_array()[VISITS_LANE] as usize / VISITS_STEP % RATE_STEPS];
                step = self.errors.mul_round(I16x8::splat(rate)) + visit;
            }
            *vector = vector.saturating_add(step);
        }
    }

    /// Codes a number below 8, as three decisions.
    #[inline(always)]
    pub(super) fn three_bits(
        mut self,
        coder: &mut impl BitCoder,
        rates: &Rates,
        number: usize,
    ) -> Result<usize> {
        let mut node = 1;
        for place in (0..3).rev() {
            node =
                2 * node + usize::from(self.decide(coder, node - 1, number >> place & 1 == 1)?);
        }
        self.learn(rates);
        Ok(node - 8)
    }

    /// Codes a number below 8 in unary, which is quicker if it is small.
    #[inline(always)]
    pub(super) fn unary(
        mut self,
        coder: &mut impl BitCoder,
        rates: &Rates,
        number: usize,
    ) -> Result<usize> {
        let mut coded = 0;
        while coded < DECISIONS && self.decide(coder, coded, number > coded)? {
            coded += 1;
        }
        self.learn(rates);
        Ok(coded)
    }

    #[inline(always)]
    pub(super) fn flag(
        mut self,
        coder: &mut impl BitCoder,
        rates: &Rates,
        flag: bool,
    ) -> Result<bool> {
        let flag = self.decide(coder, 0, flag)?;
        self.learn(rates);
        Ok(flag)
    }

    /// Codes whether `magnitude` is 0, and then the rest as in a Rice code with so many low bits, which go as they are.
    #[inline(always)]
    pub(super) fn magnitude(
        mut self,
        coder: &mut impl BitCoder,
        rates: &Rates,
        low_bits: u32,
        magnitude: u32,
    ) -> Result<u32> {
        if !self.decide(coder, 0, magnitude != 0)? {
            self.learn(rates);
            return Ok(0);
        }
        let rest = magnitude.saturating_sub(1);
        let mut high = 0;
        while high < ESCAPE && self.decide(coder, 1 + high as usize, rest >> low_bits > high)? {
            high += 1;
        }
        self.learn(rates);
        if high == ESCAPE {
            high += escaped(coder, (rest >> low_bits).saturating_sub(ESCAPE))?;
        }
        let low = if low_bits > 0 { coder.code_raw(rest.into(), low_bits)? as u32 } else { 0 };
        Ok((high << low_bits | low) + 1)
    }
}

/// From this on, the high part of a magnitude goes on in an exponential Golomb code.
const ESCAPE: u32 = DECISIONS as u32 - 1;

#[inline(always)]
fn escaped(coder: &mut impl BitCoder, number: u32) -> Result<u32> {
    /// The code starts with buckets of 2 to the power of this, and each further one has this probability, out of 2¹⁶.
    const FIRST_BITS: u32 = 1;
    const GOES_ON: u16 = 23_000;

    let value = number + (1 << FIRST_BITS);
    let mut bits = FIRST_BITS;
    while coder.code(GOES_ON, value.ilog2() > bits)? {
        bits += 1;
        if bits > u16::BITS {
            return Err(MISFIT);
        }
    }
    Ok((1 << bits | coder.code_raw(value.into(), bits)? as u32) - (1 << FIRST_BITS))
}
