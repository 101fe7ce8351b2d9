//! The `.Z` files of Unix `compress`.
//!
//! They have no length, checksum or end code, so most cuts go unnoticed.

use super::Coder;
pub use super::layout::NineBits;
use super::layout::{Framing, Layout, Order, Widening};
use crate::{Alphabet, Error, Result};

/// The first bytes of a `.Z` file.
pub const MAGIC: [u8; 2] = [0x1F, 0x9D];
pub(super) const HEADER_LEN: usize = 3;
const BLOCK_MODE: u8 = 0x80;
const BITS_MASK: u8 = 0x1F;

/// The options of [`Compress`]. The default is 16 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    bits: u32,
    nine_bits: NineBits,
}

impl Options {
    /// Sets the width that the encoder's codes grow to. The decoder takes it from the header.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] outside 9 to 16.
    pub const fn with_bits(self, bits: u32) -> Result<Self> {
        match bits {
            9..=16 => Ok(Self { bits, ..self }),
            _ => Err(Error::invalid_option("bits", "9 to 16")),
        }
    }

    /// Sets the dialect for 9-bit files, in both directions.
    #[must_use]
    pub const fn with_nine_bits(self, nine_bits: NineBits) -> Self {
        Self { nine_bits, ..self }
    }

    fn layout(self, block_mode: bool) -> Layout {
        Layout {
            framing: Framing::Unix { block_mode, nine_bits: self.nine_bits },
            order: Order::LsbFirst,
            widening: Widening::OnTime,
            alphabet: Alphabet::default(),
            roots: 256,
            limit: 1 << self.bits,
            min_width: 9,
            max_width: if self.nine_bits == NineBits::Wide { self.bits.max(10) } else { self.bits },
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self { bits: 16, nine_bits: NineBits::Wide }
    }
}

/// The `.Z` format of Unix `compress` (1984). Like the original, it empties a full table when the
/// ratio starts to fall.
///
/// ```
/// use lz_family::{Codec, lzw::unix::Compress};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Compress::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.starts_with(&[0x1F, 0x9D]));
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), lz_family::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Compress(Coder);

dialect!(Compress);

impl Compress {
    /// A codec with the given options.
    pub fn new(options: Options) -> Self {
        Self(Coder::new(options.layout(true)))
    }
}

impl Default for Compress {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

pub(super) fn header(layout: &Layout) -> [u8; HEADER_LEN] {
    [MAGIC[0], MAGIC[1], BLOCK_MODE | layout.limit.ilog2() as u8]
}

pub(super) fn read_header(input: &[u8], nine_bits: NineBits) -> Result<Layout> {
    if input.iter().zip(MAGIC).any(|(&byte, magic)| byte != magic) {
        return Err(Error::corrupt(0, "not a .Z file"));
    }
    let flags = *input.get(MAGIC.len()).ok_or(Error::truncated(input.len()))?;
    let options =
        Options::default().with_nine_bits(nine_bits).with_bits((flags & BITS_MASK).into());
    let options =
        options.map_err(|_| Error::corrupt(MAGIC.len(), "the code width is not 9 to 16"))?;
    Ok(options.layout(flags & BLOCK_MODE != 0))
}

/// The original's test of whether a full table has gone stale.
#[derive(Clone, Copy, Debug)]
pub(super) struct RatioWatch {
    checkpoint: u64,
    /// Input over output, in 256ths.
    best: u64,
}

impl RatioWatch {
    /// The input bytes between two checks, as in the original.
    const GAP: u64 = 10_000;

    pub(super) fn until_check(self, bytes_in: u64) -> usize {
        self.checkpoint.saturating_sub(bytes_in) as usize
    }

    pub(super) fn has_fallen(&mut self, bytes_in: u64, bits_out: u64) -> bool {
        let bytes_out = HEADER_LEN as u64 + bits_out / 8;
        // The original divides the other way where its 32 bits would overflow.
        let ratio = match bytes_in {
            ..=0x7F_FFFF => (bytes_in << 8) / bytes_out,
            _ => bytes_in / (bytes_out >> 8).max(1),
        };
        let has_fallen = ratio < self.best;
        *self = Self { checkpoint: bytes_in + Self::GAP, best: if has_fallen { 0 } else { ratio } };
        has_fallen
    }
}

impl Default for RatioWatch {
    fn default() -> Self {
        Self { checkpoint: Self::GAP, best: 0 }
    }
}
