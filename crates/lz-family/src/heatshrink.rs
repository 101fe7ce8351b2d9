//! The format of Scott Vokes's heatshrink, at a host's speed and with the best parse. `pressworks-lz-tiny` has the coders
//! for the device.
//!
//! There is no header and no end mark. The window starts as zeros, and an unfinished token at the end is ignored.

use core::hint::select_unpredictable;

use bitio::Msb;
use lz_tiny::layout::{Head, LITERAL_BITS, heatshrink as layout};

use crate::window::{Format, Item, Match, Piece, Writer, format_codec, top};
use crate::{Parser, Result, Search, Token};

/// The options of [`Heatshrink`]. The default has widths of 8 and 4 bits, and [`Parser::Optimal`].
///
/// That parser also tries every candidate, as heatshrink does, whatever its depth. So it is never the larger of the two,
/// but with a wide window another parser is much faster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    widths: lz_tiny::Heatshrink,
    search: Search,
}

impl Options {
    /// A window of 2^`window_bits` bytes, and copies of up to 2^`length_bits`: heatshrink's `-w` and `-l`.
    ///
    /// # Errors
    /// [`Error::InvalidOption`](crate::Error::InvalidOption) unless the first is 4 to 15, and the second at least 3 and
    /// less than the first.
    pub fn new(window_bits: u32, length_bits: u32) -> Result<Self> {
        lz_tiny::Heatshrink::new(window_bits, length_bits)
            .map(|widths| Self { widths, ..Self::default() })
    }

    /// Sets the encoder's effort. With [`Parser::Optimal`], a stream is never longer than heatshrink's own.
    #[must_use]
    pub const fn with_search(self, search: Search) -> Self {
        Self { search, ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self { widths: lz_tiny::Heatshrink::DEFAULT, search: Search::with_parser(Parser::Optimal) }
    }
}

format_codec!(
    /// heatshrink's format.
    ///
    /// ```
    /// use lz_family::{Codec, heatshrink::Heatshrink};
    ///
    /// let mut codec = Heatshrink::default();
    /// let coded = codec.compress(b"abcabcabcabc")?;
    /// assert_eq!(coded, [0xB0, 0xD8, 0xAC, 0x60, 0x28]);
    /// assert_eq!(codec.decompress(&coded, 12)?, b"abcabcabcabc");
    /// # Ok::<(), lz_family::Error>(())
    /// ```
    Heatshrink,
    lz_tiny::Heatshrink
);

impl Heatshrink {
    /// A codec with the given options.
    pub fn new(Options { widths, search }: Options) -> Self {
        Self::with_format(widths, search)
    }
}

impl Default for Heatshrink {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

impl Format for lz_tiny::Heatshrink {
    type Order = Msb;

    fn window(&self) -> usize {
        self.decoder_len()
    }

    /// A length of one stands for a literal.
    fn min_length(&self, _run: usize) -> usize {
        (self.copy_bits() / LITERAL_BITS + 1).max(2) as usize
    }

    fn max_length(&self, _offset: usize) -> usize {
        1 << self.length_bits()
    }

    fn literal_price(&self, _count: usize) -> usize {
        LITERAL_BITS as usize
    }

    fn copy_price(&self, _copy: Match) -> usize {
        self.copy_bits() as usize
    }

    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add(len.div_ceil(8))
    }

    fn fill(&self) -> Option<(u8, usize)> {
        Some((0, self.max_length(0)))
    }

    /// heatshrink copies more bytes than the copy takes.
    fn rival_min_length(&self) -> Option<usize> {
        Some((self.copy_bits() / u8::BITS + 1) as usize)
    }

    #[inline(always)]
    fn write(
        &mut self,
        Piece { byte, distance, length }: Piece,
        writer: &mut Writer<'_, Msb>,
    ) -> Result<()> {
        let (head, head_width) = layout::distance(distance, self.window_bits());
        let (tail, tail_width) = layout::length(length, self.length_bits());
        let copy = (head << tail_width | tail, head_width + tail_width);
        let (bits, width) = select_unpredictable(length == 1, layout::literal(byte), copy);
        writer.append(bits.into(), width);
        writer.spill()
    }

    fn write_end(&mut self, _writer: &mut Writer<'_, Msb>) -> Result<()> {
        Ok(())
    }

    #[inline(always)]
    fn read(&mut self, bits: u64, _valid: u32, _produced: u64) -> (Item, u32) {
        match layout::read_head(top(bits), self.window_bits()) {
            (Head::Literal(byte), width) => (Item::Token(Token::Literal(byte)), width),
            (Head::Distance(distance), width) => {
                let length = layout::read_length(top(bits << width), self.length_bits());
                (Item::Token(Token::Copy { distance, length }), self.copy_bits())
            }
        }
    }

    fn may_end(&self, _spare: u32, _produced: u64) -> bool {
        true
    }
}
