#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

pub mod bulk;
mod canonical;
mod classic;
pub mod decoders;
mod dynamic;
mod fast;
mod header;
pub mod lengths;
pub mod tunstall;

pub use bitio::{
    BitOrder, BitReader, BitWriter, Lsb, Msb, PartialByte, Sink, SliceSink, SliceSource, Source,
};
pub use canonical::{Code, Codeword, Completeness, Order};
pub use classic::{shannon, shannon_fano};
#[cfg(feature = "std")]
pub use codec::io;
pub use codec::parallel::Threads;
pub use codec::{
    Codec, Ending, Error, Input, OnePass, Output, Progress, Result, Resumable, Status, Step,
    Stream, Warning,
};
pub use dynamic::{fgk, vitter};
pub use fast::Huffman;

codec::one_liners!(Huffman);
