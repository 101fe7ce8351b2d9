//! Choosing the copies of a block, under a format's limits and at its prices.

mod chained;
mod optimal;
mod probed;

use alloc::vec::Vec;
use core::ops::Range;

pub use lz_family::finders::Sequence;
use lz_family::finders::{Links, Match};

use crate::lengths::MAX_LENGTH;
use crate::{Error, Result};
use optimal::Optimal;

/// How hard the encoder looks for copies. It never changes the format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// One candidate at each step, and long strides through data with no matches.
    Fast,
    /// A few candidates, and a look one byte ahead. It is the like of Windows' standard engine.
    #[default]
    Normal,
    /// The cheapest path through all the matches, for less than 4 GiB. It is the like of Windows' maximum engine.
    Best,
}

/// What a format allows, and what its tokens cost in bits.
pub(crate) trait Rules {
    const WINDOW: usize;
    /// Whether a copy must start within its block.
    const IS_CHUNKED: bool = false;
    /// The shortest copy that [`Effort::Normal`] looks for.
    const KEY_LEN: usize;
    /// The same for [`Effort::Fast`], where each copy costs more time than its bytes would.
    const FAST_KEY_LEN: usize = Self::KEY_LEN;
    /// The candidates that [`Effort::Normal`] tries at a position.
    const DEPTH: usize;

    /// The longest copy that can start `offset` bytes into a block.
    #[inline(always)]
    fn max_length(_offset: usize) -> usize {
        MAX_LENGTH
    }

    fn literal_price(&self, byte: u8) -> u32;

    fn copy_price(&self, copy: Match) -> u32;

    /// Sets the prices for a parse like this one, and says whether they depend on it.
    fn learn(&mut self, _block: &[u8], _sequences: &[Sequence]) -> bool {
        false
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Parser {
    effort: Effort,
    slots: probed::Slots,
    links: Links,
    optimal: Optimal,
    sequences: Vec<Sequence>,
}

impl Parser {
    pub(crate) fn new(effort: Effort) -> Self {
        Self { effort, ..Self::default() }
    }

    /// Like [`parse`](Self::parse), but it gives each sequence to `take`.
    #[inline(always)]
    pub(crate) fn parse_into<R: Rules>(
        &mut self,
        rules: &mut R,
        text: &[u8],
        block: Range<usize>,
        mut take: impl FnMut(Sequence) -> Result<()>,
    ) -> Result<()> {
        if self.effort == Effort::Fast {
            return self.slots.parse::<R>(text, block, take);
        }
        for &mut sequence in self.parse(rules, text, block)? {
            take(sequence)?;
        }
        Ok(())
    }

    /// Parses a block of `text`. The first must start at 0, and each other after the last.
    pub(crate) fn parse<R: Rules>(
        &mut self,
        rules: &mut R,
        text: &[u8],
        block: Range<usize>,
    ) -> Result<&mut [Sequence]> {
        self.sequences.clear();
        codec::memory::reserve(&mut self.sequences, block.len() / crate::MIN_LENGTH + 1)?;
        match self.effort {
            Effort::Fast => codec::cpu::accelerated(
                #[inline(always)]
                || {
                    self.slots.parse::<R>(
                        text,
                        block,
                        #[inline(always)]
                        |sequence| codec::memory::push(&mut self.sequences, sequence),
                    )
                },
            )?,
            Effort::Normal => {
                if block.start == 0 {
                    self.links.restart(R::KEY_LEN, 0, text.len().min(2 * R::WINDOW))?;
                }
                codec::cpu::accelerated(
                    #[inline(always)]
                    || chained::parse::<R>(&mut self.links, text, block, &mut self.sequences),
                );
            }
            Effort::Best if u32::try_from(text.len()).is_err() => {
                return Err(Error::TooLarge {
                    what: "the length in bytes",
                    limit: u32::MAX.into(),
                });
            }
            Effort::Best => self.optimal.parse(rules, text, block, &mut self.sequences)?,
        }
        Ok(&mut self.sequences)
    }
}

const WORD: usize = size_of::<u64>();
