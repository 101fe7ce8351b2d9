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
mod suffix_array;
pub mod words;

pub use codec::{Codec, Error, Output, Result};
pub use suffix_array::{MAX_LEN, suffix_array};
