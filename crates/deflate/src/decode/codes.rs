//! A block's codes.

use alloc::boxed::Box;

use super::reader::Reader;
use super::table::{Entry, Items, Table};
use crate::format::{
    self, COUNTS, END_OF_BLOCK, FIRST_LENGTH, FIXED_DISTANCE_LENGTHS, FIXED_LITLEN_LENGTHS,
    LITLEN_SYMBOLS, MAX_CODEWORD, MAX_PRECODEWORD, MIN_MATCH, PRECODE_LENGTH_BITS, PRECODE_ORDER,
    REPEAT_LAST, REPEATS, Span,
};
use crate::{Dialect, Result};

/// These take nearly all the codewords, and their tables leave most of the L1 cache to the window.
const LITLEN_BITS: u32 = 12;
const DISTANCE_BITS: u32 = 9;

/// What each symbol stands for in the standard dialect.
static LITLEN_MEANINGS: [Entry; FIXED_LITLEN_LENGTHS.len()] = {
    let mut meanings = [Entry::INVALID; _];
    let mut symbol = 0;
    while symbol < LITLEN_SYMBOLS {
        meanings[symbol] = match symbol {
            ..END_OF_BLOCK => Entry::new(Entry::LITERAL, Span::new(symbol, 0)),
            END_OF_BLOCK => Entry::END,
            _ => Entry::new(Entry::RARE, format::length_span(symbol - FIRST_LENGTH)),
        };
        symbol += 1;
    }
    meanings
};

const fn distance_meanings(dialect: Dialect) -> [Entry; FIXED_DISTANCE_LENGTHS.len()] {
    let mut meanings = [Entry::INVALID; _];
    let mut symbol = 0;
    while symbol < dialect.distance_symbols() {
        meanings[symbol] = Entry::new(0, format::distance_span(symbol));
        symbol += 1;
    }
    meanings
}

static FIXED_TABLES: Tables = Tables {
    litlen: Table::fixed(&FIXED_LITLEN_LENGTHS, &LITLEN_MEANINGS),
    distance: Table::fixed(&FIXED_DISTANCE_LENGTHS, &distance_meanings(Dialect::Standard)),
};

#[derive(Debug, Default)]
pub(super) struct Tables {
    pub(super) litlen: Table<{ 1 << LITLEN_BITS }>,
    pub(super) distance: Table<{ 1 << DISTANCE_BITS }>,
}

#[derive(Debug, Default)]
pub(super) struct Codes {
    /// Made for the first block that needs them, which a short stream may not have.
    built: Option<Box<Tables>>,
    are_fixed: bool,
    items: Items,
}

impl Codes {
    pub(super) fn tables(&self, dialect: Dialect) -> &Tables {
        let is_standard = self.are_fixed && dialect == Dialect::Standard;
        self.built.as_deref().filter(|_| !is_standard).unwrap_or(&FIXED_TABLES)
    }

    pub(super) fn set_fixed(&mut self, dialect: Dialect) -> Result<()> {
        if !core::mem::replace(&mut self.are_fixed, true) && dialect != Dialect::Standard {
            self.build(&FIXED_LITLEN_LENGTHS, &FIXED_DISTANCE_LENGTHS, dialect)?;
        }
        Ok(())
    }

    /// Reads a dynamic block's header.
    pub(super) fn read(&mut self, reader: &mut Reader<'_>, dialect: Dialect) -> Result<()> {
        const NO_CODE: &str = "a block's codeword lengths make no prefix code";

        let field = |reader: &mut Reader<'_>, span: Span| {
            reader.read(span.extra_bits).map(|extra| span.base + extra as usize)
        };
        let litlen_count = field(reader, COUNTS[0])?;
        let distance_count = field(reader, COUNTS[1])?;
        if litlen_count > LITLEN_SYMBOLS || distance_count > dialect.distance_symbols() {
            return Err(reader.corrupt("a block has too many symbols"));
        }
        let mut precode_lengths = [0; PRECODE_ORDER.len()];
        for &symbol in &PRECODE_ORDER[..field(reader, COUNTS[2])?] {
            precode_lengths[symbol] = reader.read(PRECODE_LENGTH_BITS)? as u32;
        }
        let mut precode = Table::<{ 1 << MAX_PRECODEWORD }>::default();
        precode
            .build(&precode_lengths, &mut self.items, |symbol| Entry::new(0, Span::new(symbol, 0)))
            .map_err(|_| reader.corrupt(NO_CODE))?;

        let mut lengths = [0; FIXED_LITLEN_LENGTHS.len() + FIXED_DISTANCE_LENGTHS.len()];
        let lengths = &mut lengths[..litlen_count + distance_count];
        let mut at = 0;
        while at < lengths.len() {
            let (length, count) = match precode.read(reader)?.1 {
                length if length <= MAX_CODEWORD as usize => (Some(length as u32), 1),
                REPEAT_LAST => (lengths[..at].last().copied(), field(reader, REPEATS[0])?),
                zeros => (Some(0), field(reader, REPEATS[zeros - REPEAT_LAST])?),
            };
            let repeat = lengths.get_mut(at..at + count).zip(length);
            let (slots, length) = repeat.ok_or_else(|| {
                reader.corrupt("a repeat of lengths starts or ends outside the list")
            })?;
            slots.fill(length);
            at += count;
        }
        if lengths[END_OF_BLOCK] == 0 {
            return Err(reader.corrupt("a block has no codeword for its end"));
        }
        self.are_fixed = false;
        self.build(&lengths[..litlen_count], &lengths[litlen_count..], dialect)
            .map_err(|_| reader.corrupt(NO_CODE))
    }

    fn build(&mut self, litlen: &[u32], distance: &[u32], dialect: Dialect) -> Result<()> {
        const LONG_COPY: Entry = Entry::new(Entry::RARE, Span::new(MIN_MATCH, 16));

        let tables = self.built.get_or_insert_default();
        tables.litlen.build_litlen(litlen, &mut self.items, |symbol| {
            let is_long = symbol == LITLEN_SYMBOLS - 1 && dialect == Dialect::Deflate64;
            if is_long { LONG_COPY } else { LITLEN_MEANINGS[symbol] }
        })?;
        let meanings = match dialect {
            Dialect::Standard => &const { distance_meanings(Dialect::Standard) },
            Dialect::Deflate64 => &const { distance_meanings(Dialect::Deflate64) },
        };
        tables.distance.build(distance, &mut self.items, |symbol| meanings[symbol])
    }
}
