//! Integers of one to eight bytes.

/// Which end of a number comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ByteOrder {
    /// The low byte, as in WAV files and most processors.
    #[default]
    Little,
    /// The high byte, as in PNM, AIFF and FITS files.
    Big,
}

impl ByteOrder {
    /// Both, the commoner first.
    pub const BOTH: [Self; 2] = [Self::Little, Self::Big];

    /// The unsigned number in `bytes`, or its low 64 bits.
    #[inline(always)]
    pub fn read(self, bytes: &[u8]) -> u64 {
        let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, push),
            Self::Big => bytes.iter().fold(0, push),
        }
    }

    /// Fills `bytes` from the low end of `number`.
    #[inline(always)]
    pub fn write(self, mut number: u64, bytes: &mut [u8]) {
        let pop = |byte: &mut u8| {
            *byte = number as u8;
            number >>= 8;
        };
        match self {
            Self::Little => bytes.iter_mut().for_each(pop),
            Self::Big => bytes.iter_mut().rev().for_each(pop),
        }
    }
}
