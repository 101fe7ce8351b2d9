#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod checksum;
mod decode;
mod encode;
mod format;
mod runs;

#[cfg(feature = "std")]
pub use codec::io;
pub use codec::parallel::Threads;
pub use codec::{
    Codec, Ending, Error, Input, OnePass, Output, Progress, Result, Resumable, Salvage, Status,
    Step, Stream, Streams,
};
pub use decode::{Decoder, recover};
pub use encode::{Encoder, Steps, steps};
pub use format::Level;

codec::one_liners!(Bzip2);

/// The .bz2 format of Seward's bzip2 (1996): run lengths, the Burrows-Wheeler transform, move-to-front, and a choice
/// among Huffman codes for every 50 symbols.
///
/// ```
/// use bz2::{Bzip2, Codec, Level, Threads};
///
/// let mut codec = Bzip2::new(Level::new(1)?).with_threads(Threads::new(4));
/// let coded = codec.compress(b"banana")?;
/// assert!(coded.starts_with(b"BZh1"));
/// assert_eq!(codec.decompress(&coded, 6)?, b"banana");
/// # Ok::<(), bz2::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Bzip2 {
    level: Level,
    threads: Threads,
    streams: Streams,
}

impl Bzip2 {
    /// A codec that writes at `level`, and reads any level.
    pub fn new(level: Level) -> Self {
        Self { level, ..Self::default() }
    }

    /// Works on so many blocks at once. The coded bytes do not depend on it.
    #[must_use]
    pub const fn with_threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// Sets whether decoding goes on into a stream that follows the first.
    #[must_use]
    pub const fn with_streams(self, streams: Streams) -> Self {
        Self { streams, ..self }
    }
}

impl Codec for Bzip2 {
    fn compress_bound(&self, len: usize) -> usize {
        /// The stream's header and end, and the tables of a short block.
        const FIXED: usize = 2000;

        // The first stage can make five bytes of four, and a symbol takes little more than a byte.
        len.saturating_add(len / 3).saturating_add(FIXED)
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        self.encoder().run(input, output).map(drop)
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let len = self.decode_first(input, output)?;
        self.ending().check_rest(input, len)
    }

    fn decode_first(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<usize> {
        self.decoder().run(input, output)
    }

    fn decode_exact(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        // A checksum covers all of a block, so it cannot vouch for a part.
        self.decode_first(input, output)?;
        output.ended_by_size(Ok(()), input.len())
    }

    fn ending(&self) -> Ending {
        self.streams.ending()
    }

    fn set_threads(&mut self, threads: Threads) {
        self.threads = threads;
    }
}

impl OnePass for Bzip2 {
    type Encoder = Encoder;
    type Decoder = Decoder;

    fn encoder(&self) -> Encoder {
        Encoder::new(self.level, self.threads)
    }

    fn decoder(&self) -> Decoder {
        Decoder::new(self.streams, self.threads)
    }
}
