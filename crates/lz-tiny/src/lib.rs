#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

mod bits;
mod decoder;
mod encoder;
mod format;
mod heatshrink;
pub mod layout;
mod lzs;
mod lzss;
mod window;

pub use codec::{Error, Input, Process, Progress, Result, Status};
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use format::Format;
pub use heatshrink::Heatshrink;
pub use lzs::Lzs;
pub use lzss::Lzss;
