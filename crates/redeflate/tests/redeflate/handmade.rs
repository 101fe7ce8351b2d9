//! Valid streams that are spelt as hardly any writer would.

use bitio::{BitWriter, Lsb};
use codec::contract::samples;

use crate::{inflated, round_trip};

struct Bits(BitWriter<Lsb, Vec<u8>>);

impl Bits {
    fn new() -> Self {
        Self(BitWriter::new(Vec::new()))
    }

    fn field(&mut self, value: u64, width: u32) -> &mut Self {
        self.0.write(value, width).unwrap();
        self
    }

    /// A codeword, whose highest bit comes first.
    fn word(&mut self, value: u64, width: u32) -> &mut Self {
        self.field(value.reverse_bits() >> (64 - width), width)
    }

    fn pad_with(&mut self, bits: u64) -> &mut Self {
        self.field(bits, (self.0.position().wrapping_neg() % 8) as u32)
    }

    fn fixed_block(&mut self, is_last: bool) -> &mut Self {
        self.field(is_last.into(), 1).field(1, 2)
    }

    /// A symbol of the fixed code.
    fn symbol(&mut self, symbol: u64) -> &mut Self {
        match symbol {
            0..144 => self.word(0x30 + symbol, 8),
            144..256 => self.word(0x190 + symbol - 144, 9),
            256..280 => self.word(symbol - 256, 7),
            _ => self.word(0xC0 + symbol - 280, 8),
        }
    }

    /// A copy under the fixed codes.
    fn copy(&mut self, len: u64, distance: u64) -> &mut Self {
        let extra_bits = ((len - 3) | 4).ilog2() - 2;
        self.symbol(257 + 4 * u64::from(extra_bits) + ((len - 3) >> extra_bits))
            .field(len - 3, extra_bits);
        let extra_bits = ((distance - 1) | 2).ilog2() - 1;
        self.word(2 * u64::from(extra_bits) + ((distance - 1) >> extra_bits), 5)
            .field(distance - 1, extra_bits)
    }

    fn finish(&mut self) -> Vec<u8> {
        std::mem::replace(self, Self::new()).0.finish().unwrap()
    }
}

fn check(stream: &[u8]) {
    assert_eq!(round_trip(stream).plain, inflated(stream));
}

#[test]
fn padding_may_have_any_bits() {
    for padding in [0, 1, 0b10101, u64::MAX] {
        let mut bits = Bits::new();
        bits.field(0, 3).pad_with(padding).field(1, 16).field(!1, 16).field(b'a'.into(), 8);
        check(&bits.fixed_block(true).symbol(b'b'.into()).symbol(256).pad_with(padding).finish());
    }
}

#[test]
fn a_length_of_258_may_be_spelt_both_ways() {
    let mut bits = Bits::new();
    bits.fixed_block(true).symbol(0);
    for is_long in [true, false, false, true, true] {
        if is_long {
            bits.copy(258, 1)
        } else {
            bits.symbol(285).word(0, 5)
        };
    }
    check(&bits.symbol(256).finish());
}

#[test]
fn empty_blocks_may_go_on_for_long() {
    let mut bits = Bits::new();
    for index in 0..3000 {
        bits.fixed_block(false);
        if index == 1700 {
            bits.symbol(7);
        }
        bits.symbol(256);
    }
    check(&bits.field(1, 3).pad_with(0).field(0, 16).field(!0, 16).finish());
    check(&Bits::new().fixed_block(true).symbol(256).finish());
}

#[test]
fn copies_may_be_of_any_length_and_from_any_place() {
    let mut random = samples::random(7).map(|number| number >> 20);
    let mut next = move |bound: u64| random.next().unwrap() % bound;
    let mut bits = Bits::new();
    bits.fixed_block(true).symbol(0);
    let mut len = 1;
    // Longer than a piece, and with so few values that most places match.
    while len < 600_000 {
        let longest = if next(4) == 0 { 255 } else { 9 };
        let copy_len = 3 + next(longest);
        bits.symbol(next(2)).copy(copy_len, 1 + next(len.min(32_768)));
        len += 1 + copy_len;
    }
    check(&bits.symbol(256).finish());
}

/// A block with the bytes 0 and 1. Its header has the most lengths that it may, each spelt singly in four bits.
fn wasteful_block(litlen_lengths: &[(usize, u64)]) -> Bits {
    const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

    let mut bits = Bits::new();
    bits.field(1, 1).field(2, 2).field(29, 5).field(29, 5).field(15, 4);
    for symbol in ORDER {
        bits.field(if symbol < 16 { 4 } else { 0 }, 3);
    }
    for symbol in 0..286 + 30 {
        let length = litlen_lengths.iter().find(|&&(used, _)| used == symbol);
        bits.word(length.map_or(0, |&(_, length)| length), 4);
    }
    bits
}

#[test]
fn a_code_need_not_be_optimal() {
    // The commonest byte has the longest codeword, and one symbol is never used.
    let mut bits = wasteful_block(&[(256, 1), (200, 2), (0, 3), (1, 3)]);
    for byte in [0, 0, 0, 1, 0] {
        bits.word(0b110 + byte, 3);
    }
    check(&bits.word(0, 1).finish());
}

#[test]
fn a_code_need_not_be_complete() {
    let mut bits = wasteful_block(&[(0, 15), (1, 15), (256, 15)]);
    let stream = bits.word(1, 15).word(0, 15).word(2, 15).finish();
    assert_eq!(round_trip(&stream).plain, [1, 0]);
}
