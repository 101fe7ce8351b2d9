//! Secondary estimation (SEE) of binary decisions, in an additive form of our own.
//!
//! The counts give a prior for the log-odds. Each of several features of the situation then
//! adds a correction, learnt by gradient descent. A table over all features at once would be too
//! sparse to learn from a small file; a sum of small tables learns within a few hundred symbols.

use entropy_arith::squash::{self, STEP};

use crate::Result;
use crate::channel::{Channel, Decision};

/// Log-odds are in bits, with this many binary places.
const PLACES: u32 = 8;
const MAX_ODDS: i32 = (15 << PLACES) - 1;
/// A correction has this many more places, above the bits that count its updates.
const FINE: u32 = 14;
const AGE_MASK: i32 = 0xFF;

static SQUASH: [u16; 2048] = squash::of_bits();

/// The logarithm of 1 + i/64.
static MANTISSAS: [u8; 64] = {
    let mut logs = [0; 64];
    let mut power = 1u128 << 30;
    let mut log = 0;
    let mut index = 0;
    while index < 64 {
        while power < (64 + index as u128) << 24 {
            power = (power * STEP) >> 30;
            log += 1;
        }
        logs[index] = log;
        index += 1;
    }
    logs
};

/// The learning rate of a correction, by its age. A young one learns fast.
static RATES: [u8; 256] = {
    /// The rate falls as 1 / age, like a mean's, from 180 towards the floor.
    const FLOOR: usize = 20;
    const SCALE: usize = 3200;
    const HEAD_START: usize = 20;

    let mut rates = [0; 256];
    let mut age = 0;
    while age < 256 {
        rates[age] = (FLOOR + SCALE / (HEAD_START + age)) as u8;
        age += 1;
    }
    rates
};

/// An error below this, out of 2¹⁶, teaches too little to be worth the time.
const NEGLIGIBLE: i32 = 1000;

/// The binary logarithm of a number that is not zero.
#[inline(always)]
pub(super) const fn log(number: u32) -> i32 {
    let zeros = (number | 1).leading_zeros();
    ((31 - zeros) << PLACES) as i32 + MANTISSAS[(number << zeros >> 25) as usize % 64] as i32
}

/// The log-odds of `yes` against `no`.
#[inline(always)]
pub(super) fn odds(yes: u32, no: u32) -> i32 {
    log(yes) - log(no)
}

/// One of sixteen steps around even odds, each 2^`shift` wide.
#[inline(always)]
pub(super) fn quantise(odds: i32, shift: u32) -> u8 {
    ((odds >> shift) + 8).clamp(0, 15) as u8
}

/// One of sixteen steps for a number of symbols, two to each doubling.
#[inline(always)]
pub(super) fn magnitude(number: usize) -> u8 {
    static MAGNITUDES: [u8; 512] = {
        let mut steps = [15; 512];
        let mut number = 0;
        while number < 158 {
            steps[number] = ((log(number as u32 + (number == 0) as u32) * 2 + 100) >> PLACES) as u8;
            number += 1;
        }
        steps
    };
    MAGNITUDES[number % 512]
}

/// A decision, with the prior for its log-odds and the features of its situation.
pub(super) struct Query<const N: usize> {
    pub(super) order: usize,
    pub(super) decision: Decision,
    pub(super) actual: bool,
    pub(super) prior: i32,
    pub(super) features: [u8; N],
}

/// The corrections for one kind of decision, with `N` features of 256 values each.
#[derive(Clone, Debug)]
pub(super) struct See<const N: usize>([[i32; 256]; N]);

impl<const N: usize> See<N> {
    pub(super) const NEW: Self = Self([[0; 256]; N]);

    /// Returns the outcome, and the probability that was given to yes.
    #[inline(always)]
    pub(super) fn code(
        &mut self,
        query: Query<N>,
        channel: &mut impl Channel,
    ) -> Result<(bool, u16)> {
        let Query { order, decision, actual, prior, features } = query;
        let sum: i32 = (0..N).map(|i| self.0[i][usize::from(features[i])] >> FINE).sum();
        let probability = SQUASH[((prior + sum).clamp(-MAX_ODDS, MAX_ODDS) + 4096) as usize / 4];
        let outcome = channel.decide(order, decision, probability, actual)?;
        let error = (i32::from(outcome) << 16) - i32::from(probability);
        if error.abs() >= NEGLIGIBLE {
            for (table, feature) in self.0.iter_mut().zip(features) {
                let cell = &mut table[usize::from(feature)];
                let age = *cell & AGE_MASK;
                let step = (((error * i32::from(RATES[age as usize])) >> 4) + 128) & !AGE_MASK;
                *cell = cell.saturating_add(step + i32::from(age < AGE_MASK));
            }
        }
        Ok((outcome, probability))
    }
}
