//! The contexts that version 0.1.1 wrote with. They are only decoded.

use mixing::additive::Rate;

use super::{Alignment, Contexts, Match, Past, RECENT, Words, last_bytes, low, predicted, reach};

pub(in super::super) struct Wide;

impl Contexts<5, 6> for Wide {
    const IS_MATCH_RATES: [u16; 5] = [197, 289, 100, 340, 300];
    const GOES_ON_RATES: [u16; 5] = [68, 100, 578, 300, 510];
    const LITERAL_RATES: [Rate; 6] = [
        Rate::new(1200, 100, 50),
        Rate::new(1200, 100, 50),
        Rate::new(404, 100, 85),
        Rate::new(696, 100, 29),
        Rate::new(696, 58, 29),
        Rate::new(404, 100, 50),
    ];
    const MAX_FLAGS: usize = 1 << 17;
    const LITERAL_SPACING: usize = 8;

    #[inline(always)]
    fn is_match(alignment: Alignment, past: &Past, before: &[u8]) -> [u64; 5] {
        let bytes = last_bytes(before);
        let next = predicted(before, past.recent.0[0]);
        let run = past.literal_run;
        match alignment {
            Alignment::Byte => [
                past.state(),
                low(bytes, 8) << 3 | run,
                low(next, 8) << 3 | run,
                low(bytes, 16) << 2 | run.min(2),
                low(bytes, 8) << 24 | next << 2 | run.min(2),
            ],
            Alignment::Word => {
                let words = Words::of(before);
                [
                    past.state() << 2 | words.phase,
                    words.opcode() << 3 | run,
                    low(next, 8) << 5 | words.phase << 3 | run,
                    (words.previous_opcode() << 10 | words.opcode()) << 2 | run.min(2),
                    words.opcode() << 24 | low(next, 8) << 2 | run.min(2),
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
    ) -> [u64; 5] {
        let bytes = last_bytes(before);
        let next = predicted(before, found.distance);
        let source = found.source.index();
        let state = (len << 3 | source) as u64;
        match alignment {
            Alignment::Byte => [
                state << 3 | past.last_len,
                reach(found, len),
                next,
                low(bytes, 16) << 8 | low(next, 8),
                low(bytes, 8) << 8 | low(next, 8),
            ],
            Alignment::Word => {
                let words = Words::of(before);
                [
                    state << 2 | words.phase,
                    (reach(found, len) << 3 | past.last_len) << 2 | words.phase,
                    words.opcode() << 1 | u64::from(source < RECENT),
                    words.current << 8 | low(next, 8),
                    words.opcodes_with(next),
                ]
            }
        }
    }

    #[inline(always)]
    fn literal(alignment: Alignment, past: &Past, before: &[u8]) -> [u64; 6] {
        let bytes = last_bytes(before);
        let expected = past.expected(before);
        match alignment {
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
                let previous_registers = low(words.previous, 10);
                [
                    words.current,
                    words.opcode(),
                    words.current << 11 | words.previous_opcode(),
                    expected << 2 | words.phase,
                    expected << 10 | words.opcode(),
                    (previous_registers << 2 | low(bytes, 2)) << 2 | words.phase,
                ]
            }
        }
    }
}
