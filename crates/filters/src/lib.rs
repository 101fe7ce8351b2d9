#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod repeats;
pub mod x86;

pub use codec::parallel::Threads;
pub use codec::{Codec, Ending, Error, Output, Result};
