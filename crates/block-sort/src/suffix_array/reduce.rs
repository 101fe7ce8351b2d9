//! Sorting the LMS suffixes fully, through the text of their names.
//!
//! A suffix with a unique name is already in its place. It matters to the others only where it follows a shared name,
//! since every comparison ends there. All other unique names are *settled*, and are left out of the shorter text.

use codec::cpu::{accelerated, prefetch};
use codec::parallel::Threads;

use super::bitmap::{Bitmap, WORD};
use super::names::{self, SAME_NAME};
use super::text::{Symbol, Text};
use super::{AHEAD, dictionary, sort_integers};
use crate::Result;

/// Marks a name that several suffixes have.
const SHARED: u32 = 1 << 31;

/// Leaving out settled suffixes takes three more passes, which pay once this share of the suffixes have unique names.
const WORTHWHILE_SHARE: usize = 6;

/// The text of names, which lies at the end of the array.
struct Reduced {
    len: usize,
    alphabet: usize,
    /// The ranks of the suffixes that are left out. They lie at the start of the array.
    settled: Option<Bitmap>,
}

/// Leaves the suffixes of `lms` at the start of `order`, sorted, and returns their number.
pub(super) fn sort_lms<T: Symbol>(
    text: Text<'_, T>,
    mut lms: Bitmap,
    order: &mut [u32],
    spare: &mut [u32],
    threads: Threads,
) -> Result<usize> {
    let count = lms.count();
    if count == 0 {
        return Ok(0);
    }
    names::sort(text, &lms, count, order, threads)?;
    if order[..count].iter().all(|entry| entry & SAME_NAME == 0) {
        return Ok(count);
    }
    let reduced = accelerated(
        #[inline(always)]
        || reduce(&mut lms, count, order),
    )?;
    sort_reduced(reduced, &lms, count, order, spare, threads).map(|()| count)
}

/// Like [`sort_lms`]. For bytes there is a quicker way to the names, if few of them differ.
pub(super) fn sort_lms_of_bytes(
    text: &[u8],
    lms: Bitmap,
    order: &mut [u32],
    threads: Threads,
) -> Result<()> {
    let count = lms.count();
    let alphabet = accelerated(
        #[inline(always)]
        || dictionary::name(text, &lms, count, order),
    );
    match alphabet {
        Some(alphabet) => sort_reduced(
            Reduced { len: count, alphabet, settled: None },
            &lms,
            count,
            order,
            &mut [],
            threads,
        ),
        None => sort_lms(Text::new(text, 256), lms, order, &mut [], threads).map(drop),
    }
}

/// Sorts the text of names, whose suffixes are those of `lms`, and with it all `count` LMS suffixes.
fn sort_reduced(
    reduced: Reduced,
    lms: &Bitmap,
    count: usize,
    order: &mut [u32],
    spare: &mut [u32],
    threads: Threads,
) -> Result<()> {
    let (unsettled, rest) = order[count - reduced.len..].split_at_mut(reduced.len);
    let (free, names) = rest.split_at_mut(rest.len() - reduced.len);
    let spare = if free.len() > spare.len() { free } else { spare };
    sort_integers(Text::new(names, reduced.alphabet), unsettled, spare, threads)?;
    to_positions(unsettled, lms, names);
    if let Some(settled) = reduced.settled {
        names.copy_from_slice(unsettled);
        merge(&settled, count - reduced.len, count, order);
    }
    Ok(())
}

/// Builds the text of names from the `count` named suffixes, and drops from `lms` any that it leaves out.
#[inline(always)]
fn reduce(lms: &mut Bitmap, count: usize, order: &mut [u32]) -> Result<Reduced> {
    let (sorted, names) = order.split_at_mut(count);
    // LMS suffixes are never neighbours, so half a position is a slot of its own.
    let slot = |entry: u32| (entry & !SAME_NAME) as usize / 2;
    let mut alphabet = 0;
    let mut unique = 0;
    for (rank, &entry) in sorted.iter().enumerate() {
        prefetch(names, slot(*sorted.get(rank + AHEAD).unwrap_or(&0)));
        let is_shared = (entry | sorted.get(rank + 1).unwrap_or(&0)) & SAME_NAME != 0;
        alphabet += usize::from(entry & SAME_NAME == 0);
        unique += usize::from(!is_shared);
        names[slot(entry)] = (alphabet as u32 - 1) | (u32::from(is_shared) * SHARED);
    }

    let mut len = 0;
    let mut settled = None;
    if unique < count / WORTHWHILE_SHARE {
        lms.iter().for_each(|at| {
            names[len] = names[at / 2] & !SHARED;
            len += 1;
        });
    } else {
        let mut previous = 0;
        lms.retain(|at| {
            let entry = names[at / 2];
            let is_kept = (entry | previous) & SHARED != 0;
            previous = entry;
            names[len] = entry & !SHARED;
            len += usize::from(is_kept);
            is_kept
        });
        let mut used = Bitmap::new(alphabet)?;
        names[..len].iter().for_each(|&name| used.insert(name as usize));
        alphabet = used.rank(&mut names[..len])?;
        settled = Some(gather_settled(sorted, &used)?);
    }
    names.copy_within(..len, names.len() - len);
    Ok(Reduced { len, alphabet, settled })
}

/// Moves the suffixes whose names are not `used` to the front, and returns the ranks that they had.
#[inline(always)]
fn gather_settled(sorted: &mut [u32], used: &Bitmap) -> Result<Bitmap> {
    let mut settled = Bitmap::new(sorted.len())?;
    let mut names = 0;
    let mut count = 0;
    for (index, word) in settled.words.iter_mut().enumerate() {
        let mut bits = 0;
        for bit in 0..(sorted.len() - index * WORD).min(WORD) {
            let entry = sorted[index * WORD + bit];
            names += usize::from(entry & SAME_NAME == 0);
            let is_settled = !used.contains(names - 1);
            sorted[count] = entry;
            count += usize::from(is_settled);
            bits |= u64::from(is_settled) << bit;
        }
        *word = bits;
    }
    Ok(settled)
}

/// Turns indexes into the text of names into positions in the text.
fn to_positions(sorted: &mut [u32], unsettled: &Bitmap, scratch: &mut [u32]) {
    let mut len = 0;
    unsettled.iter().for_each(|at| {
        scratch[len] = at as u32;
        len += 1;
    });
    for rank in 0..sorted.len() {
        prefetch(scratch, *sorted.get(rank + AHEAD).unwrap_or(&0) as usize);
        sorted[rank] = scratch[sorted[rank] as usize];
    }
}

/// Interleaves the settled suffixes, at the start of `order`, with the others, at its end.
fn merge(settled: &Bitmap, mut settled_end: usize, count: usize, order: &mut [u32]) {
    let mut others_end = order.len();
    for rank in (0..count).rev() {
        let is_settled = settled.contains(rank);
        settled_end -= usize::from(is_settled);
        others_end -= usize::from(!is_settled);
        order[rank] = order[core::hint::select_unpredictable(is_settled, settled_end, others_end)];
    }
}
