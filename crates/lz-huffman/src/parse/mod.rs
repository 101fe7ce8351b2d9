//! The parsers. Each keeps its tables from one segment of a text to the next.

mod greedy;
mod lazy;
mod optimal;
mod prices;
mod recent;

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use codec::matching::common_prefix;
use codec::{cpu::accelerated, memory};

use crate::format::{MIN_MATCH, Sequence};
use crate::{Dictionary, Effort, Result};

const WORD: usize = size_of::<u64>();
/// No search starts so near a segment's end, so that it can read two words.
const MARGIN: usize = 2 * WORD;

#[derive(Clone, Debug, Default)]
pub(crate) enum Parser {
    #[default]
    Idle,
    Single(Vec<u32>),
    Double(Vec<u32>),
    Lazy(lazy::Lazy),
    Optimal(Box<optimal::Optimal>),
}

impl Parser {
    pub(crate) fn restart(&mut self, text: &[u8], effort: Effort) -> Result<()> {
        let mut table = match core::mem::take(self) {
            Self::Single(table) | Self::Double(table) => table,
            _ => Vec::new(),
        };
        *self = match effort {
            Effort::Fastest => {
                greedy::clear_single(&mut table, text.len()).map(|()| Self::Single(table))?
            }
            Effort::Fast => {
                greedy::clear_double(&mut table, text.len()).map(|()| Self::Double(table))?
            }
            Effort::Normal => Self::Lazy(lazy::Lazy::new(text.len())?),
            Effort::High | Effort::Best => {
                Self::Optimal(Box::new(optimal::Optimal::new(text, effort)?))
            }
        };
        Ok(())
    }

    /// Frees the tables that grow with the text.
    pub(crate) fn finish(&mut self) {
        if matches!(self, Self::Lazy(_) | Self::Optimal(_)) {
            *self = Self::Idle;
        }
    }

    /// Parses `segment` of `text`, into the start of `buffer`.
    pub(crate) fn parse<'a>(
        &mut self,
        text: &[u8],
        segment: Range<usize>,
        dictionary: Option<&Dictionary>,
        buffer: &'a mut Vec<Sequence>,
    ) -> Result<&'a [Sequence]> {
        buffer.clear();
        // The greedy parsers check four bytes of each match.
        let shortest = if matches!(self, Self::Single(_) | Self::Double(_)) {
            size_of::<u32>()
        } else {
            MIN_MATCH
        };
        memory::reserve(buffer, segment.len() / shortest)?;
        let cursor =
            Cursor { text: &text[..segment.end], anchor: segment.start, sequences: buffer };
        match self {
            Self::Idle => {}
            Self::Single(table) => accelerated(
                #[inline(always)]
                || greedy::parse_single(table, cursor),
            ),
            Self::Double(table) => accelerated(
                #[inline(always)]
                || greedy::parse_double(table, cursor),
            ),
            Self::Lazy(lazy) => accelerated(
                #[inline(always)]
                || lazy.parse(cursor, dictionary),
            ),
            Self::Optimal(optimal) => optimal.parse(text, segment, buffer)?,
        }
        Ok(buffer)
    }
}

/// A parse in progress.
struct Cursor<'a> {
    /// It ends with the segment.
    text: &'a [u8],
    /// Where the literals start that are in no sequence yet.
    anchor: usize,
    sequences: &'a mut Vec<Sequence>,
}

impl Cursor<'_> {
    /// The last position at which a search may start, if there is one.
    #[inline(always)]
    fn last_start(&self) -> Option<usize> {
        self.text.len().checked_sub(MARGIN)
    }

    #[inline(always)]
    fn word(&self, at: usize) -> u64 {
        u64::from_le_bytes(*self.text[at..at + WORD].first_chunk().expect("it is a word long"))
    }

    /// Whether four bytes at `at` repeat those at `distance`, which is in the text.
    #[inline(always)]
    fn repeats(&self, at: usize, distance: usize) -> bool {
        self.word(at) as u32 == self.word(at - distance) as u32
    }

    /// How many bytes from `at` repeat those at `distance`, given that `known` do.
    #[inline(always)]
    fn length(&self, at: usize, distance: usize, known: usize) -> usize {
        let start = at + known;
        if let Some(ours) = self.text[start..].first_chunk() {
            let difference = u64::from_le_bytes(*ours) ^ self.word(start - distance);
            if difference != 0 {
                return known + difference.trailing_zeros() as usize / 8;
            }
        }
        known + common_prefix(&self.text[start - distance..], &self.text[start..])
    }

    /// Adds a copy, and returns where it ends.
    #[inline(always)]
    fn push(&mut self, at: usize, length: usize, distance: usize) -> usize {
        self.sequences.push(Sequence {
            literals: (at - self.anchor) as u32,
            length: length as u32,
            distance: distance as u32,
        });
        self.anchor = at + length;
        self.anchor
    }

    /// Like [`push`](Self::push), but the copy first takes in any literals before it that repeat too.
    #[inline(always)]
    fn push_extended(&mut self, mut at: usize, mut length: usize, distance: usize) -> usize {
        while at > self.anchor.max(distance) && self.text[at - 1] == self.text[at - 1 - distance] {
            at -= 1;
            length += 1;
        }
        self.push(at, length, distance)
    }

    /// How far to go on from a position with no match. The stride grows with the run of literals, so noise passes quickly.
    #[inline(always)]
    fn stride(&self, at: usize, skip_strength_bits: u32) -> usize {
        1 + ((at - self.anchor) >> skip_strength_bits)
    }
}
