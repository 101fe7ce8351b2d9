#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "bytes")]
mod buf;
#[cfg(feature = "std")]
mod io;
mod order;
mod reader;
mod sink;
mod source;
#[cfg(any(feature = "std", feature = "bytes"))]
mod staging;
mod writer;

#[cfg(feature = "bytes")]
pub use buf::{BufSink, BufSource};
pub use codec::{Error, Output, Result};
#[cfg(feature = "std")]
pub use io::{IoSink, IoSource};
pub use order::{BitOrder, Lsb, Msb};
pub use reader::BitReader;
pub use sink::{Sink, SliceSink};
pub use source::{SliceSource, Source};
pub use writer::{BitWriter, PartialByte};

/// The bits that one refill guarantees, and that may be appended between two spills.
pub const WINDOW_BITS: u32 = 56;

// Up to seven bits of a partial byte share the word with a full window.
static_assertions::const_assert!(WINDOW_BITS + 7 < u64::BITS);

const TOO_WIDE: Error = Error::invalid_option("bit width", "0 to 64");
