//! One binary decision at a time.

use alloc::vec::Vec;

use super::{hash, index_bits};
use crate::logistic::squash;
use crate::{BitCoder, Result};

/// Predicts a flag from `N` contexts.
///
/// Contexts that collide share a logit, which the others then correct. That saves a check, and keeps the
/// table small.
#[derive(Clone, Debug)]
pub struct FlagModel<const N: usize> {
    logits: Vec<i16>,
    shift: u32,
    rates: [u16; N],
}

impl<const N: usize> FlagModel<N> {
    /// A model of up to `len` logits, two bytes each. A context's rate is how far a complete surprise
    /// moves its [logit](crate::logistic::NAT).
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn new(len: usize, rates: [u16; N]) -> Result<Self> {
        let bits = index_bits(len);
        let rates = rates.map(|rate| rate.min(i16::MAX as u16));
        Ok(Self { logits: codec::memory::filled(0, 1 << bits)?, shift: u64::BITS - bits, rates })
    }

    /// Codes `flag`, learns from it, and returns it. Decisions with another `salt` are learnt apart.
    ///
    /// # Errors
    /// Those of `coder`.
    #[inline(always)]
    pub fn code(
        &mut self,
        coder: &mut impl BitCoder,
        contexts: &[u64; N],
        salt: u32,
        flag: bool,
    ) -> Result<bool> {
        let mut slots = [0; N];
        let mut sum = 0;
        for input in 0..N {
            slots[input] = (hash(contexts[input], input, salt) >> self.shift) as usize;
            sum += i32::from(self.logits[slots[input]]);
        }
        let one = squash(sum.clamp(i16::MIN.into(), i16::MAX.into()) as i16);
        let flag = coder.code(one, flag)?;
        let error = i32::from(u16::from(flag).wrapping_neg()) - i32::from(one);
        for (slot, rate) in slots.into_iter().zip(self.rates) {
            let step = (error * i32::from(rate) + (1 << 15)) >> u16::BITS;
            let logit = &mut self.logits[slot];
            *logit = logit.saturating_add(step as i16);
        }
        Ok(flag)
    }
}
