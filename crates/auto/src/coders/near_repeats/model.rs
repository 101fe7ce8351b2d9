//! The contexts of each decision. The encoder and the decoder run this same code.

use mixing::BitCoder;
use mixing::additive::{FlagModel, NibbleModel, NumberModel, Precision};

use super::{Alignment, Match, RECENT, Recent, Source, rates};
use crate::Result;

pub(super) struct Model {
    is_match: FlagModel<5>,
    goes_on: FlagModel<5>,
    sources: NibbleModel<3>,
    numbers: NumberModel<2>,
    literals: NibbleModel<6>,
    recent: Recent,
    /// Three bits for each of the last tokens, latest lowest: 0 for a literal, or one more than a source.
    history: u64,
    /// The literals since the last match, up to 7, and that match's length as a class.
    literal_run: u64,
    last_len: u64,
}

#[inline(always)]
fn low(value: u64, bits: u32) -> u64 {
    value % (1 << bits)
}

/// The last eight bytes of `before`, latest lowest.
#[inline(always)]
fn last_bytes(before: &[u8]) -> u64 {
    before.last_chunk().map_or(0, |word| u64::from_be_bytes(*word))
}

/// What precedes a byte, as fixed-width instructions see it.
struct Words {
    /// The byte's place in its instruction.
    phase: u64,
    /// That place, below the bytes of the instruction so far.
    current: u64,
    previous: u64,
}

impl Words {
    #[inline(always)]
    fn of(before: &[u8]) -> Self {
        let phase = before.len() as u64 % 4;
        let bytes = last_bytes(before);
        let current = (bytes % (1 << (8 * phase))) << 2 | phase;
        Self { phase, current, previous: u64::from((bytes >> (8 * phase)) as u32) }
    }

    /// The place, below the instruction's first byte if that is known.
    #[inline(always)]
    fn opcode(&self) -> u64 {
        (self.current >> 2 >> (8 * self.phase.saturating_sub(1))) << 2 | self.phase
    }

    /// The eleven bits that say most about what the previous instruction does.
    #[inline(always)]
    fn previous_opcode(&self) -> u64 {
        self.previous >> 21
    }

    /// Its destination and its first source.
    #[inline(always)]
    fn previous_registers(&self) -> u64 {
        low(self.previous, 10)
    }
}

/// The two bytes that a match at `distance` would give next, the first lowest.
#[inline(always)]
fn predicted(before: &[u8], distance: u32) -> u64 {
    let from = before.len().wrapping_sub(distance as usize);
    let byte = |at: usize| u64::from(before.get(at).copied().unwrap_or(0));
    byte(from) | byte(from.wrapping_add(1)) << 8
}

impl Model {
    pub(super) fn new(alignment: Alignment, len: usize) -> Result<Self> {
        // These caps are part of the format.
        /// 2 MiB of literal contexts, which is about all that stays in cache.
        const MAX_CONTEXTS: usize = 1 << 16;
        const MAX_FLAGS: usize = 1 << 17;
        const SMALL: usize = 1 << 12;

        Ok(Self {
            is_match: FlagModel::new(len.min(MAX_FLAGS), rates::IS_MATCH)?,
            goes_on: FlagModel::new(len.min(MAX_FLAGS), rates::GOES_ON)?,
            sources: NibbleModel::new((len / 8).min(SMALL), rates::SOURCES)?,
            numbers: NumberModel::new((len / 8).min(SMALL), rates::NUMBERS)?,
            literals: NibbleModel::new((len / 8).min(MAX_CONTEXTS), rates::LITERALS)?,
            recent: Recent::new(alignment),
            history: 0,
            literal_run: 0,
            last_len: 0,
        })
    }

    #[inline(always)]
    pub(super) fn recent(&self) -> Recent {
        self.recent
    }

    #[inline(always)]
    pub(super) fn follows_literal(&self) -> bool {
        self.literal_run > 0
    }

    #[inline(always)]
    pub(super) fn code_is_match(
        &mut self,
        alignment: Alignment,
        coder: &mut impl BitCoder,
        before: &[u8],
        is_match: bool,
    ) -> Result<bool> {
        let bytes = last_bytes(before);
        let next = predicted(before, self.recent.0[0]);
        let run = self.literal_run;
        let state = low(self.history, 9) | self.last_len << 9 | run << 12;
        let contexts = match alignment {
            Alignment::Byte => [
                state,
                low(bytes, 8) << 3 | run,
                low(next, 8) << 3 | run,
                low(bytes, 16) << 2 | run.min(2),
                low(bytes, 8) << 24 | next << 2 | run.min(2),
            ],
            Alignment::Word => {
                let words = Words::of(before);
                [
                    state << 2 | words.phase,
                    words.opcode() << 3 | run,
                    low(next, 8) << 5 | words.phase << 3 | run,
                    (words.previous_opcode() << 10 | words.opcode()) << 2 | run.min(2),
                    words.opcode() << 24 | low(next, 8) << 2 | run.min(2),
                ]
            }
        };
        self.is_match.code(coder, &contexts, 0, is_match)
    }

    #[inline(always)]
    pub(super) fn code_literal(
        &mut self,
        alignment: Alignment,
        coder: &mut impl BitCoder,
        before: &[u8],
        byte: u8,
    ) -> Result<u8> {
        let bytes = last_bytes(before);
        // Right after a match this is the one byte that the literal is not. Later it is a near miss.
        let expected = (low(predicted(before, self.recent.0[0]), 8)) << 2 | self.literal_run.min(2);
        let contexts = match alignment {
            Alignment::Byte => [
                low(bytes, 8),
                low(bytes, 16),
                low(bytes, 24),
                expected,
                expected << 8 | low(bytes >> 8, 8),
                bytes & 0xFF_FF00,
            ],
            Alignment::Word => {
                let words = Words::of(before);
                [
                    words.current,
                    words.opcode(),
                    words.current << 11 | words.previous_opcode(),
                    expected << 2 | words.phase,
                    expected << 10 | words.opcode(),
                    (words.previous_registers() << 2 | low(bytes, 2)) << 2 | words.phase,
                ]
            }
        };
        self.history <<= 3;
        self.literal_run = (self.literal_run + 1).min(7);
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
            (self.last_len << 3 | self.literal_run) << 2 | phase,
            low(self.history, 9),
            local << 2 | self.literal_run.min(2),
        ];
        Ok(match self.sources.code(coder, &contexts, 0, source.index() as u32, 3)? as usize {
            place @ ..RECENT => Source::Recent(place as u8),
            RECENT => Source::Step,
            _ => Source::New,
        })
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
            Source::Recent(_) => return Ok(self.recent.0[source.index()].into()),
            Source::Step => (self.recent.0[0], Precision { least_class: 1, nibbles: 2 }),
            Source::New => (0, Precision { least_class: 7, nibbles: 1 }),
        };
        let kind = source.index() as u64;
        let contexts = [kind, u64::from(self.recent.0[0].ilog2()) << 3 | kind];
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
        let bytes = last_bytes(before);
        let next = predicted(before, found.distance);
        let kind = found.source.index() as u64;
        let state = (len as u64) << 3 | kind;
        let reach = u64::from(found.distance.ilog2() / 2) << 3
            | (len as u64 / 4).min(3) << 1
            | u64::from(kind < RECENT as u64);
        let contexts = match alignment {
            Alignment::Byte => [
                state << 3 | self.last_len,
                reach,
                next,
                low(bytes, 16) << 8 | low(next, 8),
                low(bytes, 8) << 8 | low(next, 8),
            ],
            Alignment::Word => {
                let words = Words::of(before);
                [
                    state << 2 | words.phase,
                    (reach << 3 | self.last_len) << 2 | words.phase,
                    words.opcode() << 1 | u64::from(kind < RECENT as u64),
                    words.current << 8 | low(next, 8),
                    (words.previous_opcode() << 10 | words.opcode()) << 8
                        | if words.phase == 0 { low(next, 8) } else { 0 },
                ]
            }
        };
        self.goes_on.code(coder, &contexts, 0, goes_on)
    }

    /// Codes what is left of a long match.
    #[inline(always)]
    pub(super) fn code_rest(&mut self, coder: &mut impl BitCoder, rest: usize) -> Result<i64> {
        let contexts = [0, self.last_len << 3];
        self.numbers.code(coder, &contexts, Precision { least_class: 0, nibbles: 2 }, rest as i64)
    }

    #[inline(always)]
    pub(super) fn matched(&mut self, found: Match) {
        self.recent = self.recent.after(found);
        self.history = self.history << 3 | (found.source.index() as u64 + 1);
        self.literal_run = 0;
        self.last_len = found.len.ilog2().min(7).into();
    }
}
