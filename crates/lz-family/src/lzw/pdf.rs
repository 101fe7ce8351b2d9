//! The `LZWDecode` filter of PDF and PostScript.

use super::Coder;
pub use super::layout::Widening;
use super::layout::{Framing, Layout, Order};

/// PDF's `LZWDecode` filter (ISO 32000, 7.4.4). The default is `/EarlyChange 1`. Some writers leave
/// out the end code, and a PDF gives no size to stop at. To read what other PDF readers do, use
/// [`decompress_leniently`](crate::OnePass::decompress_leniently).
///
/// ```
/// use lz_family::{Codec, lzw::pdf::Pdf};
///
/// let plain = b"abracadabra ".repeat(100);
/// let mut codec = Pdf::default();
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < plain.len());
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), lz_family::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pdf(Coder);

dialect!(Pdf);

impl Pdf {
    /// A codec for the given value of `/EarlyChange`.
    pub fn new(widening: Widening) -> Self {
        Self(Coder::new(Layout {
            framing: Framing::Pdf,
            ..Layout::image(8, Order::MsbFirst, widening)
        }))
    }
}

impl Default for Pdf {
    fn default() -> Self {
        Self::new(Widening::Early)
    }
}
