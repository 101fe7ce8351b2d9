//! Up to four decisions at a time.
//!
//! A nibble's binary tree has fifteen nodes, so a context's logits for all of them fill one vector, with
//! a lane to spare. One vector addition for each context predicts the whole nibble, and another learns
//! it. A further context then costs a few instructions and, at worst, one cache miss.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use codec::cpu::prefetch;
use codec::vectors::I16x16;

use super::{hash, index_bits};
use crate::logistic::squash;
use crate::{BitCoder, Result};

const NIBBLE: u32 = 4;
/// The spare lane holds a check of the context's hash, above the number of its visits.
const VISITS: u16 = 0xFF;

/// A learning rate that falls as a context is visited: how far a complete surprise moves a
/// [logit](crate::logistic::NAT).
#[derive(Clone, Copy, Debug)]
pub struct Rate {
    extra: u16,
    floor: u16,
    half_life: u16,
}

impl Rate {
    /// Rates count in quarters, and must fit a lane.
    const MAX: u32 = i16::MAX as u32 / 4;

    /// A rate that starts `extra` above `floor`, and is half as far above it after `half_life` visits.
    pub const fn new(extra: u16, floor: u16, half_life: u16) -> Self {
        Self { extra, floor, half_life }
    }

    fn after(self, visits: u32) -> i16 {
        let half_life = u32::from(self.half_life.max(1));
        let rate = u32::from(self.floor) + u32::from(self.extra) * half_life / (half_life + visits);
        (4 * rate.min(Self::MAX)) as i16
    }
}

/// For each node, a mask of its lane.
static LANES: [I16x16; 16] = {
    let mut masks = [I16x16::splat(0); 16];
    let mut node = 0;
    while node < 16 {
        let mut mask = [0; 16];
        mask[node] = -1;
        masks[node] = I16x16::new(mask);
        node += 1;
    }
    masks
};

/// Predicts a symbol of up to four bits from `N` contexts.
#[derive(Clone, Debug)]
pub struct NibbleModel<const N: usize> {
    buckets: Vec<I16x16>,
    shift: u32,
    /// For each context, its rate after so many visits.
    rates: [[i16; VISITS as usize + 1]; N],
}

impl<const N: usize> NibbleModel<N> {
    /// A model that remembers up to `len` contexts, in 32 bytes each. A new context takes the place of
    /// the one that it collides with.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    pub fn new(len: usize, rates: [Rate; N]) -> Result<Self> {
        let bits = index_bits(len);
        Ok(Self {
            buckets: codec::memory::filled(I16x16::splat(0), 1 << bits)?,
            shift: u64::BITS - bits,
            rates: rates.map(|rate| core::array::from_fn(|visits| rate.after(visits as u32))),
        })
    }

    /// Codes the low `bits` of `symbol`, at most four, learns from them, and returns them. Symbols with
    /// another `salt` are learnt apart.
    ///
    /// # Errors
    /// Those of `coder`.
    #[inline(always)]
    pub fn code(
        &mut self,
        coder: &mut impl BitCoder,
        contexts: &[u64; N],
        salt: u32,
        symbol: u32,
        bits: u32,
    ) -> Result<u32> {
        let mut slots = [0; N];
        let mut tags = [0; N];
        let mut held = [I16x16::splat(0); N];
        let mut sums = I16x16::splat(0);
        for input in 0..N {
            let hash = hash(contexts[input], input, salt) >> (self.shift - u16::BITS);
            let check = hash as u16 & !VISITS;
            slots[input] = (hash >> u16::BITS) as usize;
            let bucket = &self.buckets[slots[input]];
            let tag = bucket.lane(0) as u16;
            let is_known = tag & !VISITS == check;
            tags[input] = select_unpredictable(is_known, tag, check);
            held[input] = *bucket & I16x16::splat(-i16::from(is_known));
            sums = sums.saturating_add(held[input]);
        }

        let bits = bits.min(NIBBLE);
        let mut errors = I16x16::splat(0);
        let mut node = 1;
        for place in (0..bits).rev() {
            let one = squash(sums.lane(node));
            let bit = coder.code(one, symbol >> place & 1 == 1)?;
            let error = (i32::from(u16::from(bit).wrapping_neg()) - i32::from(one)) >> 1;
            errors = errors + (LANES[node % 16] & I16x16::splat(error as i16));
            node = 2 * node + usize::from(bit);
        }

        for input in 0..N {
            let visits = tags[input] & VISITS;
            let halves = errors.mul_high(I16x16::splat(self.rates[input][usize::from(visits)]));
            let bucket = &mut self.buckets[slots[input]];
            *bucket = held[input].saturating_add((halves + I16x16::splat(1)).shift_right::<1>());
            bucket.set_lane(0, (tags[input] + u16::from(visits < VISITS)) as i16);
        }
        Ok(node as u32 - (1 << bits))
    }

    /// Starts to fetch all that [`code_byte`](Self::code_byte) will read, so that an encoder waits for one miss and not two.
    #[doc(hidden)]
    #[inline(always)]
    pub fn prefetch_byte(&self, contexts: &[u64; N], byte: u8) {
        for salt in [1, 1 << NIBBLE | u32::from(byte) >> NIBBLE] {
            for (input, &context) in contexts.iter().enumerate() {
                prefetch(&self.buckets, (hash(context, input, salt) >> self.shift) as usize);
            }
        }
    }

    /// Codes a byte as two nibbles.
    ///
    /// # Errors
    /// Those of `coder`.
    #[inline(always)]
    pub fn code_byte(
        &mut self,
        coder: &mut impl BitCoder,
        contexts: &[u64; N],
        byte: u8,
    ) -> Result<u8> {
        let mut coded = 1;
        for shift in [NIBBLE, 0] {
            coded = coded << NIBBLE
                | self.code(coder, contexts, coded, u32::from(byte) >> shift, NIBBLE)?;
        }
        Ok(coded as u8)
    }
}
