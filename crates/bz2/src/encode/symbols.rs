//! From the last column to symbols: move-to-front ranks, with the runs of rank 0 as numbers.
//!
//! Whether a byte repeats is hard to predict. So the changes are found as a bit mask and listed, only they are ranked, and
//! the run before each is written with no branch.

use alloc::vec::Vec;

use block_sort::ByteList;
use codec::{cpu::accelerated, memory};

use crate::Result;
use crate::format::RUN_DIGITS;
use crate::runs::{LANES, lanes};

/// The digits that are written at once, whether a run has them or not.
const DIGITS_AT_ONCE: usize = 4;
/// The bytes compared at once.
const SPAN: usize = u64::BITS as usize;

/// The bytes whose changes are listed at once, which stay in the L1 cache.
const BATCH: usize = 4096;

pub(super) struct Symbols<'a> {
    /// The last one ends the block.
    pub(super) values: &'a [u16],
    pub(super) is_used: [bool; 256],
    /// Every symbol is below this.
    pub(super) alphabet: usize,
}

/// The symbols of `last`, which is not empty, written into `buffer`.
pub(super) fn of<'a>(last: &[u8], buffer: &'a mut Vec<u16>) -> Result<Symbols<'a>> {
    let mut is_used = [false; 256];
    last.iter().for_each(|&byte| is_used[usize::from(byte)] = true);
    let used = (0..=u8::MAX).filter(|&byte| is_used[usize::from(byte)]);
    let alphabet = used.clone().count() + usize::from(RUN_DIGITS);
    let front = used.clone().next().unwrap_or_default();
    memory::lengthen(buffer, 0, last.len() + 1 + DIGITS_AT_ONCE)?;
    let len = accelerated(
        #[inline(always)]
        || write_ranks(last, ByteList::starting_with(used), front, buffer),
    );
    buffer[len] = alphabet as u16 - 1;
    Ok(Symbols { values: &buffer[..=len], is_used, alphabet })
}

/// `front` is the first byte of `list`.
#[inline(always)]
fn write_ranks(last: &[u8], mut list: ByteList, front: u8, symbols: &mut [u16]) -> usize {
    let mut len = 0;
    let mut run_start = 0;
    let mut previous = front;
    let mut ranks = [0; BATCH];
    let mut offsets = [0; BATCH];
    for (start, batch) in (0..).step_by(BATCH).zip(last.chunks(BATCH)) {
        let mut count = 0;
        for (offset, span) in (0..).step_by(SPAN).zip(batch.chunks(SPAN)) {
            let mut changes = changes(previous, span);
            previous = span[span.len() - 1];
            while changes != 0 {
                let at = changes.trailing_zeros() as usize;
                changes &= changes - 1;
                ranks[count % BATCH] = span[at];
                offsets[count % BATCH] = (offset + at) as u16;
                count += 1;
            }
        }
        list.to_ranks(&mut ranks[..count]);
        for (&rank, &offset) in ranks[..count].iter().zip(&offsets) {
            let at = start + usize::from(offset);
            len += write_run(at - run_start, &mut symbols[len..]);
            symbols[len] = u16::from(rank) + 1;
            len += 1;
            run_start = at + 1;
        }
    }
    len + write_run(last.len() - run_start, &mut symbols[len..])
}

/// A bit for each byte of `span` that differs from the one before it.
#[inline(always)]
fn changes(previous: u8, span: &[u8]) -> u64 {
    let Ok(span) = <&[u8; SPAN]>::try_from(span) else {
        let before = [previous].into_iter().chain(span.iter().copied());
        return (0..)
            .zip(before.zip(span))
            .map(|(at, (before, &byte))| u64::from(before != byte) << at)
            .sum();
    };
    let from = |at: usize| lanes(span, at);
    // The last vector overlaps the one before it, so as to end with the span.
    let repeats = [1, 1 + LANES, 1 + 2 * LANES, SPAN - LANES]
        .into_iter()
        .fold(u64::from(span[0] == previous), |bits, at| {
            bits | u64::from(from(at).equals(from(at - 1)).to_bitmask()) << at
        });
    !repeats
}

/// Writes the digits of `run`, which may be 0, and returns their number. They are the bits of `run + 1`, from the
/// lowest up to the leading one.
#[inline(always)]
fn write_run(run: usize, symbols: &mut [u16]) -> usize {
    /// Multiplying four bits by this puts each at the bottom of a 16-bit lane, among other bits.
    const SPREAD: u64 = 1 | 1 << 15 | 1 << 30 | 1 << 45;
    const LANE_BOTTOMS: u64 = u64::MAX / u16::MAX as u64;

    let bits = run + 1;
    let count = bits.ilog2() as usize;
    let digits = ((bits % (1 << DIGITS_AT_ONCE)) as u64 * SPREAD) & LANE_BOTTOMS;
    symbols[..DIGITS_AT_ONCE]
        .copy_from_slice(&[0, 1, 2, 3].map(|lane| (digits >> (16 * lane)) as u16));
    for (place, symbol) in symbols.iter_mut().enumerate().take(count).skip(DIGITS_AT_ONCE) {
        *symbol = (bits >> place & 1) as u16;
    }
    count
}
