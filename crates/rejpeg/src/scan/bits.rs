//! The bits of entropy-coded data, highest first. A zero byte follows each `FF`, so that it is no marker.

use alloc::vec::Vec;

use codec::memory::{extend, grow};

use crate::Result;
use crate::file::{Code, MARKER};

/// Whether any byte of `word` is `FF`.
#[inline(always)]
fn has_marker(word: u64) -> bool {
    const ONES: u64 = u64::MAX / 0xFF;

    (!word).wrapping_sub(ONES) & word & (ONES << 7) != 0
}

/// Some bits that make less than a byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Fraction {
    pub(crate) bits: u8,
    pub(crate) len: u32,
}

/// Reads up to the next marker, and gives zeros from there on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source<'a> {
    data: &'a [u8],
    /// The first byte that is not in the window.
    next: usize,
    window: u64,
    /// The bits in the window. It is negative once more have been taken than there were.
    count: i32,
}

impl<'a> Source<'a> {
    pub(crate) fn new(data: &'a [u8]) -> Self {
        Self { data, next: 0, window: 0, count: 0 }
    }

    /// Makes at least 32 bits ready, if there are so many.
    #[inline(always)]
    pub(crate) fn refill(&mut self) {
        if self.count >= 32 {
            return;
        }
        if let Some(&bytes) = self.data[self.next..].first_chunk()
            && let word = u64::from(u32::from_be_bytes(bytes))
            && !has_marker(word)
            && self.count >= 0
        {
            self.window |= word << (32 - self.count);
            self.count += 32;
            self.next += 4;
            return;
        }
        while (0..32).contains(&self.count) {
            let (byte, len) = match self.data[self.next..] {
                [MARKER, 0, ..] => (MARKER, 2),
                [MARKER, ..] | [] => break,
                [byte, ..] => (byte, 1),
            };
            self.window |= u64::from(byte) << (56 - self.count);
            self.count += 8;
            self.next += len;
        }
    }

    /// Takes up to 16 bits.
    #[inline(always)]
    pub(crate) fn take(&mut self, len: u32) -> u32 {
        let bits = (self.window >> 1 >> (63 - len)) as u32;
        self.window <<= len;
        self.count -= len as i32;
        bits
    }

    #[inline(always)]
    pub(crate) fn bit(&mut self) -> bool {
        self.refill();
        self.take(1) == 1
    }

    /// Takes a symbol, after which 16 more bits are ready.
    #[inline(always)]
    pub(crate) fn symbol(&mut self, code: &Code) -> Option<u8> {
        self.refill();
        let (symbol, len) = code.symbol(self.window)?;
        self.take(len);
        Some(symbol)
    }

    /// Takes a signed number of so many bits.
    #[inline(always)]
    pub(crate) fn number(&mut self, len: u32) -> i32 {
        let is_negative = self.window >> 63 == 0;
        self.take(len) as i32 - ((1 << len) - 1) * i32::from(is_negative)
    }

    #[inline(always)]
    pub(crate) fn has_overrun(&self) -> bool {
        self.count < 0
    }

    /// Whether only padding of ones is left before a marker.
    #[inline(always)]
    pub(crate) fn is_at_marker(&mut self) -> bool {
        self.refill();
        self.count < 8 && self.window.leading_ones() as i32 >= self.count
    }

    /// The rest of the current byte, and the offset of the next.
    pub(crate) fn padding(&self) -> (Fraction, usize) {
        let mut end = self.next;
        for _ in 0..self.count / 8 {
            end -= if self.data[..end].ends_with(&[MARKER, 0]) { 2 } else { 1 };
        }
        let len = (self.count % 8) as u32;
        (Fraction { bits: { *self }.take(len) as u8, len }, end)
    }

    /// What has been taken of the current byte.
    pub(crate) fn taken(&self) -> Fraction {
        let (Fraction { len, .. }, end) = self.padding();
        let byte = if self.data[..end].ends_with(&[MARKER, 0]) {
            MARKER
        } else {
            self.data[..end].last().copied().unwrap_or(0)
        };
        if len == 0 { Fraction::default() } else { Fraction { bits: byte >> len, len: 8 - len } }
    }

    pub(crate) fn bytes_from(&self, offset: usize) -> &'a [u8] {
        &self.data[offset..]
    }

    pub(crate) fn seek(&mut self, offset: usize) {
        *self = Self { next: offset, ..Self::new(self.data) };
    }
}

#[derive(Debug)]
pub(crate) struct Sink {
    pub(crate) bytes: Vec<u8>,
    bits: u64,
    count: u32,
    /// Whether a symbol had no codeword.
    pub(crate) has_failed: bool,
}

impl Sink {
    pub(crate) fn new(start: Fraction) -> Self {
        Self { bytes: Vec::new(), bits: start.bits.into(), count: start.len, has_failed: false }
    }

    /// Makes room for so many `bits`, even if every byte needs a zero after it.
    #[inline(always)]
    pub(crate) fn reserve(&mut self, bits: usize) -> Result<()> {
        grow(&mut self.bytes, bits / 4 + 2 * size_of::<u64>())
    }

    /// Appends up to 32 bits.
    #[inline(always)]
    pub(crate) fn put(&mut self, bits: u32, len: u32) {
        self.bits = self.bits << len | u64::from(bits);
        self.count += len;
        if self.count >= 32 {
            let word = (self.bits >> (self.count - 32)) as u32;
            if has_marker(word.into()) {
                self.flush();
            } else {
                self.bytes.extend_from_slice(&word.to_be_bytes());
                self.count -= 32;
            }
        }
    }

    /// Appends `symbol`, and then the low `len` bits of `extra`.
    #[inline(always)]
    pub(crate) fn symbol(&mut self, code: &Code, symbol: u8, extra: i32, len: u32) {
        let (word, word_len) = code.word(symbol);
        self.has_failed |= word_len == 0;
        self.put(
            u32::from(word) << len | extra as u32 & !(u32::MAX << len),
            u32::from(word_len) + len,
        );
    }

    /// Writes out the whole bytes.
    #[cold]
    pub(crate) fn flush(&mut self) {
        while self.count >= 8 {
            self.count -= 8;
            let byte = (self.bits >> self.count) as u8;
            self.bytes.push(byte);
            if byte == MARKER {
                self.bytes.push(0);
            }
        }
    }

    /// Fills the current byte with the low bits of `padding`, and appends `bytes` as they are.
    pub(crate) fn pad(&mut self, padding: u8, bytes: &[u8]) -> Result<()> {
        self.reserve(0)?;
        let len = self.count.wrapping_neg() % 8;
        self.put(u32::from(padding) & !(u32::MAX << len), len);
        self.flush();
        extend(&mut self.bytes, bytes)
    }
}
