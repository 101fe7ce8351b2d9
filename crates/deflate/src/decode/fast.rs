//! The fast loop, for tokens that are far from the ends of both buffers.
//!
//! One refill covers a whole copy, or three entries of literals. The next entry is looked up before the refill and the copy, so
//! that neither delays it, and a copy writes whole vectors. It judges nothing: at any rare token it stops, and leaves
//! that to the careful loop.

use core::hint::cold_path;

use codec::matching::{self, repeat_with_slack};

use super::codes::Tables;
use super::table::Entry;
use crate::format::MAX_MATCH;

const LITERALS_AT_ONCE: usize = 3;
/// What a turn of the loop may write, and read.
pub(super) const OUTPUT_MARGIN: usize = 2 * LITERALS_AT_ONCE + 1 + MAX_MATCH + matching::SLACK;
const INPUT_MARGIN: usize = 2 * size_of::<u64>();

pub(super) fn has_input(input: &[u8], position: u64) -> bool {
    (position / 8) as usize + 2 * INPUT_MARGIN <= input.len()
}

/// The coming bits. After a refill all 64 are real, although at most 63 are counted.
#[derive(Clone, Copy)]
struct Bits {
    window: u64,
    /// Only the low six bits matter, which saves masking each entry.
    count: u32,
    next_byte: usize,
}

impl Bits {
    #[inline(always)]
    fn refill(&mut self, bytes: &[u8]) {
        self.window |= u64::from_le_bytes(*bytes.first_chunk().expect("the margin holds a word"))
            .wrapping_shl(self.count);
        self.next_byte += (!self.count as usize >> 3) & 7;
        self.count |= bitio::WINDOW_BITS;
    }

    #[inline(always)]
    fn consume(&mut self, width: u32) {
        self.window = self.window.wrapping_shr(width);
        self.count = self.count.wrapping_sub(width);
    }

    #[inline(always)]
    fn read(&mut self, entry: Entry) -> usize {
        let value = entry.value(self.window);
        self.consume(entry.width());
        value
    }

    #[inline(always)]
    fn position(self) -> u64 {
        8 * self.next_byte as u64 - u64::from(self.count % u64::BITS)
    }
}

/// Decodes from bit `position` of `input`, which [`has_input`], into `output[*filled..]`.
#[inline(always)]
pub(super) fn read_tokens(
    codes: &Tables,
    input: &[u8],
    position: &mut u64,
    output: &mut [u8],
    filled: &mut usize,
) {
    let mut bits = Bits { window: 0, count: 0, next_byte: (*position / 8) as usize };
    bits.refill(&input[bits.next_byte..]);
    bits.consume((*position % 8) as u32);
    let mut at = *filled;
    let Some(last_at) = output.len().checked_sub(OUTPUT_MARGIN) else { return };
    let Some(last_byte) = input.len().checked_sub(INPUT_MARGIN) else { return };
    let mut entry = codes.litlen.look_up(bits.window);
    'tokens: while at <= last_at && bits.next_byte <= last_byte {
        let bytes = &input[bits.next_byte..][..INPUT_MARGIN];
        let taken = (!bits.count as usize >> 3) & 7;
        bits.refill(bytes);
        if entry.has(Entry::LITERAL) {
            let room = &mut output[at..][..2 * LITERALS_AT_ONCE];
            let mut written = 0;
            for index in 0..LITERALS_AT_ONCE {
                let literals = entry.bytes();
                let count = 1 + usize::from(entry.has(Entry::FUSED));
                bits.consume(entry.width());
                entry = codes.litlen.look_up(bits.window);
                room[written..][..2].copy_from_slice(&literals);
                written += count;
                if index == LITERALS_AT_ONCE - 1 {
                    at += written;
                    continue 'tokens;
                } else if !entry.has(Entry::LITERAL) {
                    break;
                }
            }
            at += written;
            bits.refill(&bytes[taken..]);
        }
        let mut length = entry.length();
        output[at] = entry.bytes()[0];
        let copy_at = at + usize::from(entry.has(Entry::FUSED));
        if entry.has(Entry::RARE) {
            cold_path();
            entry = codes.litlen.resolve(entry, bits.window);
            if entry.has(Entry::LITERAL) {
                output[at] = entry.bytes()[0];
                at += 1;
                bits.consume(entry.width());
                entry = codes.litlen.look_up(bits.window);
                continue;
            }
            length = entry.value(bits.window);
            // Deflate64's last length has too many extra bits for one refill.
            if !entry.is_rare_length() || entry.value(u64::MAX) > MAX_MATCH {
                break;
            }
        }
        let count_before = bits.count;
        bits.consume(entry.width());
        entry = codes.distance.look_up(bits.window);
        if entry.has(Entry::RARE) {
            cold_path();
            entry = codes.distance.resolve(entry, bits.window);
        }
        // An invalid entry gives 0.
        let distance = bits.read(entry);
        if distance.wrapping_sub(1) >= copy_at {
            cold_path();
            bits.count = count_before;
            break;
        }
        entry = codes.litlen.look_up(bits.window);
        repeat_with_slack(output, copy_at, distance, length as u32);
        at = copy_at + length;
    }
    *position = bits.position();
    *filled = at;
}
