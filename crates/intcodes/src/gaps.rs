//! Sorted lists as the gaps between neighbours, as in an inverted index.
//!
//! A list rises strictly and may start at zero. Its first gap is its first value plus one.

use alloc::vec::Vec;

use crate::{BitOrder, Code, Error, Result};

/// The gaps of `list`, for [`best_code`](crate::best_code) or for coding.
///
/// # Errors
/// [`Error::InvalidInput`] where the list does not rise, or if it starts at `u64::MAX`; and
/// [`Error::OutOfMemory`].
pub fn of(list: &[u64]) -> Result<Vec<u64>> {
    let gap = |at: usize| match at {
        0 => list[0].checked_add(1),
        _ => list[at].checked_sub(list[at - 1]).filter(|&gap| gap > 0),
    };
    let checked = |at| gap(at).ok_or(Error::invalid_input(at, "the list does not rise"));
    codec::memory::try_collect((0..list.len()).map(checked))
}

/// Codes the gaps of `list`.
///
/// # Errors
/// As for [`of`] and [`Code::encode`].
pub fn encode<O: BitOrder>(code: &impl Code, list: &[u64]) -> Result<Vec<u8>> {
    code.encode::<O>(&of(list)?)
}

/// Fills `list` from coded gaps, and returns the number of bits read.
///
/// # Errors
/// As for [`Code::decode_into`], and [`Error::Corrupt`] if a gap is zero or the sum overflows.
pub fn decode_into<O: BitOrder>(code: &impl Code, input: &[u8], list: &mut [u64]) -> Result<u64> {
    let bits = code.decode_into::<O>(input, list)?;
    let mut next = Some(0u64);
    for value in list {
        let sum = next.and_then(|next| next.checked_add(value.checked_sub(1)?));
        *value = sum.ok_or(Error::corrupt((bits / 8) as usize, "the gaps make no rising list"))?;
        next = value.checked_add(1);
    }
    Ok(bits)
}
