//! x86 and x86-64 code, whose relative calls and addresses become absolute.

use byte_filters::x86_64;

use super::row::{
    CLEAR_WIN, Coder, InstructionSet, Kind, Leaf, POOL_MEMORY, Pooled, Proposal, Rank, Role,
};
use crate::coders::near_repeats::Alignment;
use crate::content::Counts;

pub(super) static KIND: Kind = Kind {
    number: 3,
    name: "x86 code",
    max_argument: None,
    memory: POOL_MEMORY,
    golden: "x86-64",
    role: Role::Leaf(Leaf {
        propose: |candidate| {
            Ok(candidate.code_offset(KIND.number).map(|_| Proposal::pooled(Rank::First, 0)))
        },
        // Code gains more from length than block sorting does, so a sample need hardly win.
        max_percent: 99,
        clear_win: CLEAR_WIN,
        coder: Coder::Pooled(Pooled {
            alignment: Alignment::Byte,
            instructions: Some(InstructionSet {
                recognise,
                convert: |code, _| x86_64::convert(code),
                restore: |code, _| x86_64::restore(code),
            }),
        }),
    }),
};

/// Bytes that x86 code is full of, in groups: moves; escapes to vector and other opcodes; and calls, addresses and
/// comparisons.
const OPCODES: [&[u8]; 3] = [&[0x8B, 0x89], &[0x0F, 0xC5, 0xC4, 0x62], &[0xE8, 0x8D, 0x83, 0x85]];
/// Their neighbours, which are as common as they are in smooth data, and rare in code.
const RARE: &[u8] = &[0x8A, 0x8C, 0x8E, 0x87, 0x82, 0x86, 0xE7, 0xEA, 0x61, 0x0E];

fn recognise(counts: &Counts) -> Option<usize> {
    /// The common bytes are a twentieth of noise, and in code at least one byte in so many, beyond twice the rare ones.
    const MAX_SPACING: usize = 16;
    /// Real code has something of every group: at least one byte in so many.
    const MAX_GROUP_SPACING: usize = 512;
    /// Instructions start anywhere. With more than this share at even or at odd offsets, the bytes are an array's.
    const MAX_ALIGNED_PERCENT: usize = 75;

    let groups = OPCODES.map(|opcodes| counts.sum(opcodes));
    let total: usize = groups.iter().sum();
    let is_aligned = |phase| {
        let at_parity =
            |opcodes: &&[u8]| counts.in_phase(phase, opcodes) + counts.in_phase(phase + 2, opcodes);
        OPCODES.iter().map(at_parity).sum::<usize>() > total * MAX_ALIGNED_PERCENT / 100
    };
    let is_code = total > counts.len() / MAX_SPACING + 2 * counts.sum(RARE)
        && groups.iter().all(|&count| count > counts.len() / MAX_GROUP_SPACING)
        && !(0..2).any(is_aligned);
    is_code.then_some(0)
}
