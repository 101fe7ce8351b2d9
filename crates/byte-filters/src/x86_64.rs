//! The branch converter for x86-64, which also reaches its data by distance: an operand may be relative to
//! the instruction pointer (RIP).
//!
//! Calls and such operands become addresses, with the high byte first. That byte is nearly constant, so
//! it joins the opcode in a match, and each byte is a context for the next.

use crate::in_place::in_place_codec;
use crate::x86::{CALL_OPCODE, OPERAND_LEN, wrap};

/// The fields of a ModR/M byte that say how memory is addressed, and their value for RIP-relative.
const ADDRESSING: u8 = 0xC7;
const RIP_RELATIVE: u8 = 0x05;

/// The last opcode byte of the instructions that commonly take such an operand, and nothing after it:
/// `mov`, `lea`, `cmp`, indirect jumps, and the vector loads, broadcasts and arithmetic.
static TAKES_OPERAND: [bool; 256] = {
    let opcodes: &[u8] = &[
        0x8B, 0x8D, 0x89, 0x39, 0x3B, 0xFF, 0x10, 0x11, 0x18, 0x19, 0x28, 0x2E, 0x2F, 0x54, 0x57,
        0x58, 0x59, 0x5C, 0x6F, 0x7E,
    ];
    let mut table = [false; 256];
    let mut index = 0;
    while index < opcodes.len() {
        table[opcodes[index] as usize] = true;
        index += 1;
    }
    table
};

/// Calls `rewrite` with each operand and its end. An operand is skipped whether it is real or not, so
/// rewriting one never changes where others are found.
#[inline(always)]
fn for_each_operand(code: &mut [u8], rewrite: impl Fn(&mut [u8; OPERAND_LEN], i32)) {
    let mut at = 0;
    while let Some(&[opcode, next]) = code.get(at..).and_then(<[u8]>::first_chunk) {
        at += 1;
        let is_relative = TAKES_OPERAND[usize::from(opcode)] & (next & ADDRESSING == RIP_RELATIVE);
        if is_relative | (opcode == CALL_OPCODE) {
            at += usize::from(is_relative) + OPERAND_LEN;
            if let Some(operand) = code.get_mut(..at).and_then(<[u8]>::last_chunk_mut) {
                rewrite(operand, at as i32);
            }
        }
    }
}

/// Turns the distances in `code` into addresses, in place.
pub fn convert(code: &mut [u8]) {
    for_each_operand(code, |operand, end| {
        let value = i32::from_le_bytes(*operand);
        *operand =
            if value == wrap(value) { wrap(value.wrapping_add(end)) } else { value }.to_be_bytes();
    });
}

/// Undoes [`convert`].
pub fn restore(code: &mut [u8]) {
    for_each_operand(code, |operand, end| {
        let value = i32::from_be_bytes(*operand);
        *operand =
            if value == wrap(value) { wrap(value.wrapping_sub(end)) } else { value }.to_le_bytes();
    });
}

in_place_codec! {
    /// ```
    /// // lea rax, [rip + 0x100]
    /// let load = [0x48, 0x8D, 0x05, 0x00, 0x01, 0, 0];
    /// assert_eq!(byte_filters::x86_64::compress(&load)?, [0x48, 0x8D, 0x05, 0, 0, 0x01, 0x07]);
    /// # Ok::<(), byte_filters::Error>(())
    /// ```
    X86_64
}
