//! The frozen table: each symbol's slots out of 2¹³.
//!
//! It may be rebuilt every few symbols, so that must be quick. The symbols stand in sixteen groups of sixteen, and a search
//! is two vector comparisons, with no table of slots to fill.

use core::array::from_fn;

use codec::vectors::{I16x8, I16x16};

use crate::live::FLOOR_BITS;
use crate::tally::Weight;

pub(crate) const TOTAL: u32 = 1 << FLOOR_BITS;
const GROUP: usize = 16;

pub(crate) struct Table {
    sizes: [u16; 256],
    /// The first slot of each symbol, and of each group. Beyond the alphabet, that is the total.
    starts: [u16; 256],
    groups: [u16; GROUP],
}

/// How many of `bounds`, which never fall, are at most `slot`.
#[inline(always)]
fn reached(bounds: &[u16; GROUP], slot: u16) -> usize {
    let beyond = I16x16::new(bytemuck::cast(*bounds)).lanes_above(slot as i16);
    (beyond | 1 << GROUP).trailing_zeros() as usize
}

impl Table {
    pub(crate) const EMPTY: Self =
        Self { sizes: [0; 256], starts: [TOTAL as u16; 256], groups: [TOTAL as u16; GROUP] };

    /// Each symbol with a weight gets one slot and its share of the rest. What rounding leaves over
    /// goes to the latest symbol. The number of weights never falls.
    #[inline(always)]
    pub(crate) fn fill<W: Weight>(&mut self, weights: &[W], latest: u8) {
        /// Weights are cut to this many bits, so that their products with the scale fit in 32.
        const WEIGHT_BITS: u32 = 14;

        let total = weights.iter().copied().sum::<W>().into().max(1);
        let shift = total.ilog2().saturating_sub(WEIGHT_BITS);
        let scale = ((TOTAL - weights.len() as u32) << 16) / (total >> shift) as u32;
        let mut left = TOTAL as u16;
        for (size, &weight) in self.sizes.iter_mut().zip(weights) {
            *size = u16::from(weight.into() > 0)
                + (((weight >> shift).into() as u32 * scale) >> 16) as u16;
            left -= *size;
        }
        self.sizes[usize::from(latest)] += left;

        let mut before = 0;
        let groups =
            self.sizes.as_chunks::<GROUP>().0.iter().zip(self.starts.as_chunks_mut::<GROUP>().0);
        for ((sizes, starts), first) in
            groups.zip(&mut self.groups).take(weights.len().div_ceil(GROUP))
        {
            let ends: [[i16; 8]; 2] = bytemuck::cast(running_sums(sizes));
            let sizes: [[i16; 8]; 2] = bytemuck::cast(*sizes);
            *starts = bytemuck::cast([0, 1].map(|half| {
                (I16x8::new(ends[half]) - I16x8::new(sizes[half]) + I16x8::splat(before)).to_array()
            }));
            *first = before as u16;
            before += ends[1][7];
        }
    }

    /// The symbol's first slot, and its number of them.
    #[inline(always)]
    pub(crate) fn span(&self, symbol: u8) -> [u16; 2] {
        [self.starts[usize::from(symbol)], self.sizes[usize::from(symbol)]]
    }

    /// The symbol that has `slot`.
    #[inline(always)]
    pub(crate) fn find(&self, slot: u16) -> u8 {
        let group = reached(&self.groups, slot).wrapping_sub(1) % GROUP;
        (GROUP * group + reached(&self.starts.as_chunks().0[group], slot)).wrapping_sub(1) as u8
    }
}

#[inline(always)]
fn running_sums(sizes: &[u16; GROUP]) -> [u16; GROUP] {
    /// A multiplication by this gives the running sums of four sizes.
    const LANES: u64 = 0x0001_0001_0001_0001;

    let mut sums = [0; GROUP];
    let mut before = 0;
    for (sums, sizes) in sums.as_chunks_mut::<4>().0.iter_mut().zip(sizes.as_chunks::<4>().0) {
        let word = (sizes.iter().rev().fold(0, |word, &size| word << 16 | u64::from(size))
            + before)
            .wrapping_mul(LANES);
        *sums = from_fn(|lane| (word >> (16 * lane)) as u16);
        before = word >> 48;
    }
    sums
}
