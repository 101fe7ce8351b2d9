//! A decoding table, whose entries hold all that a token needs.
//!
//! Whether a literal or a length comes next is hard to predict, so an entry takes a literal along with what follows it
//! wherever both fit. The ideas are from Biggers's libdeflate.
//!
//! No other decoder's table is indexed from the low bit, or holds extra bits, so it has a builder of its own.

use alloc::vec::Vec;

use super::reader::Reader;
use crate::codewords::{Codeword, Codewords};
use crate::format::{MAX_CODEWORD, MIN_MATCH, Span};
use crate::{Error, Result};

/// From the lowest: six bits for its whole width, two flags, six bits for the width of its first codeword, two more flags,
/// and 16 bits of value.
///
/// | Flags | Value |
/// |---|---|
/// | [`LITERAL`](Self::LITERAL) | A literal, and with [`FUSED`](Self::FUSED) another |
/// | None, among literals and lengths | In the high byte, a length less 3. With `FUSED`, a literal comes before it |
/// | Any other | A base, to which the extra bits are added |
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry(u32);

impl Entry {
    pub(super) const LITERAL: u32 = 1 << 15;
    pub(super) const FUSED: u32 = 1 << 6;
    /// The fast loop's usual paths cannot take it. It is one of the next three, or a length with extra bits.
    pub(super) const RARE: u32 = 1 << 14;
    pub(super) const END: Self = Self(Self::RARE | 1 << 6);
    pub(super) const INVALID: Self = Self(Self::RARE | 3 << 6);
    const OVERFLOW: Self = Self(Self::RARE | 2 << 6);
    const KIND: u32 = Self::INVALID.0;
    const WIDTH: u32 = 63;

    pub(super) const fn new(flags: u32, span: Span) -> Self {
        Self((span.base as u32) << 16 | flags | span.extra_bits)
    }

    const fn with_codeword(self, length: u32) -> Self {
        Self(self.0 + (length << 8) + length)
    }

    /// This length, with `extra` for its extra bits.
    const fn with_extra(self, extra: u32) -> Self {
        Self(((self.0 >> 16) - MIN_MATCH as u32 + extra) << 24)
    }

    /// This literal, and then `next`.
    const fn fused(self, next: Self) -> Self {
        let value = if next.has(Self::LITERAL) { next.0 >> 16 } else { next.0 >> 24 };
        Self(
            (self.0 & !Self::LITERAL | Self::FUSED | value << 24)
                + (next.0 & (Self::LITERAL | Self::WIDTH)),
        )
    }

    #[inline(always)]
    pub(super) const fn has(self, flag: u32) -> bool {
        self.0 & flag != 0
    }

    #[inline(always)]
    pub(super) const fn is(self, kind: Self) -> bool {
        self.0 & Self::KIND == kind.0
    }

    /// Whether it is a length whose extra bits are yet to be read.
    #[inline(always)]
    pub(super) const fn is_rare_length(self) -> bool {
        self.is(Self(Self::RARE))
    }

    /// The bits that it takes, in the low six. Shifts ignore the rest.
    #[inline(always)]
    pub(super) const fn width(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub(super) const fn bytes(self) -> [u8; 2] {
        ((self.0 >> 16) as u16).to_le_bytes()
    }

    #[inline(always)]
    pub(super) const fn length(self) -> usize {
        (self.0 >> 24) as usize + MIN_MATCH
    }

    /// Its base, plus the extra bits that follow its codeword in `window`.
    #[inline(always)]
    pub(super) const fn value(self, window: u64) -> usize {
        let own = window & !u64::MAX.wrapping_shl(self.0);
        (self.0 >> 16) as usize + own.wrapping_shr(self.0 >> 8) as usize
    }
}

/// The bits that select an entry, with the first one lowest.
type Item = (u32, Entry);

/// The entries of each width, as a table is built. Those of literals come first.
#[derive(Debug, Default)]
pub(super) struct Items([Vec<Item>; MAX_CODEWORD as usize + 1]);

impl Items {
    fn list(
        &mut self,
        lengths: &[u32],
        mut add: impl FnMut(&mut Self, usize, u32, u32),
    ) -> Result<()> {
        self.0.iter_mut().for_each(Vec::clear);
        let mut words = Codewords::new(lengths);
        if !words.is_valid() {
            return Err(Error::invalid_option("lengths", "a complete code"));
        }
        while let Some(Codeword { symbol, bits, length }) = words.take() {
            add(self, symbol, bits, length);
        }
        Ok(())
    }

    /// Those of literals, for each width.
    fn literals(&self) -> [&[Item]; MAX_CODEWORD as usize + 1] {
        self.0
            .each_ref()
            .map(|items| &items[..items.partition_point(|(_, entry)| entry.has(Entry::LITERAL))])
    }

    #[inline(always)]
    fn add(&mut self, bits: u32, length: u32, entry: Entry) {
        self.0[length as usize].push((bits, entry.with_codeword(length)));
    }
}

/// A table for the next log₂ `SIZE` bits. The longer codewords that start alike share a part of `overflow`.
#[derive(Debug)]
pub(super) struct Table<const SIZE: usize> {
    primary: [Entry; SIZE],
    overflow: Vec<Entry>,
}

impl<const SIZE: usize> Default for Table<SIZE> {
    fn default() -> Self {
        Self { primary: [Entry::INVALID; SIZE], overflow: Vec::new() }
    }
}

impl<const SIZE: usize> Table<SIZE> {
    const BITS: u32 = SIZE.ilog2();

    /// The table of a fixed code, at compile time. Its codewords fit the index, and no two of them do.
    pub(super) const fn fixed(lengths: &[u32], meanings: &[Entry]) -> Self {
        let mut primary = [Entry::INVALID; SIZE];
        let mut words = Codewords::new(lengths);
        while let Some(Codeword { symbol, bits, length }) = words.take() {
            let entry = meanings[symbol];
            let extra_bits = entry.0 & Entry::WIDTH;
            let mut following = 0;
            while following < 1 << (Self::BITS - length) {
                primary[(following << length | bits) as usize] =
                    if entry.is_rare_length() && length + extra_bits <= Self::BITS {
                        entry
                            .with_extra(following % (1 << extra_bits))
                            .with_codeword(length + extra_bits)
                    } else {
                        entry.with_codeword(length)
                    };
                following += 1;
            }
        }
        Self { primary, overflow: Vec::new() }
    }

    pub(super) fn build(
        &mut self,
        lengths: &[u32],
        items: &mut Items,
        meaning: impl Fn(usize) -> Entry,
    ) -> Result<()> {
        items.list(lengths, |items, symbol, bits, length| {
            items.add(bits, length, meaning(symbol));
        })?;
        self.fill(items);
        Ok(())
    }

    /// Like [`build`](Self::build), but each length whose extra bits fit in the index gets an entry of its own.
    pub(super) fn build_litlen(
        &mut self,
        lengths: &[u32],
        items: &mut Items,
        meaning: impl Fn(usize) -> Entry,
    ) -> Result<()> {
        items.list(lengths, |items, symbol, bits, length| {
            let entry = meaning(symbol);
            let extra_bits = entry.0 & Entry::WIDTH;
            if !entry.is_rare_length() || length + extra_bits > Self::BITS {
                return items.add(bits, length, entry);
            }
            (0..1 << extra_bits).for_each(|extra| {
                items.add(extra << length | bits, length + extra_bits, entry.with_extra(extra));
            });
        })?;
        self.fill(items);
        Ok(())
    }

    /// Builds the table for 1, 2, … bits in turn. Doubling a table keeps its entries right, so each step adds only those
    /// of exactly its width.
    fn fill(&mut self, items: &Items) {
        let literals = items.literals();
        let Items(items) = items;
        self.primary[0] = Entry::INVALID.with_codeword(1);
        for width in 1..=Self::BITS as usize {
            self.primary.copy_within(..1 << (width - 1), 1 << (width - 1));
            items[width]
                .iter()
                .for_each(|&(bits, entry)| self.primary[bits as usize % SIZE] = entry);
            for first_width in (1..width).filter(|&first_width| !literals[first_width].is_empty()) {
                for &(next_bits, next) in
                    items[width - first_width].iter().filter(|(_, next)| !next.has(Entry::RARE))
                {
                    for &(bits, first) in literals[first_width] {
                        self.primary[(next_bits << first_width | bits) as usize % SIZE] =
                            first.fused(next);
                    }
                }
            }
        }

        self.overflow.clear();
        let longer = items[Self::BITS as usize + 1..].iter().enumerate();
        // The longest come first, so each part is made large enough.
        for (excess, items) in longer.map(|(index, items)| (index + 1, items)).rev() {
            for &(bits, entry) in items {
                let link = &mut self.primary[bits as usize % SIZE];
                if !link.is(Entry::OVERFLOW) {
                    let part = Span::new(self.overflow.len(), excess as u32);
                    *link = Entry::new(Entry::OVERFLOW.0, part).with_codeword(Self::BITS);
                    self.overflow.resize(part.last() + 1, Entry::INVALID);
                }
                let part = &mut self.overflow[link.value(bits.into())..=link.value(u64::MAX)];
                part.iter_mut().step_by(1 << excess).for_each(|slot| *slot = entry);
            }
        }
    }

    #[inline(always)]
    pub(super) fn look_up(&self, window: u64) -> Entry {
        self.primary[window as usize % SIZE]
    }

    /// The entry that `entry` stands for, if it only leads to another.
    #[inline(always)]
    pub(super) fn resolve(&self, entry: Entry, window: u64) -> Entry {
        if entry.is(Entry::OVERFLOW) { self.overflow[entry.value(window)] } else { entry }
    }

    /// Reads one symbol with its extra bits. Of a fused entry, that is the first literal.
    #[inline(always)]
    pub(super) fn read(&self, reader: &mut Reader<'_>) -> Result<(Entry, usize)> {
        reader.refill()?;
        let window = reader.window();
        let mut entry = self.resolve(self.look_up(window), window);
        if entry.is(Entry(Entry::FUSED)) {
            entry = Entry::new(Entry::LITERAL, Span::new(entry.bytes()[0].into(), 0))
                .with_codeword(entry.0 >> 8 & Entry::WIDTH);
        }
        reader.consume(entry.0 & Entry::WIDTH);
        if entry.is(Entry::INVALID) {
            return Err(reader.corrupt("a codeword stands for no symbol"));
        }
        Ok((entry, entry.value(window)))
    }
}
