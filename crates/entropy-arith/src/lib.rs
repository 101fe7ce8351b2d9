#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

pub mod arith;
pub mod bilevel;
pub mod binary;
mod chunks;
mod coder;
#[cfg(feature = "exact")]
pub mod exact;
pub mod message;
pub mod models;
pub mod range;
pub mod rans;
pub mod runs;
#[doc(hidden)]
pub mod squash;
pub mod wnc;

pub use chunks::Chunks;
#[cfg(feature = "std")]
pub use codec::io;
pub use codec::parallel::Threads;
pub use codec::{
    Codec, Ending, Error, Input, OnePass, Output, Progress, Result, Resumable, Status, Step,
    Stream, Warning,
};
pub use coder::{RangeDecoder, RangeEncoder, Suspended};
pub use models::{Model, Span};
