//! The usual case, which is literals and short runs of zeros, with no branch that depends on which comes next.
//!
//! These loops stop before anything else, and near the buffers' ends. The plain loops then take one step.

use codec::cpu::accelerated;
use codec::vectors::U8x16;

use super::{ESCAPE, MIN_REPEATS};
use crate::{Output, Result};

const VECTOR: usize = 16;
/// The bytes that the encoder classifies at once, as the bits of a word.
const BLOCK: usize = 64;
/// Of those, it codes the ones from which a long run would show.
const STRIDE: usize = BLOCK - MIN_REPEATS;

/// For each length of a run of zeros, its digits, and in the last byte their number.
static DIGITS: [[u8; 8]; BLOCK] = {
    let mut table = [[0; 8]; BLOCK];
    let mut len = 0;
    while len < BLOCK {
        let mut place = 0;
        while (len + 1) >> place > 1 {
            table[len][place] = ((len + 1) >> place & 1) as u8;
            place += 1;
        }
        table[len][7] = place as u8;
        len += 1;
    }
    table
};

#[inline(always)]
fn vector(bytes: &[u8]) -> U8x16 {
    U8x16::new(bytes.first_chunk().copied().unwrap_or_default())
}

/// How many of `bytes` at their start are `byte`.
#[inline(always)]
pub(super) fn run_len(bytes: &[u8], byte: u8) -> usize {
    let whole =
        bytes.as_chunks::<VECTOR>().0.iter().take_while(|&&chunk| chunk == [byte; VECTOR]).count()
            * VECTOR;
    whole + bytes[whole..].iter().take_while(|&&other| other == byte).count()
}

/// A bit for each of the first [`BLOCK`] bytes for which `test` holds, given it and the next.
#[inline(always)]
fn places(block: &[u8; BLOCK + 1], test: impl Fn(U8x16, U8x16) -> U8x16) -> u64 {
    (0..BLOCK).step_by(VECTOR).fold(0, |places, at| {
        places | u64::from(test(vector(&block[at..]), vector(&block[at + 1..])).to_bitmask()) << at
    })
}

/// Codes the start of `input`, which no run leads into, and leaves the rest likewise.
pub(super) fn encode(input: &mut &[u8], output: &mut Output<'_>) -> Result<()> {
    /// No block grows, but its last store runs over.
    const ROOM: usize = BLOCK + 8;

    let mut written = output.len();
    let window = output.window(input.len().min(1 << 16) + ROOM)?;
    let mut rest = *input;
    accelerated(
        #[inline(always)]
        || {
            while let Some(block) = rest.first_chunk::<{ BLOCK + 1 }>()
                && let Some(room) = window[written..].first_chunk_mut::<ROOM>()
            {
                let zeros = places(block, |bytes, _| bytes.equals(U8x16::splat(0)));
                let escaped = places(block, |bytes, _| {
                    (bytes | U8x16::splat(1)).equals(U8x16::splat(ESCAPE))
                });
                let repeated = places(block, |bytes, next| bytes.equals(next));
                let long = [1, 2, 4].iter().fold(repeated, |long, shift| long & long >> shift);
                let len = (escaped | long & !zeros | 1 << STRIDE).trailing_zeros() as usize;
                let mut literals = !zeros & ((1 << len) - 1);
                let mut read = 0;
                let mut filled = 0;
                if literals == 0 {
                    break;
                } else if literals.count_ones() as usize == len {
                    room.iter_mut()
                        .zip(&block[..BLOCK])
                        .for_each(|(coded, byte)| *coded = byte.wrapping_add(1));
                    (read, filled) = (len, len);
                    literals = 0;
                }
                while literals != 0 {
                    let at = literals.trailing_zeros() as usize % BLOCK;
                    let digits = DIGITS[(at - read) % BLOCK];
                    room[filled % BLOCK..][..8].copy_from_slice(&digits);
                    filled += usize::from(digits[7]);
                    room[filled % BLOCK] = block[at] + 1;
                    filled += 1;
                    read = at + 1;
                    literals &= literals - 1;
                }
                rest = &rest[read..];
                written += filled;
            }
        },
    );
    *input = rest;
    output.set_len(written);
    Ok(())
}

/// Decodes the start of `input`, and returns how much that was. `weight` is that of the next digit.
pub(super) fn decode(input: &[u8], weight: &mut usize, output: &mut Output<'_>) -> Result<usize> {
    /// The room for what one vector of input gives. Its zeros are written ahead, so that a digit only moves on.
    const ROOM: usize = 128;

    let mut written = output.len();
    let window = output.window(input.len().min(1 << 16) + ROOM)?;
    let mut read = 0;
    let mut next_weight = *weight;
    accelerated(
        #[inline(always)]
        || {
            while let Some(bytes) = input[read..].first_chunk::<VECTOR>()
                && let Some(room) = window[written..].first_chunk_mut::<ROOM>()
            {
                let coded = vector(bytes);
                let digits = (coded | U8x16::splat(1)).equals(U8x16::splat(1)).to_bitmask();
                let len = (coded.equals(U8x16::splat(ESCAPE)).to_bitmask() | 1 << VECTOR)
                    .trailing_zeros() as usize;
                let plain = *coded.saturating_sub(U8x16::splat(1)).as_array();
                if digits == 0 && len == VECTOR {
                    room[..VECTOR].copy_from_slice(&plain);
                    read += VECTOR;
                    written += VECTOR;
                    next_weight = 1;
                    continue;
                }
                room.fill(0);
                let mut filled = 0;
                let mut taken = 0;
                while taken < len {
                    let byte = bytes[taken % VECTOR];
                    let is_digit = byte < 2;
                    let count =
                        core::hint::select_unpredictable(is_digit, next_weight << (byte & 1), 1);
                    if filled + count > ROOM {
                        break;
                    }
                    room[filled % ROOM] = plain[taken % VECTOR];
                    filled += count;
                    next_weight = core::hint::select_unpredictable(is_digit, 2 * next_weight, 1);
                    taken += 1;
                }
                read += taken;
                written += filled;
                if taken < VECTOR {
                    break;
                }
            }
        },
    );
    *weight = next_weight;
    output.set_len(written);
    Ok(read)
}
