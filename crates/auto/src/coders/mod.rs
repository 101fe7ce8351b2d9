//! The coders that a plan can name, beyond those of other crates.

pub(crate) mod code;
pub(crate) mod columns;
pub(crate) mod general;
pub(crate) mod near_repeats;
pub(crate) mod numbers;
mod tuning;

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
