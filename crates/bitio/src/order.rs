//! Bit order as a type.
//!
//! A *window* is a `u64` that holds the coming bits of a stream, with the next one at the top
//! for [`Msb`] and at the bottom for [`Lsb`].

/// The order in which bits fill a byte, and in which a field's bits are sent.
///
/// Widths here are below 64. A larger one gives an unspecified value, never a panic.
pub trait BitOrder:
    Copy + Default + core::fmt::Debug + Send + Sync + sealed::Sealed + 'static
{
    /// Whether the most significant bit comes first.
    const MSB_FIRST: bool;

    /// The field made of the next `width` bits of `window`.
    #[inline(always)]
    fn front(window: u64, width: u32) -> u64 {
        // Two shifts, so that a width of zero needs no branch.
        if Self::MSB_FIRST { (window >> 1).wrapping_shr(!width) } else { low_bits(window, width) }
    }

    /// `window` without its next `width` bits; zeros come in at the far end.
    #[inline(always)]
    fn advance(window: u64, width: u32) -> u64 {
        if Self::MSB_FIRST { window.wrapping_shl(width) } else { window.wrapping_shr(width) }
    }

    /// The number of zeros that `window` starts with.
    #[inline(always)]
    fn zeros(window: u64) -> u32 {
        if Self::MSB_FIRST { window.leading_zeros() } else { window.trailing_zeros() }
    }

    /// The field that is sent as `first`, then `second`, of the given widths.
    #[inline(always)]
    fn join(first: u64, first_width: u32, second: u64, second_width: u32) -> u64 {
        if Self::MSB_FIRST {
            first.wrapping_shl(second_width) | second
        } else {
            first | second.wrapping_shl(first_width)
        }
    }

    /// The window that holds eight bytes of a stream.
    #[inline(always)]
    fn load(bytes: [u8; 8]) -> u64 {
        if Self::MSB_FIRST { u64::from_be_bytes(bytes) } else { u64::from_le_bytes(bytes) }
    }
}

/// Most significant bit first, as in JPEG, bzip2 and TIFF.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Msb;

/// Least significant bit first, as in DEFLATE, GIF and `.Z`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lsb;

impl BitOrder for Msb {
    const MSB_FIRST: bool = true;
}

impl BitOrder for Lsb {
    const MSB_FIRST: bool = false;
}

#[inline(always)]
pub(crate) fn low_bits(value: u64, width: u32) -> u64 {
    // Without BMI2 a variable shift costs three operations, and a look-up one.
    const MASKS: [u64; 64] = {
        let mut masks = [0; 64];
        let mut width = 0;
        while width < 64 {
            masks[width] = (1 << width) - 1;
            width += 1;
        }
        masks
    };
    value & MASKS[width as usize % 64]
}

/// Moves `window` back, so that `width` bits can come before it.
#[inline(always)]
pub(crate) fn delay<O: BitOrder>(window: u64, width: u32) -> u64 {
    if O::MSB_FIRST { window.wrapping_shr(width) } else { window.wrapping_shl(width) }
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for super::Msb {}
    impl Sealed for super::Lsb {}
}
