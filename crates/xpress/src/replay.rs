//! What the decoders share: taking bytes, and replaying a copy.

use codec::matching::{SLACK, repeat_with_slack};

use crate::{Error, Result};

/// The output that a fast loop asks for at a time.
pub(crate) const BATCH: usize = 1 << 16;

pub(crate) const BEFORE_START: &str = "a copy starts before the data";

/// Writes a copy at `at`, unless it starts before the buffer, or that lacks the room to do it quickly.
#[inline(always)]
pub(crate) fn copy_quickly(buffer: &mut [u8], at: usize, distance: usize, length: usize) -> bool {
    let fits =
        distance.wrapping_sub(1) < at && length <= BATCH && at + length + SLACK <= buffer.len();
    if fits {
        repeat_with_slack(buffer, at, distance, length as u32);
    }
    fits
}

/// The next `N` bytes of `input`, with `at` moved past them.
#[inline(always)]
pub(crate) fn take<const N: usize>(input: &[u8], at: &mut usize) -> Result<[u8; N]> {
    let bytes =
        input.get(*at..).and_then(<[u8]>::first_chunk).ok_or(Error::truncated(input.len()))?;
    *at += N;
    Ok(*bytes)
}
