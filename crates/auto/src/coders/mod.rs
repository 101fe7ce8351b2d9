//! The coders that a plan can name, beyond those of other crates.

pub(crate) mod code;
pub(crate) mod columns;
pub(crate) mod general;
pub(crate) mod near_repeats;
pub(crate) mod numbers;
mod tuning;

use crate::{Error, Result};

/// Checks that a decoder which took `len` bytes of a sized stream left none.
pub(crate) fn check_spent(stream: &[u8], len: usize) -> Result<()> {
    if len == stream.len() {
        Ok(())
    } else {
        Err(Error::corrupt(len, "a stream outlasts its region"))
    }
}

/// The length of a magnitude in bits.
#[inline(always)]
fn class_of(number: i64) -> u32 {
    u64::BITS - number.unsigned_abs().leading_zeros()
}

/// The slot of `context` in a table of `len` entries, which is a power of two.
#[inline(always)]
fn slot_of(context: u64, len: usize) -> usize {
    (mixing::additive::join(context, 0) as usize) & (len - 1)
}
