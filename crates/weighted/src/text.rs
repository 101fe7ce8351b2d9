//! A text as symbols, which are its bytes numbered in order of first appearance.

use alloc::vec::Vec;

pub(crate) struct Text<'a> {
    pub(crate) bytes: &'a [u8],
    numbers: [u8; 256],
}

impl<'a> Text<'a> {
    /// The text, and the byte of each symbol.
    pub(crate) fn new(bytes: &'a [u8]) -> (Self, Vec<u8>) {
        let mut seen = [false; 256];
        let mut numbers = [0; 256];
        let mut alphabet = Vec::new();
        for chunk in bytes.chunks(32) {
            // New bytes are rare, so most chunks pass on one branch.
            if chunk.iter().fold(true, |all, &byte| all & seen[usize::from(byte)]) {
                continue;
            }
            for &byte in chunk {
                if !core::mem::replace(&mut seen[usize::from(byte)], true) {
                    numbers[usize::from(byte)] = alphabet.len() as u8;
                    alphabet.push(byte);
                }
            }
            if alphabet.len() == 256 {
                break;
            }
        }
        (Self { bytes, numbers }, alphabet)
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.bytes.len()
    }

    #[inline(always)]
    pub(crate) fn symbol_of(&self, byte: u8) -> u8 {
        self.numbers[usize::from(byte)]
    }

    #[inline(always)]
    pub(crate) fn symbols(&self) -> impl Iterator<Item = u8> {
        self.bytes.iter().map(|&byte| self.symbol_of(byte))
    }
}
