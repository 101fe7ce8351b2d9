#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod byte_order;
mod in_place;

pub mod arm64;
pub mod delta;
pub mod escapes;
pub mod floats;
#[cfg(feature = "planes")]
pub mod planes;
pub mod repeats;
pub mod transpose;
pub mod x86;
pub mod x86_64;

pub use byte_order::ByteOrder;
pub use codec::{Codec, Ending, Error, Output, Result};
