//! Xpress with Huffman codes, as in prefetch files, WIM images and SMB: LZ77 with a window of 64 KiB.
//!
//! Each block of 64 KiB has one code for literals and copies. A copy's symbol holds a short length and the number of its
//! distance's bits. The bits go in 16-bit words, between which stand the bytes of long lengths.
//!
//! The format takes the plain size from outside, so use [`Codec::decompress_exact`] where a file gives it. Without it, the
//! end is the symbol 256 with only zeros after it. Windows writes that, and so does this encoder.

mod decode;
mod encode;

use lz_family::finders::Match;

use crate::format_codec::format_codec;
use crate::{Codec, MIN_LENGTH, Output, Result};
use decode::Size;
use encode::parse;

const BLOCK: usize = 1 << 16;
const LITERALS: usize = 256;
const SYMBOLS: usize = 2 * LITERALS;
/// A nibble for each symbol's length.
const TABLE_LEN: usize = SYMBOLS / 2;
const MAX_CODE_LENGTH: u32 = 15;
/// The bits of a length in a symbol, and their value that asks for more.
const LENGTH_BITS: u32 = 4;
const FULL_FIELD: usize = 15;
/// After the last byte, this is the end. Elsewhere it is the shortest and nearest copy.
const END: usize = LITERALS;
const WORD_BITS: u32 = u16::BITS;

format_codec!(
    /// Xpress with Huffman codes (\[MS-XCA\], 2.1 and 2.2).
    ///
    /// ```
    /// use xpress::{Codec, Effort, huffman::XpressHuffman};
    ///
    /// let plain = b"abracadabra ".repeat(100);
    /// let mut codec = XpressHuffman::new(Effort::Best);
    /// let coded = codec.compress(&plain)?;
    /// assert!(coded.len() < plain.len());
    /// assert_eq!(codec.decompress_exact(&coded, plain.len())?, plain);
    /// # Ok::<(), xpress::Error>(())
    /// ```
    XpressHuffman
);

/// A copy's symbol, and the number of its distance's bits that follow.
#[inline(always)]
fn symbol_of(Match { distance, length }: Match) -> (usize, u32) {
    let bits = (distance | 1).ilog2();
    (
        (LITERALS | (bits as usize) << LENGTH_BITS | (length - MIN_LENGTH).min(FULL_FIELD))
            % SYMBOLS,
        bits,
    )
}

impl Codec for XpressHuffman {
    fn compress_bound(&self, len: usize) -> usize {
        // An optimal code is no worse than nine bits for each symbol, under which no copy takes more than its bytes would.
        len.saturating_add(len / 8).saturating_add((len / BLOCK + 1) * (TABLE_LEN + 8))
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        encode::encode(&mut self.0, input, output)
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        decode::decode(input, Size::Unknown, output)
    }

    fn decode_exact(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let outcome = decode::decode(input, Size::Known, output);
        output.ended_by_size(outcome, input.len())
    }
}
