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

pub(super) const DECISIONS: usize = 7;
const VISITS_LANE: usize = DECISIONS;

/// A context is three small numbers.
pub(super) type Context = [usize; 3];

/// The contexts of one kind of symbol.
pub(super) struct Layout<const N: usize> {
    /// How many values each number of each context may have. A greater one counts as the last.
    pub(super) sizes: [Context; N],
    /// The normal effort uses only so many of them.
    pub(super) normal: usize,
    /// The numbers of so many are never too great, which spares the time to check them.
    pub(super) exact: usize,
}

impl<const N: usize> Layout<N> {
    const fn used(&self, is_best: bool) -> usize {
        if is_best { N } else { self.normal }
    }

    /// The vectors in its table. With a power of two, a mask stands in for the check of an index.
    #[inline(always)]
    fn len(&self, is_best: bool) -> usize {
        let mut len = 0;
        for [first, second, third] in &self.sizes[..self.used(is_best)] {
            len += first * second * third;
        }
        len.next_power_of_two()
    }
}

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
/// A rate of one, as the high half of a product with an error needs it.
const RATE_UNIT: u32 = 4;
const RATE_STEPS: usize = (i16::MAX as usize + 1) / VISITS_STEP;

/// How far a complete surprise moves a logit. It starts `extra` above its `floor`, and is half as far above after `half_life` visits.
#[derive(Clone, Debug)]
pub(super) struct Rates(alloc::boxed::Box<[i16; RATE_STEPS]>);

impl Rates {
    pub(super) fn new(extra: u32, floor: u32, half_life: u32) -> Result<Self> {
        let mut rates: alloc::boxed::Box<[i16; RATE_STEPS]> = codec::memory::boxed(0)?;
        for (visits, rate) in (0..).step_by(VISITS_STEP).zip(&mut *rates) {
            *rate =
                (RATE_UNIT * floor + RATE_UNIT * extra * half_life / (half_life + visits)) as i16;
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
    pub(super) fn new<const N: usize>(layout: &Layout<N>, is_best: bool) -> Result<Self> {
        filled(I16x8::splat(0), layout.len(is_best)).map(Self)
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        try_collect(self.0.iter().copied().map(Ok)).map(Self)
    }

    /// Once this is inlined, all the sizes are constants, and unused contexts cost nothing.
    #[inline(always)]
    pub(super) fn predict<const N: usize>(
        &mut self,
        layout: &Layout<N>,
        is_best: bool,
        contexts: [Context; N],
    ) -> Prediction<'_, N> {
        let used = layout.used(is_best);
        let vectors = &mut self.0[..layout.len(is_best)];
        let mut slots = [0; N];
        let mut start = 0;
        let mut sum = I16x8::splat(0);
        for input in 0..used {
            let [first, second, third] = layout.sizes[input];
            let mut context = contexts[input];
            if input >= layout.exact {
                context = [
                    context[0].min(first - 1),
                    context[1].min(second - 1),
                    context[2].min(third - 1),
                ];
            }
            debug_assert!(context[0] < first && context[1] < second && context[2] < third);
            slots[input] =
                (start + (context[0] * second + context[1]) * third + context[2]) % vectors.len();
            start += first * second * third;
            sum = sum.saturating_add(vectors[slots[input]]);
        }
        Prediction { vectors, slots, used, logits: sum.to_array(), errors: I16x8::splat(0) }
    }
}

impl<const N: usize> Prediction<'_, N> {
    /// Codes a decision that the caller does not branch on.
    #[inline(always)]
    pub(super) fn decide(
        &mut self,
        coder: &mut impl BitCoder,
        lane: usize,
        bit: bool,
    ) -> Result<bool> {
        let one = squash(self.logits[lane % 8]);
        let bit = coder.code(one, bit)?;
        self.note_error(lane, one, bit);
        Ok(bit)
    }

    /// Codes whether a number in unary goes on.
    #[inline(always)]
    pub(super) fn goes_on(
        &mut self,
        coder: &mut impl BitCoder,
        lane: usize,
        bit: bool,
    ) -> Result<bool> {
        let one = squash(self.logits[lane % 8]);
        if coder.code_branch(one, bit)? {
            self.note_error(lane, one, true);
            Ok(true)
        } else {
            self.note_error(lane, one, false);
            Ok(false)
        }
    }

    #[inline(always)]
    fn note_error(&mut self, lane: usize, one: u16, bit: bool) {
        let error = (i32::from(u16::from(bit).wrapping_neg()) - i32::from(one)) >> 1;
        self.errors = self.errors + (LANES[lane % 8] & I16x8::splat(error as i16));
    }

    #[inline(always)]
    pub(super) fn learn(self, rates: &Rates) {
        // A product has one bit too many, for rounding. The visit is counted in the same addition.
        let bias = I16x8::splat(1) + (LANES[VISITS_LANE] & I16x8::splat(1));
        let mut step = I16x8::splat(0);
        for input in 0..self.used {
            let vector = &mut self.vectors[self.slots[input]];
            // With only some of the contexts, time is short, and all go at the rate of the first.
            if input == 0 || self.used == N {
                let rate =
                    rates.0[vector.to_array()[VISITS_LANE] as usize / VISITS_STEP % RATE_STEPS];
                step = (self.errors.mul_high(I16x8::splat(rate)) + bias).shift_right::<1>();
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
        while coded < DECISIONS && self.goes_on(coder, coded, number > coded)? {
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
}
