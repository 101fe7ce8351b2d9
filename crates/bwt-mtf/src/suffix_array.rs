//! Suffix sorting in linear time by induction, from Nong, Zhang and Chan, "Two Efficient
//! Algorithms for Linear Time Suffix Array Construction" (2011).
//!
//! A suffix is *S* if it is smaller than the next one, else *L*; an S after an L is a *valley*
//! (the paper's LMS). From the sorted valleys, one pass places every L suffix and another every S.
//! The same two passes sort the strings between valleys, whose names make a shorter text.

use alloc::vec::Vec;

use codec::{cpu::accelerated, memory::filled};

use crate::{Error, Result};

/// The longest text that can be sorted.
pub const MAX_LEN: usize = (1 << 31) - 2;

/// Marks an entry whose preceding suffix is S. It saves an array of types.
const AFTER_S: u32 = 1 << 31;
/// How many entries a pass looks up at once, so that their cache misses overlap.
const BATCH: usize = 256;

pub(crate) fn check_len(len: u64) -> Result<()> {
    if len > MAX_LEN as u64 {
        return Err(Error::TooLarge { what: "the text's length in bytes", limit: MAX_LEN as u64 });
    }
    Ok(())
}

/// The starts of the suffixes of `text`, in sorted order, from this crate's own sorter.
///
/// # Errors
/// [`Error::TooLarge`] beyond [`MAX_LEN`], and [`Error::OutOfMemory`].
pub fn suffix_array(text: &[u8]) -> Result<Vec<u32>> {
    check_len(text.len() as u64)?;
    let mut order = filled(0, text.len())?;
    sort(text, 256, &mut order, &mut [0; 2 * 256 + 1]).map(|()| order)
}

trait Symbol: Copy + Ord + Into<u32> {
    #[inline(always)]
    fn index(self) -> usize {
        self.into() as usize
    }
}
impl Symbol for u8 {}
impl Symbol for u32 {}

/// Calls `visit` on every position but the first, from the last down, saying if it is a valley.
#[inline(always)]
fn scan_valleys<T: Symbol>(text: &[T], mut visit: impl FnMut(usize, bool)) {
    let mut is_s = false;
    for (before, pair) in text.windows(2).enumerate().rev() {
        let before_is_s = pair[0].index() < pair[1].index() + usize::from(is_s);
        visit(before + 1, is_s & !before_is_s);
        is_s = before_is_s;
    }
}

/// Calls `visit` on the valleys from the last down. Batches keep the scan free of branches.
#[inline(always)]
fn for_each_valley<T: Symbol>(text: &[T], mut visit: impl FnMut(usize)) {
    let mut found = [0; BATCH];
    let mut count = 0;
    scan_valleys(text, |at, is_valley| {
        found[count % BATCH] = at;
        count += usize::from(is_valley);
        if count == BATCH {
            found.into_iter().for_each(&mut visit);
            count = 0;
        }
    });
    found[..count].iter().copied().for_each(visit);
}

/// Each symbol's part of the array, with a moving cursor.
struct Buckets<'a> {
    /// Empty if there is no room for it. The symbols are then counted again at each rewind.
    starts: &'a [u32],
    cursors: &'a mut [u32],
}

impl Buckets<'_> {
    fn rewind_to_starts<T: Symbol>(&mut self, text: &[T]) {
        match self.starts.split_last() {
            Some((_, starts)) => self.cursors.copy_from_slice(starts),
            None => {
                self.cursors[0] = 0;
                count_ends(text, &mut self.cursors[1..]);
            }
        }
    }

    fn rewind_to_ends<T: Symbol>(&mut self, text: &[T]) {
        match self.starts.split_first() {
            Some((_, ends)) => self.cursors.copy_from_slice(ends),
            None => count_ends(text, self.cursors),
        }
    }

    #[inline(always)]
    fn take<const UPWARD: bool>(&mut self, symbol: usize) -> usize {
        let cursor = &mut self.cursors[symbol];
        let slot = *cursor - u32::from(!UPWARD);
        *cursor = slot + u32::from(UPWARD);
        slot as usize
    }
}

/// Sets each of `ends` to the number of symbols in `text` that are no greater than its index.
fn count_ends<T: Symbol>(text: &[T], ends: &mut [u32]) {
    ends.fill(0);
    for symbol in text {
        if let Some(count) = ends.get_mut(symbol.index()) {
            *count += 1;
        }
    }
    (1..ends.len()).for_each(|symbol| ends[symbol] += ends[symbol - 1]);
}

/// Lends `work` the buckets of `text`. Their cursors go in `spare` if they fit, and otherwise take
/// two bytes at most for each byte of the original text.
fn with_buckets<T: Symbol, R>(
    text: &[T],
    starts: &[u32],
    alphabet: usize,
    spare: &mut [u32],
    work: impl FnOnce(&mut Buckets<'_>) -> R,
) -> Result<R> {
    let mut owned;
    let cursors = match spare.get_mut(..alphabet) {
        Some(cursors) => cursors,
        None => {
            owned = filled(0, alphabet)?;
            &mut owned[..]
        }
    };
    let mut buckets = Buckets { starts, cursors };
    buckets.rewind_to_ends(text);
    Ok(work(&mut buckets))
}

/// Sorts into `order`, which is zeroed. `spare` is scratch space.
fn sort<T: Symbol>(
    text: &[T],
    alphabet: usize,
    order: &mut [u32],
    spare: &mut [u32],
) -> Result<()> {
    if text.len() < 2 {
        return Ok(());
    }
    let (starts, spare) =
        spare.split_at_mut(if spare.len() > 2 * alphabet { alphabet + 1 } else { 0 });
    if let Some((first, ends)) = starts.split_first_mut() {
        *first = 0;
        count_ends(text, ends);
    }
    let count = with_buckets(text, starts, alphabet, spare, |buckets| {
        let mut count = 0;
        for_each_valley(text, |at| {
            order[buckets.take::<false>(text[at].index())] = at as u32;
            count += 1;
        });
        if count > 1 {
            induce::<T, false>(text, order, buckets);
        }
        count
    })?;
    if count > 1 {
        sort_valleys(text, order, count, spare)?;
        order[count..].fill(0);
    }
    with_buckets(text, starts, alphabet, spare, |buckets| {
        for rank in (0..if count > 1 { count } else { 0 }).rev() {
            let at = core::mem::take(&mut order[rank]);
            order[buckets.take::<false>(text[at as usize].index())] = at;
        }
        induce::<T, true>(text, order, buckets);
    })
}

/// The two passes. Unless `KEEP`, they erase every entry but the valleys.
fn induce<T: Symbol, const KEEP: bool>(text: &[T], order: &mut [u32], buckets: &mut Buckets<'_>) {
    accelerated(
        #[inline(always)]
        || {
            // A copy of the slices, which the passes can keep in registers.
            let buckets = &mut Buckets { starts: buckets.starts, cursors: &mut *buckets.cursors };
            let order = &mut order[..text.len()];
            buckets.rewind_to_starts(text);
            let (symbol, entry) = predecessor::<T, true>(text, text.len() as u32);
            order[buckets.take::<true>(symbol)] = entry;
            pass::<T, KEEP, true>(text, order, buckets);
            buckets.rewind_to_ends(text);
            pass::<T, KEEP, false>(text, order, buckets);
        },
    );
}

/// The first symbol and the entry of the suffix before `next`, which is L if `UPWARD`, else S.
#[inline(always)]
fn predecessor<T: Symbol, const UPWARD: bool>(text: &[T], next: u32) -> (usize, u32) {
    let at = next as usize - 1;
    let before = text[at.saturating_sub(1)];
    let symbol = text[at];
    let after_s = if UPWARD { before < symbol } else { (before <= symbol) & (at > 0) };
    (symbol.index(), at as u32 | if after_s { AFTER_S } else { 0 })
}

#[inline(always)]
fn pass<T: Symbol, const KEEP: bool, const UPWARD: bool>(
    text: &[T],
    order: &mut [u32],
    buckets: &mut Buckets<'_>,
) {
    let len = order.len();
    let place = |step: usize| if UPWARD { step } else { len - 1 - step };
    let is_due = |entry: u32| if UPWARD { entry as i32 > 0 } else { entry >= AFTER_S };
    let spent = |entry: u32| if KEEP { entry & !AFTER_S } else { 0 };
    let mut due = [0; BATCH];
    let mut places = [0; BATCH];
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
            places[count % BATCH] = at;
            count += usize::from(is_due(entry));
        }
        for (found, &next) in found.iter_mut().zip(&due[..count]) {
            *found = predecessor::<T, UPWARD>(text, next);
        }
        reach = (2 * reach).min(BATCH);
        for (&(symbol, entry), &from) in found[..count].iter().zip(&places) {
            if from >= step {
                break;
            }
            if !(KEEP && UPWARD) {
                order[place(from)] = spent(order[place(from)]);
            }
            let slot = buckets.take::<UPWARD>(symbol);
            order[slot] = entry;
            // A write into the batch itself makes the rest stale, so the next one starts there.
            if place(slot) < step {
                step = place(slot);
                reach = (step - first).div_ceil(2);
            }
        }
    }
}

/// Turns the valleys, now in the order of their strings, into the first `count` entries, in the
/// order of their suffixes.
fn sort_valleys<T: Symbol>(
    text: &[T],
    order: &mut [u32],
    count: usize,
    spare: &mut [u32],
) -> Result<()> {
    compact(order);
    let (sorted, rest) = order.split_at_mut(count);
    rest.fill(0);
    // Valleys are never neighbours, so half a position is a free slot: first for a length.
    let mut end = text.len();
    for_each_valley(text, |at| {
        rest[at / 2] = (end - at + 1) as u32;
        end = at;
    });
    let mut names = 0;
    let mut previous = (0, 0, text[0]);
    for batch in sorted.chunks(BATCH) {
        let mut strings = [previous; BATCH];
        for (string, &at) in strings.iter_mut().zip(batch) {
            *string = (at as usize, rest[at as usize / 2] as usize, text[at as usize]);
        }
        for &(at, len, first) in &strings[..batch.len()] {
            // The last string runs into the end of the text, and so equals no other.
            let same = (len, first) == (previous.1, previous.2)
                && at.max(previous.0) + len <= text.len()
                && text[at + 1..at + len].iter().zip(&text[previous.0 + 1..]).all(|(a, b)| a == b);
            names += u32::from(!same);
            rest[at / 2] = names;
            previous = (at, len, first);
        }
    }
    if names as usize == count {
        return Ok(());
    }

    compact(rest);
    let (reduced, free) = rest.split_at_mut(count);
    reduced.iter_mut().for_each(|name| *name -= 1);
    sorted.fill(0);
    sort::<u32>(
        reduced,
        names as usize,
        sorted,
        if free.len() > spare.len() { free } else { spare },
    )?;
    let mut left = count;
    for_each_valley(text, |at| {
        left -= 1;
        reduced[left] = at as u32;
    });
    sorted.iter_mut().for_each(|entry| *entry = reduced[*entry as usize]);
    Ok(())
}

/// Moves the entries that are not zero to the front.
fn compact(entries: &mut [u32]) {
    let mut kept = 0;
    for at in 0..entries.len() {
        let entry = entries[at];
        entries[kept] = entry;
        kept += usize::from(entry != 0);
    }
}
