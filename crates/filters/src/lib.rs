#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

pub use byte_filters::{
    ByteOrder, arm64, delta, escapes, floats, planes, repeats, transpose, x86, x86_64,
};
pub use codec::parallel::Threads;
pub use codec::{Codec, Ending, Error, Output, Result};
pub use tables::{numbers, sqlite, table};
