//! LZW as textbooks give it: any alphabet, and no control codes.

use alloc::vec::Vec;

use super::Coder;
use super::layout::{Framing, Layout, Order, Widening};
use crate::{Alphabet, Codec, OnePass, Result, WhenFull};

/// The options of [`Lzw`]. The default is all bytes, 16 bits, and a table that resets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    alphabet: Alphabet,
    bits: u32,
    when_full: WhenFull,
}

impl Options {
    crate::trie::dictionary_setters!(9);
}

impl Default for Options {
    fn default() -> Self {
        Self { alphabet: Alphabet::default(), bits: 16, when_full: WhenFull::Reset }
    }
}

/// The textbook codec. Entries follow the letters directly, and a code of all ones ends the stream.
#[derive(Clone, Debug)]
pub struct Lzw(Coder);

dialect!(Lzw);

impl Lzw {
    /// A codec with the given options.
    pub fn new(Options { alphabet, bits, when_full }: Options) -> Self {
        let roots = alphabet.letters().len();
        Self(Coder::new(Layout {
            framing: Framing::Textbook { restarts: when_full == WhenFull::Reset },
            order: Order::MsbFirst,
            // Widening early keeps the code of all ones free.
            widening: Widening::Early,
            alphabet,
            roots,
            limit: (1 << bits) - 1,
            min_width: (roots + 1).ilog2() + 1,
            max_width: bits,
        }))
    }

    /// The text, of at most `limit` bytes, that a list of phrase codes stands for.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::Error::InvalidInput) or [`Corrupt`](crate::Error::Corrupt) for a code that has no phrase yet, and
    /// [`OutputLimit`](crate::Error::OutputLimit).
    pub fn expand(&mut self, codes: &[u16], limit: usize) -> Result<Vec<u8>> {
        let stream = self.encoder().pack(codes)?;
        self.decompress(&stream, limit)
    }
}

impl Default for Lzw {
    fn default() -> Self {
        Self::new(Options::default())
    }
}
