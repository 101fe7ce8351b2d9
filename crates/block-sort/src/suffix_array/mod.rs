//! Suffix sorting by induction: SA-IS, from Nong, Zhang and Chan, "Two Efficient Algorithms for Linear Time Suffix
//! Array Construction" (2011).
//!
//! A suffix is *S* if it is smaller than the next one, else *L*, and an S after an L is an *LMS suffix*. From the
//! sorted LMS suffixes, one pass places every L suffix and another every S. To sort the LMS suffixes, each is named
//! by its start, and the names make a text of at most half the length, which is sorted likewise.
//!
//! The time goes to cache misses and mispredicted branches, so this differs from the paper in three ways:
//!
//! - The names do not come from two more passes of induction, but from passes that read the text in order: a hash table
//!   where few of them differ ([`dictionary`]), and otherwise a radix sort of packed prefixes ([`names`]).
//! - Suffixes with unique names stay out of the shorter text, as in Grebnov's libsais. See [`reduce`].
//! - Induction works on batches, with no branch that depends on the data. See [`induce_bytes`].

mod bitmap;
mod dictionary;
mod induce_bytes;
mod induce_integers;
mod lms;
mod names;
mod reduce;
mod text;

use alloc::vec::Vec;

use codec::{cpu, memory, parallel::Threads};

use crate::{Error, Result};
pub use induce_bytes::Marks;
use text::Text;

/// The longest text that can be sorted.
pub const MAX_LEN: usize = (1 << 31) - 2;

/// Marks an entry whose preceding suffix is S. It saves an array of types.
const AFTER_S: u32 = 1 << 31;
/// How many items ahead a loop asks for its scattered reads: about the misses that a core can have in flight.
const AHEAD: usize = 32;

/// # Errors
/// [`Error::TooLarge`] beyond [`MAX_LEN`].
pub fn check_len(len: u64) -> Result<()> {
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
    let mut order = entries(text.len())?;
    let buckets = start_buckets(text, &mut order, Threads::ONE)?;
    induce_bytes::suffixes(text, &mut order, &buckets);
    Ok(order)
}

/// Like [`suffix_array`], for a text of any integers, such as the numbers of its words.
///
/// ```
/// assert_eq!(block_sort::suffix_array_of_integers(&[70_000, 5, 70_000, 5, 9])?, [3, 1, 4, 2, 0]);
/// # Ok::<(), block_sort::Error>(())
/// ```
///
/// # Errors
/// As for [`suffix_array`].
pub fn suffix_array_of_integers(text: &[u32]) -> Result<Vec<u32>> {
    let mut order = entries(text.len())?;
    let largest = text.iter().max().map_or(0, |&symbol| symbol as usize);
    if largest < text.len() {
        sort_integers(Text::new(text, largest + 1), &mut order, &mut [], Threads::ONE)?;
    } else {
        // Buckets for so sparse an alphabet could outweigh the text, so ranks stand in for the symbols.
        let mut symbols = memory::collect(text.iter().copied())?;
        symbols.sort_unstable();
        symbols.dedup();
        let rank = |symbol: &u32| symbols.partition_point(|other| other < symbol) as u32;
        let ranks = memory::collect(text.iter().map(rank))?;
        sort_integers(Text::new(&ranks, symbols.len()), &mut order, &mut [], Threads::ONE)?;
    }
    Ok(order)
}

/// Replaces `text` by the byte before each suffix, in sorted order. The last byte counts as before the first.
///
/// # Errors
/// As for [`suffix_array`].
pub fn preceding_bytes(text: &mut [u8], marks: Marks<'_>, threads: Threads) -> Result<()> {
    let mut order = entries(text.len())?;
    let buckets = start_buckets(text, &mut order, threads)?;
    induce_bytes::preceding_bytes(text, &mut order, &buckets, marks);
    text.iter_mut().zip(order).for_each(|(byte, entry)| *byte = entry as u8);
    Ok(())
}

fn entries(len: usize) -> Result<Vec<u32>> {
    check_len(len as u64)?;
    let mut order = memory::with_capacity(len)?;
    cpu::prefer_huge_pages(&mut order);
    order.resize(len, 0);
    Ok(order)
}

/// Sorts the LMS suffixes to the start of `order`, and counts the buckets that they go in.
fn start_buckets(
    text: &[u8],
    order: &mut [u32],
    threads: Threads,
) -> Result<induce_bytes::Buckets> {
    let lms = lms::find(text)?;
    let buckets = induce_bytes::Buckets::count(text, &lms);
    reduce::sort_lms_of_bytes(text, lms, order, threads)?;
    Ok(buckets)
}

/// Sorts into `order`, which is as long as the text. `spare` is scratch space of any size.
fn sort_integers(
    text: Text<'_, u32>,
    order: &mut [u32],
    spare: &mut [u32],
    threads: Threads,
) -> Result<()> {
    let lms_count = reduce::sort_lms(text, lms::find(text.symbols)?, order, spare, threads)?;
    induce_integers::suffixes(text, order, lms_count, spare)
}
