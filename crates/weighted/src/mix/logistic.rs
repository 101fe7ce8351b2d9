//! Logistic regression on one-hot inputs. Each context selects a weight, the weights add up to a logit,
//! and gradient descent on the coding cost moves each by its learning rate times the error.
//!
//! PAQ's mixer multiplies a model's stretched probability by a weight. Here a b-w model selects from a
//! table of weights, one for each probability that it can give. So the mixer learns how far to trust
//! it, as an adaptive probability map would, and a prediction needs no multiplication.

use core::num::NonZeroU16;

use crate::Result;

/// Logits run from minus half of this to just below half.
const LOGITS: usize = 4096;
/// A weight has this many bits below a logit's unit.
const FINE_BITS: u32 = 17;

/// The logistic function: the probability of each logit, out of 2¹⁶.
static SQUASH: [NonZeroU16; LOGITS] = entropy_arith::squash::of_fine_bits();

/// What one context adds to the logit.
#[derive(Clone, Copy)]
pub(super) struct Weight(i32);

impl Weight {
    pub(super) const NONE: Self = Self(0);
    /// The middle of the table, where just one weight in each sum starts. That saves adding it.
    pub(super) const EVEN: Self = Self((LOGITS as i32 / 2) << FINE_BITS);

    /// For each of a counter's `LEVELS`, `percent` of the logit that it stands for.
    pub(super) fn stretching<const LEVELS: usize>(percent: i32) -> [Self; LEVELS] {
        core::array::from_fn(|level| {
            let middle = ((2 * level + 1) << 15) / LEVELS;
            let logit = SQUASH.partition_point(|one| usize::from(one.get()) < middle) as i32;
            Self(((logit << FINE_BITS) - Self::EVEN.0) / 100 * percent)
        })
    }
}

/// Codes a bit by calling `code_bit` with the probability of a one, under the first `N` weights. Each of those then
/// moves by its learning rate times the error.
#[inline(always)]
pub(super) fn code<const N: usize, const ALL: usize>(
    weights: [(&mut Weight, i32); ALL],
    code_bit: impl FnOnce(u16) -> Result<bool>,
) -> Result<bool> {
    let sum = weights[..N].iter().fold(0i32, |sum, (weight, _)| sum.wrapping_add(weight.0));
    let least = SQUASH[0];
    let most = SQUASH[LOGITS - 1];
    let one = match SQUASH.get(sum as u32 as usize >> FINE_BITS) {
        Some(one) => one.get(),
        None => {
            // As a branch, this stays off the path from one bit to the next.
            core::hint::cold_path();
            if sum < 0 { least } else { most }.get()
        }
    };
    let bit = code_bit(one)?;
    // The targets are the table's ends, so weights stop growing once they reach them.
    let target = core::hint::select_unpredictable(bit, most, least).get();
    let error = i32::from(target) - i32::from(one);
    for (weight, rate) in weights.into_iter().take(N) {
        weight.0 = weight.0.wrapping_add(rate * error);
    }
    Ok(bit)
}
