#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

pub mod bstw;
pub mod bwt;
pub mod interval;
pub mod lists;
pub mod mtf;
mod positions;
mod recency;
pub mod rle;
pub mod rle_bits;
pub mod words;

pub use codec::parallel::Threads;
pub use codec::{Codec, Ending, Error, Output, Result};
// The codes that `bstw` and `interval` take as an option.
pub use block_sort::{MAX_LEN, suffix_array, suffix_array_of_integers};
pub use intcodes::{AnyCode, Elias, Fibonacci1, Omega, Zeros};
