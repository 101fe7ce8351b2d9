//! The parser of [`Level::QUICK`](crate::Level::QUICK), after LZ4: one candidate for each position that starts a token.
//!
//! Its time goes to mispredicted branches, about two for each copy. So in long text a long key leaves the short matches,
//! which save little, to the Huffman code of the literals. A message gets the fixed code, where they pay.

use alloc::boxed::Box;
use core::ops::Range;

use codec::cpu::accelerated;
use codec::{hashing, memory};

use super::block::Writer;
use super::fields::FIXED_FIELDS;
use super::level::Effort;
use super::text::{Reader, Text};
use super::tokens::{Packed, Parse};
use crate::Result;
use crate::format::MIN_MATCH;

/// The table fits the L1 cache.
const HASH_BITS: u32 = 14;
/// After each run of so many literals, one more position is skipped between two tries.
const PATIENCE: usize = 32;
/// So the search soon notices text after noise.
const MAX_SKIPPED: usize = 30;
/// The bytes of a candidate that are compared before it is taken.
const MIN_LENGTH: usize = 4;
/// The one position of a copy that is entered beside its first. The longest key from there still lies in the first's word.
const INSIDE: u16 = 2;

enum Found {
    Literal(u8),
    Copy(Packed),
}

/// The last position of each hash, modulo 2¹⁶. A stale one is only a candidate that fails.
type Table = [u16; 1 << HASH_BITS];

/// What the table is suited to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Keys {
    len: u32,
    /// Of the history, one position in so many is entered.
    history_step: usize,
}

impl Keys {
    pub(super) const OF_MESSAGES: Self = Self { len: 4, history_step: 1 };
    pub(super) const OF_LONG_TEXT: Self = Self { len: 6, history_step: 4 };
}

#[derive(Debug, Default)]
pub(super) struct QuickParser {
    table: Option<Box<Table>>,
    /// Its low zeros push out the bytes beyond the key.
    multiplier: u64,
    /// How far the text has slid.
    slid: u16,
}

#[inline(always)]
fn slot(word: u64, multiplier: u64) -> usize {
    (word.wrapping_mul(multiplier) >> (u64::BITS - HASH_BITS)) as usize
}

impl QuickParser {
    /// Forgets the last chunk, and enters the text before `end`.
    pub(super) fn restart(&mut self, text: &Text, end: usize, keys: Keys) -> Result<()> {
        // So no candidate lies before the text.
        let first = text.start() as u16;
        let table = match &mut self.table {
            Some(table) => {
                table.fill(first);
                table
            }
            none => none.insert(memory::boxed(first)?),
        };
        self.multiplier = hashing::MULTIPLIER_64 << (u64::BITS - 8 * keys.len);
        self.slid = 0;
        for at in (text.start()..end).step_by(keys.history_step) {
            let word = text.bytes()[at..].first_chunk().expect("the text is padded");
            table[slot(u64::from_le_bytes(*word), self.multiplier)] = at as u16;
        }
        Ok(())
    }

    /// Follows a text that has slid by `distance`.
    pub(super) fn slide(&mut self, distance: usize) {
        self.slid = self.slid.wrapping_add(distance as u16);
    }

    /// Adds the tokens of `range` to `parse`.
    pub(super) fn parse(
        &mut self,
        text: &Text,
        range: Range<usize>,
        effort: Effort,
        parse: &mut Parse,
    ) -> Result<()> {
        let mut at = range.start;
        while at < range.end {
            let stop = range.end.min(at + effort.segment_len);
            at = accelerated(
                #[inline(always)]
                || {
                    parse.add_segment(
                        at,
                        stop - at,
                        #[inline(always)]
                        |segment| {
                            self.find_tokens(
                                text.reader(),
                                at..stop,
                                #[inline(always)]
                                |token| match token {
                                    Found::Literal(byte) => segment.literal(byte),
                                    Found::Copy(token) => segment.copy(token),
                                },
                            )
                        },
                    )
                },
            )?;
        }
        Ok(())
    }

    /// Writes the tokens of `range` in the fixed code as they are found, and then the end of the block. The writer has room.
    pub(super) fn write<'a>(
        &mut self,
        text: &Text,
        range: Range<usize>,
        mut writer: Writer<'a>,
    ) -> Result<Writer<'a>> {
        accelerated(
            #[inline(always)]
            move || {
                self.find_tokens(
                    text.reader(),
                    range,
                    #[inline(always)]
                    |token| {
                        let (bits, width) = match token {
                            Found::Literal(byte) => FIXED_FIELDS.bits_of_literal(byte),
                            Found::Copy(token) => FIXED_FIELDS.bits_of(token),
                        };
                        writer.append(bits, width);
                        writer.spill().expect("the writer has room");
                    },
                );
                FIXED_FIELDS.write(writer, &[])
            },
        )
    }

    /// Passes on the tokens that start in `range`, and returns where they end.
    #[inline(always)]
    fn find_tokens(
        &mut self,
        text: Reader<'_>,
        range: Range<usize>,
        mut take: impl FnMut(Found),
    ) -> usize {
        let table = &mut **self.table.as_mut().expect("the parser has started");
        let multiplier = self.multiplier;
        let slid = self.slid;
        let mut at = range.start;
        let mut run_start = at;
        while at < range.end {
            let view = text.view(at);
            let word = view.word();
            let position = slid.wrapping_add(at as u16);
            let before = core::mem::replace(&mut table[slot(word, multiplier)], position);
            let distance = usize::from(position.wrapping_sub(before));
            if view.may_beat(distance, MIN_LENGTH - 1)
                && (1..=text.max_distance).contains(&distance)
            {
                let length = view.long_match_length(distance).min(view.max_length);
                if length >= MIN_MATCH {
                    take(Found::Copy(Packed::copy(length, distance)));
                    table[slot(word >> (8 * INSIDE), multiplier)] = position.wrapping_add(INSIDE);
                    at += length;
                    run_start = at;
                    continue;
                }
            }
            take(Found::Literal(word as u8));
            at += 1;
            if at - run_start > PATIENCE {
                let skipped = at..range.end.min(at + MAX_SKIPPED.min((at - run_start) / PATIENCE));
                at = skipped.end;
                for at in skipped {
                    take(Found::Literal(text.view(at).byte()));
                }
            }
        }
        at
    }
}
