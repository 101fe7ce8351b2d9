//! The LZW of TIFF strips and tiles (compression 5). Undoing a predictor is a separate step.

use super::Coder;
use super::layout::{Framing, Layout, Order, Widening};
use crate::{Error, Result};

/// The LZW of a TIFF strip (TIFF 6.0, section 13). It writes the new style and reads both. With a
/// known size it stops at the strip's last byte, and needs no end code.
///
/// ```
/// use lz_family::{Codec, lzw::tiff::Tiff};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Tiff::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), lz_family::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tiff(Coder);

dialect!(Tiff);

impl Default for Tiff {
    fn default() -> Self {
        Self(Coder::new(Layout { framing: Framing::Tiff, ..new_style() }))
    }
}

fn new_style() -> Layout {
    Layout::image(8, Order::MsbFirst, Widening::Early)
}

/// No tag marks the old style, but its opening CLEAR is packed the other way round.
pub(super) fn detect(input: &[u8]) -> Result<Layout> {
    match *input {
        [0, second, ..] if second % 2 == 1 => {
            Ok(Layout::image(8, Order::LsbFirst, Widening::OnTime))
        }
        [_, _, ..] => Ok(new_style()),
        _ => Err(Error::truncated(input.len())),
    }
}
