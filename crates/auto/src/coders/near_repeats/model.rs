//! Coding each decision. The encoder and the decoder run this same code, and its constants are part of the format.

use core::marker::PhantomData;

use mixing::BitCoder;
use mixing::additive::{FlagModel, NibbleModel, NumberModel, Precision, Rate};

use super::contexts::{Contexts, Past, Words, last_bytes, low};
use super::{Alignment, Match, Source};
use crate::Result;

/// Learning rates, in the order of their contexts.
const SOURCE_RATES: [Rate; 3] =
    [Rate::new(1700, 51, 10), Rate::new(1000, 30, 10), Rate::new(1000, 30, 10)];
const NUMBER_RATES: [Rate; 2] = [Rate::new(4900, 20, 17), Rate::new(1000, 20, 6)];

pub(super) struct Model<C, const FLAGS: usize, const LITERALS: usize> {
    is_match: FlagModel<FLAGS>,
    goes_on: FlagModel<FLAGS>,
    sources: NibbleModel<3>,
    numbers: NumberModel<2>,
    literals: NibbleModel<LITERALS>,
    pub(super) past: Past,
    contexts: PhantomData<C>,
}

impl<C: Contexts<FLAGS, LITERALS>, const FLAGS: usize, const LITERALS: usize>
    Model<C, FLAGS, LITERALS>
{
    pub(super) fn new(_: C, alignment: Alignment, len: usize) -> Result<Self> {
        /// 2 MiB of literal contexts, which is about all that stays in cache.
        const MAX_CONTEXTS: usize = 1 << 16;
        const SMALL: usize = 1 << 12;

        Ok(Self {
            is_match: FlagModel::new(len.min(C::MAX_FLAGS), C::IS_MATCH_RATES)?,
            goes_on: FlagModel::new(len.min(C::MAX_FLAGS), C::GOES_ON_RATES)?,
            sources: NibbleModel::new((len / 8).min(SMALL), SOURCE_RATES)?,
            numbers: NumberModel::new((len / 8).min(SMALL), NUMBER_RATES)?,
            literals: NibbleModel::new(
                (len / C::LITERAL_SPACING).min(MAX_CONTEXTS),
                C::LITERAL_RATES,
            )?,
            past: Past::new(alignment),
            contexts: PhantomData,
        })
    }

    #[inline(always)]
    pub(super) fn code_is_match(
        &mut self,
        alignment: Alignment,
        coder: &mut impl BitCoder,
        before: &[u8],
        is_match: bool,
    ) -> Result<bool> {
        self.is_match.code(coder, &C::is_match(alignment, &self.past, before), 0, is_match)
    }

    #[inline(always)]
    pub(super) fn prefetch_literal(&self, alignment: Alignment, before: &[u8], byte: u8) {
        self.literals.prefetch_byte(&C::literal(alignment, &self.past, before), byte);
    }

    #[inline(always)]
    pub(super) fn code_literal(
        &mut self,
        alignment: Alignment,
        coder: &mut impl BitCoder,
        before: &[u8],
        byte: u8,
    ) -> Result<u8> {
        let contexts = C::literal(alignment, &self.past, before);
        self.past.add_literal();
        self.literals.code_byte(coder, &contexts, byte)
    }

    #[inline(always)]
    pub(super) fn code_source(
        &mut self,
        alignment: Alignment,
        coder: &mut impl BitCoder,
        before: &[u8],
        source: Source,
    ) -> Result<Source> {
        let local = match alignment {
            Alignment::Byte => low(last_bytes(before), 8),
            Alignment::Word => Words::of(before).opcode(),
        };
        let phase = (before.len() % alignment.len()) as u64;
        let contexts = [
            (self.past.last_len << 3 | self.past.literal_run) << 2 | phase,
            low(self.past.history, 9),
            local << 2 | self.past.literal_run.min(2),
        ];
        let index = self.sources.code(coder, &contexts, 0, source.index() as u32, 3)?;
        Ok(Source::from_index(index as usize))
    }

    /// Codes the [number](Match::number) of a distance, if it needs one, and returns the distance.
    #[inline(always)]
    pub(super) fn code_distance(
        &mut self,
        alignment: Alignment,
        coder: &mut impl BitCoder,
        source: Source,
        number: i64,
    ) -> Result<i64> {
        let (base, precision) = match source {
            Source::Recent(_) => return Ok(self.past.recent.0[source.index()].into()),
            Source::Step => (self.past.recent.0[0], Precision { least_class: 1, nibbles: 2 }),
            Source::New => (0, Precision { least_class: 7, nibbles: 1 }),
        };
        let kind = source.index() as u64;
        let contexts = [kind, u64::from(self.past.recent.0[0].ilog2()) << 3 | kind];
        let number = self.numbers.code(coder, &contexts, precision, number)?;
        Ok(number.saturating_mul(alignment.len() as i64).saturating_add(base.into()))
    }

    /// Whether a match that has given the last `len` bytes of `before` gives another.
    #[inline(always)]
    pub(super) fn code_goes_on(
        &mut self,
        alignment: Alignment,
        coder: &mut impl BitCoder,
        before: &[u8],
        found: Match,
        len: usize,
        goes_on: bool,
    ) -> Result<bool> {
        if len < found.source.min_len() {
            return Ok(true);
        }
        let contexts = C::goes_on(alignment, &self.past, before, found, len);
        self.goes_on.code(coder, &contexts, 0, goes_on)
    }

    /// Codes what is left of a long match.
    #[inline(always)]
    pub(super) fn code_rest(&mut self, coder: &mut impl BitCoder, rest: usize) -> Result<i64> {
        let contexts = [0, self.past.last_len << 3];
        self.numbers.code(coder, &contexts, Precision { least_class: 0, nibbles: 2 }, rest as i64)
    }
}
