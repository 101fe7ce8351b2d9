//! Predicting a bit as a sum of learnt logits: logistic regression, where each context has a vote.
//!
//! A b-w model takes part through a table of votes, one for each probability that it can give. So
//! the blend learns how far to trust it, and needs no multiplication to apply that.

use core::num::NonZeroU16;

use crate::{Result, fixed_point::exp2};

/// Logits run from minus half of this to just below half, at 160 to the doubling of the odds.
const LOGITS: usize = 4096;
/// A vote has this many bits below a logit's unit.
const FINE_BITS: u32 = 17;

/// The probability of each logit, out of 2¹⁶.
static SQUASH: [NonZeroU16; LOGITS] = {
    let (mut table, mut at) = ([NonZeroU16::MIN; LOGITS], 0);
    while at < LOGITS {
        // The odds, times 2⁴⁵.
        let log = (at + 13 * 160 - LOGITS / 2) as u128 * (1 << 62) / 160;
        let odds = (exp2(log as u64 % (1 << 62)) as u128) << (log >> 62) >> 30;
        table[at] = NonZeroU16::new(((odds << 16) / (odds + (1 << 45))) as u16).unwrap();
        at += 1;
    }
    table
};

/// What one context adds to the logit.
#[derive(Clone, Copy)]
pub(super) struct Vote(i32);

impl Vote {
    pub(super) const NONE: Self = Self(0);
    /// The middle of the table, where just one vote in each sum starts. That saves adding it.
    pub(super) const EVEN: Self = Self((LOGITS as i32 / 2) << FINE_BITS);

    /// For each of an estimate's `LEVELS`, `percent` of the logit that it stands for.
    pub(super) fn trusting<const LEVELS: usize>(percent: i32) -> [Self; LEVELS] {
        core::array::from_fn(|level| {
            let middle = ((2 * level + 1) << 15) / LEVELS;
            let logit = SQUASH.partition_point(|one| usize::from(one.get()) < middle) as i32;
            Self(((logit << FINE_BITS) - Self::EVEN.0) / 100 * percent)
        })
    }
}

/// Codes a bit by calling `ask` with the probability of a one, under the first `N` votes. Each of those then
/// moves by its pace times the error.
#[inline(always)]
pub(super) fn code<const N: usize, const ALL: usize>(
    votes: [(&mut Vote, i32); ALL],
    ask: impl FnOnce(u16) -> Result<bool>,
) -> Result<bool> {
    let sum = votes[..N].iter().fold(0i32, |sum, (vote, _)| sum.wrapping_add(vote.0));
    let (least, most) = (SQUASH[0], SQUASH[LOGITS - 1]);
    let one = match SQUASH.get(sum as u32 as usize >> FINE_BITS) {
        Some(one) => one.get(),
        None => {
            // As a branch, this stays off the path from one bit to the next.
            core::hint::cold_path();
            if sum < 0 { least } else { most }.get()
        }
    };
    let bit = ask(one)?;
    // The targets are the table's ends, so votes stop growing once they reach them.
    let target = core::hint::select_unpredictable(bit, most, least).get();
    let error = i32::from(target) - i32::from(one);
    for (vote, pace) in votes.into_iter().take(N) {
        vote.0 = vote.0.wrapping_add(pace * error);
    }
    Ok(bit)
}
