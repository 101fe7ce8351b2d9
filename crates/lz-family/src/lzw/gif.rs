//! The LZW of GIF images.
//!
//! The codec deals in the bare code stream. In a file that stream is cut into sub-blocks, after a
//! byte that gives the size of a symbol: see [`wrap`] and [`unwrap`].

use alloc::vec::Vec;

use super::Coder;
use super::layout::{Layout, Order, Widening};
use crate::{Error, Output, Result};

/// The LZW of a GIF image (GIF89a, appendix F). With a known size it stops at the last pixel, and
/// needs no end code.
///
/// ```
/// use lz_family::{Codec, lzw::gif::Gif};
///
/// let plain = [0, 1, 2, 3].repeat(100);
/// let mut codec = Gif::new(2)?;
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), lz_family::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Gif(Coder);

dialect!(Gif);

impl Gif {
    /// A codec for symbols of `bits` bits, the format's "minimum code size". The default is 8.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] outside 1 to 11.
    pub fn new(bits: u32) -> Result<Self> {
        match bits {
            1..=11 => Ok(Self::with_bits(bits)),
            _ => Err(Error::invalid_option("bits", "1 to 11")),
        }
    }

    fn with_bits(bits: u32) -> Self {
        Self(Coder::new(Layout::image(bits, Order::LsbFirst, Widening::OnTime)))
    }
}

impl Default for Gif {
    fn default() -> Self {
        Self::with_bits(8)
    }
}

/// The image data of a GIF file, taken out of its sub-blocks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ImageData {
    /// The size of a symbol, for [`Gif::new`].
    pub bits: u32,
    /// The code stream.
    pub codes: Vec<u8>,
    /// How many bytes of the file all this took.
    pub len: usize,
}

/// Frames a code stream as a file holds it: `bits`, the sub-blocks, and the empty one that ends them.
///
/// # Errors
/// [`Error::InvalidOption`] as for [`Gif::new`], and [`Error::OutOfMemory`].
pub fn wrap(bits: u32, codes: &[u8]) -> Result<Vec<u8>> {
    Gif::new(bits)?;
    Output::collect(usize::MAX, |output| {
        output.push(bits as u8)?;
        for block in codes.chunks(255) {
            output.push(block.len() as u8)?;
            output.extend(block)?;
        }
        output.push(0)
    })
}

/// Reads the image data that `file` starts with.
///
/// # Errors
/// [`Error::Truncated`] if the sub-blocks do not end, and [`Error::OutOfMemory`].
pub fn unwrap(file: &[u8]) -> Result<ImageData> {
    let truncated = Error::truncated(file.len());
    let (&bits, mut rest) = file.split_first().ok_or(truncated)?;
    let codes = Output::collect(file.len(), |output| {
        loop {
            let (&count, after) = rest.split_first().ok_or(truncated)?;
            let block;
            (block, rest) = after.split_at_checked(count.into()).ok_or(truncated)?;
            if block.is_empty() {
                return Ok::<_, Error>(());
            }
            output.extend(block)?;
        }
    })?;
    Ok(ImageData { bits: bits.into(), codes, len: file.len() - rest.len() })
}
