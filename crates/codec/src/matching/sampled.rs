//! Telling quickly whether data has repeats anywhere.

use alloc::vec::Vec;

use crate::{Result, memory};

/// Whether more than one string in `spacing` has come before, in a `block` that looks like noise. Strings are sampled by their
/// first ten bits, so that every copy is sampled alike.
///
/// # Errors
/// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
#[doc(hidden)]
pub fn has_repeats(block: &[u8], spacing: usize) -> Result<bool> {
    /// Any ten bits would do. These are rare in the headers and padding that lie among noise.
    const FIRST_BYTE: u8 = 0xA7;
    const SECOND_BYTE_BELOW: u8 = 0x40;
    /// The positions tested at once, which is one vector.
    const GROUP: usize = 32;

    let is_sampled = |first: u8, second: u8| (first == FIRST_BYTE) & (second < SECOND_BYTE_BELOW);
    let mut samples = Vec::new();
    for group in block.array_windows::<{ GROUP + size_of::<u64>() - 1 }>().step_by(GROUP) {
        // With no early exit, this test becomes a few vector instructions.
        if (0..GROUP).fold(false, |any, at| any | is_sampled(group[at], group[at + 1])) {
            let strings = group.array_windows().filter(|string| is_sampled(string[0], string[1]));
            memory::grow(&mut samples, GROUP)?;
            samples.extend(strings.map(|&string| u64::from_le_bytes(string)));
        }
    }
    let count = samples.len();
    samples.sort_unstable();
    samples.dedup();
    Ok((count - samples.len()) * spacing > count)
}
