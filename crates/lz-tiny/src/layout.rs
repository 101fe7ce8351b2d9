//! Each format's tokens as bits. The coders of this crate and those of `pressworks-lz-family` both go through these.
//!
//! A function that reads takes the coming bits at the top of a word, and also gives the number that it used. An argument
//! outside its field gives an unspecified token, never a panic.

/// A value to be written from its highest bit down, and its number of bits.
pub type Field = (u32, u32);

/// The first `width` bits of `bits`, for a width of 1 to 32.
#[inline(always)]
const fn front(bits: u32, width: u32) -> u32 {
    bits.wrapping_shr(width.wrapping_neg())
}

/// How a token starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Head {
    /// It is this byte.
    Literal(u8),
    /// It is a copy from so far back, and its length follows.
    Distance(usize),
}

/// The bits of a literal with its flag, in every format here.
pub const LITERAL_BITS: u32 = 9;

/// heatshrink: a one and a byte, or a zero, the distance less one, and the length less one.
pub mod heatshrink {
    use super::{Field, Head, LITERAL_BITS, front};

    /// A literal.
    #[inline(always)]
    pub const fn literal(byte: u8) -> Field {
        (0x100 | byte as u32, LITERAL_BITS)
    }

    /// The start of a copy.
    #[inline(always)]
    pub const fn distance(distance: usize, window_bits: u32) -> Field {
        (distance.wrapping_sub(1) as u32, window_bits.wrapping_add(1))
    }

    /// The rest of a copy.
    #[inline(always)]
    pub const fn length(length: usize, length_bits: u32) -> Field {
        (length.wrapping_sub(1) as u32, length_bits)
    }

    /// Reads a literal, or the start of a copy.
    #[inline(always)]
    pub const fn read_head(bits: u32, window_bits: u32) -> (Head, u32) {
        if front(bits, 1) == 1 {
            return (Head::Literal(front(bits, LITERAL_BITS) as u8), LITERAL_BITS);
        }
        let width = window_bits.wrapping_add(1);
        (Head::Distance(front(bits, width) as usize + 1), width)
    }

    /// Reads the rest of a copy, which has `length_bits`.
    #[inline(always)]
    pub const fn read_length(bits: u32, length_bits: u32) -> usize {
        (front(bits, length_bits) as usize).wrapping_add(1)
    }
}

/// Stac's LZS: a zero and a byte, or a one, a short or a long distance, and a length. The length [`LONG`](lzs::LONG) goes on
/// in nibbles that are added to it, of which [`FULL`](lzs::FULL) asks for another.
pub mod lzs {
    use core::hint::select_unpredictable;

    use super::{Field, Head, LITERAL_BITS, front};

    /// The greatest distance.
    pub const MAX_DISTANCE: usize = 2047;
    /// The shortest copy.
    pub const MIN_LENGTH: usize = 2;
    /// The length after which nibbles follow.
    pub const LONG: usize = 8;
    /// The nibble after which another follows.
    pub const FULL: usize = 15;
    /// The bits of a nibble.
    pub const NIBBLE_BITS: u32 = 4;
    /// A short distance of zero, which ends a packet. A long one has no meaning.
    pub const END_MARKER: Field = (SHORT_FORM.0, SHORT_FORM.1);

    const MAX_SHORT_DISTANCE: usize = 127;
    /// The flags before each form of distance, and the bits of both together.
    const SHORT_FORM: Field = (0b11 << 7, 9);
    const LONG_FORM: Field = (0b10 << 11, 13);
    /// The lengths from this one on take four bits, and start with two ones.
    const MEDIUM: usize = 5;
    const FIRST_MEDIUM_CODE: usize = 0b1100;

    /// A literal.
    #[inline(always)]
    pub const fn literal(byte: u8) -> Field {
        (byte as u32, LITERAL_BITS)
    }

    /// The start of a copy.
    #[inline(always)]
    pub fn distance(distance: usize) -> Field {
        let (flags, width) =
            select_unpredictable(distance <= MAX_SHORT_DISTANCE, SHORT_FORM, LONG_FORM);
        (flags | distance as u32, width)
    }

    /// A length of up to [`LONG`].
    #[inline(always)]
    pub const fn length(length: usize) -> Field {
        match length.checked_sub(MEDIUM) {
            None => (length.wrapping_sub(MIN_LENGTH) as u32, 2),
            Some(beyond) => (FIRST_MEDIUM_CODE.wrapping_add(beyond) as u32, NIBBLE_BITS),
        }
    }

    /// Reads a literal, the start of a copy, or a distance of zero.
    #[inline(always)]
    pub const fn read_head(bits: u32) -> (Head, u32) {
        if front(bits, 1) == 0 {
            return (Head::Literal(front(bits, LITERAL_BITS) as u8), LITERAL_BITS);
        }
        let width = if front(bits, 2) == 0b11 { SHORT_FORM.1 } else { LONG_FORM.1 };
        (Head::Distance(front(bits << 2, width - 2) as usize), width)
    }

    /// Reads a length of up to [`LONG`].
    #[inline(always)]
    pub fn read_length(bits: u32) -> (usize, u32) {
        let nibble = read_nibble(bits);
        let medium = (nibble + MEDIUM).wrapping_sub(FIRST_MEDIUM_CODE);
        select_unpredictable(
            nibble < FIRST_MEDIUM_CODE,
            (MIN_LENGTH + nibble / 4, 2),
            (medium, NIBBLE_BITS),
        )
    }

    /// Reads a nibble.
    #[inline(always)]
    pub const fn read_nibble(bits: u32) -> usize {
        front(bits, NIBBLE_BITS) as usize
    }
}

/// Okumura's LZSS: after a byte of flags, each item is a byte or a *pair*, from its lowest bit up. A pair has the low byte
/// of a place in the ring, the length beyond the shortest, and the rest of the place.
pub mod lzss {
    /// A pair.
    #[inline(always)]
    pub const fn pair(place: usize, extra_length: usize, length_bits: u32) -> usize {
        place & 0xFF | ((place >> 8).wrapping_shl(length_bits) | extra_length) << 8
    }

    /// The place, which is yet to be cut to the ring's size, and the extra length of the pair at the bottom of `bits`.
    #[inline(always)]
    pub const fn read_pair(bits: usize, length_bits: u32) -> (usize, usize) {
        (
            bits & 0xFF | bits.wrapping_shr(length_bits) & !0xFF,
            bits >> 8 & !usize::MAX.wrapping_shl(length_bits),
        )
    }
}
