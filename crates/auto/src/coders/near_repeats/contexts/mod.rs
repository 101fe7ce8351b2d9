//! What each decision is predicted from. All of it is part of the format.

mod lean;
mod wide;

use mixing::additive::Rate;

use super::{Alignment, Match, RECENT, Recent};
pub(super) use lean::Lean;
pub(super) use wide::Wide;

/// The contexts of the flags and of the literals, with their learning rates in the same order.
pub(super) trait Contexts<const FLAGS: usize, const LITERALS: usize> {
    const IS_MATCH_RATES: [u16; FLAGS];
    const GOES_ON_RATES: [u16; FLAGS];
    const LITERAL_RATES: [Rate; LITERALS];
    /// The most logits for each kind of flag.
    const MAX_FLAGS: usize;
    /// The table of literals has one context for so many bytes of code.
    const LITERAL_SPACING: usize;

    /// For whether a match starts after `before`.
    fn is_match(alignment: Alignment, past: &Past, before: &[u8]) -> [u64; FLAGS];

    /// For whether a match that has given the last `len` bytes of `before` gives another.
    fn goes_on(
        alignment: Alignment,
        past: &Past,
        before: &[u8],
        found: Match,
        len: usize,
    ) -> [u64; FLAGS];

    fn literal(alignment: Alignment, past: &Past, before: &[u8]) -> [u64; LITERALS];
}

/// What the tokens so far have left.
pub(super) struct Past {
    pub(super) recent: Recent,
    /// Three bits for each of the last tokens, latest lowest: 0 for a literal, or one more than a source.
    pub(super) history: u64,
    /// The literals since the last match, up to 7, and that match's length as a class.
    pub(super) literal_run: u64,
    pub(super) last_len: u64,
}

impl Past {
    pub(super) fn new(alignment: Alignment) -> Self {
        Self { recent: Recent::new(alignment), history: 0, literal_run: 0, last_len: 0 }
    }

    #[inline(always)]
    pub(super) fn follows_literal(&self) -> bool {
        self.literal_run > 0
    }

    #[inline(always)]
    pub(super) fn add_literal(&mut self) {
        self.history <<= 3;
        self.literal_run = (self.literal_run + 1).min(7);
    }

    #[inline(always)]
    pub(super) fn add_match(&mut self, found: Match) {
        self.recent = self.recent.after(found.source.index(), found.distance);
        self.history = self.history << 3 | (found.source.index() as u64 + 1);
        self.literal_run = 0;
        self.last_len = found.len.ilog2().min(7).into();
    }

    /// The last three tokens, and the two counts.
    #[inline(always)]
    fn state(&self) -> u64 {
        low(self.history, 9) | self.last_len << 9 | self.literal_run << 12
    }

    /// The byte at the latest distance. Right after a match it is the one that a literal is not. Later it is a near miss.
    #[inline(always)]
    fn expected(&self, before: &[u8]) -> u64 {
        low(predicted(before, self.recent.0[0]), 8) << 2 | self.literal_run.min(2)
    }
}

/// Roughly how far back a match is, how long it is so far, and whether its distance was a recent one.
#[inline(always)]
fn reach(found: Match, len: usize) -> u64 {
    u64::from(found.distance.ilog2() / 2) << 3
        | (len as u64 / 4).min(3) << 1
        | u64::from(found.source.index() < RECENT)
}

#[inline(always)]
pub(super) fn low(value: u64, bits: u32) -> u64 {
    value % (1 << bits)
}

/// The last eight bytes of `before`, latest lowest.
#[inline(always)]
pub(super) fn last_bytes(before: &[u8]) -> u64 {
    before.last_chunk().map_or(0, |word| u64::from_be_bytes(*word))
}

/// What precedes a byte, as fixed-width instructions see it.
pub(super) struct Words {
    /// The byte's place in its instruction.
    phase: u64,
    /// That place, below the bytes of the instruction so far.
    current: u64,
    previous: u64,
}

impl Words {
    #[inline(always)]
    pub(super) fn of(before: &[u8]) -> Self {
        let phase = before.len() as u64 % 4;
        let bytes = last_bytes(before);
        let current = (bytes % (1 << (8 * phase))) << 2 | phase;
        Self { phase, current, previous: u64::from((bytes >> (8 * phase)) as u32) }
    }

    /// The place, below the instruction's first byte if that is known.
    #[inline(always)]
    pub(super) fn opcode(&self) -> u64 {
        (self.current >> 2 >> (8 * self.phase.saturating_sub(1))) << 2 | self.phase
    }

    /// The eleven bits that say most about what the previous instruction does.
    #[inline(always)]
    fn previous_opcode(&self) -> u64 {
        self.previous >> 21
    }

    /// Both opcodes. Until this one is known, the `next` byte of a match stands for it.
    #[inline(always)]
    fn opcodes_with(&self, next: u64) -> u64 {
        (self.previous_opcode() << 10 | self.opcode()) << 8
            | if self.phase == 0 { low(next, 8) } else { 0 }
    }
}

/// The two bytes that a match at `distance` would give next, the first lowest.
#[inline(always)]
fn predicted(before: &[u8], distance: u32) -> u64 {
    let from = before.len().wrapping_sub(distance as usize);
    let byte = |at: usize| u64::from(before.get(at).copied().unwrap_or(0));
    byte(from) | byte(from.wrapping_add(1)) << 8
}
