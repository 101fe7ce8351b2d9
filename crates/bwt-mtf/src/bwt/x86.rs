//! The call-address filter. An x86 call holds the distance to its target, so calls to one
//! function all differ; as addresses they are equal, and sort together.

const CALL: u8 = 0xE8;
const CALL_LEN: usize = 5;
/// Only distances of this many signed bits are taken for real, and addresses wrap within them.
const BITS: u32 = 25;

fn wrap(value: i32) -> i32 {
    value << (32 - BITS) >> (32 - BITS)
}

/// The next call from `at` on, as its end and its operand. An operand is skipped whether it is
/// real or not, so rewriting operands never changes where calls are found.
fn next_call(code: &[u8], mut at: usize) -> Option<(usize, i32)> {
    loop {
        at += code.get(at..)?.iter().position(|&byte| byte == CALL)? + CALL_LEN;
        let operand = i32::from_le_bytes(*code.get(..at)?.last_chunk()?);
        if operand == wrap(operand) {
            return Some((at, operand));
        }
    }
}

/// Whether addresses repeat clearly more often than distances do.
pub(super) fn pays(code: &[u8]) -> bool {
    let (mut recent, mut repeats, mut at) = ([[0; 1024]; 2], [0; 2], 0);
    while let Some((end, distance)) = next_call(code, at) {
        for (form, value) in [distance, distance.wrapping_add(end as i32)].into_iter().enumerate() {
            let slot = &mut recent[form][((value as u32).wrapping_mul(0x9E37_79B1) >> 22) as usize];
            repeats[form] += usize::from(core::mem::replace(slot, value) == value);
        }
        at = end;
    }
    repeats[1] > repeats[0] + code.len() / 2048
}

fn rewrite(code: &mut [u8], change: fn(i32, i32) -> i32) {
    let mut at = 0;
    while let Some((end, operand)) = next_call(code, at) {
        code[end - 4..end].copy_from_slice(&wrap(change(operand, end as i32)).to_le_bytes());
        at = end;
    }
}

pub(super) fn apply(code: &mut [u8]) {
    rewrite(code, i32::wrapping_add);
}

pub(super) fn undo(code: &mut [u8]) {
    rewrite(code, i32::wrapping_sub);
}
