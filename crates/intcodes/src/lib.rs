#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod binary;
mod choice;
mod code;
mod elias;
mod fibonacci;
pub mod gaps;
mod golomb;
mod signed;
mod unary;
mod word;

pub use binary::{Fixed, MinimalBinary};
pub use bitio::{
    BitOrder, BitReader, BitWriter, Lsb, Msb, PartialByte, Sink, SliceSink, SliceSource, Source,
};
pub use choice::{AnyCode, best_code};
pub use code::Code;
pub use codec::varint::{unzigzag, zigzag};
pub use codec::{Error, Result};
pub use elias::{Delta, Elias, Epsilon, Gamma, Omega};
pub use fibonacci::{Fibonacci1, Fibonacci2};
pub use golomb::{Golomb, Rice};
pub use signed::ZeroBased;
pub use unary::{MAX_RUN, Ones, Polarity, Unary, Zeros};
