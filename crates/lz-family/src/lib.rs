#![cfg_attr(all(feature = "lzw", feature = "lzss"), doc = include_str!("../README.md"))]
#![cfg_attr(not(all(feature = "lzw", feature = "lzss")), doc = "Dictionary compression methods.")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

#[cfg(feature = "lzss")]
pub mod a1;
#[cfg(feature = "lzss")]
pub mod doublespace;
#[cfg(any(feature = "finders", feature = "lzss"))]
pub mod finders;
#[cfg(feature = "lzss")]
pub mod heatshrink;
#[cfg(feature = "lz77")]
pub mod lz77;
#[cfg(feature = "lz78")]
pub mod lz78;
#[cfg(feature = "lzss")]
pub mod lzs;
#[cfg(feature = "lzss")]
pub mod lzss;
#[cfg(feature = "lzw")]
pub mod lzw;
#[cfg(feature = "static-dictionary")]
pub mod static_dictionary;
#[cfg(any(feature = "lzw", feature = "lz78"))]
mod trie;
#[cfg(feature = "lzss")]
mod window;

#[cfg(feature = "std")]
pub use codec::io;
pub use codec::parallel::Threads;
pub use codec::{
    Alphabet, Codec, Ending, Error, Input, OnePass, Output, Progress, Result, Resumable, Status,
    Step, Stream, Warning,
};
#[cfg(any(feature = "lzw", feature = "lz78"))]
pub use trie::WhenFull;
#[cfg(feature = "lzss")]
pub use window::{Finder, Parser, Search, Token};

/// The input that LZW codes, or that any decoder here expands as far as a buffer, in about a tenth of a millisecond.
#[cfg(any(feature = "lzw", feature = "lzss"))]
const MAX_QUICK_LEN: usize = 4 << 10;
