//! The lengths that run on into further bytes, in both forms of Xpress.

use crate::replay::take;
use crate::{Error, Result};

/// The end of a length: a byte to add to `so_far`, or after a byte of 255 the whole in 16 bits, or
/// after 16 zeros the whole in 32.
#[inline]
pub(crate) fn read_long_length(input: &[u8], at: &mut usize, so_far: usize) -> Result<usize> {
    let [byte] = take(input, at)?;
    if byte < u8::MAX {
        return Ok(so_far + usize::from(byte));
    }
    let whole = match u16::from_le_bytes(take(input, at)?) {
        0 => u32::from_le_bytes(take(input, at)?).try_into().unwrap_or(usize::MAX),
        short => usize::from(short),
    };
    if whole < so_far {
        Err(Error::corrupt(*at, "a long length is too short for its form"))
    } else {
        Ok(whole)
    }
}

/// The bytes for [`read_long_length`], and their number. The form of 32 bits is newer than some readers, and is not used.
#[inline(always)]
pub(crate) fn long_length(whole: usize, so_far: usize) -> ([u8; 3], usize) {
    let [low, high] = (whole as u16).to_le_bytes();
    match u8::try_from(whole - so_far) {
        Ok(byte) if byte < u8::MAX => ([byte, 0, 0], 1),
        _ => ([u8::MAX, low, high], 3),
    }
}

/// The longest copy that [`long_length`] can give.
pub(crate) const MAX_LENGTH: usize = u16::MAX as usize + crate::MIN_LENGTH;
