#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod arrays;
mod decode;
mod dictionary;
mod encode;
mod format;
mod pack;
mod parse;
mod trained;

use alloc::vec::Vec;

pub use codec::parallel::Threads;
pub use codec::{Codec, Ending, Error, Output, Result};
pub use dictionary::Dictionary;
pub use format::{MAX_LEN, Sequence};

codec::one_liners!(LzHuffman);

/// How hard the encoder looks for matches. The format is the same, so a decoder needs no setting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// One probe of a small hash table.
    Fastest,
    /// Two tables, for long matches and for short ones.
    #[default]
    Fast,
    /// Up to twelve candidates, and a look at the next position.
    Normal,
    /// The cheapest parse through the matches of a binary tree, which reaches back 16 MiB.
    High,
    /// The same with a deeper search, and again at the prices that the first parse gave.
    Best,
}

/// LZ77 (1977) with a window as large as its input, and each kind of field in an array with its own Huffman codes. The
/// design is our own. A value keeps its buffers, so reuse it for many inputs.
///
/// ```
/// use lz_huffman::{Codec, Effort, LzHuffman};
///
/// let plain = b"to be or not to be, ".repeat(100);
/// let mut codec = LzHuffman::new(Effort::Normal);
/// let coded = codec.compress(&plain)?;
/// assert!(coded.len() < 50);
/// assert_eq!(codec.decompress(&coded, plain.len())?, plain);
/// # Ok::<(), lz_huffman::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct LzHuffman {
    effort: Effort,
    dictionary: Option<Dictionary>,
    encoder: encode::Encoder,
    decoder: decode::Decoder,
}

impl LzHuffman {
    /// A codec with the given effort.
    pub fn new(effort: Effort) -> Self {
        Self { effort, ..Self::default() }
    }

    /// Lets copies reach into `dictionary`, as if it came before each input. The dictionary then decides how
    /// matches are sought, and the effort does not. A stream does not say which dictionary it needs, and another gives other bytes.
    #[must_use]
    pub fn with_dictionary(self, dictionary: Dictionary) -> Self {
        Self { dictionary: Some(dictionary), effort: Effort::Normal, ..self }
    }

    /// The parse of the first 256 KiB of `input`. Any bytes that are left at its end are literals.
    ///
    /// # Errors
    /// [`Error::TooLarge`] and [`Error::OutOfMemory`].
    pub fn sequences(&mut self, input: &[u8]) -> Result<Vec<Sequence>> {
        self.encoder.first_sequences(input, self.effort, self.dictionary.as_ref())
    }
}

impl Codec for LzHuffman {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add(len.div_ceil(format::SEGMENT_LEN) + codec::varint::MAX_LEN)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        self.encoder.encode(input, self.effort, self.dictionary.as_ref(), output)
    }

    codec::marks_its_end!();

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        self.decoder.decode(input, self.dictionary.as_ref(), output)
    }
}
