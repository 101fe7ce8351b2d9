//! Unsigned LEB128, the integer form of our headers: seven bits a byte, low bits first, and the
//! top bit set on every byte but the last.

use crate::{Error, Output, Result};

/// The length of the longest varint.
pub const MAX_LEN: usize = 10;

/// Maps 0, −1, 1, −2, … to 0, 1, 2, 3, …, so that a signed value of small magnitude has a short code.
pub const fn zigzag(value: i64) -> u64 {
    (value << 1 ^ value >> 63) as u64
}

/// Undoes [`zigzag`].
pub const fn unzigzag(value: u64) -> i64 {
    (value >> 1) as i64 ^ -((value & 1) as i64)
}

/// The number of bytes that `value` takes.
pub const fn len(value: u64) -> usize {
    (value | 1).ilog2() as usize / 7 + 1
}

/// The bytes of `value`.
pub fn bytes(value: u64) -> impl Iterator<Item = u8> {
    let last = len(value) - 1;
    (0..=last).map(move |i| (value >> (7 * i)) as u8 & 0x7F | u8::from(i < last) << 7)
}

/// Appends `value`.
///
/// # Errors
/// As for [`Output::claim`].
pub fn write(output: &mut Output<'_>, value: u64) -> Result<()> {
    bytes(value).try_for_each(|byte| output.push(byte))
}

/// Reads the varint at `position`, and moves `position` past it.
///
/// # Errors
/// [`Error::Truncated`], or [`Error::Corrupt`] if it is padded or exceeds 64 bits.
pub fn read(input: &[u8], position: &mut usize) -> Result<u64> {
    let mut value = 0;
    for i in 0..MAX_LEN {
        let at = position.saturating_add(i);
        let byte = *input.get(at).ok_or(Error::truncated(input.len()))?;
        value |= u64::from(byte & 0x7F) << (7 * i);
        if byte < 0x80 {
            if len(value) != i + 1 || (i == MAX_LEN - 1 && byte > 1) {
                break;
            }
            *position = at + 1;
            return Ok(value);
        }
    }
    Err(Error::corrupt(*position, "malformed integer"))
}

/// Reads the varint at `position` as a size or an index of at most `max`, and moves `position` past it.
///
/// # Errors
/// As for [`read`], and [`Error::Corrupt`] beyond `max`.
pub fn read_at_most(input: &[u8], position: &mut usize, max: usize) -> Result<usize> {
    let start = *position;
    let value = usize::try_from(read(input, position)?).ok().filter(|&value| value <= max);
    value.ok_or(Error::corrupt(start, "a size or an index is out of range"))
}

/// Appends the length of `bytes`, and then those.
///
/// # Errors
/// As for [`Output::claim`].
pub fn write_sized(output: &mut Output<'_>, bytes: &[u8]) -> Result<()> {
    write(output, bytes.len() as u64).and_then(|()| output.extend(bytes))
}

/// Reads what [`write_sized`] wrote at `position`, and moves `position` past it.
///
/// # Errors
/// As for [`read`].
pub fn read_sized<'a>(input: &'a [u8], position: &mut usize) -> Result<&'a [u8]> {
    let len = read(input, position)?.try_into().unwrap_or(usize::MAX);
    take(input, position, len)
}

/// Takes the `len` bytes at `position`, and moves `position` past them.
///
/// # Errors
/// [`Error::Truncated`].
pub fn take<'a>(input: &'a [u8], position: &mut usize, len: usize) -> Result<&'a [u8]> {
    let bytes = input
        .get(*position..)
        .and_then(|rest| rest.get(..len))
        .ok_or(Error::truncated(input.len()))?;
    *position += len;
    Ok(bytes)
}
