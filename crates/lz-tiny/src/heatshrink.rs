//! The format of Scott Vokes's heatshrink.

use crate::bits::Bits;
use crate::format::{Item, Limits, Rules, buffer_lens};
use crate::layout::{Head, LITERAL_BITS, heatshrink as layout};
use crate::{Error, Result};

/// The format of heatshrink. It has no header and no end mark, so both sides must know its two widths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Heatshrink {
    window_bits: u8,
    length_bits: u8,
}

impl Heatshrink {
    /// A window of 256 bytes, and copies of up to 16.
    pub const DEFAULT: Self = Self { window_bits: 8, length_bits: 4 };

    /// A window of 2^`window_bits` bytes, and copies of up to 2^`length_bits`: heatshrink's `-w` and `-l`.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] unless the first is 4 to 15, and the second at least 3 and less than the first.
    pub const fn new(window_bits: u32, length_bits: u32) -> Result<Self> {
        if window_bits < 4 || window_bits > 15 {
            Err(Error::invalid_option("window", "4 to 15 bits"))
        } else if length_bits < 3 || length_bits >= window_bits {
            Err(Error::invalid_option("length", "3 bits or more, and fewer than the window's"))
        } else {
            Ok(Self { window_bits: window_bits as u8, length_bits: length_bits as u8 })
        }
    }

    /// The bits of a distance.
    pub const fn window_bits(self) -> u32 {
        self.window_bits as u32
    }

    /// The bits of a length.
    pub const fn length_bits(self) -> u32 {
        self.length_bits as u32
    }

    /// The bits of a copy.
    pub const fn copy_bits(self) -> u32 {
        1 + self.window_bits() + self.length_bits()
    }

    const fn sizes(self) -> Limits {
        // The shortest copy that takes fewer bits than its literals, and never one byte. A small processor cannot divide.
        let min_length = 2
            + (self.copy_bits() >= 2 * LITERAL_BITS) as usize
            + (self.copy_bits() >= 3 * LITERAL_BITS) as usize;
        let window = 1 << self.window_bits;
        Limits { window, max_distance: window, min_length, max_length: 1 << self.length_bits }
    }
}

impl Default for Heatshrink {
    fn default() -> Self {
        Self::DEFAULT
    }
}

buffer_lens!(Heatshrink);

impl Rules for Heatshrink {
    /// Whether a length comes next.
    type Reading = bool;
    type Writing = Bits;

    const READING: bool = false;
    const WRITING: Bits = Bits::EMPTY;

    fn limits(&self) -> Limits {
        self.sizes()
    }

    fn fill(&self) -> Option<u8> {
        Some(0)
    }

    fn read(&self, is_in_copy: &mut bool, bits: u32, _: u16) -> (Item, u32) {
        if core::mem::take(is_in_copy) {
            return (
                Item::Length(layout::read_length(bits, self.length_bits()) as u16),
                self.length_bits(),
            );
        }
        match layout::read_head(bits, self.window_bits()) {
            (Head::Literal(byte), width) => (Item::Literal(byte), width),
            (Head::Distance(distance), width) => {
                *is_in_copy = true;
                (Item::Distance(distance as u16), width)
            }
        }
    }

    /// The format ignores an unfinished token.
    fn may_end(&self, _: &bool, _: u32) -> bool {
        true
    }

    fn take_byte(bits: &mut Bits) -> Option<u8> {
        bits.take_byte()
    }

    fn write_literal(&self, bits: &mut Bits, byte: u8) {
        bits.write(layout::literal(byte));
    }

    fn write_copy(&self, bits: &mut Bits, _: u16, distance: usize, length: usize) -> usize {
        bits.write(layout::distance(distance, self.window_bits()));
        bits.write(layout::length(length, self.length_bits()));
        length
    }

    fn write_end(&self, bits: &mut Bits) {
        bits.align();
    }
}
