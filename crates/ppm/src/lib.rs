#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod arena;
mod channel;
mod coder;
mod escape;
mod model;
pub mod ppmc;
pub mod star;
mod tree;
mod tuned;

pub use arena::Memory;
pub use codec::{Alphabet, Codec, Error, OnePass, Output, Result};
pub use coder::{Coder, Decoder, Encoder};
pub use escape::Escape;
pub use model::{Event, Predict, Step};
pub use tuned::{Model, Options, Ppm};

codec::one_liners!(Ppm);
