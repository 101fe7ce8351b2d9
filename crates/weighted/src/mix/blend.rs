//! Blending predictions of a bit in the logistic domain, with weights learnt as it goes.

use crate::{Result, fixed_point::exp2};

/// Logits run from minus this to just below it, at 160 to the doubling of the odds.
const LOGIT_LIMIT: i32 = 2048;

/// The probability of each logit, out of 2¹⁶.
static SQUASH: [u16; 4096] = {
    let (mut table, mut at) = ([0; 4096], 0);
    while at < 4096 {
        // The odds, times 2⁴⁵.
        let log = (at as u128 + 13 * 160 - LOGIT_LIMIT as u128) * (1 << 62) / 160;
        let odds = (exp2(log as u64 % (1 << 62)) as u128) << (log >> 62) >> 30;
        table[at] = ((odds << 16) / (odds + (1 << 45))) as u16;
        at += 1;
    }
    table
};

/// The logit of each probability's top twelve bits.
static STRETCH: [i16; 4096] = {
    let (mut table, mut at, mut logit) = ([0; 4096], 0, 0);
    while at < 4096 {
        while logit < 4095 && (SQUASH[logit] as usize) < 16 * at + 8 {
            logit += 1;
        }
        table[at] = logit as i16 - LOGIT_LIMIT as i16;
        at += 1;
    }
    table
};

/// The b-w model of one bit: each new bit takes a fixed share of the weight, so old ones fade.
#[derive(Clone, Copy)]
pub(super) struct Estimate(u16);

impl Estimate {
    pub(super) const EVEN: Self = Self(1 << 15);

    /// Gives `bit` a share of 2^−`shift`.
    #[inline(always)]
    fn learn(&mut self, bit: bool, shift: u32) {
        let target = -i32::from(bit) & 0xFFFF | ((1 << shift) - 1);
        self.0 = self.0.wrapping_add_signed(((target - i32::from(self.0)) >> shift) as i16);
    }
}

/// How slowly the weights learn, as a shift.
const PACE: u32 = 16;

/// This many estimates are simply averaged, which is much quicker than learning weights.
const PLAIN_MEAN: usize = 2;

/// The most estimates that go into a blend.
pub(super) const INPUTS: usize = 6;

/// A weight for each estimate, with 16 bits after the point.
#[derive(Clone, Copy)]
pub(super) struct Blend([i32; INPUTS]);

impl Blend {
    /// Equal weights for `count` estimates, which add up to a little over one.
    pub(super) const fn start(count: usize) -> Self {
        Self([80_000 / count as i32; INPUTS])
    }

    /// Codes a bit by calling `code` with the probability of a one, and learns from it. Each of the first `N` estimates
    /// comes with its rate of forgetting.
    #[inline(always)]
    pub(super) fn code<const N: usize>(
        &mut self,
        estimates: [(&mut Estimate, u32); INPUTS],
        code: impl FnOnce(u16) -> Result<bool>,
    ) -> Result<bool> {
        let bit = if N == PLAIN_MEAN {
            code(estimates[0].0.0.midpoint(estimates[1].0.0))?
        } else {
            self.code_learning::<N>(core::array::from_fn(|at| *estimates[at].0), code)?
        };
        for (estimate, shift) in estimates.into_iter().take(N) {
            // With no weights to temper them, the quickest estimates must slow down.
            estimate.learn(bit, shift + u32::from(N == PLAIN_MEAN && shift < 4));
        }
        Ok(bit)
    }

    #[inline(always)]
    fn code_learning<const N: usize>(
        &mut self,
        estimates: [Estimate; N],
        code: impl FnOnce(u16) -> Result<bool>,
    ) -> Result<bool> {
        let logits: [i64; N] =
            core::array::from_fn(|at| STRETCH[usize::from(estimates[at].0 >> 4)].into());
        let sum: i64 =
            logits.iter().zip(self.0).map(|(logit, weight)| logit * i64::from(weight)).sum();
        let one = SQUASH[((sum >> 16) + i64::from(LOGIT_LIMIT)).clamp(0, 4095) as usize];
        let bit = code(one)?;
        let error = (i64::from(bit) << 16) - i64::from(one);
        for (weight, logit) in self.0.iter_mut().zip(logits) {
            *weight = weight.wrapping_add(((logit * error + (1 << (PACE - 1))) >> PACE) as i32);
        }
        Ok(bit)
    }
}
