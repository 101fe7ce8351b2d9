//! Bits that wait for room in the output.

use crate::layout::Field;

/// The bits of one token, and those of a byte that the last left incomplete.
#[derive(Clone, Debug)]
pub struct Bits {
    bytes: [u8; 5],
    /// How many bits are written, and how many bytes are taken.
    len: u8,
    taken: u8,
}

impl Bits {
    pub(crate) const EMPTY: Self = Self { bytes: [0; _], len: 0, taken: 0 };

    /// A bit at a time is the least code, and costs little beside the search.
    pub(crate) fn write(&mut self, (value, width): Field) {
        for place in (0..width).rev() {
            if let Some(byte) = self.bytes.get_mut(usize::from(self.len / 8)) {
                *byte = *byte << 1 | (value.wrapping_shr(place) & 1) as u8;
            }
            self.len += 1;
        }
    }

    /// Completes the last byte with zeros.
    pub(crate) fn align(&mut self) {
        self.write((0, (self.len.wrapping_neg() % 8).into()));
    }

    pub(crate) fn take_byte(&mut self) -> Option<u8> {
        let byte = self.bytes.get(usize::from(self.taken)).copied().unwrap_or(0);
        if self.taken < self.len / 8 {
            self.taken += 1;
            return Some(byte);
        }
        self.bytes[0] = byte;
        self.len %= 8;
        self.taken = 0;
        None
    }
}
