#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod digits;
mod terminated;

#[cfg(feature = "models")]
pub mod models;
pub mod numbers;
pub mod sqlite;
pub mod table;

use byte_filters::ByteOrder;
pub use codec::{Codec, Ending, Error, Output, Result};
