//! The `.pw` format, with no I/O. `docs/format.md` is its specification.

mod block;
mod coder;
mod composer;
mod foreign;
mod header;
mod noise;
mod parser;
mod splitter;

pub(crate) use block::{BlockHeader, BlockKind, Coded, Role};
pub(crate) use coder::BlockCoder;
#[cfg(feature = "std")]
pub(crate) use composer::END_TAG;
pub(crate) use composer::{Composer, END_MARK_LEN};
pub use foreign::Foreign;
pub use header::{FORMAT_VERSION, MAGIC};
pub(crate) use header::{Format, FrameHeader, MAX_HEADER_LEN};
pub(crate) use parser::{Block, Item, Parser};
pub(crate) use splitter::Splitter;

/// The next `N` bytes of `input`, with `position` moved past them.
fn take<const N: usize>(input: &[u8], position: &mut usize) -> codec::Result<[u8; N]> {
    let bytes = input[*position..].first_chunk().ok_or(codec::Error::truncated(input.len()))?;
    *position += N;
    Ok(*bytes)
}
