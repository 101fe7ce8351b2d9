//! The transform as the paper gives it, by sorted rotations. This is the form in .bz2 files.

use alloc::vec::Vec;

use codec::matching::common_prefix;
use codec::memory::collect;
use codec::parallel::Threads;

use crate::suffix_array::{Marks, check_len, preceding_bytes};
use crate::{Error, Result, pieces, suffix_array};

/// Where each rotation of `text` starts, in sorted order. Equal rotations come in any order.
///
/// # Errors
/// [`Error::TooLarge`] beyond half of [`MAX_LEN`](crate::MAX_LEN), and [`Error::OutOfMemory`].
pub fn sorted(text: &[u8]) -> Result<Vec<u32>> {
    check_len(2 * text.len() as u64)?;
    let mut starts = suffix_array(&collect(text.iter().chain(text).copied())?)?;
    starts.retain(|&start| (start as usize) < text.len());
    Ok(starts)
}

/// The last column, and the row, from 0, that holds `text` itself.
///
/// # Errors
/// As for [`sorted`].
pub fn forward(text: &[u8]) -> Result<(Vec<u8>, usize)> {
    let starts = sorted(text)?;
    let last = starts.iter().map(|&start| text[(start as usize + text.len() - 1) % text.len()]);
    Ok((collect(last)?, starts.iter().position(|&start| start == 0).unwrap_or(0)))
}

/// Like [`forward`], but it turns `text` itself into the last column, in half the time and memory. Where several rows
/// hold the text, it may name another.
///
/// # Errors
/// [`Error::TooLarge`] and [`Error::OutOfMemory`], which leave `text` as it was.
pub fn forward_in_place(text: &mut [u8], threads: Threads) -> Result<usize> {
    if text.is_empty() {
        return Ok(0);
    }
    // The least rotation is a Lyndon word or a power of one, whose suffixes sort as its rotations do.
    let least = least_rotation(text);
    text.rotate_left(least);
    let mut row = [0];
    let marks = Marks {
        first: (text.len() - least) % text.len(),
        stride_bits: u32::BITS - 1,
        ranks: &mut row,
    };
    preceding_bytes(text, marks, threads).inspect_err(|_| text.rotate_right(least))?;
    Ok(row[0] as usize)
}

/// Where a least rotation starts, in linear time: when two candidates differ after some bytes, the greater one and
/// those bytes' rotations are all ruled out.
fn least_rotation(text: &[u8]) -> usize {
    let len = text.len();
    let word = |at: usize| text[at..].first_chunk().map(|&bytes| u64::from_be_bytes(bytes));
    let mut best = 0;
    let mut rival = 1;
    while rival < len {
        if let Some(start) = word(best) {
            rival += text[rival..]
                .array_windows()
                .take_while(|&&bytes| u64::from_be_bytes(bytes) > start)
                .count();
        }
        let mut common = 0;
        let order = loop {
            let [ours, theirs] = [best, rival].map(|start| &text[(start + common) % len..]);
            let equal = common_prefix(ours, theirs);
            common += equal;
            match ours.get(equal).zip(theirs.get(equal)) {
                _ if common >= len => return best,
                Some((ours, theirs)) => break ours.cmp(theirs),
                None => {}
            }
        };
        if order.is_lt() {
            rival += common + 1;
        } else {
            let next = (best + common + 1).max(rival + 1);
            best = rival;
            rival = next;
        }
    }
    best
}

/// The text in `row`. In this form every row holds a rotation, so any row in range gives one.
///
/// # Errors
/// [`Error::InvalidOption`] if there is no such row, [`Error::TooLarge`], and
/// [`Error::OutOfMemory`].
pub fn inverse(last: &[u8], row: usize) -> Result<Vec<u8>> {
    let mut text = collect(last.iter().copied())?;
    inverse_in_place(&mut text, row).map(|()| text)
}

/// Like [`inverse`], but it turns the last column itself into the text.
///
/// # Errors
/// As for [`inverse`]. They leave `last` as it was.
pub fn inverse_in_place(last: &mut [u8], row: usize) -> Result<()> {
    check_len(last.len() as u64)?;
    if row >= last.len().max(1) {
        return Err(Error::invalid_option("row", "a row of the transform"));
    }
    if last.is_empty() { Ok(()) } else { pieces::invert(last, row as u32) }
}
