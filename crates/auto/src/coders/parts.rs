//! Parts that threads can share, behind their length. That is the encoder's choice, so it can follow the number of cores that
//! machines have, with no new format.

use codec::varint;

use crate::{Error, Output, Result, Threads};

/// This bounds a decoder's work of starting the models.
const MIN_PART_LEN: usize = 64 << 10;
/// And this the memory that it claims before it has decoded anything.
const MAX_PART_LEN: usize = 4 << 20;

/// The length of the parts of at most `max_len` bytes that `len` bytes are cut into. Their number is even, so that two threads
/// have equal shares, unless two would have less than a quarter of that each.
pub(crate) fn part_len(len: usize, max_len: usize) -> usize {
    let count = if len < max_len / 2 { 1 } else { len.div_ceil(max_len).next_multiple_of(2) };
    len.div_ceil(count)
}

pub(super) fn encode(
    input: &[u8],
    part_len: usize,
    threads: Threads,
    output: &mut Output<'_>,
    encode: impl Fn(&[u8], &mut Output<'_>) -> Result<()> + Sync,
) -> Result<()> {
    let part_len = part_len.clamp(MIN_PART_LEN, MAX_PART_LEN);
    varint::write(output, part_len as u64)?;
    codec::parts::encode(input, part_len, threads, output, encode)
}

/// Appends the `len` bytes whose parts start at `input[*at]`.
pub(super) fn decode(
    input: &[u8],
    at: &mut usize,
    len: usize,
    threads: Threads,
    output: &mut Output<'_>,
    decode: impl Fn(&[u8], &mut [u8]) -> Result<()> + Sync,
) -> Result<()> {
    let part_len = varint::read_at_most(input, at, MAX_PART_LEN)?;
    if part_len < MIN_PART_LEN {
        return Err(Error::corrupt(*at, "the parts are too short"));
    }
    codec::parts::decode(input, at, len, part_len, threads, output, decode)
}
