#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod arena;
mod channel;
mod coder;
mod escape;
mod excluded;
mod model;
pub mod ppmc;
mod scan;
pub mod star;
mod tree;
mod tuned;

pub use arena::Memory;
#[cfg(feature = "std")]
pub use codec::io;
pub use codec::parallel::Threads;
pub use codec::{
    Alphabet, Codec, Ending, Error, Input, OnePass, Output, Progress, Result, Resumable, Status,
    Step as StreamStep, Stream, Warning,
};
pub use coder::{Coder, Decoder, Encoder};
pub use escape::Escape;
pub use model::{Event, Predict, Step};
pub use tuned::{Model, Options, Ppm};

codec::one_liners!(Ppm);
