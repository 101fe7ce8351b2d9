//! What the stream says of each region. `docs/formats/auto.md` is the specification.
//!
//! Regions of one kind share their statistics in a *pool*: their bytes are joined, and coded as one. There is a pool for
//! the general coder, which also takes the text that tables and numbers leave, and one for each alignment of machine
//! code.

use alloc::vec::Vec;

use codec::varint;
use samples::Layout;
use tables::table::Shape;

use crate::coders::near_repeats::Alignment;
use crate::{Error, Output, Result};

/// No stream has more regions than one in so many bytes, and a few. That bounds the work of starting their models.
pub(crate) const MIN_MEAN_LEN: usize = 1 << 10;
pub(crate) const SPARE_REGIONS: usize = 4;

/// The most bytes in a region of a table or of numbers. Each is one thread's job, and is held in memory whole.
pub(crate) const MAX_TEXT_REGION: usize = 4 << 20;

/// How a region is coded. `S` and `L` are what only an encoder knows of a table and of samples.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Coding<S = Shape, L = Layout> {
    General,
    /// It equals the bytes so far back.
    Copy {
        distance: usize,
    },
    /// Near repeats, with no filter.
    Binary,
    X86,
    /// Its first instruction is this word of its program.
    Arm64 {
        first_word: u32,
    },
    Samples(L),
    Table(S),
    Numbers,
}

impl<S, L> Coding<S, L> {
    /// The pool of near repeats that it belongs to.
    pub(crate) fn alignment(&self) -> Option<Alignment> {
        match self {
            Self::Binary | Self::X86 => Some(Alignment::Byte),
            Self::Arm64 { .. } => Some(Alignment::Word),
            _ => None,
        }
    }

    /// Whether it leaves text for the general pool, beside a stream of its own.
    pub(crate) fn leaves_text(&self) -> bool {
        matches!(self, Self::Table(_) | Self::Numbers)
    }

    pub(crate) fn has_stream(&self) -> bool {
        self.leaves_text() || matches!(self, Self::Samples(_))
    }

    /// Its number in a stream, and its argument.
    fn fields(&self) -> (u64, Option<u64>) {
        match *self {
            Self::General => (kind::GENERAL, None),
            Self::Copy { distance } => (kind::COPY, Some(distance as u64)),
            Self::Binary => (kind::BINARY, None),
            Self::X86 => (kind::X86, None),
            Self::Arm64 { first_word } => (kind::ARM64, Some(first_word.into())),
            Self::Samples(_) => (kind::SAMPLES, None),
            Self::Table(_) => (kind::TABLE, None),
            Self::Numbers => (kind::NUMBERS, None),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Region<S = Shape, L = Layout> {
    pub(crate) len: usize,
    pub(crate) coding: Coding<S, L>,
}

/// A region as a decoder knows it, with the length of the text that it left, which is no more than its own.
pub(crate) type Entry = (Region<(), ()>, usize);

/// Appends the regions. `text_lens` has an item for each.
pub(crate) fn write(
    regions: &[Region],
    text_lens: impl Iterator<Item = usize>,
    output: &mut Output<'_>,
) -> Result<()> {
    varint::write(output, regions.len() as u64)?;
    for (region, text_len) in regions.iter().zip(text_lens) {
        let (kind, argument) = region.coding.fields();
        let fields = [
            Some(kind),
            Some(region.len as u64),
            argument,
            region.coding.leaves_text().then_some(text_len as u64),
        ];
        fields.into_iter().flatten().try_for_each(|field| varint::write(output, field))?;
    }
    Ok(())
}

/// Reads regions that cover `len` bytes.
pub(crate) fn read(input: &[u8], at: &mut usize, len: usize) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let mut start = 0;
    for _ in 0..varint::read_at_most(input, at, len / MIN_MEAN_LEN + SPARE_REGIONS)? {
        let wrong =
            Error::corrupt(*at, "a region is of an unknown kind, and may need a newer decoder");
        let kind = varint::read(input, at)?;
        let region_len = varint::read_at_most(input, at, len - start)?;
        let coding = match kind {
            kind::GENERAL => Coding::General,
            kind::COPY => Coding::Copy { distance: varint::read_at_most(input, at, start)? },
            kind::BINARY => Coding::Binary,
            kind::X86 => Coding::X86,
            kind::ARM64 => Coding::Arm64 {
                first_word: varint::read_at_most(input, at, u32::MAX as usize)? as u32,
            },
            kind::SAMPLES => Coding::Samples(()),
            kind::TABLE => Coding::Table(()),
            kind::NUMBERS => Coding::Numbers,
            _ => return Err(wrong),
        };
        if coding == (Coding::Copy { distance: 0 }) {
            return Err(Error::corrupt(*at, "a region copies itself"));
        }
        if coding.leaves_text() && region_len > MAX_TEXT_REGION {
            return Err(Error::corrupt(*at, "a table is too long"));
        }
        let text_len =
            if coding.leaves_text() { varint::read_at_most(input, at, region_len)? } else { 0 };
        codec::memory::push(&mut entries, (Region { len: region_len, coding }, text_len))?;
        start += region_len;
    }
    if start == len {
        Ok(entries)
    } else {
        Err(Error::corrupt(*at, "the regions do not cover the block"))
    }
}

/// The number of each [`Coding`] in a stream.
mod kind {
    pub(super) const GENERAL: u64 = 0;
    pub(super) const COPY: u64 = 1;
    pub(super) const BINARY: u64 = 2;
    pub(super) const X86: u64 = 3;
    pub(super) const ARM64: u64 = 4;
    pub(super) const SAMPLES: u64 = 5;
    pub(super) const TABLE: u64 = 6;
    pub(super) const NUMBERS: u64 = 7;
}

/// Set in a stream's first byte, above the number of its general coder.
pub(crate) mod flags {
    pub(crate) const CODER: u8 = 0x0F;
    /// A list of regions follows. Otherwise all is general.
    pub(crate) const HAS_PLAN: u8 = 0x10;
    /// The general pool went through the filter of JSON escapes.
    pub(crate) const ESCAPES: u8 = 0x20;
    /// The block went through the SQLite filter, and all the rest describes its result.
    pub(crate) const SQLITE: u8 = 0x40;
}

/// The most that the SQLite filter may make of `len` bytes.
pub(crate) const fn max_filtered_len(len: usize) -> usize {
    len.saturating_mul(2)
}

/// And the most of that result that may go to the general coder, which takes the most memory.
pub(crate) const fn max_general_len(len: usize) -> usize {
    len.saturating_add(len / 4)
}
