//! Reading a block's code and its words.
//!
//! The format's reader holds one or two words, and takes a length's bytes from just after them. This one holds up to four,
//! and gives back the surplus when it needs that place.

use ::huffman::{Code, Completeness, Order};
use codec::cpu::accelerated;
use codec::matching::SLACK;

use super::{
    BLOCK, END, FULL_FIELD, LENGTH_BITS, LITERALS, MAX_CODE_LENGTH, SYMBOLS, TABLE_LEN, WORD_BITS,
};
use crate::lengths::read_long_length;
use crate::replay::{BEFORE_START, copy_quickly, take};
use crate::{Error, MIN_LENGTH, Output, Result};

/// Whether the output's limit is the plain size.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Size {
    Known,
    Unknown,
}

/// The bits of the first look-up: few enough to fill for each block, and enough for nearly every codeword.
const SHORT_BITS: u32 = 12;
/// The longer codewords are the highest, and have at most four strings of the greatest length each.
const LONG_LEN: usize = SYMBOLS << (MAX_CODE_LENGTH - SHORT_BITS - 1);

/// An entry is a symbol, and its codeword's length in the low four bits; or zero. Unlike `huffman`'s general table, it
/// has a fixed size and lies on the stack, because a new one is built for every 64 KiB.
struct Table {
    short: [u16; 1 << SHORT_BITS],
    long: [u16; LONG_LEN],
    /// The string of the greatest length at which the long codewords start.
    long_start: usize,
}

impl Table {
    fn read(input: &[u8], at: &mut usize) -> Result<Self> {
        let nibbles: [u8; TABLE_LEN] = take(input, at)?;
        let lengths: [u32; SYMBOLS] =
            core::array::from_fn(|symbol| u32::from(nibbles[symbol / 2] >> (symbol % 2 * 4) & 0xF));
        let code = Code::new(&lengths, Order::ShortestFirst, Completeness::Optional);
        let code =
            code.map_err(|_| Error::corrupt(*at - TABLE_LEN, "the lengths make no prefix code"))?;
        let short_lengths = lengths.iter().filter(|length| (1..=SHORT_BITS).contains(length));
        let long_start = short_lengths.map(|length| 1 << (MAX_CODE_LENGTH - length)).sum();
        let mut table = Self { short: [0; _], long: [0; _], long_start };
        for (symbol, word) in code.codewords() {
            let (entries, bits, start) = match word.length() {
                ..=SHORT_BITS => (&mut table.short[..], SHORT_BITS, 0),
                _ => (&mut table.long[..], MAX_CODE_LENGTH, long_start),
            };
            let spare = bits - word.length();
            entries[((word.bits() as usize) << spare) - start..][..1 << spare]
                .fill((symbol as u16) << 4 | word.length() as u16);
        }
        Ok(table)
    }
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    input: &'a [u8],
    /// Where the words that are not yet counted start.
    at: usize,
    /// The coming bits, from the top, and how many of them are counted.
    bits: u64,
    count: u32,
}

impl Reader<'_> {
    /// Holds at least 48 bits, from the eight `bytes` at the reader's place.
    #[inline(always)]
    fn refill_from(&mut self, bytes: [u8; 8]) {
        const LOW_BYTES: u64 = 0x00FF_00FF_00FF_00FF;

        let swapped = u64::from_be_bytes(bytes);
        self.bits |= ((swapped & LOW_BYTES) << 8 | swapped >> 8 & LOW_BYTES) >> self.count;
        self.at += 2 * (!self.count as usize >> 4 & 3);
        self.count |= 3 * WORD_BITS;
    }

    /// The same anywhere, with zeros beyond the input's end.
    fn refill(&mut self) {
        self.refill_from(core::array::from_fn(|index| {
            self.input.get(self.at + index).copied().unwrap_or(0)
        }));
    }

    #[inline(always)]
    fn consume(&mut self, width: u32) {
        self.bits <<= width;
        self.count -= width;
    }

    /// Gives back the words that the format's reader would not have taken yet. At least one must be held.
    #[inline(always)]
    fn give_back(&mut self) {
        self.at -= 2 * (self.count / WORD_BITS - 1) as usize;
        self.count = WORD_BITS + self.count % WORD_BITS;
        self.bits &= !(u64::MAX >> self.count);
    }

    /// Whether bits have been used that lie beyond the input.
    fn has_run_out(&self) -> bool {
        self.at - 2 * (self.count / WORD_BITS) as usize > self.input.len()
    }

    #[inline(always)]
    fn symbol(&mut self, table: &Table) -> Option<usize> {
        let mut entry = table.short[(self.bits >> (u64::BITS - SHORT_BITS)) as usize];
        if entry == 0 {
            core::hint::cold_path();
            let index = (self.bits >> (u64::BITS - MAX_CODE_LENGTH)) as usize;
            entry = table
                .long
                .get(index.wrapping_sub(table.long_start))
                .copied()
                .filter(|&entry| entry > 0)?;
        }
        self.consume(u32::from(entry & 0xF));
        Some(usize::from(entry >> 4))
    }

    /// The distance and the length of the copy that `symbol` starts.
    #[inline(always)]
    fn copy(&mut self, symbol: usize) -> Result<(usize, usize)> {
        let mut extra = symbol % (1 << LENGTH_BITS);
        if extra == FULL_FIELD {
            self.give_back();
            extra = read_long_length(self.input, &mut self.at, extra)?;
        }
        let width = (symbol % LITERALS) as u32 >> LENGTH_BITS;
        let distance = (self.bits >> 1 | 1 << 63) >> (63 - width);
        self.consume(width);
        Ok((distance as usize, extra.saturating_add(MIN_LENGTH)))
    }

    /// Decodes into `plain` from `at` while the tokens are sound, and the ends of the input and of the block are far.
    /// Returns the new length.
    #[inline(always)]
    fn decode_quickly(
        &mut self,
        table: &Table,
        input_end: usize,
        plain: &mut [u8],
        mut at: usize,
        block_end: usize,
    ) -> usize {
        let words = &self.input[..input_end];
        let end = block_end.min(plain.len()).saturating_sub(1);
        let mut reader = *self;
        while at < end
            && let Some(&bytes) = words.get(reader.at..).and_then(<[u8]>::first_chunk)
        {
            // One refill has enough for a literal and a copy.
            reader.refill_from(bytes);
            let mut next = reader;
            let Some(mut symbol) = next.symbol(table) else { break };
            if symbol < LITERALS {
                plain[at] = symbol as u8;
                at += 1;
                reader = next;
                let Some(second) = next.symbol(table) else { break };
                symbol = second;
                if symbol < LITERALS {
                    plain[at] = symbol as u8;
                    at += 1;
                    reader = next;
                    continue;
                }
            }
            match next.copy(symbol) {
                Ok((distance, length)) if copy_quickly(plain, at, distance, length) => at += length,
                _ => break,
            }
            reader = next;
        }
        *self = reader;
        at
    }
}

pub(super) fn decode(input: &[u8], size: Size, output: &mut Output<'_>) -> Result<()> {
    /// More than a reader's words and a copy's bytes. The fast loop stays this far from the last byte that is not zero, and
    /// so never meets the end.
    const MARGIN: usize = 16;

    let significant = input.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    let quick_end = significant.saturating_sub(MARGIN);
    let truncated = Error::truncated(input.len());
    let is_done = |output: &Output<'_>| size == Size::Known && output.room() == 0;
    let mut at = 0;
    while !is_done(output) {
        let table = Table::read(input, &mut at)?;
        let mut reader = Reader { input, at, bits: 0, count: 0 };
        let block_end = output.len().saturating_add(BLOCK);
        loop {
            let len = output.len();
            let plain = output
                .window(block_end.saturating_sub(len).min(input.len().saturating_mul(4)) + SLACK)?;
            let len = accelerated(
                #[inline(always)]
                || reader.decode_quickly(&table, quick_end, plain, len, block_end),
            );
            output.set_len(len);
            reader.refill();
            if len >= block_end {
                let mut ended = reader;
                ended.give_back();
                at = ended.at;
                // With no table after it, a whole block must be followed by the end.
                if at < significant || size == Size::Known {
                    break;
                }
            }
            if is_done(output) {
                return Ok(());
            }
            let symbol = reader.symbol(&table);
            if reader.has_run_out() {
                return Err(truncated);
            }
            let is_last = reader.bits == 0 && reader.at >= significant;
            match symbol
                .ok_or(Error::corrupt(reader.at.min(input.len()), "the bits are no codeword"))?
            {
                END if is_last && size == Size::Unknown => return Ok(()),
                // It would be a copy that the size cuts short, and is far more likely the end.
                END if is_last && output.room() < MIN_LENGTH => return Err(truncated),
                _ if len >= block_end => return Err(truncated),
                literal @ ..LITERALS => output.push(literal as u8)?,
                symbol => match reader.copy(symbol)? {
                    _ if reader.has_run_out() => return Err(truncated),
                    (distance, _) if distance > len => {
                        return Err(Error::corrupt(reader.at.min(input.len()), BEFORE_START));
                    }
                    (distance, length) => output.repeat_to_limit(distance, length)?,
                },
            }
        }
    }
    Ok(())
}
