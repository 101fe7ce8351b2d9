//! The greedy parse, with one candidate from a table that holds only the positions which were tried.

use alloc::boxed::Box;
use core::ops::Range;

use codec::matching::common_prefix;
use lz_family::finders::hash_word;

use super::{Rules, Sequence, WORD};
use crate::Result;

/// A table of 32 KiB, which leaves room in the first cache for the window.
const HASH_BITS: u32 = 14;
/// After each 2 to this power bytes with no match, the stride grows by one.
const SKIP_STRENGTH: u32 = 5;

/// The last position of each hash, modulo 2¹⁶. One that is stale in that way only costs a comparison.
#[derive(Clone, Debug, Default)]
pub(super) struct Slots(Option<Box<[u16; 1 << HASH_BITS]>>);

impl Slots {
    /// Gives each sequence to `take` at once, so that writing it can overlap the wait for the next.
    #[inline(always)]
    pub(super) fn parse<R: Rules>(
        &mut self,
        text: &[u8],
        block: Range<usize>,
        take: impl FnMut(Sequence) -> Result<()>,
    ) -> Result<()> {
        let slots = match &mut self.0 {
            Some(slots) => slots,
            None => self.0.insert(codec::memory::boxed(0)?),
        };
        if block.start == 0 {
            slots.fill(0);
        }
        parse::<R>(slots, text, block, take)
    }
}

#[inline(always)]
fn parse<R: Rules>(
    slots: &mut [u16; 1 << HASH_BITS],
    text: &[u8],
    block: Range<usize>,
    mut take: impl FnMut(Sequence) -> Result<()>,
) -> Result<()> {
    let mut enter = |bytes: u64, at: usize| {
        let slot =
            &mut slots[(hash_word(bytes, R::FAST_KEY_LEN) >> (u64::BITS - HASH_BITS)) as usize];
        usize::from((at as u16).wrapping_sub(core::mem::replace(slot, at as u16)))
    };

    let text = &text[..block.end];
    let mut at = block.start;
    let mut anchor = at;
    // In this form the one comparison with `last` is all the bounds check that a load needs.
    let last = text.len().wrapping_sub(WORD);
    let word_at = |at: usize| u64::from_le_bytes(text[at..][..WORD].try_into().unwrap_or_default());
    while text.len() >= WORD && at <= last {
        let ours = word_at(at);
        let distance = enter(ours, at);
        // Only one branch depends on the data: a candidate out of reach counts as different.
        let reach = if R::IS_CHUNKED { at - block.start } else { R::WINDOW };
        let start = at.wrapping_sub(distance);
        let theirs = if start <= last { word_at(start) } else { break };
        let difference = (ours ^ theirs) | u64::from(distance.wrapping_sub(1) >= reach);
        if difference << (u64::BITS - 8 * R::FAST_KEY_LEN as u32) != 0 {
            at += 1 + ((at - anchor) >> SKIP_STRENGTH);
            continue;
        }
        let mut length = difference.trailing_zeros() as usize / 8;
        if difference == 0 {
            let end = text.len().min(at + R::max_length(at - block.start));
            length += common_prefix(&text[at - distance + WORD..], &text[at + WORD..end]);
        }
        enter(ours >> 8, at + 1);
        take(Sequence {
            literals: (at - anchor) as u32,
            length: length as u32,
            distance: distance as u32,
        })?;
        at += length;
        anchor = at;
    }
    take(Sequence { literals: (block.end - anchor) as u32, ..Sequence::default() })
}
