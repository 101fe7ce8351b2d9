//! The contexts that the encoder writes with. They are few and of low order: in a table that fits the cache, a high order loses
//! more by collisions than it predicts.

use mixing::additive::Rate;

use super::{Alignment, Contexts, Match, Past, Words, last_bytes, low, predicted, reach};

pub(in super::super) struct Lean;

impl Contexts<3, 4> for Lean {
    const IS_MATCH_RATES: [u16; 3] = [295, 150, 510];
    const GOES_ON_RATES: [u16; 3] = [220, 660, 1100];
    const LITERAL_RATES: [Rate; 4] = [
        Rate::new(1260, 130, 50),
        Rate::new(1260, 130, 50),
        Rate::new(730, 130, 29),
        Rate::new(430, 130, 50),
    ];
    const MAX_FLAGS: usize = 1 << 16;
    const LITERAL_SPACING: usize = 4;

    #[inline(always)]
    fn is_match(alignment: Alignment, past: &Past, before: &[u8]) -> [u64; 3] {
        let next = low(predicted(before, past.recent.0[0]), 8);
        let run = past.literal_run;
        match alignment {
            Alignment::Byte => {
                [past.state(), next << 3 | run, low(last_bytes(before), 16) << 2 | run.min(2)]
            }
            Alignment::Word => {
                let words = Words::of(before);
                [
                    past.state() << 2 | words.phase,
                    next << 5 | words.phase << 3 | run,
                    (words.previous_opcode() << 10 | words.opcode()) << 2 | run.min(2),
                ]
            }
        }
    }

    #[inline(always)]
    fn goes_on(
        alignment: Alignment,
        past: &Past,
        before: &[u8],
        found: Match,
        len: usize,
    ) -> [u64; 3] {
        let bytes = last_bytes(before);
        let next = low(predicted(before, found.distance), 8);
        match alignment {
            Alignment::Byte => [
                reach(found, len) << 5 | len as u64,
                low(bytes, 16) << 8 | next,
                low(bytes, 8) << 8 | next,
            ],
            Alignment::Word => {
                let words = Words::of(before);
                [
                    (reach(found, len) << 3 | past.last_len) << 2 | words.phase,
                    words.current << 8 | next,
                    words.opcodes_with(next),
                ]
            }
        }
    }

    #[inline(always)]
    fn literal(alignment: Alignment, past: &Past, before: &[u8]) -> [u64; 4] {
        let bytes = last_bytes(before);
        let expected = past.expected(before);
        match alignment {
            Alignment::Byte => [low(bytes, 8), low(bytes, 16), expected, low(bytes >> 8, 8)],
            Alignment::Word => {
                let words = Words::of(before);
                // The same byte of the previous instruction, which for an opcode reaches a little further.
                let above =
                    if words.phase == 0 { words.previous_opcode() } else { low(bytes >> 24, 8) };
                [
                    words.current,
                    words.opcode(),
                    expected << 2 | words.phase,
                    above << 2 | words.phase,
                ]
            }
        }
    }
}
