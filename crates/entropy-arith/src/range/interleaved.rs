//! Four rANS states that take the bytes in turn and share one stream of words, as in Giesen,
//! "Interleaved Entropy Coders" (2014). Each step waits for a multiplication, and four overlap.

use alloc::vec::Vec;

use codec::cpu::accelerated;

use crate::models::spans;
use crate::rans::{State, Symbol};
use crate::{Error, Output, Result};

/// The precision of the frequencies: the most at which the table of slots, 16 KiB, stays in cache.
const BITS: u32 = 14;
pub(super) const TOTAL: u32 = 1 << BITS;
const STATES: usize = 4;
pub(super) const STATES_LEN: usize = STATES * size_of::<u32>();

pub(super) fn encode(
    counts: &[u32; 256],
    plain: &[u8],
    words: &mut Vec<[u8; 2]>,
    output: &mut Output<'_>,
) -> Result<()> {
    let mut symbols = [Symbol::default(); 256];
    for (byte, start, size) in spans(counts) {
        symbols[byte] = Symbol::new(start as u16, size as u16);
    }
    codec::memory::lengthen(words, [0; 2], plain.len() + 1)?;
    let (states, free) = accelerated(
        #[inline(always)]
        || {
            let words = &mut words[..];
            let mut states = [State::<BITS>::INITIAL; STATES];
            let mut free = plain.len();
            let mut put = |state: &mut State<BITS>, byte: u8| {
                let sent = state.encode(&symbols[usize::from(byte)]);
                words[free] = sent.word.to_le_bytes();
                free -= usize::from(sent.is_emitted);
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
    output.extend(states.map(|state| state.0.to_le_bytes()).as_flattened())?;
    output.extend(words[free + 1..=plain.len()].as_flattened())
}

/// Fills `plain` from the stream at `start`, and returns the position after it.
pub(super) fn decode(
    counts: &[u32; 256],
    input: &[u8],
    start: usize,
    plain: &mut [u8],
) -> Result<usize> {
    let mut symbol_of_slot = [0u8; TOTAL as usize];
    let mut starts = [0; 256];
    for (byte, start, size) in spans(counts) {
        symbol_of_slot[start as usize..][..size as usize].fill(byte as u8);
        starts[byte] = start;
    }
    let truncated = Error::truncated(input.len());
    let first = input[start..].first_chunk::<STATES_LEN>().ok_or(truncated)?.as_chunks().0;
    let (states, end) = accelerated(
        #[inline(always)]
        || {
            let mut states: [State<BITS>; STATES] =
                core::array::from_fn(|lane| State(u32::from_le_bytes(first[lane])));
            let mut at = start + STATES_LEN;
            let take = |state: &mut State<BITS>, words: &[u8; 2 * STATES], used: &mut usize| {
                let byte = symbol_of_slot[state.slot()];
                let word = u16::from_le_bytes(words.as_chunks().0[*used]);
                let took_word =
                    state.decode(starts[usize::from(byte)], counts[usize::from(byte)], word);
                *used += usize::from(took_word);
                byte
            };
            let (rounds, rest) = plain.as_chunks_mut::<STATES>();
            for round in rounds {
                let spare;
                let words = match input.get(at..).and_then(<[u8]>::first_chunk) {
                    Some(words) => words,
                    None => {
                        spare = padded(input, at);
                        &spare
                    }
                };
                let mut used = 0;
                for lane in 0..STATES {
                    round[lane] = take(&mut states[lane], words, &mut used);
                }
                at += 2 * used;
            }
            let words = padded(input, at);
            let mut used = 0;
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
    } else if states != [State::<BITS>::INITIAL; STATES] {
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
