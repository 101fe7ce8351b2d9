//! The coders that a plan can name, beyond those of other crates.

pub(crate) mod code;
pub(crate) mod drawing;
pub(crate) mod general;
mod mix_in_parts;
pub(crate) mod near_repeats;
pub(crate) mod parts;
pub(crate) mod planes;

use crate::{Error, Result};

/// Checks that a decoder which took `len` bytes of a sized stream left none.
pub(crate) fn check_spent(stream: &[u8], len: usize) -> Result<()> {
    if len == stream.len() {
        Ok(())
    } else {
        Err(Error::corrupt(len, "a stream outlasts its region"))
    }
}
