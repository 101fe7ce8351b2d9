//! The two passes of induction over a text of integers.
//!
//! The buckets are too many to take one by one, and their cursors miss the cache too. So a pass takes the array in
//! batches, gaps included, in three loops whose misses overlap: it lists the entries that are due, reads their
//! symbols, and places their predecessors.

use core::hint::select_unpredictable;

use codec::cpu::{accelerated, prefetch};
use codec::memory;

use super::text::Text;
use super::{AFTER_S, AHEAD};
use crate::Result;

/// The most entries in a batch. A longer one is more often made stale by a write into itself.
const BATCH: usize = 256;

/// Each symbol's part of the array, with a moving cursor.
struct Buckets<'a> {
    /// Empty if there is no room for it. The symbols are then counted again at each rewind.
    ends: &'a [u32],
    cursors: &'a mut [u32],
}

impl Buckets<'_> {
    fn rewind_to_ends(&mut self, text: &[u32]) {
        if self.ends.is_empty() {
            count_ends(text, self.cursors);
        } else {
            self.cursors.copy_from_slice(self.ends);
        }
    }

    fn rewind_to_starts(&mut self, text: &[u32]) {
        self.rewind_to_ends(text);
        self.cursors.copy_within(..self.cursors.len() - 1, 1);
        self.cursors[0] = 0;
    }
}

/// Takes the next slot of a bucket, which fills upward with L suffixes, and downward with S.
#[inline(always)]
fn take<const L: bool>(cursors: &mut [u32], symbol: u32) -> usize {
    let cursor = &mut cursors[symbol as usize];
    let slot = *cursor - u32::from(!L);
    *cursor = slot + u32::from(L);
    slot as usize
}

/// Sets each of `ends` to the number of symbols in `text` that are no greater than its index.
fn count_ends(text: &[u32], ends: &mut [u32]) {
    ends.fill(0);
    for (at, &symbol) in text.iter().enumerate() {
        prefetch(ends, *text.get(at + AHEAD).unwrap_or(&0) as usize);
        ends[symbol as usize] += 1;
    }
    let mut total = 0;
    for end in ends {
        total += *end;
        *end = total;
    }
}

/// From the `lms_count` sorted LMS suffixes at the start of `order`, fills it with all the suffixes.
///
/// The buckets go in `spare` if they fit, and otherwise take under two bytes for each byte of the original text.
pub(super) fn suffixes(
    text: Text<'_, u32>,
    order: &mut [u32],
    lms_count: usize,
    spare: &mut [u32],
) -> Result<()> {
    let Text { symbols: text, alphabet } = text;
    if text.is_empty() {
        return Ok(());
    }
    let mut owned;
    let (cursors, spare) = match spare.split_at_mut_checked(alphabet) {
        Some(parts) => parts,
        None => {
            owned = memory::filled(0, alphabet)?;
            (&mut owned[..], &mut [][..])
        }
    };
    let ends = spare.get_mut(..alphabet).unwrap_or_default();
    if !ends.is_empty() {
        count_ends(text, ends);
    }
    let mut buckets = Buckets { ends, cursors };

    buckets.rewind_to_ends(text);
    order[lms_count..].fill(0);
    for rank in (0..lms_count).rev() {
        prefetch(text, order[rank.saturating_sub(AHEAD)] as usize);
        let at = core::mem::take(&mut order[rank]);
        order[take::<false>(buckets.cursors, text[at as usize])] = at;
    }
    buckets.rewind_to_starts(text);
    let (symbol, entry) = predecessor::<true>(text, text.len() as u32);
    order[take::<true>(buckets.cursors, symbol)] = entry;
    accelerated(
        #[inline(always)]
        || pass::<true>(text, order, buckets.cursors),
    );
    buckets.rewind_to_ends(text);
    accelerated(
        #[inline(always)]
        || pass::<false>(text, order, buckets.cursors),
    );
    order.iter_mut().for_each(|entry| *entry &= !AFTER_S);
    Ok(())
}

/// The first symbol and the entry of the suffix before `next`.
#[inline(always)]
fn predecessor<const L: bool>(text: &[u32], next: u32) -> (u32, u32) {
    let at = next - 1;
    let before = text[at.saturating_sub(1) as usize];
    let symbol = text[at as usize];
    let after_s = if L { before < symbol } else { (before <= symbol) & (at > 0) };
    (symbol, select_unpredictable(after_s, at | AFTER_S, at))
}

#[inline(always)]
fn pass<const L: bool>(text: &[u32], order: &mut [u32], cursors: &mut [u32]) {
    let len = order.len();
    let place = |step: usize| if L { step } else { len - 1 - step };
    let is_due = |entry: u32| if L { entry as i32 > 0 } else { entry & AFTER_S != 0 };
    let mut due = [0; BATCH];
    let mut steps = [0; BATCH];
    let mut found = [(0, 0); BATCH];
    let mut step = 0;
    let mut reach = BATCH;
    while step < len {
        let mut count = 0;
        let first = step;
        step = len.min(first + reach);
        for at in first..step {
            let entry = order[place(at)];
            due[count % BATCH] = entry & !AFTER_S;
            steps[count % BATCH] = at as u32;
            count += usize::from(is_due(entry));
        }
        for (found, &next) in found.iter_mut().zip(&due[..count]) {
            *found = predecessor::<L>(text, next);
            prefetch(cursors, found.0 as usize);
        }
        reach = (2 * reach).min(BATCH);
        for (&(symbol, entry), &from) in found[..count].iter().zip(&steps) {
            if from as usize >= step {
                break;
            }
            let slot = take::<L>(cursors, symbol);
            order[slot] = entry;
            // A write into the batch itself makes the rest stale, so the next one starts there.
            if place(slot) < step {
                step = place(slot);
                reach = (step - first).div_ceil(2);
            }
        }
    }
}
