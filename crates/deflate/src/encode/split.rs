//! Choosing where blocks end.
//!
//! Every segment starts as a block. The two neighbours that gain most from sharing a header are joined, again and again,
//! while any gain at all.

use alloc::vec::Vec;

use codec::cost::{BIT, log2};
use codec::{cpu::accelerated, memory};

use super::tokens::{Counts, Stretch};
use crate::Result;

/// A header takes about so much, and so much more for each symbol in use.
const HEADER_PRICE: i64 = 160 * BIT as i64;
const SYMBOL_PRICE: i64 = 3 * BIT as i64;

/// The estimated price of one alphabet's symbols in two stretches together.
#[inline(always)]
fn alphabet_price(first: &[u32], second: &[u32]) -> i64 {
    let mut total = 0;
    let mut price = 0;
    for (&first, &second) in first.iter().zip(second) {
        let count = u64::from(first + second);
        total += count;
        price += i64::from(count > 0) * SYMBOL_PRICE - (count * u64::from(log2(count))) as i64;
    }
    price + (total * u64::from(log2(total))) as i64
}

fn joint_price(first: &Counts, second: &Counts) -> i64 {
    accelerated(
        #[inline(always)]
        || {
            alphabet_price(&first.litlen, &second.litlen)
                + alphabet_price(&first.distance, &second.distance)
        },
    ) + HEADER_PRICE
}

/// A low estimate of the bits that a dynamic block's header and codewords would take.
pub(super) fn least_dynamic_bits(counts: &Counts) -> usize {
    /// What the shortest headers save against the usual price.
    const HEADER_DISCOUNT: i64 = 80 * BIT as i64;

    ((joint_price(counts, &Counts::NONE) - HEADER_DISCOUNT) / i64::from(BIT)) as usize
}

/// A block so far: its place among the stretches, its price, and what joining the next one would save.
struct Block {
    index: usize,
    price: i64,
    gain: i64,
}

/// Joins segments into blocks.
pub(super) fn join(stretches: &mut Vec<Stretch>) -> Result<()> {
    if stretches.len() < 2 {
        return Ok(());
    }
    let alone = |(index, stretch): (usize, &Stretch)| Block {
        index,
        price: joint_price(&stretch.counts, &Counts::NONE),
        gain: 0,
    };
    let mut blocks = memory::collect(stretches.iter().enumerate().map(alone))?;
    let weigh = |blocks: &mut [Block], stretches: &[Stretch], at: usize| match blocks.get_mut(at..)
    {
        Some([block, next, ..]) => {
            block.gain = block.price + next.price
                - joint_price(&stretches[block.index].counts, &stretches[next.index].counts);
        }
        Some([last]) => last.gain = 0,
        _ => {}
    };
    (0..blocks.len()).for_each(|at| weigh(&mut blocks, stretches, at));
    while let Some((at, _)) = blocks
        .iter()
        .enumerate()
        .filter(|(_, block)| block.gain > 0)
        .max_by_key(|(_, block)| block.gain)
    {
        let next = blocks.remove(at + 1);
        blocks[at].price += next.price - blocks[at].gain;
        let (before, after) = stretches.split_at_mut(next.index);
        absorb(&mut before[blocks[at].index], &mut after[0]);
        weigh(&mut blocks, stretches, at);
        weigh(&mut blocks, stretches, at.wrapping_sub(1));
    }
    stretches.retain(|stretch| !stretch.text.is_empty());
    Ok(())
}

/// Leaves `next` with no text.
fn absorb(stretch: &mut Stretch, next: &mut Stretch) {
    stretch.text.end = core::mem::take(&mut next.text).end;
    stretch.tokens.end = next.tokens.end;
    let add = |(count, more): (&mut u32, &u32)| *count += more;
    stretch.counts.litlen.iter_mut().zip(&next.counts.litlen).for_each(add);
    stretch.counts.distance.iter_mut().zip(&next.counts.distance).for_each(add);
}
