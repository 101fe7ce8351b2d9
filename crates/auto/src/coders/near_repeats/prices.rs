//! What the parser expects to pay. The model is too slow to ask about every path, so each price here is a
//! running mean of what such a choice has really cost.

use alloc::boxed::Box;

use codec::cost::BIT;

use super::{Alignment, MAX_FLAGGED, Match, RECENT, Source};
use crate::Result;

/// A running mean, in which each new price has a share of 2^−`SHIFT`.
#[derive(Clone, Copy)]
struct Mean<const SHIFT: u32>(u16);

impl<const SHIFT: u32> Mean<SHIFT> {
    const fn bits(count: u32) -> Self {
        Self((count * BIT) as u16)
    }

    #[inline(always)]
    fn price(self) -> u32 {
        self.0.into()
    }

    #[inline(always)]
    fn update(&mut self, paid: u32) {
        let gap = paid.min(u16::MAX.into()) as i32 - i32::from(self.0);
        self.0 = self.0.wrapping_add(((gap + (1 << SHIFT >> 1)) >> SHIFT) as u16);
    }
}

type Steady = Mean<5>;
/// For a literal, of which each sees little use.
type Quick = Mean<2>;

const LITERAL_SLOTS: usize = 1 << 16;
const CLASSES: usize = u32::BITS as usize + 1;

pub(super) struct Prices {
    /// Each of these three is first by whether a literal came before.
    flags: [Steady; 2],
    sources: [[Steady; Source::COUNT]; 2],
    /// For a step and for a new distance, by the length of its number.
    distances: [[Steady; CLASSES]; 2],
    /// For a recent distance and for another, by where in an instruction the match starts.
    lens: [[[Steady; MAX_FLAGGED + 1]; 4]; 2],
    literals: Box<[Quick; LITERAL_SLOTS]>,
}

#[inline(always)]
fn literal_slot(alignment: Alignment, code: &[u8], at: usize) -> usize {
    let context = match alignment {
        Alignment::Byte => usize::from(code[at.saturating_sub(1)]),
        Alignment::Word if at.is_multiple_of(4) => 0,
        // The place is mixed with the opcode, whose low bits say least.
        Alignment::Word => usize::from(code[at & !3]) ^ (at % 4),
    };
    (context << 8 | usize::from(code[at])) % LITERAL_SLOTS
}

#[inline(always)]
fn class(number: i64) -> usize {
    (u32::BITS - (number.unsigned_abs() as u32).leading_zeros()) as usize
}

impl Prices {
    /// Guesses, which hold until a choice has been made a few times.
    pub(super) fn new() -> Result<Self> {
        let lens = core::array::from_fn(|len| Mean::bits(2 + (len as u32 + 1).ilog2()));
        Ok(Self {
            flags: [Mean::bits(1); _],
            sources: [[Mean::bits(3); _]; _],
            distances: [core::array::from_fn(|class| Mean::bits(class as u32 + 3)); _],
            lens: [[lens; _]; _],
            literals: codec::memory::boxed(Mean::bits(6))?,
        })
    }

    #[inline(always)]
    pub(super) fn literal(
        &self,
        alignment: Alignment,
        follows_literal: bool,
        code: &[u8],
        at: usize,
    ) -> u32 {
        self.flags[usize::from(follows_literal)].price()
            + self.literals[literal_slot(alignment, code, at)].price()
    }

    /// A match's flag and its distance, given the index of its source and the size of its number.
    #[inline(always)]
    pub(super) fn distance(&self, follows_literal: bool, source: usize, number: u32) -> u32 {
        let spelt = source
            .checked_sub(RECENT)
            .map_or(0, |kind| self.distances[kind][class(number.into())].price());
        self.sources[usize::from(follows_literal)][source].price() + spelt
    }

    #[inline(always)]
    pub(super) fn len(&self, alignment: Alignment, source: usize, at: usize, len: usize) -> u32 {
        self.lens[source / RECENT][at % alignment.len()][len.min(MAX_FLAGGED)].price()
    }

    #[inline(always)]
    pub(super) fn paid_for_flag(&mut self, follows_literal: bool, paid: u32) {
        self.flags[usize::from(follows_literal)].update(paid);
    }

    #[inline(always)]
    pub(super) fn paid_for_literal(
        &mut self,
        alignment: Alignment,
        code: &[u8],
        at: usize,
        paid: u32,
    ) {
        self.literals[literal_slot(alignment, code, at)].update(paid);
    }

    #[inline(always)]
    pub(super) fn paid_for_source(&mut self, follows_literal: bool, source: Source, paid: u32) {
        self.sources[usize::from(follows_literal)][source.index()].update(paid);
    }

    #[inline(always)]
    pub(super) fn paid_for_distance(&mut self, source: Source, number: i64, paid: u32) {
        if let Some(kind) = source.index().checked_sub(RECENT) {
            self.distances[kind][class(number)].update(paid);
        }
    }

    #[inline(always)]
    pub(super) fn paid_for_len(
        &mut self,
        alignment: Alignment,
        found: Match,
        at: usize,
        paid: u32,
    ) {
        let len = (found.len as usize).min(MAX_FLAGGED);
        self.lens[found.source.index() / RECENT][at % alignment.len()][len].update(paid);
    }
}
