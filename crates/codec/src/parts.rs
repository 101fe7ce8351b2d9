//! A buffer cut into parts that threads can share. Each is coded on its own, behind a varint of its coded size.
//! A part that would not shrink is stored, which that size shows.

use alloc::vec::Vec;

use crate::parallel::Threads;
use crate::{Error, Output, Result, memory, varint};

/// The length of the parts that cut `len` most evenly, when each may have at most `max_len`.
pub fn even_len(len: usize, max_len: usize) -> usize {
    len.div_ceil(len.div_ceil(max_len.max(1)).max(1)).max(1)
}

/// Appends the parts of `input`, which have `part_len` bytes but for the last.
///
/// # Errors
/// Those of `output` and of `encode`.
pub fn encode(
    input: &[u8],
    part_len: usize,
    threads: Threads,
    output: &mut Output<'_>,
    encode: impl Fn(&[u8], &mut Output<'_>) -> Result<()> + Sync,
) -> Result<()> {
    let parts = input.chunks(part_len.max(1));
    let mut coded = memory::filled(None, parts.len())?;
    threads.try_for_each(parts.clone().zip(&mut coded), |(part, coded)| {
        match Output::collect(part.len() - 1, |output| encode(part, output)) {
            Err(Error::OutputLimit { .. }) => Ok(()),
            result => result.map(|bytes| *coded = Some(bytes)),
        }
    })?;
    for (part, coded) in parts.zip(&coded) {
        varint::write_sized(output, coded.as_deref().unwrap_or(part))?;
    }
    Ok(())
}

/// Appends the `len` bytes whose parts start at `position`, and moves `position` past them. `decode` fills one
/// part. Memory is claimed for one part for each thread, and no further ahead.
///
/// # Errors
/// [`Error::Truncated`], and those of `output` and of `decode`.
pub fn decode(
    input: &[u8],
    position: &mut usize,
    len: usize,
    part_len: usize,
    threads: Threads,
    output: &mut Output<'_>,
    decode: impl Fn(&[u8], &mut [u8]) -> Result<()> + Sync,
) -> Result<()> {
    let part_len = part_len.max(1);
    let mut left = len;
    while left > 0 {
        let batch_len = part_len.saturating_mul(threads.get()).min(left);
        let mut batch = Vec::new();
        for _ in 0..batch_len.div_ceil(part_len) {
            let coded = varint::read_sized(input, position)?;
            batch.push((*position - coded.len(), coded));
        }
        threads.try_for_each(
            output.claim(batch_len)?.chunks_mut(part_len).zip(batch),
            |(part, (start, coded))| {
                if coded.len() == part.len() {
                    part.copy_from_slice(coded);
                    return Ok(());
                }
                decode(coded, part).map_err(|error| error.shifted(start as u64))
            },
        )?;
        left -= batch_len;
    }
    Ok(())
}
