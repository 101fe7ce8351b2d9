//! The branch converter (BCJ) for x86 calls, an idea from Microsoft's LZX and from 7-Zip.
//!
//! A call holds the distance to its target, so calls to one function all differ. As addresses they
//! are equal, and a compressor finds them.

use crate::in_place::in_place_codec;

pub(crate) const CALL_OPCODE: u8 = 0xE8;
pub(crate) const OPERAND_LEN: usize = size_of::<i32>();
/// Only distances of this many signed bits are taken for real, which is 16 MiB either way. Addresses
/// wrap within them, so a converted operand passes the same test.
const REACH_BITS: u32 = 25;

pub(crate) fn wrap(value: i32) -> i32 {
    value << (i32::BITS - REACH_BITS) >> (i32::BITS - REACH_BITS)
}

/// Five bytes that look like a near call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// The offset after it, from which its distance counts.
    pub end: usize,
    /// Its distance, or once converted, its target.
    pub operand: i32,
}

impl Call {
    /// What [`convert`] makes of its operand.
    pub fn target(self) -> i32 {
        wrap(self.operand.wrapping_add(self.end as i32))
    }

    fn distance(self) -> i32 {
        wrap(self.operand.wrapping_sub(self.end as i32))
    }

    /// The first from `at` on. An operand is skipped whether it is real or not, so rewriting operands
    /// never changes where calls are found.
    fn next(code: &[u8], mut at: usize) -> Option<Self> {
        loop {
            at += code.get(at..)?.iter().position(|&byte| byte == CALL_OPCODE)? + 1 + OPERAND_LEN;
            let operand = i32::from_le_bytes(*code.get(..at)?.last_chunk()?);
            if operand == wrap(operand) {
                return Some(Self { end: at, operand });
            }
        }
    }
}

/// The calls in `code`.
pub fn calls(code: &[u8]) -> impl Iterator<Item = Call> {
    core::iter::successors(Call::next(code, 0), |call| Call::next(code, call.end))
}

/// Whether the calls' targets repeat clearly more often than their distances do.
pub fn pays(code: &[u8]) -> bool {
    /// The targets must gain one repeat in this many bytes, which chance does not give other data.
    const BYTES_PER_GAIN: usize = 2048;

    let mut distances = RepeatCounter::NEW;
    let mut targets = RepeatCounter::NEW;
    for call in calls(code) {
        distances.count(call.operand);
        targets.count(call.operand.wrapping_add(call.end as i32));
    }
    targets.repeats > distances.repeats + code.len() / BYTES_PER_GAIN
}

/// Counts the values that a small hash table has seen before.
struct RepeatCounter {
    recent: [i32; 1 << Self::SLOT_BITS],
    repeats: usize,
}

impl RepeatCounter {
    const SLOT_BITS: u32 = 10;
    const NEW: Self = Self { recent: [0; _], repeats: 0 };

    fn count(&mut self, value: i32) {
        let slot = (value as u32).wrapping_mul(codec::hashing::MULTIPLIER_32)
            >> (u32::BITS - Self::SLOT_BITS);
        let before = core::mem::replace(&mut self.recent[slot as usize], value);
        self.repeats += usize::from(before == value);
    }
}

fn rewrite(code: &mut [u8], operand_of: fn(Call) -> i32) {
    let mut at = 0;
    while let Some(call) = Call::next(code, at) {
        at = call.end;
        code[at - OPERAND_LEN..at].copy_from_slice(&operand_of(call).to_le_bytes());
    }
}

/// Turns the calls' distances into addresses, in place.
pub fn convert(code: &mut [u8]) {
    rewrite(code, Call::target);
}

/// Undoes [`convert`].
pub fn restore(code: &mut [u8]) {
    rewrite(code, Call::distance);
}

in_place_codec! {
    /// ```
    /// let calls = [0xE8, 0x20, 0, 0, 0, 0xE8, 0x1B, 0, 0, 0];
    /// assert_eq!(byte_filters::x86::compress(&calls)?, [0xE8, 0x25, 0, 0, 0, 0xE8, 0x25, 0, 0, 0]);
    /// # Ok::<(), byte_filters::Error>(())
    /// ```
    X86
}
