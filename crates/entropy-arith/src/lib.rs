#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod arith;
pub mod bilevel;
mod chunks;
mod coder;
#[cfg(feature = "exact")]
pub mod exact;
pub mod message;
pub mod models;
pub mod range;
pub mod runs;
pub mod wnc;

pub use chunks::Chunks;
#[cfg(feature = "std")]
pub use codec::io;
pub use codec::{Codec, Error, OnePass, Output, Result};
pub use coder::{RangeDecoder, RangeEncoder, Suspended};
pub use models::{Model, Span};
