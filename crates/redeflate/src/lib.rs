#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod corrections;
mod detect;
mod history;
mod joiner;
mod replay;
mod splitter;
mod stream;
mod writer;

pub use codec::{Error, Output, Result};
pub use joiner::{Joiner, join};
pub use splitter::{Split, Splitter, split};
#[doc(hidden)]
pub use stream::{Scan, Scanner, Stop};
pub use writer::Writer;
