#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod canonical;
mod classic;
pub mod decoders;
mod dynamic;
mod fast;
mod header;
pub mod lengths;
pub mod tunstall;

pub use bitio::{BitReader, BitWriter, Lsb, Msb};
pub use canonical::{Code, Codeword, Completeness, Order};
pub use classic::{shannon, shannon_fano};
#[cfg(feature = "std")]
pub use codec::io;
pub use codec::{Codec, Error, OnePass, Output, Result};
pub use dynamic::{fgk, vitter};
pub use fast::Huffman;

codec::one_liners!(Huffman);
