//! The interleaved coder. A state stays within 2¹⁶ to 2³², and moves 16 bits at a time. Decoding
//! undoes encoding like a stack, so the encoder goes through its input backwards.

use alloc::vec::Vec;
use core::hint::select_unpredictable;

use codec::cpu::accelerated;

use crate::{Error, Output, Result};

const BITS: u32 = 14;
pub(super) const TOTAL: u32 = 1 << BITS;
/// The most bits for which a state times a reciprocal still fits in a word.
const POINT: u32 = 32 + BITS;
const LOWEST: u32 = 1 << 16;
const STATES: usize = 4;
pub(super) const STATES_LEN: usize = STATES * size_of::<u32>();

static_assertions::const_assert!(TOTAL <= LOWEST);

/// What a state is multiplied by to divide it exactly by `size`, with [`POINT`] bits after the point.
fn reciprocal(size: u32) -> u64 {
    (1 << POINT) / u64::from(size) + 1
}

#[derive(Clone, Copy, Default)]
struct Entry {
    reciprocal: u64,
    /// The largest state that can take this byte without first giving up a word.
    highest: u32,
    start: u16,
    /// The counts of all other bytes.
    others: u16,
}

fn spans(counts: &[u32; 256]) -> impl Iterator<Item = (usize, u32, u32)> {
    let spans = counts.iter().enumerate().scan(0, |end, (byte, &size)| {
        *end += size;
        Some((byte, *end - size, size))
    });
    spans.filter(|&(_, _, size)| size > 0)
}

pub(super) fn encode(
    counts: &[u32; 256],
    plain: &[u8],
    words: &mut Vec<[u8; 2]>,
    output: &mut Output<'_>,
) -> Result<()> {
    let mut entries = [Entry::default(); 256];
    for (byte, start, size) in spans(counts) {
        let highest = (size << (32 - BITS)).wrapping_sub(1);
        entries[byte] = Entry {
            reciprocal: reciprocal(size),
            highest,
            start: start as u16,
            others: (TOTAL - size) as u16,
        };
    }
    codec::memory::lengthen(words, [0; 2], plain.len() + 1)?;
    let (states, free) = accelerated(
        #[inline(always)]
        || {
            let (words, mut states, mut free) = (&mut words[..], [LOWEST; STATES], plain.len());
            let mut put = |state: &mut u32, byte: u8| {
                let entry = &entries[usize::from(byte)];
                // The word is always stored, and kept only if it was due.
                let due = *state > entry.highest;
                words[free] = (*state as u16).to_le_bytes();
                free -= usize::from(due);
                let kept = select_unpredictable(due, *state >> 16, *state);
                let quotient = ((u64::from(kept) * entry.reciprocal) >> POINT) as u32;
                *state = kept + u32::from(entry.start) + quotient * u32::from(entry.others);
            };
            let (rounds, rest) = plain.as_chunks::<STATES>();
            for lane in (0..STATES).rev() {
                rest.get(lane).inspect(|&&byte| put(&mut states[lane], byte));
            }
            for round in rounds.iter().rev() {
                for lane in (0..STATES).rev() {
                    put(&mut states[lane], round[lane]);
                }
            }
            (states, free)
        },
    );
    output.extend(states.map(u32::to_le_bytes).as_flattened())?;
    output.extend(words[free + 1..=plain.len()].as_flattened())
}

/// Fills `plain` from the stream at `start`, and returns the position after it.
pub(super) fn decode(
    counts: &[u32; 256],
    input: &[u8],
    start: usize,
    plain: &mut [u8],
) -> Result<usize> {
    let (mut owners, mut starts) = ([0u8; TOTAL as usize], [0; 256]);
    for (byte, start, size) in spans(counts) {
        owners[start as usize..][..size as usize].fill(byte as u8);
        starts[byte] = start;
    }
    let truncated = Error::truncated(input.len());
    let first = input[start..].first_chunk::<STATES_LEN>().ok_or(truncated)?.as_chunks().0;
    let (states, end) = accelerated(
        #[inline(always)]
        || {
            let mut states: [u32; STATES] =
                core::array::from_fn(|lane| u32::from_le_bytes(first[lane]));
            let mut at = start + STATES_LEN;
            let take = |state: &mut u32, words: &[u8; 2 * STATES], used: &mut usize| {
                let byte = owners[(*state % TOTAL) as usize];
                let rest = counts[usize::from(byte)] * (*state >> BITS)
                    + (*state % TOTAL - starts[usize::from(byte)]);
                let word = u16::from_le_bytes(words.as_chunks().0[*used]);
                *state = select_unpredictable(rest < LOWEST, rest << 16 | u32::from(word), rest);
                *used += usize::from(rest < LOWEST);
                byte
            };
            let (rounds, rest) = plain.as_chunks_mut::<STATES>();
            for round in rounds {
                let (spare, mut used);
                let words = match input.get(at..).and_then(<[u8]>::first_chunk) {
                    Some(words) => words,
                    None => {
                        spare = padded(input, at);
                        &spare
                    }
                };
                used = 0;
                for lane in 0..STATES {
                    round[lane] = take(&mut states[lane], words, &mut used);
                }
                at += 2 * used;
            }
            let (words, mut used) = (padded(input, at), 0);
            for (lane, state) in states.iter_mut().enumerate() {
                if let Some(byte) = rest.get_mut(lane) {
                    *byte = take(state, &words, &mut used);
                }
            }
            (states, at + 2 * used)
        },
    );
    if end > input.len() {
        Err(truncated)
    } else if states != [LOWEST; STATES] {
        Err(Error::corrupt(end, "the states do not return to their start"))
    } else {
        Ok(end)
    }
}

/// The next words near the input's end, with zeros for those beyond it.
#[cold]
fn padded(input: &[u8], at: usize) -> [u8; 2 * STATES] {
    core::array::from_fn(|index| input.get(at + index).copied().unwrap_or(0))
}

#[test]
fn reciprocals_divide_the_largest_states_exactly() {
    for size in 1..=TOTAL {
        let (step, end) = (u64::from(size), u64::from(size) << (32 - BITS));
        for state in [end - 1, end - step, end - step - 1] {
            assert_eq!((state * reciprocal(size)) >> POINT, state / step);
        }
    }
}
