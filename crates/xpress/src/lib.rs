#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod format_codec;
pub mod huffman;
mod lengths;
pub mod lznt1;
mod parse;
pub mod plain;
mod replay;

pub use codec::parallel::Threads;
pub use codec::{Codec, Ending, Error, Output, Result, Warning};
pub use parse::{Effort, Sequence};

/// The shortest copy, in every format.
const MIN_LENGTH: usize = 3;
