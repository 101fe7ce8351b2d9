#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod additive;
pub mod logistic;

pub use codec::parallel::Threads;
pub use codec::{Codec, Ending, Error, Output, Result};
pub use entropy_arith::binary::{BitCoder, BitEncoder};
pub use entropy_arith::{RangeDecoder, RangeEncoder};
