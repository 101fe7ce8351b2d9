#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod checksum;
mod codewords;
mod decode;
mod encode;
mod format;
pub mod gzip;
mod member;
mod settings;
mod wrapper;
pub mod zlib;

#[cfg(feature = "std")]
pub use codec::io;
pub use codec::parallel::Threads;
pub use codec::{
    Codec, Ending, Error, Input, OnePass, Output, Progress, Result, Resumable, Salvage, Status,
    Step, Stream, Streams,
};
pub use decode::Decoder;
pub use encode::{BlockKind, BlockSteps, Encoder, Level, Token, steps};
pub use format::{Dialect, Window};
use settings::Settings;
use wrapper::Wrapper;

codec::one_liners!(Deflate);

/// Raw DEFLATE (Katz, 1993; RFC 1951), as in ZIP: LZSS tokens under Huffman codes that change from block to block. It has
/// no checksum.
///
/// ```
/// use deflate::{Codec, Deflate, Level};
///
/// let mut codec = Deflate::new(Level::BEST).with_dictionary(b"Content-Type: text/plain");
/// let coded = codec.compress(b"Content-Type: text/html")?;
/// assert!(coded.len() < 12);
/// assert_eq!(codec.decompress(&coded, 100)?, b"Content-Type: text/html");
/// # Ok::<(), deflate::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Deflate(Settings);

settings::impl_codec!(Deflate, Wrapper::None);

impl Deflate {
    /// Lets copies reach into `dictionary`, as if it came before the data. Both sides need it. Raw DEFLATE does
    /// not name it, so another dictionary may give other bytes with no error. [`zlib::Zlib`] checks.
    #[must_use]
    pub fn with_dictionary(mut self, dictionary: &[u8]) -> Self {
        self.0.set_dictionary(dictionary);
        self
    }

    /// Reads and writes `dialect`. Nothing in a stream tells which it is.
    #[must_use]
    pub fn with_dialect(mut self, dialect: Dialect) -> Self {
        self.0.dialect = dialect;
        self
    }
}
