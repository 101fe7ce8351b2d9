//! The branch converter for ARM64, whose instructions are little-endian words at multiples of four.
//!
//! `BL` holds the distance to a function in words, and `ADRP` the distance to a page of data. Both become
//! addresses. Then each word is turned round, so that its opcode comes first and is the context for its
//! operands.

use crate::in_place::in_place_codec;

/// The bytes of an instruction.
pub const WORD: usize = 4;

const BL_OPCODE: u32 = 0x9400_0000;
const BL_FIELD: u32 = 0x03FF_FFFF;
const ADRP_OPCODE: u32 = 0x9000_0000;
const ADRP_MASK: u32 = 0x9F00_0000;
/// `ADRP` has its distance's two low bits at 29, and its nineteen others at 5.
const ADRP_LOW: u32 = 3 << 29;
const ADRP_HIGH: u32 = 0x7_FFFF << 5;
const WORDS_PER_PAGE: u32 = 4096 / WORD as u32;

/// `instruction`, with its target moved by so many `words` or `pages`.
#[inline(always)]
fn moved(instruction: u32, words: u32, pages: u32) -> u32 {
    if instruction & !BL_FIELD == BL_OPCODE {
        BL_OPCODE | instruction.wrapping_add(words) & BL_FIELD
    } else if instruction & ADRP_MASK == ADRP_OPCODE {
        let target =
            ((instruction & ADRP_HIGH) >> 3 | (instruction & ADRP_LOW) >> 29).wrapping_add(pages);
        instruction & !(ADRP_LOW | ADRP_HIGH) | target << 29 & ADRP_LOW | target << 3 & ADRP_HIGH
    } else {
        instruction
    }
}

/// Turns the distances in `code` into addresses, in place. `ADRP` gains only if `code` starts at a page.
pub fn convert(code: &mut [u8]) {
    convert_at(code, 0);
}

/// Undoes [`convert`].
pub fn restore(code: &mut [u8]) {
    restore_at(code, 0);
}

/// Like [`convert`], for code whose first instruction is word number `first` of its program.
pub fn convert_at(code: &mut [u8], first: u32) {
    for (index, word) in code.as_chunks_mut::<WORD>().0.iter_mut().enumerate() {
        let at = first.wrapping_add(index as u32);
        *word = moved(u32::from_le_bytes(*word), at, at / WORDS_PER_PAGE).to_be_bytes();
    }
}

/// Undoes [`convert_at`].
pub fn restore_at(code: &mut [u8], first: u32) {
    for (index, word) in code.as_chunks_mut::<WORD>().0.iter_mut().enumerate() {
        let at = first.wrapping_add(index as u32);
        let pages = at / WORDS_PER_PAGE;
        *word =
            moved(u32::from_be_bytes(*word), at.wrapping_neg(), pages.wrapping_neg()).to_le_bytes();
    }
}

in_place_codec! {
    /// ```
    /// // Two calls of word 16.
    /// let calls = [16, 0, 0, 0x94, 15, 0, 0, 0x94];
    /// assert_eq!(byte_filters::arm64::compress(&calls)?, [0x94, 0, 0, 16, 0x94, 0, 0, 16]);
    /// # Ok::<(), byte_filters::Error>(())
    /// ```
    Arm64
}
