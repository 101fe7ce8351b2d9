//! A parse: its tokens, and their symbols' counts in each segment.

use alloc::vec::Vec;
use core::ops::Range;

use codec::memory;

use crate::Result;
use crate::format::{self, DISTANCE_SYMBOLS, FIRST_LENGTH, LITLEN_SYMBOLS, MAX_MATCH, MIN_MATCH};

/// The values of [`Packed::litlen`] and [`Packed::distance_symbol`].
pub(super) const LITLENS: usize = 1 << 9;
pub(super) const DISTANCE_SLOTS: usize = 1 << 5;

/// The symbol for each length, from the shortest.
static LENGTH_SYMBOLS: [u16; MAX_MATCH - MIN_MATCH + 1] = {
    let mut symbols = [0; _];
    let mut index = 0;
    let mut length = MIN_MATCH;
    while length <= MAX_MATCH {
        if format::length_span(index + 1).base == length {
            index += 1;
        }
        symbols[length - MIN_MATCH] = (FIRST_LENGTH + index) as u16;
        length += 1;
    }
    symbols
};

#[inline(always)]
pub(super) fn length_symbol(length: usize) -> usize {
    LENGTH_SYMBOLS[usize::from((length - MIN_MATCH) as u8)].into()
}

/// A token in the form that is quickest to write. From the lowest: nine bits for a literal, or for a length from 256
/// up; five for the distance's symbol; and its extra bits. A literal has a distance symbol that takes no bits, so that
/// both kinds are written alike.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Packed(u32);

impl Packed {
    const FIRST_COPY: usize = 256;
    /// Fills a list of matches. No copy has its distance symbol.
    pub(super) const NO_MATCH: Self = Self::literal(0).with_length(MIN_MATCH);

    #[inline(always)]
    pub(super) const fn literal(byte: u8) -> Self {
        Self((DISTANCE_SYMBOLS * LITLENS) as u32 | byte as u32)
    }

    #[inline(always)]
    pub(super) const fn copy(length: usize, distance: usize) -> Self {
        let offset = distance as u32 - 1;
        let extra_bits = (offset | 2).ilog2() - 1;
        let symbol = 2 * extra_bits + (offset >> extra_bits);
        let extra = offset & !(u32::MAX << extra_bits);
        Self((extra * DISTANCE_SLOTS as u32 + symbol) * LITLENS as u32).with_length(length)
    }

    /// A copy from the same distance.
    #[inline(always)]
    pub(super) const fn with_length(self, length: usize) -> Self {
        Self(self.0 & !(LITLENS as u32 - 1) | Self::litlen_of(length) as u32)
    }

    #[inline(always)]
    pub(super) const fn litlen_of(length: usize) -> usize {
        Self::FIRST_COPY + length - MIN_MATCH
    }

    #[inline(always)]
    pub(super) const fn litlen(self) -> usize {
        self.0 as usize % LITLENS
    }

    #[inline(always)]
    pub(super) const fn is_copy(self) -> bool {
        self.litlen() >= Self::FIRST_COPY
    }

    /// A copy's length.
    #[inline(always)]
    pub(super) const fn length(self) -> usize {
        self.0 as u8 as usize + MIN_MATCH
    }

    #[inline(always)]
    pub(super) const fn distance_symbol(self) -> usize {
        self.0 as usize / LITLENS % DISTANCE_SLOTS
    }

    #[inline(always)]
    pub(super) const fn distance_extra(self) -> u32 {
        self.0 / (LITLENS * DISTANCE_SLOTS) as u32
    }
}

/// How often each symbol occurs. Both arrays are padded to whole vectors.
#[derive(Clone, Debug)]
pub(super) struct Counts {
    pub(super) litlen: [u32; LITLEN_SYMBOLS.next_multiple_of(8)],
    pub(super) distance: [u32; DISTANCE_SLOTS],
}

impl Counts {
    pub(super) const NONE: Self = Self { litlen: [0; _], distance: [0; _] };
}

/// A stretch of the parse: a segment, or a block made of segments.
#[derive(Clone, Debug)]
pub(super) struct Stretch {
    pub(super) text: Range<usize>,
    pub(super) tokens: Range<usize>,
    pub(super) counts: Counts,
}

#[derive(Debug, Default)]
pub(super) struct Parse {
    /// Longer than the tokens in it, which the stretches give.
    pub(super) tokens: Vec<Packed>,
    pub(super) stretches: Vec<Stretch>,
}

impl Parse {
    /// Adds a segment that starts at `start`. `fill` writes its tokens, which start in the next `len` bytes, and returns
    /// where they end in the text.
    #[inline(always)]
    pub(super) fn add_segment(
        &mut self,
        start: usize,
        len: usize,
        fill: impl FnOnce(&mut Segment<'_>) -> usize,
    ) -> Result<usize> {
        let first = self.stretches.last().map_or(0, |last| last.tokens.end);
        let room = first + len + MAX_MATCH;
        if let Some(missing) = room.checked_sub(self.tokens.len()) {
            memory::grow(&mut self.tokens, missing)?;
            self.tokens.resize(room, Packed::default());
        }
        // Counting in place spares a short message two copies of the counts.
        let index = self.stretches.len();
        memory::grow(&mut self.stretches, 1)?;
        self.stretches.resize_with(index + 1, || Stretch {
            text: 0..0,
            tokens: 0..0,
            counts: Counts::NONE,
        });
        let stretch = &mut self.stretches[index];
        let mut segment =
            Segment { tokens: &mut self.tokens[first..], len: 0, counts: &mut stretch.counts };
        let end = fill(&mut segment);
        stretch.tokens = first..first + segment.len;
        stretch.text = start..end;
        Ok(end)
    }
}

pub(super) struct Segment<'a> {
    tokens: &'a mut [Packed],
    len: usize,
    counts: &'a mut Counts,
}

impl Segment<'_> {
    #[inline(always)]
    pub(super) fn literal(&mut self, byte: u8) {
        self.tokens[self.len] = Packed::literal(byte);
        self.len += 1;
        self.counts.litlen[usize::from(byte)] += 1;
    }

    #[inline(always)]
    pub(super) fn copy(&mut self, token: Packed) {
        self.tokens[self.len] = token;
        self.len += 1;
        self.counts.litlen[length_symbol(token.length())] += 1;
        self.counts.distance[token.distance_symbol()] += 1;
    }
}
