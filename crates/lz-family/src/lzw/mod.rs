//! Welch's method, from "A Technique for High-Performance Data Compression" (1984).
//!
//! The table starts with every symbol. Each phrase sent is the longest one in the table, and that
//! phrase with the symbol after it becomes the next entry. [`Lzw`] is the textbook's form; the
//! submodules hold the dialects of real files. All run on one [`Encoder`] and one [`Decoder`].

/// Makes `$name`, a tuple struct around a [`Coder`], a codec with the module's one-liners.
macro_rules! dialect {
    ($name:ident) => {
        codec::one_liners!($name);
        static_assertions::assert_impl_all!($name: Send, Sync);

        impl $name {
            /// The codes that the encoder writes for `input`.
            ///
            /// # Errors
            /// As for [`Codec::encode`](crate::Codec::encode).
            pub fn codes(&self, input: &[u8]) -> $crate::Result<alloc::vec::Vec<$crate::lzw::Code>> {
                $crate::OnePass::encoder(self).codes(input)
            }
        }

        impl $crate::Codec for $name {
            fn compress_bound(&self, len: usize) -> usize {
                self.0.encoder.layout.compress_bound(len)
            }

            fn encode(&mut self, input: &[u8], output: &mut $crate::Output<'_>) -> $crate::Result<()> {
                codec::Resumable::run(&mut self.0.encoder, input, output).map(drop)
            }

            fn decode(&mut self, input: &[u8], output: &mut $crate::Output<'_>) -> $crate::Result<()> {
                let len = self.decode_first(input, output)?;
                self.ending().check_rest(input, len)
            }

            fn decode_first(
                &mut self,
                input: &[u8],
                output: &mut $crate::Output<'_>,
            ) -> $crate::Result<usize> {
                codec::Resumable::run(&mut self.0.decoder, input, output)
            }

            fn ending(&self) -> $crate::Ending {
                self.0.encoder.layout.ending()
            }

            fn decode_exact(
                &mut self,
                input: &[u8],
                output: &mut $crate::Output<'_>,
            ) -> $crate::Result<()> {
                self.0.decoder.decode_exact(input, output)
            }
        }

        impl $crate::OnePass for $name {
            type Encoder = $crate::lzw::Encoder;
            type Decoder = $crate::lzw::Decoder;

            fn encoder(&self) -> Self::Encoder {
                Self::Encoder::new(self.0.encoder.layout)
            }

            fn decoder(&self) -> Self::Decoder {
                Self::Decoder::new(self.0.encoder.layout)
            }
        }
    };
}

mod decoder;
mod encoder;
pub mod gif;
mod layout;
pub mod pdf;
mod phrases;
mod textbook;
pub mod tiff;
pub mod unix;

use alloc::vec::Vec;

pub use decoder::Decoder;
pub use encoder::Encoder;
use layout::{CodeWidth, Layout};
pub use textbook::{
    Lzw, Options, compress, compress_bound, compress_into, decompress, decompress_into,
};

use crate::Result;

/// One code of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Code {
    /// Its number.
    pub value: u16,
    /// The bits that it takes.
    pub width: u32,
    /// What it stands for.
    pub meaning: Meaning,
}

/// What a [`Code`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// The next bytes of the text.
    Phrase {
        /// How many.
        len: usize,
        /// The code that they get together with the byte after them, if the table has room.
        entry: Option<u16>,
    },
    /// The table is emptied.
    Clear,
    /// The stream ends.
    End,
}

/// Adds phrase codes to `log`. An entry is one byte longer than the phrase that started it.
fn log_phrases(
    log: &mut Vec<Code>,
    codes: &[u16],
    layout: &Layout,
    code_width: CodeWidth,
) -> Result<()> {
    codec::memory::grow(log, codes.len())?;
    let starts_table = |code: &Code| matches!(code.meaning, Meaning::Phrase { entry: Some(entry), .. } if usize::from(entry) == layout.first_entry());
    let table_start = match code_width.phrases < layout.limit {
        true => log.len() - code_width.phrases,
        false => log.iter().rposition(starts_table).unwrap_or(0),
    };
    for (entry, &value) in (layout.first_entry() + code_width.phrases..).zip(codes) {
        let origin = usize::from(value).checked_sub(layout.first_entry());
        let len = match origin.map(|index| log[table_start + index].meaning) {
            Some(Meaning::Phrase { len, .. }) => len + 1,
            _ => 1,
        };
        let entry = (entry < layout.limit).then_some(entry as u16);
        log.push(Code { value, width: code_width.width, meaning: Meaning::Phrase { len, entry } });
    }
    Ok(())
}

/// Both directions of one dialect. Their tables are made on first use, and then reused.
#[derive(Clone, Debug)]
struct Coder {
    encoder: Encoder,
    decoder: Decoder,
}

impl Coder {
    fn new(layout: Layout) -> Self {
        Self { encoder: Encoder::new(layout), decoder: Decoder::new(layout) }
    }
}
