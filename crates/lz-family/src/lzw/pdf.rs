//! The `LZWDecode` filter of PDF and PostScript.

use super::Coder;
pub use super::layout::Widening;
use super::layout::{Framing, Layout, Order};

/// The codec. The default is `/EarlyChange 1`.
///
/// Some writers leave out the end code, and a PDF gives no size to stop at. To read what other
/// PDF readers do, use [`decompress_leniently`](crate::OnePass::decompress_leniently).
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
