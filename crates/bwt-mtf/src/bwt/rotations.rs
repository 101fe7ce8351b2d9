//! The transform as the paper gives it, by sorted rotations.

use alloc::vec::Vec;

use codec::memory::{collect, filled};

use super::inverse::first_rows;
use crate::{Error, Result, suffix_array, suffix_array::check_len};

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

/// The text in `row`. In this form every row holds a rotation, so any row in range gives one.
///
/// # Errors
/// [`Error::InvalidOption`] if there is no such row, [`Error::TooLarge`], and
/// [`Error::OutOfMemory`].
pub fn inverse(last: &[u8], mut row: usize) -> Result<Vec<u8>> {
    check_len(last.len() as u64)?;
    if row >= last.len().max(1) {
        return Err(Error::invalid_option("row", "a row of the transform"));
    }
    let mut next = first_rows(last, 0);
    let links = collect(last.iter().map(|&byte| {
        next[usize::from(byte)] += 1;
        next[usize::from(byte)] - 1
    }))?;
    let mut text = filled(0, last.len())?;
    for byte in text.iter_mut().rev() {
        *byte = last[row];
        row = links[row] as usize;
    }
    Ok(text)
}
