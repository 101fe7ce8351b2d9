//! ARM64 code, whose relative branches become absolute. A region's argument is the index of its first word in its program.

use byte_filters::arm64::{self, WORD};

use super::row::{
    CLEAR_WIN, Coder, InstructionSet, Kind, Leaf, POOL_MEMORY, Pooled, Proposal, Rank, Role,
};
use crate::Result;
use crate::coders::near_repeats::Alignment;
use crate::content::{Candidate, Counts};

pub(super) static KIND: Kind = Kind {
    number: 4,
    name: "ARM64 code",
    max_argument: Some(u32::MAX as u64),
    memory: POOL_MEMORY,
    golden: "arm64",
    role: Role::Leaf(Leaf {
        propose,
        // Code gains more from length than block sorting does, so a sample need hardly win.
        max_percent: 99,
        clear_win: CLEAR_WIN,
        coder: Coder::Pooled(Pooled {
            alignment: Alignment::Word,
            instructions: Some(InstructionSet {
                recognise,
                convert: |code, first_word| arm64::convert_at(code, first_word as u32),
                restore: |code, first_word| arm64::restore_at(code, first_word as u32),
            }),
        }),
    }),
};

fn propose(candidate: &Candidate<'_>) -> Result<Option<Proposal>> {
    let offset = candidate.code_offset(KIND.number);
    Ok(offset.map(|offset| Proposal::pooled(Rank::First, offset.div_ceil(WORD) as u64)))
}

/// The top bytes of the commonest ARM64 instructions, in groups: loads and stores; arithmetic and moves; branches; and
/// vectors and floats. Together they are a fifth of all values.
const OPCODES: [&[u8]; 4] = [
    &[0xF9, 0xB9, 0xA9, 0xA8, 0xF8, 0xB8, 0x39, 0x38, 0x79, 0xFD, 0xBD, 0x3D, 0x3C, 0xAD],
    &[
        0x91, 0xAA, 0x2A, 0x52, 0xD2, 0xD1, 0xEB, 0x6B, 0x71, 0xF1, 0x8B, 0x0B, 0xCB, 0x9A, 0x1A,
        0x93, 0xD3, 0x11, 0x12, 0x92, 0x9B, 0x90, 0xB0, 0xD0, 0xF0,
    ],
    &[0x94, 0x97, 0x54, 0xB4, 0xB5, 0x34, 0x35, 0x14, 0x17, 0xD6, 0xD5, 0x36, 0x37],
    &[0x1E, 0x4E, 0x6E, 0x0E, 0x4F],
];

fn recognise(counts: &Counts) -> Option<usize> {
    /// Three times as many of the words as in noise have one of these opcodes.
    const MIN_PERCENT: usize = 60;
    /// An array's high bytes are few, or neighbours. Code has this many opcodes, and two groups that each make up one word
    /// in so many.
    const MIN_OPCODES: usize = 8;
    const MAX_GROUP_SPACING: usize = 32;

    let words = counts.len() / WORD;
    (0..WORD).find(|phase| {
        let top = (phase + WORD - 1) % WORD;
        let groups = OPCODES.map(|opcodes| counts.in_phase(top, opcodes));
        let used = OPCODES
            .iter()
            .flat_map(|opcodes| *opcodes)
            .filter(|&&opcode| counts.in_phase(top, &[opcode]) > 0);
        groups.iter().sum::<usize>() > words * MIN_PERCENT / 100
            && groups.iter().filter(|&&count| count > words / MAX_GROUP_SPACING).count() > 1
            && used.count() >= MIN_OPCODES
    })
}
