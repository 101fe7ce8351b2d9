#![doc = include_str!("../README.md")]
#![no_std]

mod blocks;
mod decode;
mod encode;
mod fast;
mod format;
#[cfg(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
))]
mod kernel;
mod match_finder;
mod options;
mod packet;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[path = "shuffle/avx2.rs"]
mod shuffle;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
#[path = "shuffle/neon.rs"]
mod shuffle;
mod tokens;

pub use codec::parallel::Threads;
pub use codec::{Codec, Ending, Error, Output, Result};
pub use format::Variant;
pub use options::{Effort, Options};
pub use tokens::{Token, Tokens, tokens};

codec::one_liners!(Lzrw1, #[cfg(feature = "alloc")]);

/// The LZRW1 codec. It keeps nothing between calls: the encoder's 8 KiB table is on the stack.
#[derive(Clone, Debug, Default)]
pub struct Lzrw1 {
    options: Options,
}

static_assertions::assert_impl_all!(Lzrw1: Send, Sync);

impl Lzrw1 {
    /// A codec with the given options.
    pub const fn new(options: Options) -> Self {
        Self { options }
    }
}

impl Codec for Lzrw1 {
    fn compress_bound(&self, len: usize) -> usize {
        len.saturating_add(match self.options.block_size() {
            None => format::PREFIX_LEN,
            Some(size) => len.div_ceil(size) * blocks::OVERHEAD,
        })
    }

    fn encode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        match self.options.block_size() {
            None if self.options.effort() == Effort::Fast => {
                encode::encode_fast(self.options.variant(), input, output)
            }
            None => encode::encode(self.options.variant(), input, output),
            Some(size) => blocks::encode(self.options.variant(), size, input, output),
        }
    }

    fn decode(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        match self.options.block_size() {
            None => decode::decode(self.options.variant(), input, output),
            Some(_) => blocks::decode(self.options.variant(), input, output),
        }
    }

    fn decode_exact(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<()> {
        let outcome = self.decode(input, output);
        output.ended_by_size(outcome, input.len())
    }

    fn ending(&self) -> Ending {
        self.options.block_size().map_or(Ending::Unmarked, |_| Ending::Appendable)
    }
}
