//! Generated machine code.

use codec::contract::samples::random;

use super::LONG;

/// A few functions over and over, with another operand now and then. `instruction` is given a number for
/// what it does, one for its operands, and its offset.
fn program(instruction: impl Fn(u64, u64, usize) -> Vec<u8>) -> Vec<u8> {
    const FUNCTIONS: u64 = 7;
    const FUNCTION_LEN: usize = 120;
    const RARITY: u64 = 1200;

    let mut code = Vec::new();
    let mut chances = random(41);
    for function in (0..FUNCTIONS).cycle() {
        for (word, chance) in random(200 + function).zip(&mut chances).take(FUNCTION_LEN) {
            let operands = if chance.is_multiple_of(RARITY) { chance } else { word } >> 16;
            code.extend(instruction(word % 60, operands, code.len()));
        }
        if code.len() >= LONG {
            break;
        }
    }
    code
}

/// Calls and addresses are relative, so the functions repeat only once they are made absolute.
pub(super) fn x86_64() -> Vec<u8> {
    program(|kind, operands, at| {
        let relative =
            |len: usize| ((operands % 40 * 1024) as i32 - (at + len) as i32).to_le_bytes();
        let registers = 0xC0 | operands as u8 & 0x3F;
        match kind % 6 {
            0 => [&[0xE8][..], &relative(5)].concat(),
            1 => [&[0x48, 0x8D, 0x05][..], &relative(7)].concat(),
            2 => vec![0x48, 0x8B, 0x44, 0x24, operands as u8 & 0xF8],
            3 => vec![0x0F, 0xAF, registers],
            _ => vec![0x48, 0x89, registers],
        }
    })
}

pub(super) fn arm64() -> Vec<u8> {
    const BRANCH_WITH_LINK: u32 = 0x9400_0000;
    const OPCODES: [u32; 9] = [0xF94, 0xF90, 0xB94, 0x910, 0xAA0, 0xD10, 0xEB0, 0x540, 0x528];

    program(|kind, operands, at| {
        let word = match OPCODES.get(kind as usize % 10) {
            Some(opcode) => opcode << 20 | operands as u32 & 0x1CE7,
            None => {
                let offset = ((operands % 40 * 256) as u32).wrapping_sub(at as u32 / 4);
                BRANCH_WITH_LINK | offset & 0x03FF_FFFF
            }
        };
        word.to_le_bytes().into()
    })
}

/// Code for no processor that has a filter. Some operands count the functions, so every repeat is only a near one.
pub(super) fn bytecode() -> Vec<u8> {
    program(|kind, operands, at| {
        let operand = if kind.is_multiple_of(12) { (at >> 14) as u64 + operands } else { operands };
        [kind as u8 * 4, operand as u8, (operands >> 8) as u8, (operands >> 16) as u8]
            [..2 + kind as usize % 3]
            .into()
    })
}
